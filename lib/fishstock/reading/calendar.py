"""Put a season's rows on a clock: sort them, cut them to a window, and sum the rows that share a day."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache

import numpy as np

from fishstock.reading import dates
from fishstock.reading.copies import copy_warnings, doubt_subtotals, warn_of_second_table
from fishstock.reading.errors import Cure, InputError, counted, quoted
from fishstock.reading.numbers import is_number, parse_number
from fishstock.reading.table import Table

LONG_GAP_DAYS = 120
_SHORT_STEP = re.compile(r"(?<![a-z])(quarter|month|week|day)s?(?![a-z])")


@dataclass(frozen=True)
class Calendar:
    """The distinct `times` in order (date ordinals, or period numbers), and each row's `index` into them."""

    times: np.ndarray
    index: np.ndarray
    dated: bool

    @property
    def step(self) -> str:
        """What one unit of time is called."""
        return "day" if self.dated else "period"

    @cached_property
    def labels(self) -> list[str]:
        """The times as text."""
        return [dates.label(date.fromordinal(time)) if self.dated else str(time) for time in self.times.tolist()]

    @cached_property
    def gaps(self) -> np.ndarray:
        """Each time less the one before it, and 0 for the first."""
        return self.times - np.concatenate((self.times[:1], self.times[:-1]))

    def total(self, values: np.ndarray) -> np.ndarray:
        """Sum a column over the rows of each time."""
        return np.bincount(self.index, values)


def moment(value: str, parameter: str, dated: bool, table: Table) -> int:
    """A parameter's date or period number, on the table's clock."""
    if dated:
        options = dates.readings(value, table.records.year or dates.ANY_YEAR)
        if len(set(options.values())) == 1:
            return next(iter(options.values())).toordinal()
        raise InputError(f"{parameter}: {quoted(value)} is not a clear date. Write it as 2024-10-02.")
    number = parse_number(value, ".")
    if number is None or number != int(number):
        raise InputError(
            f"{parameter}: {table.records.name} has no dates, so give a period number, not {quoted(value)}."
        )
    return int(number)


def _is_weekly(table: Table, name: str) -> bool:
    return name == "period" and bool(re.search(r"week|wk|週", table.log.columns[name].lower()))


def _weeks_over_new_year(table: Table, weeks: np.ndarray, years: np.ndarray) -> np.ndarray:
    """Week numbers that carry on into the second of two years."""
    in_first_year = max(date(int(years.min()), 12, 28).isocalendar().week, weeks.max())
    running = weeks + in_first_year * (years > years.min())
    return running if _is_weekly(table, "period") and np.ptp(years) == 1 and np.ptp(running) < 40 else weeks


def _periods(table: Table, name: str) -> np.ndarray:
    periods = table.steps(name)
    table.refuse((periods != periods.round()) | (periods > 1e9), name, "is not a period number. Use 1, 2, 3 and so on.")
    # Sorting the days 30, 31, 1 or the months 11, 12, 1 would turn the season inside out.
    change = periods[1:] - periods[:-1]
    if not (change < 0).any():
        return periods.astype(int)
    if _is_weekly(table, name) and "year" not in table and (change < -26).sum() == 1 and periods.max() <= 53:
        weeks = max(52, periods.max())
        table.log.notes.append(f"The weeks cross the new year, so week 1 was taken to follow week {weeks:g}.")
        return (periods + weeks * np.append(0, np.cumsum(change < -26))).astype(int)
    last = 12 if name == "month" else next((end for end in (31, 53, 366) if periods.max() <= end), 0)
    if (
        periods.max() <= last
        and (change < 0).sum() <= 1 < (change > 0).sum()
        and not (name == "month" and "year" in table)
    ):
        late = 0.9 if np.unique(periods).size < periods.size or last > 31 else 0.5
        restart = np.append(False, (periods[:-1] >= late * last) & (periods[1:] <= periods[0]) & (change < 0))
        table.refuse(
            restart,
            name,
            "starts the count again, as in a new month or new year. Use full dates, or split the seasons with `by`.",
            table.splits(),
        )
    return periods.astype(int)


@lru_cache(maxsize=64)
def _counting(periods: int) -> Calendar:
    """The clock of rows that count 1, 2, 3, which thousands of samples may share."""
    return Calendar(np.arange(1, periods + 1), np.arange(periods), False)


