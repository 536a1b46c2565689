"""The figures of suda1970."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import ConnectionPatch

from fishstock.methods.equilibrium import Stock
from fishstock.methods.per_recruit import LifeTable, between_ages, spawning_per_recruit, yield_per_recruit
from fishstock.methods.recruitment import Ricker
from fishstock.presenting import plots
from fishstock.presenting.display import Explorer
from fishstock.presenting.locations import ROOT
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


class View(NamedTuple):
    """The units of one stock's figures, and the largest spawning stock and F that they show."""

    spawners: str = "egg index"
    recruits: str = "10,000 fish"
    weight: str = "kg"
    most_spawners: float = 140
    most_f: float = 1.7


BIGEYE = View()


@plots.styled()
def graphical_solution(stock: Stock, fishing: float, whole: bool, view: View = BIGEYE) -> Axes:
    """The two ratios, linked at one F; and if `whole`, the recruits and yield per recruit below them."""
    spawners, rates = view.most_spawners * np.linspace(1e-9, 1), np.linspace(0, view.most_f, 171)
    by_spawners, by_f, ratio = f"Spawners S ({view.spawners})", "F (per year)", "S / R (spawning per recruit)"
    labels = [
        (by_spawners, ratio),
        (by_f, ratio),
        (by_spawners, f"Recruits R ({view.recruits})"),
        (by_f, f"Y / R ({view.weight})"),
    ]
    a, b, *lower = plots.panels(1 + whole, 2, *labels)
    # The arrows cross the gaps between panels, so the labels move to the outer edges.
    for ax in (b, *lower[1:]):
        ax.yaxis.set(label_position="right", ticks_position="right")
        ax.spines[["left", "right"]].set_visible(True)
    x, s = float(stock.spawning_per_recruit(fishing)), float(stock.spawners(fishing))
    recruits = stock.recruitment.recruits(spawners)
    plots.curves(a, spawners, {"A: spawning needed": spawners / np.where(recruits > 0, recruits, np.nan)})
    unfished = float(stock.spawning_per_recruit(0.0))
    plots.curves(b, rates, {"B: spawning delivered": stock.spawning_per_recruit(rates)})
    a.set(xlim=(0, view.most_spawners), ylim=(0, 1.2 * unfished))
    b.set(xlim=(0, view.most_f), ylim=(0, 1.2 * unfished))
    link(b, (fishing, 0), b, (fishing, x))
    link(b, (fishing, x), a, (s, x))
    link(a, (s, x), a, (s, 0))
    if whole:
        d, c = lower
        plots.curves(d, spawners, {"D: recruitment": recruits})
        plots.curves(c, rates, {"C: yield per recruit": stock.yield_per_recruit(rates)})
        d.set(xlim=(0, view.most_spawners), ylim=(0, 1.2 * recruits.max()))
        c.set(xlim=(0, view.most_f), ylim=(0, 1.2 * stock.yield_per_recruit(rates).max()))
        readings = [
            (d, s, float(stock.recruits(fishing)), 0),
            (c, fishing, float(stock.yield_per_recruit(fishing)), view.most_f),
        ]
        for ax, across, height, edge in readings:
            link(ax, (across, ax.get_ylim()[1]), ax, (across, height))
            link(ax, (across, height), ax, (edge, height))
            ax.legend(loc="lower right")
    return a


@plots.styled()
def rays(stock: Stock, rates: Sequence[float], view: View = BIGEYE) -> Axes:
    """The stock-recruit curve, cut by the ray R = S / x of each F."""
    spawners = np.linspace(0, view.most_spawners)
    recruits = stock.recruitment.recruits(spawners)
    ax = plots.axes(f"Spawners S ({view.spawners})", f"Recruits R ({view.recruits})")
    plots.curves(ax, spawners, {"": recruits}).set(xlim=(0, view.most_spawners), ylim=(0, 1.2 * recruits.max()))
    for fishing in rates:
        end = (float(stock.spawners(fishing)), float(stock.recruits(fishing)))
        if end[0] > 0:
            ax.plot(*zip((0, 0), end), ":", color=plots.GREY, linewidth=0.9)
            plots.label_point(ax, f"F = {fishing:.2g}", end, (-36, 4) if end[0] < 0.3 * view.most_spawners else (6, 4))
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


def _bigeye(age: float) -> Stock:
    ages = pd.read_csv(ROOT / "data/examples/bigeye_ages.csv")
    weight, eggs = ages["weight (kg)"], ages["maturity"] * ages["fecundity"]
    life = LifeTable(ages["age"].to_numpy(float), weight.to_numpy(), eggs.to_numpy(), 0.361)
    spawning, yields = (
        between_ages(partial(curve, life), age, 0) for curve in (spawning_per_recruit, yield_per_recruit)
    )
    return Stock(Ricker(44.883, 0.0136), spawning, yields)


def explorer(bigeye_at: Callable[[float], Stock] = _bigeye) -> Explorer:
    """The bigeye's yield as the age at first capture changes. `bigeye_at` gives the stock, if it is not the paper's."""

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
