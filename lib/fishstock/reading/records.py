"""A file's data rows: the titles, totals and notes set aside, and the seasons told apart."""

import hashlib
import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import chain, islice
from pathlib import Path
from typing import Any

from fishstock.reading import dates
from fishstock.reading.errors import InputError, listing, quoted
from fishstock.reading.forms import KEY_COLUMNS, LABEL_COLUMNS, TIME_COLUMNS, Form
from fishstock.reading.headers import Header, find_header, locate, split_header, unit_of
from fishstock.reading.numbers import infer_decimal, is_number, plain
from fishstock.reading.rows import Row, RowSorter
from fishstock.reading.worksheets import DELIMITERS, Cell, candidates, read_bytes

_GROUPING = re.compile("season|site|lake|area|cruise|species|cohort|year class|漁期|年度|漁場|魚種|年級群?")
_WITH_UNIT = re.compile(r"([\d., ]*\d) ?([^\W\d_]{1,7})")


@dataclass
class Log:
    """What was read, for the report. `notes` say what was done to the data, and `warnings` what to doubt."""

    file: str
    sha256: str
    format: str
    layout: str
    header_row: int
    columns: dict[str, str]
    ignored_columns: list[str]
    rows_used: int = 0
    left_out: list[tuple[int, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    others: list["Log"] = field(default_factory=list)


@dataclass(frozen=True)
class Records:
    """Unparsed data rows, with the conventions that the whole file shows (None where it leaves doubt)."""

    name: str
    rows: list[Row]
    units: dict[str, str]
    decimal: str | None
    date_order: str | None
    year: int | None
    log: Log

    def seasons(self) -> dict[str, "Records"]:
        """One sheet for each value in the `by` column, in the file's order."""
        groups: dict[str, list[Row]] = {}
        for row in self.rows:
            groups.setdefault(row.season, []).append(row)
        # A row that was left out is reported with the season above it; one above them all, with each.
        numbers = [row.number for row in self.rows]
        left_out: dict[str | None, list[tuple[int, str]]] = defaultdict(list)
        for entry in sorted(self.log.left_out):
            above = bisect(numbers, entry[0])
            left_out[self.rows[above - 1].season if above else None].append(entry)
        return {
            season: replace(self, rows=rows, log=replace(self.log, left_out=left_out[None] + left_out[season]))
            for season, rows in groups.items()
        }


def _find_dates(header: Header, body: list[list[Cell]], log: Log, reserved: list[int]) -> None:
    """A column of dates is the date whatever its header, since ignoring it would hide the calendar."""
    if "date" not in header.form.names or "date" in header.matches:
        return
    sample = [row for row in body[:50] if any(map(is_number, row))]
    period = header.matches.get("period", [])
    taken = {found[0] for name, found in header.matches.items() if name != "period"}.union(reserved)
    dated = [
        index
        for index in set(range(len(header.cells))) - taken
        if 2
        * sum(
            dates.looks_like_date(cell) and (index in period or not is_number(cell))
            for row in sample
            for cell in row[index : index + 1]
        )
        > len(sample)
    ]
    if len(dated) > 1 and not period:
        rivals = " and ".join(quoted(header.cells[index]) for index in dated)
        raise InputError(f'{log.file}: {rivals} each hold dates. Choose with `columns`: -p columns "date=HEADER".')
    if len(dated) == 1:
        for name in TIME_COLUMNS:
            header.matches.pop(name, None)
        header.matches["date"] = dated
        log.notes.append(f"The column {quoted(header.cells[dated[0]])} holds dates, and was read as the date.")


def _describe(header: Header, log: Log) -> None:
    used = {found[0] for found in header.matches.values()}
    log.columns = {name: header.cells[found[0]] for name, found in header.matches.items()}
    log.ignored_columns = [cell for index, cell in enumerate(header.cells) if cell and index not in used]
    absent = [name.replace("_", " ") for name in header.form.optional if name not in {*header.matches, *TIME_COLUMNS}]
    for cell in log.ignored_columns:
        words = split_header(cell)[0]
        for name in get_close_matches(words, absent, 1, 0.8) or [name for name in absent if name in words]:
            log.warnings.append(f"The column {quoted(cell)} was ignored. If it is the {name}, say so with `columns`.")


def _warn_of_mixed_stocks(
    header: Header, body: list[list[Cell]], rows: list[Row], by_column: list[int], log: Log
) -> None:
    """Pooling two seasons or species gives a confident answer about neither."""
    for index, cell in enumerate(header.cells):
        if index not in by_column and cell in log.ignored_columns and _GROUPING.fullmatch(split_header(cell)[0]):
            groups: dict[str, set[Cell]] = defaultdict(set)
            for row in rows:
                groups[row.season].update(body[row.number - header.row - 2][index : index + 1])
            if (most := max(len(values - {""}) for values in groups.values())) > 1:
                log.warnings.append(
                    f"The column {quoted(cell)} has {most} values, which were pooled. `by` splits them."
                )


def _move_units_out(rows: list[Row], units: dict[str, str]) -> None:
    """A unit typed after the values is the column's, if the header agrees or else every value has it."""
    for name in (name for name in units if name not in (*LABEL_COLUMNS, *KEY_COLUMNS)):
        typed = [(row, found) for row in rows if (found := _WITH_UNIT.fullmatch(plain(str(row.cells[name]))))]
        if len(typed) == len(rows) and len({found[2] for _, found in typed}) == 1:
            units[name] = units[name] or typed[0][1][2]
        for row, found in typed:
            if found[2].casefold() == units[name].casefold():
                row.cells[name] = found[1]


def read_records(path: Path, forms: Sequence[Form], options: Mapping[str, Any]) -> Records:
    """Read a file as far as its data rows. `options` are the notebook's parameters, of which all may be absent."""
    content, by = read_bytes(path), options.get("by")
    grids = candidates(content, path.name, options.get("sheet"), options.get("encoding"))
    header = find_header(grids, path.name, forms, options.get("columns") or {}, by)
    grid = header.grid
    described = f"xlsx, sheet {grid.sheet}" if grid.sheet else f"{grid.encoding} text with {DELIMITERS[grid.delimiter]}"
    log = Log(path.name, hashlib.sha256(content).hexdigest(), described, header.form.title, header.row + 1, {}, [])
    log.left_out = [(i + 1, "above the header") for i, row in enumerate(grid.top[: header.row]) if any(row)]
    body = list(islice(chain(grid.top, grid.rows), header.row + 1, None))

    by_column = locate(header.cells, by) if by else []
    if by and len(by_column) != 1:
        seen = listing(quoted(cell) for cell in header.cells if cell)
        raise InputError(
            f"{path.name}, row {header.row + 1}: `by` must name one of the headers {seen}, not {quoted(by)}."
        )
    if "period" not in (options.get("columns") or {}):
        _find_dates(header, body, log, by_column)
    _describe(header, log)
    sorter = RowSorter(header, by_column)
    rows = sorter.data_rows(body)
    log.left_out += sorter.left_out
    units = {name: unit_of(text) for name, text in log.columns.items()} | sorter.units
    if not rows:
        raise InputError(f"{path.name}: there are no data rows below the header in row {header.row + 1}. Add them.")
    for row in rows if by else []:
        if not row.season:
            raise InputError(f"{path.name}, row {row.number}, column {quoted(by)}: it is empty. Name the row's season.")

    _warn_of_mixed_stocks(header, body, rows, by_column, log)
    _move_units_out(rows, units)
    numeric = ([row.cells[name] for row in rows] for name in header.matches if name not in LABEL_COLUMNS)
    decimal = options.get("decimal") or infer_decimal(numeric, grid.delimiter)
    year = options.get("default_year")
    order = options.get("date_order") or dates.infer_order((row.cells.get("date", "") for row in rows), year)
    return Records(path.name, rows, units, decimal, order, year, log)
