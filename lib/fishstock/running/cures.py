"""From a refusal's cures to settings that work: each is tried on the file."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from fishstock.reading.errors import Cure, InputError, MissingColumn
from fishstock.reading.options import CommonOptions
from fishstock.reading.records import Log
from fishstock.reading.sources import Data
from fishstock.running.pipeline import Case, cases_in
from fishstock.running.route import Route
from fishstock.tasks import TASKS

MOST_WAYS, MOST_STEPS, MOST_TRIALS, MOST_SEASONS = 6, 4, 30, 300
_OF_THE_FILE = ("data", "sheet", "cells", "encoding", "decimal", "where", "missing", "confidence")
Writer = Callable[[Route, Mapping[str, Any]], str]
"""Writes a task with its settings as a command or as a call."""


@dataclass(frozen=True)
class Way:
    """A task and settings, the `conditions` under which they are right, and the `cases` that they give."""

    route: Route
    given: Mapping[str, Any]
    conditions: tuple[str, ...] = ()
    likely: bool = True
    cases: Sequence[Case] = ()

    @property
    def log(self) -> Log:
        """How its first good season was read."""
        return next(case.loaded[1] for case in self.cases if case.loaded)

    @property
    def columns_used(self) -> int:
        """How many of the file's columns have a role, other than naming a sample or being a lone clock."""
        named = self.log.columns.keys() - {"seasons", "date", "period", "year", "month"}
        is_indexed = "pass" in self.log.reading["columns"] or {"age", "year"} <= self.log.columns.keys()
        return len(named) + is_indexed

    @property
    def suits_the_file(self) -> bool:
        """One column in common is not enough, nor a few numbered columns among many others."""
        is_a_corner = not self.log.reading["columns"] and len(self.log.ignored_columns) > 2
        return self.columns_used > 1 and not is_a_corner

    def lines(self, write: Writer) -> list[str]:
        """Its conditions, and the command."""
        first, *others = self.conditions or ("To read it this way",)
        words = ", and ".join([first, *(text[0].lower() + text[1:] for text in others)])
        return [f"{words}:", f"  {write(self.route, self.given)}"]


def _with_cure(way: Way, cure: Cure) -> Way:
    route = way.route.named(cure.task) if cure.task else way.route
    given = dict(way.given)
    if route.name != way.route.name:
        is_related = route.family == way.route.family
        kept = (
            *_OF_THE_FILE,
            *(route.open_tasks[0].options.parameters().keys() - CommonOptions.parameters().keys()),
            *(("by", "columns", "transpose") if is_related else ()),
        )
        given = {name: value for name, value in given.items() if name in kept}
    for name, value in cure.parameters.items():
        if name == "columns":
            value = {**given.get(name, {}), **value}
        elif name == "missing":
            value = [*given.get(name, ()), *value]
        elif name == "where" and given.get(name):
            value = f"{given[name]},{value}"
        given[name] = value
    return Way(route, given, (*way.conditions, *filter(None, [cure.when])), way.likely and cure.likely)


class Search:
    """Tries settings on one file, and follows each refusal's cures, within a limit on the work.

    Without `guesses` it follows only the likely cures. `dead_ends` are the refusals that likely cures led to, and that
    no setting gets past.
    """

    def __init__(self, data: Data, guesses: bool = True) -> None:
        self.data = data
        self.guesses = guesses
        self.tried: list[tuple[str, Mapping[str, Any]]] = []
        self.refusals: list[InputError] = []
        self.dead_ends: list[tuple[Way, InputError]] = []

    def _trial(self, way: Way) -> list[Case]:
        try:
            settings = way.route.settings(way.given)
        except InputError as error:
            return [Case("", self.data, error=error.message, refusal=error)]
        return cases_in(way.route, self.data, "", settings, in_full=False, most=MOST_SEASONS)

    def ways(self, way: Way, cured: str = "", steps: int = MOST_STEPS) -> list[Way]:
        """These settings if they work, and else what their cures lead to. The refusal `cured` must be gone."""
        if (way.route.name, way.given) in self.tried or len(self.tried) >= MOST_TRIALS:
            return []
        self.tried.append((way.route.name, way.given))
        cases = self._trial(way)
        refusals = [case.refusal for case in cases if case.refusal]
        self.refusals += refusals[:1]
        if any(refusal.message == cured for refusal in refusals):
            return []
        curable = next((refusal for refusal in refusals if refusal.cures), None)
        if curable and steps and (found := self.follow(way, curable.cures, curable.message, steps - 1)):
            return found
        # A cure that leaves most of the samples refused is no cure.
        if 2 * len(refusals) <= len(cases):
            return [replace(way, cases=cases)]
        if way.likely and way.conditions and not isinstance(refusals[0], MissingColumn):
            self.dead_ends.append((way, refusals[0]))
        return []

    def follow(self, way: Way, cures: Iterable[Cure], cured: str = "", steps: int = MOST_STEPS) -> list[Way]:
        """Where each cure leads. Those that rest on no evidence are tried only if nothing else works."""
        cures = list(cures)
        for likely in (True, False) if self.guesses else (True,):
            found: list[Way] = []
            for cure in (cure for cure in cures if cure.likely == likely):
                if len(found) < MOST_WAYS:
                    found += self.ways(_with_cure(way, cure), cured, steps)
            if found:
                return found[:MOST_WAYS]
        return []

    def other_tasks(self, way: Way) -> Iterator[Way]:
        """The other tasks for which the file has the columns."""
        own = {task.name for task in way.route.open_tasks}
        for name in TASKS:
            route = way.route.named(name)
            if name not in own:
                cure = Cure({}, f"If these are data for {route.title[0].lower()}{route.title[1:]}", name)
                start = _with_cure(way, cure)
                start = replace(start, given={name: value for name, value in start.given.items() if name != "columns"})
                with suppress(InputError):
                    route.sheet(self.data, route.settings(start.given))
                    found = Search(self.data, guesses=False).ways(start, steps=2)
                    yield from (one for one in found if one.suits_the_file and "by" not in one.given)
