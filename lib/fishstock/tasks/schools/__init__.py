"""The mean school size and a pelagic stock, from the sizes of its schools."""

from fishstock.tasks.base import Analysis, Task
from fishstock.tasks.common.faults import Practice
from fishstock.tasks.schools import read, tally
from fishstock.tasks.schools.options import Options


def _analysis() -> Analysis:
    from fishstock.tasks.schools.analysis import SchoolsAnalysis

    return SchoolsAnalysis()


def _practice() -> Practice:
    from fishstock.tasks.schools.practice import PRACTICE

    return PRACTICE


TASK = Task(
    name="schools",
    title="Stock from the sizes of schools",
    purpose="Mean school size and stock density, from the sizes of schools or purse-seine sets",
    citation="Niwa (2004)",
    example="niwa2004.csv -p schools_per_km2 2 -p area_km2 500",
    order=8,
    options=Options,
    layouts=tally.LAYOUTS,
    propose=tally.propose,
    prepare=read.prepare,
    analysis=_analysis,
    practice=_practice,
)
