"""What the user says about a file before its columns are matched: `transpose` and `where`."""

import re
from dataclasses import dataclass, replace
from itertools import zip_longest

from fishstock.reading.cells import MAX_CELLS, Cell, Worksheet, too_large
from fishstock.reading.errors import Caution, InputError, listing, quoted
from fishstock.reading.header_words import label_at, locate, text_of
from fishstock.reading.headers import header_rows, several_sheets
from fishstock.reading.numbers import is_number, label_text
from fishstock.reading.sources import Source

_UNESCAPED = r"(?<!\\)"
_NEXT_CONDITION = re.compile(rf"{_UNESCAPED},(?=[^,=|]+{_UNESCAPED}=)")
_CONDITION = re.compile(rf"(.+?){_UNESCAPED}(!=|==?)(.*)", re.DOTALL)


@dataclass(frozen=True)
class Condition:
    """Keep the rows whose cell under `header` is one of `values` or, if it `excludes`, is none of them."""

    header: str
    values: tuple[str, ...]
    excludes: bool = False

    def __str__(self) -> str:
        header, *values = (re.sub(r"([,|=])", r"\\\1", text) for text in (self.header, *self.values))
        return f"{header}{'!=' if self.excludes else '='}{'|'.join(values)}"

    def holds(self, cell: str) -> bool:
        """Letter case and the way that a number is written make no difference."""
        return (label_text(cell) in map(label_text, self.values)) != self.excludes


def conditions(text: str | None) -> list[Condition]:
    """The conditions in text such as 'Method=Depletion,Year=2023|2024'. A backslash makes a mark plain text."""
    found = []
    for part in _NEXT_CONDITION.split(text) if text else []:
        match = _CONDITION.fullmatch(part)
        if not match or re.search(r"[<>]$", match[1]):
            raise ValueError("conditions such as Method=Depletion,Year=2023|2024 or Gear!=seine")
        pieces = (match[1], *re.split(rf"{_UNESCAPED}\|", match[3]))
        header, *values = (re.sub(r"\\([,|=])", r"\1", piece).strip() for piece in pieces)
        found.append(Condition(header, tuple(values), match[2] == "!="))
    return found


def _turned(grid: Worksheet, corner: str) -> Worksheet:
    # A title or a footnote fills one cell, and is no row of the table.
    rows = [row for row in grid.all_rows if sum(cell != "" for cell in row) > 1]
    columns = [list(column) for column in zip_longest(*rows, fillvalue="") if any(cell != "" for cell in column)]
    if columns and columns[0][0] == "":
        columns[0][0] = corner
    return Worksheet(iter(columns), grid.encoding, grid.delimiter, grid.sheet, book=grid.book)


def transposed(source: Source, corner: str) -> Source:
    """The source with its rows and columns swapped. `corner` heads the old header row, if nothing does."""
    if any(len(grid.all_rows) * max(map(len, grid.all_rows), default=0) > MAX_CELLS for grid in source.worksheets):
        raise too_large(source.name, f"{MAX_CELLS:,} cells")
    grids = [_turned(grid, corner) for grid in source.worksheets]
    return replace(source, name=f"{source.name} (transposed)", worksheets=grids)


def _header_with(grid: Worksheet, wanted: list[Condition]) -> tuple[int, list[int]] | None:
    """The first header row that has every condition's column, and those columns."""
    for index, names, _ in header_rows(grid):
        for part in (0, 1):
            cells = [parts[min(part, len(parts) - 1)] for parts in names]
            found = [locate(cells, condition.header) for condition in wanted]
            if all(len(one) == 1 for one in found) and sum(map(bool, cells)) > 1:
                return index, [one[0] for one in found]
    return None


def has_columns(source: Source, condition: Condition) -> bool:
    """Whether a condition can be applied to this source."""
    return any(_header_with(grid, [condition]) for grid in source.worksheets)


def _is_data(row: list[Cell], cells: list[str]) -> bool:
    """An empty row or a row of units has no value to compare, and is left for the reader to judge."""
    return any(cell not in ("", "-") for cell in cells) or any(map(is_number, row))


def _filter(source: Source, grid: Worksheet, wanted: list[Condition], top: int, places: list[int]) -> Source:
    rows, dropped = grid.all_rows[: top + 1], []
    seen: list[dict[str, bool]] = [{} for _ in wanted]
    kept = 0
    for index, row in enumerate(grid.all_rows[top + 1 :], top + 1):
        cells = [text_of(grid.merged.get((index, at), label_at(row, at))) for at in places]
        if not _is_data(row, cells):
            rows.append(row)
            continue
        for condition, verdicts, cell in zip(wanted, seen, cells):
            if cell not in verdicts:
                verdicts[cell] = condition.holds(cell)
        if all(verdicts[cell] for verdicts, cell in zip(seen, cells)):
            rows.append(row)
            kept += 1
        else:
            rows.append([])
            dropped.append(index + 1)
    present = [f"{quoted(one.header)} holds {listing(map(quoted, own), 20)}" for one, own in zip(wanted, seen)]
    if not kept:
        raise InputError(f"{source.name}: `where` keeps no row. The column {'; '.join(present)}.")
    warnings = []
    for condition, verdicts, values in zip(wanted, seen, present):
        known = set(map(label_text, verdicts))
        if absent := [quoted(value) for value in condition.values if label_text(value) not in known]:
            warnings.append(
                Caution(
                    f"`where` names {listing(absent)}, which no row has. The column {values}.",
                    "read.where_absent_value",
                )
            )
        if verdicts.get("") is False and not condition.excludes:
            warnings.append(
                Caution(
                    f"`where` left out rows in which {quoted(condition.header)} is empty. Fill in any that belong.",
                    "read.where_empty_cells",
                )
            )
    view = replace(grid, rows=iter(rows))
    return replace(source, worksheets=[view], filtered=tuple(dropped), warnings=tuple(warnings))


def filtered(source: Source, wanted: list[Condition]) -> Source:
    """The source with only the rows that meet every condition. The others are emptied, so rows keep their numbers."""
    if not wanted:
        return source
    found = [(grid, header) for grid in source.worksheets if (header := _header_with(grid, wanted))]
    if not found:
        rows = (row for grid in source.worksheets for row in grid.top[:20] if not all(map(is_number, row)))
        headers = max(rows, key=lambda row: sum(cell != "" for cell in row), default=[])
        raise InputError(
            f"{source.name}: `where` names {listing(quoted(one.header) for one in wanted)}, but the headers are "
            f"{listing((quoted(cell) for cell in headers if cell != ''), 20)}. Correct `where`."
        )
    if len(found) > 1 and found[0][0].sheet:
        raise several_sheets(source.name, [grid.sheet for grid, _ in found])
    grid, (top, places) = found[0]
    return _filter(source, grid, wanted, top, places)


def as_stated(source: Source, transpose: bool, where: str | None, corner: str) -> Source:
    """The source after `transpose` and `where`."""
    if transpose:
        source = transposed(source, corner)
    return filtered(source, conditions(where))
