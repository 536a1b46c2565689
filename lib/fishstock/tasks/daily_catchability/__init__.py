"""Stock size from one season in which some days were better for fishing than others."""

from fishstock.reading.forms import TIME_COLUMNS
from fishstock.tasks.base import Analysis, Task
from fishstock.tasks.common.faults import Practice
from fishstock.tasks.common.vocabulary import Form
from fishstock.tasks.daily_catchability.options import Options
from fishstock.tasks.daily_catchability.read import prepare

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


def _analysis() -> Analysis:
    from fishstock.tasks.daily_catchability.analysis import CatchabilityAnalysis

    return CatchabilityAnalysis()


def _practice() -> Practice:
    from fishstock.tasks.daily_catchability.practice import PRACTICE

    return PRACTICE


TASK = Task(
    name="daily_catchability",
    title="Stock size when catchability varies by day",
    purpose="Stock size from one season's depletion, when the weather or the fishers' aims change catchability by day",
    citation="Hirayama, Yamada, Kikuchi & Yamada (1989)",
    example="hirayama1989.csv -p bag_threshold 50",
    order=5,
    options=Options,
    layouts={form.title.replace(" ", "_"): (form,) for form in _FORMS},
    prepare=prepare,
    analysis=_analysis,
    practice=_practice,
)
