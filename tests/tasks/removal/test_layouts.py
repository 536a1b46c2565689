"""The layouts that `removal` reads."""

import pytest
from pytest import approx

from fishstock import assess, assess_many
from helpers import TABLES, table, warned, write

REMOVAL = ["carle_strub_n0", "zippin_n0", "moran_n0", "moran_lower", "moran_upper"]
ALDER = [110, 111, 110.5, 104.1, 125.1]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("passes_no_effort.csv", ALDER),
        ("pass_labels.csv", ALDER),
        ("date_and_pass.csv", ALDER),
        ("two_passes.csv", [132, 133, 132.3, 120.9, 161.3]),
        ("one_row_per_fish.csv", [44, 45, 44.4, 42, 55.8]),
        ("short_series.csv", [96, 96, 95.8, 89.8, 110.6]),
    ],
)
def test_one_removal_sample(name, expected):
    results = assess("ishioka1982", TABLES / name)
    assert [results[key] for key in REMOVAL] == approx(expected, abs=0.06)
    assert "assuming constant catchability" in results["answer"] and not results.warnings


@pytest.mark.parametrize(
    ("name", "by", "stocks"),
    [
        ("passes_wide.csv", None, [110, 70, 214]),
        ("passes_wide.csv", "site", [110, 70, 214]),
        ("two_groupings.csv", None, [110, 64, 70, 148]),
        ("two_groupings.csv", ["site", "species"], [110, 64, 70, 148]),
        ("habitat_named_run.csv", None, [87, 27, 57, 85]),
    ],
)
def test_a_sheet_of_removal_samples(name, by, stocks):
    assert assess_many("ishioka1982", TABLES / name, by)["carle_strub_n0"].tolist() == stocks


@pytest.mark.parametrize(
    "header", ["pass1,pass2,pass3", "Run 1,Run 2,Run 3", "first,second,third", "1回目,2回目,3回目", "P1,P2,P3"]
)
def test_odd_samples_do_not_stop_the_others(tmp_path, header):
    rows = ",-,-,-,-\nAlder,64,27,12,200\nshort,79,28,NA,50\n"
    rows += "rising,5,7,8,50\ndone,30,9,0,50\nempty,0,0,0,50\nunfished,-,,,50\n"
    found = assess_many("ishioka1982", write(tmp_path, f"site,{header},area\n{rows}bad,9,-3,1,50\n")).set_index(
        "season"
    )
    assert found.loc["Alder", ["carle_strub_n0", "density"]].tolist() == [110, 0.55]
    assert found.at["short", "seber_n0"] == approx(122.4, abs=0.05)
    assert found.at["done", "carle_strub_n0"] == 39 and "last pass" in found.at["done", "notes"]
    for name in ("rising", "empty", "unfished"):
        assert found.loc[name, ["moran_n0", "density"]].isna().all() and found.at[name, "warnings"]
    assert found["error"].ne("").tolist() == [False] * 6 + [True] and "row 9" in found.at["bad", "error"]


@pytest.mark.parametrize(
    "header", ["I,II,III,a,b,c", "age0_run1,age0_run2,age0_run3,a,b,c", "0+ run 1,0+ run 2,0+ run 3,w1,w2,w3"]
)
def test_passes_in_roman_numerals_or_beside_an_age(tmp_path, header):
    assert assess("ishioka1982", write(tmp_path, f"site,{header}\nA,64,27,12,9,4,1\n"))["carle_strub_n0"] == 110


@pytest.mark.parametrize(("seconds", "warns"), [([900, 850, 880], False), ([1800, 850, 400], True)])
def test_passes_of_very_different_lengths_are_not_silently_equal(tmp_path, seconds, warns):
    path = write(tmp_path, table(run=[1, 2, 3], seconds=seconds, count=[64, 27, 12]))
    assert warned(assess("ishioka1982", path), "differ widely in 'seconds'") == warns


def test_samples_keep_their_names_under_a_header_of_two_rows_or_a_row_of_dashes(tmp_path):
    header, body = (TABLES / "two_groupings.csv").read_text().split("\n", 1)
    for top in (f"Where,,What,,\n{header}", f"{header}\n,,-,-,-"):
        found = assess_many("ishioka1982", write(tmp_path, f"{top}\n{body}"))
        assert found["carle_strub_n0"].tolist() == [110, 64, 70, 148]


def test_a_name_that_is_spelt_two_ways_is_warned_of(tmp_path):
    found = assess_many(
        "ishioka1982", write(tmp_path, (TABLES / "two_groupings.csv").read_text().replace("Alder", "alder.", 1))
    )
    assert found["warnings"].str.contains("spell them alike").tolist() == [True] * 3 + [False] * 2
