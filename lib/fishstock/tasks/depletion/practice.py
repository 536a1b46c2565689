"""A depletion season for each student."""

from typing import Any

import numpy as np

from fishstock.methods.depletion import leslie
from fishstock.methods.season import Season
from fishstock.methods.simulate import removal_season
from fishstock.tasks.common import faults
from fishstock.tasks.common.faults import Lesson, Planted, Practice, Tables

DAYS, NATURAL_MORTALITY, NOISE = 14, 0.005, 0.1


def simulate(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """Two weeks that take about 55-80% of a stock of 3,000 to 20,000."""
    n0, effort = int(rng.integers(3000, 20_000)), rng.integers(5, 20, DAYS)
    q = rng.uniform(0.9, 1.6) / effort.sum()
    season = removal_season(n0, q, effort, NATURAL_MORTALITY, NOISE, rng)
    table = {"day": range(1, DAYS + 1), "catch": season.catch, "effort": season.effort, "origin": ["simulated"] * DAYS}
    return {"data": table}, {"true_n0": n0, "true_q": q, "natural_mortality": NATURAL_MORTALITY}


def with_clues(tables: Tables, rng: np.random.Generator) -> Tables:
    """Every fleet changes its gear on some day, so only the catch rates can say whether that mattered."""
    larger = np.arange(DAYS) >= rng.integers(4, DAYS - 3)
    tables = faults.changed(tables, "data", {"gear size": np.where(larger, rng.integers(150, 200), 100)})
    return faults.with_receipts(tables, "catch", rng)


def _day_of_new_gear(tables: Tables) -> int:
    return int(np.argmax(tables["data"]["gear size"])) + 1


def _rising_catchability(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
    growth, effort = tables["data"]["gear size"] / 100, tables["data"]["effort"]
    season = removal_season(int(truth["true_n0"]), truth["true_q"] * growth, effort, NATURAL_MORTALITY, NOISE, rng)
    faulty = faults.with_receipts(faults.changed(tables, "data", {"catch": season.catch}), "catch", rng)
    day = _day_of_new_gear(tables)
    finding = f"The catch rate steps up on day {day}, with the larger gear. Multiply the effort by the gear size."
    return Planted(faulty, faults.changed(faulty, "data", {"effort": effort * growth}), finding, day)


def _arrivals(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
    data = tables["data"]
    day = int(rng.choice([day for day in range(7, DAYS) if abs(day - _day_of_new_gear(tables)) > 2]))
    arrived = int(truth["true_n0"] / 2)
    more = removal_season(arrived, truth["true_q"], data["effort"][day - 1 :], NATURAL_MORTALITY, 0, rng)
    faulty = faults.changed(tables, "data", {"catch": data["catch"] + np.append(np.zeros(day - 1), more.catch)})
    finding = (
        f"The catch rate steps up on day {day}, which is not when the gear changed. Half as many animals again "
        "arrived. Fit only the days before."
    )
    earlier = {name: list(column)[: day - 1] for name, column in data.items()}
    return Planted(faults.with_receipts(faulty, "catch", rng), {"data": earlier}, finding, day)


def by_leslie(tables: Tables) -> tuple[float, ...]:
    """Lesson 1's estimate and Fieller's interval. It allows for M by turning each catch into animals of day 1."""
    effort = np.array(tables["data"]["effort"])
    catch = tables["data"]["catch"] * np.exp(NATURAL_MORTALITY * np.arange(effort.size))
    fit = leslie(Season(catch, effort), timing="start")
    return fit.n0, *fit.fieller_interval()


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
    clues=f"Effort is in boats, and `gear size` may or may not affect what they catch. {faults.RECEIPTS}",
    lesson=Lesson(1, "Leslie's line with natural mortality, and its confidence interval", by_leslie),
    place="day",
)
