"""Catch and effort by day or period, for ishioka1982."""

from dataclasses import dataclass

import numpy as np

from fishstock.methods.season import Season
from fishstock.papers.mortality import check_mortality
from fishstock.reading.calendar import Calendar, moment, read_calendar
from fishstock.reading.errors import InputError, quoted
from fishstock.reading.headers import means_weight
from fishstock.reading.parameters import Settings
from fishstock.reading.table import Table


@dataclass(frozen=True)
class DepletionInput:
    """A season with its M per `step`. `counts` is false for weights; `excluded` marks rows for Method 2.

    `cohort_season` is what Method 3 runs on: the same season, unless a caller replaces it.
    """

    season: Season
    cohort_season: Season
    labels: list[str]
    step: str
    unit: str
    natural_mortality: float
    counts: bool
    excluded: np.ndarray


def season_from(table: Table, calendar: Calendar, effort: np.ndarray, effort_name: str) -> Season:
    """Sum the catch and `effort` by time, after checking that every catch had some effort."""
    catch = table.numbers("catch")
    table.refuse((catch > 0) & (effort == 0), effort_name, "is no effort, but the row has a catch. Fill in the effort.")
    season = Season(calendar.total(catch), calendar.total(effort), calendar.times)
    table.require(int(season.fished.sum()), 3, f"{calendar.step}s with fishing")
    if closed := int((~season.fished).sum()):
        table.log.notes.append(f"{calendar.step.capitalize()}s with no effort count as closed: {closed} of them.")
    return season


def _is_count(table: Table, catch: np.ndarray, declared: str | None) -> bool:
    whole = bool((catch == catch.round()).all())
    if declared:
        return declared == "number"
    counts = whole and not means_weight(f"{table.log.columns['catch']} {table.sheet.units['catch']}")
    why = "they are whole and no unit of weight is named" if counts else "from the header or the decimals"
    table.log.notes.append(
        f"Catches were taken as {'numbers' if counts else 'weights'} ({why}); `catch_unit` overrides this."
    )
    return counts


def prepare(table: Table, settings: Settings) -> DepletionInput:
    """Validate one season."""
    calendar = read_calendar(table, settings["start"], settings["end"])
    season = season_from(table, calendar, table.numbers("effort"), "effort")
    mortality, span = settings["natural_mortality"], season.time[-1] + 1
    if mortality is None:
        table.log.notes.append("No natural mortality was given, so M = 0 was used; `natural_mortality` sets it.")
    check_mortality((mortality or 0) * span)
    check_mortality(max(settings["natural_mortality_range"] or [0]) * span, "natural_mortality_range")
    excluded = np.zeros(calendar.times.size, dtype=bool)
    for value in settings["exclude"] or []:
        named = calendar.times == moment(value, "exclude", calendar.dated, table)
        if not named.any():
            raise InputError(
                f"exclude: {quoted(value)} is not among the rows used from {table.sheet.name}. Correct it."
            )
        excluded |= named
    counts = _is_count(table, season.catch, settings["catch_unit"])
    unit = table.sheet.units["catch"] or ("animals" if counts else "catch units")
    return DepletionInput(season, season, calendar.labels, calendar.step, unit, mortality or 0.0, counts, excluded)
