"""One block of a worksheet: the one that `cells` names, and those that a sheet seems to hold."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any

from fishstock.reading.cells import Cell, Worksheet
from fishstock.reading.errors import Caution, InputError
from fishstock.reading.numbers import is_number, plain
from fishstock.reading.sources import Source

_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d*):([A-Z]{1,3})([1-9]\d*)?")


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters[::-1])) - 1


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def cell_range(value: Any) -> str:
    """A block as a spreadsheet writes it."""
    found = _RANGE.fullmatch(re.sub(r"[$ ]", "", plain(str(value)).upper()))
    if not found or _column(found[1]) > _column(found[3]) or int(found[2]) > int(found[4] or found[2]):
        raise ValueError("a block from its top left to its bottom right, such as A8:K14, or A8:K down to the end")
    return found[0]


def _cut(grid: Worksheet, rows: range, columns: range) -> Worksheet:
    """The other rows are emptied, so that rows keep their numbers."""
    kept = (row[columns.start : columns.stop] if at in rows else [] for at, row in enumerate(grid.all_rows))
    merged = {
        (row, at - columns.start): cell for (row, at), cell in grid.merged.items() if row in rows and at in columns
    }
    return replace(grid, rows=kept, merged=merged, first_row=rows.start)


def _goes_on(grid: Worksheet, rows: range, columns: range) -> bool:
    """Whether the next row is as full of numbers as the block's last one."""
    pair = [row[columns.start : columns.stop] for row in grid.all_rows[rows.stop - 1 : rows.stop + 1]]
    counts = [sum(map(is_number, row)) for row in pair]
    return len(counts) == 2 and counts[1] >= counts[0] > 0


def within(source: Source, cells: str | None) -> Source:
    """The source with only that block of each worksheet."""
    if not cells or not (found := _RANGE.fullmatch(cells)):
        return source
    rows, columns = range(int(found[2]) - 1, int(found[4] or 10**9)), range(_column(found[1]), _column(found[3]) + 1)
    grids = [_cut(grid, rows, columns) for grid in source.worksheets]
    if not any(cell != "" for grid in grids for row in grid.all_rows for cell in row):
        raise InputError(f"{source.name}: the cells {cells} are empty. Correct `cells`.")
    warnings = source.warnings
    if any(_goes_on(grid, rows, columns) for grid in source.worksheets):
        text = f"The table seems to go on below row {rows.stop}. To read it all, leave that number out of `cells`."
        warnings += (Caution(text, "read.block_goes_on"),)
    return replace(source, name=f"{source.name} (cells {cells})", worksheets=grids, warnings=warnings)


def _runs(filled: Sequence[bool]) -> Iterator[range]:
    for is_filled, run in groupby(range(len(filled)), filled.__getitem__):
        places = list(run)
        if is_filled:
            yield range(places[0], places[-1] + 1)


def _is_heading(row: Sequence[Cell], below: Sequence[Sequence[Cell]]) -> bool:
    """A blank row parts two tables only if the second has a title or a header, with words where its rows have none."""
    words = [cell for cell in row if cell != "" and not is_number(cell)]
    if len(words) == sum(cell != "" for cell in row):
        return True
    numbers = [str(cell).removesuffix(".0") for cell in row if is_number(cell)]
    counts_on = all(map(str.isdecimal, numbers)) and all(int(b) == int(a) + 1 for a, b in pairwise(numbers))
    return len(numbers) > 2 and counts_on and bool(below)


def blocks_in(grid: Worksheet) -> list[str]:
    """The tables that blank rows or columns set apart, if there is more than one."""
    rows, bands = grid.all_rows, list[range]()
    for run in _runs([any(cell != "" for cell in row) for row in rows]):
        if bands and not _is_heading(rows[run.start], rows[run.start + 1 : run.stop]):
            run = range(bands.pop().start, run.stop)
        bands.append(run)
    found = []
    for band in bands:
        width = max(len(rows[at]) for at in band)
        for run in _runs(
            [any(rows[at][column : column + 1] not in ([], [""]) for at in band) for column in range(width)]
        ):
            end = "" if band.stop == bands[-1].stop else band.stop
            found.append(
                (f"{_letters(run.start)}{band.start + 1}:{_letters(run.stop - 1)}{end}", len(band) > 2 and len(run) > 1)
            )
    return [cells for cells, is_table in found if is_table] if found[1:] else []
