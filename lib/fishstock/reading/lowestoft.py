"""Lowestoft files, the plain text in which ICES stocks keep their tables by age and year, and their surveys.

A table has a title, two codes, its years, its ages and a format (1 full, 2 one row, 3 one number, 5 one number for
each year), then one row for each year.
A survey file has a title and a code, then for each fleet its name, its years, two codes with its start and end as
shares of the year, its ages, and a row a year that begins with the effort. An index file has a title, a code and then
the names of a stock's files. Blank lines and lines that start with # are ignored.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile

from fishstock.reading.cells import SPACES, Cell, Worksheet
from fishstock.reading.dates import year_of
from fishstock.reading.errors import Caution, InputError, listing, quoted
from fishstock.reading.extraction import new_log
from fishstock.reading.header_words import text_of, unit_in_title
from fishstock.reading.numbers import infer_decimal, is_missing, is_number, parse_number
from fishstock.reading.records import Records
from fishstock.reading.rows import Row
from fishstock.reading.sources import Source

_CODES = {
    2: ("catch",),
    3: ("weight in the catch", "weight"),
    4: ("weight in the stock", "weight"),
    5: ("natural mortality",),
    6: ("maturity",),
    7: ("F before spawning",),
    8: ("M before spawning",),
}
"""The type codes on a table's second line, and what a table with each may be used as."""

_TITLES = {
    "catch": "number|canum|catch.n",
    "weight": "weight",
    "natural mortality": r"mortality|^m\b",
    "maturity": "matur|ogive",
}

Line = tuple[int, list[str]]
"""A line's number, and its words."""


def _lines(rows: list[list[Cell]]) -> list[Line]:
    texts = [" ".join(map(text_of, row)) for row in rows]
    texts = ["" if text.lstrip().startswith("#") and at else text for at, text in enumerate(texts)]
    # A comma parts the values only where nothing else does.
    marks = (r"[\s;]+" if re.search(r"\d[\s;]+[-\d]", text) else r"[\s;,]+" for text in texts)
    words = ([word.strip('",') for word in re.split(mark, text)] for mark, text in zip(marks, texts))
    return [(number, line) for number, split in enumerate(words, 1) if (line := list(filter(None, split)))]


def _whole(line: Line) -> list[int]:
    """The whole numbers that a line starts with."""
    return [int(word) for word in takewhile(re.compile(r"-?\d{1,4}").fullmatch, line[1])]


def _is_years(line: Line) -> bool:
    span = _whole(line)
    return len(span) == 2 and all(year_of(str(year)) for year in span) and span[0] <= span[1]


def _is_ages(line: Line) -> bool:
    span = _whole(line)
    return len(span) == 2 and -1 <= span[0] <= span[1] < 200


def _grids(source: Source) -> Iterator[Worksheet]:
    """Text is taken as it is split at spaces, if it has any between numbers, and else at tabs."""
    texts = [grid for grid in source.worksheets if grid.delimiter in (SPACES, "\t")]
    yield from texts[-1:] or source.worksheets


@dataclass
class _Remarks:
    """What was passed over in reading a file. `cut` has the rows that had surplus values."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    cut: list[int] = field(default_factory=list)


def _is_zero(word: str) -> bool:
    return (parse_number(word, ".") or 0) <= 0


def _block(name: str, lines: list[Line], years: range, width: int, remarks: _Remarks) -> tuple[list[Line], list[Line]]:
    """The rows of values that follow the first line, one for each of `years` and cut to `width`, and any others."""
    found = list(takewhile(lambda line: is_number(line[1][0]) or is_missing(line[1][0]), lines[1:]))
    if len(found) < len(years):
        raise InputError(
            f"{name}, row {lines[0][0] + 1}: {len(found)} rows of values follow, where the heading needs {len(years)}. "
            "Correct its years, or the rows."
        )
    block = found[: len(years)]
    if len(years) > 1 and all(words[0] == str(year) for year, (_, words) in zip(years, block)):
        block = [(number, words[1:]) for number, words in block]
        remarks.notes.append(f"The rows of {name} start with their year, which was not taken as a value.")
    for number, words in block:
        if len(words) < width:
            raise InputError(
                f"{name}, row {number}: it has only {len(words)} of the {width} values that the heading needs. "
                "Add the rest."
            )
    remarks.cut += [
        number for number, words in block if any(is_number(word) and not _is_zero(word) for word in words[width:])
    ]
    return [(number, words[:width]) for number, words in block], found[len(years) :]


def _records(source: Source, grid: Worksheet, layout: str, rows: list[Row], name: str, remarks: _Remarks) -> Records:
    log = new_log(source, grid, layout, 1)
    log.columns = {column: column for column in rows[0].cells}
    log.notes += remarks.notes
    log.warnings += remarks.warnings
    if remarks.cut:
        log.add_warning(
            f"{source.name} has more values than its heading has ages in row {listing(remarks.cut, 3)}, and the last "
            "were left out. Check the ages in the heading.",
            "read.surplus_values",
        )
    decimal = infer_decimal([[row.cells[name] for row in rows]], SPACES)
    title = " ".join(_lines(grid.top)[0][1])
    return Records(source.name, rows, {name: unit_in_title(title), "title": title}, decimal, None, None, log)


def _heading(source: Source) -> tuple[Worksheet, int] | None:
    """The text of a table, and the line that has its years."""
    for grid in _grids(source):
        top = _lines(grid.top[:20])
        for at in range(1, min(len(top) - 2, 4)):
            if _is_years(top[at]) and _is_ages(top[at + 1]) and len(_whole(top[at + 2])) == 1:
                return grid, at
    return None


def is_table(source: Source) -> bool:
    """Whether a file is a Lowestoft table."""
    return _heading(source) is not None


def _check_code(name: str, wanted: str, title: str, line: Line, remarks: _Remarks) -> None:
    """Many programs write any code, so warn only of another kind of table's code under a title that does not fit."""
    code = _whole(line)[1:2]
    used = "weight" if wanted.endswith("weight") else wanted.replace("_", " ")
    if re.search(_TITLES.get(used, "spawn"), title.lower()):
        return
    if code and code[0] in _CODES and used not in map(str.lower, _CODES[code[0]]):
        held = _CODES[code[0]][0]
        remarks.warnings.append(
            Caution(
                f"The code {code[0]} in row {line[0]} of {name} marks a file of {held}, but it was used as the {used}. "
                "Check that it is the right file.",
                "read.wrong_table_code",
            )
        )


