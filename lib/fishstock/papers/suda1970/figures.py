"""The figures of suda1970."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import ConnectionPatch

from fishstock.methods.equilibrium import Stock
from fishstock.methods.recruitment import Ricker
from fishstock.papers.suda1970 import PAPER
from fishstock.presenting import plots
from fishstock.presenting.display import Explorer
from fishstock.presenting.locations import ROOT
from fishstock.presenting.text import figure
from fishstock.reading.parameters import Settings
from fishstock.tasks.common.pairs import Pairs
from fishstock.tasks.sustainable_yield.analysis import all_fits, curve_name, recruitment_of, spawning_curve, yield_curve
from fishstock.tasks.sustainable_yield.read import PairsInput, StockInput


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


@plots.styled()
def graphical_solution(stock: Stock, fishing: float, whole: bool) -> Axes:
    """The bigeye's two ratios, linked at one F; and if `whole`, the recruits and yield per recruit below them."""
    spawners, rates = np.linspace(1e-9, 140), np.linspace(0, 1.7, 171)
    by_spawners, by_f, ratio = "Spawners S (egg index)", "F (per year)", "S / R (index per recruit)"
    labels = [(by_spawners, ratio), (by_f, ratio), (by_spawners, "Recruits R (10,000 fish)"), (by_f, "Y / R (kg)")]
    a, b, *lower = plots.panels(1 + whole, 2, *labels)
    # The arrows cross the gaps between panels, so the labels move to the outer edges.
    for ax in (b, *lower[1:]):
        ax.yaxis.set(label_position="right", ticks_position="right")
        ax.spines[["left", "right"]].set_visible(True)
    x, s = float(stock.spawning_per_recruit(fishing)), float(stock.spawners(fishing))
    plots.curves(a, spawners, {"A: spawning needed": spawners / stock.recruitment.recruits(spawners)})
    plots.curves(b, rates, {"B: spawning delivered": stock.spawning_per_recruit(rates)})
    a.set(xlim=(0, 140), ylim=(0, 0.14))
    b.set(xlim=(0, 1.7), ylim=(0, 0.14))
    link(b, (fishing, 0), b, (fishing, x))
    link(b, (fishing, x), a, (s, x))
    link(a, (s, x), a, (s, 0))
    if whole:
        d, c = lower
        plots.curves(d, spawners, {"D: recruitment": stock.recruitment.recruits(spawners)})
        plots.curves(c, rates, {"C: yield per recruit": stock.yield_per_recruit(rates)})
        d.set(xlim=(0, 140), ylim=(0, 1500))
        c.set(xlim=(0, 1.7), ylim=(0, 11))
        readings = [
            (d, s, float(stock.recruits(fishing)), 0),
            (c, fishing, float(stock.yield_per_recruit(fishing)), 1.7),
        ]
        for ax, across, height, edge in readings:
            link(ax, (across, ax.get_ylim()[1]), ax, (across, height))
            link(ax, (across, height), ax, (edge, height))
            ax.legend(loc="lower right")
    return a


@plots.styled()
def rays(stock: Stock, rates: Sequence[float]) -> Axes:
    """The bigeye's stock-recruit curve, cut by the ray R = S / x of each F."""
    spawners = np.linspace(0, 140)
    ax = plots.axes("Spawners S (egg index)", "Recruits R (10,000 fish)", xlim=(0, 140), ylim=(0, 1500))
    plots.curves(ax, spawners, {"": stock.recruitment.recruits(spawners)})
    for fishing in rates:
        end = (float(stock.spawners(fishing)), float(stock.recruits(fishing)))
        ax.plot(*zip((0, 0), end), ":", color=plots.GREY, linewidth=0.9)
        plots.label_point(ax, f"F = {fishing:g}", end, (-36, 4) if fishing > 0.5 else (6, 4))
    return plots.points(ax, stock.spawners(rates), stock.recruits(rates), style=1)


@plots.styled()
def first_capture_and_yield(stock_at: Callable[[float], Stock], unit: str, age: float) -> Axes:
    """The sustainable yield curve for one age at first capture."""
    stock, fishing = stock_at(age), np.linspace(0, 2, 201)
    best = stock.optimum()
    outcome = f"MSY = {figure(best.msy)} at F = {best.f_msy:.2f}" if best.f_msy < np.inf else "no peak"
    ax = plots.axes("F (per year)", f"Sustainable yield ({unit})", title=f"First capture at {age:g} years: {outcome}")
    plots.curves(ax, fishing, {"": stock.sustainable_yield(fishing)})
    plots.guide(ax, x=best.f_msy if best.f_msy < fishing[-1] else None)
    return ax


