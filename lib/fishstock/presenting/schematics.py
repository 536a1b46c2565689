"""Diagrams that the sources draw without data, redrawn from what their texts say."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import ConnectionPatch

from fishstock.methods.cohort import Cohort
from fishstock.presenting import plots


def _canvas(width: float, height: float) -> Axes:
    ax = Figure(figsize=(width, height), layout="constrained").subplots()
    ax.set_axis_off()
    return ax


def stock_components(run: Cohort, natural_mortality: float) -> Axes:
    """A cohort on a log scale, split into the fish that only nature takes and each period's part of Hm."""
    ax = plots.axes("Time (periods)", "Stock (fish, log scale)", log="y")
    stocks, times = np.append(run.stock, run.final_stock), np.arange(run.stock.size + 1)
    ax.plot(times, stocks, "o-", label="the stock, falling at Z = F + M")
    # Tracing each later stock back under M alone shows the fish at the outset that the catch so far left alone.
    outset = stocks * np.exp(natural_mortality * times)
    for time in times[1:]:
        label = "traced back at M alone" if time == 1 else ""
        ax.plot([0, time], [outset[time], stocks[time]], ":", color=plots.VERMILION, label=label)
        ax.annotate(
            "",
            (-0.04 * times[-1], outset[time]),
            (-0.04 * times[-1], outset[time - 1]),
            arrowprops={"arrowstyle": "<->"},
        )
        name = f"Hm({time})" if times.size > 2 else "Hm"
        ax.text(-0.06 * times[-1], np.sqrt(outset[time] * outset[time - 1]), name, ha="right", va="center")
    ax.annotate("N0", (0, run.n0), xytext=(6, 4), textcoords="offset points")
    ax.annotate("Ne", (times[-1], run.final_stock), xytext=(6, 4), textcoords="offset points")
    ax.annotate("Ne exp(total M)", (0, outset[-1]), xytext=(8, -18), textcoords="offset points", ha="right")
    ax.set(xlim=(-0.3 * times[-1], 1.1 * times[-1]), xticks=times)
    ax.set_yticks(ticks := np.unique(np.round(np.geomspace(run.final_stock, run.n0, 5), -1)), [f"{t:g}" for t in ticks])
    plots.legend(ax)
    return ax


def location_map(coast: pd.DataFrame, places: Mapping[str, tuple[float, float]]) -> Axes:
    """Two panels of a coastline (columns panel, segment, lon, lat), with places as (longitude, latitude)."""
    wide, close = plots.panels(1, 2, ("Longitude (°E)", "Latitude (°N)"))
    for ax, (name, panel) in zip((wide, close), coast.groupby("panel", sort=False)):
        for _, line in panel.groupby("segment"):
            ax.plot(line["lon"], line["lat"], color=plots.GREY, linewidth=0.8)
        ax.set(title=str(name).title(), aspect=1 / np.cos(np.radians(panel["lat"].mean())))
    longitude, latitude = np.transpose(list(places.values()))
    plots.points(wide, longitude[:1], latitude[:1], style=1)
    plots.points(close, longitude, latitude, style=1, names=list(places))
    close.set(xlim=longitude.mean() + np.array([-0.4, 0.4]), ylim=latitude.mean() + np.array([-0.3, 0.3]))
    return wide


def link(start: Axes, start_point: tuple[float, float], end: Axes, end_point: tuple[float, float]) -> None:
    """A dotted arrow from a point in one panel to a point in another."""
    style: dict[str, Any] = {
        "arrowstyle": "->",
        "color": plots.VERMILION,
        "linestyle": ":",
        "linewidth": 1.2,
        "in_layout": False,
    }
    start.figure.add_artist(ConnectionPatch(start_point, end_point, start.transData, end.transData, **style))


def school_procedure(with_density: bool) -> Axes:
    """A flow chart of the estimate from school sizes, with or without a density of schools."""
    mean_size = "m = Σ n² W / Σ n W"
    scaling = ["Scale the counts so that Σ W Δn = φ", mean_size]
    steps = [
        "Read the counts by size class, and choose the confidence",
        *(scaling if with_density else [mean_size, "Scale the counts so that Σ n W Δn = m"]),
        "θ = Σ n W Δn / (I m)",
        "Fit θ and m to the law, from those starting values",
        "CV = standard error of m, over m",
        "D = I θ m, and its bias is D − Σ n W Δn",
        "Student's t, with (classes − 2) degrees of freedom",
        "Interval: D (1 ± t CV)",
        *(["Total = D × area, and likewise its interval"] if with_density else []),
    ]
    ax = _canvas(6.6, 0.62 * len(steps))
    ax.set(xlim=(-1, 1), ylim=(len(steps) - 0.5, -0.5))
    for index, step in enumerate(steps):
        ax.text(
            0,
            index,
            step,
            ha="center",
            va="center",
            bbox={"boxstyle": "round,pad=0.45", "fc": "#E8F2F9", "ec": plots.BLUE},
        )
        if index:
            plots.arrows(ax, (0, index - 0.72), (0, index - 0.28))
    return ax


def lattice_rules() -> Axes:
    """A move, a merger and a split, on a small grid. Circles show school sizes."""
    ax = _canvas(7.5, 3)
    ax.set(xlim=(-0.5, 11.5), ylim=(-0.5, 3.9), aspect="equal")
    ax.plot(*np.meshgrid(range(12), range(4)), "+", color="#BBBBBB")
    events = {
        "move": ([(0, 1, 4)], [(2, 2, 4)]),
        "merge": ([(4, 0, 3), (4, 3, 5)], [(6, 1, 8)]),
        "split, with probability p": ([(9, 1, 7)], [(11, 3, 2), (11, 1, 5)]),
    }
    for title, (before, after) in events.items():
        ax.text((before[0][0] + after[0][0]) / 2, 3.6, title, ha="center")
        for schools, colour in ((before, "white"), (after, plots.SKY)):
            for x, y, size in schools:
                ax.text(
                    x,
                    y,
                    str(size),
                    ha="center",
                    va="center",
                    bbox={"boxstyle": "circle,pad=0.4", "fc": colour},
                )
        for start, end in ((np.array(a[:2]), np.array(b[:2])) for a in before for b in after):
            margin = 0.38 * (end - start) / np.hypot(*(end - start))
            plots.arrows(ax, tuple(start + margin), tuple(end - margin))
    return ax


def one_fish() -> Axes:
    """Several schools, with one fish marked in one of them."""
    ax = _canvas(6.6, 2.4)
    ax.set(xlim=(-1.5, 12), ylim=(-2, 2.4), aspect="equal")
    for centre, size in ((0, 6), (4.5, 24), (9.5, 12)):
        radius, angle = 0.33 * np.sqrt(np.arange(size)), 2.4 * np.arange(size)
        ax.plot(centre + radius * np.cos(angle), radius * np.sin(angle), ">", color=plots.SKY)
    ax.plot(4.5, 0, ">", color=plots.VERMILION, markersize=9)
    ax.annotate("fish A: its school has size n(t) = 24", (4.6, 0.15), (5.5, 2), arrowprops={"arrowstyle": "->"})
    return ax
