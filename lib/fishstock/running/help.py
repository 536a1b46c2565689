"""`fishstock list`, `fishstock example` and the reference page: what each task takes, and an input to try it on."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from fishstock.papers import PUBLICATIONS
from fishstock.presenting.folder import write_new
from fishstock.presenting.text import markdown_table, shell_word
from fishstock.reading.errors import InputError
from fishstock.reading.forms import Form
from fishstock.reading.options import CommonOptions
from fishstock.reading.parameters import Parameter
from fishstock.running.route import Route
from fishstock.tasks import TASKS
from fishstock.tasks.base import Task
from fishstock.tasks.common.vocabulary import COLUMNS


def overview() -> str:
    """What each task is for, and the papers that they come from."""
    lines = ["Tasks"]
    lines += [f"  {name:<20}{task.purpose}" for name, task in TASKS.items()]
    lines += ["", "Papers (a paper's key can be used in place of its tasks)"]
    for key, source in PUBLICATIONS.items():
        lines.append(f"  {key:<20}{source.authors}: {source.title} ({', '.join(source.tasks)})")
    lines += ["", "To see one task's columns, parameters and example: fishstock list TASK"]
    return "\n".join([*lines, "To see how your own file can be read: fishstock preview FILE"])


def default_text(parameter: Parameter) -> str:
    """What holds when a parameter is not given."""
    return parameter.absent or str(parameter.default).lower()


def _example_commands(route: Route, folder: Path) -> list[str]:
    commands = []
    for line in route.examples:
        words = [shell_word(folder / word) if word.endswith((".csv", ".yaml")) else word for word in line.split()]
        first = words.index("-p") if "-p" in words else len(words)
        commands.append(" ".join(["fishstock run", route.name, *words[:first], "--out out", *words[first:]]))
    return commands


def _layouts(tasks: Sequence[Task]) -> list[tuple[str, Form]]:
    """Each form of the data, with the name that `layout` takes, and then the form of any second file."""
    found = [(name, form) for task in tasks for name, forms in task.layouts.items() for form in forms]
    return found + [("second file", task.second_file) for task in tasks if task.second_file]


def describe(route: Route) -> str:
    """A task's or a paper's layouts, columns, parameters and example."""
    layouts = _layouts(route.open_tasks)
    lines = [f"{route.purpose}. After {route.citation}."]
    lines += ["", "Layouts (optional columns are in brackets)"]
    for name, form in layouts:
        columns = ", ".join([*form.required, *(f"[{column}]" for column in form.optional)])
        lines.append(f"  {name:<25}{form.title}: {columns}".removesuffix(": "))
    lines += ["", "Columns"]
    lines += dict.fromkeys(f"  {name:<25}{form.vocabulary[name].meaning}" for _, form in layouts for name in form.names)
    lines += ["", "Parameters (-p NAME VALUE)"]
    lines += [
        f"  {name:<25}{one.meaning} (default: {default_text(one)})" for name, one in route.listed_parameters.items()
    ]
    if not route.examples:
        return "\n".join(lines)
    *others, simplest = (f"  {command}" for command in _example_commands(route, Path()))
    if others:
        lines += ["", "Further examples, once the files are copied", *others]
    return "\n".join([*lines, "", "Example", f"  fishstock example {route.name}", simplest])


def reference_page() -> str:
    """Every task's layouts, parameters and results, and every header that is recognised, as Markdown."""
    common = CommonOptions.parameters()
    parts = ["# Columns, parameters and results", "`fishstock reproduce` generates this page from the code."]
    parts += ["## Parameters of every task", _parameter_table(common)]
    for task in TASKS.values():
        layouts = (
            [_code([name]), form.title, _code(form.required), _code(form.optional)] for name, form in _layouts([task])
        )
        own = {name: parameter for name, parameter in task.options.parameters().items() if name not in common}
        results = ([_code([key]), meaning] for key, meaning in task.analysis().meanings.items())
        parts += [f"## {task.name}", f"{task.purpose}."]
        parts += [markdown_table(["layout", "holds", "required", "optional"], layouts), _parameter_table(own)]
        parts.append(markdown_table(["result", "meaning"], results))
    columns = ([_code([name]), one.meaning, one.names, one.fallbacks] for name, one in COLUMNS.items())
    parts += ["## Columns", markdown_table(["column", "meaning", "other headers", "if none of those"], columns)]
    parts += ["Case, punctuation and units are ignored, and regular forms such as `avg.wt` or `Rec age 1` match too."]
    return "\n\n".join(parts) + "\n"


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _parameter_table(parameters: Mapping[str, Parameter]) -> str:
    rows = ([_code([name]), one.meaning, default_text(one)] for name, one in parameters.items())
    return markdown_table(["parameter", "meaning", "default"], rows)


def copy_example(route: Route, out: Path, notebooks: Mapping[str, bytes]) -> str:
    """Write the example's files and its notebook, and say how to run them. A notebook already there is kept."""
    if not route.examples:
        raise InputError(f"{route.name} has no example. To see what it reads, run: fishstock list {route.name}")
    files = {path.name: path.read_bytes() for path in route.example_files}
    files |= {name: content for name, content in notebooks.items() if not (out / name).exists()}
    write_new(out, files)
    commands = "\n  ".join(reversed(_example_commands(route, out)))
    return f"Wrote {', '.join(str(out / name) for name in files)}. Next:\n  {commands}"
