"""The answer of `sustainable_yield`, from a file to its results and warnings."""

import pytest
from pytest import approx

from fishstock.reading.errors import InputError
from helpers import EXAMPLES, assess, noted, table, warned, write

AGES = {"age": [1, 2, 3, 4], "weight": [1, 2, 3, 4], "maturity": [0, 0.3, 0.8, 1]}


@pytest.fixture
def answer(tmp_path):
    return lambda key, columns, **given: assess(key, write(tmp_path, table(**columns)), **given)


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
