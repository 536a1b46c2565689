"""A file's data rows: the titles, totals and notes set aside, and the seasons told apart."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import chain
from typing import Any

from fishstock.reading import dates
from fishstock.reading._sources import Data, Source, open_source
from fishstock.reading.errors import InputError, listing, quoted
from fishstock.reading.forms import KEY_COLUMNS, LABEL_COLUMNS, TIME_COLUMNS, Form
from fishstock.reading.headers import Header, find_header, locate_all, means, split_header, unit_of
from fishstock.reading.numbers import infer_decimal, is_number, plain
from fishstock.reading.rows import Row, RowSorter, label_at
from fishstock.reading.worksheets import Cell, Worksheet

_WITH_UNIT = re.compile(r"([\d., ]*\d) ?([^\W\d_]{1,7})")


@dataclass
class Log:
    """What was read, for the report. `notes` say what was done to the data, and `warnings` what to doubt.

    `others` are the logs of any further files.
    """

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

    @property
    def summary(self) -> str:
        """One line: which columns were used as what, and which were not."""
        # What no one header holds is put in words, such as "the number of rows".
        sources = {name: text if text.startswith("the ") else quoted(text) for name, text in self.columns.items()}
        used = [name if name == header else f"{name} from {sources[name]}" for name, header in self.columns.items()]
        unused = f" Unused: {listing(map(quoted, self.ignored_columns))}." if self.ignored_columns else ""
        return f"Read {self.file} ({self.layout}): {', '.join(used)}.{unused}"

    def copy(self) -> "Log":
        """One that a single season can add to."""
        lists = {name: list(getattr(self, name)) for name in ("left_out", "notes", "warnings", "others")}
        return replace(self, columns=dict(self.columns), **lists)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Records:
    """Unparsed data rows, with the conventions that the whole file shows (None where it leaves doubt).

    `headers` has every column's, and `label_headers` those that name the seasons. `companions` are further files,
    split into the same seasons if they have any. Seasons that are `brief` share one report.
    """

    name: str
    rows: list[Row]
    units: dict[str, str]
    decimal: str | None
    date_order: str | None
    year: int | None
    log: Log
    headers: Sequence[str] = ()
    label_headers: Sequence[str] = ()
    companions: Mapping[str, "Records"] = field(default_factory=dict)
    brief: bool = False

    def unused(self) -> list[int]:
        """The positions of the columns that have no use yet."""
        return [index for index, header in enumerate(self.headers) if header in self.log.ignored_columns]

    def split_by(self, positions: Sequence[int]) -> "Records":
        """The same rows, with these columns added to those that name the seasons."""
        rows = []
        for row in self.rows:
            labels = (*row.labels, *(label_at(row.raw, position) for position in positions))
            rows.append(replace(row, labels=labels, season=" / ".join(filter(None, labels))))
        added, log = [self.headers[position] for position in positions], self.log.copy()
        log.ignored_columns = [header for header in log.ignored_columns if header not in added]
        log.warnings = [text for text in log.warnings if not any(f"column {quoted(one)} has" in text for one in added)]
        log.columns |= {"seasons": ", ".join([*self.label_headers, *added])} if added else {}
        return replace(self, rows=rows, log=log, label_headers=[*self.label_headers, *added])

    def seasons(self) -> dict[str, "Records"]:
        """The rows of each season, in the file's order."""
        groups: dict[str, list[Row]] = {}
        for row in self.rows:
            groups.setdefault(row.season, []).append(row)
        # A row that was left out is reported with the season above it; one above them all, with each.
        numbers = [row.number for row in self.rows]
        left_out: dict[str | None, list[tuple[int, str]]] = defaultdict(list)
        for entry in sorted(self.log.left_out):
            above = bisect(numbers, entry[0])
            left_out[self.rows[above - 1].season if above else None].append(entry)
        doubts = _near_twins([rows[0] for rows in groups.values()])
        others = {name: records.seasons() for name, records in self.companions.items()}
        return {
            season: replace(
                self,
                rows=rows,
                log=replace(
                    self.log, left_out=left_out[None] + left_out[season], warnings=self.log.warnings + doubts[season]
                ),
                companions={name: own[key] for name, own in others.items() for key in ("", season) if key in own},
            )
            for season, rows in groups.items()
        }


