"""`fishstock list` and `fishstock example`: what each notebook takes, and an input to try it on."""

from pathlib import Path

from fishstock.presenting.folder import write_new
from fishstock.reading.catalogue import PAPERS, Paper
from fishstock.reading.columns import COLUMNS
from fishstock.reading.locations import ROOT
from fishstock.reading.parameters import Parameter


def overview() -> str:
    """One line for each paper."""
    lines = [f"{paper.key:<14}{paper.title}: {paper.authors}" for paper in PAPERS.values()]
    return "\n".join([*lines, "", "For one paper's columns, parameters and example: fishstock list KEY"])


def default_text(parameter: Parameter) -> str:
    """What holds when a parameter is not given."""
    return parameter.absent or str(parameter.default).lower()


def _example_command(paper: Paper, folder: Path) -> str:
    options = paper.example_options.replace(f"{paper.key}_", str(folder / f"{paper.key}_"))
    return f"fishstock run {paper.key} {folder / paper.key}.csv --out out {options}".strip()


def describe(paper: Paper) -> str:
    """A paper's layouts, columns, parameters and example."""
    forms = [*paper.forms, *filter(None, [paper.second_file])]
    lines = [f"{paper.title}: {paper.authors}", "", "Layouts (optional columns in brackets)"]
    lines += [
        f"  {form.title}: {', '.join([*form.required, *(f'[{name}]' for name in form.optional)])}" for form in forms
    ]
    lines += ["", "Columns"]
    lines += [f"  {name:<25}{COLUMNS[name].meaning}" for name in dict.fromkeys(n for form in forms for n in form.names)]
    lines += ["", "Parameters (-p NAME VALUE)"]
    lines += [f"  {name:<25}{one.meaning} (default: {default_text(one)})" for name, one in paper.parameters.items()]
    return "\n".join(
        [*lines, "", "Example", f"  fishstock example {paper.key}", f"  {_example_command(paper, Path())}"]
    )


def copy_example(paper: Paper, out: Path) -> str:
    """Write the example's files, and say how to run them."""
    files = {path.name: path.read_bytes() for path in sorted((ROOT / "data" / "examples").glob(f"{paper.key}*.csv"))}
    write_new(out, files)
    return f"Wrote {', '.join(str(out / name) for name in files)}. Next:\n  {_example_command(paper, out)}"
