"""A table with years along one edge, and ages or names along the other, as one record for each of its cells."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any

from fishstock.reading.ages import age_of
from fishstock.reading.cells import Cell, Worksheet
from fishstock.reading.dates import year_of
from fishstock.reading.errors import InputError, quoted
from fishstock.reading.extraction import records_under
from fishstock.reading.forms import Form
from fishstock.reading.header_words import label_at, text_of, unit_in_title, unit_of
from fishstock.reading.headers import Header, Names, header_rows, only_sheet
from fishstock.reading.numbers import is_missing, is_number, label_text, plain
from fishstock.reading.options import CommonOptions
from fishstock.reading.records import Records
from fishstock.reading.rows import Row
from fishstock.reading.sources import Source
from fishstock.reading.totals import is_margin

PART_OF_A_YEAR = re.compile(r"half|quarter|semester|season|month|fleet|gear|^(q|qtr|s)$|半期|季|月|漁法")
"""The header of a column that divides one stock's catch in a year, and does not tell stocks apart."""
_FRACTION = re.compile(r"\d*\.\d*[1-9]\d*")
_BARE_PLUS = re.compile(r"(\+|plus)[ _.-]*(gp|grp|group)?|older")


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


def _counted_year(cell: Cell) -> int | None:
    """A year, or a number that counts the years. Only the user's `layout` can show that it does."""
    return year_of(cell) or (int(text) if (text := label_text(cell)).isdecimal() and len(text) <= 2 else None)


@dataclass(frozen=True)
class Cross:
    """Where such a table is. Its `header` is matched to each column of values, and `edge` is the column of labels.

    `down` and `across` say what the labels are: year, age or index.
    """

    header: Header
    edge: int
    down: str
    across: str

    @property
    def places(self) -> list[int]:
        """The columns of values."""
        return [at for key, (at,) in self.header.matches.items() if key != "period"]

    @property
    def title(self) -> str:
        """The text above the table, and in its corner."""
        above = self.header.grid.top[: self.header.row]
        words = [text_of(cell) for row in above for cell in row if cell != ""]
        return " ".join([*words, self.header.cells[self.edge]]).strip()

    @property
    def years(self) -> list[str]:
        """The labels of its first years."""
        if self.down == "year":
            return self.header.top_of(self.edge)
        return [self.header.cells[at] for at in self.places]


_READERS: dict[str, Callable[[Cell], Any]] = {"year": year_of, "age": age_of, "index": _name_of}


def _labelled_columns(names: Names, reads: Callable[[Cell], Any]) -> dict[int, str]:
    """The columns whose header, or part of it, is such a label."""
    found = {at: next((part for part in parts[::-1] if reads(part) is not None), "") for at, parts in enumerate(names)}
    return {at: label for at, label in found.items() if label and not is_margin(names[at][0])}


def _named_columns(cells: list[str], body: list[list[Cell]]) -> tuple[int | None, dict[int, str]]:
    """The column of years, and the named columns beside it. R's row names come before it, and are no index."""
    edge = _edge(body, list(range(len(cells))), year_of)
    if edge is None or year_of(cells[edge]) is not None:
        return None, {}
    is_last = not any(cells[edge + 1 :])
    columns = {at: cell for at, cell in enumerate(cells) if cell and not is_margin(cell) and (at > edge or is_last)}
    columns.pop(edge, None)
    has_values = any(is_number(label_at(row, at)) for at in list(columns)[:1] for row in body)
    return edge, columns if has_values else {}


def _run_of_columns(
    names: Names, body: list[list[Cell]], across: Callable[[Cell], Any], down: Callable[[Cell], Any]
) -> tuple[int | None, dict[int, str]]:
    """The columns headed by years or ages, and the column of labels before or after them."""
    columns = _labelled_columns(names, across)
    first = min(columns, default=0)
    if down is _counted_year or across is _counted_year:
        columns.pop(0, None)
        first = min(columns, default=0)
    labels = [across(label) for label in columns.values()]
    if len(columns) < 2 or not _in_a_run(labels):
        return None, {}
    edge = _edge(body, [*range(first - 1, -1, -1), *range(max(columns) + 1, len(names))], down)
    if edge is None:
        return None, {}
    # In long form, a row's year and a catch of 1,880 look like two years across. A true corner may hold a unit, as 1.
    are_consecutive = len(labels) > 2 and all(abs(later - earlier) == 1 for earlier, later in pairwise(labels))
    is_data = down is not _name_of and down(names[edge][0]) is not None
    return (None, {}) if is_data and not (are_consecutive and across is year_of) else (edge, columns)


def _is_all_values(names: Names) -> bool:
    """Most rows are data. One with fractions in half of its cells cannot be a row of years or ages."""
    return 2 * sum(bool(_FRACTION.fullmatch(parts[0])) for parts in names) >= len(names) > 2


