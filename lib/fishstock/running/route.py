"""What a user asked for by name, and the steps from their settings and their file to validated inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from fishstock.presenting.answer import ESTIMATE_KEYS
from fishstock.reading.blocks import within
from fishstock.reading.errors import InputError, MissingColumn, listing, quoted, suggestion
from fishstock.reading.parameters import Parameter, Settings, as_list, choice, clean, text
from fishstock.reading.parameters import source as file_or_table
from fishstock.reading.readings import Reading, refuse_if_sideways
from fishstock.reading.records import Log, Records
from fishstock.reading.sources import Data, Source, open_source
from fishstock.reading.table import Table
from fishstock.reading.worksheets import at_home
from fishstock.tasks import TASKS
from fishstock.tasks.base import Task

RUN_PARAMETERS = {
    "data": Parameter(
        "a text file, a workbook or a DataFrame", file_or_table, absent="the paper's data and settings", takes_file=True
    ),
    "output_dir": Parameter("the folder for results", text, absent="nothing is written for your own data"),
}
"""Where a run's data come from and where its results go. A task is not told of these."""


class Route:
    """The way to one task. Settings are parameters by name, as files and commands hold them, and not yet `Options`."""

    def __init__(self, task: Task) -> None:
        self.name, self.title, self.purpose, self.citation = task.name, task.title, task.purpose, task.citation
        self.open_tasks: tuple[Task, ...] = (task,)
        self.family = task.name
        """Routes of one family read the same kinds of table, and may replace one another's results."""
        self.parameters: Mapping[str, Parameter] = task.options.parameters() | RUN_PARAMETERS
        self.listed_parameters: Mapping[str, Parameter] = task.options.parameters()
        self.practice = task.practice
        self.examples: Sequence[str] = [task.example] if task.example else []

    def __reduce__(self) -> tuple[Any, ...]:
        """A task holds functions that cannot be pickled, so a route travels by its name."""
        return self.named, (self.name,)

    @staticmethod
    def named(name: str) -> "Route":
        """The route to another task."""
        return Route(TASKS[name])

    @cached_property
    def meanings(self) -> Mapping[str, str]:
        """The keys of its results, each with its meaning."""
        return self.open_tasks[0].analysis().meanings

    @property
    def example_files(self) -> list[Path]:
        """The files that its example names, or all those beside its settings file."""
        folder, words = self.open_tasks[0].examples, self.examples[0].split()
        if "-f" in words:
            return sorted(folder.iterdir())
        return [folder / word for word in words if word.endswith(".csv")]

    def summary_columns(self, labels: Sequence[str]) -> list[str]:
        """The columns of `summary.csv`."""
        return ["season", *labels, *ESTIMATE_KEYS, *self.meanings, "warnings", "notes", "error", "warning_codes"]

    def task_of(self, log: Log) -> Task:
        """The task that a file was read for."""
        if len(self.open_tasks) == 1:
            return self.open_tasks[0]
        return next((task for task in self.open_tasks if log.reading.get("layout") in task.layouts), self.open_tasks[0])

    def options(self, task: Task, settings: Settings) -> Any:
        """The task's own part of the settings."""
        return task.options.from_settings(settings)

    def files(self, settings: Settings) -> dict[str, Any]:
        """The parameters that were given a file or a DataFrame, or a list of those."""
        given = {name: settings.get(name) for name, parameter in self.parameters.items() if parameter.takes_file}
        return {name: value for name, value in given.items() if isinstance(as_list(value)[0], str | Source)}

    def with_files(self, settings: Settings, change: Callable[[Any], Any]) -> dict[str, Any]:
        """The settings with each file's name, or DataFrame, changed."""
        changed = {
            name: [change(one) for one in value] if isinstance(value, list) else change(value)
            for name, value in self.files(settings).items()
        }
        return {**settings, **changed}

    def paths(self, settings: Settings) -> list[Path]:
        """Every file that the settings name."""
        named = (one for value in self.files(settings).values() for one in as_list(value))
        return [at_home(one) for one in named if isinstance(one, str)]

    def given(self, settings: Settings) -> dict[str, Any]:
        """The settings that differ from their defaults."""
        return {
            name: settings[name] for name, parameter in self.parameters.items() if settings[name] != parameter.default
        }

    def settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Validated parameters, each alone and all together."""
        settings = clean(given, self.parameters)
        if settings["layout"] is not None:
            layouts = choice(*(name for task in self.open_tasks for name in task.layouts))
            settings |= clean(
                {"layout": settings["layout"]}, {"layout": replace(self.parameters["layout"], convert=layouts)}
            )
        self.check_together(settings)
        return settings

    def check_together(self, settings: Settings) -> None:
        """Refuse values that are each valid, but do not go together."""
        self.options(self.open_tasks[0], settings).check()

    def open(self, data: Data, settings: Settings) -> Source:
        """The file, or all the files that a folder holds."""
        task = self.open_tasks[0]
        if task.gather:
            return task.gather(data, self.options(task, settings))
        return open_source(data, settings["sheet"], settings["encoding"])

    def choose(self, source: Source, settings: Settings) -> tuple[Task, Source, Reading]:
        """The one reading that the file and the settings leave."""
        task = self.open_tasks[0]
        try:
            return task, *task.proposal(source, self.options(task, settings))
        except MissingColumn:
            if not settings["transpose"]:
                refuse_if_sideways(task.forms, within(source, settings["cells"]))
            raise

    def sheet(self, path: Data, settings: Settings) -> Records:
        """A file's data rows."""
        known = [name for task in self.open_tasks for name in task.column_names]
        if unknown := sorted((settings["columns"] or {}).keys() - known):
            advice = suggestion(unknown[0], dict.fromkeys(known))
            raise InputError(f"columns: {quoted(unknown[0])} is not a column of {self.name}. {advice}")
        task, view, reading = self.choose(self.open(path, settings), settings)
        return task.records(view, reading, self.options(task, settings))

    def inputs(self, sheet: Records, settings: Settings) -> tuple[Any, Log]:
        """One season's validated input for the methods, and the account of how it was read."""
        task, table = self.task_of(sheet.log), Table(sheet)
        prepared = task.prepare(table, self.options(task, settings))
        self.review(task, table, settings)
        return prepared, table.log

    def review(self, task: Task, table: Table, settings: Settings) -> None:
        """Stop at a doubt that only the user can settle."""
        table.log.stop_if_in_doubt(table.records.name)

    def pick(self, records: Records, settings: Settings) -> Records:
        """A file's only season, or the one that `season_name` picks out."""
        seasons, wanted = records.seasons(), settings["season_name"]
        if wanted and not records.label_headers and len(seasons) == 1:
            raise InputError("season_name: also set `by`, the column that holds it.")
        if not wanted and len(seasons) == 1:
            return next(iter(seasons.values()))
        if wanted not in seasons:
            raise InputError(
                f"season_name: {records.name} has {listing(map(quoted, seasons))}. Set it to one of them. "
                "For all of them, use fishstock.assess_many."
            )
        return seasons[wanted]

    def load(self, path: Data, settings: Settings) -> tuple[Any, Log]:
        """The inputs from a file: all of it, or the season that `by` and `season_name` pick out."""
        return self.inputs(self.pick(self.sheet(path, settings), settings), settings)
