"""The figures of a stock that is fished down."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.special import ndtri

from fishstock.methods.depletion import Depletion
from fishstock.methods.passes import PassEstimates
from fishstock.presenting import plots
from fishstock.tasks.common.fishing_down.fit import FishingDownFit
from fishstock.tasks.common.fishing_down.options import FishingDownOptions
from fishstock.tasks.common.fishing_down.passes import likelihood_table


def _scenario_names(options: FishingDownOptions) -> dict[str, str]:
    low, high = options.natural_mortality_range or (0, 0)
    return {
        "n0": "as assumed",
        "n0_falling_q": f"catchability\nfell {options.catchability_fall:.0%}",
        "n0_rising_q": f"catchability\nrose {1 / (1 - options.catchability_fall) - 1:.0%}",
        "n0_half_m": "M halved",
        "n0_double_m": "M doubled",
        "n0_tenth_dead": "10% died\nnaturally",
        "n0_low_m": f"M = {low:g}",
        "n0_high_m": f"M = {high:g}",
    }


def overview(fit: FishingDownFit, options: FishingDownOptions, results: Mapping[str, Any]) -> tuple[Axes, str]:
    """The falling catch rate with its fit, beside the stock under other assumptions."""
    data, season, by_pass = fit.data, fit.data.season, "passes" in fit.data.kinds
    names = _scenario_names(options)
    rows = {names[key]: [results[key], one.lower, one.upper] for key, one in fit.fits.items()}
    rows[names["n0"]] = [results[key] for key in results["headline_keys"]]

    fished, time = season.fished, season.time[season.fished]
    if by_pass:
        observed, expected = season.catch[fished], fit.expected()[0]
        labels = ("Pass", f"Catch ({data.unit})")
    else:
        observed, expected = season.cpue[fished], fit.expected()[0] / season.effort[fished]
        labels = (data.step.capitalize(), f"Catch per unit effort ({data.unit})")
    left, right = plots.side_by_side(labels, (f"Initial stock ({data.unit})", ""))
    plots.curves(plots.points(left, time, observed, "observed"), time, {"fitted": expected}, 1)
    plots.name_ticks(left, season.time, data.labels, 4)
    left.set_ylim(0, 1.15 * np.nan_to_num([observed, expected]).max(initial=0) or 1)
    plots.what_ifs(right, rows)
    return left, (
        f"Left: the {'catches' if by_pass else 'catch rate'} and the fit. Right: the stock with its "
        f"{100 * options.confidence:g}% confidence interval, {plots.SENSITIVITY}"
    )


def regression(name: str, fit: Depletion, unit: str, confidence: float) -> tuple[Axes, str]:
    """Leslie's or DeLury's line with its band."""
    if name == "leslie":
        ax = plots.axes(f"Cumulative catch ({unit})", f"Catch per unit effort ({unit}), adjusted for M")
        plots.regression(ax, fit.line, confidence, reach=fit.n0)
        return ax, "Leslie's regression. The line meets the axis at its estimate of the stock."
    ax = plots.axes("Cumulative effort (effort units)", "ln of the catch per unit effort, adjusted for M")
    plots.regression(ax, fit.line, confidence)
    return ax, "DeLury's regression. The steeper the line, the greater the catchability."


@plots.styled()
def removal_likelihood(catch: np.ndarray, found: PassEstimates, confidence: float) -> Axes:
    """The log likelihood of the stock, from its peak, with the level that gives the limits."""
    curve = likelihood_table(catch, found).frame["log_likelihood"]
    drop = ndtri((1 + confidence) / 2) ** 2 / 2
    ax = plots.axes("Stock N (animals)", "ln L, from its peak", ylim=(-3 * drop, 0.3))
    plots.curves(ax, curve.index, {"": curve})
    plots.guide(ax, y=-drop, label=f"{100 * confidence:g}% level")
    return ax


def likelihood(catch: np.ndarray, found: PassEstimates, confidence: float) -> tuple[Axes, str]:
    """That figure with its caption."""
    caption = "The likelihood of each stock. The confidence interval holds all that are above the line."
    return removal_likelihood(catch, found, confidence), caption
