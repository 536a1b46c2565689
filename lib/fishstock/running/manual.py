"""`fishstock list`, `fishstock example` and the reference page: what each notebook takes, and an input to try it on."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from fishstock.papers import PAPERS
from fishstock.papers.vocabulary import COLUMNS
from fishstock.presenting.answer import topic
from fishstock.presenting.folder import write_new
from fishstock.presenting.text import markdown_table, shell_word
from fishstock.reading.locations import ROOT
from fishstock.reading.paper import COMMON, Paper
from fishstock.reading.parameters import Parameter


def overview() -> str:
    """One line for each paper."""
    lines = [f"{paper.key:<14}{paper.title}: {paper.authors}" for paper in PAPERS.values()]
    return "\n".join([*lines, "", "For one paper's columns, parameters and example: fishstock list KEY"])


def default_text(parameter: Parameter) -> str:
    """What holds when a parameter is not given."""
    return parameter.absent or str(parameter.default).lower()


def _example_commands(paper: Paper, folder: Path) -> list[str]:
    """The paper's examples as commands, with the simplest last."""
    lines = [*paper.more_examples, f"{paper.key}.csv {paper.example_options}"]
    parts = (re.sub(r"\S+\.csv", lambda name: shell_word(folder / name[0]), line).partition(".csv") for line in lines)
    return [
        f"fishstock run {paper.key} {file}{end}{rest[:1].strip()} --out out {rest[1:]}".strip()
        for file, end, rest in parts
    ]


def describe(paper: Paper) -> str:
    """A paper's layouts, columns, parameters and example."""
    forms = paper.layouts
    lines = [f"{paper.title}: {paper.authors}", "", "Layouts (optional columns in brackets)"]
    lines += [
        f"  {form.title}: {', '.join([*form.required, *(f'[{name}]' for name in form.optional)])}" for form in forms
    ]
    lines += ["", "Columns"]
    lines += dict.fromkeys(f"  {name:<25}{form.vocabulary[name].meaning}" for form in forms for name in form.names)
    lines += ["", "Parameters (-p NAME VALUE)"]
    lines += [f"  {name:<25}{one.meaning} (default: {default_text(one)})" for name, one in paper.parameters.items()]
    *others, simplest = (f"  {command}" for command in _example_commands(paper, Path()))
    lines += ["", "Further examples, once the files are copied", *others] if others else []
    return "\n".join([*lines, "", "Example", f"  fishstock example {paper.key}", simplest])


def reference_page() -> str:
    """Every notebook's layouts, parameters and results, and every header that is recognised, as Markdown."""
    parts = ["# Columns, parameters and results", "`fishstock reproduce` generates this page from the code."]
    parts += ["## Parameters of every notebook", _parameter_table(COMMON)]
    for paper in PAPERS.values():
        layouts = ([form.title, _code(form.required), _code(form.optional)] for form in paper.layouts)
        results = ([_code([key]), meaning] for key, meaning in topic(paper).MEANINGS.items())
        parts += [f"## {paper.key}", markdown_table(["layout", "required", "optional"], layouts)]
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
    files = {path.name: path.read_bytes() for path in sorted((ROOT / "data" / "examples").glob(f"{paper.key}*.csv"))}
    if not (out / paper.notebook.name).exists():
        files[paper.notebook.name] = paper.notebook.read_bytes()
    write_new(out, files)
    commands = "\n  ".join(reversed(_example_commands(paper, out)))
    return f"Wrote {', '.join(str(out / name) for name in files)}. Next:\n  {commands}"
