"""Catch and effort by day or period, for ishioka1982."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishstock.methods.season import Season
from fishstock.papers.catch_effort import catch_unit, season_from
from fishstock.papers.mortality import check_mortality
from fishstock.reading.calendar import moment, read_calendar
from fishstock.reading.errors import InputError, quoted
from fishstock.reading.headers import means_weight, split_header
from fishstock.reading.numbers import parse_number
from fishstock.reading.parameters import Settings
from fishstock.reading.rows import label_at
from fishstock.reading.table import Table

FEW_PASSES = 5
_TIMED = re.compile(r"\b(time|seconds|secs?|minutes|duration)\d*\b|時間")


@dataclass(frozen=True)
class DepletionInput:
    """A season with its M per `step`. `counts` is false for weights; `excluded` marks rows for Method 2.

    `cohort_season` is what Method 3 runs on: the same season, unless a caller replaces it. `sample` marks a
    removal sample, which may have an `area`.
    """

    season: Season
    cohort_season: Season
    labels: list[str]
    step: str
    unit: str
    natural_mortality: float
    counts: bool
    excluded: np.ndarray
    sample: bool = False
    area: float | None = None
    area_unit: str = ""

    @cached_property
    def equal_passes(self) -> bool:
        """Whether the removal estimators apply: whole counts, from equal effort. A sample's may differ by a tenth."""
        effort, catch = self.season.effort[self.season.fished], self.season.catch
        is_equal = effort.size > 0 and effort.max() <= effort.min() * (1.1 if self.sample else 1 + 1e-9)
        return bool(is_equal and self.counts and (catch == catch.round()).all())

    @property
    def kinds(self) -> set[str]:
        """A `season` has enough periods for the regressions. A few equal `passes` get a removal estimate first."""
        periods = int(self.season.fished.sum())
        is_few = self.equal_passes and periods <= FEW_PASSES and (periods < 3 or not self.natural_mortality)
        return {kind for kind, holds in {"season": periods >= 3, "passes": is_few}.items() if holds}


def _is_count(table: Table, catch: np.ndarray, declared: str | None) -> bool:
    whole = bool((catch == catch.round()).all())
    if declared:
        return declared == "number"
    counts = whole and not means_weight(
        f"{table.log.columns.get('catch') or table.log.columns['cpue']} {catch_unit(table)}"
    )
    why = "they are whole and no unit of weight is named" if counts else "from the header or the decimals"
    table.log.notes.append(
        f"Catches were taken as {'numbers' if counts else 'weights'} ({why}); `catch_unit` overrides this."
    )
    return counts


def _effort(table: Table) -> tuple[np.ndarray, str]:
    """Each row's effort, and the column that it comes from."""
    if "effort" in table or "cpue" not in table:
        return table.numbers("effort", 1.0), "effort"
    catch, rate = table.numbers("catch"), table.numbers("cpue")
    table.refuse(rate == 0, "cpue", "leaves the effort unknown. Add an effort column.")
    table.log.notes.append("Effort is the catch over the catch rate.")
    return catch / rate, "cpue"


def _warn_of_unequal_times(table: Table) -> None:
    """Crews often log each pass's seconds, and take the passes as equal all the same. That holds only roughly."""
    headers = table.records.headers
    timed = [at for at in table.records.unused() if _TIMED.search(split_header(headers[at])[0])]
    times = [value for row in table.rows for at in timed if (value := parse_number(label_at(row.raw, at), "."))]
    if times and max(times) > 1.5 * min(times):
        table.log.warnings.append(
            f"The passes were taken as equal, but differ widely in {quoted(headers[timed[0]])}. If that is their "
            "effort, head it effort or, with a column a pass, effort1, effort2 and so on."
        )


def _area(table: Table) -> float | None:
    given = np.flatnonzero(~table.missing("area")).tolist()
    if not given:
        return None
    areas = {table.number(index, "area") for index in given}
    if len(areas) > 1 or 0 in areas:
        table.fail(given[-1], "area", "a sample needs one area, above 0. Correct it, or split the samples with `by`.")
    return areas.pop()


def prepare(table: Table, settings: Settings) -> DepletionInput:
    """Validate one season or removal sample."""
    calendar, sample = read_calendar(table, settings["start"], settings["end"]), table.log.layout.startswith("removal")
    effort, source = _effort(table)
    if sample and "effort" not in table:
        table.log.notes.append("There is no effort column, so the passes were taken as equal.")
        _warn_of_unequal_times(table)
        effort = 1 / calendar.total(effort)[calendar.index]
        skipped = np.diff(calendar.times, prepend=calendar.times[0] - 1 if settings["start"] else 0)[calendar.index] > 1
        table.refuse(skipped, "period", "follows a pass that has no row. Add that, with 0 if it caught nothing.")
    season = season_from(table, calendar, effort, source, 1 if sample else 2, "cpue" in (settings["columns"] or {}))
    mortality, span = settings["natural_mortality"], season.time[-1] + 1
    check_mortality((mortality or 0) * span)
    check_mortality(max(settings["natural_mortality_range"] or [0]) * span, "natural_mortality_range")
    excluded = np.zeros(calendar.times.size, dtype=bool)
    for value in settings["exclude"] or []:
        named = calendar.times == moment(value, "exclude", calendar.dated, table)
        if not named.any():
            raise InputError(
                f"exclude: {quoted(value)} is not among the rows used from {table.records.name}. Correct it."
            )
        excluded |= named
    counts = _is_count(table, season.catch, settings["catch_unit"])
    unit = catch_unit(table) or ("animals" if counts else "catch units")
    fields = (calendar.labels, calendar.step, unit, mortality or 0.0, counts, excluded)
    prepared = DepletionInput(season, season, *fields, sample, _area(table), table.records.units.get("area", ""))
    if not (sample or prepared.kinds):
        table.require(int(season.fished.sum()), 3, f"{calendar.step}s with fishing, or 2 with counts and equal effort")
    return prepared
