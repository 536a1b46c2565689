"""Files in the shapes that people keep them. The right values were worked out apart from this library."""

import pandas as pd
import pytest
from pytest import approx

from fishstock import InputError, assess, assess_many
from helpers import FILES, noted, table, warned, write

VPA = {"natural_mortality": 0.2, "terminal_f": 0.5}
REMOVAL = ["carle_strub_n0", "zippin_n0", "moran_n0", "moran_lower", "moran_upper"]
ALDER = [110, 111, 110.5, 104.1, 125.1]
CURVE = {"alpha": 1.5093, "beta": 0.00038272, "sigma": 0.1646}
CLEAN = CURVE | {"f_msy": 0.274, "msy": 541.1}


def file(number):
    return next(FILES.glob(f"{number:02}_*"))


def agrees(results, expected):
    return {key: results[key] for key in expected} == approx(expected, rel=2e-3)


def msy(pairs, ages="ages.csv", **given):
    return assess("suda1970", FILES / ages, natural_mortality=0.2, stock_recruit=pairs, **given)


@pytest.mark.parametrize("number", [1, 2, 3, 4, 5])
def test_a_matrix_in_any_layout_gives_its_three_cohorts(number):
    results, extra = assess("ishioka1985", file(number), **VPA), 3 * (number == 3)
    assert results["years"] == list(range(2016, 2023))
    assert results["diagonal_n0"][:3] == approx([3365.5 + extra, 12658.7 + extra, 3032.6 + extra], abs=0.1)
    if not extra:
        assert results["recruits"] == assess("ishioka1985", file(1), **VPA)["recruits"]


def test_one_year_of_a_matrix_is_not_passed_off_as_a_cohort():
    assert warned(assess("ishioka1985", file(1), columns="catch=2017", **VPA), "diagonals")
    assert assess_many("ishioka1985", file(5), "year", **VPA)["warnings"].str.contains("different cohorts").all()


@pytest.mark.parametrize(("number", "terminal_f", "n0"), [(6, 0.3, 5623.4), (7, 0.5, 36753), (31, 0.5, 3584.8)])
def test_a_plus_group_tonnes_and_an_unfinished_cohort(number, terminal_f, n0):
    results = assess("ishioka1985", file(number), natural_mortality=0.2, terminal_f=terminal_f)
    assert results["n0"] == approx(n0, rel=2e-5)


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (9, ALDER),
        (10, ALDER),
        (15, ALDER),
        (11, [132, 133, 132.3, 120.9, 161.3]),
        (12, [44, 45, 44.4, 42, 55.8]),
        (14, [96, 96, 95.8, 89.8, 110.6]),
    ],
)
def test_one_removal_sample(number, expected):
    results = assess("ishioka1982", file(number))
    assert [results[key] for key in REMOVAL] == approx(expected, abs=0.06)
    assert "assuming constant catchability" in results["answer"] and not results.warnings


@pytest.mark.parametrize(
    ("number", "by", "stocks"),
    [
        (8, None, [110, 70, 214]),
        (8, "site", [110, 70, 214]),
        (13, None, [110, 64, 70, 148]),
        (13, ["site", "species"], [110, 64, 70, 148]),
        (21, None, [87, 27, 57, 85]),
    ],
)
def test_a_sheet_of_removal_samples(number, by, stocks):
    assert assess_many("ishioka1982", file(number), by)["carle_strub_n0"].tolist() == stocks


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


@pytest.mark.parametrize("number", [16, 17, 23])
def test_pairs_under_other_headers_with_gaps_or_in_other_units(number):
    results = msy(file(number), recruit_lag=0)
    assert agrees(results, CLEAN)
    assert noted(results, "leaves out 3 rows") == (number == 17)


def test_spawners_in_an_unstated_other_unit_give_no_msy(tmp_path):
    results = msy(write(tmp_path, file(23).read_text().replace(" (kt)", "")))
    assert results["msy"] is None and warned(results, "units must differ")


def test_recruits_at_age_three_need_their_lag():
    assert warned(msy(file(18), "ages_from_3.csv"), "set `recruit_lag` to 3")
    lagged = msy(file(18), "ages_from_3.csv", recruit_lag=3)
    assert agrees(lagged, {"alpha": 1.5093, "f_msy": 0.422, "msy": 993.4}) and not warned(lagged, "recruit_lag")


