"""The pieces of a projection, against their definitions."""

import numpy as np
from pytest import approx

from fishstock.methods.projection import Biology, Recruitment, State, fixed_f, project
from fishstock.methods.recruitment import BevertonHolt, Constant

ONES = np.ones(3)


def test_recruitment_noise_has_the_stated_mean_spread_and_autocorrelation():
    factors = Recruitment(Constant(1), 0.6, 0.5, bias_correction=True).factors(12, 100_000, np.random.default_rng(0))
    assert factors[-1].mean() == approx(1, abs=0.01) and np.log(factors[-1]).std() == approx(0.6, abs=0.01)
    assert np.corrcoef(np.log(factors[-2:]))[0, 1] == approx(0.5, abs=0.01)


def test_popes_catch_is_taken_at_mid_year():
    life = Biology(0.4 * ONES, ONES, 2 * ONES, ONES, ONES, 1, equation="pope")
    assert life.yield_per_fish(np.log(2)) == approx(np.exp(-0.2) * 0.5 * 2 * ONES)


def test_recruits_at_age_2_come_from_the_spawners_of_two_years_before():
    life, curve = Biology(0.2 * ONES, ONES, ONES, ONES, ONES, 2), BevertonHolt(3, 0.01)
    start = State(np.array([[0, 50, 80.0]]), np.array([[100, 300.0]]), np.array([0.1]))
    paths = project(life, curve, start, [fixed_f(0.1)] * 3, np.ones((3, 1)))
    assert paths.recruits[:, 0] == approx(curve.recruits(np.array([100, 300, paths.ssb[0, 0]])))
