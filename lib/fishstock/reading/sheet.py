"""A file's data rows: the titles, totals and notes set aside, and the seasons told apart."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import chain, islice
from pathlib import Path
from typing import Any

from fishstock.reading import dates
from fishstock.reading.columns import LABEL_COLUMNS, TIME_COLUMNS, Form
from fishstock.reading.errors import InputError, listing, quoted
from fishstock.reading.grid import DELIMITERS, Cell, candidates, read_bytes
from fishstock.reading.headers import Header, find_header, locate, split_header, text_of, unit_of
from fishstock.reading.numbers import infer_decimal, is_missing, is_number, plain

_SUMMARY = r"(?:(?:grand|sub|daily|monthly|season)[ -]?)?totals?|totale|sum|summe|gesamt|mean|average|(?:総合|[合小総累月年])?計|平均値?"
_ONLY_SUMMARY = re.compile(rf"\W*(?:{_SUMMARY})\W*(?:\(.*\))?")
_HAS_SUMMARY = re.compile(r"\b(?:(?:sub)?totals?|sum|mean|average)\b|[合小総累]計|計$|平均")
_NOTE = re.compile(r"[#*※注†]|notes?\b|sources?\b|備考|出典|資料")
_CLOSED = re.compile(r"closed|no fishing|休漁日?|禁漁|休み?")


@dataclass(frozen=True)
class Row:
    """The matched cells of one row. `number` is the one that a spreadsheet shows."""

    number: int
    cells: dict[str, Cell]
    season: str = ""
    fault: str = ""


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


@dataclass(frozen=True)
class Sheet:
    """Unparsed data rows, with the conventions that the whole file shows (None where it leaves doubt)."""

    name: str
    rows: list[Row]
    units: dict[str, str]
    decimal: str | None
    date_order: str | None
    year: int | None
    log: Log

    def seasons(self) -> dict[str, "Sheet"]:
        """One sheet for each value in the `by` column, in the file's order."""
        groups: dict[str, list[Row]] = {}
        for row in self.rows:
            groups.setdefault(row.season, []).append(row)
        return {season: replace(self, rows=rows) for season, rows in groups.items()}


def _words(cell: Cell) -> str:
    return re.sub(r"(?<=[^ -~]) +", "", plain(cell).casefold()) if isinstance(cell, str) else ""


def _is_summary(row: list[Cell], keys: list[Cell]) -> bool:
    """A remark such as 'total of 5 boats' does not make a dated row a total; a cell that is just 'Total' does."""
    words = [text for cell in row if not is_number(cell) and (text := _words(cell))]
    if any(_ONLY_SUMMARY.fullmatch(text) for text in words):
        return True
    labels = words if keys else [_words(next(cell for cell in row if cell != ""))]
    return not any(map(_is_key, keys)) and any(_HAS_SUMMARY.search(text) for text in labels)


def _is_key(cell: Cell) -> bool:
    return is_number(cell) or dates.looks_like_date(cell) or bool(re.fullmatch(r"\D{0,7}\d+\D{0,3}", text_of(cell)))


def _is_unit(cell: Cell) -> bool:
    return cell == "" or bool(
        re.fullmatch(r"[(\[].*[)\]]|kg|[gtnhm%]|to[a-z]+|[a-z-]+s|number|[^ -~]{1,3}", _words(cell))
    )


def _holds_data(row: list[Cell], values: list[Cell]) -> bool:
    """Whether a row with no date or age is data all the same, perhaps with its values missing."""
    if all(cell == "" for cell in values):
        return sum(cell != "" for cell in row) > 1 and any(map(is_number, row))
    return any(map(_is_key, values)) or all(map(is_missing, values))