def read_table(source: Source, name: str) -> Records | None:
    """Records of `age`, `name` and, unless one row serves every year, `year`. None if it is no such file."""
    if not (heading := _heading(source)):
        return None
    grid, at = heading
    lines, remarks = _lines(grid.all_rows), _Remarks()
    (first, last), (young, old), (kind,) = map(_whole, lines[at : at + 3])
    if kind not in (1, 2, 3, 5):
        raise InputError(
            f"{source.name}, row {lines[at + 2][0]}: the format is {kind}. Use 1 (full), 2 (one row), 3 (one number) "
            "or 5 (one number for each year)."
        )
    if at > 1:
        _check_code(source.name, name, " ".join(lines[0][1]), lines[at - 1], remarks)
    ages, by_year, by_age = range(young, old + 1), kind in (1, 5), kind in (1, 2)
    years = range(first, last + 1 if by_year else first + 1)
    block, surplus = _block(source.name, lines[at + 2 :], years, len(ages) if by_age else 1, remarks)
    if surplus:
        is_harmless = (
            name != "catch" if by_year else all(words[: len(block[0][1])] == block[0][1] for _, words in surplus)
        )
        (remarks.notes if is_harmless else remarks.warnings).append(
            Caution(
                f"{source.name} has more rows than its heading needs, and those from row {surplus[0][0]} on were left "
                "out. "
                "If they belong, correct the years or the format in the heading.",
                "read.surplus_rows",
            )
        )
    rows = []
    for year, (number, words) in zip(years, block):
        when: dict[str, Cell] = {"year": float(year)} if by_year else {}
        for age, word in zip(ages, words if by_age else words * len(ages)):
            rows.append(Row(number, {**when, "age": float(age), name: word}, headers={name: f"age {age}"}))
    return _records(source, grid, "Lowestoft table", rows, name, remarks)


def _fleet(name: str, fleet: str, lines: list[Line], remarks: _Remarks) -> Iterator[Row]:
    """One fleet's values. Its `lines` start with its years. Ages of -1 mark an index of biomass."""
    (first, last), (young, old) = _whole(lines[0]), _whole(lines[2])
    times = [parse_number(word.replace(",", "."), ".") for word in lines[1][1][2:4]]
    timing: Cell = "" if None in times else sum(filter(None, times)) / 2
    block, surplus = _block(name, lines[2:], range(first, last + 1), old - young + 2, remarks)
    if surplus:
        remarks.warnings.append(
            Caution(
                f"The fleet {quoted(fleet)} has values after {last}, its last year, and they were left out. If they "
                "belong, correct its years.",
                "read.surplus_years",
            )
        )
    for column, age in enumerate(range(young, old + 1), 1):
        for year, (number, words) in enumerate(block, first):
            cells: dict[str, Cell] = {"index": f"{fleet} {age}", "fleet": fleet, "year": float(year), "age": float(age)}
            cells |= {"timing": timing, "effort": words[0], "value": words[column]}
            yield Row(number, cells, headers={"value": f"age {age}"})


def read_surveys(source: Source) -> Records | None:
    """Records of `index` (the fleet and the age), `fleet`, `year`, `age`, `timing`, `effort` and `value`."""
    for grid in _grids(source):
        lines = _lines(grid.all_rows)
        starts = [
            at
            for at in range(2, len(lines) - 2)
            if _is_years(lines[at]) and _is_ages(lines[at + 2]) and len(lines[at + 1][1]) >= 4
        ]
        if not starts or starts[0] > 4:
            continue
        rows: list[Row] = []
        seen: Counter[str] = Counter()
        remarks = _Remarks()
        for at, end in zip(starts, [*(later - 1 for later in starts[1:]), len(lines)]):
            fleet = " ".join(lines[at - 1][1])
            seen[fleet.casefold()] += 1
            if (times := seen[fleet.casefold()]) > 1:
                fleet = f"{fleet} ({times})"
                remarks.notes.append(
                    f"Two fleets have the same name, so the later one was kept apart as {quoted(fleet)}."
                )
            rows += _fleet(source.name, fleet, lines[at:end], remarks)
        return _records(source, grid, "Lowestoft surveys", rows, "value", remarks)
    return None


def read_index(source: Source) -> list[str] | None:
    """The names in an index file, in order, with "" where it has none. None if it is no such file."""
    if not source.worksheets or not source.worksheets[0].delimiter:
        return None
    lines = [" ".join(words) for _, words in _lines(source.worksheets[0].top[:30])]
    if lines and lines[0].isdecimal() and not "".join(lines[1:2]).isdecimal():
        lines.insert(0, "")  # its title is blank
    if len(lines) < 8 or not re.fullmatch(r"\d+", lines[1]):
        return None
    names = ["" if set(line) <= {"*"} else line for line in lines[2:]]
    return names if all(re.fullmatch(r".*\.\w{1,4}|", name) and not is_number(name) for name in names[:6]) else None
