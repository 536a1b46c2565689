import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from fishstock.methods import depletion
from fishstock.methods.regression import fieller
from fishstock.methods.removal import fit_removal, fit_removals
from fishstock.methods.residuals import find_patterns
from fishstock.methods.season import Season
from helpers import BASS, CRAB_CATCH, CRAB_EFFORT, shares

bass = Season(BASS, 7)
seasons = st.lists(st.tuples(st.integers(0, 2000), st.integers(1, 30)), min_size=3, max_size=12).map(
    lambda rows: Season(*np.transpose(rows))
)


def exact_season(n0, q, effort, natural, time=None):
    time = range(len(effort)) if time is None else time
    catch, alive, now = [], n0, 0
    for day, amount in zip(time, effort):
        alive *= np.exp(-natural * (day - now))
        total = q * amount + natural
        catch.append(alive * q * amount / total * (1 - np.exp(-total)) if amount else 0)
        alive, now = alive * np.exp(-total), day + 1
    return Season(catch, effort, list(time))


def test_bass_at_mid_period_matches_ricker():
    assert depletion.leslie(bass).n0 == approx(1078, abs=0.5)
    assert depletion.leslie(bass).fieller_interval()[0] == approx(814, abs=0.5)
    assert depletion.delury(bass).n0 == approx(1150, abs=0.5)
    assert depletion.delury(bass).q == approx(0.01319, abs=5e-6)


def test_bass_at_start_matches_fsa():
    leslie, delury = depletion.leslie(bass, timing="start"), depletion.delury(bass, timing="start")
    assert (leslie.n0, leslie.se, delury.n0, delury.se) == approx((1060.296, 169.2676, 1098.503, 191.6049), rel=1e-6)


def test_regressions_recover_a_stock_across_calendar_gaps():
    season = exact_season(8000, 0.004, [15, 17, 0, 14, 10, 8, 7], 0.02, [0, 1, 2, 5, 6, 12, 13])
    for fit in (depletion.delury(season, 0.02), depletion.leslie(season, 0.02), depletion.separate_mortality(season)):
        assert fit.n0 == approx(8000, rel=0.01)
    assert depletion.separate_mortality(season).natural_mortality == approx(0.02, rel=0.01)


def test_a_zero_catch_leaves_the_log_regression_but_its_effort_counts():
    fit = depletion.delury(Season([100, 0, 50, 30], [1, 2, 1, 1]))
    slope, intercept = np.polyfit([0.5, 3.5, 4.5], np.log([100, 50, 30]), 1)
    assert fit.n0 == approx(np.exp(intercept) / -slope)


@pytest.mark.parametrize("catch", [[10, 20, 30, 40], [25, 25, 25, 25], [0, 0, 0, 0]])
def test_no_decline_gives_no_estimate(catch):
    for estimator in (depletion.delury, depletion.leslie, depletion.separate_mortality, fit_removal):
        fit = estimator(Season(catch, 3))
        assert np.isnan(fit.n0) and fit.problem


@given(st.floats(0.1, 5), st.floats(0.1, 5), st.floats(0.01, 2), st.floats(0.01, 2), st.floats(-0.95, 0.95))
def test_fieller_limits_enclose_the_ratio_and_solve_the_defining_equation(top, bottom, first, second, r):
    covariance = np.array([[first**2, r * first * second], [r * first * second, second**2]])
    lower, upper = fieller(top, bottom, covariance, 2.0)
    assert lower <= top / bottom <= upper
    assert np.isfinite(upper) == (bottom**2 > 4 * second**2)
    for limit in (value for value in (lower, upper) if 0 < value < 1e6):
        assert (top - limit * bottom) ** 2 == approx(4 * np.array([1, -limit]) @ covariance @ [1, -limit])


@given(st.floats(1e3, 1e8), st.floats(0.002, 0.15), st.floats(0, 0.05), st.booleans())
def test_recommended_fit_recovers_a_noise_free_stock(n0, q, natural, counts):
    fit = fit_removal(exact_season(n0, q, [15, 17, 0, 14, 10, 8], natural, [0, 1, 2, 5, 6, 9]), natural, counts)
    assert (fit.n0, fit.q) == approx((n0, q), rel=1e-4)


