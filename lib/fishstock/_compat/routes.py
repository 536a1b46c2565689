"""The routes as they were released. A task takes its sibling's parameters, and its results have its sibling's keys.

A paper's key stands for all the tasks of that paper.
"""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from fishstock._compat import paper_keys
from fishstock.papers import PUBLICATIONS
from fishstock.papers.publication import Publication
from fishstock.presenting.answer import ESTIMATE_KEYS
from fishstock.reading.blocks import within
from fishstock.reading.errors import InputError, MissingColumn, listing, quoted, suggestion
from fishstock.reading.header_words import NONE
from fishstock.reading.options import CommonOptions
from fishstock.reading.parameters import Parameter, Settings, number
from fishstock.reading.readings import Reading
from fishstock.reading.records import Log, Records
from fishstock.reading.sources import Data, Source
from fishstock.reading.table import Table
from fishstock.running.route import RUN_PARAMETERS, Route
from fishstock.tasks import TASKS
from fishstock.tasks.base import Task

_LATTICE_STEPS = Parameter(
    "the length of the paper's simulations; the source has 2097152",
    number(8192, whole=True),
    absent="40 / p^2",
    keeps_paper=True,
)
_STOCK_FILES = (
    "ishioka1985_stock_catch.csv -p natural_mortality 0.3 -p weight ishioka1985_stock_weight.csv "
    "-p maturity ishioka1985_stock_maturity.csv -p indices ishioka1985_stock_survey.csv "
    "-p index_settings ishioka1985_stock_survey_settings.csv -p tuning all -p peels 5"
)
_OF_A_TABLE = (
    "weight",
    "maturity",
    "catch_weight",
    "indices",
    "index_settings",
    "plus_age",
    "peels",
    "mean_f_ages",
    "ridge",
    "advice",
    "first_year",
    "last_year",
)


def refuse_misplaced(task: str, file: str, settings: Settings) -> None:
    """Some of a sibling's parameters have always been refused, since they show that the wrong file was given."""
    if task == "cohort":
        names = [name for name in _OF_A_TABLE if settings.get(name)]
        names += [
            name for name in ("natural_mortality", "terminal_f") if isinstance(settings[name], str | Source | list)
        ]
        if settings.get("equation") == "pope":
            names.append("equation")
        if names:
            raise InputError(
                f"{names[0]}: as given it suits a table of several ages in each of several years, and {file} holds one "
                "cohort. Leave it out, or give one number or a column."
            )
    for name in ("initial_stock", "survival") if task == "vpa" else ():
        if settings[name] is not None:
            raise InputError(
                f"{name}: it suits one cohort, and {file} is a whole table. Use `terminal_f`, or `indices`."
            )
    if task == "stock_recruit" and (settings["alpha"] or settings["steepness"]):
        raise InputError(f"{file} has spawners and recruits, so the curve is fitted. Leave its parameters out.")
    if task == "sustainable_yield" and settings.get("recruits_are_adults"):
        raise InputError("recruits_are_adults: it applies to spawners and recruits with no age table. Leave it out.")


