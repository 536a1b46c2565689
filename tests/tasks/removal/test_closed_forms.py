"""`removal` against values that are worked out by other means."""

import numpy as np
from pytest import approx
from scipy import stats

import fishstock
from fishstock.methods.passes import estimate_passes


def test_pearsons_test_of_four_passes_has_two_degrees_of_freedom():
    catch = np.array([90, 30, 35, 8])
    found = estimate_passes(catch)
    chance = catch.sum() / (4 * found.moran - catch @ [3, 2, 1, 0])
    expected = found.moran * chance * (1 - chance) ** np.arange(4)
    assert found.fit_p == approx(stats.chi2.sf(((catch - expected) ** 2 / expected).sum(), 2))


def test_the_varying_limits_are_the_profile_at_a_raised_threshold():
    catch = np.array([500, 250, 125])
    found = estimate_passes(catch, variation=0.1)
    chance, left = 0.5, np.mean([1000, 500, 250])
    inflation = 1 + 0.1**2 * left * (1 - chance) * np.log(1 - chance) ** 2 / chance
    wider = estimate_passes(catch, 2 * stats.norm.cdf(1.96 * np.sqrt(inflation)) - 1)
    assert (found.varying_lower, found.varying_upper) == approx((wider.lower, wider.upper), rel=1e-3)


def test_two_passes_under_a_rise_in_catchability():
    stock = fishstock.removal([80, 40])["n0_rising_q"]
    first_f = -np.log(1 - 80 / stock)
    assert (stock - 80) * (1 - np.exp(-first_f / 0.7)) == approx(40)
