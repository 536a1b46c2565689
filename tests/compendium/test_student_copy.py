"""Each student's lesson runs alone, and its checks tell a missing, a right and a wrong answer apart."""

import re
import sys

import matplotlib
import nbformat
import pytest
import yaml
from matplotlib import pyplot

from fishstock.compendium.course import COURSE, LESSONS, student_lesson
from fishstock.compendium.notebooks import load
from helpers import fishstock

EXERCISES = yaml.safe_load((COURSE / "exercises.yaml").read_text("utf-8"))


def test_student_copies_keep_the_exercises_and_lose_the_solutions(tmp_path):
    assert fishstock("student-copy", "--out", tmp_path) == 0
    notebooks = [*tmp_path.glob("*.ipynb"), *tmp_path.glob("course/*.ipynb")]
    assert len(notebooks) == 16 and (tmp_path / "README.md").exists()
    for path in notebooks:
        nbformat.validate(load(path))
        text = "\n".join(cell.source for cell in load(path).cells)
        assert "Worked solution" not in text and text.count("### Exercise") >= text.count("# Your answer") >= 2
        assert b'"solution"' not in path.read_bytes()
        prose = "\n".join(cell.source for cell in load(path).cells if cell.cell_type == "markdown")
        links = re.findall(r"\]\(((?!http|attachment:|#)[^)#]+)", prose)
        assert links and [link for link in links if not (path.parent / link).exists()] == []
    path.write_text("a student's work")
    assert fishstock("student-copy", "--out", tmp_path) == 2


@pytest.fixture
def alone(tmp_path, monkeypatch):
    """An empty folder, in which neither fishstock nor ipywidgets can be imported."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pyplot, "show", pyplot.close)
    monkeypatch.setitem(sys.modules, "fishstock", None)
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with matplotlib.rc_context():
        yield


@pytest.mark.parametrize("path", LESSONS, ids=[path.stem for path in LESSONS])
def test_every_exercise_unanswered_then_with_its_usual_mistake_then_rightly(path, alone, capsys):
    def run(source):
        exec(compile(source, path.name, "exec", optimize=1), namespace)  # a student writes no assertions
        return capsys.readouterr().out

    namespace = {}
    student = nbformat.reads(student_lesson(path).decode(), as_version=4)
    said = {cell.id: run(cell.source) for cell in student.cells if cell.cell_type == "code"}
    assert ("%pip install" in list(said.values())[-1]) == ("import fishstock" in path.read_text("utf-8"))
    solutions = [c for c in load(path).cells if c.cell_type == "code" and "solution" in c.metadata.get("tags", [])]
    for number, (solution, exercise) in enumerate(zip(solutions, EXERCISES[path.stem]), 1):
        answers = len(exercise["right"])
        assert said[f"check-{number}"].count("is missing") == answers
        run(solution.source.replace(*exercise["slip"]))
        assert f"Hint: {exercise['hint']}" in run(f"check({number})"), number
        run(solution.source)
        assert run(f"check({number})").count("is right") == answers, number


@pytest.mark.parametrize("answer", ["'270 fish'", "[270, 315]", "float('nan')", "..."])
def test_an_answer_that_is_no_number_is_wrong_and_raises_nothing(answer, alone, capsys):
    set_up = nbformat.reads(student_lesson(LESSONS[0]).decode(), as_version=4).cells[2].source
    exec(f"{set_up}\npond_stock = {answer}\ncheck(1)", {})
    assert "pond_stock is wrong" in capsys.readouterr().out
