"""The recipe of practice data, and faults to hide in them, each with its correction and its finding."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

Tables = dict[str, dict[str, Any]]
"""The columns of each file, by the parameter that takes it."""


@dataclass(frozen=True)
class Planted:
    """The `faulty` tables that a student gets, and the `mended` ones that a right correction would give."""

    faulty: Tables
    mended: Tables
    finding: str


Fault = Callable[[Tables, dict[str, float], np.random.Generator], Planted]
"""It takes the sound tables and their truth."""


@dataclass(frozen=True, kw_only=True)
class Practice:
    """How to make one student's data.

    `simulate` returns the tables and their truth. `settings` are those of a correct analysis, whose results `answers`
    join the key. Before a fault is planted, `with_clues` adds the columns that `clues` describes.
    """

    noun: str
    simulate: Callable[[np.random.Generator], tuple[Tables, dict[str, float]]]
    answers: tuple[str, ...]
    briefing: str
    question: str
    faults: Mapping[str, Fault]
    settings: Mapping[str, Any] = field(default_factory=dict)
    with_clues: Callable[[Tables, np.random.Generator], Tables] | None = None
    clues: str = ""


def changed(tables: Tables, file: str, columns: dict[str, Any]) -> Tables:
    """The tables with some columns of one file replaced or added."""
    return tables | {file: tables[file] | columns}


def _swapped(value: float) -> float:
    whole = str(int(value))
    return float(whole[1::-1] + whole[2:]) + value % 1 if len(whole) > 1 else value


def with_receipts(tables: Tables, column: str, rng: np.random.Generator) -> Tables:
    """Add what the buyers paid for, which is the true catch to within about 2%."""
    catch = np.asarray(tables["data"][column])
    return changed(tables, "data", {"receipts": (catch * rng.lognormal(0, 0.02, catch.size)).round()})


def swapped_digits(column: str) -> Fault:
    """The first two digits change places, in the row where that makes the largest difference."""

    def plant(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
        values = np.array(tables["data"][column], dtype=float)
        row = int(np.argmax([abs(_swapped(value) - value) for value in values]))
        right, values[row] = values[row], round(_swapped(values[row]), 2)
        finding = f"Row {row + 2} has {values[row]:g} where {right:g} was meant. The receipts show the right size."
        return Planted(changed(tables, "data", {column: values}), tables, finding)

    return plant


def unreported_catch(column: str) -> Fault:
    """Part of the catch goes unrecorded, from somewhere in the middle of the rows on."""

    def plant(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
        values = np.array(tables["data"][column], dtype=float)
        first, percent = int(rng.integers(values.size // 3, values.size // 2 + 1)), int(rng.integers(25, 41))
        values[first:] = (values[first:] * (1 - percent / 100)).round()
        finding = f"From row {first + 2} on, the recorded catch is about {percent}% below the receipts."
        return Planted(changed(tables, "data", {column: values}), tables, finding)

    return plant


def slipped_point(file: str, column: str, factor: int = 10) -> Fault:
    """One of the larger values has its decimal point in the wrong place."""

    def plant(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
        values = np.array(tables[file][column], dtype=float)
        row = int(rng.choice(np.flatnonzero(values >= np.quantile(values, 0.75))))
        values[row] = round(values[row] * factor, 2)
        finding = f"In row {row + 2}, the value under '{column}' is {factor} times too large, as a plot of it shows."
        return Planted(changed(tables, file, {column: values}), tables, finding)

    return plant


def changed_unit(file: str, column: str) -> Fault:
    """The last quarter of a column is in a unit that is ten times as large."""

    def plant(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
        values = np.array(tables[file][column], dtype=float)
        first = 3 * values.size // 4
        values[first:] = (values[first:] / 10).round(3)
        finding = f"From row {first + 2} on, '{column}' is a tenth of its right size, as a plot by row shows."
        return Planted(changed(tables, file, {column: values}), tables, finding)

    return plant
