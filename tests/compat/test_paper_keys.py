"""A file that is read under a paper's key keeps its released reading."""

import pytest
from pytest import approx

import fishstock


@pytest.mark.usefixtures("among_layouts")
@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("season_with_set_columns.csv", {}, 1139),
        ("season_with_set_columns.csv", {"columns": "catch=catch,effort=effort"}, 1139),
        ("season_catch1_catch2.csv", {"columns": "catch=catch1"}, 762.9),
        ("day_and_run.csv", {"natural_mortality": 0.02}, 2898),
        ("two_runs_a_day.csv", {"natural_mortality": 0.01}, 2553),
        ("passes_from_0.csv", {}, 1139),
        ("35_passes.csv", {}, 4003),
        ("area_each_pass.csv", {}, 1139),
    ],
)
@pytest.mark.parametrize("key", ["depletion", "ishioka1982"])
def test_a_season_keeps_the_first_releases_number(key, name, given, expected):
    assert fishstock.assess(key, name, **given).estimate == approx(expected, abs=0.6)


@pytest.mark.usefixtures("among_layouts")
def test_a_cohort_beside_year_columns_keeps_its_number():
    result = fishstock.assess("ishioka1985", "cohort_beside_year_columns.csv", natural_mortality=0.2, terminal_f=0.5)
    assert result.estimate == approx(5955, abs=0.6)
