"""The parameters of `removal`."""

from dataclasses import dataclass

from fishstock.tasks.common.fishing_down.options import FishingDownOptions


@dataclass(frozen=True, kw_only=True)
class Options(FishingDownOptions):
    """Those of a stock that is fished down. Passes are numbered, and have no dates."""
