"""The warnings of `depletion` about its data and its fit."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fishstock
from fishstock.methods.residuals import find_slips
from helpers import CRAB_CATCH, CRAB_EFFORT, warned

DAYS = pd.DataFrame(
    {
        "catch": [120, 71, 98, 60, 77, 41, 58, 37],
        "effort": [10, 9, 11, 10, 12, 8, 10, 9],
        "condition": [1, 0.6, 0.9, 0.6, 0.8, 0.6, 0.9, 0.7],
    }
)


@pytest.mark.parametrize(("key", "last"), [("n0_falling_q", 0.7), ("n0_rising_q", 1 / 0.7)])
@pytest.mark.parametrize("task", ["depletion", "daily_catchability"])
def test_a_drift_in_catchability_is_a_drift_in_effort(task, key, last):
    analyse = getattr(fishstock, task)
    drifted = DAYS.assign(effort=DAYS["effort"] * np.linspace(1, last, 8))
    assert analyse(DAYS)[key] == approx(analyse(drifted).estimate, rel=1e-5)


@pytest.mark.parametrize("day", [0, 6, 12])
def test_a_catch_with_a_zero_too_many_is_named_first(day):
    catch = np.array(CRAB_CATCH)
    assert not find_slips(catch, np.array(CRAB_EFFORT), True)
    catch[day] *= 10
    assert f"row {day + 2} " in fishstock.depletion({"catch": catch, "effort": CRAB_EFFORT}).warnings[0]


def test_a_season_whose_catch_rate_first_rises_is_said_not_to_fit():
    days = np.arange(30)
    result = fishstock.depletion({"catch": np.round(940 - 3 * (days - 12) ** 2), "effort": [10] * 30})
    assert result["answer"].startswith("The depletion model does not fit") and warned(result, "`start` set to 13")
