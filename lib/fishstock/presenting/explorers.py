"""The figure behind each notebook's slider. The slider's value is the last argument."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from fishstock.methods.catch_equation import exploitation_rate, pope_function
from fishstock.methods.catchability import Regressors, fit_catchability
from fishstock.methods.depletion import delury
from fishstock.methods.equilibrium import Stock
from fishstock.methods.lattice import Lattice, simulate
from fishstock.methods.school_size import law, normalising_factor
from fishstock.methods.season import Season
from fishstock.methods.substitution import fishing_from_factor, substitute
from fishstock.presenting import plots
from fishstock.presenting.text import figure


def mortality_and_stock(season: Season, natural_mortality: float) -> Axes:
    """DeLury's line under an assumed M, and the N0 that follows."""
    fit = delury(season, natural_mortality)
    title = f"M = {natural_mortality:g} per day: N0 = {figure(fit.n0)}"
    return plots.regression(plots.axes("Cumulative effort (boat-days)", "ln CPUE + M t", title=title), fit.line)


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


def exponent_and_fit(terms: Regressors, exponent: float) -> Axes:
    """CPUE with the daily condition divided out, against the catch so far."""
    fit, factor = fit_catchability(terms, exponent), terms.condition**exponent
    title = f"ν = {exponent:g}: N0 = {figure(fit.n0)} kg, r = {fit.r:.3f}"
    ax = plots.axes("Earlier catch K (kg)", "CPUE / A^ν (kg per hour)", title=title)
    plots.points(ax, terms.removed, terms.cpue / factor, "observed")
    return plots.curves(ax, terms.removed, {"fitted": fit.fitted / factor}, first=1)


def first_capture_and_yield(stock_at: Callable[[float], Stock], unit: str, age: float) -> Axes:
    """The sustainable yield curve for one age at first capture."""
    stock, fishing = stock_at(age), np.linspace(0, 2, 201)
    best = stock.optimum()
    outcome = f"MSY = {figure(best.msy)} at F = {best.f_msy:.2f}" if best.f_msy < np.inf else "no peak"
    ax = plots.axes("F (per year)", f"Sustainable yield ({unit})", title=f"First capture at {age:g} years: {outcome}")
    plots.curves(ax, fishing, {"": stock.sustainable_yield(fishing)})
    plots.guide(ax, x=best.f_msy if best.f_msy < fishing[-1] else None)
    return ax


def splitting_and_sizes(splitting: float) -> Axes:
    """A short run on a small lattice, against the law at the same mean size."""
    lattice = Lattice(2**14, 2**15, splitting)
    run = simulate(lattice, steps=round(300 / splitting))
    size = np.flatnonzero(run.frequency)
    ax = plots.axes("School size n (fish)", "Mean number of schools", log="xy", xlim=(0.8, 3000), ylim=(1e-3, 3e3))
    ax.set_title(f"p = {splitting:g}: mean size {run.mean_size:.0f}")
    plots.points(ax, size, run.frequency[size], "simulated")
    level = normalising_factor(lattice.fish, run.mean_size)
    return plots.curves(ax, size, {"the law": law(size, level, run.mean_size)}, first=1)
