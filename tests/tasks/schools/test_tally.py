"""Frequency tables for `schools`."""

import shlex

import numpy as np
import pytest
from pytest import approx

import fishstock
from fishstock import InputError
from fishstock.compendium.checks import read_records
from helpers import fishstock as command
from helpers import table, write

SIZES, COUNTS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15], [40, 22, 14, 10, 8, 6, 4, 3, 3, 2, 1, 1]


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
