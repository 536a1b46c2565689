"""Ishioka & Inoko (1982): what its notebook reads and takes."""

from fishstock._compat.paper import DATED, Paper
from fishstock.reading.parameters import SHARE, Parameter, choice, items, number, number_range, text
from fishstock.tasks.common.catch_effort import FALL
from fishstock.tasks.common.fishing_down import inputs
from fishstock.tasks.removal import read as _tasks

PAPER = Paper(
    key="ishioka1982",
    topic="depletion",
    title="Initial stock from one season's catch and effort",
    authors="Ishioka & Inoko (1982)",
    forms=tuple(form for task in _tasks.TASKS for form in task.forms),
    own_parameters={
        "natural_mortality": Parameter(
            "natural mortality M, per day with dates and else per period", number(0), absent="0"
        ),
        "natural_mortality_range": Parameter("a low and a high M to try, as 0,0.01", number_range, absent="none"),
        "start": Parameter("the first date or period to use", text, absent="the first row"),
        "end": Parameter("the last date or period to use", text, absent="the last row"),
        "timing": Parameter(
            "when a period's catch rate applies: mid, or start as in FSA", choice("mid", "start"), "mid"
        ),
        "exclude": Parameter("dates or periods that the paper's Method 2 omits, with commas", items, absent="none"),
        "survival": Parameter(
            "the share alive at the end, for the paper's Method 3", SHARE, absent="the last catch rate over the first"
        ),
        "catch_unit": Parameter("what the catch is: number or weight", choice("number", "weight"), absent="detected"),
        **FALL,
        "capture_variation": Parameter("the share by which capture may vary between passes", number(0, 1), 0.1),
        **DATED,
    },
    prepare=inputs.prepare,
    example_options="",
    order=1,
    more_examples=("ishioka1982_passes.csv",),
    tasks=_tasks.TASKS,
    prefer=_tasks.prefer,
)
