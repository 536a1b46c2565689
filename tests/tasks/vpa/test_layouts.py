"""The layouts that `vpa` reads."""

import pandas as pd
import pytest
from pytest import approx

from fishstock import assess, assess_many
from helpers import TABLES, warned

VPA = {"natural_mortality": 0.2, "terminal_f": 0.5}


@pytest.mark.parametrize(
    "name",
    ["matrix_ages_down.csv", "matrix_years_down.csv", "matrix_blank_corner.csv", "lowestoft_cn.dat", "matrix_long.csv"],
)
def test_a_matrix_in_any_layout_gives_its_three_cohorts(name):
    results, extra = assess("ishioka1985", TABLES / name, **VPA), 3 * (name == "matrix_blank_corner.csv")
    assert results["years"] == list(range(2016, 2023))
    assert results["diagonal_n0"][:3] == approx([3365.5 + extra, 12658.7 + extra, 3032.6 + extra], abs=0.1)
    if not extra:
        assert results["recruits"] == assess("ishioka1985", TABLES / "matrix_ages_down.csv", **VPA)["recruits"]


def test_one_year_of_a_matrix_is_not_passed_off_as_a_cohort():
    assert warned(assess("ishioka1985", TABLES / "matrix_ages_down.csv", columns="catch=2017", **VPA), "diagonals")
    assert (
        assess_many("ishioka1985", TABLES / "matrix_long.csv", "year", **VPA)["warnings"]
        .str.contains("different cohorts")
        .all()
    )


@pytest.mark.parametrize(
    "ages",
    [
        "1,2,3,4,+gp",
        "I,II,III,IV,V+",
        "N1,N2,N3,N4,N5",
        "1E+00,2E+00,3E+00,4E+00,5E+00",
        "Age_1,Age_2,Age_3,Age_4,plus",
    ],
)
def test_ages_however_they_are_labelled_and_whichever_way_they_run(ages):
    frame = pd.read_csv(TABLES / "matrix_years_down.csv", index_col=0).set_axis(ages.split(","), axis=1)
    for data in (frame, frame.T):
        assert (
            assess("ishioka1985", data, **VPA)["recruits"]
            == assess("ishioka1985", TABLES / "matrix_years_down.csv", **VPA)["recruits"]
        )


def test_an_age_that_cannot_be_read_is_not_dropped_silently():
    for age, label in (("5", "5 to 9"), ("1", "young")):
        frame = pd.read_csv(TABLES / "matrix_years_down.csv", index_col=0).rename(columns={age: label})
        assert warned(assess("ishioka1985", frame, **VPA), f"'{label}' was not used")


@pytest.mark.parametrize("name", ["matrix_ages_down.csv", "matrix_years_down.csv"])
def test_the_labels_may_stand_to_the_right(name):
    frame = pd.read_csv(TABLES / name).iloc[:, ::-1]
    assert (
        assess("ishioka1985", frame, **VPA)["recruits"]
        == assess("ishioka1985", TABLES / "matrix_years_down.csv", **VPA)["recruits"]
    )


@pytest.mark.parametrize("header", ["catch", "data"])
def test_a_catch_that_looks_like_a_year_does_not_make_a_header(header):
    frame = pd.read_csv(TABLES / "matrix_long.csv")[["age", "year", "catch"]].rename(columns={"catch": header})
    assert 1880 in frame[header].tolist()
    assert (
        assess("ishioka1985", frame, **VPA)["recruits"]
        == assess("ishioka1985", TABLES / "matrix_long.csv", **VPA)["recruits"]
    )
