"""A season with a daily condition, for each student."""

from typing import Any

import numpy as np

from fishstock.methods.simulate import condition_season
from fishstock.tasks.common import faults
from fishstock.tasks.common.faults import Lesson, Practice, Tables

DAYS, NOISE = 20, 0.1


def simulate(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """Twenty days that take over half of 2 to 8 tonnes, in conditions that tend to worsen."""
    n0, exponent = float(rng.integers(2000, 8000)), round(rng.uniform(0.4, 1), 2)
    effort = rng.integers(60, 160, DAYS).astype(float)
    condition = (rng.uniform(0.55, 1, DAYS) * np.linspace(1, 0.85, DAYS)).round(2)
    q = rng.uniform(0.9, 1.4) / (effort @ condition**exponent)
    catch = condition_season(n0, q, exponent, effort, condition, NOISE, rng).catch.round(1)
    table = {"day": range(1, DAYS + 1), "catch (kg)": catch, "effort": effort, "condition": condition}
    return {"data": table | {"origin": ["simulated"] * DAYS}}, {"true_n0": n0, "true_q": q, "true_exponent": exponent}


def with_clues(tables: Tables, rng: np.random.Generator) -> Tables:
    """Every student gets the column that could reveal a fault."""
    return faults.with_receipts(tables, "catch (kg)", rng)


PRACTICE = Practice(
    noun="season",
    simulate=simulate,
    answers=("profile_n0", "profile_n0_lower", "profile_n0_upper", "profile_exponent", "n0", "exponent"),
    briefing="Tell the students that effort is in hours, and that nothing dies naturally.",
    question="What did the stock weigh before day 1? Effort is in hours, and nothing dies naturally.",
    faults={
        "swapped digits": faults.swapped_digits("catch (kg)"),
        "unreported catch": faults.unreported_catch("catch (kg)"),
    },
    with_clues=with_clues,
    clues=faults.RECEIPTS,
    lesson=Lesson(10, "the paper's regression, with the exponent from 0 to 1 that fits best", ("n0",)),
    place="day",
)
