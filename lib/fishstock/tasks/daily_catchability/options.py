"""The parameters of `daily_catchability`."""

from dataclasses import dataclass

from fishstock.reading.options import DatedOptions
from fishstock.reading.parameters import POSITIVE, number, option
from fishstock.tasks.common.catch_effort import catchability_fall


@dataclass(frozen=True, kw_only=True)
class Options(DatedOptions):
    """How the daily condition is made and fitted, and the sensitivity check."""

    exponent: float | None = option(
        None, "nu, the power of the condition A in the catchability", number(-10, 10), "fitted"
    )
    bag_threshold: float | None = option(
        None, "a diver's daily catch from which all hours count as on the target", POSITIVE, "no limit"
    )
    catchability_fall: float = catchability_fall()
