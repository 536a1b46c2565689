"""One year class's catches, for each student."""

from typing import Any

import numpy as np

from fishstock.methods.simulate import removal_season
from fishstock.tasks.common import faults
from fishstock.tasks.common.faults import Lesson, Practice, Tables

AGES = 8
SETTINGS = {"natural_mortality": 0.2, "terminal_f": 0.5}


def simulate(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """20,000 to 90,000 fish, which are fully selected from age 3."""
    n0, selectivity = int(rng.integers(20_000, 90_000)), np.minimum(np.arange(1, AGES + 1) / 3, 1)
    catch = removal_season(n0, 0.5, selectivity, SETTINGS["natural_mortality"], 0.2, rng).catch
    return {"data": {"age": range(1, AGES + 1), "catch": catch, "origin": ["simulated"] * AGES}}, {"true_n0": n0}


def with_clues(tables: Tables, rng: np.random.Generator) -> Tables:
    """Every student gets the column that could reveal a fault."""
    return faults.with_receipts(tables, "catch", rng)


PRACTICE = Practice(
    noun="cohort",
    simulate=simulate,
    answers=("estimate",),
    briefing="Tell the students that M is 0.2 per year, and that F at the last age is about 0.5.",
    question="How many fish did the cohort have at age 1? M is 0.2 per year, and F at the last age is about 0.5.",
    faults={"swapped digits": faults.swapped_digits("catch"), "unreported catch": faults.unreported_catch("catch")},
    settings=SETTINGS,
    with_clues=with_clues,
    clues=faults.RECEIPTS,
    lesson=Lesson(4, "cohort analysis with Pope's approximation", ("n0_pope",)),
    place="age",
)
