"""Invented files that were once misread. Their right values were computed without this library."""

import shlex

import pandas as pd
import pytest
from pytest import approx

import fishstock
from fishstock import InputError
from fishstock.presenting.checks import read_records
from helpers import AWKWARD, warned
from helpers import fishstock as command

M = {"natural_mortality": 0.3, "bootstrap": 0}


@pytest.fixture(autouse=True)
def in_forms(monkeypatch):
    monkeypatch.chdir(AWKWARD / "forms")


def by_key(key, name, **given):
    table = fishstock.assess_many(key, name, **given)
    return dict(zip(table["season"], table["estimate"]))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("01a_passes_species_in_brackets.csv", [83, 19, 63, 14]),
        ("01b_passes_with_seconds.csv", [83, 63]),
        ("04a_sites_taken_as_notes.csv", [83, 62, 164, 56]),
        ("04b_remark_average.csv", [83, 164, 63]),
        ("04c_unlabelled_total.csv", [83, 164, 63]),
        ("05a_fish_station_id.csv", [22, 20]),
        ("05c_no_fish_row.csv", [22, 20]),
        ("12d_merged_pass.xlsx", [22, 20]),
        ("../tables/03_serial_number_as_catch.csv", [24, 16]),
    ],
)
@pytest.mark.parametrize("key", ["removal", "ishioka1982"])
def test_every_removal_sample_is_found(key, name, expected):
    assert list(by_key(key, name).values()) == expected


def test_sites_with_one_pass_are_not_pooled_into_a_sample():
    estimates = by_key("removal", "../tables/02_sites_pooled.csv")
    assert estimates.pop("Ash Beck / grayling") == 42 and pd.isna(list(estimates.values())).all()


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("02a_season_with_set_columns.csv", {}, 1139),
        ("02a_season_with_set_columns.csv", {"columns": "catch=catch,effort=effort"}, 1139),
        ("02b_season_catch1_catch2.csv", {"columns": "catch=catch1"}, 762.9),
        ("03a_day_and_run.csv", {"natural_mortality": 0.02}, 2898),
        ("03b_two_runs_a_day.csv", {"natural_mortality": 0.01}, 2553),
        ("03c_passes_from_0.csv", {}, 1139),
        ("03d_35_passes.csv", {}, 4003),
        ("03e_area_each_pass.csv", {}, 1139),
    ],
)
@pytest.mark.parametrize("key", ["depletion", "ishioka1982"])
def test_a_season_keeps_the_first_releases_number(key, name, given, expected):
    assert fishstock.assess(key, name, **given).estimate == approx(expected, abs=0.6)


def test_a_cohort_beside_year_columns_keeps_its_number():
    result = fishstock.assess(
        "ishioka1985", "03f_cohort_beside_year_columns.csv", natural_mortality=0.2, terminal_f=0.5
    )
    assert result.estimate == approx(5955, abs=0.6)


@pytest.mark.parametrize(
    ("arguments", "key", "expected"),
    [
        ("ishioka1982 01c_passes_headers_twice.csv", "estimate", [83, 63]),
        ("ishioka1982 01d_third_pass_misspelt.csv", "estimate", [108, 63]),
        ("ishioka1982 13b_site_1_2_3.csv", "estimate", [83, 63]),
        ("ishioka1982 02b_season_catch1_catch2.csv", "estimate", [1139]),
        ("ishioka1982 05b_length_frequency.csv", "estimate", [165]),
        ("ishioka1982 ../tables/06_pass_header_unknown.csv", "estimate", [35, 24]),
        ("ishioka1982 ../tables/07_passes_headed_1_2_3.csv", "estimate", [67, 49, 52, 32]),
        ("removal ../tables/08_passes_among_other_rows.csv", "estimate", [40]),
        ("stock_recruit ../tables/01_lag_in_a_column.csv", "alpha", [3.064]),
        ("suda1970 ../tables/10_stock_name_as_spawners.csv", "alpha", [4.247, 2.565]),
        ("suda1970 ../tables/11_pairs_asked_for_age.csv", "alpha", [4.247]),
        ("suda1970 ../tables/13_zero_for_not_yet_returned.csv", "alpha", [4.135]),
        ("suda1970 ../tables/15_years_across.csv", "alpha", [4.247]),
        ("suda1970 ../tables/16_ages_across.csv", "f_01", [0.4285]),
        ("suda1970 ../tables/17_unmarked_plus_group.csv", "f_01", [0.2893]),
    ],
)
def test_the_first_command_that_is_printed_gives_the_right_value(tmp_path, capsys, arguments, key, expected):
    assert command("run", *arguments.split(), "--out", tmp_path / "v$HOME `x`", "--summary-only") in (0, 2)
    shown = capsys.readouterr()
    second = next(line for line in (shown.err + shown.out).splitlines() if line.startswith("  fishstock run"))
    assert f"'{tmp_path}/v$HOME `x`'" in second
    assert command(*shlex.split(second)[1:]) == 0
    rows = read_records(tmp_path / "v$HOME `x`" / "summary.csv")
    assert [float(row[key]) for row in rows][: len(expected)] == approx(expected, rel=5e-4)


