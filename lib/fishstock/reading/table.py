"""A sheet's cells as numbers and dates, with errors that name the row, the column and the cure."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NoReturn

import numpy as np

from fishstock.reading import dates
from fishstock.reading.ages import bare_step
from fishstock.reading.cells import Cell
from fishstock.reading.errors import Cure, InputError, quoted
from fishstock.reading.forms import KEY_COLUMNS, LABEL_COLUMNS
from fishstock.reading.header_words import label_at, text_of
from fishstock.reading.numbers import is_missing, is_number, parse_number, plain
from fishstock.reading.records import Records
from fishstock.reading.totals import ends_with_sum

SMALLEST, LARGEST = 1e-30, 1e30
_PER_CENT = re.compile(r"[%％]|pct|per ?cent", re.IGNORECASE)
_OPEN_ENDED = re.compile(r"\+|inf(inity)?|∞|open|以上")
DECIMAL_MARKS = (
    Cure({"decimal": "."}, "If the decimal mark is a point"),
    Cure({"decimal": ","}, "If the decimal mark is a comma"),
)


def _as_missing(cell: Cell) -> list[Cure]:
    """Only a code can mean "not known": a word, or a number such as -1 or -999. Anything else is a slip."""
    text = text_of(cell)
    if not re.fullmatch(r"-(1|9+)(\.0*)?|[^\d,;]{1,12}", text):
        return []
    return [Cure({"missing": [text]}, f"If {quoted(text)} means that the value is not known")]


class Table:
    """One season's rows. Values are parsed on request, and all are finite and not negative."""

    def __init__(self, sheet: Records) -> None:
        self.records = self.sheet = sheet
        self.rows, self.log = list(sheet.rows), sheet.log.copy()
        for row in self.rows:
            if row.fault:
                raise InputError(f"{sheet.name}, row {row.number}: {row.fault}.", row=row.number)
        self._drop_unlabelled_total()
        self.log.rows_used = len({row.number for row in self.rows})

    def __contains__(self, name: str) -> bool:
        return name in self.log.columns

    def __len__(self) -> int:
        return len(self.rows)

    def fail(self, index: int, name: str, problem: str, cures: Iterable[Cure] = ()) -> NoReturn:
        """Stop with a message about one cell. `problem` ends with the cure."""
        row = self.rows[index]
        header = quoted((row.headers or {}).get(name) or self.log.columns[name])
        raise InputError(
            f"{self.records.name}, row {row.number}, column {header}: {problem}", cures=cures, row=row.number
        )

    def refuse(self, faulty: np.ndarray, name: str, problem: str, cures: Iterable[Cure] = ()) -> None:
        """Stop at the first `faulty` row. The message starts with the cell's value."""
        if np.count_nonzero(faulty):
            index = int(np.flatnonzero(faulty)[0])
            self.fail(index, name, f"{quoted(text_of(self.rows[index].cells[name]))} {problem}", cures)

    def splits(self) -> Iterator[Cure]:
        """Each unused column with few values, as a way to split rows that should not be together."""
        for at in self.records.unused():
            values = {label_at(row.raw, at) for row in self.rows}
            if 1 < len(values) <= len(self) / 2 and not any(re.fullmatch(r"\d*\.\d+", value) for value in values):
                yield self.records.also_by(at)

    def require(self, count: int, least: int, what: str) -> None:
        """Stop if there are too few of `what`."""
        if count < least:
            raise InputError(f"{self.records.name}: too few rows. It needs at least {least} {what}, and has {count}.")

    def keep(self, wanted: np.ndarray, reason: str) -> None:
        """Leave out the other rows, and log why."""
        self.log.left_out += [(row.number, reason) for row, kept in zip(self.rows, wanted) if not kept]
        self.rows = [row for row, kept in zip(self.rows, wanted) if kept]
        self.log.rows_used = len({row.number for row in self.rows})

    def sort(self, keys: np.ndarray) -> None:
        """Put the rows in the order of `keys`."""
        self.rows = [self.rows[index] for index in np.argsort(keys, kind="stable")]

    def _drop_unlabelled_total(self) -> None:
        """A last row with no date that equals the sum of the others is their total."""
        if len(self) < 4 or self.rows[-1].headers:
            return
        last, decimal = self.rows[-1].cells, self.records.decimal or "."
        keys = [last[name] for name in KEY_COLUMNS if name in self]
        names = [name for name in last if name not in LABEL_COLUMNS and is_number(last[name])]
        if any(cell != "" for cell in keys) or not names:
            return
        for name in names:
            values = [parse_number(row.cells[name], decimal) or 0.0 for row in self.rows]
            if not values[-1] or not ends_with_sum(values):
                return
        self.log.add_warning(
            f"Row {self.rows[-1].number} equals the sum of those above, and was left out as a total.",
            "read.unlabelled_total",
        )
        self.keep(np.arange(len(self)) < len(self) - 1, "an unlabelled total")

    def _number(self, index: int, name: str, cell: Cell, percent: bool) -> float:
        if isinstance(cell, float) and (cell == 0 or SMALLEST <= cell <= LARGEST):
            return cell + 0.0
        decimal = self.records.decimal
        if decimal and (usual := parse_number(cell, decimal)) and SMALLEST <= usual <= LARGEST and "%" not in str(cell):
            return usual
        shown = quoted(text_of(cell))
        if is_missing(cell):
            cure = (
                "Fill it in, with 0 for a closed day"
                if name in ("catch", "effort") and "effort" in self
                else "Fill it in"
            )
            self.fail(index, name, f"the value is missing ({shown}). {cure}.")
        if decimal is None and parse_number(cell, ".") != parse_number(cell, ","):
            self.fail(index, name, f"{shown} could have a decimal or a thousands mark. Set `decimal`.", DECIMAL_MARKS)
        value = parse_number(cell, decimal or ".")
        if value is None and is_number(cell):
            self.fail(
                index,
                name,
                f"{shown} does not fit the decimal mark '{decimal}'. Retype it, or set `decimal`.",
            )
        if value is None or (plain(str(cell)).endswith("%") and not percent):
            self.fail(
                index,
                name,
                f"{shown} is not a number. Write the number alone, with any unit in the header.",
                _as_missing(cell),
            )
        if value < 0:
            self.fail(
                index,
                name,
                f"{shown} is negative. Correct it or, if it means that the value is not known, say so with `missing`.",
                _as_missing(cell),
            )
        if value and not SMALLEST <= value <= LARGEST:
            self.fail(index, name, f"{shown} is outside {SMALLEST:g} to {LARGEST:g}. Use another unit.")
        return value

    def parts(self, name: str) -> list[str]:
        """The columns that are added to make one quantity."""
        return [one for one in self.log.columns if one.partition("+")[0] == name]

    def numbers(self, name: str, default: float = np.nan) -> np.ndarray:
        """A column of numbers, or `default` throughout if the file has no such column."""
        if name not in self:
            return np.full(len(self), default)
        parts = self.parts(name)
        if len(parts) == 1:
            return np.array([self._number(i, name, row.cells[name], False) for i, row in enumerate(self.rows)])
        return np.sum(
            [[self._number(i, one, row.cells[one], False) for i, row in enumerate(self.rows)] for one in parts], 0
        )

    def share(self, index: int, name: str) -> float:
        """One row's share, which may be written in per cent."""
        return self._number(index, name, self.rows[index].cells[name], True)

    def number(self, index: int, name: str) -> float:
        """One row's number: the sum, if several columns were added."""
        return sum(self._number(index, one, self.rows[index].cells[one], False) for one in self.parts(name))

    def missing(self, name: str) -> np.ndarray:
        """Which rows have no value in a column."""
        return np.array([is_missing(row.cells.get(name, "")) for row in self.rows], dtype=bool)

    def shares(self, name: str, default: float = np.nan) -> np.ndarray:
        """A column of shares. Per cent is converted if the header, the table's title or the cell has the sign."""
        if name not in self:
            return np.full(len(self), default)
        values = np.array([self._number(i, name, row.cells[name], True) for i, row in enumerate(self.rows)])
        units = self.records.units
        words = f"{self.log.columns[name]} {units.get('title', '')} {units.get('corner', '')}"
        # Words such as "% mature" often stand over plain shares, so they count only if most values bear them out.
        is_borne_out = 2 * np.count_nonzero(values > 1) > np.count_nonzero(values)
        if _PER_CENT.search(units[name]) or (is_borne_out and _PER_CENT.search(words)):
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
        return np.array([self._number(i, name, bare_step(cell), False) for i, cell in enumerate(cells)])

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
        yearless = np.array([date.fromordinal(day).year == dates.ANY_YEAR for day in days.tolist()])
        # The year matters only beside dates that have one, or if the season holds the end of February.
        if yearless.any() and (
            not yearless.all() or days.min() <= date(dates.ANY_YEAR, 2, 29).toordinal() <= days.max()
        ):
            self.refuse(yearless, "date", "has no year. Write it in, or set `default_year`.")
        return days

    def _day(self, index: int, cell: Cell) -> int:
        options = dates.readings(cell, self.records.year or dates.ANY_YEAR)
        if self.records.date_order in options:
            return options[self.records.date_order].toordinal()
        shown = quoted(text_of(cell))
        if is_missing(cell):
            self.fail(index, "date", "the date is missing. Fill it in, or write Total if the row is one.")
        if self.records.date_order is None and len(set(options.values())) > 1:
            orders = {day: order for order, day in options.items()}
            rivals = " or ".join(f"{dates.label(day)} ({order})" for day, order in orders.items())
            self.fail(
                index,
                "date",
                f"{shown} could be {rivals}. Say which comes first, day or month, with `date_order`.",
                [Cure({"date_order": order}, f"If {shown} means {dates.label(day)}") for day, order in orders.items()],
            )
        day = options.get(self.records.date_order or next(iter(options), ""))
        if day is None:
            order = f" in the order {self.records.date_order}" if options else ""
            self.fail(index, "date", f"{shown} is not a date{order}. Write it as 2024-10-02.")
        return day.toordinal()

    def _composed_days(self) -> np.ndarray:
        if "year" not in self and self.records.year is None:
            self.fail(0, "month", "there is a month and a day but no year. Add that column, or set `default_year`.")
        years = self.steps("year") if "year" in self else np.full(len(self), self.records.year)
        days = []
        for index, parts in enumerate(zip(years, self.steps("month"), self.steps("period"))):
            try:
                days.append(date(*map(int, parts)).toordinal())
            except (ValueError, OverflowError):
                self.fail(index, "period", "the year, month and day make no date. Correct them.")
        if "year" not in self and np.ptp(days) > 300:
            self.fail(0, "month", "the season seems to cross New Year. Add a year column.")
        return np.array(days)
