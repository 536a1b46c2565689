"""A stock's status and its catch advice, from catch at age."""

from fishstock.presenting.locations import ROOT
from fishstock.tasks.base import Analysis, Task
from fishstock.tasks.common.catch_at_age import CLOCK, catch_sheet
from fishstock.tasks.common.faults import Practice
from fishstock.tasks.common.vocabulary import Form
from fishstock.tasks.vpa import files, fit, folder, read
from fishstock.tasks.vpa.options import Options

_TABLE = Form("catch by age and year, as a table", (), ())


def _analysis() -> Analysis:
    from fishstock.tasks.vpa.analysis import VpaAnalysis

    return VpaAnalysis()


def _practice() -> Practice:
    from fishstock.tasks.vpa.practice import PRACTICE

    return PRACTICE


TASK = Task(
    name="vpa",
    title="Stock assessment by virtual population analysis",
    purpose="Spawning biomass, stock status and catch advice from catch at age (virtual population analysis, VPA)",
    citation="Ishioka & Kishida (1985)",
    example="-f stock.yaml",
    examples=ROOT / "data" / "examples" / "vpa",
    order=4,
    options=Options,
    layouts={"long": (files.LONG,), "ages_down": (_TABLE,), "years_down": (_TABLE,)},
    second_file=files.INDEX_SETTINGS,
    further_columns=(*files.LONG_INDICES.names, *files.INDEX_SETTINGS.names, *files.BIOLOGY, *CLOCK),
    gather=folder.gather,
    view=catch_sheet,
    propose=read.propose,
    apply=read.apply,
    prepare=fit.prepare,
    verify=fit.verify,
    analysis=_analysis,
    practice=_practice,
)
