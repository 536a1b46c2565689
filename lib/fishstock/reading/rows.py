"""Tell the data rows under a header from its totals, notes and units."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from fishstock.reading import dates
from fishstock.reading.cells import SPACES, Cell, Unsaved
from fishstock.reading.errors import counted, quoted
from fishstock.reading.forms import KEY_COLUMNS, LABEL_COLUMNS
from fishstock.reading.header_words import label_at, name_at, text_of
from fishstock.reading.headers import Header
from fishstock.reading.numbers import is_missing, is_number, label_text, plain
from fishstock.reading.totals import is_sum, is_total, mentions_summary, words_of
from fishstock.reading.units import IN_A_ROW

# A spreadsheet's errors, such as #DIV/0!, are not comments.
_NOTE = re.compile(r"#(?!n/a|\S*[!?]$)|[*※注†]|notes?\b|sources?\b|備考|出典|資料")
_CLOSED = re.compile(r"closed|no fishing|休漁日?|禁漁|休み?")
_NEARLY_A_NUMBER = re.compile(r"\D{0,7}\d[\d.,/ ]*\D{0,7}")
NOTE, REPEATED_HEADER = "a note", "a repeat of the header"
_EFFORT_COLUMNS = {"effort", "hours", "fishers"}


@dataclass(frozen=True)
class Row:
    """The matched cells of one row. `number` is the one that a spreadsheet shows.

    `raw` has all its cells, and `labels` the parts of its season's name. A row that was one cell of a wider table
    has that cell's header in `headers`.
    """

    number: int
    cells: dict[str, Cell]
    season: str = ""
    fault: str = ""
    raw: Sequence[Cell] = ()
    labels: tuple[str, ...] = ()
    headers: Mapping[str, str] | None = None


@lru_cache(maxsize=4096)
def _says_closed(cell: Cell) -> bool:
    return bool(_CLOSED.fullmatch(words_of(cell)))


class RowSorter:
    """Sorts the rows under one header. Afterwards `left_out` says why each other row was, and `units` has any.

    A value among the codes in `missing` is taken as not known, and `unknown` counts those.
    """

    def __init__(self, header: Header, by_column: list[int], missing: Sequence[str] = ()) -> None:
        self.codes = {label_text(code) for code in missing}
        self.unknown = 0
        self.header, self.by_column = header, by_column
        self.positions = {name: found[0] for name, found in header.matches.items()}
        self.keys = [name for name in self.positions if name in KEY_COLUMNS]
        self.values = [name for name in self.positions if name not in (*LABEL_COLUMNS, *KEY_COLUMNS)]
        self.has_effort = bool(_EFFORT_COLUMNS & self.positions.keys())
        self.usual_widths = {len(raw) for raw in header.grid.top[header.row + 1 :]}
        self.is_numbered = any(is_number(header.cells[self.positions[name]]) for name in self.values)
        self.left_out: list[tuple[int, str]] = []
        self.units: dict[str, str] = {}

    def data_rows(self, body: list[list[Cell]]) -> list[Row]:
        """The rows that hold data, or that should have and so must be reported as faulty."""
        rows: list[Row] = []
        doubtful: list[tuple[Row, str]] = []
        for index, raw in enumerate(body, self.header.row + 1):
            if all(cell == "" for cell in raw):
                continue
            row = self._row(index, raw)
            reason, only_at_the_end = self._judge(row, raw)
            if not reason:
                rows += [*(earlier for earlier, _ in doubtful), row]
                doubtful = []
            elif only_at_the_end:
                doubtful.append((row, reason))
            else:
                self.left_out.append((row.number, reason))
        self.left_out += [(row.number, reason) for row, reason in doubtful]
        return rows

    def _row(self, index: int, raw: list[Cell]) -> Row:
        def cell(position: int, is_label: bool) -> Cell:
            own = raw[position] if position < len(raw) else ""
            # A merged date covers each of its rows. A merged catch does not: it would be counted twice.
            return self.header.grid.merged.get((index, position), own) if is_label else own

        cells = {name: cell(position, name not in self.values) for name, position in self.positions.items()}
        for name in self.values if self.codes else ():
            if label_text(cells[name]) in self.codes:
                cells[name] = "NA"
                self.unknown += 1
        filled = (is_number(cells[name]) and text_of(cells[name]) != "0" for name in self.values)
        if self.has_effort and any(map(_says_closed, raw)) and not any(filled):
            cells |= dict.fromkeys(self.values, 0.0)
        if self.header.grid.merged:
            raw = [cell(position, True) for position in range(max(len(raw), len(self.header.cells)))]
        labels = tuple(name_at(raw, position) for position in self.by_column)
        return Row(index + 1, cells, " / ".join(labels), self._overflow(raw) or self._unsaved(cells), raw, labels)

    def _unsaved(self, cells: dict[str, Cell]) -> str:
        for name, cell in cells.items():
            if isinstance(cell, Unsaved):
                column = quoted(self.header.cells[self.positions[name]])
                return f"column {column} has a formula with no saved value. Open the workbook in Excel, and save it"
        return ""

    def _overflow(self, raw: list[Cell]) -> str:
        """Unquoted commas inside numbers push the later cells into the wrong columns."""
        grid, width = self.header.grid, len(self.header.cells)
        if grid.delimiter == SPACES and len(raw) != width:
            found = counted(len(raw), "value")
            return f"it has {found} and the header has {width}. Write NA in an empty cell, or save it as CSV"
        if len(raw) <= width or not grid.delimiter:
            return ""
        split = grid.delimiter == "," and re.search(r"(^|,)\d{1,3},\d{3}(\.\d*)?(,|$)", ",".join(map(str, raw)))
        if any(map(is_number, raw[width:])) or (split and width in self.usual_widths):
            return f"it has {len(raw)} cells and the header has {width}. Put quotes around any number with a comma"
        return ""

    def _judge(self, row: Row, raw: list[Cell]) -> tuple[str, bool]:
        """Why a row is not data ("" if it is), and whether that holds only if no data follow it."""
        keys = [row.cells[name] for name in self.keys]
        values = [row.cells[name] for name in self.values]
        keyed = any(is_number(key) or dates.looks_like_date(key) for key in keys)
        if self._is_summary(raw, keyed):
            return "a total or an average", False
        if row.fault and any(isinstance(cell, Unsaved) for cell in row.cells.values()):
            return "", False
        if values and not self.is_numbered and all(map(is_number, values)):
            return "", False
        if keyed:
            # A form with the month's dates filled in ahead has nothing wrong with it.
            is_ahead = self.has_effort and all(value == "" for value in values)
            return ("not filled in yet", True) if is_ahead else ("", False)
        if reason := self._remark(row, raw, keys, values):
            return reason, False
        return self._judge_unkeyed(row, raw, values)

    def _remark(self, row: Row, raw: list[Cell], keys: list[Cell], values: list[Cell]) -> str:
        """What a row is, if it is a repeated header, a marked note or a row of units."""
        if all(text_of(row.cells[name]) == self.header.cells[at] for name, at in self.positions.items()):
            return REPEATED_HEADER
        if self._is_marked_note(raw, values):
            return NOTE
        if row.number == self.header.row + 2 and self._is_units(keys, values, raw):
            stated = {name: plain(str(row.cells[name])).strip("()[]-") for name in self.values}
            self.units = {name: unit for name, unit in stated.items() if unit}
            return "a row of units"
        return ""

    def _is_marked_note(self, raw: list[Cell], values: list[Cell]) -> bool:
        """A row that opens as a note does is still data if it has values, as at a site named #2 or Source pool."""
        first = next(at for at, cell in enumerate(raw) if cell != "")
        numbers = sum(map(is_number, values))
        # A circled number marks a footnote, unless it names a row that has values.
        opening = words_of(label_at(raw, first) if numbers else raw[first])
        if not _NOTE.match(opening) or numbers == len(values):
            return False
        is_name = first not in self.positions.values() and ":" not in opening and len(opening) <= 25
        return numbers < (1 if is_name else 2) or first in self.positions.values()

    def _judge_unkeyed(self, row: Row, raw: list[Cell], values: list[Cell]) -> tuple[str, bool]:
        """The same, for a row with no date, age or pass to show that it is a record."""
        required = self.header.form.required
        if required and all(name in LABEL_COLUMNS and row.cells[name] != "" for name in required):
            return "", False  # a table of names, whose numbers are all optional
        if values and all(value == "" for value in values):
            if self.by_column and not self.keys and all(0 < len(label) <= 25 for label in row.labels):
                return "", False  # a named sample with nothing filled in
            # With a number or a date in another column, it is a record that lacks its values.
            return NOTE, any(is_number(cell) or dates.looks_like_date(cell) for cell in raw)
        meant_as_data = any(is_number(value) or _NEARLY_A_NUMBER.fullmatch(text_of(value)) for value in values)
        return ("", False) if meant_as_data or all(map(is_missing, values)) else (NOTE, True)

    def _is_a_description(self, raw: list[Cell], at: int) -> bool:
        """Whether a word such as 'average' describes a record, as it does in a column with 'low' and 'high'."""
        if self.keys or is_sum(raw[at]):
            return False
        if at < min(self.positions.values(), default=0) and not any(raw[:at]):
            return False  # it is the row's own name
        others = [cell for cell in self.header.top_of(at) if not (is_number(cell) or mentions_summary(cell))]
        is_named = any(label_at(raw, place) for place in self.by_column if place != at)
        return bool(others) and (is_named or at not in self.by_column)

    def _is_units(self, keys: list[Cell], values: list[Cell], raw: list[Cell]) -> bool:
        """Whether the row under the header holds units. With only dashes for values, no cell may be a name."""
        if any(value not in ("", "-") for value in values):
            are_units = all(IN_A_ROW.fullmatch(words_of(value) or text_of(value)) for value in values)
            return are_units and not re.search(r"\d", "".join(map(text_of, keys)))
        return all(cell in ("", "-", "mm", "cm", "kg", "g") for cell in raw)

    def _is_summary(self, raw: list[Cell], keyed: bool) -> bool:
        """A label before the numbers can make a row a total. A remark after them, such as 'average', cannot."""
        if not any(map(mentions_summary, raw)):
            return False
        first_value = min((self.positions[name] for name in self.values), default=len(raw))
        words = {index: words_of(cell) for index, cell in enumerate(raw) if mentions_summary(cell)}
        words = {index: text for index, text in words.items() if not self._is_a_description(raw, index)}
        labels = {index: text for index, text in words.items() if index <= first_value}
        if any(map(is_total, (labels if keyed else words).values())):
            return True
        # A season may be called anything, so its name counts only if it is just "Total".
        loose = {} if keyed else words if self.keys else labels
        return any(index not in self.by_column for index in loose)
