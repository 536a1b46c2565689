"""The figure of a yield curve."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fishstock.methods.equilibrium import Stock
from fishstock.presenting import plots
from fishstock.tasks.sustainable_yield.fit import YieldFit


def overview(fit: YieldFit, results: Mapping[str, Any]) -> tuple[Axes, str]:
    """The yield at each fishing mortality, beside the estimate under other assumptions."""
    data, curve, yields, has_msy = fit.data, fit.curve, fit.yields, results["msy"] is not None
    if has_msy and curve:
        key, best, label = "msy", results["f_msy"], f"Yield a year ({data.yield_unit})"
        yields, reach = (
            Stock(curve, fit.spawning, yields).sustainable_yield,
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
