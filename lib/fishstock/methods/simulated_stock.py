"""An age-structured stock with a known history, on which a VPA can be tried."""

from dataclasses import dataclass

import numpy as np

from fishstock.methods.catch_equation import exploitation_rate
from fishstock.methods.recruitment import BevertonHolt, from_steepness
from fishstock.methods.vpa import CatchAtAge, History

NATURAL_MORTALITY, STEEPNESS, UNFISHED_RECRUITS = 0.3, 0.6, 10_000.0


@dataclass(frozen=True)
class SimulatedStock:
    """The true history, in thousands and kg from age 1, and a survey of each age at the start of each year."""

    truth: History
    survey: np.ndarray


def simulate_stock(
    fishing: np.ndarray, rng: np.random.Generator, ages: int = 6, recruit_noise: float = 0.3, survey_noise: float = 0.2
) -> SimulatedStock:
    """Run forward from the unfished state under each year's full F, with Baranov's equation and exact catches.

    The last age is a plus group, fished as the age before it is. Recruits follow a Beverton-Holt curve. Both noises
    are standard deviations on the log scale.
    """
    age, years = np.arange(1, ages + 1), len(fishing)
    weight = np.round(3 * (1 - np.exp(-0.35 * age)) ** 3, 2)
    maturity = np.clip((age - 1) / 3, 0, 1).round(2)
    selectivity = np.minimum(age / min(3, ages - 1), 1) ** 1.5
    unfished = np.exp(-NATURAL_MORTALITY * (age - 1))
    unfished[-1] /= -np.expm1(-NATURAL_MORTALITY)
    curve = BevertonHolt(*from_steepness("beverton_holt", STEEPNESS, UNFISHED_RECRUITS, unfished @ (weight * maturity)))

    rates, numbers = np.outer(fishing, selectivity), np.empty((years, ages))
    numbers[0] = UNFISHED_RECRUITS * unfished
    for year in range(1, years):
        survivors = numbers[year - 1] * np.exp(-rates[year - 1] - NATURAL_MORTALITY)
        recruits = curve.recruits(numbers[year - 1] @ (weight * maturity)) * rng.lognormal(0, recruit_noise)
        numbers[year] = [recruits, *survivors[:-2], survivors[-2:].sum()]
    catch = numbers * exploitation_rate(rates, NATURAL_MORTALITY)
    table = CatchAtAge(catch, *(values + 0 * catch for values in (NATURAL_MORTALITY, weight, maturity)))
    return SimulatedStock(
        History(table, numbers, rates), 0.01 * numbers * rng.lognormal(0, survey_noise, numbers.shape)
    )


def rise_and_fall(years: int) -> np.ndarray:
    """A fishery that grows until it overfishes, and is then cut back: F from 0.1 up to 0.75 and down to 0.3."""
    return np.interp(np.linspace(0, 1, years), [0, 0.5, 0.7, 1], [0.1, 0.75, 0.7, 0.3])
