"""From a matched header to the records below it, with a warning of each unused column that could matter."""

import re
import statistics
from collections import defaultdict
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from itertools import combinations

from fishstock.reading import dates
from fishstock.reading.cells import Worksheet
from fishstock.reading.errors import Cure, InputError, counted, listing, quoted
from fishstock.reading.forms import KEY_COLUMNS, LABEL_COLUMNS, TIME_COLUMNS, Form
from fishstock.reading.header_words import label_at, locate_all, means, spelt, split_header, transformed, unit_of
from fishstock.reading.headers import Header, find_header
from fishstock.reading.numbers import infer_decimal, is_number, parse_number, plain
from fishstock.reading.options import CommonOptions
from fishstock.reading.records import Log, Records
from fishstock.reading.rows import Row, RowSorter
from fishstock.reading.sources import Data, Source, open_source
from fishstock.reading.totals import ends_with_sum

_WITH_UNIT = re.compile(r"([\d., ]*\d) ?([^\W\d_]{1,7})")
_UNIT_COLUMN = re.compile(r"((catch|landings?|effort|weight|size) ?)?(units?|uom)|units? of \w+|.*単位")
_GEAR_COLUMN = re.compile(r"(fishing )?gear( ?(type|code|name))?|fishing method|漁具|漁法")


def find_dates(header: Header, name: str, options: CommonOptions) -> list[str]:
    """Match a column of dates whatever its header, since ignoring it would hide the calendar. Returns any note."""
    given = options.columns or {}
    if "date" not in header.form.names or "date" in header.matches or {"date", "period"} & given.keys():
        return []
    sample = [row for row in header.grid.top[header.row + 1 :][:50] if any(map(is_number, row))]
    period = header.matches.get("period", [])
    taken = (header.used - set(period)).union(season_columns(header, name, options.by))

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
        records.log.add_warning(f"The column {quoted(records.headers[at])} has {shown}. {problem}", "read.mixed_units")


def _is_second_catch(header: Header, at: int) -> bool:
    """Whether an unused column is in the catch's unit, and either says that it is a catch or moves with the catch."""
    if not header.matches.keys() & {"effort", "hours"} or "catch" not in header.matches or "pass" in header.matches:
        return False
    catch, cell = header.matches["catch"][0], header.cells[at]
    unit, own, theirs = unit_of(cell), header.numbers(at), header.numbers(catch)
    words = f"{split_header(cell)[0]} / {split_header(header.cells[catch])[0]}"
    is_summary = (
        transformed(cell) or re.search(r"\b(total|mean|per|rate|bycatch)\b", words) or header.repeats(at, catch)
    )
    if is_summary or unit != unit_of(header.cells[catch]) or len(set(own)) < 3:
        return False
    parts = [header.numbers(place) for place in header.unused if unit_of(header.cells[place]) == unit]
    if any(ends_with_sum([*map(sum, pair), sum(theirs)]) for pair in [parts, *combinations(parts[:8], 2)]):
        return False  # the catch is their sum
    if re.search(header.form.vocabulary["catch"].clue, words.partition("/")[0]):
        return True
    return bool(unit) and len(own) == len(theirs) and len(set(theirs)) > 1 and statistics.correlation(own, theirs) > 0.7


def _warn_of_unused(header: Header, records: Records, stated: Collection[str]) -> None:
    """An unused column can be a rival to one that was used, or can tell apart stocks or units that were pooled."""
    for at in records.unused():
        cell = header.cells[at]
        words = split_header(cell)[0]
        if means(cell, "stock", header.form) or means(cell, "species", header.form):
            if (most := len(_most_values(records, at))) > 1:
                warning = f"The column {quoted(cell)} has {most} values, which were pooled. `by` splits them."
                records.log.doubt(warning, records.also_by(at), code="read.pooled")
        elif _is_second_catch(header, at) and (stated or not _rival_for(header, words, stated)):
            parts = [found[0] for role, found in header.matches.items() if role.startswith("catch")]
            records.log.doubt(
                f"The column {quoted(cell)} looks like another catch, and was not counted. If those fish came from "
                "the same stock, the estimate is too low. Add the catches in `columns`, with a + between them.",
                Cure(
                    {"columns": {"catch": spelt(header.cells, [*parts, at])}},
                    f"If {quoted(cell)} came from the same stock",
                ),
                code="read.second_catch",
            )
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
                code="read.unused_column",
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
        log.add_warning(
            f"{len(hidden)} hidden or filtered rows were counted with the rest (row {listing(hidden, 5)}). "
            "If they do not belong, delete them, or leave them out with `where`.",
            "read.hidden_rows",
        )
    if header.grid.index_skips and "period" in header.form.names and not header.matches.keys() & {*TIME_COLUMNS, "age"}:
        log.add_warning(
            "The DataFrame's index has gaps and no name, so it was not used. If it holds the days, name it, as in "
            "frame.rename_axis('day'). If it does not, use frame.reset_index(drop=True).",
            "read.unnamed_index",
        )


def _conventions(header: Header, rows: list[Row], options: CommonOptions, log: Log) -> tuple[str | None, str | None]:
    """The decimal mark and the order in dates. Each enters the reading only if some value depends on it."""
    numeric = [[row.cells[column] for row in rows] for column in header.matches if column not in LABEL_COLUMNS]
    decimal = options.decimal or infer_decimal(numeric, header.grid.delimiter)
    texts = {cell for cells in numeric for cell in cells if isinstance(cell, str)}
    if decimal and any(parse_number(cell, ".") != parse_number(cell, ",") for cell in texts):
        log.reading["decimal"] = decimal
    year = options.default_year or dates.ANY_YEAR
    days = dict.fromkeys(row.cells.get("date", "") for row in rows)
    order = options.date_order or dates.infer_order(days, year)
    if order and any(0 < len(dates.readings(day, year)) < len(dates.ORDERS) for day in days):
        log.reading["date_order"] = order
    return decimal, order


def records_under(source: Source, header: Header, options: CommonOptions, labels: Sequence[int] = ()) -> Records:
    """The data rows below a header. `labels` are the columns that name the seasons if the option `by` does not."""
    log = new_log(source, header.grid, header.form.title, header.row + 1)
    titles = header.grid.top[: header.row + 1 - header.depth]
    log.left_out += [(index + 1, "above the header") for index, row in enumerate(titles) if any(row)]
    log.notes += find_dates(header, source.name, options)
    chosen = season_columns(header, source.name, options.by)
    by_column = chosen or list(labels)
    used = header.used.union(by_column)
    log.columns = {column: header.cells[found[0]] for column, found in header.matches.items()}
    log.ignored_columns = [cell for index, cell in enumerate(header.cells) if cell and index not in used]
    sorter = RowSorter(header, by_column, options.missing or ())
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
    year = options.default_year
    records = Records(source.name, rows, units, decimal, order, year, log, header.cells, label_headers)
    _warn_of_unused(header, records, options.stated.columns or ())
    return records


def read_records(path: Data, forms: Sequence[Form], options: CommonOptions) -> Records:
    """Read a file as far as its data rows."""
    source = open_source(path, options.sheet, options.encoding)
    header = find_header(source.worksheets, source.name, forms, options.columns or {}, options.by)
    return records_under(source, header, options)
