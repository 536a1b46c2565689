"""A removal sample for each student."""

from typing import Any

import numpy as np

from fishstock.methods.simulate import removal_season
from fishstock.tasks.common import faults
from fishstock.tasks.common.faults import Lesson, Planted, Practice, Tables

PASSES, HOURS, MINUTES = 4, (9, 10, 11, 12), 40


def simulate(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """Four passes that each take 35 to 50% of 200 to 900 fish."""
    n0, chance = int(rng.integers(200, 900)), round(rng.uniform(0.35, 0.5), 2)
    catch = removal_season(n0, -np.log(1 - chance), np.ones(PASSES), 0, 0, rng).catch
    table = {"pass": range(1, PASSES + 1), "catch": catch, "origin": ["simulated"] * PASSES}
    return {"data": table}, {"true_n0": n0, "true_capture_probability": chance}


def with_clues(tables: Tables, rng: np.random.Generator) -> Tables:
    """The clock's readings at the start and the end of each pass."""
    clues = {"began": [f"{hour}:00" for hour in HOURS], "ended": [f"{hour}:{MINUTES}" for hour in HOURS]}
    return faults.changed(tables, "data", clues)


def _wrong_order(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
    first, second = sorted(rng.choice(PASSES, 2, replace=False).tolist())
    order = list(range(PASSES))
    order[first], order[second] = second, first
    swapped = {name: [tables["data"][name][row] for row in order] for name in ("catch", "began", "ended")}
    finding = f"Passes {first + 1} and {second + 1} were entered in the wrong order, as the clock shows."
    return Planted(faults.changed(tables, "data", swapped), tables, finding, first + 1)


def _shortened(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
    first, last = sorted(rng.integers(1, PASSES + 1, 2).tolist())
    short = int(rng.integers(10, 25))
    minutes = np.array([short if first <= number <= last else MINUTES for number in range(1, PASSES + 1)])
    rate = -np.log(1 - truth["true_capture_probability"])
    catch = removal_season(int(truth["true_n0"]), rate, minutes / MINUTES, 0, 0, rng).catch
    ended = [f"{hour}:{minute}" for hour, minute in zip(HOURS, minutes)]
    faulty = faults.changed(tables, "data", {"catch": catch, "ended": ended})
    finding = f"Passes {first} to {last} lasted {short} minutes and not {MINUTES}. Give each pass its effort."
    return Planted(faulty, faults.changed(faulty, "data", {"effort": minutes / MINUTES}), finding, first)


PRACTICE = Practice(
    noun="sample",
    simulate=simulate,
    answers=("estimate", "lower", "upper"),
    briefing="Tell the students that the reach was closed with nets.",
    question="How many fish did the reach hold before the first pass? It was closed with nets.",
    faults={"passes out of order": _wrong_order, "shortened passes": _shortened},
    with_clues=with_clues,
    clues="The columns `began` and `ended` are the times of each pass.",
    lesson=Lesson(2, "the maximum likelihood estimate, and its profile interval", ("moran_n0", "lower", "upper")),
    place="pass",
)
