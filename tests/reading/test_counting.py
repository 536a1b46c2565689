"""Rows that count for more or less than one record: copies, and frequency tables."""

import shlex

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fishstock
from fishstock import InputError
from fishstock.presenting.checks import read_records
from helpers import BASS, table, write
from helpers import fishstock as command

SEASON = pd.DataFrame({"date": pd.date_range("2024-10-01", periods=10), "catch": BASS, "effort": 7})
LOGBOOK = pd.concat([SEASON.assign(boat="A"), SEASON.assign(boat="B")]).sort_values("date", kind="stable")
FISH = pd.DataFrame({"pass": np.repeat([1, 2, 3], [15, 7, 2]), "length": [*range(60, 75), *range(60, 67), 61, 61]})
SIZES, COUNTS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15], [40, 22, 14, 10, 8, 6, 4, 3, 3, 2, 1, 1]


def copies(result):
    return [warning for warning in result["warnings"] if "in every cell" in warning]


def joined(*frames):
    return pd.concat(frames, ignore_index=True)


@pytest.mark.parametrize(
    ("estimator", "frame", "words"),
    [
        (fishstock.depletion, joined(SEASON, SEASON), "Row 12 is the same as row 2"),
        (fishstock.depletion, joined(SEASON, SEASON).sort_values("date"), "in all 10 rows"),
        (fishstock.depletion, joined(SEASON[:4], SEASON[3:]), "Row 6 is the same as row 5"),
        (fishstock.depletion, joined(LOGBOOK[:14], LOGBOOK[8:]), "in all 6 rows"),
        (fishstock.removal, joined(FISH, FISH), "in all 24 rows"),
    ],
)
def test_rows_that_were_pasted_twice_are_named(estimator, frame, words):
    (warning,) = copies(estimator(frame.reset_index(drop=True)))
    assert words in warning


def test_records_that_are_alike_by_chance_are_no_copies():
    assert not copies(fishstock.depletion(joined(LOGBOOK)))
    assert not copies(fishstock.removal(FISH))
    rng = np.random.default_rng(1)
    for _ in range(20):
        days = np.repeat(SEASON["date"], 30).to_numpy()
        traps = pd.DataFrame({"date": days, "catch": rng.poisson(np.repeat(BASS, 30) / 30), "effort": 1})
        assert not copies(fishstock.depletion(traps))


@pytest.mark.parametrize("columns", [None, "period=year"])
def test_a_depletion_over_years_warns_of_recruitment(columns):
    years = {"year": range(1990, 2000), "catch": BASS, "effort": [7] * 10}
    assert any("Each period is a year" in text for text in fishstock.depletion(years, columns=columns)["warnings"])
    days = years | {"year": [1990] * 10, "day": range(1, 11)}
    assert not any("Each period is a year" in text for text in fishstock.depletion(days)["warnings"])


@pytest.mark.parametrize("headers", [("size", "count"), ("Group size", "Frequency"), ("Group size", "No. seen")])
@pytest.mark.parametrize("rows", [7, 12])
def test_a_frequency_table_gives_its_mean_size_in_two_commands(headers, rows, tmp_path, capsys):
    size, count = np.array(SIZES[:rows]), np.array(COUNTS[:rows])
    path = write(tmp_path, table(**dict(zip(headers, (size, count)))))
    assert command("run", "schools", path, "--out", tmp_path / "out", "--summary-only") == 2
    first = next(line for line in capsys.readouterr().err.splitlines() if line.startswith("  fishstock"))
    assert command(*shlex.split(first)[1:]) == 0
    found = float(read_records(tmp_path / "out" / "summary.csv")[0]["estimate"])
    assert found == approx(fishstock.schools({"size": np.repeat(size, count)}).estimate)
    if rows == 7:
        assert found == approx(count @ size**2 / (count @ size))


@pytest.mark.parametrize("stated", [{"layout": "single"}, {"columns": "count=none"}])
def test_rows_that_are_said_to_be_single_schools_stay_so(stated):
    found = fishstock.schools({"size": SIZES, "count": COUNTS}, **stated)
    assert found.estimate == fishstock.schools({"size": SIZES}).estimate


@pytest.mark.parametrize(
    ("labels", "edges"),
    [
        (["0-5", "5-10", "10-20", "20-40", "40-80", ">80"], [0, 5, 10, 20, 40, 80]),
        (["<5", "5 to 10", "10–20", "20~40", "40-80", "80+"], [0, 5, 10, 20, 40, 80]),
        (["1", "2-10", "11-20", "21-40", "41-80", ">80"], [0.5, 1.5, 10.5, 20.5, 40.5, 80.5]),
        (["<5", "5-9", "10-19", "20-39", "40-79", "80+"], [0, 4.5, 9.5, 19.5, 39.5, 79.5]),
    ],
)
def test_classes_in_one_column_are_read_as_their_limits(labels, edges):
    count = [140, 62, 54, 30, 8, 1]
    expected = fishstock.schools({"lower": edges, "upper": [*edges[1:], None], "count": count})
    found = fishstock.schools({"size": labels[::-1], "count": count[::-1]})
    assert (found.estimate, found.lower) == approx((expected.estimate, expected.lower))


