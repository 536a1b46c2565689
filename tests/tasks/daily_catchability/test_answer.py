"""The answer of `daily_catchability`, from a file to its results and warnings."""

import numpy as np
import pytest
from pytest import approx

from fishstock.methods import simulate
from helpers import (
    ROOT,
    assess,
    load,
    noted,
    table,
    write,
)

ABALONE = ROOT / "data/raw/hirayama1989/abalone_1985.csv"


@pytest.fixture
def answer(tmp_path):
    return lambda key, columns, **given: assess(key, write(tmp_path, table(**columns)), **given)


def test_questionnaire_and_daily_forms_give_the_1985_fit(answer):
    results = assess("hirayama1989", ABALONE, columns="condition=criterion_25")
    # The printed q0 and R, and the stock that the printed interval for q0 N1 is centred on.
    assert [results["exponent"], results["r"], results["q"], results["q"] * results["n0"]] == approx(
        [0.8, 0.771, 3.314e-4, 1.23], rel=1e-3
    )
    assert noted(results, "cannot be told from 0")
    inputs, _ = load("hirayama1989", ABALONE, columns="condition=criterion_25")
    daily = answer(
        "hirayama1989", {"catch": inputs.season.catch, "effort": inputs.season.effort, "condition": inputs.condition}
    )
    assert daily["n0_upper"] == approx(results["n0_upper"])


def test_divers_records_follow_the_bag_rule_per_day(tmp_path):
    text = (
        "day,diver,catch,hours,total hours\n1,a,15,4,4\n1,b,10,2,4\n1,c,20,0.5,2\n1,c,5,0.5,2\n2,a,9,1,2\n3,a,5,3,4\n"
    )
    for threshold, first_day in ((None, 0.525), (25, 0.9)):
        inputs, _ = load("hirayama1989", write(tmp_path, text), bag_threshold=threshold)
        assert inputs.condition == approx([first_day, 0.5, 0.75])
        assert inputs.season.effort.tolist() == [7, 1, 3] and inputs.fishers.tolist() == [3, 1, 1]


def test_a_season_with_no_hours_uses_head_counts(answer):
    fishers, everyone = np.array([30.0, 12, 25, 8, 28, 20]), np.full(6, 32.0)
    made = simulate.condition_season(900, 0.005, 0.5, fishers, fishers / everyone, 0, np.random.default_rng(0))
    results = answer("hirayama1989", {"catch": made.catch, "fishers": fishers, "all_fishers": everyone})
    assert (results["n0"], results["no_hours_n0"], results["exponent"]) == approx((900, 900, 0.5))
