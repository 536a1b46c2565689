"""Niwa (2004): what its notebook reads and takes."""

from fishstock._compat.paper import Paper
from fishstock.reading.parameters import POSITIVE, Parameter, choice, number
from fishstock.reading.readings import Task
from fishstock.tasks.schools import read as inputs
from fishstock.tasks.schools import tally as _tally

_TASK = Task(
    "schools",
    "Stock from the sizes of schools",
    "Mean school size and stock density, from the sizes of schools or purse-seine sets",
    _tally.LAYOUTS,
    "niwa2004.csv -p schools_per_km2 2 -p area_km2 500",
    ("measure", "class_width", "schools_per_km2", "area_km2"),
    propose=_tally.propose,
)
PAPER = Paper(
    key="niwa2004",
    topic="school_size",
    title="Pelagic stock from the sizes of schools",
    authors="Niwa (2004)",
    forms=tuple(_TASK.forms),
    own_parameters={
        "measure": Parameter("what was measured: size, or thickness in metres", choice("size", "thickness"), "size"),
        "class_width": Parameter(
            "the regression's class width, in size units", POSITIVE, absent="about a sixth of the mean"
        ),
        "schools_per_km2": Parameter("phi, the schools per square km", POSITIVE, absent="an index only"),
        "area_km2": Parameter("the area surveyed, in square km", POSITIVE, absent="no total"),
        "lattice_steps": Parameter(
            "the length of the paper's simulations; the source has 2097152",
            number(8192, whole=True),
            absent="40 / p^2",
            keeps_paper=True,
        ),
    },
    prepare=inputs.prepare,
    example_options="-p schools_per_km2 2 -p area_km2 500",
    check=inputs.check,
    tasks=(_TASK,),
    order=5,
    seconds=15,
)
