"""A file's data rows: the titles, totals and notes set aside, and the seasons told apart."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import chain
from typing import Any

from fishstock.reading import dates
from fishstock.reading.errors import Cure, InputError, counted, listing, quoted
from fishstock.reading.forms import KEY_COLUMNS, LABEL_COLUMNS, TIME_COLUMNS, Form
from fishstock.reading.headers import Header, find_header, locate_all, means, spelt, split_header, unit_of
from fishstock.reading.numbers import infer_decimal, is_number, parse_number, plain
from fishstock.reading.rows import Row, RowSorter, label_at
from fishstock.reading.sources import Data, Source, open_source
from fishstock.reading.worksheets import Worksheet

_WITH_UNIT = re.compile(r"([\d., ]*\d) ?([^\W\d_]{1,7})")
_UNIT_COLUMN = re.compile(r"((catch|landings?|effort|weight|size) ?)?(units?|uom)|units? of \w+|.*単位")
_GEAR_COLUMN = re.compile(r"(fishing )?gear( ?(type|code|name))?|fishing method|漁具|漁法")


@dataclass(frozen=True)
class Doubt:
    """A warning, and the settings that would settle it. One that `stops` is a refusal unless a paper's key was used."""

    warning: str
    cures: Sequence[Cure]
    stops: bool = False


@dataclass
class Log:
    """What was read, for the report. `notes` say what was done to the data, and `warnings` what to doubt.

    `others` are the logs of any further files. `reading` has the parameters that spell out how this one was read.
    `doubts` are the warnings that a setting would settle, and `derived` the columns that no one header holds.
    `role_names` has the words for any roles that this layout calls by other names.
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
    reading: dict[str, Any] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    derived: tuple[str, ...] = ()
    role_names: Mapping[str, str] = field(default_factory=dict)

    def doubt(self, warning: str, *cures: Cure, stops: bool = False) -> None:
        """Warn of something that one of the `cures` would settle."""
        self.warnings.append(warning)
        self.doubts.append(Doubt(warning, cures, stops))

    def stop_if_in_doubt(self, name: str) -> None:
        """Refuse the file `name` at the first doubt that `stops`."""
        for doubt in self.doubts:
            if doubt.stops:
                raise InputError(f"{name}: {doubt.warning}", cures=doubt.cures)

    @property
    def summary(self) -> str:
        """One line: which columns were used as what, and which were not."""
        sources = {name: text if name in self.derived else quoted(text) for name, text in self.columns.items()}
        roles = {name: self.role_names.get(name, name) for name in self.columns}
        used = [role if role == self.columns[name] else f"{role} from {sources[name]}" for name, role in roles.items()]
        unused = f" Unused: {listing(map(quoted, self.ignored_columns), 30)}." if self.ignored_columns else ""
        return f"Read {self.file} ({self.layout}): {', '.join(used)}.{unused}"

    def copy(self) -> "Log":
        """One that a single season can add to."""
        twin = copy(self)
        for name in ("columns", "left_out", "notes", "warnings", "others", "reading", "doubts"):
            setattr(twin, name, getattr(self, name).copy())
        return twin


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

    def also_by(self, position: int) -> Cure:
        """The setting that adds a column to those that name the seasons."""
        named = [*self.log.reading.get("by", self.label_headers), spelt(self.headers, [position])]
        return Cure({"by": named}, f"To analyse each value of {quoted(self.headers[position])} apart")

    def split_by(self, positions: Sequence[int]) -> "Records":
        """The same rows, with these columns added to those that name the seasons."""
        rows = []
        for row in self.rows:
            labels = (*row.labels, *(label_at(row.raw, position) for position in positions))
            rows.append(replace(row, labels=labels, season=" / ".join(filter(None, labels))))
        added, log = [self.headers[position] for position in positions], self.log.copy()
        log.ignored_columns = [header for header in log.ignored_columns if header not in added]
        settled = [one for one in log.doubts if any({*cure.parameters.get("by", ())} & {*added} for cure in one.cures)]
        log.warnings = [text for text in log.warnings if text not in [one.warning for one in settled]]
        log.doubts = [one for one in log.doubts if one not in settled]
        if added:
            log.columns["seasons"] = ", ".join([*self.label_headers, *added])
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


def find_dates(header: Header, name: str, options: Mapping[str, Any]) -> list[str]:
    """Match a column of dates whatever its header, since ignoring it would hide the calendar. Returns any note."""
    given = options.get("columns") or {}
    if "date" not in header.form.names or "date" in header.matches or {"date", "period"} & given.keys():
        return []
    sample = [row for row in header.grid.top[header.row + 1 :][:50] if any(map(is_number, row))]
    period = header.matches.get("period", [])
    taken = (header.used - set(period)).union(season_columns(header, name, options.get("by")))

    def holds_dates(at: int) -> bool:
        cells = (cell for row in sample for cell in row[at : at + 1])
        return 2 * sum(dates.looks_like_date(cell) and (at in period or not is_number(cell)) for cell in cells) > len(
            sample
        )

    dated = [at for at in range(len(header.cells)) if at not in taken and holds_dates(at)]
    if len(dated) > 1 and not period:
        rivals = " and ".join(quoted(header.cells[at]) for at in dated)
        cures = [
            Cure(
                {"columns": {"date": spelt(header.cells, [at])}}, f"If {quoted(header.cells[at])} is the day of fishing"
            )
            for at in dated
        ]
        raise InputError(f"{name}: {rivals} each hold dates. Choose one with `columns`.", cures=cures)
    if len(dated) != 1:
        return []
    for column in TIME_COLUMNS:
        header.matches.pop(column, None)
    header.matches["date"] = dated
    return [f"The column {quoted(header.cells[dated[0]])} holds dates, and was read as the date."]


def _rival_for(header: Header, words: str, stated: Collection[str]) -> str | None:
    """The name that an unused header comes close to, if any. A name that the user has settled has no rival."""
    form = header.form
    absent = [name for name in form.optional if name not in {*header.matches, *TIME_COLUMNS, *stated}]
    hints = {name: form.vocabulary[name].hint for name in form.names if name not in stated}
    rivals = [name for name, hint in hints.items() if hint and re.search(hint, words)]
    rivals += get_close_matches(words.replace(" ", "_"), absent, 1, 0.8)
    return min(rivals, key=lambda name: name in header.matches, default=None)


def _most_values(records: Records, at: int) -> set[str]:
    """A column's values, in the season that has the most of them."""
    groups: dict[str, set[str]] = defaultdict(set)
    for row in records.rows:
        groups[row.season].add(label_at(row.raw, at))
    return max((values - {""} for values in groups.values()), key=len)


