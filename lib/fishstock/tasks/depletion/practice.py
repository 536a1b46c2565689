"""A depletion season for each student."""

from typing import Any

import numpy as np

from fishstock.methods.simulate import removal_season
from fishstock.tasks.common import faults
from fishstock.tasks.common.faults import Planted, Practice, Tables

DAYS, NATURAL_MORTALITY, NOISE = 14, 0.005, 0.1


def simulate(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """Two weeks that take about 55-80% of a stock of 3,000 to 20,000."""
    n0, effort = int(rng.integers(3000, 20_000)), rng.integers(5, 20, DAYS)
    q = rng.uniform(0.9, 1.6) / effort.sum()
    season = removal_season(n0, q, effort, NATURAL_MORTALITY, NOISE, rng)
    table = {"day": range(1, DAYS + 1), "catch": season.catch, "effort": season.effort, "origin": ["simulated"] * DAYS}
    return {"data": table}, {"true_n0": n0, "true_q": q, "natural_mortality": NATURAL_MORTALITY}


def with_clues(tables: Tables, rng: np.random.Generator) -> Tables:
    """Every student gets the columns that could reveal a fault, so that having them gives nothing away."""
    tables = faults.changed(tables, "data", {"gear size": rng.normal(100, 1.5, DAYS).round()})
    return faults.with_receipts(tables, "catch", rng)


def _rising_catchability(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
    growth = np.linspace(1, rng.uniform(1.4, 1.6), DAYS)
    gear, effort = (tables["data"]["gear size"] * growth).round(), tables["data"]["effort"]
    season = removal_season(int(truth["true_n0"]), truth["true_q"] * growth, effort, NATURAL_MORTALITY, NOISE, rng)
    faulty = faults.changed(tables, "data", {"catch": season.catch, "gear size": gear})
    faulty = faults.with_receipts(faulty, "catch", rng)
    finding = (
        f"The gear grew by about {growth[-1] - 1:.0%}, so catchability rose and the stock is overstated. Multiply the "
        "effort by the gear size."
    )
    return Planted(faulty, faults.changed(faulty, "data", {"effort": effort * gear}), finding)


def _arrivals(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
    day, data = int(rng.integers(8, 11)), tables["data"]
    more = removal_season(int(truth["true_n0"] / 2), truth["true_q"], data["effort"][day:], NATURAL_MORTALITY, 0, rng)
    faulty = faults.changed(tables, "data", {"catch": data["catch"] + np.append(np.zeros(day), more.catch)})
    finding = (
        f"The catch rate steps up on day {day + 1}, when half as many animals again arrived. Fit only the days before."
    )
    earlier = {name: list(column)[:day] for name, column in data.items()}
    return Planted(faults.with_receipts(faulty, "catch", rng), {"data": earlier}, finding)


PRACTICE = Practice(
    noun="season",
    simulate=simulate,
    answers=("n0", "n0_lower", "n0_upper", "delury_n0"),
    briefing=f"Tell the students that M is {NATURAL_MORTALITY} per day.",
    question=f"How many animals were there at the start of day 1? Natural mortality is {NATURAL_MORTALITY} per day.",
    faults={
        "swapped digits": faults.swapped_digits("catch"),
        "unreported catch": faults.unreported_catch("catch"),
        "rising catchability": _rising_catchability,
        "arriving animals": _arrivals,
    },
    settings={"natural_mortality": NATURAL_MORTALITY},
    with_clues=with_clues,
    clues="Effort is in boats, `gear size` is their mean length of net, and `receipts` is what the buyers paid for.",
)