@pytest.mark.parametrize(
    ("size", "count", "words"),
    [
        (["1-5", "6-10", "12-20", "21-40"], [9, 5, 3, 1], "row 4, column 'size': '12-20' leaves a gap"),
        (SIZES[:4], [0.4, 0.3, 0.2, 0.1], "row 2, column 'count': '0.4' is not a whole number"),
        (SIZES[:4], [9, 1e12, 3, 1], "row 3, column 'count'.*above 1,000,000 schools"),
    ],
)
def test_a_faulty_frequency_table_is_refused_by_row(size, count, words):
    with pytest.raises(InputError, match=words):
        fishstock.schools({"size": size, "count": count}, layout="tally")


def test_a_missing_column_says_why_its_near_relative_cannot_serve():
    with pytest.raises(InputError, match="'Cumulative catch' cannot serve, because it holds running totals"):
        fishstock.removal({"Pass": [1, 2, 3], "Cumulative catch": [77, 127, 164]})
    spawners = np.linspace(1000, 9000, 12)
    run = np.append([np.nan] * 2, spawners * np.exp(1.5 - spawners / 5000 + 0.01 * (-1) ** np.arange(12)))
    runs = pd.DataFrame({"Year": range(1990, 2004), "Escapement": [*spawners, 4000, 4000], "Total run": run})
    with pytest.raises(InputError, match="head the run recruits, and set `recruit_lag`"):
        fishstock.stock_recruit(runs)
    cured = fishstock.stock_recruit(runs.rename(columns={"Total run": "recruits"}), recruit_lag=2)
    assert cured["alpha"] == approx(np.exp(1.5), rel=0.02)


def test_subtotals_under_any_label_are_named_and_the_printed_command_leaves_them_out(tmp_path, capsys):
    parts = SEASON.assign(boat="A", catch=SEASON["catch"] - 20, effort=4), SEASON.assign(boat="B", catch=20, effort=3)
    path = write(tmp_path, joined(*parts, SEASON.assign(boat="Whole fleet")).to_csv(index=False))
    assert command("run", "depletion", path, "--out", tmp_path / "out", "--summary-only") == 0
    printed = "".join(capsys.readouterr())
    assert "rows 22, 23, 24, 25, 26 and 5 more is the sum" in printed
    line = next(line for line in printed.splitlines() if line.startswith("  fishstock"))
    assert command(*shlex.split(line)[1:]) == 0
    assert float(read_records(tmp_path / "out" / "summary.csv")[0]["estimate"]) == approx(1139, abs=0.5)


@pytest.mark.parametrize(
    ("header", "values"), [("unit", ("kg", "lb")), ("Effort units", ("days", "hours")), ("Gear", ("trap", "net"))]
)
def test_rows_in_different_units_draw_a_warning(header, values):
    def is_named(column):
        return any(
            f"'{header}' has" in text for text in fishstock.depletion(SEASON.assign(**{header: column}))["warnings"]
        )

    assert is_named(np.repeat(values, 5))
    assert not is_named(np.repeat([values[0], values[0].upper()], 5))


def test_a_second_table_below_the_first_is_named(tmp_path):
    first, other = SEASON.to_csv(index=False), SEASON.assign(catch=SEASON["catch"] // 2).to_csv(index=False)
    stacked = fishstock.depletion(write(tmp_path, f"{first}\nSecond lake\n{other}"))
    assert any("starts again below row 13" in text for text in stacked["warnings"])
    pages = LOGBOOK[:10].to_csv(index=False) + LOGBOOK[10:].to_csv(index=False)
    assert not fishstock.depletion(write(tmp_path, pages))["warnings"]


def test_ages_in_months_are_not_passed_off_as_years():
    ages = {"weight": [1, 2, 3, 4], "maturity": [0, 0.5, 1, 1]}
    for header, expected in (("age (months)", True), ("age (years)", False)):
        found = fishstock.sustainable_yield({header: [1, 2, 3, 4], **ages}, natural_mortality=0.2)
        assert any("per month" in text for text in found["warnings"]) is expected


def broods():
    """Twenty broods on a Ricker curve with alpha = e^1.5. The last two have not all returned."""
    spawners = np.random.default_rng(1).uniform(1000, 9000, 20)
    recruits = spawners * np.exp(1.5 - spawners / 5000 + 0.01 * (-1) ** np.arange(20))
    ages = pd.DataFrame({"Age 3": 0.2 * recruits, "Age 4": 0.5 * recruits, "Age 5": 0.3 * recruits})
    ages.loc[19, "Age 4"] = ages.loc[18:, "Age 5"] = np.nan
    return ages.assign(**{"Brood year": range(1990, 2010), "Spawners": spawners, "Recruits": ages.sum(axis=1)})


@pytest.mark.parametrize("dropped", [[], ["Recruits"]])
def test_broods_that_are_still_at_sea_are_left_out_by_the_printed_command(dropped, tmp_path, capsys):
    path = write(tmp_path, broods().drop(columns=dropped).to_csv(index=False))
    command("run", "stock_recruit", path, "--out", tmp_path / "out", "--summary-only")
    line = next(line for line in "".join(capsys.readouterr()).splitlines() if line.startswith("  fishstock"))
    assert command(*shlex.split(line)[1:]) == 0
    assert float(read_records(tmp_path / "out" / "summary.csv")[0]["estimate"]) == approx(np.exp(1.5), rel=0.02)


def test_a_recruitment_far_above_all_others_is_named():
    pairs = broods()[["Brood year", "Spawners", "Recruits"]].copy()
    assert not any("any other year" in text for text in fishstock.stock_recruit(pairs)["warnings"])
    pairs.loc[7, "Recruits"] = 9_999_999
    assert any("recruits in row 9" in text for text in fishstock.stock_recruit(pairs)["warnings"])