def test_pairs_alone_give_the_curves():
    results = assess("suda1970", file(19))
    assert agrees(results, CURVE) and results["msy"] is None and "would add MSY" in results["answer"]
    assert {"ricker", "beverton_holt", "hockey_stick"} <= set(results.tables["recruitment"].index)


def test_a_window_of_years_equals_a_shorter_file(tmp_path):
    header, *rows = file(16).read_text().splitlines()
    first, last = (row.split(",")[0] for row in (rows[2], rows[-2]))
    shorter = assess("suda1970", write(tmp_path, "\n".join([header, *rows[2:-1]])))
    assert assess("suda1970", file(16), first_year=first, last_year=last)["alpha"] == shorter["alpha"]
    assert shorter["alpha"] != approx(CURVE["alpha"], rel=1e-3)


@pytest.mark.parametrize("by", [None, "river"])
def test_two_stocks_are_not_pooled(by):
    found = assess_many("suda1970", FILES / "ages.csv", by, natural_mortality=0.2, stock_recruit=file(20))
    assert agrees(found.iloc[0], CLEAN) and agrees(found.iloc[1], {"alpha": 3.435, "f_msy": 0.501, "msy": 321.3})


def test_steepness_goes_out_and_comes_back_in():
    fitted = msy(file(16))
    given = msy(None, steepness=fitted["steepness"], r0=fitted["r0"])
    assert (given["alpha"], given["beta"], given["msy"]) == approx((fitted["alpha"], fitted["beta"], fitted["msy"]))


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (22, {"f_01": 0.331, "f_max": 0.544}),
        (24, {"f_01": 0.217, "f_max": 0.419, "spr0": 5.144}),
        (25, {"spr0": 2.492, "f_spr": 0.307}),
        (30, {"spr0": 0.934, "f_max": 0.697, "f_01": 0.366}),
    ],
)
def test_age_tables_use_every_column_that_matters(number, expected):
    assert agrees(assess("suda1970", file(number), natural_mortality=None if number == 30 else 0.2), expected)


def test_an_unknown_column_of_shares_is_warned_of(tmp_path):
    path = write(tmp_path, file(22).read_text().replace("vulnerability", "gear"))
    results = assess("suda1970", path, natural_mortality=0.2)
    assert warned(results, "'gear' was not used") and "Unused: 'gear'" in repr(results)


@pytest.mark.parametrize(
    ("number", "key", "value"), [(26, "n0", 5068.5), (27, "n0", 5068.5), (29, "n0", 5068.5), (28, "leslie_n0", 5163.6)]
)
def test_catch_and_effort_that_mean_something_else(number, key, value):
    assert assess("ishioka1982", FILES / "clean_depletion.csv")["n0"] == approx(5068.5, abs=0.1)
    assert assess("ishioka1982", file(number))[key] == approx(value, abs=0.1)


@pytest.mark.parametrize(("key", "number", "other"), [("ishioka1982", 1, "vpa"), ("niwa2004", 19, "stock_recruit")])
def test_a_file_for_another_paper_names_that_command(key, number, other):
    with pytest.raises(InputError, match=rf"fishstock\.{other}\(") as refusal:
        assess(key, file(number))
    assert "columns=" not in str(refusal.value)


def test_two_catch_columns_need_a_choice_or_a_sum(tmp_path):
    path = write(tmp_path, table(day=[1, 2, 3], snapper=[50, 30, 20], grouper=[9, 7, 2], effort=[1, 2, 1]))
    with pytest.raises(InputError, match=r"(?s)If 'snapper' is the catch.*If 'grouper' is"):
        assess("ishioka1982", path)
    assert assess("ishioka1982", path, columns="catch=snapper+grouper")["total_catch"] == 118


@pytest.mark.parametrize(
    "header", ["I,II,III,a,b,c", "age0_run1,age0_run2,age0_run3,a,b,c", "0+ run 1,0+ run 2,0+ run 3,w1,w2,w3"]
)
def test_passes_in_roman_numerals_or_beside_an_age(tmp_path, header):
    assert assess("ishioka1982", write(tmp_path, f"site,{header}\nA,64,27,12,9,4,1\n"))["carle_strub_n0"] == 110


