"""A table with years along one edge, and ages or names along the other, as one record for each of its cells."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from fishstock.reading._sources import Source
from fishstock.reading.dates import year_of
from fishstock.reading.errors import InputError, quoted
from fishstock.reading.forms import Form
from fishstock.reading.headers import Header, header_rows, only_sheet, text_of, unit_in_title, unit_of
from fishstock.reading.numbers import is_missing, is_number, label_text, plain
from fishstock.reading.records import Records, records_under
from fishstock.reading.rows import is_total, label_at
from fishstock.reading.table import bare_step
from fishstock.reading.worksheets import Cell, Worksheet

_AGE = re.compile(
    r"(?:(?:[a-z]+[ _.]?)?age|[xacn]|年齢|≥|>=)?[ _.-]*(\d{1,3})(?:\.0)?[ _-]*(?:歳|才|y|yrs?|years?|group|gp)?魚?"
    r"[ _]*(?:\+|plus|p|以上|\.|(?:and|or|&) (?:older|over))?(?:歳|才|gp)?(?: ?\(.*\))?"
)
_BARE_PLUS = re.compile(r"(\+|plus)[ _.-]*(gp|grp|group)?|older")


def age_of(cell: Cell) -> int | None:
    """The age that a label names: 3, age3, X3, III, 3歳 or 6+. None if it is no such thing."""
    text = label_text(cell)
    found = _AGE.fullmatch(text) or _AGE.fullmatch(str(bare_step(text.rstrip("+"))) if text[:1] in "ivx" else "")
    return int(found[1]) if found else None


def _after(before: Cell, label: Cell) -> Cell:
    """A plus group that is named only as such, like ICES's +gp, begins one age after the label before it."""
    is_bare = _BARE_PLUS.fullmatch(plain(text_of(label)).lower())
    return f"{age + 1}+" if is_bare and (age := age_of(before)) is not None else label


def _in_a_run(labels: list[Any]) -> bool:
    """Whether years or ages lie near enough together to be labels, and not values that look like them."""
    numbers = [label for label in labels if isinstance(label, int)]
    return max(numbers, default=0) - min(numbers, default=0) <= 10 * len(numbers)


def _edge(body: list[list[Cell]], places: list[int], reads: Any) -> int | None:
    """The first of these columns in which most rows that hold numbers have a label, and no label fills the rest."""
    filled = [row for row in body if sum(map(is_number, row)) > 1 or sum(cell != "" for cell in row) > 2]
    for at in places:
        labels = [value for row in filled if at < len(row) and (value := reads(row[at])) is not None]
        if 2 * len(labels) > len(filled) and (len(set(labels)) > 1 or len(labels) == 1) and _in_a_run(labels):
            return at
    return None


def _name_of(cell: Cell) -> str | None:
    return text_of(cell) or None


def _headers(grid: Worksheet, by_name: bool) -> Iterator[Header]:
    """Each row that heads such a table. Its matches are the edge, and each column of values by its position."""
    other, title = (_name_of, "names") if by_name else (age_of, "ages")
    for index, names, depth in header_rows(grid):
        cells, body = [parts[0] for parts in names], grid.top[index + 1 :]
        if not by_name:
            lowest = [parts[len(parts) > 1] for parts in names]
            names = [(*parts, str(_after(*pair))) for parts, pair in zip(names, pairwise(["", *lowest]))]
        for across, down, layout in (
            (year_of, other, f"{title} down, years across"),
            (other, year_of, f"years down, {title} across"),
        ):
            readings = {
                at: next((part for part in parts[::-1] if across(part) is not None), "")
                for at, parts in enumerate(names)
            }
            columns = {at: part for at, part in readings.items() if part and not is_total(cells[at])}
            candidates = [at for at in range(len(cells)) if at not in columns or across is _name_of]
            # R's row names come before the edge, and a total after the values.
            before = [at for at in candidates if at < min(columns, default=0)][::-1]
            after = [at for at in candidates if at > max(columns, default=0)]
            if (edge := _edge(body, candidates if across is _name_of else before + after, down)) is None:
                continue
            columns = {
                at: cells[at] if across is _name_of else part
                for at, part in columns.items()
                if at > edge or across is not _name_of
            }
            # In long form, a row's year and a catch of 1,880 look like two years across.
            is_data = down is not _name_of and down(cells[edge]) is not None
            is_data = is_data or not _in_a_run([across(part) for part in columns.values()])
            is_title = across is _name_of and not all(
                any(is_number(label_at(row, at)) for row in body) for at in list(columns)[:1]
            )
            if len(columns) > (across is not _name_of) and not is_data and not is_title:
                matches = {"period": [edge]} | {f"#{at}": [at] for at in columns}
                shown = [columns.get(at, cell) for at, cell in enumerate(cells)]
                yield Header(grid, index, shown, Form(layout, ()), matches, depth)


