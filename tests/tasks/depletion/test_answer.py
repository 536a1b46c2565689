"""The answer of `depletion`, from a file to its results and warnings."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from helpers import BASS, CRAB_CATCH, CRAB_EFFORT, assess, noted, table, warned, write


@pytest.fixture
def answer(tmp_path):
    return lambda key, columns, **given: assess(key, write(tmp_path, table(**columns)), **given)


@pytest.mark.parametrize("catch", [[10, 20, 30, 40], [25] * 4])
@pytest.mark.parametrize("key", ["ishioka1982", "hirayama1989"])
def test_no_decline_is_null_with_the_reason(answer, key, catch):
    results = answer(key, {"catch": catch, "effort": [3] * 4})
    assert results["n0"] is results["n0_upper"] is None
    assert warned(results, "flat or rising") or warned(results, "do not decline")


@pytest.mark.parametrize(
    ("catch", "words"),
    [
        ([500, 100, 20, 30, 25], "do not fit one chance"),
        ([900, 800, 720, 650, 580, 520, 840, 760, 680, 610, 550, 490], "steps up at period 7"),
        ([1000, 975, 962, 941, 918, 905], "too little"),
        ([50, 55, 45, 52, 44, 48], "no upper limit"),
        ([900, 700, 560, 470, 400, 365, 340, 325, 318, 312, 309, 305], "trend"),
    ],
)
def test_depletion_warnings(answer, catch, words):
    assert warned(answer("ishioka1982", {"catch": catch, "effort": [1] * len(catch)}), words)
    assert not warned(answer("ishioka1982", {"catch": BASS, "effort": [7] * 10}), words)


@pytest.mark.parametrize(
    ("catch", "words"),
    [
        ([500, 100, 20, 30, 25], "below the total catch"),
        ([90, 50, 0, 20, 9], "zero catch"),
        ([900, 880, 850, 790, 600, 520, 480, 470, 500, 490, 450, 390, 260, 220, 200, 190], "autocorrelation"),
        (BASS, "Method 2"),
    ],
)
def test_side_checks_are_notes(answer, catch, words):
    assert noted(answer("ishioka1982", {"catch": catch, "effort": [1] * len(catch)}), words)


def test_the_what_ifs_are_the_fits_under_those_assumptions(answer):
    crabs = {"catch": CRAB_CATCH, "effort": CRAB_EFFORT}
    results = answer("ishioka1982", crabs, natural_mortality=0.01, catchability_fall=0.2)
    weaker = crabs | {"effort": CRAB_EFFORT * np.linspace(1, 0.8, 14)}
    fallen = answer("ishioka1982", weaker, natural_mortality=0.01)
    for end in ("", "_lower", "_upper"):
        assert results[f"n0_falling_q{end}"] == approx(fallen[f"n0{end}"])
    for key, mortality in (("n0_half_m", 0.005), ("n0_double_m", 0.02)):
        assert results[key] == approx(answer("ishioka1982", crabs, natural_mortality=mortality)["n0"])
    assert "fallen by 20%" in results["what_if"] and "No natural mortality was given" not in results["answer"]
    assert "No natural mortality was given" in answer("ishioka1982", crabs)["answer"]


def test_skipped_periods_equal_closed_ones(answer):
    skipped = answer(
        "ishioka1982", {"period": [1, 2, 5, 6], "catch": [90, 70, 45, 31], "effort": [2] * 4}, natural_mortality=0.03
    )
    closed = answer(
        "ishioka1982", {"catch": [90, 70, 0, 0, 45, 31], "effort": [2, 2, 0, 0, 2, 2]}, natural_mortality=0.03
    )
    keys = ["n0", "n0_upper", "delury_n0", "leslie_n0", "cohort_n0", "minimum_stock"]
    assert [skipped[key] for key in keys] == approx([closed[key] for key in keys])


def test_weights_in_kg_and_tonnes_agree(answer):
    kg = answer("ishioka1982", {"catch (kg)": CRAB_CATCH, "effort": CRAB_EFFORT})
    tonnes = answer("ishioka1982", {"catch": np.divide(CRAB_CATCH, 1000), "effort": CRAB_EFFORT})
    declared = answer("ishioka1982", {"catch": CRAB_CATCH, "effort": CRAB_EFFORT}, catch_unit="weight")
    for key in ("n0", "n0_lower", "n0_upper"):
        assert kg[key] == approx(1000 * tonnes[key]) == declared[key]


def test_a_range_of_m_is_the_fits_at_its_ends(answer):
    crabs = {"catch": CRAB_CATCH, "effort": CRAB_EFFORT}
    ranged = answer("ishioka1982", crabs, natural_mortality=0.005, natural_mortality_range="[0, 0.02]")
    low, high = (answer("ishioka1982", crabs, natural_mortality=m) for m in (0, 0.02))
    assert (ranged["n0_range_lower"], ranged["n0_high_m"]) == (low["n0_lower"], high["n0"])
    assert low["n0"] < ranged["n0"] < high["n0"]


@given(
    st.sampled_from(["ishioka1982", "hirayama1989"]),
    st.lists(st.tuples(st.integers(0, 300), st.integers(1, 9), st.integers(1, 10)), min_size=3, max_size=7),
)
def test_any_season_gives_sound_values_or_says_why_not(answer, key, rows):
    catch, effort, condition = np.transpose(rows)
    results = answer(key, {"catch": catch, "effort": effort, "condition": condition / 10})
    stocks = [value for name, value in results.items() if "n0" in name and value is not None]
    assert all(0 <= value < 1e15 for value in stocks)
    assert results[results["headline_keys"][2]] is not None or results["warnings"]