def _overflow(row: list[Cell], header: Header) -> str:
    """Unquoted commas inside numbers push the later cells into the wrong columns."""
    width = len(header.cells)
    if len(row) <= width or not header.grid.delimiter:
        return ""
    split_number = header.grid.delimiter == "," and re.search(
        r"(^|,)\d{1,3},\d{3}(\.\d*)?(,|$)", ",".join(map(str, row))
    )
    uneven = any(len(other) == width for other in header.grid.top[header.row + 1 :])
    if any(map(is_number, row[width:])) or (split_number and uneven):
        return f"it has {len(row)} cells and the header has {width}. Put quotes around any number with a comma in it"
    return ""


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


def read_sheet(path: Path, forms: Sequence[Form], options: Mapping[str, Any]) -> Sheet:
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
    units = {name: unit_of(text) for name, text in log.columns.items()}
    rows = _data_rows(header, body, by_column, units, log)
    if not rows:
        raise InputError(f"{path.name}: there are no data rows below the header in row {header.row + 1}. Add them.")
    for row in rows if by else []:
        if not row.season:
            raise InputError(f"{path.name}, row {row.number}, column {quoted(by)}: it is empty. Name the row's season.")

    numeric = ([row.cells[name] for row in rows] for name in header.matches if name not in LABEL_COLUMNS)
    decimal = options.get("decimal") or infer_decimal(numeric, grid.delimiter)
    year = options.get("year")
    order = options.get("date_order") or dates.infer_order((row.cells.get("date", "") for row in rows), year)
    return Sheet(path.name, rows, units, decimal, order, year, log)


def _data_rows(
    header: Header, body: list[list[Cell]], by_column: list[int], units: dict[str, str], log: Log
) -> list[Row]:
    """Sort the rows under the header into data and the rest. A row of units is added to `units`."""
    positions = {name: found[0] for name, found in header.matches.items()}
    key_names = [name for name in positions if name in ("date", "period", "age", "lower")]
    value_names = [name for name in positions if name not in (*LABEL_COLUMNS, *key_names)]
    rows: list[Row] = []
    wordy: list[Row] = []  # Words in place of numbers: a fault if data follow, else a footnote.
    for index, raw in enumerate(body, header.row + 1):
        if all(cell == "" for cell in raw):
            continue

        def cell_at(position: int, label: bool, raw: list[Cell] = raw, index: int = index) -> Cell:
            cell = raw[position] if position < len(raw) else ""
            return header.grid.merged.get((index, position), cell) if label else cell

        cells = {name: cell_at(position, name in LABEL_COLUMNS) for name, position in positions.items()}
        keys, values = [cells[name] for name in key_names], [cells[name] for name in value_names]
        keyed, reason = any(map(_is_key, keys)), ""
        if (
            "effort" in cells
            and any(_CLOSED.fullmatch(_words(cell)) for cell in raw)
            and not any(map(is_number, values))
        ):
            cells, values = cells | dict.fromkeys(value_names, 0.0), [0.0]
        row = Row(
            index + 1,
            cells,
            "".join(plain(text_of(cell_at(i, True))) for i in by_column),
            _overflow(raw, header),
        )
        first = _words(next(cell for cell in raw if cell != ""))
        if all(text_of(cells[name]) == header.cells[position] for name, position in positions.items()):
            reason = "a repeat of the header"
        elif _is_summary(raw, keys):
            reason = "a total or an average"
        elif not keyed and _NOTE.match(first) and not (all(map(is_number, values)) and first[0] != "#"):
            reason = "a note"
        elif keyed or _holds_data(raw, values):
            rows += [*wordy, row]
            wordy = []
        elif not rows and index == header.row + 1 and all(_is_unit(cell) for cell in values):
            reason = "a row of units"
            units.update({name: plain(str(cells[name])).strip("()[]") for name in value_names if cells[name]})
        elif all(cell == "" for cell in values):
            reason = "a note"
        else:
            wordy.append(row)
        if reason:
            log.left_out.append((index + 1, reason))
    log.left_out += [(row.number, "a note") for row in wordy]
    return rows
