"""The figures of niwa2004."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fishstock.methods.lattice import Lattice, Steady, simulate
from fishstock.methods.school_size import SHAPE_INTEGRAL, SchoolFit, law, normalising_factor
from fishstock.presenting import plots
from fishstock.presenting.display import Explorer


def _canvas(width: float, height: float) -> Axes:
    ax = Figure(figsize=(width, height), layout="constrained").subplots()
    ax.set_axis_off()
    return ax


@plots.styled()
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


@plots.styled()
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


@plots.styled()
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


@plots.styled()
def splitting_and_sizes(splitting: float) -> Axes:
    """A short run on a small lattice, against the law at the same mean size."""
    lattice = Lattice(2**14, 2**15, splitting)
    run = simulate(lattice, steps=round(300 / splitting))
    size = np.flatnonzero(run.frequency)
    ax = plots.axes("School size n (fish)", "Mean number of schools", log="xy", xlim=(0.8, 3000), ylim=(1e-3, 3e3))
    ax.set_title(f"p = {splitting:g}: mean size {run.mean_size:.0f}")
    ax.plot(size, run.frequency[size], "o", color=plots.SKY, label="simulated")
    level = normalising_factor(lattice.fish, run.mean_size)
    return plots.curves(ax, size, {"the law": law(size, level, run.mean_size)}, first=1)


def explorer() -> Explorer:
    """A small lattice, as the splitting probability changes."""
    caption = "A lattice of 32,768 sites, with one fish to two sites."
    return Explorer(splitting_and_sizes, "p", 0.05, (0.01, 0.2, 0.01), caption)


@plots.styled()
def by_cruise(fits: Mapping[int, SchoolFit], label: str) -> Axes:
    """Each cruise's fitted stock with Niwa's interval, its direct sum, and below them its CV."""
    top, bottom = plots.panels(2, 1, ("", label), ("Cruise", "CV (%)"), sharex=True, height_ratios=[3, 1])
    cruises, stocks = list(fits), [fit.stock for fit in fits.values()]
    plots.intervals(
        top, cruises, stocks, [fit.interval(fit.stock) for fit in fits.values()], "fitted, with 95% interval"
    )
    direct = [fit.direct_stock for fit in fits.values()]
    top.plot(cruises, direct, "o", color=plots.VERMILION, fillstyle="none", label="direct")
    top.set(ylim=(0, 1.15 * max(stocks)), xticks=cruises)
    plots.legend(top)
    bottom.bar(cruises, [fit.cv for fit in fits.values()])
    return top


@plots.styled()
def universal_curve() -> Axes:
    """The one curve g(x) / (I x) on which scaled samples should fall (eq. 46)."""
    ax = plots.axes("x = n / m (no unit)", "Scaled frequency (no unit)", log="xy", ylim=(1e-5, 200))
    x = np.geomspace(0.006, 10, 200)
    ax.plot(x, law(x, 1 / SHAPE_INTEGRAL, 1), color="black", zorder=4, label="the law")
    return ax


def add_run(ax: Axes, run: Steady, style: int, label: str) -> None:
    """A lattice run's school sizes, with the law at its mean size."""
    size = np.unique(np.geomspace(1, run.frequency.size - 1, 40).astype(int))
    size = size[run.frequency[size] > 0]
    level = normalising_factor(run.lattice.fish, run.mean_size)
    ax.plot(size, law(size, level, run.mean_size), "--", color=plots.COLOURS[style], linewidth=1)
    plots.points(ax, size, run.frequency[size], label, style).set_ylim(1e-3, 3e4)
