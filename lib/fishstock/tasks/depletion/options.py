"""The parameters of `depletion`."""

from dataclasses import dataclass

from fishstock.reading.options import DatedOptions
from fishstock.tasks.common.fishing_down.options import FishingDownOptions


@dataclass(frozen=True, kw_only=True)
class Options(FishingDownOptions, DatedOptions):
    """Those of a stock that is fished down, and of dates."""
