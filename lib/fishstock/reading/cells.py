"""A worksheet of cells, whatever file it came from, and the limits on its size."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

from fishstock.reading.errors import InputError

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 200_000
MAX_CELLS = 5_000_000
HEADER_SEARCH_ROWS = 200
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
SPACES = " "

Cell = str | float | datetime.date
"""Text is stripped, and an empty cell is the empty string."""

INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\x1a"))


class Unsaved(str):
    """A formula for which the workbook holds no value."""


@dataclass
class Worksheet:
    """One way to see a file as cells: a worksheet, or the text split at one delimiter.

    `rows` is lazy, so that only the top of a rejected candidate is ever parsed. `merged` gives the value of
    each cell that a merged range covers, by (row, column), and `hidden` the rows that a spreadsheet does not show.
    `book` has the visible worksheets of its workbook. `cache` keeps what was worked out about its top rows.
    `index_skips` marks a DataFrame whose unnamed index has gaps, as days would. The rows before `first_row` are empty.
    """

    rows: Iterator[list[Cell]]
    encoding: str = ""
    delimiter: str = ""
    sheet: str = ""
    merged: dict[tuple[int, int], Cell] = field(default_factory=dict)
    hidden: set[int] = field(default_factory=set)
    book: list["Worksheet"] = field(default_factory=list, repr=False, compare=False)
    index_skips: bool = False
    first_row: int = 0
    top: list[list[Cell]] = field(init=False)
    cache: dict[str, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self.top = list(islice(self.rows, self.first_row + HEADER_SEARCH_ROWS))

    @cached_property
    def all_rows(self) -> list[list[Cell]]:
        """The top and the rest."""
        return self.top + list(self.rows)

    @property
    def format(self) -> str:
        """How it was read, in words."""
        if self.delimiter:
            return f"{self.encoding} text with {DELIMITERS.get(self.delimiter, 'spaces')}"
        return f"{self.encoding or 'xlsx'}, sheet {self.sheet}" if self.sheet else "a DataFrame"


def too_large(name: str, limit: str) -> InputError:
    """The error for a file past one of the limits."""
    return InputError(f"{name}: the file is past the limit of {limit}. Split it, or sum it by day first.")
