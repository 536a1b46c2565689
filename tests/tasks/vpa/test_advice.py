"""Catch advice, against a projection that is written out here with loops, and against closed forms."""

import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

import fishstock
from fishstock import InputError
from fishstock.methods.assessment import reach
from fishstock.tasks.vpa import advice as advising
from helpers import EXAMPLES, warned

FOLDER = EXAMPLES / "vpa"
STOCK = {
    "data": EXAMPLES / "ishioka1985_stock_catch.csv",
    "weight": EXAMPLES / "ishioka1985_stock_weight.csv",
    "maturity": EXAMPLES / "ishioka1985_stock_maturity.csv",
    "indices": EXAMPLES / "ishioka1985_stock_survey.csv",
    "index_settings": EXAMPLES / "ishioka1985_stock_survey_settings.csv",
    "natural_mortality": 0.3,
    "tuning": "all",
    "bootstrap": 0,
    "simulations": 500,
}
WEIGHT, MATURITY = (pd.read_csv(STOCK[name]).iloc[:, 1].to_numpy() for name in ("weight", "maturity"))
STEADY = {"advice": "ices", "alpha": 5000, "sigma": 0, "target_f": 0.2}


def advise(**given):
    return fishstock.vpa(**STOCK | given)


def recent_f(result):
    return result.tables["f_at_age"].to_numpy()[-3:].mean(0)


def next_year(numbers, rates, recruits):
    left = numbers * np.exp(-rates - 0.3)
    return np.array([recruits, *left[:-2], left[-2] + left[-1]])


def caught(numbers, rates):
    return numbers * rates / (rates + 0.3) * (1 - np.exp(-rates - 0.3)) * WEIGHT


@pytest.mark.parametrize(("f_share", "m_share"), [(0, 0), (0.2, 0.6)])
def test_a_forecast_without_noise(f_share, m_share):
    result = advise(**STEADY, f_before_spawning=f_share, m_before_spawning=m_share)
    status_quo = recent_f(result)
    advised = 0.2 * status_quo / status_quo.mean()
    first = next_year(result.last_n_at_age.to_numpy(), result.last_f_at_age.to_numpy(), 5000)
    second = next_year(first, status_quo, 5000)
    by_age = caught(second, advised)
    assert result["advice_year"] == 2026 and result["advised_catch"] == approx(by_age.sum())
    assert result["assumed_share"] == approx(by_age[:2].sum() / by_age.sum())
    spawning = second * WEIGHT * MATURITY * np.exp(-f_share * advised - m_share * 0.3)
    assert result["projected_ssb"][1] == approx(spawning.sum())


def test_each_option_gives_what_it_names():
    options = advise(**STEADY, ssb_limit=3000, catch_options=[900, 1e6], f_options=[0.5]).tables["options"]
    assert options.loc["zero", "catch"] == 0 and options.loc["F 0.5", "mean_f"] == approx(0.5)
    assert options.loc["catch 900", "catch"] == approx(900) and options.loc["catch 1000000"].isna().all()
    assert options.loc["limit", "next_ssb"] == approx(3000)


def test_the_rule_lowers_f_in_a_line_between_the_trigger_and_the_ban():
    result = advise(**STEADY, ssb_trigger=9000, ssb_ban=1000, buffer=0.9)
    assert result["advised_f"] == approx(0.9 * 0.2 * (result["projected_ssb"][1] - 1000) / 8000)


def test_an_intermediate_catch_is_taken():
    assert advise(**STEADY, intermediate_catch=700)["projected_catch"][0] == approx(700)


def per_recruit(result, mean_f):
    rates = mean_f * recent_f(result) / recent_f(result).mean()
    alive = np.append(1, np.exp(-rates - 0.3).cumprod()[:-1])
    alive[-1] /= 1 - np.exp(-rates[-1] - 0.3)
    return caught(alive, rates).sum(), alive @ (WEIGHT * MATURITY)


def test_without_a_curve_the_target_leaves_40_per_cent_of_the_spawning():
    result = advise(advice="ices")
    assert per_recruit(result, result["target_f"])[1] == approx(0.4 * per_recruit(result, 0)[1], rel=1e-4)
    assert "proxy" in result["answer"] and result["ssb_target"] is result["ssb_limit"] is None


def test_with_no_noise_the_stochastic_msy_is_that_at_equilibrium():
    curve = {"recruitment": "beverton_holt", "alpha": 4.0, "beta": 3e-4, "sigma": 0, "autocorrelation": 0}
    result = advise(advice="japan", **curve)

    def loss(mean_f):
        catch, spawning = per_recruit(result, mean_f)
        return -catch * (4.0 * spawning - 1) / (3e-4 * spawning)

    best = minimize_scalar(loss, bounds=(0.01, 1))
    assert (result["stochastic_msy"], result["target_f"]) == approx((-best.fun, best.x), rel=0.01)
    at_limit = brentq(lambda mean_f: loss(mean_f) - 0.6 * best.fun, best.x, 3)
    assert result["ssb_limit"] == approx((4.0 * per_recruit(result, at_limit)[1] - 1) / 3e-4, rel=0.02)
    assert result["ssb_ban"] < result["ssb_limit"] < result["ssb_target"]


