"""Yield per recruit, reference fishing mortalities and the maximum sustainable yield."""

from fishstock.tasks.base import Analysis, Task
from fishstock.tasks.common.faults import Practice
from fishstock.tasks.common.pairs import PAIRS
from fishstock.tasks.sustainable_yield import layouts, read
from fishstock.tasks.sustainable_yield.options import Options


def _analysis() -> Analysis:
    from fishstock.tasks.sustainable_yield.analysis import YieldAnalysis

    return YieldAnalysis()


def _practice() -> Practice:
    from fishstock.tasks.sustainable_yield.practice import PRACTICE

    return PRACTICE


TASK = Task(
    name="sustainable_yield",
    title="Sustainable yield and reference points",
    purpose="Yield per recruit, F0.1 and maximum sustainable yield (MSY), from weight and maturity at age",
    citation="Suda (1970)",
    example="suda1970.csv -p natural_mortality 0.25 -p stock_recruit suda1970_recruits.csv",
    order=6,
    options=Options,
    layouts={"ages": (read.AGES,)},
    second_file=PAIRS,
    further_columns=PAIRS.names,
    view=layouts.view,
    propose=layouts.propose,
    apply=layouts.apply,
    prepare=read.prepare,
    analysis=_analysis,
    practice=_practice,
)