def _best(grid: Worksheet, by_name: bool) -> Header | None:
    """A title can hold two years as well, but the true header is the widest."""
    return max(_headers(grid, by_name), key=lambda header: len(header.matches), default=None)


def read_cross_table(source: Source, name: str, options: Mapping[str, Any], by_name: bool = False) -> Records | None:
    """Records of `year`, `age` (or, `by_name`, `index`) and `name`. None if the file holds no such table."""
    found = [header for grid in source.worksheets if (header := _best(grid, by_name))]
    if not found:
        return None
    only_sheet(found, source.name)
    header = max(found, key=lambda one: len(one.matches))
    (edge,), other = header.matches["period"], "index" if by_name else "age"
    across, down = ("year", other) if header.form.title.endswith("years across") else (other, "year")
    is_named = down == "index"
    if is_named:  # a name may be anything, so it must not be judged as a number or a date would be
        header = replace(header, matches={key: at for key, at in header.matches.items() if key != "period"})
    records = records_under(source, header, options | {"columns": None}, [edge] * is_named)  # type: ignore[operator]
    rows = []
    label: Cell = ""
    for row in records.rows:
        label = _after(label if down == "age" else "", row.raw[edge] if edge < len(row.raw) else "")
        values = {at: row.cells[key] for key, (at,) in header.matches.items() if key != "period"}
        if not is_named and (age_of if down == "age" else year_of)(label) is None and not row.fault:
            if all(map(is_missing, values.values())):
                continue
            where = f"{source.name}, row {row.number}, column {edge + 1}"
            raise InputError(
                f"{where}: {quoted(text_of(label))} is not {'an age' if down == 'age' else 'a year'}. Correct it, "
                "or remove the row."
            )
        for at, value in values.items():
            cells, shown = {down: label, across: header.cells[at], name: value}, header.cells[at]
            headers = {down: header.cells[edge] or str(edge + 1), across: shown, name: shown}
            own = replace(row, cells=cells, headers=headers)
            rows.append(replace(own, season="", labels=()) if is_named else own)
    log, corner = records.log, header.cells[edge]
    places = [at for (at,) in header.matches.values()] + [edge]
    for at, cell in enumerate(header.cells):
        # One among the table's own columns, or with a digit in its header, was probably meant as part of it.
        is_part = min(places) < at < max(places) or re.search(r"[\d+>]", cell)
        if at in places or not is_part or is_total(cell) or cell in records.label_headers:
            continue
        if len({value for row in records.rows if is_number(value := label_at(row.raw, at))}) < 2:
            continue
        log.warnings.append(
            f"The column {quoted(cell) if cell else at + 1} was not used. If it is "
            f"{'an age' if across == 'age' else 'a year'} of the "
            "table, head it as the others are, with any plus group as 6+."
        )
    plural = {"year": "years", "age": "ages", "index": "indices"}
    spans = [(text_of(rows[0].cells[key]), text_of(rows[-1].cells[key])) for key in (down, across)] if rows else []
    log.layout = ", ".join(
        f"{plural[key]} {first} to {last} {way}"
        for key, (first, last), way in zip((down, across), spans, ("down", "across"))
    )
    seasons = {key: text for key, text in log.columns.items() if key == "seasons" and not is_named}
    log.columns = {key: key for key in (down, across, name)} | seasons
    title = " ".join(text_of(cell) for row in header.grid.top[: header.row] for cell in row if cell != "")
    units = {name: unit_in_title(f"({unit_of(corner)})") or unit_in_title(title), "title": f"{title} {corner}".strip()}
    return replace(records, rows=rows, units=units, label_headers=() if is_named else records.label_headers)
