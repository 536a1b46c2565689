"""The figures of suda1970."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import ConnectionPatch

from fishstock.methods.equilibrium import Stock
from fishstock.presenting import plots
from fishstock.presenting.text import figure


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


def first_capture_and_yield(stock_at: Callable[[float], Stock], unit: str, age: float) -> Axes:
    """The sustainable yield curve for one age at first capture."""
    stock, fishing = stock_at(age), np.linspace(0, 2, 201)
    best = stock.optimum()
    outcome = f"MSY = {figure(best.msy)} at F = {best.f_msy:.2f}" if best.f_msy < np.inf else "no peak"
    ax = plots.axes("F (per year)", f"Sustainable yield ({unit})", title=f"First capture at {age:g} years: {outcome}")
    plots.curves(ax, fishing, {"": stock.sustainable_yield(fishing)})
    plots.guide(ax, x=best.f_msy if best.f_msy < fishing[-1] else None)
    return ax
