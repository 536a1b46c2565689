"""Rows that do not belong in a sum."""

import shlex

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fishstock
from fishstock.compendium.checks import read_records
from helpers import BASS, write
from helpers import fishstock as command

SEASON = pd.DataFrame({"date": pd.date_range("2024-10-01", periods=10), "catch": BASS, "effort": 7})
LOGBOOK = pd.concat([SEASON.assign(boat="A"), SEASON.assign(boat="B")]).sort_values("date", kind="stable")
FISH = pd.DataFrame({"pass": np.repeat([1, 2, 3], [15, 7, 2]), "length": [*range(60, 75), *range(60, 67), 61, 61]})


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
