"""The one figure style, and the kinds of plot that the notebooks share. Colours are Okabe and Ito's."""

import base64
import io
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from itertools import pairwise
from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator
from numpy.typing import ArrayLike

from fishstock.methods.regression import Line

with matplotlib.rc_context():  # it registers IPAexGothic, our fallback for Japanese, and also makes it everyone's font
    import matplotlib_fontja  # noqa: F401

BLUE, VERMILION, ORANGE, SKY, GREY = "#0072B2", "#D55E00", "#E69F00", "#56B4E9", "#555555"
COLOURS = (BLUE, VERMILION, "#009E73", ORANGE, "#CC79A7", SKY, GREY)
# Curves differ in dash as well as colour, so that they survive a grey printer.
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (1, 2)))
MARKERS = "osD^vPX"
SENSITIVITY = (
    "and the same under other assumptions. The vertical line marks the estimate. A bar is dotted if its upper limit "
    "is off the scale."
)
"""The end of the caption of a panel from `what_ifs`."""

_STYLE = {
    "font.family": ["DejaVu Sans", "IPAexGothic"],
    "font.size": 10,
    # Labels may hold a user's text, in which a dollar sign is not mathematics.
    "text.parse_math": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # a free title is placed by measuring every tick again
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "figure.facecolor": "white",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.markersize": 5,
}


def use_style() -> None:
    """Start from matplotlib's defaults, since a user's own may ask for such things as LaTeX."""
    matplotlib.rcdefaults()
    matplotlib.rcParams.update(_STYLE)  # type: ignore[arg-type]


@contextmanager
def styled() -> Iterator[None]:
    """Use our style within a block, or a function that this decorates. The caller's own plots keep theirs."""
    if all(matplotlib.rcParams[name] == _STYLE[name] for name in ("font.family", "text.parse_math")):
        yield
        return
    with matplotlib.rc_context():
        use_style()
        yield


class _Figure(Figure):
    """Jupyter shows this figure once, whether or not pyplot knows of it."""

    def _repr_png_(self) -> bytes:
        return png(self.axes[0])

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display({"image/png": base64.b64encode(self._repr_png_()).decode(), "text/plain": "<figure>"}, raw=True)
        if self.canvas.manager and "inline" in matplotlib.get_backend():  # it would be shown again after the cell
            sys.modules["matplotlib.pyplot"].close(self)


_canvas: ContextVar[Figure | Axes | None] = ContextVar("canvas", default=None)


def for_user(draw: Callable[[], object], ax: Axes | None = None) -> Figure:
    """Draw into the user's axes, or else into a new figure that pyplot knows of, so that `plt.show()` shows it."""
    from matplotlib import pyplot

    figure = ax.get_figure(root=True) if ax else pyplot.figure(FigureClass=_Figure, layout="constrained")
    assert figure
    token = _canvas.set(ax or figure)
    try:
        with nullcontext() if ax else styled():
            draw()
    finally:
        _canvas.reset(token)
    return figure


def _grid(rows: int, columns: int, **shared: Any) -> list[Axes]:
    canvas = _canvas.get()
    if isinstance(canvas, Axes):
        if rows * columns > 1:
            raise ValueError("this figure has several panels, so it cannot go into one pair of axes. Leave `ax` out.")
        return [canvas]
    figure = canvas or _Figure(layout="constrained")
    figure.set_size_inches(6.6 if columns == 1 else 8.6, 4.0 if rows * columns == 1 else 0.7 + 2.8 * rows)
    return list(figure.subplots(rows, columns, squeeze=False, **shared).flat)


def _log_labels(axis: Any) -> None:
    axis.set_major_formatter(lambda value, _: f"{value:g}")
    axis.set_minor_locator(LogLocator(subs=(2, 5)))  # eight ticks a decade would double the time to draw
    axis.set_minor_formatter(matplotlib.ticker.NullFormatter())


@styled()
def panels(rows: int, columns: int, *labels: tuple[str, str], log: str = "", **shared: Any) -> list[Axes]:
    """A grid of axes, each with its (x, y) labels; one pair serves all. `log` is "x", "y" or "xy"."""
    grid = _grid(rows, columns, **shared)
    for index, ax in enumerate(grid):
        x_label, y_label = labels[index % len(labels)]
        ax.set(xlabel=x_label, ylabel=y_label)
        for name in log:
            ax.set(**{f"{name}scale": "log"})
            _log_labels(getattr(ax, f"{name}axis"))
    return grid


