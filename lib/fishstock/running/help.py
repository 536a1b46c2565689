"""`fishstock list`, `fishstock example` and the reference page: what each notebook takes, and an input to try it on."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from fishstock._compat.paper import COMMON, Paper
from fishstock.compendium.notebooks import portable
from fishstock.papers import PAPERS, TASKS
from fishstock.presenting.answer import topic
from fishstock.presenting.folder import write_new
from fishstock.presenting.locations import ROOT
from fishstock.presenting.text import markdown_table, shell_word
from fishstock.reading.forms import Form
from fishstock.reading.parameters import Parameter
from fishstock.tasks.common.vocabulary import COLUMNS


def overview() -> str:
    """What each task is for, and the papers that they come from."""
    lines = ["Tasks"]
    lines += [f"  {name:<20}{paper.open_tasks[0].purpose}" for name, paper in TASKS.items()]
    lines += ["", "Papers (a paper's key can be used in place of its tasks)"]
    for key, paper in PAPERS.items():
        lines.append(f"  {key:<20}{paper.authors}: {paper.title} ({', '.join(task.name for task in paper.open_tasks)})")
    lines += ["", "To see one task's columns, parameters and example: fishstock list TASK"]
    return "\n".join([*lines, "To see how your own file can be read: fishstock preview FILE"])


def default_text(parameter: Parameter) -> str:
    """What holds when a parameter is not given."""
    return parameter.absent or str(parameter.default).lower()


def _example_lines(paper: Paper) -> list[str]:
    """The examples' files and options, with the simplest last."""
    return [paper.task.example] if paper.task else [*paper.more_examples, f"{paper.key}.csv {paper.example_options}"]


def _example_commands(paper: Paper, folder: Path) -> list[str]:
    commands = []
    for line in _example_lines(paper):
        words = [shell_word(folder / word) if word.endswith((".csv", ".yaml")) else word for word in line.split()]
        first = words.index("-p") if "-p" in words else len(words)
        commands.append(" ".join(["fishstock run", paper.name, *words[:first], "--out out", *words[first:]]))
    return commands


def _layouts(paper: Paper) -> list[tuple[str, Form]]:
    """Each form of its data, with the name that `layout` takes, and then the form of any second file."""
    found = [(name, form) for task in paper.open_tasks for name, forms in task.layouts.items() for form in forms]
    has_second = paper.second_file and any(
        set(paper.second_file.names) <= set(task.further_columns) for task in paper.open_tasks
    )
    return [*found, ("second file", paper.second_file)] if has_second and paper.second_file else found


def parameters_of(paper: Paper) -> dict[str, Parameter]:
    """The parameters that apply to a task, or all of a paper's."""
    if not paper.task:
        return paper.parameters
    return {name: one for name, one in paper.parameters.items() if name in paper.task.parameters or name in COMMON}


def describe(paper: Paper) -> str:
    """A task's or a paper's layouts, columns, parameters and example."""
    layouts = _layouts(paper)
    lines = [f"{paper.task.purpose if paper.task else paper.title}. After {paper.authors}."]
    lines += ["", "Layouts (optional columns are in brackets)"]
    for name, form in layouts:
        columns = ", ".join([*form.required, *(f"[{column}]" for column in form.optional)])
        lines.append(f"  {name:<25}{form.title}: {columns}".removesuffix(": "))
    lines += ["", "Columns"]
    lines += dict.fromkeys(f"  {name:<25}{form.vocabulary[name].meaning}" for _, form in layouts for name in form.names)
    lines += ["", "Parameters (-p NAME VALUE)"]
    lines += [f"  {name:<25}{one.meaning} (default: {default_text(one)})" for name, one in parameters_of(paper).items()]
    *others, simplest = (f"  {command}" for command in _example_commands(paper, Path()))
    if others:
        lines += ["", "Further examples, once the files are copied", *others]
    return "\n".join([*lines, "", "Example", f"  fishstock example {paper.name}", simplest])


def reference_page() -> str:
    """Every notebook's layouts, parameters and results, and every header that is recognised, as Markdown."""
    parts = ["# Columns, parameters and results", "`fishstock reproduce` generates this page from the code."]
    parts += ["## Parameters of every task", _parameter_table(COMMON)]
    for paper in PAPERS.values():
        layouts = (
            [_code([task.name]), _code([name]), form.title, _code(form.required), _code(form.optional)]
            for task in paper.open_tasks
            for name, forms in task.layouts.items()
            for form in forms
        )
        results = ([_code([key]), meaning] for key, meaning in topic(paper).MEANINGS.items())
        parts += [
            f"## {' and '.join(task.name for task in paper.open_tasks)} ({paper.key})",
            markdown_table(["task", "layout", "holds", "required", "optional"], layouts),
        ]
        parts += [_parameter_table(paper.own_parameters), markdown_table(["result", "meaning"], results)]
    columns = ([_code([name]), one.meaning, one.names, one.fallbacks] for name, one in COLUMNS.items())
    parts += ["## Columns", markdown_table(["column", "meaning", "other headers", "if none of those"], columns)]
    parts += ["Case, punctuation and units are ignored, and regular forms such as `avg.wt` or `Rec age 1` match too."]
    return "\n\n".join(parts) + "\n"


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _parameter_table(parameters: Mapping[str, Parameter]) -> str:
    rows = ([_code([name]), one.meaning, default_text(one)] for name, one in parameters.items())
    return markdown_table(["parameter", "meaning", "default"], rows)


def copy_example(paper: Paper, out: Path) -> str:
    """Write the example's files and the notebook, and say how to run them. A notebook already there is kept."""
    examples = ROOT / "data" / "examples"
    if paper.task and (examples / paper.name).is_dir():
        paths = sorted((examples / paper.name).iterdir())
    elif paper.task:
        paths = [examples / word for word in paper.task.example.split() if word.endswith(".csv")]
    else:
        paths = sorted(examples.glob(f"{paper.key}*.csv"))
    files = {path.name: path.read_bytes() for path in paths}
    if not (out / paper.notebook.name).exists():
        files[paper.notebook.name] = portable(paper.notebook)
    write_new(out, files)
    commands = "\n  ".join(reversed(_example_commands(paper, out)))
    return f"Wrote {', '.join(str(out / name) for name in files)}. Next:\n  {commands}"
