"""For the teacher: the notebooks without their solutions. Each lesson is one file that needs nothing beside it."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from pprint import pformat
from textwrap import indent
from typing import Any

import nbformat
import yaml

from fishstock.compendium.notebooks import TASK_NOTEBOOKS, dump, load, portable
from fishstock.papers import PUBLICATIONS
from fishstock.presenting.folder import write_new
from fishstock.presenting.locations import ROOT

COURSE = ROOT / "notebooks" / "course"
LESSONS = sorted(COURSE.glob("[0-9][0-9]_*.ipynb"))
_SET_UP = (
    "Run the next cell first. It writes this lesson's data to the folder `data`, and prepares the checks of your "
    "answers. You need not read it."
)
_IF_INSTALLED = """try:
    import fishstock
except ImportError:
    print("This cell needs fishstock, and nothing else in the lesson does. To install it, get")
    print("the project's folder from your teacher, and run `%pip install` with that folder's path.")
else:
"""
_README = """# A course in fish stock assessment

Begin with [the opening page](course/introduction.md), and then open the lessons in `course` in their order.
Each lesson is one file, which you can also upload by itself to a hosted notebook service. It needs only the packages
in `requirements.txt`. The five papers in this folder, and the templates in `tasks`, need fishstock too.
"""
_REQUIREMENTS = "ipywidgets\njupyterlab\nmatplotlib\nnumpy\npandas\nscipy\nstatsmodels\n"


def _tags(cell: nbformat.NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def _paper_without_solutions(path: Path) -> bytes:
    notebook, cells = nbformat.reads(portable(path).decode(), as_version=4), []
    for cell in notebook.cells:
        if "solution" not in _tags(cell):
            cells.append(cell)
        elif cell.cell_type == "code":
            cells.append(nbformat.v4.new_code_cell("# Your answer", id=cell.id))
    notebook.cells = cells
    return dump(notebook)


def _set_up(text: str, exercises: Sequence[Mapping[str, Any]]) -> list[nbformat.NotebookNode]:
    """A folded cell with the checks, and with every data file that the lesson's text names."""
    names = sorted(set(re.findall(r"data/(\w+\.csv)", text)))
    data = {name: (COURSE / "data" / name).read_text("utf-8") for name in names}
    checks = {
        number: {part: exercise[part] for part in ("right", "within", "hint")}
        for number, exercise in enumerate(exercises, 1)
        if "right" in exercise
    }
    source = (COURSE / "self_check.py").read_text("utf-8").split("\n\n", 1)[1].strip()
    source = source.replace("= {}", f"= {data!r}", 1).replace("dict] = {}", f"dict] = {pformat(checks)}", 1)
    folded = {"jupyter": {"source_hidden": True}, "cellView": "form", "tags": ["set-up"]}
    return [
        nbformat.v4.new_markdown_cell(_SET_UP, id="set-up-note"),
        nbformat.v4.new_code_cell(f"# @title Data and checks\n{source}", id="set-up", metadata=folded),
    ]


def _room_to_answer(number: int, exercise: Mapping[str, Any]) -> list[nbformat.NotebookNode]:
    cells = []
    if "stub" in exercise:
        cells.append(nbformat.v4.new_code_cell(f"# Your answer\n{exercise['stub']}".strip(), id=f"answer-{number}"))
        cells.append(nbformat.v4.new_code_cell(f"check({number})", id=f"check-{number}"))
    if exercise["words"]:
        cells.append(nbformat.v4.new_markdown_cell("*Write your reasoning here.*", id=f"words-{number}"))
    return cells


def student_lesson(path: Path) -> bytes:
    """The lesson with a stub and a check in place of each solution, and with its data inside it."""
    notebook = load(path)
    exercises = yaml.safe_load((COURSE / "exercises.yaml").read_text("utf-8"))[path.stem]
    numbered = enumerate(exercises, 1)
    first, *rest = notebook.cells
    cells = [first, *_set_up("\n".join(cell.source for cell in rest), exercises)]
    for cell in rest:
        if "solution" not in _tags(cell):
            cells.append(cell)
        elif cell.cell_type == "markdown":
            cells += _room_to_answer(*next(numbered))
        if "slider" in _tags(cell):
            cell.source = cell.source.removeprefix("from ipywidgets import interact").lstrip()
        elif cell.source.startswith("import fishstock"):
            cell.source = _IF_INSTALLED + indent(cell.source.removeprefix("import fishstock").strip(), "    ")
    notebook.cells = cells
    return dump(notebook)


def write_student_copy(out: Path) -> str:
    """The course with its data, and the papers, without any worked solution."""
    files = {f"course/{path.name}": student_lesson(path) for path in LESSONS}
    files |= {paper.notebook.name: _paper_without_solutions(paper.notebook) for paper in PUBLICATIONS.values()}
    others = [*COURSE.glob("*.md"), *COURSE.glob("*.svg"), *COURSE.glob("data/*.*"), *TASK_NOTEBOOKS.glob("*.ipynb")]
    files |= {path.relative_to(COURSE.parent).as_posix(): path.read_bytes() for path in others}
    write_new(out, files | {"README.md": _README.encode(), "requirements.txt": _REQUIREMENTS.encode()})
    return (
        f"Wrote {len(LESSONS)} lessons with their data to {out / 'course'}, and {len(PUBLICATIONS)} papers to {out}. "
        f"None has its solutions. Students begin with {out / 'README.md'}"
    )
