"""The figures of a whole table's assessment."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fishstock.methods.assessment import Run
from fishstock.presenting import plots
from fishstock.tasks.base import Drawing
from fishstock.tasks.common.sensitivity import WHAT_IFS
from fishstock.tasks.common.units import fish_unit
from fishstock.tasks.vpa.fit import TableInput


def _by_year(label: str) -> Axes:
    ax = plots.axes("Year", label)
    plots.whole_ticks(ax)
    return ax


def _stock_label(data: TableInput) -> str:
    return f"{data.measure_name.capitalize()}\n({data.unit})"


@plots.styled()
def stock(data: TableInput, confidence: float) -> tuple[Axes, str]:
    """The stock by year, with its interval if it is tuned and under other terminal F if it is not; and the caption."""
    years, size = data.tables.years, data.size(data.run)
    ax, right = plots.side_by_side(("Year", _stock_label(data)), (f"In {years[-1]} ({data.unit})", ""))
    plots.whole_ticks(ax)
    plots.curves(ax, years, {"estimate": size})
    caption, highest = f"Left: the {data.measure_name} in each year.", np.nan_to_num(size).max() or 1.0
    if data.limits is not None:
        plots.band(
            ax,
            years,
            data.limits[0],
            np.minimum(data.limits[1], 9 * highest),
            f"{100 * confidence:g}% confidence interval",
        )
        caption += " The band allows only for error in the indices, so it closes where the catches alone fix the stock."
    elif not data.run.tuned:
        others = {"half the terminal F": data.what_if["half_f"], "twice the terminal F": data.what_if["double_f"]}
        plots.curves(ax, years, {name: data.size(run) for name, run in others.items()}, 1)
        caption += " Where the lines part, the estimate is mostly the terminal F that was assumed."
    ax.set(xlim=(years[0] - 0.5, years[-1] + 0.5), ylim=(0, min(max(ax.get_ylim()[1], highest), 2.5 * highest)))
    rows = {"as assumed": (size[-1], *(data.limits[:, -1] if data.limits is not None else (None, None)))}
    for key in (key for key in WHAT_IFS if key in data.what_if):
        rows[WHAT_IFS[key]] = (data.size(data.what_if[key])[-1], None, None)
    plots.what_ifs(right, rows)
    return ax, f"{caption} Right: the last year's estimate under other assumptions."


@plots.styled()
def recruits(data: TableInput) -> Axes:
    """The numbers at the first age, by year."""
    ax = _by_year(f"Recruits at age {data.tables.ages[0]} ({data.tables.unit})")
    ax.bar(data.tables.years, np.nan_to_num(data.run.recruits), color=plots.BLUE)
    return ax


@plots.styled()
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


@plots.styled()
def catch_at_age(data: TableInput) -> Axes:
    """A bubble for each catch, with an area in proportion to it over its age's mean."""
    ax, catch = _by_year("Age (years)"), data.tables.table.catch
    ages, years = np.meshgrid(data.tables.ages, data.tables.years)
    relative, width = catch / catch.mean(0), min(620 / len(catch), 330 / catch.shape[1], 30)
    ax.scatter(years, ages, width**2 * relative / relative.max(), plots.BLUE, alpha=0.6, linewidths=0)
    _age_ticks(ax, data)
    ax.set_ylim(ages.min() - 0.5, ages.max() + 0.5)
    return ax


@plots.styled()
def f_at_age(data: TableInput) -> Axes:
    """F by age and year, as shades."""
    ax, fishing = _by_year("Age (years)"), data.run.history.fishing
    top = np.nanquantile(fishing, 0.99)
    shades = ax.pcolormesh(data.tables.years, data.tables.ages, fishing.T, cmap="viridis", vmin=0, vmax=top)
    ax.figure.colorbar(shades, ax=ax, label="F (per year)", extend="max")
    _age_ticks(ax, data)
    return ax


