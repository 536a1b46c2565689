"""The parameters that `depletion` and `removal` share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from fishstock.reading.options import CommonOptions
from fishstock.reading.parameters import SHARE, choice, items, number, number_range, option, text
from fishstock.tasks.common.catch_effort import catchability_fall

OF_SEASONS, OF_PASSES = ("recommended", "leslie", "delury"), ("carle_strub", "zippin", "moran", "seber")


def method_option(methods: Sequence[str], absent: str) -> Any:
    """The choice of estimator. A paper's key stands for both tasks, so the data decide which names are allowed."""
    return option(
        None, f"the estimator: {', '.join(methods[:-1])} or {methods[-1]}", choice(*OF_SEASONS, *OF_PASSES), absent
    )


@dataclass(frozen=True, kw_only=True)
class FishingDownOptions(CommonOptions):
    """Those of the fit, of the further estimates beside it, and of its sensitivity checks."""

    method: str | None = None
    natural_mortality: float | None = option(
        None, "natural mortality M, per day with dates and else per period", number(0), "0"
    )
    natural_mortality_range: list[float] | None = option(
        None, "a low and a high M to try, as 0,0.01", number_range, "none"
    )
    start: str | None = option(None, "the first date or period to use", text, "the first row")
    end: str | None = option(None, "the last date or period to use", text, "the last row", selects=True)
    timing: Literal["mid", "start"] = option(
        "mid", "when a period's catch rate applies: mid, or start as in FSA", choice("mid", "start")
    )
    exclude: list[str] | None = option(
        None, "dates or periods that the paper's Method 2 omits, with commas", items, "none"
    )
    survival: float | None = option(
        None, "the share alive at the end, for the paper's Method 3", SHARE, "the last catch rate over the first"
    )
    catch_unit: str | None = option(None, "what the catch is: number or weight", choice("number", "weight"), "detected")
    catchability_fall: float = catchability_fall()
    capture_variation: float = option(0.1, "the share by which capture may vary between passes", number(0, 1))
