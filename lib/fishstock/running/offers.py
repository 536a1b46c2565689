"""The few commands that are offered after a refusal or a doubt. Each has been tried through to its answer."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from fishstock.reading.blocks import blocks_in
from fishstock.reading.cells import SPACES, Worksheet
from fishstock.reading.errors import Cure, InputError, MissingColumn, listing, quoted
from fishstock.reading.numbers import is_number
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log, Records
from fishstock.reading.sources import Data, open_source
from fishstock.running.commands import python_call
from fishstock.running.cures import MOST_WAYS, Search, Way, Writer
from fishstock.running.pipeline import assess_together, loaded
from fishstock.running.route import Route

MOST_OFFERED = 3
_ABSURD = re.compile(r"doubt\.|msy\.no_replacement|depletion\.(poor_fit|below_catch)")


def _worksheets(data: Data, given: Mapping[str, Any]) -> list[Worksheet]:
    """A workbook's sheets, or a text file as its likeliest delimiter splits it."""
    try:
        grids = open_source(data, given.get("sheet"), given.get("encoding")).worksheets
    except InputError:
        return []
    if grids and grids[0].delimiter:
        return [max(grids, key=lambda grid: (grid.delimiter != SPACES) * sum(map(len, grid.top)))]
    return grids


def _other_places(grids: Sequence[Worksheet], given: Mapping[str, Any], error: InputError) -> Iterator[Cure]:
    """The table may be on another sheet, in one block of this one, or on its side."""
    if len(grids) > 1:
        yield from (Cure({"sheet": grid.sheet}, f"To read the sheet {quoted(grid.sheet)}") for grid in grids)
    for grid in grids if len(grids) == 1 else ():
        if not given.get("cells"):
            yield from (Cure({"cells": cells}, f"If the table is in the cells {cells}") for cells in blocks_in(grid))
        first = next((row for row in grid.top if any(row[1:])), [""])
        if isinstance(error, MissingColumn) and not given.get("transpose") and all(map(is_number, first[1:])):
            yield Cure({"transpose": True}, "If the table runs across the page")


def _answered(way: Way, data: Data) -> dict[str, Any] | None:
    """The results of a way's first seasons, or None if the whole analysis refuses them."""
    settings = way.route.settings(way.given)
    loaded = [case.loaded for case in way.cases if case.loaded][:3]
    try:
        for inputs, log in loaded:
            if verify := way.route.task_of(log).verify:
                verify(inputs, True)
        found = assess_together(way.route, loaded, settings)
    except (ArithmeticError, ValueError):
        return None
    return max(found, key=lambda results: results["estimate"] is not None)


def _completed(way: Way, data: Data) -> list[Way]:
    """The way with a column added that it would warn of leaving out."""
    used = way.log.reading.get("columns", {})
    cures = (cure for doubt in way.log.doubts for cure in doubt.cures[:1] if "columns" in cure.parameters)
    adding = [
        cure
        for cure in cures
        if all(name not in used or "+" in text for name, text in cure.parameters["columns"].items())
    ]
    return Search(data).follow(way, adding[:1])[:1]


def _best(ways: Sequence[Way], data: Data) -> list[Way]:
    """A guess is offered only if it gives an estimate that can be believed. So is another task."""
    offered: dict[object, Way] = {}
    for number, way in enumerate(ways[: 4 * MOST_OFFERED]):
        results = _answered(way, data) if len(offered) < MOST_OFFERED else None
        if results is None:
            continue
        is_sound = results["estimate"] is not None and not any(map(_ABSURD.match, results["warning_codes"]))
        if is_sound or way.likely:
            others = str({name: value for name, value in way.given.items() if name != "columns"})
            offered.setdefault((way.route.name, others, results["estimate"] or number), way)
    complete = [
        way
        for way in offered.values()
        if "read.second_catch" not in (getattr(text, "code", "") for text in way.log.warnings)
    ]
    return complete or list(offered.values())


def _by_each(start: Way, cures: Sequence[Cure], error: InputError, search: Search) -> list[Way]:
    """Every cure gets its own search, and its best way comes before any other's second."""
    ranked = []
    for cure in cures[: 4 * MOST_WAYS]:
        own = Search(search.data)
        ways = own.follow(start, [cure], error.message)
        is_sheet = "sheet" in cure.parameters  # the sheet that needs the fewest further answers is the likeliest
        ranked += [((not way.likely, place, is_sheet * len(way.conditions)), way) for place, way in enumerate(ways)]
        search.dead_ends += own.dead_ends
    ways = [way for _, way in sorted(ranked, key=lambda one: one[0])]
    return [*(fuller for way in ways[:2] for fuller in _completed(way, search.data)), *ways]


def after_refusal(route: Route, data: Data, given: Mapping[str, Any], error: InputError, write: Writer) -> list[str]:
    """The commands that get past a refusal, each under its condition. If there is none, what else is in the way."""
    search, start, grids = Search(data), Way(route, given), _worksheets(data, given)
    likely, guesses = ([cure for cure in error.cures if cure.likely == kind] for kind in (True, False))
    ways = _best(_by_each(start, likely, error, search), data)
    if not any(way.likely for way in ways):
        others = search.other_tasks(start) if isinstance(error, MissingColumn) else ()
        places = _by_each(start, list(_other_places(grids, given, error)), error, Search(data))
        # Turning a table on its side is a weaker guess than another task that reads it as it stands.
        found = _best([replace(way, likely=False) for way in others], data)
        places = [way for way in places if way.likely and not (found and way.given.get("transpose"))]
        ways = (_best(places, data) + found)[:MOST_OFFERED] or ways
    ways = ways or _best(_by_each(start, guesses, error, search), data)
    lines = [line for way in ways for line in way.lines(write)]
    if not ways and search.dead_ends and not error.message.endswith(search.dead_ends[0][1].message[-60:]):
        lines = ["After that, one more thing must be put right:", search.dead_ends[0][1].message]
    if len(grids) > 1 and not all(quoted(grid.sheet) in error.message for grid in grids):
        lines.insert(0, f"Its sheets are {listing((quoted(grid.sheet) for grid in grids), 100)}. `sheet` chooses one.")
    return lines


def after_warnings(route: Route, data: Data, given: Mapping[str, Any], logs: Iterable[Log], write: Writer) -> list[str]:
    """The commands that would settle the doubts about a reading."""
    cures = {
        cure.when: cure for log in logs for one in (log, *log.others) for doubt in one.doubts for cure in doubt.cures
    }
    ways = Search(data).follow(Way(route, given), list(cures.values())[:MOST_WAYS])
    return [line for way in _best(ways, data) for line in way.lines(write)]


def advised(error: InputError, route: Route, data: Data, settings: Settings) -> InputError:
    """The error, with the calls that get past it."""
    error.advice = after_refusal(route, data, route.given(settings), error, python_call)
    return error


def read(route: Route, data: Data, settings: Settings) -> Records:
    """A file's rows. If it cannot be read as it stands, the error has the calls that would read it."""
    try:
        return route.sheet(data, settings)
    except InputError as error:
        raise advised(error, route, data, settings) from None


def load(route: Route, data: Data, settings: Settings) -> tuple[Any, Log]:
    """One season's validated inputs, and the account of how they were read."""
    records = route.pick(read(route, data, settings), settings)
    try:
        return loaded(route, records, settings)
    except InputError as error:
        raise advised(error, route, data, settings) from None
