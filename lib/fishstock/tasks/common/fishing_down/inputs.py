"""Catch and effort by day, period or pass, validated."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import exp
from typing import Any

import numpy as np

from fishstock.methods.season import Season
from fishstock.reading.calendar import moment, read_calendar
from fishstock.reading.errors import Cure, InputError, quoted
from fishstock.reading.header_words import NONE, label_at, split_header
from fishstock.reading.numbers import parse_number
from fishstock.reading.table import Table
from fishstock.reading.units import means_weight
from fishstock.reading.views import Condition
from fishstock.tasks.common.catch_effort import catch_unit, season_from
from fishstock.tasks.common.fishing_down.options import OF_PASSES, OF_SEASONS, FishingDownOptions
from fishstock.tasks.common.mortality import check_mortality
from fishstock.tasks.common.units import fish_unit
from fishstock.tasks.common.vocabulary import is_headed

FEW_PASSES, FEW_SURVIVE = 5, 0.25
_MARKING = re.compile(r"(?i)mark\W*(and\W*)?recap|capture\W*recap|^(pete?rs[eo]n|c?m\W?r|chapman|schnabel)$|標識再捕")
_TIMED = re.compile(r"\b(time|seconds|secs?|minutes|duration)\d*\b|\b(s|min)$|時間")


@dataclass(frozen=True)
class DepletionInput:
    """A season with its M per `step`. `counts` is false for weights; `excluded` marks rows for Method 2.

    `cohort_season` is what Method 3 runs on: the same season, unless a caller replaces it. `sample` marks a
    removal sample, which may have an `area`. `rows` has the numbers of each period's rows in the file.
    A sample that `is_blank` has no pass filled in.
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
    rows: Sequence[Sequence[int]] = ()
    is_blank: bool = False
    method: str = "recommended"

    def as_columns(self) -> dict[str, Any]:
        """What the estimator is given."""
        return {
            "pass" if self.sample else self.step: self.labels,
            "catch": self.season.catch,
            "effort": self.season.effort,
        }

    @cached_property
    def equal_passes(self) -> bool:
        """Whether the removal estimators apply: whole counts, from equal effort. A sample's may differ by a tenth."""
        effort = [value for value in self.season.effort.tolist() if value > 0]
        is_equal = bool(effort) and max(effort) <= min(effort) * (1.1 if self.sample else 1 + 1e-9)
        return is_equal and self.counts and all(map(float.is_integer, self.season.catch.tolist()))

    @cached_property
    def kinds(self) -> set[str]:
        """A `season` has enough periods for the regressions. A few equal `passes` get a removal estimate first."""
        periods = np.count_nonzero(self.season.fished)
        is_few = self.equal_passes and periods <= FEW_PASSES and (periods < 3 or not self.natural_mortality)
        if self.method != "recommended":
            is_few = self.method in OF_PASSES
        return {kind for kind, holds in {"season": periods >= 3, "passes": is_few}.items() if holds}


def _is_count(table: Table, catch: np.ndarray, declared: str | None, sample: bool) -> bool:
    whole = all(map(float.is_integer, catch.tolist()))
    if declared:
        return declared == "number"
    counts = whole and not means_weight(
        f"{table.log.columns.get('catch') or table.log.columns['cpue']} {catch_unit(table)}"
    )
    if not counts:
        table.log.notes.append("The catches were taken as weights. If they are numbers of animals, set `catch_unit`.")
    elif not sample:
        table.log.notes.append("The catches were taken as numbers of animals. If they are weights, set `catch_unit`.")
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
    timed = [at for at in table.records.unused() if _TIMED.search(" ".join(split_header(headers[at])).strip())]
    times = [value for row in table.rows for at in timed if (value := parse_number(label_at(row.raw, at), "."))]
    if times and max(times) > 1.5 * min(times):
        table.log.add_warning(
            f"The passes were taken as equal, but differ widely in {quoted(headers[timed[0]])}. If that is their "
            "effort, head it effort or, with a column a pass, effort1, effort2 and so on.",
            "removal.unequal_times",
        )


def _warn_of_years(table: Table) -> None:
    """A season that is counted in years spans several recruitments."""
    clock = next((name for name in ("date", "period", "month", "year") if name in table), None)
    if clock is None or not is_headed(table.log.columns[clock], "year"):
        return
    if len({row.cells[clock] for row in table.rows}) > 1:
        table.log.add_warning(
            "Each period is a year, and the method assumes that no fish join the stock while it is fished down. If "
            "young fish joined during these years, the estimate is too high. Use the days or weeks of one season.",
            "depletion.years",
        )


def _area(table: Table) -> float | None:
    given = np.flatnonzero(~table.missing("area")).tolist() if "area" in table else []
    if not given:
        return None
    areas = {table.number(index, "area") for index in given}
    if len(areas) > 1 or 0 in areas:
        table.fail(
            given[-1],
            "area",
            "a sample needs one area, above 0. Correct it, or split the samples with `by`.",
            [*table.splits(), Cure({"columns": {"area": NONE}}, "To do without the density")],
        )
    return areas.pop()


