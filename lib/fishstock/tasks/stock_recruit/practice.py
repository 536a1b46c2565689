"""Thirty year classes, for each student."""

from typing import Any

import numpy as np

from fishstock.tasks.common import faults
from fishstock.tasks.common.faults import Lesson, Practice
from fishstock.tasks.common.simulated_life import YEARS, simulate_life


def simulate(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """The pairs of the stock that is made for `sustainable_yield`."""
    tables, truth = simulate_life(rng)
    pairs = tables["stock_recruit"] | {"origin": ["simulated"] * YEARS}
    return {"data": pairs}, {name: truth[name] for name in ("true_alpha", "true_beta")}


PRACTICE = Practice(
    noun="pairs",
    simulate=simulate,
    answers=("alpha", "alpha_lower", "alpha_upper", "beta"),
    briefing="Tell the students that recruitment follows Ricker's curve.",
    question="How many recruits does a spawner give when the stock is small (alpha)? Use Ricker's curve.",
    lesson=Lesson(8, "the straight line that Ricker's curve becomes", ("alpha",)),
    place="year class",
    faults={
        "slipped decimal point": faults.slipped_point("data", "recruits"),
        "change of unit": faults.changed_unit("data", "recruits"),
    },
)
