"""Ishioka & Inoko (1982): what its notebook reads and takes."""

from fishstock.papers.catch_effort import FALL
from fishstock.papers.ishioka1982 import _shapes, inputs
from fishstock.reading.paper import DATED, Paper
from fishstock.reading.parameters import SHARE, Parameter, choice, items, number, number_range, text

PAPER = Paper(
    "ishioka1982",
    "depletion",
    "Initial stock from one season's catch and effort",
    "Ishioka & Inoko (1982)",
    _shapes.FORMS,
    {
        "natural_mortality": Parameter("M per day with dates, else per period", number(0), absent="0"),
        "natural_mortality_range": Parameter("a low and a high M to try, as 0,0.01", number_range, absent="none"),
        "start": Parameter("the first date or period to use", text, absent="the first row"),
        "end": Parameter("the last date or period to use", text, absent="the last row"),
        "timing": Parameter("when a period's CPUE applies: mid, or start as in FSA", choice("mid", "start"), "mid"),
        "exclude": Parameter("dates or periods that Method 2 omits, with commas", items, absent="none"),
        "survival": Parameter("the share alive at the end, for Method 3", SHARE, absent="last CPUE over first"),
        "catch_unit": Parameter("what the catch is: number or weight", choice("number", "weight"), absent="detected"),
        **FALL,
        **DATED,
    },
    inputs.prepare,
    "",
    order=1,
    read=_shapes.read,
    more_examples=("ishioka1982_passes.csv",),
)
