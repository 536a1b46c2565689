"""The released class `Paper`, and the modules `inputs`, `answer` and `figures` that each paper had."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from fishstock import tasks
from fishstock._compat import paper_keys
from fishstock._compat.routes import find_route, refuse_misplaced
from fishstock.papers import PUBLICATIONS
from fishstock.papers.publication import Publication
from fishstock.presenting.answer import Answer
from fishstock.presenting.locations import ROOT
from fishstock.reading.extraction import read_records
from fishstock.reading.forms import Form
from fishstock.reading.options import CommonOptions, DatedOptions
from fishstock.reading.parameters import Parameter, Settings, clean
from fishstock.reading.readings import Reading
from fishstock.reading.records import Log, Records
from fishstock.reading.sources import Data, Source, open_source
from fishstock.reading.table import Table
from fishstock.reading.views import as_stated
from fishstock.running.route import RUN_PARAMETERS, Route
from fishstock.tasks.base import Analysis, Exhibit, Task
from fishstock.tasks.stock_recruit.read import PairsInput
from fishstock.tasks.vpa.fit import TableInput, verify

COMMON = RUN_PARAMETERS | CommonOptions.parameters()
DATED = {name: one for name, one in DatedOptions.parameters().items() if name not in COMMON}
FALL = {"catchability_fall": tasks.TASKS["depletion"].options.parameters()["catchability_fall"]}


@dataclass(frozen=True)
class Paper:
    """One source and its notebook. One of the five stands in for its route, and any other reads its `forms` itself."""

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
    gather: Callable[[Data, Settings], Source] = lambda data, settings: open_source(
        data, settings["sheet"], settings["encoding"]
    )
    fit: Callable[[Any, bool], None] | None = None
    seconds: float = 5

    files, with_files, paths, given = Route.files, Route.with_files, Route.paths, Route.given
    pick, load = Route.pick, Route.load

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not self.tasks:
            raise AttributeError(name)
        return getattr(find_route(self.name), name)

    def __reduce__(self) -> tuple[Any, ...]:
        return find_paper, (self.name,)

    @property
    def name(self) -> str:
        """What the user called it: the task's name, or the key."""
        return self.task.name if self.task else self.key

    @property
    def open_tasks(self) -> tuple[Task, ...]:
        """The tasks that a file may be read for."""
        return (self.task,) if self.task else self.tasks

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
        """One of the paper's modules, such as `answer`."""
        return import_module(f"fishstock.papers.{self.key}.{name}")

    def has_part(self, name: str) -> bool:
        """Whether it has such a module."""
        return find_spec(f"fishstock.papers.{self.key}.{name}") is not None

    def settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Validated parameters, each alone and all together."""
        settings = find_route(self.name).settings(given) if self.tasks else clean(given, self.parameters)
        self.check(settings)
        return settings

    def sheet(self, path: Data, settings: Settings) -> Records:
        """A file's data rows."""
        if self.tasks and not self.read:
            return find_route(self.name).sheet(path, clean({}, self.parameters) | dict(settings))
        options = CommonOptions.from_settings(settings)
        source = as_stated(self.gather(path, settings), options.transpose, options.where, "period")
        return self.read(source, settings) if self.read else read_records(source, self.forms, options)

    def inputs(self, sheet: Records, settings: Settings) -> tuple[Any, Log]:
        """One season's validated input for the methods, and the account of how it was read."""
        table = Table(sheet)
        prepared = self.prepare(table, settings)
        if self.task:
            table.log.stop_if_in_doubt(sheet.name)
        return prepared, table.log


