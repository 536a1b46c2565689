"""Dates as people type them: ISO, slashed, dotted, month names, Excel serials and Japanese eras."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache

from fishstock.reading.cells import Cell
from fishstock.reading.numbers import label_text, parse_number, plain

ANY_YEAR = 1904
"""A leap year that stands in where the dates have none and it makes no difference."""
ORDERS = ("ymd", "dmy", "mdy")
_MONTHS = "january february march april may june july august september october november december"
_ERAS = {"令和": 2018, "令": 2018, "r": 2018, "平成": 1988, "平": 1988, "h": 1988, "昭和": 1925, "s": 1925}
_ERA = re.compile(rf"({'|'.join(_ERAS)})\.? ?(元|\d\d?)(?=\D)")
_WEEKDAY = re.compile(
    r"\([月火水木金土日](曜日?)?\)|[月火水木金土日]曜日?|\(?\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\)?"
)
_CLOCK = re.compile(r"[t ,]+\d\d?[:時]\d\d.*$")
_EXCEL_ORIGIN, _EXCEL_SERIALS = date(1899, 12, 30), (10_000, 80_000)


def _make(year: str | int, month: str | int, day: str | int) -> date | None:
    if isinstance(year, str) and len(year) not in (2, 4):
        return None
    year = int(year)
    try:
        # Two-digit years fall in 1950-2049.
        return date(year + (2000 if year < 50 else 1900 if year < 100 else 0), int(month), int(day))
    except (ValueError, OverflowError):
        return None


def _from_number(value: float) -> date | None:
    if _EXCEL_SERIALS[0] <= value < _EXCEL_SERIALS[1]:
        return _EXCEL_ORIGIN + timedelta(int(value))
    digits = f"{value:.0f}"
    return _make(digits[:4], digits[4:6], digits[6:]) if len(digits) == 8 else None


def _western(text: str) -> str:
    """A leading Japanese era and its year, as the Western year."""
    era = _ERA.match(text)
    return str(_ERAS[era[1]] + int(era[2].replace("元", "1"))) + text[era.end() :] if era else text


def _parts(text: str) -> tuple[list[str], int | None] | None:
    """The numbers in a date, and its month if that is a name. None if there is anything else in it."""
    text = _western(_CLOCK.sub("", _WEEKDAY.sub(" ", text)).strip(" ,'"))
    text, month = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", " ", text), None
    if word := re.search(r"[a-z]{3,}", text):
        names = [name.startswith(word[0]) for name in _MONTHS.split()]
        if not any(names):
            return None
        text, month = text.replace(word[0], " ", 1), names.index(True) + 1
    if not re.fullmatch(r"[\d\s/.,\-‐–年月日]+", text):
        return None
    return re.findall(r"\d+", text), month


@lru_cache(maxsize=4096)
def readings(cell: Cell, year: int | None = None) -> dict[str, date]:
    """The date that the cell means under each of `ORDERS` that can read it.

    A form that leaves no doubt has the same date under all three. `year` completes a date without one.
    """
    options: dict[str, date | None] = {}
    if isinstance(cell, date):
        options = dict.fromkeys(ORDERS, cell)
    elif (number := parse_number(cell, ".")) is not None:
        options = dict.fromkeys(ORDERS, _from_number(number))
    elif parts := _parts(plain(str(cell)).lower()):
        numbers, month = parts
        if month and len(numbers) == 2:
            day, given = numbers[::-1] if len(numbers[0]) == 4 else numbers
            options = dict.fromkeys(ORDERS, _make(given, month, day))
        elif month and len(numbers) == 1 and year:
            options = dict.fromkeys(ORDERS, _make(year, month, numbers[0]))
        elif not month and len(numbers) == 3:
            first, second, third = numbers
            options = {
                "ymd": _make(*numbers),
                "dmy": _make(*numbers[::-1]),
                "mdy": _make(third, first, second),
            }
            if len(first) == 4 or "年" in str(cell):
                # In 6年10月2日 the year belongs to an era that is not named.
                options = dict.fromkeys(ORDERS, options["ymd"] if len(first) == 4 else None)
        elif not month and len(numbers) == 2 and year:
            month_first = _make(year, *numbers)
            day_first = month_first if "月" in str(cell) else _make(year, *numbers[::-1])
            options = {"ymd": month_first, "mdy": month_first, "dmy": day_first}
    return {order: value for order, value in options.items() if value}


def looks_like_date(cell: Cell) -> bool:
    """Whether some order can read the cell, if need be in a leap year."""
    return bool(readings(cell, ANY_YEAR))


def infer_order(cells: Iterable[Cell], year: int | None) -> str | None:
    """The order that reads the column, or None if two that disagree both do."""
    options = [found for cell in dict.fromkeys(cells) if (found := readings(cell, year))]
    read = {order: [found[order] for found in options if order in found] for order in ORDERS}
    most = max(map(len, read.values()))
    best = {order: dates for order, dates in read.items() if len(dates) == most}
    # Mistaking a two-digit year for the day puts every date in another year.
    in_one_season = {order: dates for order, dates in best.items() if len({day.year for day in dates}) <= 2}
    best = in_one_season or best
    return next(iter(best)) if len({tuple(dates) for dates in best.values()}) == 1 else None


def label(day: date) -> str:
    """A date as text: ISO, or such as '2 Oct' if its year is not known."""
    return f"{day.day} {_MONTHS.split()[day.month - 1][:3].title()}" if day.year == ANY_YEAR else day.isoformat()


@lru_cache(maxsize=4096)
def year_of(cell: Cell) -> int | None:
    """The year that a label names: 1982, X1982, 1982/83, 2019年度 or 平成30. None if it is no such thing."""
    if isinstance(cell, date):
        return cell.year if (cell.month, cell.day) in ((1, 1), (12, 31)) else None
    text = _western(label_text(cell) + " ")[:-1]  # an era's year is matched only if something follows it
    found = re.fullmatch(
        r"(?:x|y|fy|year|yr)?[ _]?((?:18|19|20|21)\d\d)(?:\.0)?"
        r"(?:-01-01|-12-31|[/-](?:\d\d){1,2})?(?:年[度級]?)?(?:漁期)?\**",
        text,
    )
    return int(found[1]) if found else None
