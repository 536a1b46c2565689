"""The parameters of `depletion`."""

from dataclasses import dataclass

from fishstock.reading.options import DatedOptions
from fishstock.tasks.common.fishing_down.options import OF_SEASONS, FishingDownOptions, method_option


@dataclass(frozen=True, kw_only=True)
class Options(FishingDownOptions, DatedOptions):
    """Those of a stock that is fished down, and of dates."""

    method: str | None = method_option(
        OF_SEASONS, "recommended, which is Carle and Strub's for up to five equal periods"
    )