def _crosses(grid: Worksheet, ways: Sequence[tuple[str, str]], readers: Mapping[str, Any]) -> Iterator[Cross]:
    """Each row that heads such a table, in each of the `ways` (down, across) that its labels may run."""
    for (index, names, depth), (down, across) in product(header_rows(grid), ways):
        if across != "index" and _is_all_values(names):
            continue
        cells, body = [parts[0] for parts in names], grid.top[index + 1 :]
        if across == "index":
            edge, columns = _named_columns(cells, body)
        else:
            lowest = [parts[len(parts) > 1] for parts in names]
            completed = [(*parts, str(_after(*pair))) for parts, pair in zip(names, pairwise(["", *lowest]))]
            edge, columns = _run_of_columns(completed, body, readers[across], readers[down])
        if edge is not None and columns:
            # A name may be anything, so it must not be judged as a number or a date would be.
            matches = {} if down == "index" else {"period": [edge]}
            matches |= {f"#{at}": [at] for at in columns}
            shown = [columns.get(at, cell) for at, cell in enumerate(cells)]
            yield Cross(Header(grid, index, shown, Form("a table", ()), matches, depth), edge, down, across)


def _merit(cross: Cross) -> tuple[bool, int]:
    """A title can hold two years as well, but the true header is the widest. S1 is a year only if nothing else is."""
    return any(re.search(r"\d{4}", label) for label in cross.years) or cross.down != "index", len(cross.places)


def find_cross_table(source: Source, other: str = "age", down: str = "") -> Cross | None:
    """The table of years by `other`, which is age or index. `down` says which of them runs down, if that is known."""
    ways = [way for way in ((other, "year"), ("year", other)) if down in ("", way[0])]
    for readers in [_READERS, _READERS | {"year": _counted_year}] if down else [_READERS]:
        best = (max(_crosses(grid, ways, readers), key=_merit, default=None) for grid in source.worksheets)
        if found := [cross for cross in best if cross]:
            only_sheet([cross.header for cross in found], source.name)
            return max(found, key=_merit)
    return None


def _cells(records: Records, cross: Cross, name: str) -> Iterator[Row]:
    """One record for each value."""
    header, label = cross.header, ""
    corner = header.cells[cross.edge] or str(cross.edge + 1)
    for row in records.rows:
        label = text_of(_after(label if cross.down == "age" else "", label_at(row.raw, cross.edge)))
        values = {at: row.cells[f"#{at}"] for at in cross.places}
        if label == "All":
            records.log.left_out.append((row.number, "a total or an average"))
            continue
        if (
            cross.down != "index"
            and (age_of if cross.down == "age" else _counted_year)(label) is None
            and not row.fault
        ):
            if all(map(is_missing, values.values())):
                continue
            raise InputError(
                f"{records.name}, row {row.number}, column {cross.edge + 1}: {quoted(label)} is not "
                f"{'an age' if cross.down == 'age' else 'a year'}. Correct it, or remove the row."
            )
        season, labels = ("", ()) if cross.down == "index" else (row.season, row.labels)
        for at, value in values.items():
            shown = header.cells[at]
            cells = {cross.down: label, cross.across: shown, name: value}
            headers = {cross.down: corner, cross.across: shown, name: shown}
            yield Row(row.number, cells, season, row.fault, row.raw, labels, headers)


def _warn_of_strays(records: Records, cross: Cross) -> None:
    """A column among the table's own, or with a digit in its header, was probably meant as part of it."""
    places = [*cross.places, cross.edge]
    for at, cell in enumerate(cross.header.cells):
        is_part = min(cross.places) < at < max(cross.places) or bool(re.search(r"[\d+>]", cell))
        is_part = is_part or (min(places) < at < max(places) and not PART_OF_A_YEAR.search(cell.lower()))
        if at in places or not is_part or is_margin(cell) or cell in records.label_headers:
            continue
        if len({value for value in cross.header.top_of(at) if is_number(value)}) > 1:
            records.log.add_warning(
                f"The column {quoted(cell) if cell else at + 1} was not used. If it is "
                f"{'an age' if cross.across == 'age' else 'a year'} of the table, head it as the others are, with any "
                "plus group as 6+.",
                "read.stray_column",
            )


def cross_records(source: Source, cross: Cross, name: str, options: CommonOptions) -> Records:
    """Records of `year`, of `age` or `index`, and of `name`, which holds the values."""
    is_named = cross.down == "index"
    records = records_under(source, cross.header, replace(options, columns=None), [cross.edge] if is_named else [])
    rows = list(_cells(records, cross, name))
    if not rows:
        raise InputError(f"{source.name}: the table has no values. Add them.")
    _warn_of_strays(records, cross)
    log, plural = records.log, {"year": "years", "age": "ages", "index": "indices"}
    log.layout = ", ".join(
        f"{plural[key]} {text_of(rows[0].cells[key])} to {text_of(rows[-1].cells[key])} {way}"
        for key, way in ((cross.down, "down"), (cross.across, "across"))
    )
    seasons = {key: text for key, text in log.columns.items() if key == "seasons" and not is_named}
    log.columns = {key: key for key in (cross.down, cross.across, name)} | seasons
    unit = unit_in_title(f"({unit_of(cross.header.cells[cross.edge])})") or unit_in_title(cross.title)
    unit = unit or unit_in_title(f"({cross.header.cells[cross.edge]})")
    units = {name: unit, "title": cross.title, "corner": cross.header.cells[cross.edge]}
    return replace(records, rows=rows, units=units, label_headers=() if is_named else records.label_headers)