def _is_by_length(table: Table) -> bool:
    """Whether a pass has several rows because of a column of lengths, and not of another that could name samples."""
    headers, unused = table.records.headers, table.records.unused()
    lengths = [at for at in unused if is_headed(headers[at], "length")]
    if not lengths:
        return False

    def distinct(places: Sequence[int]) -> int:
        return len({(row.cells["period"], *(label_at(row.raw, at) for at in places)) for row in table.rows})

    few = [at for at in unused if at not in lengths and distinct([at]) <= len(table) / 2]
    if distinct(lengths) == distinct([]):
        return False
    return not any(distinct(lengths) < distinct([*lengths, at]) == len(table) for at in few)


def _check_method(table: Table) -> None:
    """Marks, captures and recaptures can fall just as removals do, so only the sheet's own words tell them apart."""
    for at, header in enumerate(table.records.headers):
        cell = table.rows[0].raw[at] if at < len(table.rows[0].raw) else ""
        if isinstance(cell, str) and _MARKING.search(cell) and all(label_at(row.raw, at) == cell for row in table.rows):
            raise InputError(
                f"{table.records.name}, row {table.rows[0].number}, column {quoted(header)}: {quoted(cell)} says that "
                "these are no removal passes, and we do not analyse marked fish. Leave such rows out with `where`.",
                cures=[Cure({"where": str(Condition(header, (cell,), excludes=True))}, "To use only the other rows")],
                row=table.rows[0].number,
            )


def _by_method(table: Table, data: DepletionInput, method: str) -> DepletionInput:
    """The input for an estimator that the user chose, if the data allow it."""
    allowed, periods = OF_PASSES if data.sample else OF_SEASONS, int(data.season.fished.sum())
    if method not in allowed:
        raise InputError(f"method: for {'removal' if data.sample else 'depletion'}, choose from {', '.join(allowed)}.")
    if data.sample and not data.equal_passes:
        raise InputError(
            f"{table.records.name}: {method} needs whole numbers from passes of equal effort. Leave `method` out."
        )
    if method == "seber" and periods != 2:
        raise InputError(
            f"{table.records.name}: seber needs two passes, and there are {periods}. Set `end` to 2, or leave `method` "
            "out."
        )
    if method in ("leslie", "delury"):
        table.require(periods, 3, f"{data.step}s with fishing")
    return replace(data, method=method)


def prepare(table: Table, options: FishingDownOptions, sample: bool = False) -> DepletionInput:
    """Validate one season or, if it is a `sample`, its removal passes."""
    if sample:
        _check_method(table)
    by_length = sample and bool(table.log.ignored_columns) and _is_by_length(table)
    calendar = read_calendar(table, options.start, options.end, in_parts=by_length)
    _warn_of_years(table)
    effort, source = _effort(table)
    if sample and "effort" not in table:
        table.log.notes.append("There is no effort column, so the passes were taken as equal.")
        _warn_of_unequal_times(table)
        effort = 1 / calendar.total(effort)[calendar.index]
        if calendar.times[-1] != calendar.times.size or not calendar.times[0]:
            after_gap = calendar.gaps > 1
            after_gap[0] = calendar.times[0] > 1 and not options.start
            problem = "follows a pass that has no row. Add that, with 0 if it caught nothing."
            table.refuse(after_gap[calendar.index], "period", problem)
    season = season_from(table, calendar, effort, source, 1 if sample else 2, "cpue" in (options.columns or {}))
    mortality, span = options.natural_mortality, season.time[-1] + 1
    check_mortality((mortality or 0) * span)
    check_mortality(max(options.natural_mortality_range or [0]) * span, "natural_mortality_range")
    if sample and mortality and any(is_headed(header, "date", "period") for header in table.log.ignored_columns):
        table.log.add_warning(
            "Natural mortality was taken per pass, and the column of days was not used. For M per day, run "
            "`depletion`.",
            "removal.mortality_per_pass",
        )
    excluded = np.zeros(calendar.times.size, dtype=bool)
    for value in options.exclude or []:
        time = moment(value, "exclude", calendar.dated, table)
        named = calendar.times == time
        is_cut = (options.start and time < calendar.times[0]) or (options.end and time > calendar.times[-1])
        if not (named.any() or is_cut):
            raise InputError(
                f"exclude: {quoted(value)} is not among the rows used from {table.records.name}. Correct it."
            )
        excluded |= named
    counts = _is_count(table, season.catch, options.catch_unit, sample)
    table.log.reading["catch_unit"] = "number" if counts else "weight"
    unit = fish_unit(catch_unit(table)) or ("animals" if counts else "catch units")
    fields = (list(calendar.labels), calendar.step, unit, mortality or 0.0, counts, excluded)
    rows: list[list[int]] = [[] for _ in calendar.times]
    for row, period in zip(table.rows, calendar.index.tolist()):
        rows[period].append(row.number)
    prepared = DepletionInput(season, season, *fields, sample, _area(table), table.records.units.get("area", ""), rows)
    if mortality and exp(-mortality * span) < FEW_SURVIVE:
        table.log.add_warning(
            f"A natural mortality of {mortality:g} per {calendar.step} would kill {1 - exp(-mortality * span):.0%} of "
            f"the stock in this season alone. If that is a yearly rate, give it per {calendar.step}.",
            "doubt.mortality_scale",
        )
    if sample and "blank" in table.rows[0].cells:
        prepared = replace(prepared, is_blank=True)
    if options.method:
        prepared = _by_method(table, prepared, options.method)
    if not (sample or prepared.kinds):
        table.require(int(season.fished.sum()), 3, f"{calendar.step}s with fishing, or 2 with counts and equal effort")
    return prepared
