"""Niwa (2004): what its notebook reads and takes."""

from fishstock.papers.niwa2004 import inputs
from fishstock.papers.vocabulary import Form
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import POSITIVE, Parameter, choice, number

PAPER = Paper(
    "niwa2004",
    "school_size",
    "Pelagic stock from the sizes of schools",
    "Niwa (2004)",
    (Form("classes", ("lower", "upper", "count")), Form("single schools", ("size",))),
    {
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
    inputs.prepare,
    "-p schools_per_km2 2 -p area_km2 500",
    inputs.check,
    order=5,
)
