"""The parameters of `vpa`."""

import inspect
import re
from dataclasses import dataclass
from typing import Any, Literal

from fishstock.reading.errors import InputError
from fishstock.reading.options import CommonOptions
from fishstock.reading.parameters import (
    POSITIVE,
    YEAR,
    Converter,
    choice,
    flag,
    items,
    label,
    number,
    number_range,
    option,
    source,
    sources,
    text,
)
from fishstock.reading.sources import Source

MOST_PATH_YEARS = 20_000_000
ByAge = float | list[float] | str | Source | None
"""One number, one for each age, or a table."""


def _numbers_or_file(each: Converter) -> Converter:
    """One number, one for each age, or a table."""

    def convert(value: Any) -> Any:
        if isinstance(value, int | float) or getattr(value, "ndim", None) == 0:
            return each(value)
        if getattr(value, "ndim", None) == 1 and hasattr(value, "iloc") and not any(value.index.names):
            is_numbered = list(value.index) == list(range(len(value)))
            value = value.tolist() if is_numbered else value.rename("value").rename_axis("age")
        is_text = isinstance(value, str) and re.fullmatch(r"\[?[-+\d.,eE%\s．]+\]?|nan|inf", value)
        is_list = isinstance(value, list | tuple) and not any(isinstance(one, dict) for one in value)
        if is_text or is_list or (getattr(value, "ndim", None) == 1 and not hasattr(value, "iloc")):
            return _one_or_each(each)(value)
        return source(value)

    return convert


def _one_or_each(each: Converter) -> Converter:
    def convert(value: Any) -> float | list[float]:
        values = [each(item) for item in items(value) or [value]]
        return values if values[1:] else values[0]

    return convert


def _several(value: Any) -> list[float]:
    return [number(0)(item) for item in items(value)]


def _below_one(value: Any) -> float:
    if (share := number(0, 1)(value)) == 1:
        raise ValueError("below 1")
    return share


def _file(meaning: str, absent: str) -> Any:
    return option(None, meaning, source, absent, takes_file=True)


def _before_spawning(what: str) -> Any:
    meaning = f"the share of the year's {what} that comes before spawning: a number, one for each age, or a file"
    return option(None, meaning, _numbers_or_file(number(0, 1)), "0, or the folder's file", takes_file=True)


@dataclass(frozen=True, kw_only=True)
class AdviceOptions(CommonOptions):
    """The harvest rule, and what its projection assumes."""

    advice: str | None = option(
        None, "the harvest rule for catch advice: japan or ices", choice("japan", "ices"), "no advice"
    )
    projection_years: int | None = option(
        None, "the years to project", number(3, 100, whole=True), "11 for japan, 3 for ices"
    )
    intermediate_f: float | None = option(
        None, "mean F in the year before the advice year", number(0, 10), "its recent mean"
    )
    intermediate_catch: float | None = option(
        None, "the catch in weight in that year, in place of its F", number(0), "from its F"
    )
    recruit_years: list[float] | None = option(
        None, "the first and last year of recruits to fit, as 1998,2015", number_range, "all"
    )
    alpha: float | None = option(
        None, "an agreed curve's recruits per spawner at low stock; if constant, recruits", POSITIVE, "fitted"
    )
    beta: float | None = option(None, "its density dependence, per unit of spawning biomass", POSITIVE, "fitted")
    sigma: float | None = option(
        None, "the standard deviation of log recruitment about the curve", number(0, 5), "fitted"
    )
    autocorrelation: float | None = option(
        None, "that of log recruitment, from 0 to below 1", _below_one, "fitted for japan, 0 for ices"
    )
    bias_correction: bool | None = option(
        None, "whether the curve gives mean, not median, recruitment", flag, "true for japan, false for ices"
    )
    target_f: float | None = option(
        None,
        "the rule's mean F",
        number(0, 10),
        "F at MSY, or at 40% of unfished spawning per recruit",
    )
    buffer: float | None = option(
        None, "the factor on that F (Japan's beta); 0 closes the fishery", number(0, 10), "0.8 for japan, 1 for ices"
    )
    ssb_target: float | None = option(None, "the spawning biomass to aim for", POSITIVE, "from MSY, if there is one")
    ssb_limit: float | None = option(
        None, "the spawning biomass to stay above (Blim)", POSITIVE, "from MSY, if there is one"
    )
    ssb_trigger: float | None = option(
        None, "the spawning biomass below which the rule lowers F", POSITIVE, "the limit for japan, none for ices"
    )
    ssb_ban: float | None = option(
        None, "the spawning biomass below which the rule stops fishing", number(0), "from MSY for japan, else 0"
    )
    f_options: list[float] | None = option(
        None, "further mean F for the table of options, with commas", _several, "none"
    )
    catch_options: list[float] | None = option(None, "further catches for that table, with commas", _several, "none")
    simulations: int | None = option(None, "the number of simulated futures", number(10, 1_000_000, whole=True), "5000")
    previous: str | None = option(None, "last year's output folder, to compare with", text, "none", takes_file=True)


