"""Hirayama, Yamada, Kikuchi & Yamada (1989): what its notebook reads and takes."""

from fishstock._compat.paper import DATED, Paper
from fishstock.reading.forms import TIME_COLUMNS
from fishstock.reading.parameters import POSITIVE, Parameter, number
from fishstock.reading.readings import Task
from fishstock.tasks.common.catch_effort import FALL
from fishstock.tasks.common.vocabulary import Form
from fishstock.tasks.daily_catchability import read as inputs

_DAILY = (*TIME_COLUMNS, "condition")
_FORMS = (
    Form("per diver", ("diver", "catch", "total_hours", "hours"), (*TIME_COLUMNS, "number")),
    Form(
        "questionnaire",
        ("catch", "sampled_hours", "sampled_fishers", "fishers"),
        (*_DAILY, "all_fishers"),
    ),
    Form("daily", ("catch", "effort"), (*_DAILY, "fishers", "all_fishers")),
    Form("without hours", ("catch", "all_fishers", "fishers"), TIME_COLUMNS),
)
_TASK = Task(
    "daily_catchability",
    "Stock size when catchability varies by day",
    "Stock size from one season's depletion, when the weather or the fishers' aims change catchability by day",
    {form.title.replace(" ", "_"): (form,) for form in _FORMS},
    "hirayama1989.csv -p bag_threshold 50",
    ("exponent", "bag_threshold", *FALL, *DATED),
)
PAPER = Paper(
    key="hirayama1989",
    topic="catchability",
    title="Depletion with daily catchability",
    authors="Hirayama, Yamada, Kikuchi & Yamada (1989)",
    forms=_FORMS,
    own_parameters={
        "exponent": Parameter(
            "nu, the power of the condition A in the catchability",
            number(-10, 10),
            absent="fitted",
        ),
        "bag_threshold": Parameter(
            "a diver's daily catch from which all hours count as on the target",
            POSITIVE,
            absent="no limit",
        ),
        **FALL,
        **DATED,
    },
    prepare=inputs.prepare,
    example_options="-p bag_threshold 50",
    tasks=(_TASK,),
    order=3,
)
