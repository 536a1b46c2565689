"""What a paper declares about itself, and the steps from a file to its validated inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from fishstock.presenting.locations import ROOT
from fishstock.reading.dates import ORDERS
from fishstock.reading.errors import InputError, listing, quoted, suggestion
from fishstock.reading.forms import Form
from fishstock.reading.parameters import (
    SHARE,
    Parameter,
    Settings,
    as_list,
    choice,
    clean,
    flag,
    headers,
    items,
    label,
    mapping,
    number,
    row_filter,
    source,
    text,
)
from fishstock.reading.readings import Reading, Task, apply, no_reading, open_tasks, propose
from fishstock.reading.records import Log, Records
from fishstock.reading.sources import Data, Source, open_source
from fishstock.reading.table import Table
from fishstock.reading.views import as_stated

COMMON = {
    "data": Parameter(
        "a text file, a workbook or a DataFrame", source, absent="the paper's data and settings", takes_file=True
    ),
    "output_dir": Parameter("the folder for results", text, absent="nothing is written for your own data"),
    "columns": Parameter(
        "which of your headers holds what, as catch=Landings,effort=Boats", mapping, absent="usual names"
    ),
    "layout": Parameter("how the table is arranged", text, absent="the one that its headers fit"),
    "where": Parameter("the rows to use, as Method=Depletion,Year=2023|2024 or Gear!=seine", row_filter, absent="all"),
    "missing": Parameter("values that mean 'not known', as -1,0", items, absent="only blanks, NA and the like"),
    "transpose": Parameter("whether to swap the rows and columns first", flag, False),
    "sheet": Parameter("a worksheet's name, or its number from 1", text, absent="the one with such data"),
    "encoding": Parameter("a text file's encoding, such as cp932", text, absent="detected"),
    "decimal": Parameter("the decimal mark, . or ,", choice(".", ","), absent="detected"),
    "by": Parameter(
        "the columns that name each row's season, sample or stock; none pools them",
        headers,
        absent="those that clearly do",
    ),
    "season_name": Parameter("which value of `by` to analyse", label, absent="all of them"),
    "confidence": Parameter("the level of every confidence interval, as a share", SHARE, 0.95),
    "seed": Parameter("the seed of any simulation", number(0, 2**32, whole=True), 0, keeps_paper=True),
}
DATED = {
    "date_order": Parameter("the order in dates such as 02/10/24: dmy, mdy or ymd", choice(*ORDERS), absent="detected"),
    "default_year": Parameter(
        "the year of dates that have none", number(1000, 9999, whole=True), absent="asked for if it matters"
    ),
}


@dataclass(frozen=True)
class Paper:
    """One source and its notebook. `forms` run from the most particular layout to the least.

    `order` is its place in the course. Giving one of a group of `alternatives` replaces the paper's own choice.
    `tasks` are its jobs, and `task` is the one that the user asked for, if the paper's key was not used. With the key,
    `prefer` chooses among several tasks' readings. A paper with no tasks may `read` its files itself.
    `gather` opens the data, which may be more than one file. `fit` is for an analysis whose failure counts as bad
    input: it makes the first fit to the inputs or, if told to work in full, all of them.
    Each of `more_examples` is a file in the examples folder, with its options. `seconds` is roughly how long its
    notebook takes, so that the slowest can start first.
    """

    key: str
    topic: str
    title: str
    authors: str
    forms: tuple[Form, ...]
    own_parameters: Mapping[str, Parameter]
    prepare: Callable[[Table, Settings], Any]
    example_options: str
    check: Callable[[Settings], None] = lambda settings: None
    second_file: Form | None = None
    order: int = 99
    alternatives: tuple[tuple[str, ...], ...] = ()
    read: Callable[[Source, Settings], Records] | None = None
    more_examples: tuple[str, ...] = ()
    tasks: tuple[Task, ...] = ()
    prefer: Callable[[list[Reading], Settings], Reading] | None = None
    task: Task | None = None
    gather: Callable[[Data, Settings], Source] = open_source
    fit: Callable[[Any, bool], None] | None = None
    seconds: float = 5

    @property
    def name(self) -> str:
        """What the user called it: the task's name, or the key."""
        return self.task.name if self.task else self.key

    @property
    def open_tasks(self) -> tuple[Task, ...]:
        """The tasks that a file may be read for. A paper that declares none has one, of all its forms."""
        if self.task:
            return (self.task,)
        layouts = {form.title.replace(" ", "_"): (form,) for form in self.forms}
        return self.tasks or (Task(self.key, self.title, self.title, layouts),)

    @property
    def notebook(self) -> Path:
        """The committed notebook."""
        return ROOT / "notebooks" / f"{self.key}_{self.topic}.ipynb"

    @property
    def layouts(self) -> tuple[Form, ...]:
        """The forms of all its files."""
        return (*self.forms, self.second_file) if self.second_file else self.forms

    @property
    def parameters(self) -> dict[str, Parameter]:
        """Its own parameters and the common ones."""
        return {**self.own_parameters, **COMMON}

    def part(self, name: str) -> ModuleType:
        """A module in the paper's folder, such as `answer`. They are imported late, being slow."""
        return import_module(f"fishstock.papers.{self.key}.{name}")

    def has_part(self, name: str) -> bool:
        """Whether its folder has such a module."""
        return find_spec(f"fishstock.papers.{self.key}.{name}") is not None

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
        return [Path(one).expanduser() for one in named if isinstance(one, str)]

    def given(self, settings: Settings) -> dict[str, Any]:
        """The settings that differ from their defaults."""
        return {
            name: settings[name] for name, parameter in self.parameters.items() if settings[name] != parameter.default
        }

    def settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Validated parameters, each alone and all together."""
        settings = clean(given, self.parameters)
        if settings["layout"] is not None:
            layouts = [name for task in self.open_tasks for name in task.layouts]
            settings |= clean(
                {"layout": settings["layout"]}, {"layout": replace(COMMON["layout"], convert=choice(*layouts))}
            )
        self.check(settings)
        return settings

    def sheet(self, path: Data, settings: Settings) -> Records:
        """A file's data rows, under the one reading that the file and the settings leave."""
        known = [name for task in self.open_tasks for name in task.column_names]
        if unknown := sorted((settings["columns"] or {}).keys() - known):
            advice = suggestion(unknown[0], dict.fromkeys(known))
            raise InputError(f"columns: {quoted(unknown[0])} is not a column of {self.name}. {advice}")
        source = self.gather(path, settings)
        if self.read:
            return self.read(as_stated(source, settings, ""), settings)
        # Callers from before these parameters existed may pass settings without them.
        settings = {"layout": None, "transpose": False, **settings, "task": self.name}
        found: dict[str, tuple[Task, Reading, Source]] = {}
        refusals = []
        for task in open_tasks(self.open_tasks, settings):
            try:
                view = task.view(source, settings) if task.view else as_stated(source, settings, task.corner)
                reading = propose(task, view, settings)
                found[reading.layout] = (task, reading, view)
            except InputError as error:
                refusals.append((task, error))
        if not found:
            raise no_reading(refusals, source, settings)
        readings = [reading for _, reading, _ in found.values()]
        chosen = self.prefer(readings, settings) if self.prefer and len(readings) > 1 else readings[0]
        task, _, view = found[chosen.layout]
        return apply(task, chosen, view, settings)

    def inputs(self, sheet: Records, settings: Settings) -> tuple[Any, Log]:
        """One season's validated input for the methods, and the account of how it was read."""
        table = Table(sheet)
        prepared = self.prepare(table, settings)
        # With a paper's key, earlier releases answered in spite of such doubts, and so it still does.
        if self.task:
            table.log.stop_if_in_doubt(sheet.name)
        return prepared, table.log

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
