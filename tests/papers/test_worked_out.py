"""Results that nothing else would check, each against a formula that is written out here."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.special import lambertw

import fishstock
from fishstock.methods.assessment import Assessment, percentile_limits
from fishstock.methods.passes import estimate_passes
from fishstock.methods.recruitment import Ricker, escapement_at_msy
from fishstock.methods.residuals import find_slips
from fishstock.methods.simulated_stock import rise_and_fall, simulate_stock
from fishstock.methods.tuning import Index, Tuning
from helpers import AWKWARD, CRAB_CATCH, CRAB_EFFORT, EXAMPLES, warned

FILES = {
    "data": "catch",
    "weight": "weight",
    "maturity": "maturity",
    "indices": "survey",
    "index_settings": "survey_settings",
}
STOCK = {name: EXAMPLES / f"ishioka1985_stock_{part}.csv" for name, part in FILES.items()}
STOCK |= {"natural_mortality": 0.3, "tuning": "all", "bootstrap": 0}
UNTUNED = STOCK | {"indices": None, "index_settings": None, "tuning": "terminal"}
SPAWNING = np.prod([pd.read_csv(STOCK[name]).iloc[:, 1] for name in ("weight", "maturity")], axis=0)
DAYS = pd.DataFrame(
    {
        "catch": [120, 71, 98, 60, 77, 41, 58, 37],
        "effort": [10, 9, 11, 10, 12, 8, 10, 9],
        "condition": [1, 0.6, 0.9, 0.6, 0.8, 0.6, 0.9, 0.7],
    }
)


def test_spawning_biomass_after_shares_of_f_and_m():
    result = fishstock.vpa(**STOCK, f_before_spawning=0.2, m_before_spawning=0.7)
    alive = result.last_n_at_age * np.exp(-0.2 * result.last_f_at_age - 0.7 * 0.3)
    assert result.estimate == approx(alive @ SPAWNING)


def test_the_oldest_ages_ratio_holds_in_the_last_year_too():
    last = fishstock.vpa(**STOCK, oldest_f_ratio=0.6)["last_f_at_age"]
    assert last[-1] == approx(0.6 * last[-2])


def test_halving_the_last_years_f_is_a_run_with_that_f():
    last = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.5])
    result = fishstock.vpa(**UNTUNED, terminal_f=list(last))
    for key, factor in (("last_half_f", 0.5), ("last_double_f", 2)):
        assert result[key] == approx(fishstock.vpa(**UNTUNED, terminal_f=list(factor * last)).estimate)


def test_the_status_is_the_last_year_over_the_msy_level():
    result = fishstock.vpa(**STOCK)
    assert result["ssb_ratio"] == approx(result["ssb"][-1] / result["ssb_msy"])
    selectivity = result.tables["life_history"]["selectivity"]
    assert result["f_ratio"] == approx(result["mean_f"][-1] / (result["f_msy"] * selectivity.mean()))
    rise = result.ssb[2024] / result.ssb[2019] - 1
    assert rise > 0 and f"{rise:.0%} more than in 2019" in result["what_if"]


def test_recruits_at_age_1_are_paired_with_the_spawners_of_the_year_before():
    result = fishstock.vpa(**STOCK)
    assert result.tables["stock_recruit"].loc[2000].tolist() == approx([result.ssb[2000], result.recruits[2001]])


@pytest.mark.parametrize(("method", "used"), [("resample", 1), ("resample_years", 2)])
def test_resampled_residuals_are_inflated_for_what_was_fitted(monkeypatch, method, used):
    made, rows = simulate_stock(rise_and_fall(30), np.random.default_rng(0)), np.arange(24, 30)
    run = Assessment(made.truth.table, 0.3, indices=[Index("a", rows, made.survey[rows, 2], ages=(2, 3))]).run()
    monkeypatch.setattr(Tuning, "_refit", lambda self, tuned, observed: observed[0])
    (fit,) = run.tuned.fits
    errors = getattr(run.tuning, method)(run.tuned, 200, np.random.default_rng(0)) - np.log(fit.fitted)
    assert errors.max() == approx(fit.residuals.max() * np.sqrt(6 / (6 - used)))


def test_whole_years_are_resampled_together(monkeypatch):
    made, rows = simulate_stock(rise_and_fall(30), np.random.default_rng(0)), np.arange(20, 30)
    index = Index("a", rows, made.survey[rows, 2], ages=(2, 3))
    run = Assessment(made.truth.table, 0.3, indices=[index, replace(index, name="b")]).run()
    monkeypatch.setattr(Tuning, "_refit", lambda self, tuned, observed: observed)
    first, second = run.tuning.resample_years(run.tuned, 5, np.random.default_rng(0))
    assert first == approx(second)


def test_the_interval_is_students_t_on_the_log_scale():
    made, rows = simulate_stock(rise_and_fall(30), np.random.default_rng(0)), np.arange(22, 30)
    indices = [Index(str(age), rows, made.survey[rows, age], ages=(age, age + 1)) for age in (1, 2)]
    model = Assessment(made.truth.table, 0.3, indices=indices)
    run = model.run()
    refits = np.outer([0.9, 1, 1.2], run.tuned.terminal_f)
    spread = np.log([Assessment(made.truth.table, list(one)).run().ssb[-1] for one in refits]).std(ddof=1)
    expected = run.ssb[-1] * np.exp(np.array(stats.t.interval(0.95, 7)) * spread)
    assert model.ssb_limits(run, refits, 0.95)[:, -1] == approx(expected)
    assert percentile_limits(np.arange(1.0, 200)[:, None], 0.95)[:, 0] == approx([5, 195])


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


def test_the_log_profiles_limits_are_those_of_an_f_test():
    result = fishstock.daily_catchability(DAYS)
    removed = DAYS["catch"].cumsum().shift(fill_value=0).to_numpy()

    def squares(stock):
        response = np.log(DAYS["catch"] / DAYS["effort"]) - np.log(1 - removed / stock)
        return np.polyfit(np.log(DAYS["condition"]), response, 1, full=True)[1][0]

    for limit in (result.lower, result.upper):
        assert (squares(limit) / squares(result.estimate) - 1) * 5 == approx(stats.f.ppf(0.95, 1, 5), rel=1e-4)


@pytest.mark.parametrize(("key", "last"), [("n0_falling_q", 0.7), ("n0_rising_q", 1 / 0.7)])
@pytest.mark.parametrize("task", ["depletion", "daily_catchability"])
def test_a_drift_in_catchability_is_a_drift_in_effort(task, key, last):
    analyse = getattr(fishstock, task)
    drifted = DAYS.assign(effort=DAYS["effort"] * np.linspace(1, last, 8))
    assert analyse(DAYS)[key] == approx(analyse(drifted).estimate, rel=1e-5)


def test_mean_recruitment_is_the_median_times_exp_half_the_variance():
    ages = {"data": EXAMPLES / "suda1970.csv", "natural_mortality": 0.25}
    result = fishstock.sustainable_yield(**ages, stock_recruit=EXAMPLES / "suda1970_recruits.csv", recruit_lag=0)
    mean = fishstock.sustainable_yield(
        **ages, alpha=result["alpha"] * np.exp(result["sigma"] ** 2 / 2), beta=result["beta"]
    )
    assert result["msy_mean_recruitment"] == approx(mean["msy"])


@given(st.floats(1.1, 50), st.floats(1e-6, 10))
def test_escapement_at_msy_is_lamberts_w(alpha, beta):
    rate = 1 - lambertw(np.e / alpha).real
    expected = (rate / beta, rate, rate / beta * rate / (1 - rate))
    assert escapement_at_msy(Ricker(alpha, beta)) == approx(expected, rel=1e-5)


def test_a_brood_table_gives_its_msy_with_limits():
    result = fishstock.stock_recruit(AWKWARD / "tables/14_brood_table_no_smsy.csv")
    for key, value in {"s_msy": 1439.6, "u_msy": 0.580, "msy": 1985.2}.items():
        assert result[f"{key}_lower"] < result[key] < result[f"{key}_upper"] and result[key] == approx(value, rel=1e-3)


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


def test_two_passes_under_a_rise_in_catchability():
    stock = fishstock.removal([80, 40])["n0_rising_q"]
    first_f = -np.log(1 - 80 / stock)
    assert (stock - 80) * (1 - np.exp(-first_f / 0.7)) == approx(40)