@styled()
def axes(x_label: str, y_label: str, log: str = "", **settings: Any) -> Axes:
    """One labelled pair of axes. `settings` go to `Axes.set`."""
    (ax,) = panels(1, 1, (x_label, y_label), log=log)
    ax.set(**settings)
    return ax


@styled()
def legend(ax: Axes) -> None:
    """Add a legend if anything is labelled."""
    if ax.get_legend_handles_labels()[0]:
        ax.legend()


@styled()
def curves(ax: Axes, x: ArrayLike, series: Mapping[str, ArrayLike], first: int = 0) -> Axes:
    """Labelled lines against one x, starting at the style numbered `first`. An empty label has no entry."""
    for index, (label, y) in enumerate(series.items(), first):
        ax.plot(x, y, label=label, color=COLOURS[index % 7], linestyle=_DASHES[index % 7])
    legend(ax)
    return ax


@styled()
def label_point(ax: Axes, text: str, position: tuple[float, float], offset: tuple[float, float] = (4, 4)) -> None:
    """A small label, `offset` in points, on a backing that keeps lines from running through it."""
    backing = {"boxstyle": "round,pad=0.1", "facecolor": "white", "linewidth": 0, "alpha": 0.9}
    ax.annotate(text, position, offset, textcoords="offset points", fontsize=8, bbox=backing, zorder=2.5)


@styled()
def points(ax: Axes, x: ArrayLike, y: ArrayLike, label: str = "", style: int = 0, names: Sequence[Any] = ()) -> Axes:
    """Markers, each with its name if there are few enough to read."""
    ax.plot(x, y, MARKERS[style % 7], color=COLOURS[style % 7], label=label, zorder=3)
    for name, *position in zip(names if len(names) <= 30 else (), np.ravel(x), np.ravel(y)):
        label_point(ax, str(name), tuple(position))
    legend(ax)
    return ax


def guide(ax: Axes, x: float | None = None, y: float | None = None, label: str = "") -> None:
    """A thin reference line across the axes."""
    style: dict[str, Any] = {"color": GREY, "linewidth": 0.9, "linestyle": ":", "label": label}
    if x is not None and np.isfinite(x):
        ax.axvline(x, **style)
    if y is not None and np.isfinite(y):
        ax.axhline(y, **style)
    legend(ax)


def band(ax: Axes, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, label: str = "") -> None:
    """A shaded interval around a curve."""
    ax.fill_between(x, lower, upper, color=SKY, alpha=0.25, linewidth=0, label=label)
    legend(ax)


def regression(
    ax: Axes, line: Line, confidence: float = 0.95, names: Sequence[Any] = (), reach: float = np.nan
) -> Axes:
    """The points of a fit, with its line and band if it has them. The line may `reach` an x at which y is 0."""
    points(ax, line.x, line.y, "observed", names=names)
    if np.isfinite(line.slope):
        x = np.linspace(line.x.min(), np.fmax(line.x.max(), 1.25 * reach), 100)
        ax.plot(x, line.intercept + line.slope * x, color=VERMILION, label="fitted line")
        band(ax, x, *line.band(x, confidence), f"{100 * confidence:g}% band")
    if np.isfinite(reach):
        ax.set(xlim=(0, np.fmax(line.x.max(), 1.25 * reach)), ylim=(0, None))
    return ax


def intervals(ax: Axes, x: ArrayLike, estimate: ArrayLike, limits: ArrayLike, label: str = "", style: int = 0) -> Axes:
    """Estimates with a bar for each (lower, upper). A bar with no upper limit runs off the top, dotted."""
    x, (lower, upper) = np.asarray(x), np.asarray(limits, dtype=float).reshape(-1, 2).T
    bounded = np.isfinite(upper)
    ax.vlines(x[bounded], lower[bounded], upper[bounded], color=COLOURS[style])
    points(ax, x, np.asarray(estimate, dtype=float), label, style)
    if (open_ended := ~bounded & np.isfinite(lower)).any():
        ax.plot(x[open_ended], lower[open_ended], "_", color=COLOURS[style])
        top = ax.get_ylim()[1] * 1.2
        ax.vlines(x[open_ended], lower[open_ended], top, color=COLOURS[style], linestyle=":")
        ax.set_ylim(top=top)
    return ax