def test_a_site_that_is_written_once_is_refused_by_its_row():
    with pytest.raises(InputError, match="row 3, column 'site'"):
        fishstock.removal("05d_site_written_once.csv")


def test_small_whole_groups_get_their_plain_mean():
    result = fishstock.schools("../tables/05_small_whole_groups.csv")
    assert result.estimate == approx(2.232, abs=5e-4) and result.warnings


def test_a_missing_year_can_be_left_out():
    given = {"natural_mortality": 0.2, "terminal_f": 0.5, "plus_group": False}
    with pytest.raises(InputError, match=r"(?s)'-1' means that the value is missing.*first_year=2034"):
        fishstock.vpa("../tables/18_lowestoft_missing_year.dat", **given)
    result = fishstock.vpa("../tables/18_lowestoft_missing_year.dat", first_year=2034, **given)
    assert result.diagonal_n0[2034] == approx(2188.4, abs=0.1)


@pytest.mark.parametrize(
    ("indices", "settings"),
    [
        ("indices.csv", "settings.csv"),
        ("indices.csv", "06a_settings_age_min.csv"),
        ("indices.csv", "06b_settings_age.csv"),
        ("indices.csv", "12e_timing_percent.xlsx"),
        ("13a_indices_year_last.csv", "settings.csv"),
    ],
)
def test_survey_files_in_other_forms(indices, settings):
    assert fishstock.vpa("catch.csv", indices=indices, index_settings=settings, **M).estimate == approx(6424, abs=0.5)


def test_a_misspelt_index_is_warned_of():
    result = fishstock.vpa("catch.csv", indices="06c_index_name_typo.csv", index_settings="settings.csv", **M)
    assert warned(result, "'autum trawl' in 2024")


def test_two_fleets_of_one_name_stay_apart():
    assert fishstock.vpa("cn.dat", indices="07b_two_fleets_one_name.dat", **M).estimate == approx(7418, abs=0.5)


@pytest.mark.parametrize(
    ("name", "mortality"),
    [("07a_lowestoft_year_column.dat", 0.3), ("07g_comment_line.dat", 0.3), ("cn.dat", "07f_format_5.dat")],
)
def test_lowestoft_files_as_other_programs_read_them(name, mortality):
    assert fishstock.vpa(name, natural_mortality=mortality, terminal_f=0.5).estimate == approx(3982, abs=0.6)


def test_a_lowestoft_file_of_another_kind_is_warned_of():
    assert warned(fishstock.vpa("cn.dat", natural_mortality="mo.dat", terminal_f=0.5), "a file of maturity")


def test_surveys_that_cannot_be_used_are_left_out_and_named():
    unusable = fishstock.vpa("cn.dat", indices="07d_ssb_survey.dat", **M)
    assert warned(unusable, "index_settings")
    assert fishstock.vpa("cn.dat", indices="07e_survey_age_all_missing.dat", **M).estimate == approx(unusable.estimate)


@pytest.mark.parametrize("name", ["12b_literal_percent.xlsx", "12c_percent.ods"])
def test_maturity_in_per_cent(name):
    clean, other = (
        fishstock.vpa("catch.csv", terminal_f=0.5, weight="weight.csv", maturity=one, **M)
        for one in ("maturity.csv", name)
    )
    assert other.estimate == approx(clean.estimate)


def test_a_workbook_keeps_its_other_sheets():
    whole = fishstock.vpa("12g_one_workbook.xlsx", **M)
    assert whole["q"] and fishstock.vpa("12g_one_workbook.xlsx", sheet="catch", **M).estimate == whole.estimate
    assert fishstock.vpa("12f_two_weight_sheets.xlsx", **M)["ssb"] == whole["ssb"]


def test_empty_formulas_and_a_hyperlink_over_whole_columns_are_no_obstacle():
    assert (
        fishstock.depletion("12a_empty_formulas.ods").estimate
        == fishstock.depletion("15_column_hyperlink.xlsx").estimate
    )


def test_an_area_under_a_spanning_header_gives_the_density():
    assert fishstock.removal("13c_two_row_header_area.csv")["Mouth"]["density"] == approx(63 / 300)


def test_frames_as_pandas_makes_them():
    catch = pd.read_csv("catch.csv", index_col=0)
    long = catch.stack().rename("n").rename_axis(["year", "age"]).reset_index()
    margins = long.pivot_table(index="year", columns="age", values="n", aggfunc="sum", margins=True)
    dated = catch.set_axis(pd.to_datetime(catch.index.astype(str)))
    for frame in (catch.rename_axis(None), catch.set_axis(range(2015, 2025)), margins, dated):
        assert fishstock.vpa(frame, terminal_f=0.5, **M).estimate == approx(3982, abs=0.6)
    days = pd.DataFrame({"catch": [131, 99, 69, 56, 42], "effort": 7}, index=[1, 2, 5, 6, 9])
    assert warned(fishstock.depletion(days, natural_mortality=0.02), "rename_axis")