def _warn_of_mixed_units(records: Records, at: int, problem: str) -> None:
    values = {value.casefold(): value for value in sorted(_most_values(records, at)) if not is_number(value)}
    if len(values) > 1:
        shown = listing(map(quoted, values.values()), 4)
        records.log.warnings.append(f"The column {quoted(records.headers[at])} has {shown}. {problem}")


def _warn_of_unused(header: Header, records: Records, stated: Collection[str]) -> None:
    """An unused column can be a rival to one that was used, or can tell apart stocks or units that were pooled."""
    for at in records.unused():
        cell = header.cells[at]
        words = split_header(cell)[0]
        if means(cell, "stock", header.form) or means(cell, "species", header.form):
            if (most := len(_most_values(records, at))) > 1:
                warning = f"The column {quoted(cell)} has {most} values, which were pooled. `by` splits them."
                records.log.doubt(warning, records.also_by(at))
        elif _UNIT_COLUMN.fullmatch(words) and "pass" not in header.matches:
            _warn_of_mixed_units(records, at, "Every row was taken to be in one unit. If it is not, convert them.")
        elif _GEAR_COLUMN.fullmatch(words) and header.matches.keys() & {"effort", "cpue"}:
            _warn_of_mixed_units(
                records,
                at,
                "A unit of effort was taken to catch as well with each gear. If it does not, convert the efforts to "
                "those of one standard gear.",
            )
        elif (name := _rival_for(header, words, stated)) and any(map(is_number, header.top_of(at))):
            what = name.replace("_", " ")
            records.log.doubt(
                f"The column {quoted(cell)} was not used, and could change the answer. If it is the {what}, say so "
                "with `columns`.",
                Cure({"columns": {name: spelt(header.cells, [at])}}, f"If {quoted(cell)} is the {what}"),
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


def season_columns(header: Header, name: str, by: str | list[str] | None) -> list[int]:
    """The columns that `by` names."""
    found = locate_all(header.cells, by, ",")
    if any(len(one) != 1 for one in found):
        raise InputError(
            f"{name}, row {header.row + 1}: `by` must name one of the headers {header.shown}, not {quoted(by)}."
        )
    return list(dict.fromkeys(one[0] for one in found))


def new_log(source: Source, grid: Worksheet, layout: str, header_row: int) -> Log:
    """The log of a worksheet, before any column is matched. `header_row` counts from 1."""
    log = Log(
        source.name,
        source.sha256,
        grid.format,
        layout,
        header_row,
        {},
        [],
        notes=list(source.notes),
        warnings=list(source.warnings),
    )
    log.left_out = [(number, "excluded by `where`") for number in source.filtered]
    if len(grid.book) > 1:
        log.reading["sheet"] = grid.sheet
    if grid.delimiter and not grid.encoding.lower().startswith("utf"):
        log.reading["encoding"] = grid.encoding
        log.notes.append(f"The text was read as {grid.encoding}. If any name looks garbled, set `encoding`.")
    return log


def unnamed_row(name: str, row: Row, label_headers: Sequence[str]) -> InputError:
    """The refusal of a row that lacks a part of its season's name."""
    empty = quoted(label_headers[row.labels.index("")])
    return InputError(
        f"{name}, row {row.number}, column {empty}: it is empty. Write the name in every row.", row=row.number
    )


def _check_rows(name: str, header: Header, rows: list[Row], chosen: list[int], log: Log) -> None:
    if not rows:
        raise InputError(f"{name}: there are no data rows below the header in row {header.row + 1}. Add them.")
    for row in rows if chosen else []:
        if not all(row.labels) and not row.fault:
            raise unnamed_row(name, row, [header.cells[at] for at in chosen])
    if hidden := [row.number for row in rows if row.number - 1 in header.grid.hidden]:
        log.warnings.append(
            f"{len(hidden)} hidden or filtered rows were counted with the rest (row {listing(hidden, 5)}). "
            "If they do not belong, delete them, or leave them out with `where`."
        )
    if header.grid.index_skips and "period" in header.form.names and not header.matches.keys() & {*TIME_COLUMNS, "age"}:
        log.warnings.append(
            "The DataFrame's index has gaps and no name, so it was not used. If it holds the days, name it, as in "
            "frame.rename_axis('day'). If it does not, use frame.reset_index(drop=True)."
        )


def _conventions(
    header: Header, rows: list[Row], options: Mapping[str, Any], log: Log
) -> tuple[str | None, str | None]:
    """The decimal mark and the order in dates. Each enters the reading only if some value depends on it."""
    numeric = [[row.cells[column] for row in rows] for column in header.matches if column not in LABEL_COLUMNS]
    decimal = options.get("decimal") or infer_decimal(numeric, header.grid.delimiter)
    texts = {cell for cells in numeric for cell in cells if isinstance(cell, str)}
    if decimal and any(parse_number(cell, ".") != parse_number(cell, ",") for cell in texts):
        log.reading["decimal"] = decimal
    year = options.get("default_year") or dates.ANY_YEAR
    days = dict.fromkeys(row.cells.get("date", "") for row in rows)
    order = options.get("date_order") or dates.infer_order(days, year)
    if order and any(0 < len(dates.readings(day, year)) < len(dates.ORDERS) for day in days):
        log.reading["date_order"] = order
    return decimal, order


def records_under(source: Source, header: Header, options: Mapping[str, Any], labels: Sequence[int] = ()) -> Records:
    """The data rows below a header. `labels` are the columns that name the seasons if the option `by` does not.

    The option `stated` has the names in `columns` that came from the user, if not all of them did.
    """
    log = new_log(source, header.grid, header.form.title, header.row + 1)
    titles = header.grid.top[: header.row + 1 - header.depth]
    log.left_out += [(index + 1, "above the header") for index, row in enumerate(titles) if any(row)]
    log.notes += find_dates(header, source.name, options)
    chosen = season_columns(header, source.name, options.get("by"))
    by_column = chosen or list(labels)
    used = header.used.union(by_column)
    log.columns = {column: header.cells[found[0]] for column, found in header.matches.items()}
    log.ignored_columns = [cell for index, cell in enumerate(header.cells) if cell and index not in used]
    sorter = RowSorter(header, by_column, options.get("missing") or ())
    rows = sorter.data_rows(header.body)
    log.left_out += sorter.left_out
    if sorter.unknown:
        log.notes.append(f"Because of `missing`, {counted(sorter.unknown, 'value')} counted as not known.")
    _check_rows(source.name, header, rows, chosen, log)
    units = {column: unit_of(text) for column, text in log.columns.items()} | sorter.units
    _move_units_out(rows, units)
    decimal, order = _conventions(header, rows, options, log)
    label_headers = [header.cells[index] for index in by_column]
    if any(label_headers):
        log.columns["seasons"] = ", ".join(filter(None, label_headers))
    year = options.get("default_year")
    records = Records(source.name, rows, units, decimal, order, year, log, header.cells, label_headers)
    _warn_of_unused(header, records, options.get("stated", options.get("columns") or ()))
    return records


def read_records(path: Data, forms: Sequence[Form], options: Mapping[str, Any]) -> Records:
    """Read a file as far as its data rows. `options` are the notebook's parameters, of which all may be absent."""
    source = open_source(path, options)
    header = find_header(source.worksheets, source.name, forms, options.get("columns") or {}, options.get("by"))
    return records_under(source, header, options)