def _bigeye(data: Any, settings: Settings, age: float) -> Stock:
    return Stock(Ricker(44.883, 0.0136), spawning_curve(data, settings, age), yield_curve(data, age))


def explorer(bigeye_at: Callable[[float], Stock] | None = None) -> Explorer:
    """The bigeye's yield as the age at first capture changes. `bigeye_at` gives the stock, if it is not the paper's."""
    if bigeye_at is None:
        settings = PAPER.settings({"natural_mortality": 0.361})
        bigeye_at = partial(_bigeye, PAPER.load(ROOT / "data/examples/bigeye_ages.csv", settings)[0], settings)

    def stock_at(age: float) -> Stock:
        in_kg = bigeye_at(age)
        # The paper counts recruits in 10,000s, so a kg from each is a hundredth of 1000 t.
        return replace(in_kg, yield_per_recruit=lambda fishing: in_kg.yield_per_recruit(fishing) / 100)

    highest = max(stock_at(age).sustainable_yield(np.linspace(0, 2, 21)).max() for age in range(9))

    def draw(age: float) -> Axes:
        ax = first_capture_and_yield(stock_at, "1000 t", age)
        ax.set(xlim=(0, 2), ylim=(0, 1.08 * highest or 1))
        return ax

    return Explorer(draw, "first capture", 4, (0, 8, 0.25), "Bigeye yield. The paper's age at first capture is 4.")


@plots.styled()
def pairs_and_curves(pairs: Pairs) -> Axes:
    """The stock-recruit pairs, with each curve that can be fitted to them."""
    ax = plots.axes("Spawners S (the file's unit)", "Recruits R (the file's unit)")
    spawners = np.linspace(0, 1.1 * pairs.spawners.max(), 200)
    plots.points(ax, pairs.spawners, pairs.recruits, "observed", 6)
    fits = all_fits(pairs).items()
    plots.curves(ax, spawners, {curve_name(form): fit.curve.recruits(spawners) for form, fit in fits if fit.curve})
    ax.set(xlim=(0, spawners[-1]), ylim=(0, 1.1 * pairs.recruits.max()))
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)
    return ax


def _yield_and_what_ifs(data: StockInput, settings: Settings, results: Mapping[str, Any]) -> tuple[Axes, str]:
    age, curve, has_msy = data.first_capture_age, recruitment_of(data, settings)[0], results["msy"] is not None
    yields = yield_curve(data, age)
    if has_msy and curve:
        key, best, label = "msy", results["f_msy"], f"Yield a year ({data.yield_unit})"
        yields, reach = (
            Stock(curve, spawning_curve(data, settings, age), yields).sustainable_yield,
            min(4 * best, 1.1 * (results["f_collapse"] or np.inf)),
        )
    else:
        key, best, label = "f_01", results["f_01"] or 1.0, f"Yield per recruit ({data.unit})"
        reach = 4 * best
    left, right = plots.side_by_side(
        ("F (per year)", label), (f"MSY ({data.yield_unit})" if has_msy else "F0.1 (per year)", "")
    )
    fishing = np.linspace(0, reach, 201)
    plots.points(
        plots.curves(left, fishing, {"": yields(fishing)}), [best], [yields(best)], "MSY" if has_msy else "F0.1", 1
    )
    left.set_ylim(bottom=0)
    names = {
        "mean_recruitment": "mean\nrecruitment",
        "other_curve": "the other\ncurve",
        "half_m": "M halved",
        "double_m": "M doubled",
    }
    rows = {"as assumed": [results.get(key + end) for end in ("", "_lower", "_upper")]}
    rows |= {
        name: [value, None, None] for end, name in names.items() if (value := results.get(f"{key}_{end}")) is not None
    }
    plots.what_ifs(right, rows)
    subject = "the yield that each fishing mortality can sustain" if has_msy else "the yield per recruit"
    return left, f"Left: {subject}. Right: the estimate with any confidence interval, {plots.SENSITIVITY}"


@plots.styled()
def main_figure(data: StockInput | PairsInput, settings: Settings, results: Mapping[str, Any]) -> tuple[Axes, str]:
    """The yield curve beside the sensitivity checks; or with no age table, the pairs and their curves."""
    if isinstance(data, PairsInput):
        ax, caption = (
            pairs_and_curves(data.pairs),
            "The stock-recruit pairs, with each curve that can be fitted to them.",
        )
        if results["s_msy"]:
            ax.axline((0, 0), slope=1, color="black", linewidth=0.8)
            ax.vlines(results["s_msy"], results["s_msy"], results["s_msy"] + results["msy"], color="black", linewidth=3)
            caption += (
                " On the thin straight line, spawners just replace themselves. The thick bar above it is the MSY."
            )
        return ax, caption
    return _yield_and_what_ifs(data, settings, results)
