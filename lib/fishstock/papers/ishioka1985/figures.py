"""The figures of ishioka1985."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from fishstock.methods.catch_equation import exploitation_rate, pope_factor, pope_function
from fishstock.methods.substitution import fishing_from_factor, substitute
from fishstock.presenting import plots
from fishstock.presenting.display import Explorer


@plots.styled()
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
    ax.legend(loc="upper center")
    return ax


def explorer() -> Explorer:
    """The cobweb at M = 1, as the true F changes."""
    caption = "The path of the substitution at M = 1. It starts where the curve meets the left edge."
    return Explorer(partial(cobweb, 1.0), "true F", 1.8, (0.1, 2.2, 0.1), caption)


@plots.styled()
def shortcut_errors(natural: float) -> Axes:
    """How far each way of solving the catch equation puts F from the truth."""
    fishing = np.linspace(0.02, 2, 100)
    share = exploitation_rate(fishing, natural)
    iterates = substitute(share, natural).fishing
    found = {
        "Pope's shortcut": fishing_from_factor(pope_factor(natural), share, natural),
        "Nagai's shortcut": iterates[0],
    }
    found |= {"one substitution": iterates[1], "two substitutions": iterates[2]}
    ax = plots.axes("True F (per period)", "Error in F (%)", xlim=(0, 2))
    return plots.curves(ax, fishing, {name: 100 * (value / fishing - 1) for name, value in found.items()})
