"""Suda (1970): what its notebook reads and takes."""

from fishstock._compat.paper import Paper
from fishstock.reading.parameters import POSITIVE, Parameter, choice, flag, number, source, text
from fishstock.tasks.common.pairs import PAIRS
from fishstock.tasks.sustainable_yield import layouts as _tasks
from fishstock.tasks.sustainable_yield import read as inputs

PAPER = Paper(
    key="suda1970",
    topic="sustainable_yield",
    title="Sustainable yield from life history and recruitment",
    authors="Suda (1970)",
    forms=(inputs.AGES,),
    own_parameters={
        "natural_mortality": Parameter("natural mortality M, per year", number(0, 20), absent="the column"),
        "first_capture_age": Parameter(
            "the age in years, whole or not, when fishing starts", number(0), absent="the first age"
        ),
        "plus_group": Parameter("whether the last age holds all older fish", flag, absent="if it is written as 6+"),
        "spawning": Parameter(
            "which spawners count: the year's average, or start", choice("average", "start"), "average"
        ),
        "f_before_spawning": Parameter("with start, the share of F that comes first", number(0, 1), 0.0),
        "m_before_spawning": Parameter("with start, the share of M that comes first", number(0, 1), 0.0),
        "spr_percent": Parameter(
            "the per cent of unfished spawning for `f_spr`", number(0, 100, inclusive=False), 40.0
        ),
        "recruitment": Parameter(
            "ricker, beverton_holt, parabolic, constant or hockey_stick",
            choice("ricker", "beverton_holt", "parabolic", "constant", "hockey_stick"),
            "ricker",
        ),
        "alpha": Parameter("recruits per spawner at low stock; if constant, recruits", POSITIVE, absent="fitted"),
        "beta": Parameter("density dependence, per unit of spawners", POSITIVE, absent="fitted"),
        "steepness": Parameter(
            "recruitment at a fifth of the unfished stock, over r0", POSITIVE, absent="alpha and beta"
        ),
        "r0": Parameter("unfished recruitment, with steepness", POSITIVE, absent="alpha and beta"),
        "stock_recruit": Parameter(
            "a file of spawners and recruits", source, absent="alpha and beta, or per recruit only", takes_file=True
        ),
        "stock_recruit_sheet": Parameter("its worksheet", text, absent="the one with such data"),
        "recruit_lag": Parameter(
            "the years from a row's spawners to the row of their recruits", number(0, 100, whole=True), absent="0"
        ),
        "first_year": Parameter("the first year of spawning to fit", number(1, 9999, whole=True), absent="the first"),
        "last_year": Parameter("the last year of spawning to fit", number(1, 9999, whole=True), absent="the last"),
        "recruits_are_adults": Parameter(
            "whether recruits are returning adults, counted as spawners are",
            flag,
            absent="if the headers say escapement or returns",
        ),
    },
    prepare=inputs.prepare,
    example_options="-p natural_mortality 0.25 -p stock_recruit suda1970_recruits.csv",
    check=inputs.check,
    second_file=PAIRS,
    order=4,
    seconds=7,
    alternatives=(("stock_recruit", "alpha", "beta"), ("recruitment", "alpha", "beta"), ("steepness", "alpha", "beta")),
    tasks=_tasks.TASKS,
    more_examples=("suda1970_recruits.csv",),
)
