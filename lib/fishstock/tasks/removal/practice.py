"""A removal sample for each student."""

from typing import Any

import numpy as np

from fishstock.methods.simulate import removal_season
from fishstock.tasks.common import faults
from fishstock.tasks.common.faults import Planted, Practice, Tables

PASSES = 4


def simulate(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """Four passes that each take 35 to 50% of 200 to 900 fish."""
    n0, chance = int(rng.integers(200, 900)), round(rng.uniform(0.35, 0.5), 2)
    catch = removal_season(n0, -np.log(1 - chance), np.ones(PASSES), 0, 0, rng).catch
    table = {"pass": range(1, PASSES + 1), "catch": catch, "origin": ["simulated"] * PASSES}
    return {"data": table}, {"true_n0": n0, "true_capture_probability": chance}


def with_clues(tables: Tables, rng: np.random.Generator) -> Tables:
    """The clock's readings at the start and the end of each pass."""
    clues = {"began": [f"{hour}:00" for hour in (9, 10, 11, 12)], "ended": [f"{hour}:40" for hour in (9, 10, 11, 12)]}
    return faults.changed(tables, "data", clues)


def _wrong_order(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
    order = [0, 2, 1, 3]
    swapped = {name: [tables["data"][name][row] for row in order] for name in ("catch", "began", "ended")}
    finding = "Passes 2 and 3 were entered in the wrong order, as the clock shows."
    return Planted(faults.changed(tables, "data", swapped), tables, finding)


def _shortened(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
    effort, rate = np.array([1, 1, 0.5, 0.5]), -np.log(1 - truth["true_capture_probability"])
    catch = removal_season(int(truth["true_n0"]), rate, effort, 0, 0, rng).catch
    faulty = faults.changed(tables, "data", {"catch": catch, "ended": ["9:40", "10:40", "11:20", "12:20"]})
    finding = "The last two passes lasted half as long, so the stock is understated. Give each pass its effort."
    return Planted(faulty, faults.changed(faulty, "data", {"effort": effort}), finding)


PRACTICE = Practice(
    noun="sample",
    simulate=simulate,
    answers=("estimate", "lower", "upper"),
    briefing="Tell the students that the reach was closed with nets.",
    question="How many fish did the reach hold before the first pass? It was closed with nets.",
    faults={"passes out of order": _wrong_order, "shortened passes": _shortened},
    with_clues=with_clues,
    clues="The columns `began` and `ended` are the times of each pass.",
)
