"""From a file to its results and warnings, for each notebook, without a kernel."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fishstock.methods import simulate
from fishstock.reading.errors import InputError
from helpers import BASS, CRAB_CATCH, CRAB_EFFORT, EXAMPLES, ROOT, WHITING, assess, load, noted, table, warned, write

ABALONE = ROOT / "data/raw/hirayama1989/abalone_1985.csv"
AGES = {"age": [1, 2, 3, 4], "weight": [1, 2, 3, 4], "maturity": [0, 0.3, 0.8, 1]}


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


def test_whiting_in_any_order_and_by_any_anchor(answer):
    whiting = {"year": range(1980, 1973, -1), "catch": WHITING[::-1]}
    backward = answer("ishioka1985", whiting, natural_mortality=0.2, terminal_f=0.5)
    assert (backward["n0"], backward["n0_pope"]) == approx((4389.73, 4449.04), abs=0.01)
    for anchor in ({"initial_stock": backward["n0"]}, {"survival": backward["final_stock"] / backward["n0"]}):
        other = answer("ishioka1985", whiting, natural_mortality=0.2, **anchor)
        assert other["fishing_mortality"] == approx(backward["fishing_mortality"])


def test_periods_of_unequal_length_and_mortality(answer):
    first, second = (
        1000 * 0.4 / 0.7 * (1 - np.exp(-0.7 * 0.5)),
        1000 * np.exp(-0.35) * 0.6 / 0.7 * (1 - np.exp(-0.7 * 2)),
    )
    results = answer("ishioka1985", {"catch": [first, second], "duration": [0.5, 2], "M": [0.3, 0.1]}, terminal_f=0.6)
    assert [results["n0"], *results["fishing_mortality"]] == approx([1000, 0.4, 0.6])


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


def test_bigeye_has_its_printed_peak_and_none_from_age_six():
    given = {"natural_mortality": 0.361, "alpha": 44.883, "beta": 0.0136}
    assert assess("suda1970", EXAMPLES / "bigeye_ages.csv", first_capture_age=4, **given)["msy"] == approx(8950, abs=50)
    late = assess("suda1970", EXAMPLES / "bigeye_ages.csv", first_capture_age=6, **given)
    assert late["msy"] is late["f_msy"] is late["f_collapse"] is None
    assert warned(late, "no peak") and noted(late, "no F of collapse")


def test_a_stock_that_cannot_replace_itself_says_so(answer):
    results = answer("suda1970", AGES, natural_mortality=0.2, alpha=0.01, beta=0.1)
    assert results["msy"] is None and warned(results, "cannot replace itself")


def test_per_cent_is_converted_when_marked(answer):
    clean = answer("suda1970", AGES, natural_mortality=0.2)["spr0"]
    per_cent = [0, 30, 80, 100]
    for marked in (
        {"maturity (%)": per_cent},
        {"% mature": per_cent},
        {"PctMature": per_cent},
        {"% mature": [0, 0.3, 0.8, 1]},
        {"maturity": ["0%", "30%", "80%", "100%"]},
    ):
        assert (
            answer("suda1970", {"age": AGES["age"], "weight": AGES["weight"], **marked}, natural_mortality=0.2)["spr0"]
            == clean
        )


def test_one_slip_among_shares_does_not_make_them_per_cent(answer):
    ages = {"age": AGES["age"], "weight": AGES["weight"], "% mature": [0, 0.3, 0.8, 10]}
    with pytest.raises(InputError, match=r"row 5, column '% mature'.* is above 1"):
        answer("suda1970", ages, natural_mortality=0.2)


def test_fitted_recruitment_gives_an_interval():
    results = assess(
        "suda1970", EXAMPLES / "suda1970.csv", natural_mortality=0.25, stock_recruit=EXAMPLES / "suda1970_recruits.csv"
    )
    true = assess("suda1970", EXAMPLES / "suda1970.csv", natural_mortality=0.25, alpha=1.6, beta=0.0005)
    assert results["msy_lower"] < true["msy"] < results["msy_upper"]
    assert results["f_msy_lower"] < true["f_msy"] < results["f_msy_upper"]


@pytest.mark.parametrize(
    ("mean", "smallest", "digits"), [(20, 0.5, 6), (0.004, 0.0002, 9), (5000, 200, 0), (15, 0.5, 0)]
)
def test_samples_from_the_law_return_their_mean_size(answer, mean, smallest, digits):
    sizes = simulate.school_sizes(mean, 20_000, smallest, np.random.default_rng(2)).round(digits)
    results = answer("niwa2004", {"size": sizes}, schools_per_km2=2, area_km2=10)
    assert results["ml_mean_size"] == approx(mean, rel=0.05)
    assert results["mean_size"] == approx(mean, rel=0.12)
    assert results["total"] == approx(10 * results["density"]) == approx(20 * sizes.mean(), rel=0.2)


def test_thirty_schools_give_a_direct_density(answer):
    sizes = simulate.school_sizes(20, 30, 0.5, np.random.default_rng(0))
    results = answer("niwa2004", {"size": sizes}, schools_per_km2=2, area_km2=10)
    assert results["direct_total"] == approx(10 * results["direct_density"]) == approx(20 * sizes.mean())
    assert results["direct_density_lower"] < results["direct_density"] < results["direct_density_upper"]


def test_the_poor_cruise_says_what_is_wrong_with_it():
    counts = ROOT / "data/raw/niwa2004/thickness_counts.csv"
    results = assess("niwa2004", counts, by="cruise", season_name=15, measure="thickness", class_width=2)
    assert results["cv"] == approx(49.6, abs=0.05) and results["density"] is None
    assert noted(results, "above 30%") and noted(results, "open-ended class")
    assert warned(results, "seem to be skipped") and results["corrected_mean_size"] < results["ml_mean_size"]


@pytest.mark.parametrize(
    ("key", "columns", "given", "message"),
    [
        ("ishioka1985", {"catch": WHITING}, {}, "exactly one of"),
        ("ishioka1985", {"catch": WHITING}, {"initial_stock": 2000}, "row 4.*runs out"),
        ("ishioka1985", {"catch": WHITING}, {"survival": 0.9, "natural_mortality": 0.2}, "natural mortality alone"),
        ("ishioka1985", {"age": [1, 2, 4], "catch": [9, 5, 1]}, {"terminal_f": 1}, "row 4.*gap"),
        ("hirayama1989", {"catch": [9, 5, 1], "effort": [1] * 3, "condition": [1, 0, 1]}, {}, "row 3.*above 0"),
        ("suda1970", AGES | {"maturity": [0, 30, 80, 100]}, {"natural_mortality": 0.2}, "row 3.*percent"),
        ("suda1970", AGES | {"age": [1, 2, 3, 5]}, {"natural_mortality": 0.2}, "row 5.*gap"),
        ("suda1970", AGES | {"weight": [1, "", 3, 4]}, {"natural_mortality": 0.2}, "row 3.*missing"),
        ("suda1970", AGES, {}, "natural mortality is needed"),
        ("suda1970", AGES, {"natural_mortality": 0.2, "alpha": 1}, "both"),
        ("suda1970", AGES, {"natural_mortality": 0.2, "first_capture_age": 5}, "below 5"),
        ("niwa2004", {"lower": [0, 1, 2], "upper": [2, 3, 4], "count": [9, 5, 1]}, {}, "row 3.*overlaps"),
        ("niwa2004", {"thickness": range(1, 20)}, {}, "`measure`"),
        ("niwa2004", {"size": range(1, 20)}, {"area_km2": 5}, "schools_per_km2"),
    ],
)
def test_each_notebook_refuses_what_it_cannot_use(answer, key, columns, given, message):
    with pytest.raises(InputError, match=message):
        answer(key, columns, **given)
