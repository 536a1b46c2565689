"""Sixteen stocks that were run forward from known numbers, each kept in a way that is easy to get wrong."""

import json
import re
import shutil

import pandas as pd
import pytest
from pytest import approx

import fishstock
from fishstock import InputError
from helpers import EXAMPLES, STOCKS, warned

TRUTH = json.loads((STOCKS / "truth.json").read_text())
USUAL = {"weight": "weight.csv", "maturity": "maturity.csv", "indices": "survey.dat"}


def assess(stock, data="catch.csv", **given):
    files = {name: file for name, file in USUAL.items() if (STOCKS / stock / file).exists()}
    given = {"data": data, "natural_mortality": 0.25, "bootstrap": 0} | files | given
    is_file = {name: isinstance(value, str) and (STOCKS / stock / value).is_file() for name, value in given.items()}
    return fishstock.vpa(**{name: STOCKS / stock / value if is_file[name] else value for name, value in given.items()})


@pytest.mark.parametrize(
    ("stock", "given"),
    [
        ("spawning_time", {"f_before_spawning": "pf.dat", "m_before_spawning": "pm.dat"}),
        ("catch_weights", {"weight": "both_weights.csv"}),
        ("survey_by_age", {"indices": "survey.csv", "index_settings": "template.csv"}),
        ("unindexed_age", {"tuning": "all"}),
        ("pattern_shift", {"tuning": "all"}),
        ("flat_recruitment", {}),
        ("ssb_fleet", {}),
        ("half_years", {}),
        ("plus_age_changes", {"plus_age": 6}),
        ("surplus_rows", {"natural_mortality": "m.dat", "maturity": "maturity.dat"}),
        ("corner_cell", {"data": "stock.xlsx", "terminal_f": 0.3946}),
        ("era_names", {"indices": "survey.csv", "index_settings": "settings.csv"}),
    ],
)
def test_the_spawning_biomass_is_within_the_surveys_noise_of_the_truth(stock, given):
    assert assess(stock, **given).estimate == approx(TRUTH[stock]["ssb"], rel=0.07)


def test_the_date_of_the_spawning_biomass_is_stated():
    assert "at the start of 2024" in assess("spawning_time")["answer"]
    assert "at spawning time" in assess("spawning_time", m_before_spawning="pm.dat")["answer"]


def test_the_yield_uses_the_catch_weights_or_says_that_it_does_not():
    truth, without = TRUTH["catch_weights"], assess("catch_weights")
    assert assess("catch_weights", weight="both_weights.csv")["msy"] == approx(
        truth["with_catch_weights"]["msy"], rel=0.02
    )
    assert without["msy"] == approx(truth["with_stock_weights"]["msy"], rel=0.02)
    assert any("no `catch_weight` was given" in text for text in without["assumptions"])


def test_an_age_that_no_index_sees_takes_its_recent_f():
    result, truth = assess("unindexed_age", tuning="all"), TRUTH["unindexed_age"]
    assert result["mean_f"][-1] == approx(truth["mean_f"], rel=0.1) and warned(result, "aged 1")
    assert result["recruits"][-1] == approx(truth["recruits"], rel=0.4)


@pytest.mark.parametrize(
    ("stock", "given", "words"),
    [
        ("unseen_old_fish", {"tuning": "all"}, "which no survey sees"),
        ("pattern_shift", {}, "two ways of tuning disagree"),
        ("flat_recruitment", {}, "Report each curve"),
        ("unsampled_years", {"data": "catch_zero.dat"}, "No fish at all were caught in 2019, 2020"),
        ("half_years", {"by": "half", "season_name": "1"}, "far too small"),
    ],
)
def test_a_wrong_status_is_never_confident(stock, given, words):
    assert warned(assess(stock, **given), words)


def test_the_true_curve_gives_the_true_status():
    result = assess("flat_recruitment", recruitment="constant")
    assert result["ssb_ratio"] == approx(TRUTH["flat_recruitment"]["ssb_ratio"], abs=0.05)


@pytest.mark.parametrize(
    ("stock", "data", "words"),
    [("lengths", "catch.csv", "length classes"), ("unsampled_years", "catch_minus1.dat", "Do not write 0")],
)
def test_what_cannot_be_assessed_is_refused(stock, data, words):
    with pytest.raises(InputError, match=words):
        assess(stock, data)


def test_a_survey_after_the_last_catch_is_used():
    used, unused = assess("late_survey"), assess("late_survey", late_survey=False)
    assert unused.estimate == approx(64_987, abs=1) and used.estimate != approx(unused.estimate, rel=0.005)
    assert used.estimate == approx(TRUTH["late_survey"]["ssb"], rel=0.15)


def test_a_catch_file_given_alone_names_the_files_that_lie_unused_beside_it():
    folder = EXAMPLES / "vpa"
    given = {"natural_mortality": 0.3, "weight": folder / "sw.dat", "maturity": folder / "mo.dat", "bootstrap": 0}
    (note,) = (text for text in fishstock.vpa(folder / "cn.dat", **given)["notes"] if "same folder" in text)
    assert re.findall(r"\w+\.dat", note) == ["cw.dat", "pf.dat", "pm.dat", "survey.dat", "cn.dat"]
    assert not any("same folder" in text for text in fishstock.vpa(folder, **given)["notes"])


def test_two_catch_files_in_a_folder_stop_the_run_until_one_is_moved(tmp_path):
    folder = shutil.copytree(EXAMPLES / "vpa", tmp_path / "stock")
    shutil.copy(folder / "cn.dat", folder / "cn_old.dat")
    with pytest.raises(InputError, match="Choose one with `catch_file`"):
        fishstock.vpa(folder)
    (folder / "cn.dat").unlink()
    assert fishstock.vpa(folder, bootstrap=0).estimate == fishstock.vpa(EXAMPLES / "vpa", bootstrap=0).estimate


@pytest.mark.parametrize("heading", ["Maturity (%)\nyear", "year (%)"])
def test_a_table_of_maturity_may_be_in_per_cent(tmp_path, heading):
    shares = pd.read_csv(STOCKS / "flat_recruitment" / "maturity.csv")
    years = pd.read_csv(STOCKS / "flat_recruitment" / "catch.csv").iloc[:, 0]
    row = ",".join(f"{100 * share:g}" for share in shares["maturity"])
    lines = [f"{heading},{','.join(map(str, shares['age']))}", *(f"{year},{row}" for year in years)]
    (tmp_path / "maturity.csv").write_text("\n".join(lines))
    result = assess("flat_recruitment", maturity=tmp_path / "maturity.csv")
    assert result.estimate == approx(assess("flat_recruitment").estimate)