@pytest.mark.parametrize(("seconds", "warns"), [([900, 850, 880], False), ([1800, 850, 400], True)])
def test_passes_of_very_different_lengths_are_not_silently_equal(tmp_path, seconds, warns):
    path = write(tmp_path, table(run=[1, 2, 3], seconds=seconds, count=[64, 27, 12]))
    assert warned(assess("ishioka1982", path), "differ widely in 'seconds'") == warns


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
    frame = pd.read_csv(file(2), index_col=0).set_axis(ages.split(","), axis=1)
    for data in (frame, frame.T):
        assert assess("ishioka1985", data, **VPA)["recruits"] == assess("ishioka1985", file(2), **VPA)["recruits"]


def test_an_age_that_cannot_be_read_is_not_dropped_silently():
    for age, label in (("5", "5 to 9"), ("1", "young")):
        frame = pd.read_csv(file(2), index_col=0).rename(columns={age: label})
        assert warned(assess("ishioka1985", frame, **VPA), f"'{label}' was not used")


@pytest.mark.parametrize("number", [1, 2])
def test_the_labels_may_stand_to_the_right(number):
    frame = pd.read_csv(file(number)).iloc[:, ::-1]
    assert assess("ishioka1985", frame, **VPA)["recruits"] == assess("ishioka1985", file(2), **VPA)["recruits"]


def test_samples_keep_their_names_under_a_header_of_two_rows_or_a_row_of_dashes(tmp_path):
    header, body = file(13).read_text().split("\n", 1)
    for top in (f"Where,,What,,\n{header}", f"{header}\n,,-,-,-"):
        found = assess_many("ishioka1982", write(tmp_path, f"{top}\n{body}"))
        assert found["carle_strub_n0"].tolist() == [110, 64, 70, 148]


def test_a_name_that_is_spelt_two_ways_is_warned_of(tmp_path):
    found = assess_many("ishioka1982", write(tmp_path, file(13).read_text().replace("Alder", "alder.", 1)))
    assert found["warnings"].str.contains("spell them alike").tolist() == [True] * 3 + [False] * 2


@pytest.mark.parametrize("header", ["catch", "data"])
def test_a_catch_that_looks_like_a_year_does_not_make_a_header(header):
    frame = pd.read_csv(file(5))[["age", "year", "catch"]].rename(columns={"catch": header})
    assert 1880 in frame[header].tolist()
    assert assess("ishioka1985", frame, **VPA)["recruits"] == assess("ishioka1985", file(5), **VPA)["recruits"]


@pytest.mark.parametrize(
    ("rate", "effort", "per", "each"),
    [
        ("catch per 100 hooks", "hooks", 100, 1),
        ("CPUE (n/1,000 hooks)", "hooks (thousands)", 1000, 1000),
        ("cpue (per trap)", "traps (thousands)", 1, 1000),
        ("cpue", "effort (thousands)", 1000, 1000),
    ],
)
def test_a_rate_and_its_effort_may_be_in_different_multiples(rate, effort, per, each):
    clean = pd.read_csv(FILES / "clean_depletion.csv")
    data = {rate: per * clean["catch"] / clean["effort"], effort: clean["effort"] / each}
    assert assess("ishioka1982", data)["n0"] == approx(5068.5, abs=0.1)


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("ishioka1982", "catch (cumulative),effort\n9,1\n15,1\n19,1\n"),
        ("ishioka1982", "cumulative catch,effort\n9,1\n15,1\n19,1\n"),
        ("suda1970", "ssb,recruits (ln)\n9,1\n15,2\n19,2\n"),
        ("suda1970", "year,2001,2002,2003\nSSB,900,1900,2000\nRec,872,1394,1446\n"),
        ("ishioka1985", "year,g1,g2,g3\n2001,9,5,2\n2002,8,6,1\n"),
    ],
)
def test_a_refusal_does_not_advise_a_way_to_a_wrong_number(tmp_path, key, text):
    with pytest.raises(InputError) as refusal:
        assess(key, write(tmp_path, text))
    assert "columns=" not in str(refusal.value) and "fishstock run" not in str(refusal.value)
