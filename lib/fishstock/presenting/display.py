"""Show things in a notebook, in forms that are the same from run to run so that nbval can compare them."""

import base64
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd
from IPython import get_ipython
from IPython.display import display
from matplotlib.axes import Axes

from fishstock.presenting.pages import fragment
from fishstock.presenting.plots import png
from fishstock.presenting.text import figure, flatten, readable_rows


class Explorer(NamedTuple):
    """A figure that one number changes. `span` is its (low, high, step). The axes must not move with it."""

    draw: Callable[[float], Axes]
    name: str
    start: float
    span: tuple[float, float, float]
    caption: str


class Published(Protocol):
    """A value as a source printed it, and how ours compares."""

    @property
    def printed(self) -> str: ...

    @property
    def status(self) -> str: ...


def html(part: str, *values: Any) -> None:
    """Show one macro of `parts.html`."""
    display({"text/html": fragment(part, *values), "text/plain": f"<{part}>"}, raw=True)


def show_table(
    frame: pd.DataFrame,
    caption: str = "",
    label: str = "",
    digits: int = 4,
    headers: Mapping[str, str] | None = None,
    printed: Mapping[str, Published] | None = None,
    index: bool = True,
) -> None:
    """Show a table with about `digits` significant figures, under `headers` that put its columns into words.

    `printed` has the checks, by row/column, of the cells that differ from the source. They show both values.
    """
    header, rows = flatten(frame)
    beside = {
        (row, column): check
        for row, (name, *_) in enumerate(rows)
        for column, key in enumerate(header)
        if (check := (printed or {}).get(f"{name}/{key}"))
    }
    words = [(headers or {}).get(key, key) for key in header]
    shown = readable_rows(rows, digits)
    # With fewer decimals than the print, a value that differs could look the same.
    for (_, column), check in beside.items():
        decimals = 0 if "e" in check.printed else len(check.printed.partition(".")[2])
        if decimals > max(len(row[column].partition(".")[2]) for row in shown):
            for row, values in zip(shown, rows):
                row[column] = row[column] if pd.isna(values[column]) else f"{values[column]:z,.{decimals}f}"
    if not index:
        words, shown = words[1:], [row[1:] for row in shown]
        beside = {(row, column - 1): check for (row, column), check in beside.items()}
    html("table", label, caption, words, shown, beside)


def show_values(values: dict[str, Any], digits: int = 4, printed: Mapping[str, Published] | None = None) -> None:
    """Show a few named numbers, each with the printed one if `printed` has its check."""
    for name, value in values.items():
        check = (printed or {}).get(name)
        print(f"{name}: {figure(value, digits)}" + (f"  (published {check.printed}: {check.status})" if check else ""))


def show_coefficients(regression: Any) -> None:
    """Print a statsmodels fit's own table of coefficients, without the dated header of its `summary()`."""
    from statsmodels.iolib.summary import summary_params

    with np.errstate(divide="ignore", invalid="ignore"):  # a perfect fit has standard errors of 0
        print(summary_params(regression, use_t=True))


def show_figure(ax: Axes, caption: str = "", label: str = "") -> bytes:
    """Show a figure above its caption, and return the PNG."""
    image = png(ax)
    content = {"image/png": base64.b64encode(image).decode(), "text/plain": "<figure>"}
    display(content, metadata={"image/png": {"alt": caption}}, raw=True)
    if caption:
        html("caption", label, caption)
    return image


def slider(draw: Callable[[float], Axes], name: str, start: float, span: tuple[float, float, float]) -> Any:
    """A slider over `span` (low, high, step) that redraws a figure."""
    from ipywidgets import FloatSlider, interactive

    def redraw(value: float) -> None:
        show_figure(draw(value))

    low, high, step = span
    options = {"description": name, "continuous_update": False, "readout_format": ".3g"}
    return interactive(redraw, value=FloatSlider(value=start, min=low, max=high, step=step, **options))


def someone_is_watching() -> bool:
    """Whether a person runs this cell. Front ends offer a keyboard; papermill and nbval do not."""
    kernel = getattr(get_ipython(), "kernel", None)
    return bool(kernel and kernel.get_parent()["content"].get("allow_stdin"))
