"""`vpa` against values that are worked out by other means."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import fishstock
from fishstock.methods.assessment import Assessment, percentile_limits
from fishstock.methods.simulated_stock import rise_and_fall, simulate_stock
from fishstock.methods.tuning import Index, Tuning
from helpers import EXAMPLES

PARTS = {
    "data": "catch",
    "weight": "weight",
    "maturity": "maturity",
    "indices": "survey",
    "index_settings": "survey_settings",
}
STOCK = {name: EXAMPLES / f"ishioka1985_stock_{part}.csv" for name, part in PARTS.items()}
STOCK |= {"natural_mortality": 0.3, "tuning": "all", "bootstrap": 0}
UNTUNED = STOCK | {"indices": None, "index_settings": None, "tuning": "terminal"}
SPAWNING = np.prod([pd.read_csv(STOCK[name]).iloc[:, 1] for name in ("weight", "maturity")], axis=0)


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
