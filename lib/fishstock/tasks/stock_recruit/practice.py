"""Thirty year classes, for each student."""

from typing import Any

import numpy as np

from fishstock.tasks.common import faults as _faults
from fishstock.tasks.sustainable_yield import practice

NOUN, ANSWERS = "pairs", ("alpha", "alpha_lower", "alpha_upper", "beta")
SETTINGS: dict[str, Any] = {}
BRIEFING = "Tell the students that recruitment follows Ricker's curve."
QUESTION = "How many recruits does a spawner give when the stock is small (alpha)? Use Ricker's curve."
FAULTS = {
    "slipped decimal point": _faults.slipped_point("data", "recruits"),
    "change of unit": _faults.changed_unit("data", "recruits"),
}


def simulate(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """The pairs of the stock that is made for `sustainable_yield`."""
    tables, truth = practice.simulate(rng)
    pairs = tables["stock_recruit"] | {"origin": ["simulated"] * practice.YEARS}
    return {"data": pairs}, {name: truth[name] for name in ("true_alpha", "true_beta")}
