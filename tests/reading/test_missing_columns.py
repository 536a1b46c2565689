"""The refusal of a file that lacks a column."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fishstock
from fishstock import InputError


def test_a_missing_column_says_why_its_near_relative_cannot_serve():
    with pytest.raises(InputError, match="'Cumulative catch' cannot serve, because it holds running totals"):
        fishstock.removal({"Pass": [1, 2, 3], "Cumulative catch": [77, 127, 164]})
    spawners = np.linspace(1000, 9000, 12)
    run = np.append([np.nan] * 2, spawners * np.exp(1.5 - spawners / 5000 + 0.01 * (-1) ** np.arange(12)))
    runs = pd.DataFrame({"Year": range(1990, 2004), "Escapement": [*spawners, 4000, 4000], "Total run": run})
    with pytest.raises(InputError, match="head the run recruits, and set `recruit_lag`"):
        fishstock.stock_recruit(runs)
    cured = fishstock.stock_recruit(runs.rename(columns={"Total run": "recruits"}), recruit_lag=2)
    assert cured["alpha"] == approx(np.exp(1.5), rel=0.02)
