"""A simulated fish with its life history and thirty year classes, for practice data."""

from typing import Any

import numpy as np

from fishstock.methods import growth
from fishstock.methods.equilibrium import Stock
from fishstock.methods.per_recruit import LifeTable, spawning_per_recruit, yield_per_recruit
from fishstock.methods.recruitment import Ricker, from_steepness

NATURAL_MORTALITY, YEARS, NOISE = 0.25, 30, 0.3


def simulate_life(rng: np.random.Generator) -> tuple[dict[str, Any], dict[str, float]]:
    """A fish of twelve ages, with spawners from a tenth of their unfished level to just above it."""
    age = np.arange(1.0, 13)
    weight = growth.bertalanffy(age + 0.5, rng.uniform(2, 6), rng.uniform(0.2, 0.35), 0).round(3)
    maturity, selectivity = ((1 / (1 + np.exp(2 * (rng.uniform(*half) - age)))).round(2) for half in ((3, 4.5), (2, 3)))
    life = LifeTable(age, weight, weight * maturity, NATURAL_MORTALITY, selectivity)
    unfished, recruits = float(spawning_per_recruit(life)(0.0)), float(rng.integers(500, 5000))
    curve = Ricker(*from_steepness("ricker", rng.uniform(0.6, 1), recruits, unfished))
    spawners = (rng.uniform(0.1, 1.1, YEARS) * recruits * unfished).round()
    pairs = {
        "year class": range(1995, 1995 + YEARS),
        "spawners": spawners,
        "recruits": (curve.recruits(spawners) * rng.lognormal(0, NOISE, YEARS)).round(),
    }
    ages = {"age": age, "weight (kg)": weight, "maturity": maturity, "selectivity": selectivity}
    best = Stock(curve, spawning_per_recruit(life), yield_per_recruit(life)).optimum()
    truth = {"true_msy": best.msy, "true_f_msy": best.f_msy, "true_alpha": curve.alpha, "true_beta": curve.beta}
    return {"data": ages | {"origin": ["simulated"] * age.size}, "stock_recruit": pairs}, truth
