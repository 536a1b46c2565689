"""The figures of ishioka1985."""

import numpy as np
from matplotlib.axes import Axes

from fishstock.methods.catch_equation import exploitation_rate, pope_function
from fishstock.methods.substitution import fishing_from_factor, substitute
from fishstock.presenting import plots


def cobweb(natural: float, fishing: float) -> Axes:
    """The path of the successive substitution towards a true F."""
    ratio, trial = exploitation_rate(fishing, natural), np.linspace(0, 4, 200)
    trace = substitute(ratio, natural)
    outcome = "the method fails" if np.isnan(trace.passes) else f"{trace.passes:.0f} passes"
    ax = plots.axes("F(n) (per period)", "F(n+1) (per period)", xlim=(0, 4), ylim=(0, 4))
    ax.set_title(f"M = {natural:g}, true F = {fishing:g}: {outcome}")
    ax.plot(trial, trial, color=plots.GREY, linewidth=0.8)
    plots.curves(ax, trial, {f"F = {fishing:g}": fishing_from_factor(pope_function(trial, natural), ratio, natural)})
    corners = np.repeat(np.append(0.0, trace.fishing), 2)
    ax.plot(corners[1:-1], corners[2:], color=plots.VERMILION, linewidth=1, label="iterates")
    plots.legend(ax)
    return ax
