"""The figures of a whole table's assessment."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fishstock.methods.assessment import Run
from fishstock.papers.ishioka1985._stock import TableInput
from fishstock.presenting import plots

WHAT_IFS = {
    "half_m": "half the M",
    "double_m": "twice the M",
    "half_f": "half the\nterminal F",
    "double_f": "twice the\nterminal F",
}


def _by_year(label: str) -> Axes:
    ax = plots.axes("Year", label)
    plots.whole_ticks(ax)
    return ax


def _stock_label(data: TableInput) -> str:
    return f"{data.measure_name.capitalize()}\n({data.unit})"


def stock(data: TableInput, confidence: float) -> tuple[Axes, str]:
    """The stock by year, with its interval if it is tuned and under other terminal F if it is not; and the caption."""
    years, size = data.tables.years, data.size(data.run)
    ax, right = plots.side_by_side(("Year", _stock_label(data)), (f"In {years[-1]} ({data.unit})", ""))
    plots.whole_ticks(ax)
    plots.curves(ax, years, {"estimate": size})
    caption, highest = f"Left: the {data.measure_name} in each year.", np.nan_to_num(size).max() or 1.0
    if data.limits is not None:
        plots.band(
            ax, years, data.limits[0], np.minimum(data.limits[1], 9 * highest), f"{100 * confidence:g}% interval"
        )
        caption += " The band allows only for the indices' scatter, so it closes where the catches alone fix the stock."
    elif not data.run.tuned:
        others = {"half the terminal F": data.what_if["half_f"], "twice the terminal F": data.what_if["double_f"]}
        plots.curves(ax, years, {name: data.size(run) for name, run in others.items()}, 1)
        caption += " Where the lines part, the estimate is mostly the terminal F that was assumed."
    ax.set(xlim=(years[0] - 0.5, years[-1] + 0.5), ylim=(0, min(max(ax.get_ylim()[1], highest), 2.5 * highest)))
    rows = {"as assumed": (size[-1], *(data.limits[:, -1] if data.limits is not None else (None, None)))}
    for key in (key for key in WHAT_IFS if key in data.what_if):
        rows[WHAT_IFS[key]] = (data.size(data.what_if[key])[-1], None, None)
    plots.what_ifs(right, rows)
    return ax, f"{caption} Right: what other assumptions would make the last year's."


def recruits(data: TableInput) -> Axes:
    """The numbers at the first age, by year."""
    ax = _by_year(f"Recruits at age {data.tables.ages[0]} ({data.tables.unit})")
    ax.bar(data.tables.years, np.nan_to_num(data.run.recruits), color=plots.BLUE)
    return ax


def mean_f(data: TableInput, at_msy: float | None) -> Axes:
    """Mean F by year, with its level at MSY if there is one."""
    ages = data.age_labels[slice(*data.assessment.mean_f_ages)]
    ax = plots.curves(
        _by_year(f"Mean F at ages {ages[0]} to {ages[-1]} (per year)"), data.tables.years, {"": data.run.mean_f}
    )
    plots.guide(ax, y=at_msy, label="at MSY")
    ax.set_ylim(bottom=0)
    return ax


def _age_ticks(ax: Axes, data: TableInput) -> None:
    step = -(-data.tables.ages.size // 12)
    ax.set_yticks(data.tables.ages[::-step], data.age_labels[::-step])


def catch_at_age(data: TableInput) -> Axes:
    """A bubble for each catch, with an area in proportion to it over its age's mean."""
    ax, catch = _by_year("Age (years)"), data.tables.table.catch
    ages, years = np.meshgrid(data.tables.ages, data.tables.years)
    relative, width = catch / catch.mean(0), min(620 / len(catch), 330 / catch.shape[1], 30)
    ax.scatter(years, ages, width**2 * relative / relative.max(), plots.BLUE, alpha=0.6, linewidths=0)
    _age_ticks(ax, data)
    ax.set_ylim(ages.min() - 0.5, ages.max() + 0.5)
    return ax


