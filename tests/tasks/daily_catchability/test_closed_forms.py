"""`daily_catchability` against values that are worked out by other means."""

import numpy as np
import pandas as pd
from pytest import approx
from scipy import stats

import fishstock

DAYS = pd.DataFrame(
    {
        "catch": [120, 71, 98, 60, 77, 41, 58, 37],
        "effort": [10, 9, 11, 10, 12, 8, 10, 9],
        "condition": [1, 0.6, 0.9, 0.6, 0.8, 0.6, 0.9, 0.7],
    }
)


def test_the_log_profiles_limits_are_those_of_an_f_test():
    result = fishstock.daily_catchability(DAYS)
    removed = DAYS["catch"].cumsum().shift(fill_value=0).to_numpy()

    def squares(stock):
        response = np.log(DAYS["catch"] / DAYS["effort"]) - np.log(1 - removed / stock)
        return np.polyfit(np.log(DAYS["condition"]), response, 1, full=True)[1][0]

    for limit in (result.lower, result.upper):
        assert (squares(limit) / squares(result.estimate) - 1) * 5 == approx(stats.f.ppf(0.95, 1, 5), rel=1e-4)