ADVICE_ONLY = tuple(name for name in inspect.get_annotations(AdviceOptions) if name != "advice")


@dataclass(frozen=True, kw_only=True)
class Options(AdviceOptions):
    """The stock's other tables, and the choices of its assessment."""

    natural_mortality: ByAge = option(
        None,
        "natural mortality M per year: a number, one for each age, or a file",
        _numbers_or_file(number(0)),
        "the column, or the folder's file",
        takes_file=True,
    )
    terminal_f: float | list[float] | None = option(
        None,
        "fishing mortality F in the last year, at the oldest age or at each age",
        _one_or_each(number(0, 100, inclusive=False)),
        "solved",
    )
    plus_group: bool | None = option(None, "whether the oldest age includes older fish", flag, "true")
    stock_name: str | None = option(None, "the stock's name on the report", label, "that of its folder or file")
    biomass_unit: str | None = option(
        None, "the unit of biomass and catch, if the files state none", text, "from the files"
    )
    catch_file: str | None = option(
        None,
        "the file of catch numbers in a folder; + sums several, as latage.csv+datage.csv",
        text,
        "found by its name",
    )
    weight: str | Source | None = _file("a file of mean weights at age in the stock", "no biomass")
    catch_weight: str | Source | None = _file("a file of mean weights at age in the catch", "those in the stock")
    maturity: str | Source | None = _file("a file of the shares mature at age", "no spawning biomass")
    equation: Literal["baranov", "pope"] = option(
        "baranov", "the catch equation: baranov or pope", choice("baranov", "pope")
    )
    plus_age: int | None = option(
        None, "the age from which to pool the table", number(1, 200, whole=True), "no pooling"
    )
    first_year: int | None = option(None, "the first year of catches to use", YEAR, "the first")
    last_year: int | None = option(None, "the last year of catches to use", YEAR, "the last", selects=True)
    oldest_f_ratio: float = option(1.0, "the oldest age's F over that of the age before", number(0.01, 10))
    terminal_years: int = option(3, "the recent years that give the pattern of F by age", number(1, 100, whole=True))
    indices: str | Source | list[str | Source] | None = option(
        None,
        "one or more files of abundance indices by year, or of Lowestoft surveys",
        sources,
        "untuned",
        takes_file=True,
        repeats=True,
    )
    index_settings: str | Source | None = _file(
        "a file that says what each index follows", "needed, except for Lowestoft surveys"
    )
    late_survey: bool | None = option(
        None, "whether to use a survey from the year after the last catches", flag, "true"
    )
    tuning: str = option(
        "terminal",
        "which last-year F to estimate: terminal (its level) or all (every age's)",
        choice("terminal", "all"),
    )
    index_variance: str = option("common", "the indices' variance: common or separate", choice("common", "separate"))
    ridge: float = option(0.0, "the weight of the penalty on large F, from 0 to below 1", _below_one)
    peels: int = option(0, "the years to remove, one by one, in a retrospective analysis", number(0, 100, whole=True))
    jackknife: bool = option(False, "whether to repeat the run without each index in turn", flag)
    mean_f_ages: list[float] | None = option(None, "the first and last age of mean F, as 2,4", number_range, "all")
    f_before_spawning: ByAge = _before_spawning("F")
    m_before_spawning: ByAge = _before_spawning("M")
    bootstrap: int = option(200, "the refits behind a tuned run's interval; 0 for none", number(0, 100_000, whole=True))
    recruitment: str | None = option(
        None,
        "the stock-recruit curve: ricker, beverton_holt, hockey_stick or constant",
        choice("ricker", "beverton_holt", "hockey_stick", "constant"),
        "ricker; with advice, hockey_stick for japan and constant for ices",
    )

    def check(self) -> None:
        """The parameters of the advice need a harvest rule."""
        if self.plus_age is not None and self.plus_group is False:
            raise InputError("plus_age: it makes a plus group. Leave `plus_group` out.")
        given = [name for name in ADVICE_ONLY if getattr(self, name) is not None]
        if given and not self.advice:
            raise InputError(f"{given[0]}: it applies to catch advice. Set `advice` to japan or ices, or leave it out.")
        if (self.simulations or 0) * (self.projection_years or 11) > MOST_PATH_YEARS:
            raise InputError(
                f"`simulations` times `projection_years` must be at most {MOST_PATH_YEARS:,}, or memory runs out. "
                "Lower one."
            )
        if {"intermediate_f", "intermediate_catch"} <= set(given):
            raise InputError("Give either `intermediate_f` or `intermediate_catch`, not both.")
