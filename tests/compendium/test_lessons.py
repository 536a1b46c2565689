"""What every lesson must be like. nbval runs them."""

import re

import pandas as pd
import pytest
from quotes import numbers_in, printed, rounds_to

from fishstock.compendium.course import LESSONS
from fishstock.compendium.notebooks import load
from helpers import EXAMPLES, ROOT

DATA = ROOT / "notebooks/course/data"
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=[path.stem for path in LESSONS])


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def test_the_course_ends_on_advice_and_its_opening_page_lists_every_lesson():
    titles = [load(path).cells[0].source.splitlines()[0] for path in LESSONS]
    assert [title.split(".")[0] for title in titles] == [f"# {number}" for number in range(1, 12)]
    assert "advice" in titles[8] and ["optional" in title for title in titles] == [False] * 9 + [True] * 2
    assert re.findall(r"\d\d_\w+\.ipynb", (DATA.parent / "introduction.md").read_text("utf-8")) == [
        path.name for path in LESSONS
    ]


@each_lesson
def test_it_has_aims_a_summary_and_a_textbook_and_the_glossary_has_its_terms(path):
    text = " ".join(" ".join(cell.source for cell in load(path).cells if cell.cell_type == "markdown").split())
    assert "You will learn to" in text and "## Summary" in text and "Chapman & Hall" in text
    glossary = (DATA.parent / "glossary.md").read_text("utf-8").lower()
    terms = [term.lower().removesuffix("s") for term in re.findall(r"\*\*(.+?)\*\*", text) if term[0].islower()]
    of_this_lesson = {"condition", "average school", "at the target", "risk", "variability", "constant catch"}
    of_this_lesson |= {"constant harvest rate", "sliding rule", "density"}
    assert [term for term in terms if term not in of_this_lesson and len(term) < 30 and term not in glossary] == []


@each_lesson
def test_the_numbers_that_the_text_quotes_are_those_that_were_printed(path):
    cells = {cell.id: cell for cell in load(path).cells}
    quotes = [(cell, *pair) for cell in cells.values() for pair in cell.metadata.get("quotes", {}).items()]
    assert len(quotes) >= 5
    for cell, number, source in quotes:
        assert number in numbers_in(cell.source), f"cell {cell.id} no longer says {number}"
        assert any(rounds_to(value, number) for value in printed(cells[source])), f"{source} does not print {number}"


@pytest.mark.parametrize(
    ("value", "quoted", "agrees"),
    [(7849, "7,800", True), (7851, "7,800", False), (8400, "8,000", False), (0.214, "0.21", True), (62.1, "60", False)],
)
def test_a_quotation_may_round_but_not_stray(value, quoted, agrees):
    assert rounds_to(value, quoted) == agrees


@each_lesson
def test_nothing_is_hidden_and_the_library_comes_last(path):
    cells = [cell for cell in load(path).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not [out for cell in cells for out in cell.outputs if out.get("name") == "stderr"]
    *earlier, last = (cell for cell in cells if not tagged(cell, "solution"))
    if path.stem not in ("03_surplus_production", "06_growth"):  # the library has neither method
        assert last is cells[-1] and last.source.startswith("import fishstock") and "assert" in last.source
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
    assert 5 <= len(drawn) <= 9
    assert [cells[at + 1].source.split(".")[0] for at in drawn] == [f"*Figure {n + 1}" for n in range(len(drawn))]
    shows = [cell.source for cell in cells if "plt.show()" in cell.source]
    assert all("xlabel" in source and "ylabel" in source for source in shows)


@each_lesson
def test_each_exercise_has_a_solution_that_checks_itself(path):
    cells = load(path).cells
    solutions = [cell for cell in cells if cell.cell_type == "code" and tagged(cell, "solution")]
    assert len(solutions) == 4 and all(cell.metadata["jupyter"]["outputs_hidden"] for cell in solutions)
    assert all("assert" in cell.source for cell in solutions)


@each_lesson
def test_every_link_and_data_file_exists(path):
    text = "\n".join(cell.source for cell in load(path).cells)
    names = re.findall(r"\]\(((?!http)[^)#]+)", text) + re.findall(r"data/\w+\.csv", text)
    assert [name for name in names if not (path.parent / name).exists()] == []
    assert all(int(said) == int(file) for said, file in re.findall(r"\[(?:[Ll]esson\s+)?(\d+)[^\]]*\]\((\d\d)_", text))


def test_the_courses_copies_of_published_data_are_unchanged():
    raw = ROOT / "data/raw"
    abalone = pd.concat(pd.read_csv(raw / f"hirayama1989/abalone_{year}.csv") for year in (1985, 1986))
    pairs = {
        "crabs": pd.read_csv(raw / "ishioka1982/catch_effort.csv")["catch"][1:15],
        "abalone": abalone["catch_kg"],
        "bass": pd.read_csv(EXAMPLES / "ishioka1982.csv")["catch"],
        "whiting": pd.read_csv(EXAMPLES / "ishioka1985.csv")["catch"],
    }
    bigeye = pd.read_csv(raw / "suda1970/bigeye_catches.csv") / [1, 100, 10]
    assert pd.read_csv(DATA / "bigeye_fishery.csv").to_numpy() == pytest.approx(bigeye.to_numpy())
    for name, catch in pairs.items():
        assert pd.read_csv(DATA / f"{name}.csv")["catch"].tolist() == catch.tolist()