class PaperParts:
    """The functions and tables of one paper's old modules. Each hands its work to the task that suits the data."""

    def __init__(self, key: str) -> None:
        self._route = find_route(key)

    def __getattr__(self, name: str) -> Any:
        """These load the analysis, and so are made only on request."""
        if name == "PAPER":
            return PAPERS[self._route.name]
        if name == "MEANINGS":
            return self._route.meanings
        if name not in ("MAIN", "LABELS", "LEADING", "COMPARED"):
            raise AttributeError(name)
        first, last = (getattr(self._route.open_tasks[at].analysis(), name.lower()) for at in (0, -1))
        if isinstance(first, dict):
            return first | last
        return first if name == "MAIN" else last

    def _fitted(self, data: Any, settings: Settings) -> tuple[Analysis, Any, Any]:
        task = self._route.open_tasks[-1 if isinstance(data, TableInput | PairsInput) else 0]
        options = self._route.options(task, settings)
        return task.analysis(), task.analysis().fit(data, options), options

    def check(self, settings: Settings) -> None:
        self._route.check_together(settings)

    def read(self, source: Source, settings: Settings) -> Records:
        return self._route.sheet(source, settings)

    def prepare(self, table: Table, settings: Settings) -> Any:
        task = self._route.open_tasks[-1] if "spawners" in table else self._route.task_of(table.log)
        refuse_misplaced(task.name, table.records.name, settings)
        return task.prepare(table, self._route.options(task, settings))

    def fit(self, data: Any, in_full: bool) -> None:
        if isinstance(data, TableInput):
            verify(data, in_full)

    def assess(self, data: Any, settings: Settings) -> Answer:
        analysis, fit, options = self._fitted(data, settings)
        return analysis.explain(fit, options)

    def assess_all(self, seasons: Sequence[Any], settings: Settings) -> list[Answer]:
        return [self.assess(data, settings) for data in seasons]

    def models(self, data: Any, settings: Settings) -> dict[str, Any]:
        analysis, fit, options = self._fitted(data, settings)
        return analysis.models(fit, options)

    def _exhibits(self, data: Any, settings: Settings) -> dict[str, Exhibit]:
        analysis, fit, options = self._fitted(data, settings)
        return analysis.tables(fit, options)

    def tables(self, data: Any) -> dict[str, Any]:
        return {name: table.frame for name, table in self._exhibits(data, {}).items()}

    def caption(self, data: Any, name: str) -> str:
        return self._exhibits(data, {})[name].caption

    def next_steps(self, loaded: tuple[Any, Log], out: Path) -> list[str]:
        return self._fitted(loaded[0], {})[0].next_steps(loaded[0], out)

    def main_figure(self, data: Any, settings: Settings, results: Mapping[str, Any]) -> Any:
        from fishstock.presenting import plots

        analysis, fit, options = self._fitted(data, settings)
        with plots.styled():
            return analysis.figures(fit, options, results)["overview"]()

    def more_figures(self, data: Any, settings: Settings, results: Mapping[str, Any]) -> Iterator[tuple[str, Any, str]]:
        analysis, fit, options = self._fitted(data, settings)
        for name, draw in list(analysis.figures(fit, options, results).items())[1:]:
            yield name, *draw()


def _paper(order: int, source: Publication) -> Paper:
    route, parts = find_route(source.key), PaperParts(source.key)
    return Paper(
        source.key,
        source.topic,
        source.title,
        source.authors,
        forms=tuple(form for task in route.open_tasks for form in task.forms),
        own_parameters={name: one for name, one in route.parameters.items() if name not in COMMON},
        prepare=parts.prepare,
        example_options=route.examples[-1].partition(" ")[2],
        check=parts.check,
        second_file=next((task.second_file for task in route.open_tasks if task.second_file), None),
        order=order,
        alternatives=source.alternatives,
        more_examples=tuple(route.examples[:-1]),
        tasks=route.open_tasks,
        prefer=paper_keys.prefer,
        gather=route.open,
        fit=parts.fit,
        seconds=source.seconds,
    )


PAPERS = {source.key: _paper(order, source) for order, source in enumerate(PUBLICATIONS.values(), 1)}
TASKS = {task.name: replace(paper, task=task) for paper in PAPERS.values() for task in paper.tasks}


def find_paper(key: str) -> Paper:
    """The paper with this key, or the one that does this task."""
    return (TASKS | PAPERS)[find_route(key).name]
