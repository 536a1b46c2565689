"""What an analyst can take out of a result, each against an independent value."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx

import fishstock
from fishstock import InputError
from fishstock.methods import simulate
from fishstock.methods.removal import fit_removals
from helpers import BASS, EXAMPLES

STOCK = {"data": EXAMPLES / "vpa", "bootstrap": 0}
CALLS = {
    "depletion": {},
    "removal": {"season_name": "Upper"},
    "daily_catchability": {},
    "vpa": {"bootstrap": 0},
    "stock_recruit": {},
    "sustainable_yield": {"natural_mortality": 0.25, "stock_recruit": EXAMPLES / "suda1970_recruits.csv"},
    "schools": {},
}


@pytest.fixture(autouse=True)
def no_open_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("task", CALLS)
def test_every_fit_is_a_table_and_every_figure_can_be_had(task):
    result = getattr(fishstock, task)(fishstock.example(task), **CALLS[task])
    led = (result.estimate, result.lower, result.upper, result.warnings)
    fit = result.tables["fit"]
    assert ((fit["observed"] - fit["fitted"]) * fit["residual"] >= -1e-9).all() and fit["residual"].any()
    assert all(result.plot(name).number in plt.get_fignums() for name in result.figures)
    whole = pickle.loads(pickle.dumps(result))
    assert led == (whole.estimate, whole.lower, whole.upper, whole.warnings)


def test_a_figure_goes_into_the_users_axes():
    figure, (left, right) = plt.subplots(1, 2)
    assert fishstock.vpa(**STOCK).plot("kobe", ax=right) is figure
    assert right.lines and not left.lines and len(plt.get_fignums()) == 1


def test_a_result_does_not_follow_later_changes_to_the_frame():
    frame = pd.DataFrame({"catch": BASS, "effort": 7})
    result = fishstock.depletion(frame)
    frame["catch"] *= 2
    assert result["total_catch"] == sum(BASS) and result["leslie_n0"] == approx(1078, abs=0.5)


def test_leslies_method_is_the_regression():
    result = fishstock.depletion(pd.Series(BASS), pd.Series([7] * 10), method="leslie")
    line = sm.OLS(np.divide(BASS, 7), sm.add_constant(np.cumsum(BASS) - np.divide(BASS, 2))).fit()
    assert result.estimate == approx(-line.params[0] / line.params[1])
    assert [result["q_upper"], result["q_lower"]] == approx(-line.conf_int()[1])
    assert result.tables["fit"]["residual"].tolist() == approx(line.resid)
    delury = fishstock.depletion(catch=BASS, effort=7, method="delury")
    assert delury.lower < delury.estimate == delury["delury_n0"] < delury.upper


def test_the_limits_of_catchability_hold_the_truth():
    rng = np.random.default_rng(0)
    fits = fit_removals([simulate.removal_season(8000, 0.01, np.full(12, 10), 0, 0.1, rng) for _ in range(400)])
    assert np.mean([abs(fit.q - 0.01) <= fit.q_reach for fit in fits]) == approx(0.95, abs=0.03)


def test_each_removal_method_leads():
    assert fishstock.removal(pd.Series([77, 50, 37]), method="zippin").estimate == 238
    seber = fishstock.removal([77, 37], method="seber")
    assert seber.estimate == approx(77**2 / 40) and seber["capture_probability"] == approx(40 / 77)
    assert seber.upper - seber.estimate == approx(1.959964 * 77 * 37 * 114**0.5 / 40**2)
    # Seber's variance of p for two passes is C2 (C1 + C2) / C1^3.
    assert seber["capture_probability_upper"] - 40 / 77 == approx(1.959964 * (37 * 114 / 77**3) ** 0.5)
    for method in ("seber", "leslie"):
        with pytest.raises(InputError, match="method"):
            fishstock.removal([77, 50, 37], method=method)


def test_vectors_that_do_not_match_are_refused():
    with pytest.raises(InputError, match="same length"):
        fishstock.depletion(BASS, [7] * 9)
    with pytest.raises(InputError, match="index"):
        fishstock.depletion(pd.Series(BASS), pd.Series([7] * 10, range(1, 11)))


def test_several_results_show_as_a_table():
    shown = fishstock.removal({"site": ["<b>", "B"], "pass1": [48, 31], "pass2": [21, 17]})._repr_html_()
    assert shown.index("season") < shown.index("estimate") and "&lt;b&gt;" in shown


def test_yield_per_recruit_needs_no_maturity():
    ages = {"age": [1, 2, 3], "weight": [1, 3, 4]}
    curve = fishstock.sustainable_yield(ages, natural_mortality=0.2).tables["per_recruit"]
    by_baranov = 0.5 / 0.7 * -np.expm1(-0.7) * np.exp(-0.7 * np.arange(3)) @ ages["weight"]
    assert curve.loc[0.5, "yield_per_recruit"] == approx(by_baranov) and "spawning_share" not in curve


def test_a_hockey_sticks_break_can_be_fixed():
    spawners, recruits = np.array([200, 500, 900, 1500]), np.array([1500, 3000, 6000, 5000])
    pairs = {"spawners": spawners, "recruits": recruits}
    result = fishstock.stock_recruit(pairs, recruitment="hockey_stick", beta=1 / 800)
    assert result.estimate == approx(np.exp(np.log(recruits / np.minimum(spawners, 800)).mean()))
    assert "breaks at 800" in result["answer"]
    stock = fishstock.vpa(
        **STOCK, advice="ices", recruitment="hockey_stick", beta=1 / 3000, target_f=0.3, simulations=50
    )
    own = stock.tables["stock_recruit"]
    assert stock["alpha"] == approx(np.exp(np.log(own["recruits"] / np.minimum(own["spawners"], 3000)).mean()))


@pytest.mark.parametrize("closed", [{"buffer": 0}, {"target_f": 0}])
@pytest.mark.parametrize("advice", ["ices", "japan"])
def test_a_closed_fishery_is_projected(closed, advice):
    result = fishstock.vpa(**STOCK, advice=advice, projection_years=5, simulations=50, **{"target_f": 0.3} | closed)
    assert result["projected_catch"][1:] == [0] * 4 and "closed" in result["answer"]
    assert result["projected_ssb"][2] == approx(result.tables["options"].loc["zero", "next_ssb"], rel=0.05)
    assert result.plot().axes


def test_the_paths_give_the_printed_limits_and_the_peels_their_rho():
    result = fishstock.vpa(**STOCK, advice="ices", peels=2, simulations=200)
    assert result.paths.groupby("year")["ssb"].quantile(0.975).tolist() == approx(result["projected_ssb_upper"])
    ends = result.tables["peels"]["ssb"].groupby("last_year").last()
    assert (ends / result.ssb - 1).mean() == approx(result["mohn_rho_ssb"])


def test_each_survey_is_left_out_in_turn_and_may_have_decimal_years():
    truth = pd.read_csv(EXAMPLES / "vpa" / "truth.csv")["ssb"].to_numpy()[-12:]
    surveys = pd.DataFrame({"year": range(2013, 2025), "eggs": truth, "echo": truth * np.linspace(0.8, 1.3, 12)})
    settings = pd.DataFrame({"index": ["eggs", "echo"], "follows": "ssb", "timing": 0.75})
    both = fishstock.vpa(**STOCK, indices=surveys, index_settings=settings, jackknife=True)
    alone = fishstock.vpa(**STOCK, indices=surveys, index_settings=settings[:1])
    assert both.tables["jackknife"].loc[("echo", 2024), "ssb"] == approx(alone.estimate) != both.estimate
    dated = surveys.assign(year=surveys["year"] + 0.75)
    assert fishstock.vpa(**STOCK, indices=dated, index_settings=settings.iloc[:, :2]).estimate == approx(both.estimate)
