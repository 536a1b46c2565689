"""For the teacher: the notebooks without their solutions."""

from pathlib import Path

import nbformat

from fishstock.compendium.notebooks import TASK_NOTEBOOKS, dump, portable
from fishstock.papers import PUBLICATIONS
from fishstock.presenting.folder import write_new
from fishstock.presenting.locations import ROOT


def _without_solutions(path: Path) -> bytes:
    notebook, cells = nbformat.reads(portable(path).decode(), as_version=4), []
    for cell in notebook.cells:
        if "solution" not in cell.metadata.get("tags", []):
            cells.append(cell)
        elif cell.cell_type == "code":
            cells.append(nbformat.v4.new_code_cell("# Your answer", id=cell.id))
    notebook.cells = cells
    return dump(notebook)


def write_student_copy(out: Path) -> str:
    """The course with its data, and the papers. An empty cell takes the place of each worked solution."""
    course = ROOT / "notebooks" / "course"
    lessons = {f"course/{path.name}": _without_solutions(path) for path in sorted(course.glob("[0-9][0-9]_*.ipynb"))}
    papers = {paper.notebook.name: _without_solutions(paper.notebook) for paper in PUBLICATIONS.values()}
    papers |= {f"tasks/{path.name}": path.read_bytes() for path in TASK_NOTEBOOKS.glob("*.ipynb")}
    others = [course / "glossary.md", course / "data" / "README.md", *course.glob("data/*.csv")]
    write_new(
        out, lessons | papers | {path.relative_to(course.parent).as_posix(): path.read_bytes() for path in others}
    )
    return (
        f"Wrote {len(lessons)} lessons with their data to {out / 'course'}, and {len(PUBLICATIONS)} papers to {out}. "
        f"None has its solutions. Students begin with {out / next(iter(lessons))}"
    )
