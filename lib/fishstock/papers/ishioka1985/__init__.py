"""Ishioka & Kishida (1985): what its notebook reads and takes."""

import re
from typing import Any

from fishstock.papers.ishioka1985 import _files, inputs
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import POSITIVE, SHARE, Parameter, choice, flag, items, number, number_range, source


def _rate_or_file(value: Any) -> Any:
    is_rate = isinstance(value, int | float) or (
        isinstance(value, str) and re.fullmatch(r"[-+\d.,eE%\s．]+|nan|inf", value)
    )
    return number(0)(value) if is_rate or getattr(value, "ndim", None) == 0 else source(value)


def _one_or_each(value: Any) -> float | list[float]:
    rates = [number(0, 100, inclusive=False)(item) for item in items(value) or [value]]
    return rates if rates[1:] else rates[0]


def _below_one(value: Any) -> float:
    if (share := number(0, 1)(value)) == 1:
        raise ValueError("below 1")
    return share


def _file(meaning: str, absent: str) -> Parameter:
    return Parameter(meaning, source, absent=absent, takes_file=True)


PAPER = Paper(
    "ishioka1985",
    "catch_equation",
    "Cohort analysis and the catch equation",
    "Ishioka & Kishida (1985)",
    (_files.COHORT,),
    {
        "natural_mortality": Parameter(
            "M per period or unit of `duration`; for a table, a number or a file",
            _rate_or_file,
            absent="the column; else 0 for a cohort",
            takes_file=True,
        ),
        "initial_stock": Parameter(
            "a cohort's first stock, in catch units, to run forward", POSITIVE, absent="give one of three"
        ),
        "terminal_f": Parameter(
            "the last period's F; for a table, that of the oldest age, or one for each age",
            _one_or_each,
            absent="give one of three; solved for a table",
        ),
        "survival": Parameter("a cohort's final stock over its first", SHARE, absent="give one of three"),
        "plus_group": Parameter(
            "whether the oldest age includes older fish", flag, absent="true for a table, or if written as 6+"
        ),
        "weight": _file("a file of mean weights at age", "no biomass"),
        "maturity": _file("a file of the shares mature at age", "no spawning biomass"),
        "equation": Parameter("a table's catch equation: baranov or pope", choice("baranov", "pope"), "baranov"),
        "plus_age": Parameter("the age from which to pool the table", number(1, 200, whole=True), absent="no pooling"),
        "oldest_f_ratio": Parameter("the oldest age's F over that of the age before", number(0.01, 10), 1.0),
        "terminal_years": Parameter(
            "the recent years that give the pattern of F by age", number(1, 100, whole=True), 3
        ),
        "indices": _file("a file of abundance indices by year, or Lowestoft surveys", "untuned"),
        "index_settings": _file("a file that says what each index follows", "needed, except for Lowestoft surveys"),
        "tuning": Parameter(
            "which last-year F to estimate: terminal (the oldest age's) or all", choice("terminal", "all"), "terminal"
        ),
        "index_variance": Parameter(
            "the indices' variance: common or separate", choice("common", "separate"), "common"
        ),
        "ridge": Parameter("the weight of the penalty on large F, from 0 to below 1", _below_one, 0.0),
        "peels": Parameter("the years to peel off in a retrospective analysis", number(0, 100, whole=True), 0),
        "mean_f_ages": Parameter("the first and last age of mean F, as 2,4", number_range, absent="all"),
        "f_before_spawning": Parameter("the share of the year's F that comes before spawning", number(0, 1), 0.0),
        "m_before_spawning": Parameter("the share of the year's M that does", number(0, 1), 0.0),
        "bootstrap": Parameter(
            "the refits behind a tuned run's interval; 0 for none", number(0, 100_000, whole=True), 200
        ),
    },
    inputs.prepare,
    "-p natural_mortality 0.2 -p terminal_f 0.5",
    inputs.check,
    _files.INDEX_SETTINGS,
    order=2,
    alternatives=(inputs.ANCHORS,),
    read=_files.read,
    more_examples=(
        "ishioka1985_stock_catch.csv -p natural_mortality 0.3 -p weight ishioka1985_stock_weight.csv "
        "-p maturity ishioka1985_stock_maturity.csv -p indices ishioka1985_stock_survey.csv "
        "-p index_settings ishioka1985_stock_survey_settings.csv -p tuning all -p peels 5",
    ),
)
