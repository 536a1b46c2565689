"""The figure of a sample of school sizes."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes

from fishstock.methods.school_likelihood import LikelihoodFit
from fishstock.presenting import plots
from fishstock.tasks.schools.options import Options


def overview(fit: LikelihoodFit, unit: str, options: Options, results: Mapping[str, Any]) -> tuple[Axes, str]:
    """The counts with the law that was fitted to them, beside the mean size under each assumption."""
    left, right = plots.side_by_side(
        (f"Class, by lower limit ({unit})", "Schools counted"), (f"Mean school size ({unit})", "")
    )
    places = range(fit.classes.count.size)
    plots.curves(plots.points(left, places, fit.classes.count, "observed"), places, {"fitted": fit.expected}, 1)
    plots.name_ticks(left, places, [f"{lower:.3g}" for lower in fit.classes.lower])
    left.set_ylim(0, 1.3 * fit.classes.count.max(initial=1))
    keys = {
        "corrected_mean_size": "small schools\nmay be skipped",
        "ml_mean_size": "none are\nskipped",
        "mean_size": "Niwa's\nregression",
    }
    if results["headline_keys"][0] == "observed_mean_size":
        keys = {"observed_mean_size": "straight from\nthe groups"} | keys
    plots.what_ifs(
        right, {name: [results.get(key + end) for end in ("", "_lower", "_upper")] for key, name in keys.items()}
    )
    return left, (
        "Left: the counts in their classes, with the law of sizes. Right: the size of the average fish's school, with "
        f"its {100 * options.confidence:g}% confidence interval, under each assumption."
    )
