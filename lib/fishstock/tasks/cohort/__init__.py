"""One year class, rebuilt from its catches."""

from fishstock.tasks.base import Analysis, Task
from fishstock.tasks.cohort import read
from fishstock.tasks.cohort.options import Options
from fishstock.tasks.common.catch_at_age import COHORT, catch_sheet
from fishstock.tasks.common.faults import Practice


def _analysis() -> Analysis:
    from fishstock.tasks.cohort.analysis import CohortAnalysis

    return CohortAnalysis()


def _practice() -> Practice:
    from fishstock.tasks.cohort.practice import PRACTICE

    return PRACTICE


TASK = Task(
    name="cohort",
    title="Cohort analysis",
    purpose="The size of one year class, and its fishing mortality, from its catches (cohort analysis)",
    citation="Ishioka & Kishida (1985)",
    example="ishioka1985.csv -p natural_mortality 0.2 -p terminal_f 0.5",
    order=3,
    options=Options,
    layouts={"cohort": (COHORT,)},
    view=catch_sheet,
    propose=read.propose,
    apply=read.apply,
    prepare=read.prepare,
    analysis=_analysis,
    practice=_practice,
)
