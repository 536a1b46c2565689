"""The figure of a season whose catchability varies by day."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes

from fishstock.methods.catchability import CatchabilityFit
from fishstock.presenting import plots
from fishstock.tasks.daily_catchability.options import Options


def overview(fit: CatchabilityFit, unit: str, options: Options, results: Mapping[str, Any]) -> tuple[Axes, str]:
    """The catch rate with the paper's fit, beside the stock under each way of estimating it."""
    terms = fit.terms
    left, right = plots.side_by_side(
        (f"Earlier catch ({unit})", f"Catch per unit effort ({unit})"), (f"Initial stock ({unit})", "")
    )
    plots.points(left, terms.removed, terms.cpue, "observed")
    plots.curves(left, terms.removed, {"fitted, with the daily condition": fit.fitted}, 1)
    left.set_ylim(0, 1.15 * terms.cpue.max() or 1)
    keys = {results["headline_keys"][0]: "as assumed"}
    keys.setdefault("n0", "the paper's\nregression")
    keys["n0_falling_q"] = f"catchability\nfell {options.catchability_fall:.0%}"
    keys["n0_rising_q"] = f"catchability\nrose {1 / (1 - options.catchability_fall) - 1:.0%}"
    plots.what_ifs(
        right, {name: [results[key + end] for end in ("", "_lower", "_upper")] for key, name in keys.items()}
    )
    return left, (
        "Left: the catch rate as the stock is fished down. Right: the stock with its "
        f"{100 * options.confidence:g}% confidence interval, {plots.SENSITIVITY}"
    )
