"""For the teacher: the notebooks without solutions, and practice data with a known truth."""

from pathlib import Path
from typing import Any

import nbformat
import numpy as np
from tqdm import tqdm

from fishstock._aliases import moved_name
from fishstock.papers import PAPERS, find_paper
from fishstock.presenting.answer import last
from fishstock.presenting.folder import write_new
from fishstock.presenting.text import csv_bytes
from fishstock.reading._sources import Source
from fishstock.reading.errors import InputError
from fishstock.reading.worksheets import candidates
from fishstock.running._front_door import assess
from fishstock.running.kernel import dump, load

MOST_STUDENTS = 1000


def write_student_copy(out: Path) -> str:
    """Every notebook with its worked solutions removed, and an empty cell for each answer."""
    files = {}
    for paper in PAPERS.values():
        notebook, cells = load(paper.notebook), []
        for cell in notebook.cells:
            if "solution" not in cell.metadata.get("tags", []):
                cells.append(cell)
            elif cell.cell_type == "code":
                cells.append(nbformat.v4.new_code_cell("# Your answer", id=cell.id))
        notebook.cells = cells
        files[paper.notebook.name] = dump(notebook)
    write_new(out, files)
    return f"Wrote {len(files)} notebooks without solutions to {out}"


def write_practice(students: int, seed: int, out: Path, key: str | None = None, faults: bool = False) -> str:
    """Data for each student, and the key. A student's data do not depend on the size of the class.

    The paper's `practice` module has `simulate(rng)`, which returns the tables by parameter and the truth. Its
    `SETTINGS` are those of a correct analysis, whose results `ANSWERS` join the key.
    """
    if not (1 <= students <= MOST_STUDENTS and seed >= 0):
        raise InputError(f"--students must be from 1 to {MOST_STUDENTS}, and --seed at least 0.")
    paper = find_paper(key or next(iter(PAPERS)))
    if not paper.has_part("practice"):
        raise InputError(f"{paper.key} has no practice data. Choose another paper.")
    recipe = paper.part("practice")
    files: dict[str, bytes] = {}
    rows = []
    for student in tqdm(range(1, students + 1), "Simulating", unit="student", delay=2):
        tables, truth = recipe.simulate(np.random.default_rng([seed, student]))
        stem = f"students/simulated_{recipe.NOUN}_{student:02}"
        names = {name: stem + f"_{name}" * (name != "data") + ".csv" for name in tables}
        files |= {names[name]: csv_bytes(list(table), zip(*table.values())) for name, table in tables.items()}
        # The key comes from the very bytes that the student gets.
        sources = {p: Source(name, "", candidates(files[name], name, None, None)) for p, name in names.items()}
        result = assess(paper.key, **sources, **recipe.SETTINGS)
        rows.append({"file": names["data"], **truth, **{name: last(result[name]) for name in recipe.ANSWERS}})
    write_new(out, files | {"answer_key.csv": csv_bytes(list(rows[0]), (row.values() for row in rows))})
    options = {name: Path(file).name for name, file in names.items() if name != "data"} | recipe.SETTINGS
    command = [f"fishstock run {paper.key} {Path(names['data']).name} --out out"]
    command += [f"-p {name} {value}" for name, value in options.items()]
    return (
        f"Wrote data for {students} students to {out / 'students'}, and the key to {out / 'answer_key.csv'}.\n"
        f"{recipe.BRIEFING} The key's estimates for the last student come from:\n  {' '.join(command)}"
    )


def __getattr__(name: str) -> Any:
    return moved_name(__name__, name)
