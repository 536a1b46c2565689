"""A stock with its catch at age and a survey, for each student."""

from typing import Any

import numpy as np

from fishstock.methods.simulated_stock import NATURAL_MORTALITY, SimulatedStock, rise_and_fall, simulate_stock
from fishstock.tasks.common import faults
from fishstock.tasks.common.faults import Lesson, Planted, Practice, Tables

YEARS, SELECTIVITY = np.arange(1995, 2025), [0.19, 0.54, 1, 1, 1, 1]


def as_tables(stock: SimulatedStock) -> dict[str, dict[str, Any]]:
    """The columns of each file, by its parameter. The survey covers the last 20 years, and every age but the oldest."""
    table = stock.truth.table
    ages = np.arange(1, table.catch.shape[1] + 1)
    labels, names = [*map(str, ages[:-1]), f"{ages[-1]}+"], [f"survey age {age}" for age in ages[:-1]]
    return {
        "data": {"year (catch in thousands)": YEARS} | dict(zip(labels, table.catch.T.round(2))),
        "weight": {"age": labels, "weight (kg)": table.weight[0]},
        "maturity": {"age": labels, "maturity": table.maturity[0]},
        "indices": {"year": YEARS[-20:]} | dict(zip(names, stock.survey[-20:].T.round(3))),
        "index_settings": {
            "index": names,
            "follows": ["numbers"] * len(names),
            "first_age": ages[:-1],
            "last_age": ages[:-1],
        },
    }


def simulate(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """Thirty years of a fishery that overfishes, and is cut back by more or less."""
    stock = simulate_stock(rise_and_fall(YEARS.size) * np.linspace(1, rng.uniform(0.7, 1.4), YEARS.size), rng)
    truth = {"true_ssb": stock.truth.spawning_biomass()[-1], "true_mean_f": stock.truth.fishing[-1].mean()}
    return as_tables(stock), truth


def with_lesson_headers(tables: Tables, rng: np.random.Generator) -> Tables:
    """Head the survey's columns by their ages alone, as lesson 5's code expects."""
    indices = {name.removeprefix("survey age "): values for name, values in tables["indices"].items()}
    return faults.changed(tables | {"indices": indices}, "index_settings", {"index": list(indices)[1:]})


def _creeping_survey(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
    percent = int(rng.integers(5, 9))
    creep = (1 + percent / 100) ** np.arange(20)
    columns = {name: (values * creep).round(3) for name, values in tables["indices"].items() if name != "year"}
    finding = (
        f"The survey's catchability rose by {percent}% a year, so the stock is overstated. A retrospective analysis "
        "shows a positive Mohn's rho. The survey's residuals drift, and the catches show no step."
    )
    return Planted(faults.changed(tables, "indices", columns), tables, finding, None, measurable=False)


def _unreported_catch(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
    first = int(rng.integers(2012, 2022))
    share = np.where(first <= YEARS, 0.5, 1)
    columns = {age: (catch * share).round(2) for age, catch in tables["data"].items() if age[0].isdigit()}
    finding = (
        f"From {first} on, half of the catch was not reported. The catch of every age drops in that year, and the "
        "survey's residuals shift around it."
    )
    return Planted(faults.changed(tables, "data", columns), tables, finding, first, measurable=False)


def _slipped_point(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
    """The slip is in the survey, since one in the catches moves the last stock only if it is in the last year."""
    row, age = -int(rng.integers(1, 6)), str(rng.integers(1, 6))
    index = np.array(tables["indices"][age])
    index[row] = round(100 * index[row], 1)
    finding = f"The survey's index at age {age} in {YEARS[row]} is 100 times too large, as its residual shows."
    return Planted(faults.changed(tables, "indices", {age: index}), tables, finding, int(YEARS[row]))


PRACTICE = Practice(
    noun="stock",
    simulate=simulate,
    answers=("ssb", "ssb_lower", "ssb_upper", "mean_f"),
    briefing=f"Tell the students that M is {NATURAL_MORTALITY} per year. The key is for {YEARS[-1]}.",
    question=f"What was the spawning biomass at the start of {YEARS[-1]}? M is {NATURAL_MORTALITY} per year.",
    faults={
        "creeping survey": _creeping_survey,
        "unreported catch": _unreported_catch,
        "slipped decimal point": _slipped_point,
    },
    settings={"natural_mortality": NATURAL_MORTALITY, "tuning": "all"},
    with_clues=with_lesson_headers,
    clues=(
        "The file with the shortest name has the catch at age, in thousands. Those that end in `weight` and `maturity` "
        "have the weight in kg and the mature share of each age, and `indices` has a survey at the start of each year. "
        "Read each with `index_col=0`. Only fishstock needs `index_settings`. "
        f"The selectivities of the six ages are {SELECTIVITY}."
    ),
    lesson=Lesson(
        5,
        "a VPA that is tuned to the survey",
        ("ssb",),
        {"tuning": None, "terminal_f": SELECTIVITY, "equation": "pope"},
    ),
    place="year",
)
