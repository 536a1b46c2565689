"""The removal estimators, against the published examples that the R package FSA is validated on."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from fishstock.methods.passes import estimate_passes, two_unequal_passes


def test_published_examples():
    found = estimate_passes([38, 26, 12])
    assert (found.carle_strub, found.carle_strub_se) == approx((91, 9.7), abs=0.05)
    assert estimate_passes([5, 7, 8]).carle_strub == 44
    found = estimate_passes([79, 28])
    assert (found.seber, found.seber_se) == (approx(122, abs=0.5), approx(8.8, abs=0.05))
    found = estimate_passes([45, 11, 18, 8])
    assert (found.moran, found.lower, found.upper) == approx((90.6, 83.4, 109.2), abs=0.05)


def test_morans_stock_maximises_a_chain_of_binomials():
    catch = np.array([64, 27, 12])

    def best(stock):
        left = stock - (catch.cumsum() - catch)
        return -optimize.minimize_scalar(lambda p: -stats.binom.logpmf(catch, left, p).sum(), bounds=(0, 1)).fun

    assert estimate_passes(catch).moran == approx(max(range(103, 200), key=best), abs=0.6)


@given(st.lists(st.integers(0, 5000), min_size=2, max_size=6))
def test_any_counts_give_ordered_values_or_a_reason(catch):
    found = estimate_passes(catch)
    values = [value for value in (sum(catch), found.lower, found.moran, found.upper) if not np.isnan(value)]
    assert values == approx(sorted(values))
    assert found.problem or found.carle_strub >= sum(catch)


@pytest.mark.parametrize("catch", [[5, 7, 8], [10, 10], [0, 0, 0], [12]])
def test_no_decline_gives_no_likelihood_estimate(catch):
    found = estimate_passes(catch)
    assert found.problem and np.isnan([found.moran, found.zippin]).all()


@given(st.floats(0.2, 3), st.floats(0.3, 1))
def test_two_unequal_passes_recover_the_stock(fishing, power):
    first, second = 500 * -np.expm1(-fishing), 500 * np.exp(-fishing) * -np.expm1(-power * fishing)
    assert two_unequal_passes(first, second, power) == approx(500)
