"""For the teacher: the notebooks without solutions, and practice seasons with a known truth."""

from pathlib import Path

import nbformat
import numpy as np

from fishstock.methods.depletion import delury
from fishstock.methods.removal import fit_removal
from fishstock.methods.simulate import removal_season
from fishstock.papers import PAPERS
from fishstock.presenting.folder import write_new
from fishstock.presenting.text import csv_bytes
from fishstock.reading.errors import InputError
from fishstock.running.kernel import dump, load

MOST_STUDENTS = 1000
DAYS, NATURAL_MORTALITY, NOISE = 14, 0.005, 0.1
KEY_COLUMNS = ("file", "true_n0", "true_q", "natural_mortality", "n0", "n0_lower", "n0_upper", "delury_n0")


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


def write_practice(students: int, seed: int, out: Path) -> str:
    """A depletion season for each student, and the key. A student's season does not depend on the class size."""
    if not (1 <= students <= MOST_STUDENTS and seed >= 0):
        raise InputError(f"--students must be from 1 to {MOST_STUDENTS}, and --seed at least 0.")
    files, key = {}, []
    for student in range(1, students + 1):
        rng = np.random.default_rng([seed, student])
        n0, effort = int(rng.integers(3000, 20_000)), rng.integers(5, 20, DAYS)
        q = rng.uniform(0.9, 1.6) / effort.sum()
        season = removal_season(n0, q, effort, NATURAL_MORTALITY, NOISE, rng)
        name = f"students/simulated_season_{student:02}.csv"
        rows = zip(range(1, DAYS + 1), season.catch, season.effort, ["simulated"] * DAYS)
        files[name] = csv_bytes(("day", "catch", "effort", "origin"), rows)
        fit = fit_removal(season, NATURAL_MORTALITY)
        key.append(
            (
                name,
                n0,
                q,
                NATURAL_MORTALITY,
                fit.n0,
                fit.lower,
                fit.upper,
                delury(season, NATURAL_MORTALITY).n0,
            )
        )
    write_new(out, files | {"answer_key.csv": csv_bytes(KEY_COLUMNS, key)})
    return (
        f"Wrote {students} simulated seasons to {out / 'students'}, and the key to {out / 'answer_key.csv'}.\n"
        f"Tell the students that M is {NATURAL_MORTALITY} per day."
    )