def test_recommended_limits_are_where_an_independent_profile_crosses_the_f_test():
    catch, effort = np.array(CRAB_CATCH), np.array(CRAB_EFFORT)
    fit = fit_removal(Season(catch, effort))
    taken = np.cumsum(catch) - catch
    variance = fit.expected * (1 - fit.expected / (fit.n0 - taken)) + fit.noise**2 * fit.expected**2

    def profile(n0):
        def squares(q):
            return ((catch - (n0 - taken) * (1 - np.exp(-q * effort))) ** 2 / variance).sum()

        return optimize.minimize_scalar(squares, bounds=(1e-4, 0.1), options={"xatol": 1e-12}).fun

    assert profile(fit.n0) == approx(12, rel=1e-3)
    assert [profile(fit.lower), profile(fit.upper)] == approx([12 + stats.f.ppf(0.95, 1, 12)] * 2, rel=1e-3)


@given(seasons, st.sampled_from([0, 0.01, 0.3]), st.booleans())
def test_recommended_fit_is_ordered_and_never_below_the_catch(season, natural, counts):
    fit = fit_removal(season, natural, counts)
    values = [
        value for value in (season.catch.sum() * (1 - 1e-12), fit.lower, fit.n0, fit.upper) if not np.isnan(value)
    ]
    assert values == sorted(values)
    assert bool(fit.problem) == np.isnan(fit.n0)


@given(seasons)
def test_weights_give_the_same_answer_in_kg_and_tonnes(season):
    kg, tonnes = (fit_removal(Season(season.catch / unit, season.effort), 0.01, counts=False) for unit in (1, 1000))
    assert [kg.n0, kg.lower] == approx([1000 * tonnes.n0, 1000 * tonnes.lower], rel=1e-4, nan_ok=True)


@pytest.mark.parametrize("catch", [[310, 70, 15, 4, 1, 0], [100, 0, 0], [282, 346, 27, 4, 0, 0, 1]])
def test_heavy_depletion_has_finite_limits(catch):
    fit = fit_removal(Season(catch, 1))
    assert sum(catch) <= fit.lower * (1 + 1e-12) <= fit.n0 * (1 + 1e-9) <= fit.upper < 3 * sum(catch)


def test_a_weak_decline_still_has_a_lower_limit():
    fit = fit_removal(Season([50, 55, 45, 52, 44, 48], 1))
    assert fit.upper == np.inf and 294 < fit.lower < fit.n0


def test_a_suspiciously_perfect_count_does_not_give_a_zero_width_interval():
    fit = fit_removal(Season([100, 50, 25], 1))
    assert fit.too_regular and fit.lower < 195 < fit.n0 < 205 < fit.upper


def test_residual_tests_find_patterns_and_keep_their_size():
    time, rng = np.arange(30.0), np.random.default_rng(0)
    bent = find_patterns(time, (time - 15) ** 2 / 60 + rng.normal(size=30))
    wavy = find_patterns(time, np.sin(time / 2) * 2 + rng.normal(size=30))
    assert bent.trend_p < 0.01 and wavy.autocorrelation_p < 0.01
    assert np.mean([find_patterns(time, rng.normal(size=30)).trend_p < 0.05 for _ in range(400)]) == approx(
        0.05, abs=0.03
    )


def test_the_released_route_takes_dates_and_fractional_catches():
    days = np.datetime64("2024-10-01", "ns") + np.arange(10) * np.timedelta64(1, "D")
    assert fit_removal(Season(BASS, 7, days), 0.005).n0 == approx(fit_removal(bass, 0.005).n0)
    hundreds, weights = fit_removal(Season(np.divide(BASS, 100), 7)), fit_removal(bass, counts=False)
    assert [100 * hundreds.n0, 100 * hundreds.upper] == approx([weights.n0, weights.upper], rel=1e-5)


@given(st.lists(st.tuples(seasons, st.sampled_from([0, 0.02]), st.booleans()), min_size=2, max_size=5))
def test_seasons_fitted_together_equal_those_fitted_alone(cases):
    for together, case in zip(fit_removals(*zip(*cases)), cases):
        alone = fit_removal(*case)
        assert [together.n0, together.lower, together.upper] == approx(
            [alone.n0, alone.lower, alone.upper], rel=1e-6, nan_ok=True
        )


@pytest.mark.parametrize("design", ["crab season, noise 0.1", "6 passes, noise 0", "30 days, noise 0.3"])
def test_recommended_interval_covers_about_95_percent(design):
    assert 91 <= shares("depletion", design, 250)["recommended"] <= 99


def test_a_fall_in_catchability_defeats_the_interval_but_not_the_what_if():
    found = shares("stresses", "crab season, q falls 30%", 100)
    assert found["recommended"] < 50 and found["if q fell"] > 88


def test_sound_seasons_seldom_warn_and_arrivals_often_do():
    assert shares("depletion", "30 days, noise 0.1", 150)["warned"] < 20
    assert shares("stresses", "30 days, 20% more arrive", 60)["day named"] > 60
