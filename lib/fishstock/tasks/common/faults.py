"""The recipe of practice data, and faults to hide in them, each with its correction and its finding."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

Tables = dict[str, dict[str, Any]]
"""The columns of each file, by the parameter that takes it."""

FAULT_NAMES = (
    "arriving animals",
    "change of unit",
    "creeping survey",
    "passes out of order",
    "rising catchability",
    "shortened passes",
    "slipped decimal point",
    "swapped digits",
    "unreported catch",
)
"""Every task sheet lists them all, so that the list gives nothing away."""
RECEIPTS = (
    "The column `receipts` is the amount that the buyers paid for, in the rows for which their books were seen. "
    "Their books can hold a slip of their own, which is not your fault to find."
)
_LABELS = ("day", "pass", "age", "year class")


@dataclass(frozen=True)
class Planted:
    """The `faulty` tables that a student gets, and the `mended` ones that a right correction would give.

    `where` is the label of the first faulty row, and an answer may miss it by `slack`. A fault that is not
    `measurable` can be seen, but the data do not say how to correct it.
    """

    faulty: Tables
    mended: Tables
    finding: str
    where: int | None
    slack: int = 0
    measurable: bool = True


Fault = Callable[[Tables, dict[str, float], np.random.Generator], Planted]
"""It takes the sound tables and their truth."""


@dataclass(frozen=True)
class Lesson:
    """The lesson that a task sheet follows, and which of its methods to use.

    `answer` gives that method's estimate, and its confidence limits if the lesson teaches them. It is either a function
    of the tables, or the names of the results that hold those numbers under `settings`.
    """

    number: int
    method: str
    answer: Callable[[Tables], tuple[float, ...]] | tuple[str, ...]
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Practice:
    """How to make one student's data.

    `simulate` returns the tables and their truth. `settings` are those of a correct analysis, whose results `answers`
    join the key. Before a fault is planted, `with_clues` adds the columns that `clues` describes. A clue is evidence
    and never a ready correction, so that no one recipe mends every student's data. `place` names what `where` counts.
    """

    noun: str
    simulate: Callable[[np.random.Generator], tuple[Tables, dict[str, float]]]
    answers: tuple[str, ...]
    briefing: str
    question: str
    faults: Mapping[str, Fault]
    lesson: Lesson
    place: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    with_clues: Callable[[Tables, np.random.Generator], Tables] | None = None
    clues: str = ""


def changed(tables: Tables, file: str, columns: dict[str, Any]) -> Tables:
    """The tables with some columns of one file replaced or added."""
    return tables | {file: tables[file] | columns}


def _label(table: Mapping[str, Any], row: int) -> tuple[str, int]:
    """A row by the data's own label, or else as a spreadsheet numbers it."""
    for name in _LABELS:
        if name in table:
            return name, int(table[name][row])
    return "row", row + 2


def _swapped(value: float) -> float:
    whole = str(int(value))
    return float(whole[1::-1] + whole[2:]) + value % 1 if len(whole) > 1 else value


def with_receipts(tables: Tables, column: str, rng: np.random.Generator) -> Tables:
    """Add what the buyers paid for, in every other row. It is the true catch to about 2%, but for one slip."""
    catch = np.asarray(tables["data"][column])
    seen = range(rng.integers(2), catch.size, 2)
    paid = {row: round(catch[row] * rng.lognormal(0, 0.02)) for row in seen}
    paid[rng.choice(seen)] *= 10
    return changed(tables, "data", {"receipts": [paid.get(row) for row in range(catch.size)]})


def _rows_with_sound_receipts(table: Mapping[str, Any], column: str) -> list[int]:
    pairs = enumerate(zip(table["receipts"], table[column]))
    return [row for row, (paid, caught) in pairs if paid and paid < 2 * caught]


def swapped_digits(column: str) -> Fault:
    """The first two digits change places, in a row that has a receipt."""

    def plant(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
        values = np.array(tables["data"][column], dtype=float)
        row = int(rng.choice(_rows_with_sound_receipts(tables["data"], column)))
        right, values[row] = values[row], round(_swapped(values[row]), 2)
        name, where = _label(tables["data"], row)
        finding = f"At {name} {where}, {values[row]:g} stands where {right:g} was meant. The receipt shows its size."
        return Planted(changed(tables, "data", {column: values}), tables, finding, where)

    return plant


def unreported_catch(column: str) -> Fault:
    """Part of the catch goes unrecorded, from a row with a receipt on. Sound receipts stand before and after it."""

    def plant(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
        values = np.array(tables["data"][column], dtype=float)
        first = int(rng.choice(_rows_with_sound_receipts(tables["data"], column)[1:-1]))
        percent = int(rng.integers(25, 46))
        values[first:] = (values[first:] * (1 - percent / 100)).round()
        name, where = _label(tables["data"], first)
        finding = f"From {name} {where} on, the recorded catch is about {percent}% below the receipts."
        return Planted(changed(tables, "data", {column: values}), tables, finding, where, slack=1)

    return plant


def slipped_point(file: str, column: str, factor: int = 10) -> Fault:
    """One of the larger values has its decimal point in the wrong place."""

    def plant(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
        values = np.array(tables[file][column], dtype=float)
        row = int(rng.choice(np.flatnonzero(values >= np.median(values))))
        values[row] = round(values[row] * factor, 2)
        name, where = _label(tables[file], row)
        finding = f"At {name} {where}, the value under '{column}' is {factor} times too large, as a plot of it shows."
        return Planted(changed(tables, file, {column: values}), tables, finding, where)

    return plant


def changed_unit(file: str, column: str) -> Fault:
    """From some row on, a column is in a unit that is ten times as large."""

    def plant(tables: Tables, truth: dict[str, float], rng: np.random.Generator) -> Planted:
        values = np.array(tables[file][column], dtype=float)
        first = int(rng.uniform(0.4, 0.9) * values.size)
        values[first:] = (values[first:] / 10).round(3)
        name, where = _label(tables[file], first)
        finding = f"From {name} {where} on, '{column}' is a tenth of its right size, as a plot in that order shows."
        return Planted(changed(tables, file, {column: values}), tables, finding, where, slack=values.size // 25)

    return plant
