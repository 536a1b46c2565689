"""How a file is read: each task proposes a reading, one reading is chosen, and it is applied with no more guesses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fishstock.reading.errors import Cure, InputError, MissingColumn, listing, quoted
from fishstock.reading.forms import TIME_COLUMNS, Form
from fishstock.reading.headers import NONE, Header, find_header, label_at, means, spelt
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Doubt, Records, find_dates, read_records, season_columns
from fishstock.reading.sources import Source


@dataclass(frozen=True)
class Reading:
    """One complete way to read a file: its layout, each column's role, and the columns that name the samples.

    `notes` and `doubts` say what was assumed in proposing it. `header` is the row that it was proposed from.
    """

    layout: str
    columns: Mapping[str, str] = field(default_factory=dict)
    by: Sequence[str] = ()
    notes: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()
    header: Header | None = field(default=None, compare=False, repr=False)

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters that state it."""
        return {"layout": self.layout, "columns": dict(self.columns), "by": list(self.by)}


@dataclass(frozen=True)
class Task:
    """One job, such as removal sampling, with the forms of each `layout` that its data may have.

    `propose` returns the reading that a file's headers and values agree on, or raises an `InputError` whose cures are
    the readings that only the user can confirm. `apply` is given settings that state a reading in full. Both also find
    the name that the user gave under `task`. Without them, columns are matched by their headers. `parameters` are the
    paper's own that apply, `example` is a file in the examples folder with its options, and `corner` is what runs
    across the page in a file that needs `transpose`. A task with a second file has its `further_columns`, and may
    `view` the first under only its own part of `where`.
    """

    name: str
    title: str
    purpose: str
    layouts: Mapping[str, tuple[Form, ...]]
    example: str = ""
    parameters: tuple[str, ...] = ()
    corner: str = "period"
    propose: Callable[[Source, Settings], Reading] | None = None
    apply: Callable[[Source, Settings], Records] | None = None
    view: Callable[[Source, Settings], Source] | None = None
    further_columns: tuple[str, ...] = ()

    @property
    def forms(self) -> list[Form]:
        """The forms of all its layouts, from the most particular to the least."""
        return [form for forms in self.layouts.values() for form in forms]

    @property
    def column_names(self) -> list[str]:
        """Every name that `columns` may hold."""
        return list(dict.fromkeys([*(name for form in self.forms for name in form.names), *self.further_columns]))


def reading_of(layout: str, header: Header, source: Source, settings: Settings, labels: Sequence[int] = ()) -> Reading:
    """The reading that a matched header stands for. `labels` name the samples, unless the user's `by` does."""
    notes = find_dates(header, source.name, settings)
    if settings["by"] is not None:
        labels = season_columns(header, source.name, settings["by"])
    columns = {**(settings["columns"] or {}), **header.columns}
    # An optional column that was passed over must stay so once the others are stated.
    unused = [cell for at, cell in enumerate(header.cells) if at not in {*header.used, *labels}]
    for name in header.form.optional:
        if name not in {*columns, *TIME_COLUMNS} and any(means(cell, name, header.form) for cell in unused):
            columns[name] = NONE
    return Reading(layout, columns, [spelt(header.cells, [at]) for at in labels], notes, header=header)


def stated_cure(reading: Reading, when: str) -> Cure:
    """A reading, offered as the settings that select it."""
    return Cure({name: value for name, value in reading.parameters.items() if value}, when)


def by_headers(layouts: Mapping[str, tuple[Form, ...]], source: Source, settings: Settings) -> Reading:
    """Propose the first of the layouts, or the one stated, for which the file has every column."""
    names = {form: name for name, forms in layouts.items() for form in forms if settings["layout"] in (None, name)}
    header = find_header(source.worksheets, source.name, list(names), settings["columns"] or {}, settings["by"])
    return reading_of(names[header.form], header, source, settings)


def propose(task: Task, source: Source, settings: Settings) -> Reading:
    """A task's reading of a file."""
    if task.propose:
        return task.propose(source, settings)
    return by_headers(task.layouts, source, settings)


def apply(task: Task, reading: Reading, source: Source, settings: Settings) -> Records:
    """The file's data rows, read exactly as the reading says."""
    stated = {**settings, **reading.parameters, "stated": set(settings["columns"] or ())}
    stated["stated_by"] = settings["by"]
    if task.apply:
        records = task.apply(source, stated)
    else:
        records = read_records(source, task.layouts[reading.layout], stated)
    log = records.log
    log.reading = reading.parameters | log.reading
    log.notes[:0] = reading.notes
    for doubt in reading.doubts:
        log.doubt(doubt.warning, *doubt.cures, stops=doubt.stops)
    return records


def open_tasks(tasks: Sequence[Task], settings: Settings) -> list[Task]:
    """The tasks that have the layout and the columns that the user stated."""
    named = {name for name, header in (settings["columns"] or {}).items() if header != NONE}
    allowed = [task for task in tasks if settings["layout"] in (None, *task.layouts)]
    allowed = [task for task in allowed if named <= set(task.column_names)]
    if not allowed:
        raise InputError(f"columns: {listing(sorted(named))} do not all belong to one layout. Name those of one.")
    return allowed


def _runs_across(task: Task, source: Source) -> bool:
    """Whether the names of a task's columns stand one above another at the left of the table."""
    for grid in source.worksheets:
        firsts = [next((label_at(row, at) for at in (0, 1) if label_at(row, at)), "") for row in grid.top if row[2:]]
        for form in task.forms:
            if sum(any(means(cell, name, form) for cell in firsts[:40]) for name in form.required) >= 2:
                return True
    return False


def no_reading(refusals: Sequence[tuple[Task, InputError]], source: Source, settings: Settings) -> InputError:
    """One refusal from those of all the tasks. A task that recognised the file has the last word."""
    lacking = [(task, error) for task, error in refusals if isinstance(error, MissingColumn)]
    if len(lacking) < len(refusals):
        return next(error for _, error in refusals if not isinstance(error, MissingColumn))
    if not settings["transpose"] and any(_runs_across(task, source) for task, _ in refusals):
        return InputError(
            f"{source.name}: the names of the quantities run down the first column, and the reader needs them in a "
            "header row. Set `transpose` to swap the rows and columns.",
            cures=[Cure({"transpose": True}, "To swap them")],
        )
    lacking.sort(key=lambda one: (-any(cure.likely for cure in one[1].cures), -bool(one[1].cures), -one[1].matched))
    (_, best), *others = lacking
    advice = [best.args[1]]
    for task, _ in others:
        advice.append(f"For the task {quoted(task.name)} it would need {listing(task.forms[0].required)}.")
    cures = [replace(cure, task=cure.task or task.name) for task, error in lacking for cure in error.cures]
    return MissingColumn(best.finding, " ".join(advice), cures, best.matched)
