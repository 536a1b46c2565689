"""Notebook files: which one shows a task, which of its cells suit a run, and how it is saved.

A tag on a heading covers its whole section.
"""

import json
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import compress, groupby
from pathlib import Path
from typing import Any

import nbformat

from fishstock.papers import PUBLICATIONS
from fishstock.presenting.locations import ROOT

TASK_NOTEBOOKS = ROOT / "notebooks" / "tasks"
_PICTURE = re.compile(r"\(\.\./figures/[\w/]+\.png\)")

PAPER_ONLY_TAG, COMPARISON_TAG, OWN_DATA_TAG = "paper-only", "comparison", "for-own"
OF_THE_PAPER = "it is about the paper's own data and settings"


def outside(cells: Sequence[Mapping[str, Any]], unwanted: Callable[[str], bool]) -> list[bool]:
    """For each cell, whether it is free of unwanted tags, on itself and on the headings above it."""
    kept, closed_at = [], None
    for cell in cells:
        heading = re.match(r"#+ ", "".join(cell["source"])) if cell["cell_type"] == "markdown" else None
        tagged = any(map(unwanted, cell["metadata"].get("tags", [])))
        if heading and (closed_at is None or heading.end() <= closed_at):
            closed_at = heading.end() if tagged else None
        kept.append(closed_at is None and not tagged)
    return kept


def kinds_of(inputs: Any) -> Collection[str]:
    """A task that takes data of several kinds says, in its inputs' `kinds`, which these are."""
    return getattr(inputs, "kinds", ())


def reason_to_skip(tag: str, kinds: Collection[str], on_paper_data: bool = False, is_paper: bool = False) -> str:
    """Why a cell with this tag does not apply to a run, or "" if it does. `is_paper` means that nothing was changed."""
    if tag == OWN_DATA_TAG:
        return "it is for your own data" if on_paper_data else ""
    if tag.startswith("for-") and tag[4:] not in kinds:
        return f"it is for data of another kind ({tag[4:]})"
    if tag in (PAPER_ONLY_TAG, COMPARISON_TAG) and not on_paper_data:
        return OF_THE_PAPER
    if tag == COMPARISON_TAG and not is_paper:
        return "it compares our results with the published ones, and you have changed a parameter"
    return ""


def reasons_to_skip(
    cells: Sequence[Mapping[str, Any]], kinds: Collection[str], on_paper_data: bool = False, is_paper: bool = False
) -> list[str]:
    """That reason for each cell of a notebook."""
    found = [""] * len(cells)
    for tag in sorted({tag for cell in cells for tag in cell["metadata"].get("tags", [])}):
        if reason := reason_to_skip(tag, kinds, on_paper_data, is_paper):
            found = [old if kept else reason for old, kept in zip(found, outside(cells, tag.__eq__))]
    return found


def load(path: Path, without_tag: str = "") -> nbformat.NotebookNode:
    """A notebook, less the cells and sections that have a tag."""
    notebook = nbformat.v4.reads(path.read_text("utf-8"))  # `nbformat.read` would validate it, which is slow
    notebook.cells = list(compress(notebook.cells, outside(notebook.cells, lambda tag: tag == without_tag)))
    return notebook


def _left_out(cells: Sequence[nbformat.NotebookNode], reason: str) -> nbformat.NotebookNode:
    """A note that stands in place of some cells."""
    titles = [f"“{cell.source.splitlines()[0][3:]}”" for cell in cells if cell.source.startswith("## ")]
    note = f"A passage is left out here, because {reason}."
    if titles:
        note += f" It includes {', '.join(titles)}."
    return nbformat.v4.new_markdown_cell(f"*{note}*", id=cells[0].id)


def load_for(path: Path, kinds: Collection[str]) -> nbformat.NotebookNode:
    """A notebook for a user's data of these `kinds`. A note takes the place of whatever does not suit them."""
    notebook = load(path)
    kept: list[nbformat.NotebookNode] = []
    for reason, run in groupby(zip(notebook.cells, reasons_to_skip(notebook.cells, kinds)), lambda pair: pair[1]):
        cells = [cell for cell, _ in run]
        kept += [_left_out(cells, reason)] if reason else cells
    if "opening" in kept[0].metadata.get("tags", []):  # below its title, it gives the paper's result
        kept[0].source = kept[0].source.splitlines()[0]
    notebook.cells = kept
    return notebook


def dump(notebook: nbformat.NotebookNode) -> bytes:
    """A notebook's bytes, without the times and versions that would differ from run to run."""
    notebook.metadata = {"kernelspec": notebook.metadata["kernelspec"], "language_info": {"name": "python"}}
    for cell in notebook.cells:
        cell.metadata = {name: v for name, v in cell.metadata.items() if v and name not in ("papermill", "execution")}
    return (nbformat.writes(nbformat.from_dict(notebook)) + "\n").encode()


def portable(path: Path) -> bytes:
    """The first cell links to a committed figure. The cell tagged `picture` has drawn the same one."""
    notebook = json.loads(path.read_bytes())
    drawing = [cell for cell in notebook["cells"] if "picture" in cell["metadata"].get("tags", [])]
    images = [output["data"] for cell in drawing for output in cell["outputs"] if "image/png" in output.get("data", {})]
    if not images:
        return path.read_bytes()
    first = notebook["cells"][0]
    first["source"] = [_PICTURE.sub("(attachment:picture.png)", line) for line in first["source"]]
    first["attachments"] = {"picture.png": {"image/png": images[0]["image/png"]}}
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"


def notebooks_of(name: str) -> list[Path]:
    """The notebook of a task that has one of its own, and then that of its paper. A paper's key has only the second."""
    own = TASK_NOTEBOOKS / f"{name}.ipynb"
    papers = [source.notebook for key, source in PUBLICATIONS.items() if name in (key, *source.tasks)]
    return [own, *papers] if own.exists() else papers
