"""A depletion season for each student."""

from typing import Any

import numpy as np

from fishstock.methods.simulate import removal_season

DAYS, NATURAL_MORTALITY, NOISE = 14, 0.005, 0.1
KEY_COLUMNS = ("file", "true_n0", "true_q", "natural_mortality", "n0", "n0_lower", "n0_upper", "delury_n0")
NOUN, ANSWERS, SETTINGS = "season", KEY_COLUMNS[4:], {"natural_mortality": NATURAL_MORTALITY}
BRIEFING = f"Tell the students that M is {NATURAL_MORTALITY} per day."


def simulate(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """Two weeks that take about 55-80% of a stock of 3,000 to 20,000."""
    n0, effort = int(rng.integers(3000, 20_000)), rng.integers(5, 20, DAYS)
    q = rng.uniform(0.9, 1.6) / effort.sum()
    season = removal_season(n0, q, effort, NATURAL_MORTALITY, NOISE, rng)
    table = {"day": range(1, DAYS + 1), "catch": season.catch, "effort": season.effort, "origin": ["simulated"] * DAYS}
    return {"data": table}, {"true_n0": n0, "true_q": q, **SETTINGS}
