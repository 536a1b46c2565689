"""An answer that cannot be true is stopped or challenged, whatever the headers say. Every input here is invented."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fishstock
from fishstock import InputError
from fishstock.methods.simulated_stock import rise_and_fall, simulate_stock
from fishstock.reading.units import size_of
from helpers import BASS, table, write

YEARS = pd.RangeIndex(2000, 2024, name="year")
STOCK = simulate_stock(rise_and_fall(24), np.random.default_rng(3))
AGES = {"age": range(1, 9), "weight": [0.2, 0.6, 1.2, 1.9, 2.6, 3.2, 3.7, 4.1], "maturity": [0, 0.1, 0.5] + [1] * 5}
BROODS = {"brood": range(2000, 2008), "escapement": [5, 10, 20, 30, 40, 15, 25, 8]}
RETURNS = [17, 26, 37, 35, 33, 30, 38, 22]


def by_age(values):
    return pd.DataFrame(values, YEARS, range(1, 7))


def vpa(catch=STOCK.truth.table.catch, weight=STOCK.truth.table.weight, **given):
    tables = {"weight": by_age(weight), "maturity": by_age(STOCK.truth.table.maturity)}
    last_f = STOCK.truth.fishing[-1].tolist()
    return fishstock.vpa(by_age(catch), natural_mortality=0.3, terminal_f=last_f, **tables | given)


def changed(values, at, factor):
    values = values.copy()
    values[at] *= factor
    return values


def doubts(result):
    return [code for code in result["warning_codes"] if code.startswith(("doubt.", "read.second"))]


def test_a_sound_stock_draws_no_doubt():
    assert not doubts(vpa()) and not doubts(vpa(advice="ices", target_f=0.3, ssb_limit=1500, simulations=100))


@pytest.mark.parametrize(
    ("code", "call"),
    [
        ("doubt.weight", lambda: vpa(weight=changed(STOCK.truth.table.weight, (22, 3), 1000))),
        ("doubt.catch_unit", lambda: vpa(changed(STOCK.truth.table.catch, slice(0, 9), 1000))),
        ("doubt.zero_catch_weight", lambda: vpa(catch_weight=by_age(changed(STOCK.truth.table.weight, (23, 0), 0)))),
        ("doubt.msy", lambda: vpa(advice="ices", target_f=9, simulations=100)),
        ("doubt.intermediate_catch", lambda: vpa(advice="ices", intermediate_f=0.02, simulations=100)),
        ("doubt.scale", lambda: vpa(advice="ices", ssb_limit=40, simulations=100)),
        ("doubt.mortality_scale", lambda: fishstock.depletion([900, 500, 240, 130, 70, 33], 7, natural_mortality=0.3)),
        ("doubt.scale", lambda: fishstock.cohort({"catch": [6, 9, 4]}, natural_mortality=0.2, initial_stock=40_000)),
        ("doubt.returns", lambda: fishstock.stock_recruit(BROODS | {"returns": np.multiply(RETURNS, 1000)})),
        (
            "doubt.weight",
            lambda: fishstock.sustainable_yield(
                AGES | {"weight": [200, 600, *AGES["weight"][2:]]}, natural_mortality=0.3
            ),
        ),
        (
            "doubt.outlier",
            lambda: fishstock.schools({"size": [1, 2, 2, 3, 5, 6, 8, 12, 20, 41, 9000]}, schools_per_km2=2),
        ),
        (
            "read.second_catch",
            lambda: fishstock.depletion(
                {"catch (kg)": BASS, "effort": 7, "trawl landings (kg)": [90, 95, 60, 70, 41, 50, 33, 35, 20, 21]}
            ),
        ),
        (
            "read.second_catch",
            lambda: fishstock.daily_catchability(
                {"day": range(1, 11), "north (t)": BASS, "effort": 7, "south (t)": [9, 9, 6, 7, 4, 5, 3, 3, 2, 2]},
                columns="catch=north (t)",
            ),
        ),
    ],
)
def test_an_absurd_input_or_answer_is_the_first_warning(code, call):
    result = call()
    assert code in doubts(result) and result["warning_codes"][0] in doubts(result)


@pytest.mark.parametrize("name", ["ssb_limit", "ssb_trigger", "ssb_target", "intermediate_catch"])
@pytest.mark.parametrize("value", [2, 3e7])
def test_a_value_on_another_scale_stops_the_advice(name, value):
    with pytest.raises(InputError, match=f"`{name}` is"):
        vpa(advice="ices", **{name: value})


def test_no_status_is_stated_from_an_absurd_target():
    result = vpa(advice="ices", target_f=9, simulations=100)
    assert result["f_ratio"] is None and "below its" not in result["answer"]


def test_a_word_among_the_years_is_no_brood():
    rows = {"brood": [*BROODS["brood"], "goal"], "escapement": [*BROODS["escapement"], 9], "returns": [*RETURNS, 13]}
    with pytest.raises(InputError, match="row 10, column 'brood': 'goal' is not a year") as refusal:
        fishstock.stock_recruit(rows)
    assert "where='brood!=goal'" in str(refusal.value)
    clean = fishstock.stock_recruit(BROODS | {"returns": RETURNS})
    assert fishstock.stock_recruit(rows, where="brood!=goal")["alpha"] == clean["alpha"]


def test_an_identifier_that_splits_summed_rows_is_warned_of():
    rows = {"visit": [1, 2] * 6, "length": [50, 50, 90, 90] * 3, "pass": np.repeat([1, 2, 3], 4)}
    result = fishstock.removal(rows | {"catch": [20, 31, 12, 9, 9, 13, 4, 6, 3, 4, 2, 1]})
    assert "read.repeated_periods" in result["warning_codes"]


def test_marked_fish_get_no_removal_estimate():
    sheet = {
        "site": ["a", "b"],
        "how": ["depletion", "Petersen"],
        "pass1": [61, 80],
        "pass2": [24, 42],
        "pass3": [11, 19],
    }
    results = fishstock.removal(sheet)
    assert results.estimate.dropna().tolist() == [102] and "marked fish" in next(iter(results.errors.values()))


def test_a_weight_for_each_fish_is_not_the_catch():
    fish = {"pass": np.repeat([1, 2, 3], [14, 6, 3]), "fish weight (g)": np.arange(23) + 10.5}
    remarks = {"wound": ["", "bite"] + [""] * 20 + ["bite"]}
    assert fishstock.removal(fish | remarks).estimate == fishstock.removal([14, 6, 3]).estimate


COUNTS = {"fish": 1, "thousands": 1e3, "'000": 1e3, "10,000 fish": 1e4, "1,000,000": 1e6, "10³": 1e3, "x10^4": 1e4}
COUNTS |= {
    "hundreds of thousands": 1e5,
    "万尾": 1e4,
    "百万尾": 1e6,
    "十万尾": 1e5,
    "100 fish": 100,
    "dozens": 12,
    "500 fish": 500,
}
WEIGHTS = {"kg": 1, "g": 1e-3, "100 g": 0.1, "t": 1e3, "mg": 1e-6, "10⁻³ kg": 1e-3, "oz": 0.02835, "lb": 0.45359237}


@given(st.sampled_from(list(COUNTS)), st.sampled_from(list(WEIGHTS)))
def test_another_unit_leaves_the_biomass_unchanged_or_unnamed(count, weight):
    def biomass(count, weight):
        rows = {"year": np.repeat(YEARS[:5], 3), "age": [1, 2, 3] * 5, "maturity": [0, 0.5, 1] * 5}
        rows[f"catch ({count})"] = np.tile([1e5, 1.5e5, 1.2e5], 5) / COUNTS[count]
        rows[f"weight ({weight})"] = np.tile([0.2, 0.6, 1.2], 5) / WEIGHTS[weight]
        return fishstock.vpa(rows, natural_mortality=0.2, terminal_f=0.5)

    result = biomass(count, weight)
    if size := size_of(result.unit.removeprefix("units of ")):
        assert result.estimate * size[1] == approx(biomass("fish", "kg").estimate)
    else:
        assert count in result.unit and weight in result.unit


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        ("100 t", 1e5),
        ("千トン", 1e6),
        ("thousand tonnes", 1e6),
        ("t x 1000", 1e6),
        ("short tons", None),
        ("kg/h", None),
    ],
)
def test_a_weight_is_matched_whole(unit, size):
    assert size_of(unit) == (size and ("kg", size))


def test_superscripts_and_citations_in_a_header():
    rates = {"effort (h)": [10, 12, 9, 11, 10, 8], "catch (kg/h)": [50, 44, 39, 35, 30, 27]}
    raised = fishstock.depletion({name.replace("/h", " h⁻¹"): values for name, values in rates.items()})
    assert (raised.estimate, raised.unit) == (fishstock.depletion(rates).estimate, "kg")
    assert "per m²" in fishstock.removal({"pass": [1, 2], "catch": [30, 9], "area (m²)": 50})["answer"]
    cited = {"brood": BROODS["brood"], "escapement (2019)": BROODS["escapement"], "returns (2019)": RETURNS}
    assert fishstock.stock_recruit(cited).unit == "fish"


def offered(call):
    with pytest.raises(InputError) as refusal:
        call()
    return re.findall(r"\n  (fishstock\..*)", str(refusal.value))


def test_a_block_of_a_sheet_is_offered_and_read(tmp_path):
    season = table(catch=BASS, effort=[7] * 10)
    path = write(
        tmp_path, f"Prices,\n,\n{table(grade=['a', 'b', 'c'], price=[3, 4, 5])},\n{season},\nBoats,\ncatch,3\nx,y\n"
    )
    assert fishstock.depletion(path, cells="A8:B18").estimate == approx(1139, abs=0.5)
    assert fishstock.depletion(path, cells="a8:b15")["warning_codes"][0] == "read.block_goes_on"
    with pytest.raises(InputError, match="such as A8:K14"):
        fishstock.depletion(path, cells="B8:A9")
    stacked = write(
        tmp_path,
        "age,2001,2002,2003,2004\n1,9,8,9,7\n2,5,6,5,4\n3,2,3,2,3\n\nSummary\n,2001,2002,2003,2004\nssb,9,9,8,7\n",
    )
    (call,) = offered(lambda: fishstock.vpa(stacked, natural_mortality=0.2, terminal_f=0.5))
    assert "cells='A1:E4'" in call


def test_an_implausible_column_is_not_offered():
    assert not offered(lambda: fishstock.stock_recruit({"spawners": RETURNS, "lat": np.linspace(55.1, 56.3, 8)}))
    shares = {"age": AGES["age"], "partial": [0.1, 0.5] + [1] * 6, "maturity": AGES["maturity"]}
    assert not offered(lambda: fishstock.sustainable_yield(shares, natural_mortality=0.3))


def test_landings_and_discards_are_added(tmp_path):
    by_age(0.8 * STOCK.truth.table.catch).to_csv(tmp_path / "latage.csv")
    by_age(0.2 * STOCK.truth.table.catch).to_csv(tmp_path / "datage.csv")
    given = {"natural_mortality": 0.3, "terminal_f": STOCK.truth.fishing[-1].tolist()}
    assert "catch_file='latage.csv+datage.csv'" in offered(lambda: fishstock.vpa(tmp_path, **given))[0]
    added = fishstock.vpa(tmp_path, catch_file="latage.csv+datage.csv", **given)
    assert added["recruits"] == approx(vpa()["recruits"])


def test_a_salmon_run_may_be_a_sum():
    rows = {"year": range(2000, 2014), "weir": [9, 14, 15, 11, 5, 20, 8, 17, 12, 6, 19, 10, 13, 7], "n4": 30, "n5": 70}
    rows["nets"] = [10, 5, 4, 8, 20, 6, 15, 4, 9, 18, 3, 11, 9, 12]
    summed = fishstock.stock_recruit(rows, columns="spawners=weir,run=weir+nets")
    whole = rows | {"run": np.add(rows["weir"], rows["nets"])}
    assert summed["alpha"] == fishstock.stock_recruit(whole, layout="runs", columns="spawners=weir")["alpha"] > 0


@pytest.mark.parametrize(("limit", "is_zero"), [(1.0, False), (3.0, True)])
def test_ices_advises_less_or_nothing_to_spare_the_limit(limit, is_zero):
    free = vpa(advice="ices", target_f=0.2, simulations=100)
    limit *= free["projected_ssb"][2]
    result = vpa(advice="ices", target_f=0.9, ssb_limit=limit, ssb_trigger=limit, simulations=100)
    assert result["advised_catch"] == approx(0 if is_zero else free["advised_catch"], rel=1e-6)
    assert result.tables["options"].loc["rule", "catch"] > result["advised_catch"]
    assert "ICES rule" in result["answer"] and "ICES" not in free["answer"]


def test_the_advice_sheet_opens_with_the_advice(tmp_path):
    result = vpa(advice="ices", ssb_limit=1500, stock_name="Bay <cod>", biomass_unit="t", simulations=100)
    front = result.save(tmp_path).read_text("utf-8").partition("</section>")[0]
    order = [
        "<h1>Bay &lt;cod&gt;",
        "The advised catch for 2025",
        " t, ",
        "Catch in 2024",
        "Limit biomass",
        "No fishing",
    ]
    assert [front.index(words) for words in order] == sorted(front.index(words) for words in order)