def read_calendar(table: Table, start: str | None = None, end: str | None = None, in_parts: bool = False) -> Calendar:
    """Rows outside `start`..`end` leave the table. With no date or period, the rows count 1, 2, 3.

    `in_parts` says that a period is expected to have several rows, such as one for each length.
    """
    is_plain = not (start or end or table.log.columns.keys() & {"date", "month", "year"})
    if is_plain and all(row.cells.get("period") == number for number, row in enumerate(table.rows, 1)):
        return _counting(len(table))
    dated = "date" in table or ("month" in table and "period" in table)
    if "date" in table and all(
        is_number(row.cells["date"]) and not dates.looks_like_date(row.cells["date"]) for row in table.rows
    ):
        dated, times = False, _periods(table, "date")
        table.refuse(times > 9999, "date", "is not a date. Write it as 2024-10-02.")
    elif dated:
        times = table.days()
    elif "period" in table:
        times = _periods(table, "period")
        if "year" in table and np.ptp(years := table.steps("year")):
            running = _weeks_over_new_year(table, times, years) if 1 <= years.min() <= 9999 else times
            if running is times:
                table.refuse(
                    years != years[0],
                    "year",
                    "starts another year. Split the seasons with `by`, or use dates.",
                    [
                        Cure(
                            {"by": [*table.records.label_headers, table.log.columns["year"]]},
                            "To analyse each year apart",
                        )
                    ],
                )
            times = running
    elif "month" in table:
        years = table.steps("year") if "year" in table else np.zeros(len(table))
        times = _periods(table, "month") + 12 * (years - years.min()).astype(int)
    elif "year" in table and np.ptp(table.steps("year")):
        times = _periods(table, "year")
    else:
        times = np.arange(1, len(table) + 1)
        table.log.notes.append("There is no date or period column, so the rows were taken as consecutive periods.")

    first = times.min() if start is None else moment(start, "start", dated, table)
    last = times.max() if end is None else moment(end, "end", dated, table)
    inside = (times >= first) & (times <= last)
    if not inside.any():
        raise InputError(f"{table.records.name}: no row lies between `start` and `end`. Widen or correct them.")
    table.keep(inside, "outside start and end")
    distinct = np.array(sorted(set(times[inside].tolist())))  # np.unique is slow for a few rows
    calendar = Calendar(distinct, distinct.searchsorted(times[inside]), dated)

    if calendar.times.size < len(table):
        summed = f"{len(table)} rows were summed into {counted(calendar.times.size, calendar.step)}."
        # Repeated period numbers are as likely to be several seasons as one logbook.
        doubt = " If they are different seasons or sites, split them with `by`."
        if dated or in_parts:
            table.log.notes.append(summed)
        else:
            table.log.doubt(summed + doubt, *table.splits(), code="read.repeated_periods")
        periods = calendar.index.tolist()
        table.log.warnings += copy_warnings(table.rows, periods)
        doubt_subtotals(table, periods)
        warn_of_second_table(table, periods)
    if (times[1:] < times[:-1]).any():
        table.log.notes.append("The rows were sorted by time.")
    gaps = calendar.gaps
    if dated and gaps.max() > LONG_GAP_DAYS:
        table.log.doubt(
            f"{gaps.max()} days pass before {calendar.labels[gaps.argmax()]}. Check that date, or use `by`.",
            *table.splits(),
            code="read.long_gap",
        )
    if "period" in table and _is_weekly(table, "period") and gaps.max() > 26:
        table.log.add_warning(
            f"{gaps.max()} weeks pass before week {calendar.labels[gaps.argmax()]}. If the season crosses the new "
            "year, the weeks are in the wrong order: add a year column, or list them as they were fished.",
            "read.weeks_out_of_order",
        )
    return calendar


def sort_consecutive(table: Table, name: str) -> np.ndarray:
    """Sort the table by age or period, which must then rise in steps of one, and return that column."""
    table.sort(table.steps(name))
    values = table.steps(name)
    change = np.diff(values, prepend=values[0] - 1)
    table.refuse(
        change == 0, name, f"appears twice. Give one row for each {name}, or split the file with `by`.", table.splits()
    )
    if "duration" not in table:
        table.refuse(~np.isclose(change, 1), name, f"follows a gap. Give one row for each {name}, in steps of 1.")
        if name == "age" and (unit := _SHORT_STEP.search(table.log.columns[name].lower())):
            table.log.add_warning(
                f"The ages seem to be in {unit[1]}s. Natural mortality must then be given per {unit[1]}, and every "
                f"rate that the results call per year is per {unit[1]}.",
                "read.ages_not_years",
            )
    return values
