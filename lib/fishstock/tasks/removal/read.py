"""The tasks of ishioka1982, and the choice between them when a file could be read for either."""

from collections import Counter
from dataclasses import replace

from fishstock.reading.errors import InputError, MissingColumn
from fishstock.reading.forms import TIME_COLUMNS
from fishstock.reading.headers import Header, locate_all
from fishstock.reading.parameters import Settings
from fishstock.reading.readings import Reading, Task, stated_cure
from fishstock.reading.records import Doubt, Records
from fishstock.reading.sources import Source
from fishstock.tasks.removal import long as _long
from fishstock.tasks.removal import wide as _wide
from fishstock.tasks.removal.forms import REMOVAL_LAYOUTS, SEASONS, is_headed


def _propose_removal(source: Source, settings: Settings) -> Reading:
    given = settings["columns"] or {}
    proposers = {_wide.propose: ("wide",), _long.propose: ("passes", "fish")}
    if settings["layout"]:
        proposers = {one: layouts for one, layouts in proposers.items() if settings["layout"] in layouts}
    elif given.keys() & {"catch", "period"} or ("pass" in given and "+" not in given["pass"]):
        del proposers[_wide.propose]
    readings, errors = [], []
    for propose in proposers:
        try:
            readings.append(propose(source, settings))
        except InputError as error:
            errors.append(error)
    if len(readings) > 1 and settings["task"] == "removal":
        raise InputError(
            f"{source.name}: it has a column of pass numbers, and also columns that are numbered like passes. Choose "
            "with `layout`.",
            cures=[stated_cure(one, f"To read it as {REMOVAL_LAYOUTS[one.layout][0].title}") for one in readings],
        )
    if readings:
        return readings[0]
    lacking = [error for error in errors if isinstance(error, MissingColumn)]
    if len(lacking) < len(errors):
        raise next(error for error in errors if not isinstance(error, MissingColumn))
    best = lacking[-1]
    advice = f"{best.args[1]} Or give each pass a column of its own, headed pass1, pass2 and so on."
    raise MissingColumn(best.finding, advice, [cure for error in lacking for cure in error.cures], best.matched)


def _apply_removal(source: Source, settings: Settings) -> Records:
    records = (_wide if settings["layout"] == "wide" else _long).apply(source, settings)
    records.log.role_names = {"period": "pass", "seasons": "samples"}
    return records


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


def prefer(readings: list[Reading], settings: Settings) -> Reading:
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
    return replace(season, doubts=[Doubt(warning, [cure])])


_SHARED = ("natural_mortality", "start", "end", "catch_unit", "catchability_fall")
TASKS = (
    Task(
        "depletion",
        "Stock size from one season's catch and effort",
        "Stock size from a catch rate that falls over one season (Leslie and DeLury depletion)",
        {"season": SEASONS},
        "ishioka1982.csv",
        (*_SHARED, "natural_mortality_range", "timing", "exclude", "survival", "date_order", "default_year"),
    ),
    Task(
        "removal",
        "Stock size from removal sampling",
        "Numbers and density from a few removal passes, as in electrofishing (Carle-Strub, Zippin)",
        REMOVAL_LAYOUTS,
        "ishioka1982_passes.csv",
        (*_SHARED, "capture_variation"),
        corner="site",
        propose=_propose_removal,
        apply=_apply_removal,
        further_columns=("period",),
    ),
)
