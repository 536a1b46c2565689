"""Hirayama, Yamada, Kikuchi & Yamada (1989): what its notebook reads and takes."""

from fishstock.papers.catch_effort import FALL
from fishstock.papers.hirayama1989 import inputs
from fishstock.papers.vocabulary import Form
from fishstock.reading.forms import TIME_COLUMNS
from fishstock.reading.paper import DATED, Paper
from fishstock.reading.parameters import POSITIVE, Parameter, number

_DAILY = (*TIME_COLUMNS, "condition")
PAPER = Paper(
    "hirayama1989",
    "catchability",
    "Depletion with daily catchability",
    "Hirayama, Yamada, Kikuchi & Yamada (1989)",
    (
        Form("per diver", ("diver", "catch", "total_hours", "hours"), (*TIME_COLUMNS, "number")),
        Form(
            "questionnaire",
            ("catch", "sampled_hours", "sampled_fishers", "fishers"),
            (*_DAILY, "all_fishers"),
        ),
        Form("daily", ("catch", "effort"), (*_DAILY, "fishers", "all_fishers")),
        Form("without hours", ("catch", "all_fishers", "fishers"), TIME_COLUMNS),
    ),
    {
        "exponent": Parameter(
            "nu, the power of the condition A in the catchability",
            number(-10, 10),
            absent="the best R over 0, 0.1, ..., 1",
        ),
        "bag_threshold": Parameter(
            "a diver's daily catch from which all hours count as on the target",
            POSITIVE,
            absent="no limit",
        ),
        **FALL,
        **DATED,
    },
    inputs.prepare,
    "-p bag_threshold 50",
    order=3,
)