@plots.styled()
def indices(data: TableInput, first: int, count: int) -> Axes:
    """`count` indices from the `first`, a row each: the values with their fit, and the residuals."""
    assert data.run.tuned
    fits = data.run.tuned.fits[first : first + count]
    grid = plots.panels(len(fits), 2, ("", "Index (its own unit)"), ("", "Residual (ln)"), sharex=True)
    grid[0].figure.set_size_inches(8.6, 0.6 + 1.7 * len(fits))  # type: ignore[union-attr]
    for fit, left, right in zip(fits, grid[::2], grid[1::2]):
        years = data.tables.years[0] + fit.index.rows
        plots.curves(plots.points(left, years, fit.index.values), years, {"": fit.fitted}, 1)
        left.set(title=f"{fit.index.name[:40]}: {fit.index.follows}, b = {fit.b:.2g}", ylim=(0, None))
        right.vlines(years, 0, fit.residuals, color=plots.BLUE, linewidth=1)
        plots.guide(plots.points(right, years, fit.residuals), y=0)
        plots.whole_ticks(left)
    for ax in grid[-2:]:
        ax.set_xlabel("Year")
    return grid[0]


@plots.styled()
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


@plots.styled()
def kobe(data: TableInput, results: Mapping[str, Any]) -> Axes:
    """Each year's SSB and mean F, over their targets or else their levels at MSY."""
    level, fishing = results.get("ssb_target") or results["ssb_msy"], results.get("target_f") or results["mean_f_msy"]
    stocks, rates, years = data.run.ssb / level, data.run.mean_f / fishing, data.tables.years
    name = "its level at MSY" if level == results["ssb_msy"] else "its target"
    right, top = (1.15 * max(np.nanmax(values), 1.5) for values in (stocks, rates))
    ax = plots.axes(f"Spawning biomass over {name}", f"Mean F over {name}", xlim=(0, right), ylim=(0, top))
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


def _reference_lines(ax: Axes, levels: Mapping[str, float | None]) -> None:
    """Each distinct level as a labelled line."""
    drawn = {level: name for name, level in reversed(list(levels.items())) if level}
    for (level, name), dashes in zip(sorted(drawn.items(), reverse=True), ("--", "-.", ":")):
        ax.axhline(level, color=plots.VERMILION, linestyle=dashes, linewidth=1, label=name)
    ax.set_ylim(0, 1.3 * max(ax.get_ylim()[1], *drawn, 0))
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper center", ncols=2, fontsize=8, borderaxespad=0, columnspacing=1)


@plots.styled()
def standard_panels(data: TableInput, results: Mapping[str, Any], confidence: float) -> tuple[Axes, str]:
    """Catch, recruitment, fishing mortality and the stock, with their reference lines; and the caption."""
    years, size, ages = data.tables.years, data.size(data.run), data.age_labels[slice(*data.assessment.mean_f_ages)]
    units = (data.unit, fish_unit(data.tables.unit), "per year", data.unit)
    titles = ("Catch", f"Recruitment at age {data.tables.ages[0]}", f"Fishing mortality, ages {ages[0]} to {ages[-1]}")
    grid = plots.panels(2, 2, *(("Year" if at > 1 else "", unit) for at, unit in enumerate(units)), sharex=True)
    grid[0].figure.set_size_inches(8.2, 5.0)  # type: ignore[union-attr]
    for ax, title in zip(grid, (*titles, data.measure_name.capitalize())):
        ax.set_title(title, fontweight="bold", fontfamily="DejaVu Sans")  # the Japanese fallback has no bold
        ax.yaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
        plots.whole_ticks(ax)
        ax.locator_params("x", nbins=6)
    catch, young, fishing, stock = grid
    catch.bar(years, data.catch, color=plots.BLUE)
    young.bar(years, np.nan_to_num(data.run.recruits), color=plots.BLUE)
    fishing.plot(years, data.run.mean_f)
    stock.plot(years, size)
    caption = "The catch, recruitment, fishing mortality and stock in each year."
    if data.limits is not None:
        upper = np.minimum(data.limits[1], 2 * np.nanmax(size))
        stock.fill_between(years, data.limits[0], upper, color=plots.SKY, alpha=0.35, linewidth=0)
        caption += f" The band is the {100 * confidence:g}% confidence interval."
    if data.advice:
        catch.bar(
            data.advice.year, data.advice.catch, color=plots.ORANGE, hatch="///", label=f"advice for {data.advice.year}"
        )
    target = "at MSY" if results["ssb_msy"] and results["ssb_target"] in (None, results["ssb_msy"]) else "target"
    _reference_lines(catch, {"MSY": results["msy"]})
    _reference_lines(fishing, {"at MSY" if results["msy"] else "target": results["target_f"] or results["mean_f_msy"]})
    levels = {
        target: results["ssb_target"] or results["ssb_msy"],
        "limit": results["ssb_limit"],
        "trigger": results["ssb_trigger"],
    }
    _reference_lines(stock, levels)
    return catch, caption


