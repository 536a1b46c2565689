import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from fishstock.methods import catchability_variants as variants
from fishstock.methods.catchability import fit_catchability, influence, profile_exponent, regressors, sum_of_squares
from fishstock.methods.log_profile import fit_log_profile
from fishstock.methods.season import Season, daily_condition
from fishstock.methods.simulate import condition_season
from helpers import BASS, shares

EFFORT = np.array([130.0, 160, 140, 30, 90, 95, 100, 130, 85, 135])
CONDITION = np.array([0.96, 0.6, 0.8, 0.5, 0.85, 0.95, 0.55, 0.7, 0.9, 0.65])


def season(exponent=0.7, noise=0.0, condition=CONDITION):
    return condition_season(3700, 6e-4, exponent, EFFORT, condition, noise, np.random.default_rng(1))


noisy = fit_catchability(regressors(season(noise=0.08), CONDITION))


def test_the_simulator_follows_equation_3():
    catch = season().catch
    assert catch / EFFORT == approx(6e-4 * CONDITION**0.7 * (3700 - (np.cumsum(catch) - catch)))


@given(st.integers(0, 10))
def test_a_noise_free_season_returns_its_parameters(tenths):
    terms = regressors(season(tenths / 10), CONDITION)
    fit, profile = fit_catchability(terms), profile_exponent(terms)
    assert (fit.n0, fit.q, fit.exponent, fit.r) == approx((3700, 6e-4, tenths / 10, 1))
    assert [profile.lower, profile.upper] == approx([tenths / 10] * 2, abs=1e-5)


def test_with_no_condition_it_is_leslie_with_start_timing():
    assert fit_catchability(regressors(Season(BASS, 7))).n0 == approx(1060.296, rel=1e-6)


def test_condition_from_records_worked_by_hand():
    day, catch, hours, total = [1, 1, 1, 2, 2], np.array([15, 10, 25, 0, 0]), [4, 2, 1, 1, 3], [4, 4, 4, 2, 8]
    assert daily_condition(day, catch, hours, total) == approx([0.3 + 0.1 + 0.125, 0.4])
    assert daily_condition(day, catch, hours, total, catch >= 25) == approx([0.3 + 0.1 + 0.5, 0.4])


def test_profile_limits_are_where_the_f_test_turns():
    profile = profile_exponent(noisy.terms)
    least = sum_of_squares(noisy.terms, profile.exponent)
    for limit in (profile.lower, profile.upper):
        assert (sum_of_squares(noisy.terms, limit) / least - 1) * 7 == approx(stats.f.ppf(0.95, 1, 7))


def test_influence_equals_refitting_without_each_day():
    assert influence(noisy) == approx([fit_catchability(noisy.terms.without(i), noisy.exponent).n0 for i in range(10)])


def test_a_weak_decline_has_no_upper_limit():
    assert fit_catchability(regressors(Season([50, 55, 45, 52, 44, 48], 1))).fieller_interval()[1] == np.inf


def test_weighted_and_ridge_match_their_normal_equations():
    design, cpue = noisy.terms.design(noisy.exponent), noisy.terms.cpue
    level, q = np.linalg.solve(design.T * EFFORT @ design, design.T * EFFORT @ cpue)
    assert variants.weighted(noisy).n0 == approx(level / q)
    level, q = np.linalg.solve(design.T @ design + 0.01 * np.diag((design**2).sum(axis=0)), design.T @ cpue)
    assert variants.ridge(noisy, 0.01).n0 == approx(level / q)


def test_participation_and_no_hours_recover_their_own_models():
    fishers = np.array([40.0, 42, 38, 12, 26, 24, 33, 33, 26, 34])
    made = season(0.5, condition=CONDITION * fishers / 50)
    fit = fit_catchability(variants.participation(regressors(made, CONDITION), fishers, 50))
    assert (fit.n0, fit.q, fit.exponent) == approx((3700, 6e-4, 0.5))
    fit = fit_catchability(variants.without_hours(season().catch, EFFORT, EFFORT / CONDITION))
    assert (fit.n0, fit.exponent) == approx((3700, 0.7))


@pytest.mark.parametrize(("time", "identifiable"), [([0, 1, 2, 9, 10, 11, 12, 30, 31, 32], True), (range(10), False)])
def test_log_model_finds_m_only_when_time_and_effort_part_company(time, identifiable):
    time, exerted = np.array(time), CONDITION**0.7 * EFFORT
    cpue = 6e-4 * 3700 * CONDITION**0.7 * np.exp(-6e-4 * (np.cumsum(exerted) - exerted) - 0.01 * time)
    cpue *= np.random.default_rng(0).lognormal(0, 1e-9 if identifiable else 0.05, 10)
    fit = variants.log_model(regressors(Season(cpue * EFFORT, EFFORT, time), CONDITION), 0.7)
    if identifiable:
        assert (fit.n0, fit.natural_mortality) == approx((3700, 0.01))
    else:
        assert "not identifiable" in fit.problem and np.isnan(fit.n0)


@given(st.floats(-0.5, 2))
def test_the_log_profile_recovers_a_noise_free_season(exponent):
    fit = fit_log_profile(regressors(season(exponent), CONDITION))
    assert (fit.n0, fit.exponent) == approx((3700, exponent), rel=1e-5, abs=1e-5)


def test_intervals_cover_about_95_percent():
    found = shares("catchability", "20 days, noise 0.15", 150)
    assert 89 <= found["stock"] <= 99.5 and 89 <= found["exponent"] <= 99.5