@styled()
def name_ticks(ax: Axes, x: ArrayLike, names: Sequence[str], most: int = 7) -> None:
    """Put names on the x axis, thinned so that they do not collide."""
    if not len(names):
        return
    x = np.asarray(x)
    shown = np.unique(np.floor((x - x[0]) / max(np.ceil((np.ptp(x) + 1) / most), 1)), return_index=True)[1]
    labels = [name if len(name := names[index]) <= 24 else name[:23] + "…" for index in shown]
    angle = 0 if max(map(len, labels)) * len(labels) <= 50 else 30 if len(labels) <= 12 else 90
    ax.set_xticks(x[shown], labels, rotation=angle, ha="right" if angle == 30 else "center")


def whole_ticks(ax: Axes) -> None:
    """Only whole numbers on the x axis."""
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


@styled()
def contours(ax: Axes, x: ArrayLike, y: ArrayLike, z: ArrayLike, levels: ArrayLike) -> Axes:
    """Labelled contours of z, which has one row for each y."""
    lines = ax.contour(x, y, z, levels=levels, colors=BLUE, linewidths=1)
    ax.clabel(lines, fmt="%g", fontsize=8)
    return ax


@styled()
def filled_contours(ax: Axes, x: ArrayLike, y: ArrayLike, z: ArrayLike, label: str) -> Axes:
    """A shaded map of z with a labelled colour bar, for surfaces too steep to label line by line."""
    ax.figure.colorbar(ax.contourf(x, y, z, levels=12, cmap="viridis"), ax=ax, label=label)
    return ax


def boundaries(ax: Axes, x: ArrayLike, y: ArrayLike, surfaces: Mapping[str, ArrayLike], level: float) -> Axes:
    """The line along which each labelled surface equals `level`."""
    for index, (label, z) in enumerate(surfaces.items()):
        ax.contour(x, y, z, levels=[level], colors=COLOURS[index], linestyles=[_DASHES[index]])
        ax.plot([], [], label=label, color=COLOURS[index], linestyle=_DASHES[index])
    legend(ax)
    return ax


def box(ax: Axes, x: tuple[float, float], y: tuple[float, float], label: str = "") -> None:
    """A shaded rectangle between two x and two y."""
    ax.fill_between(x, *y, facecolor=ORANGE, alpha=0.25, edgecolor="black", linewidth=0.8, label=label)
    legend(ax)


def arrows(ax: Axes, *path: tuple[float, float]) -> None:
    """Arrows from each point to the next."""
    for start, end in pairwise(path):
        style = {"arrowstyle": "->", "color": GREY, "linewidth": 0.9, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", end, start, arrowprops=style, annotation_clip=False)


@styled()
def png(ax: Axes) -> bytes:
    """The axes' whole figure as a PNG that is the same from run to run."""
    buffer, figure = io.BytesIO(), ax.figure
    assert isinstance(figure, Figure)
    canvas = figure.canvas
    figure.set_dpi(110)
    FigureCanvasAgg(figure).print_png(buffer, metadata={"Software": None})  # savefig would draw it twice
    figure.set_canvas(canvas)
    return buffer.getvalue()


@styled()
def what_ifs(ax: Axes, rows: Mapping[str, Sequence[Any]]) -> Axes:
    """Named estimates, each as (estimate, lower, upper), down the page. A line runs through the first."""
    estimate, lower, upper = np.array(list(rows.values()), dtype=float).T
    places, shown = np.arange(len(rows)), np.concatenate([estimate, lower, upper])
    known = shown[np.isfinite(shown)]
    # One far upper limit must not flatten the rest.
    right = 1.08 * min(known.max(initial=0), 3 * np.nan_to_num(np.fmax(estimate, lower)).max()) or 1.0
    for place, (middle, low, high) in enumerate(zip(estimate, lower, upper)):
        colour, is_open = BLUE if place == 0 else VERMILION, not high <= right
        ax.plot([low, right if is_open else high], [place] * 2, color=colour, linestyle=":" if is_open else "-")
        ax.plot(middle, place, MARKERS[place > 0], color=colour)
        if not np.isfinite(middle):
            ax.text(0.02 * right, place - 0.15, "no estimate", fontsize=8, color=GREY)
    guide(ax, x=estimate[0])
    ax.set(xlim=(0, right), ylim=(len(rows) - 0.5, -0.5))
    ax.set_yticks(places, list(rows))
    ax.xaxis.set_major_locator(MaxNLocator(4))
    return ax


def side_by_side(left: tuple[str, str], right: tuple[str, str]) -> list[Axes]:
    """Two panels for a result: the data with their fit, and a narrower one."""
    return panels(1, 2, left, right, width_ratios=(3, 2))
