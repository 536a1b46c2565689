"""The parameters of `sustainable_yield`."""

from dataclasses import dataclass
from typing import Literal

from fishstock.methods.recruitment import from_steepness
from fishstock.reading.errors import InputError
from fishstock.reading.parameters import POSITIVE, choice, flag, number, option, source, text
from fishstock.reading.sources import Source
from fishstock.tasks.common.pairs import PairOptions


@dataclass(frozen=True, kw_only=True)
class Options(PairOptions):
    """The life history, and the stock-recruit curve or its data."""

    natural_mortality: float | None = option(None, "natural mortality M, per year", number(0, 20), "the column")
    first_capture_age: float | None = option(
        None, "the age in years, whole or not, when fishing starts", number(0), "the first age"
    )
    plus_group: bool | None = option(None, "whether the last age holds all older fish", flag, "if it is written as 6+")
    spawning: Literal["average", "start"] = option(
        "average", "which spawners count: the year's average, or start", choice("average", "start")
    )
    f_before_spawning: float = option(0.0, "with start, the share of F that comes first", number(0, 1))
    m_before_spawning: float = option(0.0, "with start, the share of M that comes first", number(0, 1))
    spr_percent: float = option(40.0, "the per cent of unfished spawning for `f_spr`", number(0, 100, inclusive=False))
    alpha: float | None = option(None, "recruits per spawner at low stock; if constant, recruits", POSITIVE, "fitted")
    beta: float | None = option(None, "density dependence, per unit of spawners", POSITIVE, "fitted")
    steepness: float | None = option(
        None, "recruitment at a fifth of the unfished stock, over r0", POSITIVE, "alpha and beta"
    )
    r0: float | None = option(None, "unfished recruitment, with steepness", POSITIVE, "alpha and beta")
    stock_recruit: str | Source | None = option(
        None, "a file of spawners and recruits", source, "alpha and beta, or per recruit only", takes_file=True
    )
    stock_recruit_sheet: str | None = option(None, "its worksheet", text, "the one with such data")

    def check(self) -> None:
        """The curve comes from its parameters or from data, never from a mixture."""
        alpha, beta, constant = self.alpha, self.beta, self.recruitment == "constant"
        if beta and not alpha and self.recruitment == "hockey_stick" and not self.steepness:
            beta = None  # its break is fixed, and its slope fitted
        if self.stock_recruit and (alpha or beta):
            raise InputError("Give either `stock_recruit` or `alpha` and `beta`, not both.")
        if (self.steepness is None) != (self.r0 is None):
            raise InputError("Give `steepness` and `r0` together. For results per unfished recruit, set `r0` to 1.")
        if self.steepness and (alpha or beta or self.stock_recruit):
            raise InputError("Give only one of `steepness` with `r0`, `alpha` with `beta`, and `stock_recruit`.")
        try:
            if self.steepness:
                from_steepness(self.recruitment, self.steepness, 1, 1)
        except ValueError as error:
            raise InputError(f"steepness: {error}. Correct it, or set `recruitment`.") from None
        if constant and beta:
            raise InputError("beta: constant recruitment has none. Give only `alpha`, the number of recruits.")
        if not constant and (alpha is None) != (beta is None):
            raise InputError(
                f"The {self.recruitment} curve needs both `alpha` and `beta`. Give the other too. Only a hockey_stick "
                "can be fitted with `beta` fixed."
            )
        if self.spawning == "average" and (self.f_before_spawning or self.m_before_spawning):
            raise InputError("`f_before_spawning` and `m_before_spawning` apply to one date. Set `spawning` to start.")
