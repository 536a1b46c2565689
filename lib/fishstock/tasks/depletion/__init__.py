"""Stock size from a catch rate that falls over one season."""

from fishstock.reading.forms import TIME_COLUMNS
from fishstock.tasks.base import Analysis, Task
from fishstock.tasks.common.faults import Practice
from fishstock.tasks.common.fishing_down.inputs import prepare
from fishstock.tasks.common.vocabulary import Form
from fishstock.tasks.depletion.options import Options

_SEASONS = (
    Form("catch and effort", ("catch", "effort"), TIME_COLUMNS),
    Form("catch rate and effort", ("cpue", "effort"), TIME_COLUMNS),
    Form("catch and catch rate", ("catch", "cpue"), TIME_COLUMNS),
)


def _analysis() -> Analysis:
    from fishstock.tasks.common.fishing_down.analysis import FishingDownAnalysis

    return FishingDownAnalysis()


def _practice() -> Practice:
    from fishstock.tasks.depletion.practice import PRACTICE

    return PRACTICE


TASK = Task(
    name="depletion",
    title="Stock size from one season's catch and effort",
    purpose="Stock size from a catch rate that falls over one season (Leslie and DeLury depletion)",
    citation="Ishioka & Inoko (1982)",
    example="ishioka1982.csv",
    order=1,
    options=Options,
    layouts={"season": _SEASONS},
    prepare=prepare,
    analysis=_analysis,
    practice=_practice,
)
