"""The parameters of `stock_recruit`."""

from dataclasses import dataclass

from fishstock.reading.parameters import POSITIVE, flag, option
from fishstock.tasks.common.pairs import PairOptions


@dataclass(frozen=True, kw_only=True)
class Options(PairOptions):
    """The pairs and their curve, and whether they give a yield."""

    recruits_are_adults: bool | None = option(
        None,
        "whether recruits are returning adults, counted as spawners are",
        flag,
        "if the headers say escapement or returns",
    )

    beta: float | None = option(
        None, "for a hockey stick whose break is fixed, 1 over the spawners there", POSITIVE, "fitted"
    )
