"""How `sustainable_yield` reads its files."""

import pytest
from pytest import approx

from fishstock import assess, assess_many
from helpers import TABLES, noted, warned, write

CURVE = {"alpha": 1.5093, "beta": 0.00038272, "sigma": 0.1646}
CLEAN = CURVE | {"f_msy": 0.274, "msy": 541.1}


def agrees(results, expected):
    return {key: results[key] for key in expected} == approx(expected, rel=2e-3)


def msy(pairs, ages="ages.csv", **given):
    return assess("suda1970", TABLES / ages, natural_mortality=0.2, stock_recruit=pairs, **given)


@pytest.mark.parametrize("name", ["header_rec.csv", "na_years.csv", "spawners_in_kilotonnes.csv"])
def test_pairs_under_other_headers_with_gaps_or_in_other_units(name):
    results = msy(TABLES / name, recruit_lag=0)
    assert agrees(results, CLEAN)
    assert noted(results, "leaves out 3 rows") == (name == "na_years.csv")


def test_spawners_in_an_unstated_other_unit_give_no_msy(tmp_path):
    results = msy(write(tmp_path, (TABLES / "spawners_in_kilotonnes.csv").read_text().replace(" (kt)", "")))
    assert results["msy"] is None and warned(results, "units must differ")


def test_recruits_at_age_three_need_their_lag():
    assert warned(msy(TABLES / "recruits_at_age_3.csv", "ages_from_3.csv"), "set `recruit_lag` to 3")
    lagged = msy(TABLES / "recruits_at_age_3.csv", "ages_from_3.csv", recruit_lag=3)
    assert agrees(lagged, {"alpha": 1.5093, "f_msy": 0.422, "msy": 993.4}) and not warned(lagged, "recruit_lag")


@pytest.mark.parametrize("by", [None, "river"])
def test_two_stocks_are_not_pooled(by):
    found = assess_many(
        "suda1970", TABLES / "ages.csv", by, natural_mortality=0.2, stock_recruit=TABLES / "two_stocks.csv"
    )
    assert agrees(found.iloc[0], CLEAN) and agrees(found.iloc[1], {"alpha": 3.435, "f_msy": 0.501, "msy": 321.3})


def test_steepness_goes_out_and_comes_back_in():
    fitted = msy(TABLES / "header_rec.csv")
    given = msy(None, steepness=fitted["steepness"], r0=fitted["r0"])
    assert (given["alpha"], given["beta"], given["msy"]) == approx((fitted["alpha"], fitted["beta"], fitted["msy"]))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("selectivity_other_name.csv", {"f_01": 0.331, "f_max": 0.544}),
        ("plus_group_ages.csv", {"f_01": 0.217, "f_max": 0.419, "spr0": 5.144}),
        ("two_weights.csv", {"spr0": 2.492, "f_spr": 0.307}),
        ("natmort_column.csv", {"spr0": 0.934, "f_max": 0.697, "f_01": 0.366}),
    ],
)
def test_age_tables_use_every_column_that_matters(name, expected):
    assert agrees(
        assess("suda1970", TABLES / name, natural_mortality=None if name == "natmort_column.csv" else 0.2), expected
    )


def test_an_unknown_column_of_shares_is_warned_of(tmp_path):
    path = write(tmp_path, (TABLES / "selectivity_other_name.csv").read_text().replace("vulnerability", "gear"))
    results = assess("suda1970", path, natural_mortality=0.2)
    assert warned(results, "'gear' was not used") and "Unused: 'gear'" in repr(results)
