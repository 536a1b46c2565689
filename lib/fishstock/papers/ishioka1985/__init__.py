"""Ishioka & Kishida (1985): what its notebook reads and takes."""

from fishstock.papers.ishioka1985 import inputs
from fishstock.papers.vocabulary import Form
from fishstock.reading.forms import TIME_COLUMNS as TIME_COLUMNS
from fishstock.reading.paper import DATED as DATED
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import (
    POSITIVE,
    SHARE,
    Parameter,
    number,
)
from fishstock.reading.parameters import choice as choice
from fishstock.reading.parameters import flag as flag
from fishstock.reading.parameters import items as items
from fishstock.reading.parameters import number_range as number_range
from fishstock.reading.parameters import source as source
from fishstock.reading.parameters import text as text

PAPER = Paper(
    "ishioka1985",
    "catch_equation",
    "Cohort analysis and the catch equation",
    "Ishioka & Kishida (1985)",
    (Form("catch by age or period", ("catch",), ("age", "period", "year", "date", "natural_mortality", "duration")),),
    {
        "natural_mortality": Parameter("M per period, or per unit of `duration`", number(0), absent="the column, or 0"),
        "initial_stock": Parameter(
            "the first stock, in catch units, to run forward", POSITIVE, absent="give one of three"
        ),
        "terminal_f": Parameter(
            "the last period's F, to run backward",
            number(0, 100, inclusive=False),
            absent="give one of three",
        ),
        "survival": Parameter("the final stock over the first", SHARE, absent="give one of three"),
    },
    inputs.prepare,
    "-p natural_mortality 0.2 -p terminal_f 0.5",
    inputs.check,
    order=2,
    alternatives=(inputs.ANCHORS,),
)
