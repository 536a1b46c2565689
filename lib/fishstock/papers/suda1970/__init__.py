"""Suda (1970): what its notebook reads and takes."""

from fishstock.papers.suda1970 import inputs
from fishstock.papers.vocabulary import Form as Form
from fishstock.reading.forms import TIME_COLUMNS as TIME_COLUMNS
from fishstock.reading.paper import DATED as DATED
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import (
    POSITIVE,
    Parameter,
    choice,
    flag,
    number,
    source,
    text,
)
from fishstock.reading.parameters import SHARE as SHARE
from fishstock.reading.parameters import items as items
from fishstock.reading.parameters import number_range as number_range

PAPER = Paper(
    "suda1970",
    "sustainable_yield",
    "Sustainable yield from life history and recruitment",
    "Suda (1970)",
    (inputs.AGES,),
    {
        "natural_mortality": Parameter("M per year", number(0, 20), absent="the column"),
        "first_capture_age": Parameter(
            "the age in years, whole or not, when fishing starts", number(0), absent="the first age"
        ),
        "plus_group": Parameter("whether the last age holds all older fish", flag, False),
        "spawning": Parameter(
            "which spawners count: the year's average, or start", choice("average", "start"), "average"
        ),
        "f_before_spawning": Parameter("with start, the share of F that comes first", number(0, 1), 0.0),
        "m_before_spawning": Parameter("with start, the share of M that comes first", number(0, 1), 0.0),
        "spr_percent": Parameter(
            "the per cent of unfished spawning for `f_spr`", number(0, 100, inclusive=False), 40.0
        ),
        "recruitment": Parameter(
            "the curve: ricker, beverton_holt, parabolic or constant",
            choice("ricker", "beverton_holt", "parabolic", "constant"),
            "ricker",
        ),
        "alpha": Parameter("recruits per spawner at low stock; if constant, recruits", POSITIVE, absent="fitted"),
        "beta": Parameter("density dependence, per unit of spawners", POSITIVE, absent="fitted"),
        "stock_recruit": Parameter(
            "a file of spawners and recruits", source, absent="alpha and beta, or per recruit only"
        ),
        "stock_recruit_sheet": Parameter("its worksheet", text, absent="the one with such data"),
    },
    inputs.prepare,
    "-p natural_mortality 0.25 -p stock_recruit suda1970_recruits.csv",
    inputs.check,
    inputs.PAIRS,
    order=4,
    alternatives=(("stock_recruit", "alpha", "beta"), ("recruitment", "alpha", "beta")),
)
