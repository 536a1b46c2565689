"""A stock with its catch at age and a survey, for each student."""

from typing import Any

import numpy as np

from fishstock.methods.simulated_stock import NATURAL_MORTALITY, SimulatedStock, rise_and_fall, simulate_stock

YEARS = np.arange(1995, 2025)
NOUN, ANSWERS = "stock", ("ssb", "ssb_lower", "ssb_upper", "mean_f")
SETTINGS = {"natural_mortality": NATURAL_MORTALITY, "tuning": "all"}
BRIEFING = f"Tell the students that M is {NATURAL_MORTALITY} per year. The key is for {YEARS[-1]}."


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