@plots.styled()
def projection(data: TableInput, confidence: float) -> Axes:
    """The spawning biomass and the catch, past and future."""
    assert data.advice
    found, rule = data.advice.projection, data.advice.rule
    pair = plots.panels(1, 2, ("Year", _stock_label(data)), ("Year", f"Catch ({data.unit})"))
    for ax, name, past in zip(pair, ("ssb", "catch"), (data.run.ssb, data.catch)):
        ax.plot(data.tables.years[-20:], past[-20:], label="past")
        ax.plot(
            [data.tables.years[-1], *found["year"]], [past[-1], *found[name]], "--", color="black", label="projected"
        )
        plots.band(ax, found["year"], found[f"{name}_lower"], found[f"{name}_upper"], f"{100 * confidence:g}% interval")
        plots.whole_ticks(ax)
        ax.locator_params("x", nbins=5)
        _reference_lines(ax, {"target": rule.ssb_target, "limit": rule.ssb_limit} if name == "ssb" else {})
    return pair[0]


_CAPTIONS = {
    "kobe": (
        "The Kobe plot: the stock's path against its reference points. It shows none of the doubt about those points."
    ),
    "projection": "The spawning biomass and the catch, if the harvest rule is followed.",
    "recruits": "The recruits. The last few rest on only a catch or two, and are the least certain.",
    "mean_f": "The mean fishing mortality in each year.",
    "f_at_age": "Fishing mortality at age. If the pattern by age changes, the bright band shifts.",
    "catch_at_age": (
        "The catch at age. A bubble's area is the catch over its age's mean. Cohorts run up and to the right."
    ),
    "indices": "Each index (points) with its fit (dashed), and its residuals, which should lie about 0 with no trend.",
    "peels": (
        "The retrospective analysis. Each peel repeats the assessment without its latest years. Peels that all end "
        "far to one side show a bias."
    ),
}


def drawings(data: TableInput, results: Mapping[str, Any], confidence: float) -> dict[str, Drawing]:
    """Every figure that the data allow, in the order of the report."""

    def captioned(draw: Callable[..., Axes], *arguments: Any) -> Drawing:
        return lambda: (draw(data, *arguments), _CAPTIONS[draw.__name__])

    found: dict[str, Drawing] = {"overview": partial(standard_panels, data, results, confidence)}
    if results["ssb_ratio"]:
        found["kobe"] = captioned(kobe, results)
    if data.advice:
        found["projection"] = captioned(projection, confidence)
    if "history" in data.kinds:
        found["sensitivity"] = partial(stock, data, confidence)
        found["recruits"] = captioned(recruits)
        found["mean_f"] = captioned(mean_f, results["mean_f_msy"])
        found["f_at_age"] = captioned(f_at_age)
    found["catch_at_age"] = captioned(catch_at_age)
    for first in range(0, len(data.assessment.indices), 5):
        found[f"indices_{first // 5 + 1}"] = captioned(indices, first, 5)
    if "peels" in data.kinds:
        found["peels"] = captioned(peels)
    return found
