"""A survey of school sizes, for each student."""

from typing import Any

import numpy as np

from fishstock.methods.school_size import SHAPE_INTEGRAL, log_shape, schools_above
from fishstock.methods.simulate import school_sizes
from fishstock.tasks.common import faults
from fishstock.tasks.common.faults import Lesson, Practice

SCHOOLS, SMALLEST, DENSITY = 400, 0.5, 2


def simulate(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """Schools from the law, with a mean size of 10 to 40 tonnes."""
    mean_size = round(rng.uniform(10, 40), 1)
    unseen = np.linspace(0, SMALLEST / mean_size)
    seen_share = SHAPE_INTEGRAL - np.trapezoid(np.exp(log_shape(unseen)), unseen)
    average = mean_size * seen_share / float(schools_above(unseen[-1]))
    table = {"size (t)": school_sizes(mean_size, SCHOOLS, SMALLEST, rng).round(2), "origin": ["simulated"] * SCHOOLS}
    return {"data": table}, {"true_density": DENSITY * average, "true_mean_size": mean_size}


PRACTICE = Practice(
    noun="survey",
    simulate=simulate,
    answers=("direct_density", "direct_density_lower", "direct_density_upper", "corrected_mean_size", "mean_size"),
    briefing=f"Tell the students that there are {DENSITY} schools of {SMALLEST} t or more to the square km.",
    question=f"How many tonnes of fish are there in a square km, if it holds {DENSITY} schools on average?",
    clues="Each row is one school, in the order in which they were met.",
    lesson=Lesson(11, "the density of schools times the size of the average school", ("direct_density",)),
    place="row, as a spreadsheet numbers it,",
    faults={
        "slipped decimal point": faults.slipped_point("data", "size (t)", 100),
        "change of unit": faults.changed_unit("data", "size (t)"),
    },
    settings={"schools_per_km2": DENSITY},
)
