"""The parameters of `removal`."""

from dataclasses import dataclass

from fishstock.tasks.common.fishing_down.options import OF_PASSES, FishingDownOptions, method_option


@dataclass(frozen=True, kw_only=True)
class Options(FishingDownOptions):
    """Those of a stock that is fished down. Passes are numbered, and have no dates."""

    method: str | None = method_option(OF_PASSES, "carle_strub for up to five equal passes, and else the depletion fit")
