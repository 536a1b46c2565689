"""The figures of ishioka1982."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fishstock.methods.cohort import Cohort
from fishstock.methods.depletion import delury
from fishstock.methods.season import Season
from fishstock.presenting import plots
from fishstock.presenting.display import Explorer
from fishstock.presenting.locations import ROOT
from fishstock.presenting.text import figure


@plots.styled()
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


@plots.styled()
def mortality_and_stock(season: Season, natural_mortality: float) -> Axes:
    """DeLury's line under an assumed M, and the N0 that follows."""
    fit = delury(season, natural_mortality)
    outcome = f"N0 = {figure(fit.n0)}" if not fit.problem else "no stock is too large"
    ax = plots.axes(
        "Cumulative effort (boat-days)", "ln CPUE + M t", title=f"M = {natural_mortality:g} per day: {outcome}"
    )
    return plots.regression(ax, fit.line)


def explorer(season: Season | None = None) -> Explorer:
    """DeLury's line as M changes, for the paper's fortnight of crabs or for other days of them."""
    if season is None:
        days = pd.read_csv(ROOT / "data/raw/ishioka1982/catch_effort.csv")[1:15]
        season = Season(days["catch"], days["effort"])

    def draw(natural_mortality: float) -> Axes:
        ax = mortality_and_stock(season, natural_mortality)
        ax.set(xlim=(0, 1.04 * season.effort.sum()), ylim=(np.log(season.cpue.min()) - 0.2, 4.7))
        ax.legend(loc="lower left")
        return ax

    caption = "DeLury's line under an assumed M. The paper's is 0.005 per day."
    return Explorer(draw, "M", 0.005, (0, 0.09, 0.005), caption)
