"""How a file is read under a paper's key, which stands for all of that paper's tasks.

Such a file keeps the reading that the first releases gave it.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from fishstock.reading.errors import Caution, Cure, InputError, MissingColumn, listing, quoted
from fishstock.reading.forms import TIME_COLUMNS
from fishstock.reading.header_words import locate_all, means, spelt
from fishstock.reading.headers import Header
from fishstock.reading.parameters import Settings
from fishstock.reading.readings import Reading, refuse_if_sideways, stated_cure
from fishstock.reading.records import Doubt
from fishstock.reading.sources import Source
from fishstock.tasks.base import Task
from fishstock.tasks.common.catch_at_age import COHORT
from fishstock.tasks.common.vocabulary import is_headed
from fishstock.tasks.removal import read as removal_read
from fishstock.tasks.removal import wide
from fishstock.tasks.removal.options import Options


def _places(header: Header, names: list[str]) -> list[int]:
    return [found[0] for found in locate_all(header.cells, names, ",") if found]


def _season_over_wide(season: Reading, wide: Reading) -> bool:
    """Catch and effort make a season, unless the rows have names that show them to be different samples."""
    assert season.header and wide.header
    has_clock = bool(season.columns.keys() & set(TIME_COLUMNS))
    clock = {season.header.matches[name][0] for name in TIME_COLUMNS if name in season.header.matches}
    for at in _places(wide.header, [name for name in wide.by if name not in season.by]):
        is_name = is_headed(wide.header.cells[at], "stock", "place", "species") or not has_clock
        if at not in clock and is_name and len(set(wide.header.top_of(at))) > 1:
            return False
    return True


def _season_over_passes(season: Reading, passes: Reading) -> bool:
    """Passes with their effort make a season if they fall on three days or more of the season's own clock."""
    assert season.header and passes.header
    header = season.header
    clock = [header.matches[name][0] for name in TIME_COLUMNS if name in header.matches]
    if not clock or passes.header.matches["pass"][0] in clock:
        return False
    seasons = _places(header, list(season.by))
    if not set(_places(header, list(passes.by))) <= {*seasons, *clock}:
        return False
    times = {row for row in zip(*map(header.column, seasons + clock)) if all(row)}
    days = Counter(row[: len(seasons)] for row in times)
    return max(days.values(), default=0) >= 3


def _prefer_season(readings: list[Reading]) -> Reading:
    """A file that the first release read as catch and effort by day keeps that reading."""
    season, samples = readings
    if samples.layout == "fish":
        return samples
    is_wide = samples.layout == "wide"
    if not (_season_over_wide(season, samples) if is_wide else _season_over_passes(season, samples)):
        return samples
    assert samples.header
    if is_wide:
        is_doubtful = any(word in samples.columns["pass"].lower() for word in ("pass", "run", "removal", "sweep"))
    else:
        is_doubtful = samples.header.column(samples.header.matches["pass"][0]).count("1") > max(len(season.by), 1)
        is_doubtful = is_doubtful and "date" in season.columns
    if not is_doubtful:
        return season
    warning = (
        "The file was read as one fishing season, with its passes summed by day. If each day is a removal sample of "
        "its own, run the task `removal`."
    )
    cure = replace(stated_cure(samples, "To analyse each day as a removal sample"), task="removal")
    return replace(season, doubts=[Doubt(Caution(warning, "depletion.passes_summed"), [cure])])


def _maybe_a_season(header: Header, run: list[int]) -> list[Doubt]:
    """Rows with a time and one effort may be the days of a season, whose catch is kept in several columns."""
    cells = header.cells
    if not all(any(is_headed(cell, *names) for cell in cells) for names in (("effort",), ("date", "period"))):
        return []
    cure = Cure({"columns": {"catch": spelt(cells, run)}}, "If the rows are the days of one season", "depletion")
    warning = (
        f"Each row was read as a removal sample, with {listing(quoted(cells[at]) for at in run)} as its passes. If the "
        "rows are the days of one season, name its catch in `columns`."
    )
    return [Doubt(Caution(warning, "removal.maybe_a_season"), [cure])]


def _prefer_table(readings: list[Reading], settings: Settings) -> Reading:
    """A table wins over a column of catches, unless that column comes first and is no total: it was a cohort before."""
    cohort, table = readings
    assert cohort.header
    at = cohort.header.matches["catch"][0]
    header = cohort.header.cells[at]
    is_catch = means(header, "catch", COHORT, surely=True) and not re.search(r"total|sum|計|総", header.lower())
    is_first = (
        table.header and table.layout == "ages_down" and at not in table.header.used and at < max(table.header.used)
    )
    has_tables = any(settings[name] for name in ("indices", "weight", "maturity"))
    return cohort if is_catch and is_first and not has_tables else table


def _propose_wide(source: Source, options: Options) -> Reading:
    """Columns that are headed only 1, 2, 3 are not taken as passes, and rows that could be days are doubted."""
    found = wide.named_passes(source, options)
    if not found:
        raise wide.no_passes(source)
    reading = wide.reading_of_passes(source, options, *found)
    if options.columns or options.layout or "effort" in reading.columns:
        return reading
    return replace(reading, doubts=[*reading.doubts, *_maybe_a_season(found[0], found[1][0][1])])


def _propose_removal(source: Source, options: Options) -> Reading:
    return removal_read.proposals(source, options, _propose_wide)[0]


def under_key(task: Task) -> Task:
    """A task as its paper's key runs it."""
    return replace(task, propose=_propose_removal) if task.name == "removal" else task


def prefer(readings: list[Reading], settings: Settings) -> Reading:
    """The reading to use, of those that a paper's tasks propose."""
    if len(readings) > 1 and readings[0].layout == "season":
        return _prefer_season(readings)
    if len(readings) > 1 and readings[0].layout == "cohort":
        return _prefer_table(readings, settings)
    return readings[0]


def no_reading(refusals: Sequence[tuple[Task, InputError]], source: Source, transposed: bool) -> InputError:
    """One refusal from those of all the tasks. A task that recognised the file has the last word."""
    lacking = [(task, error) for task, error in refusals if isinstance(error, MissingColumn)]
    if len(lacking) < len(refusals):
        return next(error for _, error in refusals if not isinstance(error, MissingColumn))
    if not transposed:
        refuse_if_sideways([form for task, _ in refusals for form in task.forms], source)
    lacking.sort(key=lambda one: (-any(cure.likely for cure in one[1].cures), -bool(one[1].cures), -one[1].matched))
    (_, best), *others = lacking
    advice = [best.args[1]]
    for task, _ in others:
        advice.append(f"For the task {quoted(task.name)} it would need {listing(task.forms[0].required)}.")
    cures = [replace(cure, task=cure.task or task.name) for task, error in lacking for cure in error.cures]
    return MissingColumn(best.finding, " ".join(advice), cures, best.matched)