def f_at_age(data: TableInput) -> Axes:
    """F by age and year, as shades."""
    ax, fishing = _by_year("Age (years)"), data.run.history.fishing
    top = np.nanquantile(fishing, 0.99)
    shades = ax.pcolormesh(data.tables.years, data.tables.ages, fishing.T, cmap="viridis", vmin=0, vmax=top)
    ax.figure.colorbar(shades, ax=ax, label="F (per year)", extend="max")
    _age_ticks(ax, data)
    return ax


def indices(data: TableInput, first: int, count: int) -> Axes:
    """`count` indices from the `first`, a row each: the values with their fit, and the residuals."""
    assert data.run.tuned
    fits = data.run.tuned.fits[first : first + count]
    grid = plots.panels(len(fits), 2, ("", "Index (its own unit)"), ("", "Residual (ln)"), sharex=True)
    grid[0].figure.set_size_inches(8.6, 0.6 + 1.7 * len(fits))  # type: ignore[union-attr]
    for fit, left, right in zip(fits, grid[::2], grid[1::2]):
        years = data.tables.years[fit.index.rows]
        plots.curves(plots.points(left, years, fit.index.values), years, {"": fit.fitted}, 1)
        left.set(title=f"{fit.index.name[:40]}: {fit.index.follows}, b = {fit.b:.2g}", ylim=(0, None))
        right.vlines(years, 0, fit.residuals, color=plots.BLUE, linewidth=1)
        plots.guide(plots.points(right, years, fit.residuals), y=0)
        plots.whole_ticks(left)
    for ax in grid[-2:]:
        ax.set_xlabel("Year")
    return grid[0]


def peels(data: TableInput) -> Axes:
    """The stock and mean F in the full run, and as each peel saw them."""
    pair = plots.panels(1, 2, ("Year", _stock_label(data)), ("Year", "Mean F (per year)"))
    years, first = data.tables.years, max(data.tables.years.size - len(data.peels) - 10, 0)
    for ax, series in zip(pair, (data.size, lambda run: run.mean_f)):
        ax.plot(years[first:], series(data.run)[first:], color=plots.BLUE, linewidth=2.2, label="all years")
        for number, run in enumerate(run for run in data.peels.values() if isinstance(run, Run)):
            values, label = series(run), "" if number else "a peel, to its last year"
            style: dict[str, Any] = {"color": plots.VERMILION, "linewidth": 1, "marker": "o", "markevery": [-1]}
            ax.plot(years[first : values.size], values[first:], label=label, **style)
        ax.set_ylim(0, 1.05 * ax.get_ylim()[1])
        plots.whole_ticks(ax)
        ax.locator_params("x", nbins=5)
    pair[0].legend(loc="lower left")
    return pair[0]


def kobe(data: TableInput, results: Mapping[str, Any]) -> Axes:
    """Each year's SSB and mean F, over their levels at MSY."""
    stocks, rates, years = data.run.ssb / results["ssb_msy"], data.run.mean_f / results["mean_f_msy"], data.tables.years
    right, top = (1.15 * max(np.nanmax(values), 1.5) for values in (stocks, rates))
    ax = plots.axes("SSB over SSB at MSY", "Mean F over mean F at MSY", xlim=(0, right), ylim=(0, top))
    ax.fill_between(
        [0, 1], 1, top, color=plots.VERMILION, alpha=0.18, linewidth=0, label="overfished, with overfishing"
    )
    ax.fill_between([1, right], 0, 1, color=plots.SKY, alpha=0.25, linewidth=0, label="neither")
    ax.plot(stocks, rates, "o-", color=plots.GREY, linewidth=0.8, markersize=3)
    for at, marker in ((0, "s"), (-1, "*")):
        ax.plot(stocks[at], rates[at], marker, color="black", markersize=8 - 6 * at, label=str(years[at]))
    plots.guide(ax, x=1, y=1)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4)
    return ax
