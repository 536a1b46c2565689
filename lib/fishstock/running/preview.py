"""`fishstock preview`: each way in which a file can be read, what the estimator would see, and the command to run."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fishstock.presenting.answer import reading_lines
from fishstock.presenting.text import figure
from fishstock.reading.errors import InputError, counted
from fishstock.reading.parameters import clean, reject_unknown
from fishstock.reading.sources import Data
from fishstock.running.cures import MOST_SEASONS, Search, Way, Writer
from fishstock.running.offers import after_refusal, after_warnings
from fishstock.running.route import Route
from fishstock.tasks import TASKS
from fishstock.tasks.base import Previewable

MOST_SAMPLES, MOST_VALUES, MOST_COLUMNS = 3, 8, 12


@dataclass(frozen=True)
class PossibleReading:
    """One way to read the data: the `task`, the `parameters` that spell it out, and the `command` that runs it.

    `samples` has the first samples' values, by their names.
    """

    task: str
    parameters: Mapping[str, Any]
    command: str
    samples: Mapping[str, Mapping[str, Sequence[Any]]]
    text: str


@dataclass(frozen=True)
class Preview:
    """The possible readings of a file, from the most likely to the least. It prints as text."""

    readings: Sequence[PossibleReading]

    def __repr__(self) -> str:
        return "\n\n".join(f"{number}. {reading.text}" for number, reading in enumerate(self.readings, 1))


def _table(columns: Mapping[str, Sequence[Any]]) -> Iterator[str]:
    """A sample's values, with one line for each quantity."""
    shown = {name: [figure(value, 6) for value in list(values)[:MOST_VALUES]] for name, values in columns.items()}
    shown = dict(list(shown.items())[:MOST_COLUMNS])
    widths = [max(map(len, cells)) for cells in zip(*shown.values())]
    for name, cells in shown.items():
        more = f"  ... ({len(columns[name])} in all)" if len(columns[name]) > MOST_VALUES else ""
        yield f"  {name:<{max(map(len, shown))}}  " + "  ".join(map(str.rjust, cells, widths)) + more


def _describe(way: Way, data: Data, write: Writer, briefly: bool) -> PossibleReading:
    good = [(case.name, *case.loaded) for case in way.cases if case.loaded]
    logs = [log for _, _, log in good]
    samples = {name: inputs.as_columns() for name, inputs, _ in good[:MOST_SAMPLES] if isinstance(inputs, Previewable)}
    lines = reading_lines(logs)
    if not briefly:
        every = [one for log in logs for one in (log, *log.others)]
        lines += [f"Note: {text}" for text in list(dict.fromkeys(text for log in every for text in log.notes))[:8]]
        lines += [
            f"Warning: {text}" for text in list(dict.fromkeys(text for log in every for text in log.warnings))[:8]
        ]
        lines += [f"Refused: {case.error}" for case in way.cases if case.error][:3]
        if len(way.cases) > 1:
            lines.append(
                f"It has {'at least ' if len(way.cases) == MOST_SEASONS else ''}{counted(len(way.cases), 'sample')}."
            )
        for name, columns in samples.items():
            lines += [f"{name}:", *_table(columns)]
    lines += way.lines(write)
    if not briefly:
        lines += after_warnings(way.route, data, way.given, logs[:1], write)
    title = f"{'Less likely: ' if briefly else ''}{way.route.open_tasks[0].title} (the task {way.route.name})"
    given = {name: value for name, value in way.given.items() if name != "data"}
    text = "\n   ".join([title, *lines])
    return PossibleReading(way.route.name, given | logs[0].reading, write(way.route, way.given), samples, text)


def _taking(routes: Sequence[Route], given: Mapping[str, Any]) -> list[Route]:
    """The tasks that take all these parameters."""
    reject_unknown(list(given), {name: one for route in routes for name, one in route.parameters.items()})
    return [route for route in routes if given.keys() <= route.parameters.keys()]


def _doubt(way: Way) -> tuple[bool, bool, int, int]:
    """Lower is more likely: a reading that rests on evidence, uses more of the file and needs fewer answers."""
    return (
        not way.likely,
        way.columns_used < 2 and "size" not in way.log.columns.values(),
        len(way.log.ignored_columns),
        len(way.conditions),
    )


def readings(data: Data, routes: Sequence[Route], given: Mapping[str, Any], write: Writer) -> Preview:
    """Every reading by these tasks that works. If there is none, the nearest task's refusal is raised."""
    ways: list[Way] = []
    refusals: list[tuple[Way, InputError]] = []
    for guesses in (False, True):
        for route in _taking(routes, given):
            search = Search(data, guesses)
            start = Way(route, route.given(clean(given, route.parameters)))
            ways += [way for way in search.ways(start) if way.route.name == route.name]
            refusals += [(start, error) for error in search.refusals[:1]] + search.dead_ends[:1]
        if ways:
            break
    if not refusals and not ways:
        raise InputError("These parameters do not all belong to one task. Leave some out.")
    # A file that one task knows, and refuses for a bad value, is not passed off as a poor fit for another.
    known = [(start, error) for start, error in refusals if error.row is not None]
    known = [(start, error) for start, error in known if start.route.name not in {way.route.name for way in ways}]
    if not ways or (
        known and all(way.columns_used < 2 or not way.likely for way in ways) and min(map(_doubt, ways))[2]
    ):
        start, error = (known or sorted(refusals, key=lambda one: -getattr(one[1], "matched", 0)))[0]
        error.advice = after_refusal(start.route, data, start.given, error, write) if len(routes) < len(TASKS) else []
        raise error
    ways.sort(key=_doubt)
    best = _doubt(ways[0])[:2]
    likely = [way for way in ways if way.likely] or ways
    found = []
    for number, way in enumerate(likely[:8]):
        adds_nothing = any(
            way.log.columns == one.log.columns and way.route.name != one.route.name for one in likely[:number]
        )
        found.append(_describe(way, data, write, adds_nothing or _doubt(way)[:2] > best))
    return Preview(found)
