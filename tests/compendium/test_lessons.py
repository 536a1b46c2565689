"""What every lesson must be like. nbval runs them."""

import re

import pandas as pd
import pytest
from sliders import LESSONS

from fishstock.compendium.notebooks import load
from helpers import EXAMPLES, ROOT

DATA = ROOT / "notebooks/course/data"
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=[path.stem for path in LESSONS])


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def test_there_are_nine():
    assert [path.name[:2] for path in LESSONS] == [f"{number:02}" for number in range(1, 10)]


@each_lesson
def test_nothing_is_hidden_and_the_library_comes_last(path):
    cells = [cell for cell in load(path).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not [out for cell in cells for out in cell.outputs if out.get("name") == "stderr"]
    *earlier, last = (cell for cell in cells if not tagged(cell, "solution"))
    assert "import fishstock" in last.source and "assert" in last.source
    assert not [cell for cell in earlier if "fishstock" in cell.source or "jupyter" in cell.metadata]
    assert sum(tagged(cell, "slider") for cell in cells) == 1


@each_lesson
def test_each_figure_has_its_axes_and_its_caption(path):
    cells = load(path).cells
    drawn = [
        at
        for at, cell in enumerate(cells)
        if any("image/png" in out.get("data", {}) for out in cell.get("outputs", []))
    ]
    assert 5 <= len(drawn) <= 8
    assert [cells[at + 1].source.split(".")[0] for at in drawn] == [f"*Figure {n + 1}" for n in range(len(drawn))]
    shows = [cell.source for cell in cells if "plt.show()" in cell.source]
    assert all("xlabel" in source and "ylabel" in source for source in shows)


@each_lesson
def test_each_exercise_has_a_solution_that_checks_itself(path):
    cells = load(path).cells
    solutions = [cell for cell in cells if cell.cell_type == "code" and tagged(cell, "solution")]
    assert 3 <= sum(cell.source.count("### Exercise") for cell in cells) == len(solutions) <= 5
    assert all("assert" in cell.source for cell in solutions) and any("def " in cell.source for cell in solutions)


@each_lesson
def test_every_link_and_data_file_exists(path):
    text = "\n".join(cell.source for cell in load(path).cells)
    names = re.findall(r"\]\(((?!http)[^)]+)\)", text) + re.findall(r"data/\w+\.csv", text)
    assert [name for name in names if not (path.parent / name).exists()] == []


def test_the_courses_copies_of_published_data_are_unchanged():
    raw = ROOT / "data/raw"
    abalone = pd.concat(pd.read_csv(raw / f"hirayama1989/abalone_{year}.csv") for year in (1985, 1986))
    pairs = {
        "crabs": pd.read_csv(raw / "ishioka1982/catch_effort.csv")["catch"][1:15],
        "abalone": abalone["catch_kg"],
        "bass": pd.read_csv(EXAMPLES / "ishioka1982.csv")["catch"],
        "whiting": pd.read_csv(EXAMPLES / "ishioka1985.csv")["catch"],
    }
    for name, catch in pairs.items():
        assert pd.read_csv(DATA / f"{name}.csv")["catch"].tolist() == catch.tolist()
