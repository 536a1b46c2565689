"""The figure of one cohort."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes

from fishstock.presenting import plots
from fishstock.tasks.cohort.read import CohortInput
from fishstock.tasks.common.sensitivity import WHAT_IFS


def overview(data: CohortInput, results: Mapping[str, Any]) -> tuple[Axes, str]:
    """A cohort's decline, beside its first size under other assumptions."""
    left, right = plots.side_by_side(
        (data.step.capitalize(), f"Stock ({data.unit})"), (f"Initial stock ({data.unit})", "")
    )
    plots.curves(plots.points(left, data.labels, data.run().stock), data.labels, {"": data.run().stock})
    plots.whole_ticks(left)
    left.set_ylim(bottom=0)
    names = {"n0": "as assumed"} | {f"n0_{key}": name for key, name in WHAT_IFS.items()}
    plots.what_ifs(
        right, {name: (results[key], None, None) for key, name in names.items() if results.get(key) is not None}
    )
    return (
        left,
        "Left: the cohort at the start of each period. Right: its first size under other assumptions.",
    )
