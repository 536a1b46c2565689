"""A season with its daily condition, from daily totals, a questionnaire or divers' records."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fishstock.methods.season import Season, daily_condition, raise_hours
from fishstock.reading.calendar import Calendar, read_calendar
from fishstock.reading.table import Table
from fishstock.tasks.common.catch_effort import catch_unit, season_from
from fishstock.tasks.daily_catchability.options import Options


@dataclass(frozen=True)
class CatchabilityInput:
    """A season with A_t for each row, and the numbers of fishers where the file has them."""

    season: Season
    condition: np.ndarray
    fishers: np.ndarray | None
    all_fishers: np.ndarray | None
    labels: list[str]
    step: str
    unit: str

    def as_columns(self) -> dict[str, Any]:
        """What the estimator is given."""
        return {
            self.step: self.labels,
            "catch": self.season.catch,
            "effort": self.season.effort,
            "condition": self.condition,
        }

    @property
    def fished_labels(self) -> list[str]:
        """The labels of the days in the regression."""
        return [label for label, fished in zip(self.labels, self.season.fished) if fished]


def _from_divers(table: Table, calendar: Calendar, threshold: float | None) -> tuple[np.ndarray, ...]:
    """Each day's condition, divers on the target, and divers in all."""
    hours, total = table.numbers("hours"), table.numbers("total_hours")
    table.refuse(hours > total, "hours", "is more than the diver's total hours. Correct one of them.")
    diver = np.unique(table.labels("diver"), return_inverse=True)[1]
    # A diver's trips on one day are one record, since the bag limit is per day.
    _, first, record = np.unique(calendar.index * len(table) + diver, return_index=True, return_inverse=True)
    catch, hours, total = (np.bincount(record, values) for values in (table.numbers("catch"), hours, total))
    bag = np.bincount(record, table.numbers("number")) if "number" in table else catch
    day, filled = calendar.index[first], bag >= (np.inf if threshold is None else threshold)
    table.log.notes.append(
        f"Each day's condition is the share of the divers' time spent on the target, from {day.size} daily records. "
        f"In {filled.sum()} of them the diver reached the bag threshold."
    )
    return (
        daily_condition(day, catch, hours, total, filled),
        np.bincount(day, hours > 0),
        np.bincount(day, total > 0),
    )


def _daily_effort(table: Table) -> tuple[np.ndarray, str]:
    if "effort" in table:
        return table.numbers("effort"), "effort"
    fishers = table.numbers("fishers")
    if "sampled_hours" not in table:
        table.log.notes.append(
            "With no hours, effort is the number of fishers, and the daily condition is their share of all who fished."
        )
        return fishers, "fishers"
    sampled = table.numbers("sampled_fishers")
    table.refuse(sampled > fishers, "sampled_fishers", "is more than all the fishers. Correct one of them.")
    table.refuse(
        (sampled == 0) & (fishers > 0),
        "sampled_fishers",
        "leaves the day's hours unknown. Fill in an estimate.",
    )
    table.log.notes.append(
        "Effort is the hours in the questionnaire, scaled up from its respondents to all the fishers."
    )
    return raise_hours(table.numbers("sampled_hours"), sampled, fishers), "sampled_hours"


def _daily_condition(table: Table, calendar: Calendar, effort: np.ndarray) -> np.ndarray:
    """Rows of one day are averaged by their catch, as in eq. 2. A closed day needs no value."""
    for row in (row for row, amount in zip(table.rows, effort) if amount == 0 and "condition" in table):
        row.cells["condition"] = 1.0
    condition, catch = table.shares("condition", 1.0), table.numbers("catch")
    table.refuse(condition == 0, "condition", "would mean that nothing can be caught. Give a value above 0.")
    if condition.max() > 1:
        table.log.notes.append(
            "The condition exceeds 1. The stock does not depend on its scale, but q is the value at 1."
        )
    weight = np.where(calendar.total(catch)[calendar.index] > 0, catch, 1.0)
    return calendar.total(condition * weight) / calendar.total(weight)


def prepare(table: Table, options: Options) -> CatchabilityInput:
    """Validate one season."""
    calendar, threshold = read_calendar(table), options.bag_threshold
    fishers: np.ndarray | None
    everyone: np.ndarray | None
    if "diver" in table:
        if "date" not in table and "period" not in table:
            table.fail(0, "diver", "divers' records need their day. Add a date column, or name it with `columns`.")
        season = season_from(table, calendar, table.numbers("hours"), "hours")
        condition, fishers, everyone = _from_divers(table, calendar, threshold)
    else:
        effort, source = _daily_effort(table)
        season, condition = (
            season_from(table, calendar, effort, source),
            _daily_condition(table, calendar, effort),
        )
        fishers, everyone = (
            calendar.total(table.numbers(n)) if n in table else None for n in ("fishers", "all_fishers")
        )
        if fishers is not None:
            table.refuse((effort > 0) & (table.numbers("fishers") == 0), "fishers", "cannot make effort. Correct it.")
        if fishers is not None and everyone is not None:
            fewer = table.numbers("all_fishers") < table.numbers("fishers")
            table.refuse(fewer, "all_fishers", "is fewer than the fishers on the target. Correct one of them.")
            condition = fishers / np.where(everyone > 0, everyone, 1) if source == "fishers" else condition
        if threshold is not None:
            table.log.add_warning("`bag_threshold` had no effect: it needs one row per diver.", "settings.no_effect")
    unit = catch_unit(table) or "catch units"
    return CatchabilityInput(season, condition, fishers, everyone, calendar.labels, calendar.step, unit)
