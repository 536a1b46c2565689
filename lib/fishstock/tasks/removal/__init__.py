"""Numbers and density from a few removal passes."""

from functools import partial

from fishstock.tasks.base import Analysis, Task
from fishstock.tasks.common.faults import Practice
from fishstock.tasks.common.fishing_down.inputs import prepare
from fishstock.tasks.removal import read
from fishstock.tasks.removal.forms import REMOVAL_LAYOUTS
from fishstock.tasks.removal.options import Options


def _analysis() -> Analysis:
    from fishstock.tasks.common.fishing_down.analysis import FishingDownAnalysis

    return FishingDownAnalysis()


def _practice() -> Practice:
    from fishstock.tasks.removal.practice import PRACTICE

    return PRACTICE


TASK = Task(
    name="removal",
    title="Stock size from removal sampling",
    purpose="Numbers and density from a few removal passes, as in electrofishing (Carle-Strub, Zippin)",
    citation="Ishioka & Inoko (1982)",
    example="ishioka1982_passes.csv",
    order=2,
    options=Options,
    layouts=REMOVAL_LAYOUTS,
    corner="site",
    further_columns=("period",),
    propose=read.propose,
    apply=read.apply,
    prepare=partial(prepare, sample=True),
    analysis=_analysis,
    practice=_practice,
)