def test_a_smaller_buffer_trades_catch_for_safety():
    result = advise(advice="japan")
    buffers = result.tables["buffers"]
    assert buffers.loc[0.8, "advised_catch"] == approx(result["advised_catch"])
    assert buffers["advised_catch"].is_monotonic_decreasing and buffers["p_above_target"].is_monotonic_increasing


def test_the_refits_widen_the_forecast_and_leave_the_advice_alone():
    alone, refitted = (advise(advice="ices", target_f=0.2, bootstrap=draws) for draws in (0, 60))
    assert refitted["advised_catch"] == alone["advised_catch"]
    # Next year's recruits are not yet mature, so only the assessment's own error can move that year's spawners.
    assert alone["projected_ssb_lower"][0] == approx(alone["projected_ssb_upper"][0])
    assert refitted["projected_ssb_upper"][0] > 1.2 * refitted["projected_ssb_lower"][0]


def test_a_rerun_says_why_the_advice_changed(tmp_path):
    old = advise(**STEADY, last_year=2023, late_survey=False)
    old.save(tmp_path / "last year")
    new = advise(**STEADY, previous=tmp_path / "last year")
    assert new.tables["changes"].loc[2023, ["old_ssb", "new_ssb"]].tolist() == approx([old.estimate, new.ssb[2023]])
    revision = abs(new.ssb[2023] / old.estimate - 1)
    assert f"{revision:.0%}" in new["answer"] + new["what_if"]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"target_f": 0.2}, "advice"),
        ({"advice": "ices", "weight": None}, "weight"),
        ({"advice": "ices", "intermediate_f": 0.2, "intermediate_catch": 100}, "intermediate"),
        ({"advice": "ices", "intermediate_catch": 1e5}, "cannot supply"),
        ({"advice": "ices", "ssb_trigger": 100, "ssb_ban": 200}, "ssb_ban"),
        ({"advice": "ices", "buffer": -0.1}, "buffer"),
        ({"advice": "japan", "autocorrelation": 1}, "autocorrelation"),
        ({"advice": "japan", "alpha": 3}, "both `alpha` and `beta`"),
        ({"advice": "japan", "recruit_years": [2022, 2024]}, "at least 5"),
    ],
)
def test_advice_that_cannot_be_given_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        advise(**given)


def test_a_risky_catch_is_warned_of():
    result = advise(advice="ices", target_f=0.8, ssb_limit=3000)
    assert result["advice_risk"] > 0.3 and warned(result, "limit")


def test_a_folder_gives_what_its_files_give_and_names_those_it_left(tmp_path):
    folder = shutil.copytree(FOLDER, tmp_path / "stock")
    shutil.copy(folder / "cw.dat", folder / "dw.dat")
    names = {"catch_weight": "cw", "weight": "sw", "natural_mortality": "nm", "maturity": "mo", "indices": "survey"}
    files = {
        name: folder / f"{stem}.dat"
        for name, stem in (names | {"f_before_spawning": "pf", "m_before_spawning": "pm"}).items()
    }
    whole = fishstock.vpa(folder, tuning="all", bootstrap=0)
    assert whole["ssb"] == fishstock.vpa(folder / "cn.dat", tuning="all", bootstrap=0, **files)["ssb"]
    assert all(path.name in f"{whole} {whole.notes}" for path in [*files.values(), folder / "dw.dat"])
    assert whole.estimate == approx(pd.read_csv(FOLDER / "truth.csv")["ssb"].iloc[-1], rel=0.2)


def test_constant_recruitment_is_the_geometric_mean_with_its_residuals():
    result = advise(advice="japan", recruitment="constant", recruit_years=[2012, 2024], target_f=0.2)
    logs = np.log(result.recruits.loc[2012:].to_numpy())
    assert (result["alpha"], result["sigma"]) == approx((np.exp(logs.mean()), logs.std(ddof=1)))
    longer = advise(advice="japan", recruitment="constant", recruit_years=[2004, 2024], target_f=0.2)
    errors = np.log(longer.recruits.loc[2004:].to_numpy() / longer["alpha"])
    assert 0 < longer["autocorrelation"] == approx(errors[1:] @ errors[:-1] / (errors @ errors))


def test_the_rules_row_agrees_with_the_projection():
    young_spawners = {"age": range(1, 7), "maturity": [0.5, 1, 1, 1, 1, 1]}
    result = advise(**STEADY, maturity=young_spawners, autocorrelation=0.7)
    row = result.tables["options"].loc["rule"]
    assert row["next_ssb"] == approx(result["projected_ssb"][2])
    assert row["catch_change"] == approx(result["advised_catch"] / result.catch[2024] - 1)


def test_the_refits_are_stretched_by_t_over_z():
    data = advise(**STEADY, bootstrap=40).inputs
    stretched, refits = advising._refitted_states(data)[0].last_f, data.refits.mean(1)
    assert np.log(stretched).std() / np.log(refits).std() == approx(reach(data.run, 0.95) / 1.96, rel=0.02)
