"""`sustainable_yield` against values that are worked out by other means."""

import numpy as np
from pytest import approx

import fishstock
from helpers import EXAMPLES


def test_mean_recruitment_is_the_median_times_exp_half_the_variance():
    ages = {"data": EXAMPLES / "suda1970.csv", "natural_mortality": 0.25}
    result = fishstock.sustainable_yield(**ages, stock_recruit=EXAMPLES / "suda1970_recruits.csv", recruit_lag=0)
    mean = fishstock.sustainable_yield(
        **ages, alpha=result["alpha"] * np.exp(result["sigma"] ** 2 / 2), beta=result["beta"]
    )
    assert result["msy_mean_recruitment"] == approx(mean["msy"])
