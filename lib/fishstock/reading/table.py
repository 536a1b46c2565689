"""A sheet's cells as numbers and dates, with errors that name the row, the column and the cure."""

import re
from copy import deepcopy
from datetime import date
from typing import NoReturn

import numpy as np

from fishstock.reading import dates
from fishstock.reading.errors import InputError, quoted
from fishstock.reading.forms import KEY_COLUMNS, LABEL_COLUMNS
from fishstock.reading.headers import text_of
from fishstock.reading.numbers import is_missing, is_number, parse_number, plain
from fishstock.reading.records import Records
from fishstock.reading.worksheets import Cell

SMALLEST, LARGEST = 1e-30, 1e30
_OPEN_ENDED = re.compile(r"\+|inf(inity)?|∞|open|以上")
_STEP_WORDS = re.compile(
    r"^(?:day|pass|period|week|age|第)\s*|\s*(?:\+|歳|才|日目?|回目?|期|週|月|年)+(?:以上|魚)?$", re.I
)


class Table:
    """One season's rows. Values are parsed on request, and all are finite and not negative."""

    def __init__(self, sheet: Records) -> None:
        self.sheet, self.rows, self.log = sheet, list(sheet.rows), deepcopy(sheet.log)
        for row in self.rows:
            if row.fault:
                raise InputError(f"{sheet.name}, row {row.number}: {row.fault}.")
        self._drop_unlabelled_total()
        self.log.rows_used = len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.log.columns

    def __len__(self) -> int:
        return len(self.rows)

    def fail(self, index: int, name: str, problem: str) -> NoReturn:
        """Stop with a message about one cell. `problem` ends with the cure."""
        row, header = self.rows[index], quoted(self.log.columns[name])
        raise InputError(f"{self.sheet.name}, row {row.number}, column {header}: {problem}")

    def refuse(self, faulty: np.ndarray, name: str, problem: str) -> None:
        """Stop at the first `faulty` row. The message starts with the cell's value."""
        for index in np.flatnonzero(faulty)[:1]:
            self.fail(index, name, f"{quoted(text_of(self.rows[index].cells[name]))} {problem}")

    def require(self, count: int, least: int, what: str) -> None:
        """Stop if there are too few of `what`."""
        if count < least:
            raise InputError(f"{self.sheet.name}: too few rows. It needs at least {least} {what}, and has {count}.")

    def keep(self, wanted: np.ndarray, reason: str) -> None:
        """Leave out the other rows, and log why."""
        self.log.left_out += [(row.number, reason) for row, kept in zip(self.rows, wanted) if not kept]
        self.rows = [row for row, kept in zip(self.rows, wanted) if kept]
        self.log.rows_used = len(self.rows)

    def sort(self, keys: np.ndarray) -> None:
        """Put the rows in the order of `keys`."""
        self.rows = [self.rows[index] for index in np.argsort(keys, kind="stable")]

    def _drop_unlabelled_total(self) -> None:
        """A last row with no date that equals the sum of the others is their total."""
        last, decimal = self.rows[-1].cells, self.sheet.decimal or "."
        keys = [last[name] for name in KEY_COLUMNS if name in self]
        names = [name for name in last if name not in LABEL_COLUMNS and is_number(last[name])]
        if any(cell != "" for cell in keys) or not names or len(self) < 4:
            return
        for name in names:
            *others, total = (parse_number(row.cells[name], decimal) or 0.0 for row in self.rows)
            if not total or not np.isclose(sum(others), total, rtol=1e-9, atol=0):
                return
        self.log.warnings.append(
            f"Row {self.rows[-1].number} equals the sum of those above, and was left out as a total."
        )
        self.keep(np.arange(len(self)) < len(self) - 1, "an unlabelled total")

    def _number(self, index: int, name: str, cell: Cell, percent: bool) -> float:
        shown, decimal = quoted(text_of(cell)), self.sheet.decimal
        if is_missing(cell):
            cure = "Fill it in, with 0 for a closed day" if name in ("catch", "effort") else "Fill it in"
            self.fail(index, name, f"the value is missing ({shown}). {cure}.")
        if decimal is None and parse_number(cell, ".") != parse_number(cell, ","):
            self.fail(index, name, f"{shown} could have a decimal or a thousands mark. Set `decimal` to . or ,")
        value = parse_number(cell, decimal or ".")
        if value is None and is_number(cell):
            self.fail(
                index,
                name,
                f"{shown} does not fit the decimal mark '{decimal}'. Retype it, or set `decimal`.",
            )
        if value is None or (plain(str(cell)).endswith("%") and not percent):
            self.fail(index, name, f"{shown} is not a number. Write the number alone, with any unit in the header.")
        if value < 0:
            self.fail(index, name, f"{shown} is negative. Correct it: the least possible value is 0.")
        if value and not SMALLEST <= value <= LARGEST:
            self.fail(index, name, f"{shown} is outside {SMALLEST:g} to {LARGEST:g}. Use another unit.")
        return value

    def numbers(self, name: str, default: float = np.nan) -> np.ndarray:
        """A column of numbers, or `default` throughout if the file has no such column."""
        if name not in self:
            return np.full(len(self), default)
        return np.array([self._number(i, name, row.cells[name], False) for i, row in enumerate(self.rows)])

    def shares(self, name: str, default: float = np.nan) -> np.ndarray:
        """A column of shares. Per cent is converted if the header or the cell has the sign."""
        if name not in self:
            return np.full(len(self), default)
        values = np.array([self._number(i, name, row.cells[name], True) for i, row in enumerate(self.rows)])
        if re.search(r"%|pct|per ?cent", self.sheet.units[name].lower()):
            bare = np.array([not plain(str(row.cells[name])).endswith("%") for row in self.rows])
            if bare.all() and values.max() <= 1:
                self.fail(
                    int(values.argmax()),
                    name,
                    "the header says per cent, but no value is above 1. Remove the %.",
                )
            self.log.notes.append(f"The {name} is in per cent, and was divided by 100.")
            return np.where(bare, values / 100, values)
        return values

    def upper_limits(self, name: str) -> np.ndarray:
        """Numbers, with infinity for an empty or open-ended cell."""
        cells = [row.cells[name] for row in self.rows]
        is_open = [is_missing(cell) or _OPEN_ENDED.fullmatch(plain(str(cell)).lower()) for cell in cells]
        return np.array([np.inf if is_open[i] else self._number(i, name, cell, False) for i, cell in enumerate(cells)])

    def steps(self, name: str) -> np.ndarray:
        """Ages or period numbers, which may be written as 'Day 3', '10+' or '3歳'."""
        cells = [row.cells[name] for row in self.rows]
        bare = [_STEP_WORDS.sub("", plain(cell)) if isinstance(cell, str) else cell for cell in cells]
        return np.array([self._number(i, name, cell, False) for i, cell in enumerate(bare)])

    def labels(self, name: str) -> list[str]:
        """A column of names."""
        labels = [plain(text_of(row.cells[name])) for row in self.rows]
        self.refuse(np.array([not label for label in labels]), name, "is empty. Fill it in.")
        return labels

    def days(self) -> np.ndarray:
        """The date of each row, as its ordinal: from the date column, or from year, month and day columns."""
        if "date" not in self:
            return self._composed_days()
        days = np.array([self._day(index, row.cells["date"]) for index, row in enumerate(self.rows)])
        if np.ptp(days) > 300 and not all(dates.readings(row.cells["date"]) for row in self.rows):
            self.fail(int(days.argmin()), "date", "the season seems to cross New Year. Write the year in each date.")
        return days

    def _day(self, index: int, cell: Cell) -> int:
        options, shown = dates.readings(cell, self.sheet.year), quoted(text_of(cell))
        if is_missing(cell):
            self.fail(index, "date", "the date is missing. Fill it in, or write Total if the row is one.")
        if not options and dates.looks_like_date(cell):
            self.fail(index, "date", f"{shown} has no year. Write it in, or set `default_year`.")
        if self.sheet.date_order is None and len(set(options.values())) > 1:
            rivals = " or ".join(f"{day} ({order})" for order, day in options.items())
            self.fail(
                index,
                "date",
                f"{shown} could be {rivals}. Say which comes first, day or month, with `date_order`.",
            )
        day = options.get(self.sheet.date_order or next(iter(options), ""))
        if day is None:
            order = f" in the order {self.sheet.date_order}" if options else ""
            self.fail(index, "date", f"{shown} is not a date{order}. Write it as 2024-10-02.")
        return day.toordinal()

    def _composed_days(self) -> np.ndarray:
        if "year" not in self and self.sheet.year is None:
            self.fail(0, "month", "there is a month and a day but no year. Add that column, or set `default_year`.")
        years = self.steps("year") if "year" in self else np.full(len(self), self.sheet.year)
        days = []
        for index, parts in enumerate(zip(years, self.steps("month"), self.steps("period"))):
            try:
                days.append(date(*map(int, parts)).toordinal())
            except (ValueError, OverflowError):
                self.fail(index, "period", "the year, month and day make no date. Correct them.")
        if "year" not in self and np.ptp(days) > 300:
            self.fail(0, "month", "the season seems to cross New Year. Add a year column.")
        return np.array(days)