def _near_twins(firsts: list[Row]) -> dict[str, list[str]]:
    """A warning for each season whose name has a part that another spells almost alike, as a slip in typing would."""
    spellings: dict[tuple[int, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for row in firsts:
        for at, label in enumerate(row.labels):
            spellings[at, " ".join(label.casefold().split()).rstrip(".,")][label].append(row.season)
    doubts: dict[str, list[str]] = defaultdict(list)
    for twins in (twins for twins in spellings.values() if len(twins) > 1):
        for season in chain(*twins.values()):
            doubts[season].append(
                f"{' and '.join(map(quoted, twins))} were kept apart. If they are one, spell them alike."
            )
    return doubts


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


def _warn_of_unused(header: Header, rows: list[Row], log: Log, given: Mapping[str, str]) -> None:
    """An unused column can be a rival to one that was used, or can tell stocks apart that were pooled."""
    form = header.form
    absent = [name.replace("_", " ") for name in form.optional if name not in {*header.matches, *TIME_COLUMNS}]
    for index, cell in enumerate(header.cells):
        if cell not in log.ignored_columns:
            continue
        words = split_header(cell)[0]
        hints = {name: form.vocabulary[name].hint for name in form.names if name not in given}
        rivals = [name for name, hint in hints.items() if hint and re.search(hint, words)]
        rivals += [name.replace(" ", "_") for name in get_close_matches(words, absent, 1, 0.8)]
        if means(cell, "stock", form) or means(cell, "species", form):
            groups: dict[str, set[str]] = defaultdict(set)
            for row in rows:
                groups[row.season].add(label_at(row.raw, index))
            if (most := max(len(values - {""}) for values in groups.values())) > 1:
                log.warnings.append(
                    f"The column {quoted(cell)} has {most} values, which were pooled. `by` splits them."
                )
        elif rivals and any(is_number(label_at(row.raw, index)) for row in rows[:50]):
            name = next((one for one in rivals if one not in header.matches), rivals[0])
            log.warnings.append(
                f"The column {quoted(cell)} was not used, and could change the answer. "
                f'If it is the {name.replace("_", " ")}, say so with `columns`: -p columns "{name}={cell}".'
            )


def _move_units_out(rows: list[Row], units: dict[str, str]) -> None:
    """A unit typed after the values is the column's, if the header agrees or else every value has it."""
    for name in (name for name in units if name not in (*LABEL_COLUMNS, *KEY_COLUMNS)):
        worded = (row for row in rows if str(row.cells[name])[-1:].isalpha())
        typed = [(row, found) for row in worded if (found := _WITH_UNIT.fullmatch(plain(str(row.cells[name]))))]
        if len(typed) == len(rows) and len({found[2] for _, found in typed}) == 1:
            units[name] = units[name] or typed[0][1][2]
        for row, found in typed:
            if found[2].casefold() == units[name].casefold():
                row.cells[name] = found[1]


def _season_columns(header: Header, name: str, by: str | list[str] | None) -> list[int]:
    found = locate_all(header.cells, by, ",")
    if any(len(one) != 1 for one in found):
        seen = listing(quoted(cell) for cell in header.cells if cell)
        raise InputError(f"{name}, row {header.row + 1}: `by` must name one of the headers {seen}, not {quoted(by)}.")
    return list(dict.fromkeys(one[0] for one in found))


def new_log(source: Source, grid: Worksheet, layout: str, header_row: int) -> Log:
    """The log of a worksheet, before any column is matched. `header_row` counts from 1."""
    return Log(source.name, source.sha256, grid.format, layout, header_row, {}, [])


def records_under(source: Source, header: Header, options: Mapping[str, Any], labels: Sequence[int] = ()) -> Records:
    """The data rows below a header. `labels` are the columns that name the seasons if the option `by` does not."""
    grid, body, name, given = header.grid, header.body, source.name, options.get("columns") or {}
    log = new_log(source, grid, header.form.title, header.row + 1)
    titles = grid.top[: header.row + 1 - header.depth]
    log.left_out = [(index + 1, "above the header") for index, row in enumerate(titles) if any(row)]
    chosen = _season_columns(header, name, options.get("by"))
    by_column = chosen or list(labels)
    if "period" not in given:
        _find_dates(header, body, log, by_column)
    used = {found[0] for found in header.matches.values()}.union(by_column)
    log.columns = {column: header.cells[found[0]] for column, found in header.matches.items()}
    log.ignored_columns = [cell for index, cell in enumerate(header.cells) if cell and index not in used]
    sorter = RowSorter(header, by_column)
    rows = sorter.data_rows(body)
    log.left_out += sorter.left_out
    units = {column: unit_of(text) for column, text in log.columns.items()} | sorter.units
    if not rows:
        raise InputError(f"{name}: there are no data rows below the header in row {header.row + 1}. Add them.")
    for row in rows if chosen else []:
        if not all(row.labels) and not row.fault:
            empty = quoted(header.cells[chosen[row.labels.index("")]])
            raise InputError(f"{name}, row {row.number}, column {empty}: it is empty. Name the row's season.")
    if hidden := [row.number for row in rows if row.number - 1 in grid.hidden]:
        log.warnings.append(
            f"{len(hidden)} hidden or filtered rows were counted with the rest (row {listing(hidden, 5)}). "
            "If they do not belong, delete them, or split the file with `by`."
        )

    _warn_of_unused(header, rows, log, given)
    _move_units_out(rows, units)
    numeric = ([row.cells[column] for row in rows] for column in header.matches if column not in LABEL_COLUMNS)
    decimal = options.get("decimal") or infer_decimal(numeric, grid.delimiter)
    year = options.get("default_year")
    days = (row.cells.get("date", "") for row in rows)
    order = options.get("date_order") or dates.infer_order(days, year or dates.ANY_YEAR)
    label_headers = [header.cells[index] for index in by_column]
    log.columns |= {"seasons": ", ".join(filter(None, label_headers))} if any(label_headers) else {}
    return Records(name, rows, units, decimal, order, year, log, header.cells, label_headers)


def read_records(path: Data, forms: Sequence[Form], options: Mapping[str, Any]) -> Records:
    """Read a file as far as its data rows. `options` are the notebook's parameters, of which all may be absent."""
    source = open_source(path, options)
    header = find_header(source.worksheets, source.name, forms, options.get("columns") or {}, options.get("by"))
    return records_under(source, header, options)
