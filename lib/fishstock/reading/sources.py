"""Where a table comes from: a file, or a DataFrame, which is read as the file that it would be saved as."""

import datetime
import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any

from fishstock.reading.cells import HEADER_SEARCH_ROWS, MAX_CELLS, MAX_ROWS, Cell, Worksheet, too_large
from fishstock.reading.dates import year_of
from fishstock.reading.worksheets import at_home, candidates, read_bytes


@dataclass(frozen=True, eq=False)
class Source:
    """An opened file or DataFrame: every way to see it as cells.

    `filtered` has the numbers of the rows that `where` left out, and `warnings` any doubts about that. A source that
    came from a folder has the other files `beside` it, by what they hold, and `notes` on which of them were used.
    """

    name: str
    sha256: str
    worksheets: list[Worksheet]
    filtered: tuple[int, ...] = ()
    warnings: tuple[str, ...] = ()
    beside: Mapping[str, list["Source"]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.name


Data = str | Path | Source


def open_source(data: Data, sheet: str | None = None, encoding: str | None = None) -> Source:
    """Read a file's worksheets, or the one named `sheet`. An opened source is returned as it is."""
    if isinstance(data, Source):
        return data
    path = at_home(data)
    content = read_bytes(path)
    worksheets = candidates(content, path.name, sheet, encoding)
    return Source(path.name, hashlib.sha256(content).hexdigest(), worksheets)


def _cell(value: Any) -> Cell:
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(str(value))  # by its digits, so that a float32 of 0.1 stays 0.1
    return "" if value is None else str(value).strip()


def _header(labels: list[Any]) -> list[Cell]:
    """Undo what pandas does to a blank header ('Unnamed: 0') and to a repeated one ('catch.1')."""
    cells = [_cell(label) for label in labels]
    for index, cell in enumerate(cells):
        if isinstance(cell, str) and (stem := re.sub(r"(?<=\D)\.\d+$", "", cell)) in cells:
            cells[index] = "" if cell.startswith("Unnamed: ") else stem
    return cells


def _index_holds_data(frame: Any) -> bool:
    """Whether an index labels the rows with years, days or names, and does not merely number them."""
    import pandas as pd

    index = frame.index
    if any(index.names) or not pd.api.types.is_integer_dtype(index):
        return True
    if index.equals(pd.RangeIndex(len(index))):
        # Ages from 0 down the side look just like row numbers, but then the years run across.
        return all(year_of(str(label)) for label in frame.columns) and len(frame.columns) > 1
    has_years = all(year_of(str(label)) for label in index[:HEADER_SEARCH_ROWS])
    return has_years or all(re.search(r"\d", str(label)) for label in frame.columns)


def from_frame(table: Any) -> Source:
    """A DataFrame, a Series or a dict of columns. An index counts as a column unless it only numbers the rows."""
    import pandas as pd

    if isinstance(table, dict) and table and not any(map(pd.api.types.is_list_like, table.values())):
        table = pd.Series(table, name="value").rename_axis("age")
    try:
        frame = table if isinstance(table, pd.DataFrame) else pd.DataFrame(table)
    except ValueError:
        raise ValueError("a table whose columns all have the same length") from None
    name = "the DataFrame"
    if len(frame) > MAX_ROWS or frame.size > MAX_CELLS:
        raise too_large(name, f"{MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
    skips = False
    if _index_holds_data(frame):
        frame = frame.reset_index(names=[label or "" for label in frame.index.names], allow_duplicates=True)
    elif len(frame):
        skips = frame.index.max() - frame.index.min() >= len(frame)
    rows = [_header(list(frame.columns.get_level_values(level))) for level in range(frame.columns.nlevels)]
    columns: list[list[Cell]] = []
    for _, column in frame.items():
        if column.dtype in ("float64", "int64"):
            columns.append([float(value) if value == value else "" for value in column.tolist()])
            continue
        values = column.to_numpy() if column.dtype == "float32" else column
        columns.append(["" if absent else _cell(value) for value, absent in zip(values, column.isna())])
    rows += map(list, zip(*columns))
    worksheet = Worksheet(iter(rows), index_skips=skips)
    return Source(name, hashlib.sha256(repr(rows).encode()).hexdigest(), [worksheet])