class ReleasedRoute(Route):
    """One of a paper's tasks, by its own name."""

    def __init__(self, task: Task, paper: Publication) -> None:
        super().__init__(task)
        self.family, self.siblings = paper.key, [TASKS[name] for name in paper.tasks]
        shared = {name: one for sibling in self.siblings for name, one in sibling.options.parameters().items()}
        if paper.key == "niwa2004":
            shared["lattice_steps"] = _LATTICE_STEPS
        common = RUN_PARAMETERS | CommonOptions.parameters()
        self.parameters = {name: one for name, one in shared.items() if name not in common} | common

    @staticmethod
    def named(name: str) -> Route:
        return find_route(name)

    @cached_property
    def meanings(self) -> Mapping[str, str]:
        """They keep the order of the released columns of `summary.csv`."""
        found: dict[str, str] = {}
        for task in (*self.siblings, *self.open_tasks[::-1]):
            found |= task.analysis().meanings
        return dict(sorted(found.items(), key=lambda item: item[0] == "periods"))

    def check_together(self, settings: Settings) -> None:
        for task in self.siblings:
            self.options(task, settings).check()

    def open(self, data: Data, settings: Settings) -> Source:
        """A cohort may be given as a stock's folder."""
        return Route(self.siblings[-1]).open(data, settings)

    def choose(self, source: Source, settings: Settings) -> tuple[Task, Source, Reading]:
        named = {name for name, header in (settings["columns"] or {}).items() if header != NONE}
        allowed = [task for task in self.open_tasks if settings.get("layout") in (None, *task.layouts)]
        allowed = [task for task in allowed if named <= set(task.column_names)]
        if not allowed:
            raise InputError(f"columns: {listing(sorted(named))} do not all belong to one layout. Name those of one.")
        found, refusals = {}, []
        for task in allowed:
            try:
                if task.name == "stock_recruit" and settings["stock_recruit"]:
                    raise MissingColumn(
                        f"{source.name}: with `stock_recruit`, this must be the age table.", "Or leave that out."
                    )
                view, reading = task.proposal(source, self.options(task, settings))
                found[reading.layout] = (task, view, reading)
            except InputError as error:
                refusals.append((task, error))
        if not found:
            raise paper_keys.no_reading(
                refusals, within(source, settings.get("cells")), bool(settings.get("transpose"))
            )
        return found[paper_keys.prefer([reading for *_, reading in found.values()], settings).layout]

    def inputs(self, sheet: Records, settings: Settings) -> tuple[Any, Log]:
        task = self.task_of(sheet.log)
        refuse_misplaced(task.name, sheet.name, settings)
        prepared, log = super().inputs(sheet, settings)
        for name in self._foreign[task.name]:
            if settings.get(name) not in (None, self.parameters[name].default):
                log.add_warning(
                    f"`{name}` is no parameter of {task.name}, and had no effect. Leave it out.", "settings.no_effect"
                )
        return prepared, log

    @cached_property
    def _foreign(self) -> dict[str, list[str]]:
        """For each task, the parameters that only its sibling has."""
        every = dict.fromkeys(name for task in self.siblings for name in task.options.parameters())
        return {task.name: [name for name in every if name not in task.options.parameters()] for task in self.siblings}


class KeyRoute(ReleasedRoute):
    """All of a paper's tasks, under its key."""

    def __init__(self, paper: Publication) -> None:
        super().__init__(TASKS[paper.tasks[0]], paper)
        self.name, self.title, self.purpose = paper.key, paper.title, paper.title
        self.open_tasks = tuple(map(paper_keys.under_key, self.siblings))
        self.listed_parameters = {name: one for name, one in self.parameters.items() if name not in RUN_PARAMETERS}
        if paper.key == "ishioka1985":
            self.practice = TASKS["vpa"].practice
        self.examples = [_STOCK_FILES if task.name == "vpa" else task.example for task in self.siblings[::-1]]

    @property
    def example_files(self) -> list[Path]:
        return sorted(self.siblings[0].examples.glob(f"{self.name}*.csv"))

    def options(self, task: Task, settings: Settings) -> Any:
        """A survey from the year after the last catches is left out, unless it is asked for."""
        if task.name == "vpa":
            settings = {**settings, "late_survey": bool(settings.get("late_survey"))}
        return super().options(task, settings)

    def summary_columns(self, labels: Sequence[str]) -> list[str]:
        """In their released order."""
        return ["season", *self.meanings, "warnings", "notes", "error", *ESTIMATE_KEYS, "warning_codes", *labels]

    def review(self, task: Task, table: Table, settings: Settings) -> None:
        """It answers in spite of a doubt that would stop a task."""


@cache
def _routes() -> dict[str, Route]:
    found = {name: Route(task) for name, task in TASKS.items()}
    for paper in PUBLICATIONS.values():
        found |= {name: ReleasedRoute(TASKS[name], paper) for name in paper.tasks}
    return found | {key: KeyRoute(paper) for key, paper in PUBLICATIONS.items()}


def find_route(name: str) -> Route:
    """The route to a task, by its name or by its paper's key."""
    if (known := name.replace("-", "_")) not in _routes():
        raise InputError(f"There is no task or paper {quoted(name)}. {suggestion(name, _routes())}")
    return _routes()[known]


def routes_for(name: str | None) -> list[Route]:
    """The route of each task that a name stands for, or of every task."""
    names = [task.name for task in find_route(name).open_tasks] if name else TASKS
    return [find_route(one) for one in names]
