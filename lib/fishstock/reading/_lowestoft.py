"""Lowestoft files, the plain text in which ICES stocks keep their tables by age and year, and their surveys.

A table has a title, two codes, its years, its ages and a format (1 full, 2 one row, 3 one number), then a row a year.
A survey file has a title and a code, then for each fleet its name, its years, two codes with its start and end as
shares of the year, its ages, and a row a year that begins with the effort. Surplus columns and blank lines are ignored.
"""

import re
from collections.abc import Iterator
from itertools import takewhile

from fishstock.reading._sources import Source
from fishstock.reading.dates import year_of
from fishstock.reading.errors import InputError
from fishstock.reading.headers import text_of, unit_in_title
from fishstock.reading.numbers import infer_decimal, is_missing, is_number, parse_number
from fishstock.reading.records import Records, new_log
from fishstock.reading.rows import Row
from fishstock.reading.worksheets import SPACES, Cell, Worksheet

Line = tuple[int, list[str]]
"""A line's number, and its words."""


def _lines(rows: list[list[Cell]]) -> list[Line]:
    texts = [" ".join(map(text_of, row)) for row in rows]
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


def _block(name: str, lines: list[Line], after: int, count: int, width: int) -> list[Line]:
    """The `count` rows of values that follow a line, each cut to its `width`."""
    block = list(takewhile(lambda line: is_number(line[1][0]) or is_missing(line[1][0]), lines[after + 1 :]))
    if len(block) != count:
        raise InputError(
            f"{name}, row {lines[after][0] + 1}: {len(block)} rows of values follow, where the heading needs {count}. "
            "Correct its years, or the rows."
        )
    for number, words in (line for line in block if len(line[1]) < width):
        raise InputError(
            f"{name}, row {number}: it has {len(words)} values, where the heading needs {width}. Add the rest."
        )
    return [(number, words[:width]) for number, words in block]


def _records(source: Source, grid: Worksheet, layout: str, rows: list[Row], name: str, title: str) -> Records:
    log = new_log(source, grid, layout, 1)
    log.columns = {column: column for column in rows[0].cells}
    decimal = infer_decimal([[row.cells[name] for row in rows]], SPACES)
    return Records(source.name, rows, {name: unit_in_title(title), "title": title}, decimal, None, None, log)


def read_table(source: Source, name: str) -> Records | None:
    """Records of `age`, `name` and, unless one row serves every year, `year`. None if it is no such file."""
    for grid in _grids(source):
        top = _lines(grid.top)
        heads = (at for at in range(1, min(len(top) - 2, 4)) if _is_years(top[at]) and _is_ages(top[at + 1]))
        if (at := next((at for at in heads if len(_whole(top[at + 2])) == 1), None)) is None:
            continue
        (first, last), (young, old), (kind,) = map(_whole, top[at : at + 3])
        if kind not in (1, 2, 3):
            raise InputError(
                f"{source.name}, row {top[at + 2][0]}: the format is {kind}. Use 1 (full), 2 (one row) or 3 "
                "(one number)."
            )
        ages, lines = range(young, old + 1), _lines(grid.all_rows)
        block = _block(source.name, lines, at + 2, last - first + 1 if kind == 1 else 1, len(ages) if kind < 3 else 1)
        rows = []
        for year, (number, words) in enumerate(block, first):
            when: dict[str, Cell] = {"year": float(year)} if kind == 1 else {}
            for age, word in zip(ages, words * len(ages) if kind == 3 else words):
                rows.append(Row(number, {**when, "age": float(age), name: word}, headers={name: f"age {age}"}))
        return _records(source, grid, "Lowestoft table", rows, name, " ".join(top[0][1]))
    return None


def read_surveys(source: Source) -> Records | None:
    """Records of `index` (the fleet and the age), `year`, `age`, `timing`, `effort` and `value`."""
    for grid in _grids(source):
        lines = _lines(grid.all_rows)
        starts = [
            at
            for at in range(2, len(lines) - 2)
            if _is_years(lines[at]) and _is_ages(lines[at + 2]) and len(lines[at + 1][1]) >= 4
        ]
        if not starts or starts[0] > 4:
            continue
        rows = []
        for at, end in zip(starts, [*(later - 1 for later in starts[1:]), len(lines)]):
            (first, last), (young, old), fleet = _whole(lines[at]), _whole(lines[at + 2]), " ".join(lines[at - 1][1])
            times = [parse_number(word.replace(",", "."), ".") for word in lines[at + 1][1][2:4]]
            timing: Cell = "" if None in times else sum(filter(None, times)) / 2
            block = _block(source.name, lines[:end], at + 2, last - first + 1, old - young + 2)
            for column, age in enumerate(range(young, old + 1), 1):
                for year, (number, words) in enumerate(block, first):
                    cells: dict[str, Cell] = {
                        "index": f"{fleet} {age}",
                        "year": float(year),
                        "age": float(age),
                        "timing": timing,
                    }
                    rows.append(
                        Row(
                            number,
                            cells | {"effort": words[0], "value": words[column]},
                            headers={"value": f"age {age}"},
                        )
                    )
        return _records(source, grid, "Lowestoft surveys", rows, "value", "")
    return None
