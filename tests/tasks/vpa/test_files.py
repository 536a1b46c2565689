"""A stock's other tables and its surveys, as `vpa` finds them in their files."""

import pytest
from pytest import approx

import fishstock
from fishstock import InputError
from helpers import warned

M = {"natural_mortality": 0.3, "bootstrap": 0}


@pytest.mark.usefixtures("among_layouts")
def test_a_missing_year_can_be_left_out():
    given = {"natural_mortality": 0.2, "terminal_f": 0.5, "plus_group": False}
    with pytest.raises(InputError, match=r"(?s)'-1' means that the value is missing.*first_year=2034"):
        fishstock.vpa("../tables/lowestoft_missing_year.dat", **given)
    result = fishstock.vpa("../tables/lowestoft_missing_year.dat", first_year=2034, **given)
    assert result.diagonal_n0[2034] == approx(2188.4, abs=0.1)


@pytest.mark.usefixtures("among_layouts")
@pytest.mark.parametrize(
    ("indices", "settings"),
    [
        ("indices.csv", "settings.csv"),
        ("indices.csv", "settings_age_min.csv"),
        ("indices.csv", "settings_age.csv"),
        ("indices.csv", "timing_percent.xlsx"),
        ("indices_year_last.csv", "settings.csv"),
    ],
)
def test_survey_files_in_other_forms(indices, settings):
    assert fishstock.vpa("catch.csv", indices=indices, index_settings=settings, **M).estimate == approx(6424, abs=0.5)


@pytest.mark.usefixtures("among_layouts")
def test_a_misspelt_index_is_warned_of():
    result = fishstock.vpa("catch.csv", indices="index_name_typo.csv", index_settings="settings.csv", **M)
    assert warned(result, "'autum trawl' in 2024")


@pytest.mark.usefixtures("among_layouts")
def test_two_fleets_of_one_name_stay_apart():
    assert fishstock.vpa("cn.dat", indices="two_fleets_one_name.dat", **M).estimate == approx(7418, abs=0.5)


@pytest.mark.usefixtures("among_layouts")
@pytest.mark.parametrize(
    ("name", "mortality"),
    [("lowestoft_year_column.dat", 0.3), ("comment_line.dat", 0.3), ("cn.dat", "format_5.dat")],
)
def test_lowestoft_files_as_other_programs_read_them(name, mortality):
    assert fishstock.vpa(name, natural_mortality=mortality, terminal_f=0.5).estimate == approx(3982, abs=0.6)


@pytest.mark.usefixtures("among_layouts")
def test_a_lowestoft_file_of_another_kind_is_warned_of():
    assert warned(fishstock.vpa("cn.dat", natural_mortality="mo.dat", terminal_f=0.5), "a file of maturity")


@pytest.mark.usefixtures("among_layouts")
def test_surveys_that_cannot_be_used_are_left_out_and_named():
    unusable = fishstock.vpa("cn.dat", indices="ssb_survey.dat", **M)
    assert warned(unusable, "index_settings")
    assert fishstock.vpa("cn.dat", indices="survey_age_all_missing.dat", **M).estimate == approx(unusable.estimate)


@pytest.mark.usefixtures("among_layouts")
@pytest.mark.parametrize("name", ["literal_percent.xlsx", "percent.ods"])
def test_maturity_in_per_cent(name):
    clean, other = (
        fishstock.vpa("catch.csv", terminal_f=0.5, weight="weight.csv", maturity=one, **M)
        for one in ("maturity.csv", name)
    )
    assert other.estimate == approx(clean.estimate)


@pytest.mark.usefixtures("among_layouts")
def test_a_workbook_keeps_its_other_sheets():
    whole = fishstock.vpa("one_workbook.xlsx", **M)
    assert whole["q"] and fishstock.vpa("one_workbook.xlsx", sheet="catch", **M).estimate == whole.estimate
    assert fishstock.vpa("two_weight_sheets.xlsx", **M)["ssb"] == whole["ssb"]
