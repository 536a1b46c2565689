"""The parameters of `cohort`."""

from dataclasses import dataclass

from fishstock.reading.errors import InputError
from fishstock.reading.options import CommonOptions
from fishstock.reading.parameters import POSITIVE, SHARE, flag, number, option

ANCHORS = ("initial_stock", "terminal_f", "survival")
ONE_ANCHOR = "Give exactly one of `initial_stock`, `terminal_f` and `survival`."


@dataclass(frozen=True, kw_only=True)
class Options(CommonOptions):
    """The natural mortality, and the one further fact that fixes the cohort's size."""

    natural_mortality: float | None = option(
        None, "natural mortality M per year or period", number(0), "the column, or else 0"
    )
    initial_stock: float | None = option(
        None, "the first stock, in catch units, to run forward", POSITIVE, "give one of three"
    )
    terminal_f: float | None = option(
        None, "fishing mortality F in the last period", number(0, 100, inclusive=False), "give one of three"
    )
    survival: float | None = option(None, "the final stock over the first", SHARE, "give one of three")
    plus_group: bool | None = option(None, "whether the oldest age includes older fish", flag, "if it is written as 6+")

    def check(self) -> None:
        """Only one anchor can fix a stock's size."""
        if sum(getattr(self, name) is not None for name in ANCHORS) > 1:
            raise InputError(ONE_ANCHOR)
