"""Ishioka & Kishida (1985): what its notebook reads and takes."""

import re
from typing import Any

from fishstock._compat.paper import Paper
from fishstock.reading.parameters import (
    POSITIVE,
    SHARE,
    Converter,
    Parameter,
    choice,
    flag,
    items,
    number,
    number_range,
    source,
    sources,
    text,
)
from fishstock.tasks.cohort import read as inputs
from fishstock.tasks.vpa import files as _files
from fishstock.tasks.vpa import folder as _folder
from fishstock.tasks.vpa import read as _tasks

_YEAR = number(1, 9999, whole=True)


def _numbers_or_file(each: Converter) -> Converter:
    """One number, one for each age, or a table."""

    def convert(value: Any) -> Any:
        if isinstance(value, int | float) or getattr(value, "ndim", None) == 0:
            return each(value)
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


def _file(meaning: str, absent: str) -> Parameter:
    return Parameter(meaning, source, absent=absent, takes_file=True)


def _before_spawning(what: str) -> Parameter:
    meaning = f"the share of the year's {what} that comes before spawning: a number, one for each age, or a file"
    return Parameter(meaning, _numbers_or_file(number(0, 1)), absent="0, or the folder's file", takes_file=True)


_ASSESSMENT = {
    "natural_mortality": Parameter(
        "natural mortality M per year or period; for a table, a number, one for each age, or a file",
        _numbers_or_file(number(0)),
        absent="the column; else 0 for a cohort",
        takes_file=True,
    ),
    "initial_stock": Parameter(
        "a cohort's first stock, in catch units, to run forward", POSITIVE, absent="give one of three"
    ),
    "terminal_f": Parameter(
        "fishing mortality F in the last period; for a table, at the oldest age or at each age",
        _one_or_each(number(0, 100, inclusive=False)),
        absent="give one of three; solved for a table",
    ),
    "survival": Parameter("a cohort's final stock over its first", SHARE, absent="give one of three"),
    "plus_group": Parameter(
        "whether the oldest age includes older fish", flag, absent="true for a table, or if written as 6+"
    ),
    "weight": _file("a file of mean weights at age in the stock", "no biomass"),
    "catch_weight": _file("a file of mean weights at age in the catch", "those in the stock"),
    "maturity": _file("a file of the shares mature at age", "no spawning biomass"),
    "equation": Parameter("a table's catch equation: baranov or pope", choice("baranov", "pope"), "baranov"),
    "plus_age": Parameter("the age from which to pool the table", number(1, 200, whole=True), absent="no pooling"),
    "first_year": Parameter("the first year of catches to use", _YEAR, absent="the first"),
    "last_year": Parameter("the last year of catches to use", _YEAR, absent="the last"),
    "oldest_f_ratio": Parameter("the oldest age's F over that of the age before", number(0.01, 10), 1.0),
    "terminal_years": Parameter("the recent years that give the pattern of F by age", number(1, 100, whole=True), 3),
    "indices": Parameter(
        "one or more files of abundance indices by year, or of Lowestoft surveys",
        sources,
        absent="untuned",
        takes_file=True,
        repeats=True,
    ),
    "index_settings": _file("a file that says what each index follows", "needed, except for Lowestoft surveys"),
    "late_survey": Parameter(
        "whether to use a survey from the year after the last catches",
        flag,
        absent="true for vpa, false for the paper's key",
    ),
    "tuning": Parameter(
        "which last-year F to estimate: terminal (its level) or all (every age's)",
        choice("terminal", "all"),
        "terminal",
    ),
    "index_variance": Parameter("the indices' variance: common or separate", choice("common", "separate"), "common"),
    "ridge": Parameter("the weight of the penalty on large F, from 0 to below 1", _below_one, 0.0),
    "peels": Parameter("the years to remove, one by one, in a retrospective analysis", number(0, 100, whole=True), 0),
    "mean_f_ages": Parameter("the first and last age of mean F, as 2,4", number_range, absent="all"),
    "f_before_spawning": _before_spawning("F"),
    "m_before_spawning": _before_spawning("M"),
    "bootstrap": Parameter("the refits behind a tuned run's interval; 0 for none", number(0, 100_000, whole=True), 200),
    "recruitment": Parameter(
        "the stock-recruit curve: ricker, beverton_holt, hockey_stick or constant",
        choice("ricker", "beverton_holt", "hockey_stick", "constant"),
        absent="ricker; with advice, hockey_stick for japan and constant for ices",
    ),
}
_ADVICE = {
    "advice": Parameter(
        "the harvest rule for catch advice: japan or ices", choice("japan", "ices"), absent="no advice"
    ),
    "projection_years": Parameter(
        "the years to project", number(3, 100, whole=True), absent="11 for japan, 3 for ices"
    ),
    "intermediate_f": Parameter("mean F in the year before the advice year", number(0, 10), absent="its recent mean"),
    "intermediate_catch": Parameter(
        "the catch in weight in that year, in place of its F", number(0), absent="from its F"
    ),
    "recruit_years": Parameter("the first and last year of recruits to fit, as 1998,2015", number_range, absent="all"),
    "alpha": Parameter(
        "an agreed curve's recruits per spawner at low stock; if constant, recruits", POSITIVE, absent="fitted"
    ),
    "beta": Parameter("its density dependence, per unit of spawning biomass", POSITIVE, absent="fitted"),
    "sigma": Parameter("the standard deviation of log recruitment about the curve", number(0, 5), absent="fitted"),
    "autocorrelation": Parameter(
        "that of log recruitment, from 0 to below 1", _below_one, absent="fitted for japan, 0 for ices"
    ),
    "bias_correction": Parameter(
        "whether the curve gives mean, not median, recruitment", flag, absent="true for japan, false for ices"
    ),
    "target_f": Parameter(
        "the rule's mean F",
        number(0, 10, inclusive=False),
        absent="F at MSY, or at 40% of unfished spawning per recruit",
    ),
    "buffer": Parameter(
        "the factor on that F (Japan's beta)", number(0, 10, inclusive=False), absent="0.8 for japan, 1 for ices"
    ),
    "ssb_target": Parameter("the spawning biomass to aim for", POSITIVE, absent="from MSY, if there is one"),
    "ssb_limit": Parameter("the spawning biomass to stay above (Blim)", POSITIVE, absent="from MSY, if there is one"),
    "ssb_trigger": Parameter(
        "the spawning biomass below which the rule lowers F", POSITIVE, absent="the limit for japan, none for ices"
    ),
    "ssb_ban": Parameter(
        "the spawning biomass below which the rule stops fishing", number(0), absent="from MSY for japan, else 0"
    ),
    "f_options": Parameter("further mean F for the table of options, with commas", _several, absent="none"),
    "catch_options": Parameter("further catches for that table, with commas", _several, absent="none"),
    "simulations": Parameter("the number of simulated futures", number(10, 1_000_000, whole=True), absent="5000"),
    "previous": Parameter("last year's output folder, to compare with", text, absent="none", takes_file=True),
}

PAPER = Paper(
    key="ishioka1985",
    topic="catch_equation",
    title="Cohort analysis and the catch equation",
    authors="Ishioka & Kishida (1985)",
    forms=(_files.COHORT, _files.LONG),
    own_parameters=_ASSESSMENT | _ADVICE,
    prepare=inputs.prepare,
    example_options="-p natural_mortality 0.2 -p terminal_f 0.5",
    check=inputs.check,
    second_file=_files.INDEX_SETTINGS,
    order=2,
    seconds=2,
    alternatives=(inputs.ANCHORS,),
    more_examples=(
        "ishioka1985_stock_catch.csv -p natural_mortality 0.3 -p weight ishioka1985_stock_weight.csv "
        "-p maturity ishioka1985_stock_maturity.csv -p indices ishioka1985_stock_survey.csv "
        "-p index_settings ishioka1985_stock_survey_settings.csv -p tuning all -p peels 5",
    ),
    tasks=_tasks.TASKS,
    prefer=_tasks.prefer,
    gather=_folder.gather,
    fit=inputs.fit,
)
