"""Stock-recruit curves and, for salmon, the escapement that gives the maximum sustainable yield."""

from fishstock.tasks.base import Analysis, Task
from fishstock.tasks.common.faults import Practice
from fishstock.tasks.common.pairs import PAIRS
from fishstock.tasks.stock_recruit import brood, read
from fishstock.tasks.stock_recruit.options import Options


def _analysis() -> Analysis:
    from fishstock.tasks.stock_recruit.analysis import PairsAnalysis

    return PairsAnalysis()


def _practice() -> Practice:
    from fishstock.tasks.stock_recruit.practice import PRACTICE

    return PRACTICE


TASK = Task(
    name="stock_recruit",
    title="Stock and recruitment",
    purpose="Ricker, Beverton-Holt and other stock-recruit curves; for salmon, the escapement that gives MSY",
    citation="Suda (1970)",
    example="suda1970_recruits.csv",
    order=7,
    options=Options,
    layouts={"pairs": (PAIRS,), "runs": (brood.RUNS,)},
    corner="year",
    further_columns=("ages",),
    propose=read.propose,
    apply=read.apply,
    prepare=read.prepare,
    analysis=_analysis,
    practice=_practice,
)
