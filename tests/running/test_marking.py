"""Graded work: fair faults, and the marking of a class whose answers are simulated."""

import csv
import io
from collections import Counter

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock.compendium.checks import read_records
from fishstock.papers import TASKS
from fishstock.presenting.folder import read_tree
from fishstock.running.answer_form import numbers_in, read_form
from helpers import fishstock


@pytest.fixture(scope="module")
def forty(tmp_path_factory):
    out = tmp_path_factory.mktemp("class")
    assert fishstock("practice", "--students", 40, "--seed", 2718, "--faults", "--out", out) == 0
    return out


def leslie(catch, effort):
    catch = np.asarray(catch) * np.exp(0.005 * np.arange(len(catch)))
    slope, intercept = np.polyfit(catch.cumsum() - catch, catch / effort, 1)
    return -intercept / slope


def right_answers(key):
    return {
        "student": key["student"],
        "name": "A student",
        "estimate": f"{float(key['lesson_estimate']):.3g}",
        "lower": key["lesson_lower"],
        "upper": key["lesson_upper"],
        "fault": key["fault"],
        "where": key["where"],
        "direction": key["direction"],
        "corrected": key["lesson_corrected"],
    }


def as_text(answers, delimiter=","):
    text = io.StringIO()
    rows = [("question", "answer", "what to write"), *((*pair, "a note") for pair in answers.items())]
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def mark(practice, folder):
    status = fishstock("mark", folder, "--key", practice / "answer_key.csv", "--out", folder / "marks.csv")
    return status, read_records(folder / "marks.csv")


@pytest.mark.parametrize("task", TASKS)
def test_each_fault_matters_and_the_right_answers_earn_every_mark(tmp_path, task):
    assert fishstock("practice", task, "--students", 4, "--seed", 1, "--faults", "--out", tmp_path) == 0
    keys, guide = read_records(tmp_path / "answer_key.csv"), (tmp_path / "marking_guide.md").read_text("utf-8")
    assert "This sheet follows lesson" in (tmp_path / "students/task_sheet.md").read_text("utf-8")
    data = b"".join(text for name, text in read_tree(tmp_path / "students").items() if name.endswith(".csv")).decode()
    for key in keys:
        assert f"## Student {key['student']}: {key['fault']}" in guide and key["fault"] not in data
        assert abs(np.log(float(key["lesson_estimate"]) / float(key["lesson_corrected"]))) >= np.log(1.15)
        (tmp_path / f"students/answers_0{key['student']}.csv").write_text(as_text(right_answers(key)))
    errors = [np.log(float(key["lesson_corrected"]) / float(list(key.values())[1])) for key in keys]
    assert np.median(np.abs(errors)) < 0.25  # the key's second column is the truth
    status, marks = mark(tmp_path, tmp_path / "students")
    assert status == 0 and [row["total (7)"] for row in marks] == ["7"] * 4


def test_faults_are_dealt_evenly_and_in_different_places(forty):
    keys = read_records(forty / "answer_key.csv")
    assert set(Counter(key["fault"] for key in keys).values()) == {10}
    for fault in {key["fault"] for key in keys}:
        assert len({key["where"] for key in keys if key["fault"] == fault}) >= 3


def test_lesson_1_gives_the_key_and_no_blind_recipe_corrects_more_than_one_kind(forty):
    corrected = Counter()
    for key in read_records(forty / "answer_key.csv"):
        data = pd.read_csv(forty / key["file"])
        assert leslie(data["catch"], data["effort"]) == pytest.approx(float(key["lesson_estimate"]))
        catches = {"catch": data["catch"], "receipts": data["receipts"].fillna(data["catch"])}
        efforts = {"boats": data["effort"], "gear": data["effort"] * data["gear size"]}
        for recipe in ((catch, effort) for catch in catches for effort in efforts):
            found = leslie(catches[recipe[0]], efforts[recipe[1]])
            corrected[recipe] += abs(found / float(key["lesson_corrected"]) - 1) < 0.1
    assert corrected["receipts", "gear"] < 10 and max(corrected.values()) < 20


def test_a_students_fault_does_not_depend_on_the_size_of_the_class(forty, tmp_path):
    assert fishstock("practice", "--students", 3, "--seed", 2718, "--faults", "--out", tmp_path) == 0
    assert read_tree(tmp_path / "students").items() <= read_tree(forty / "students").items()


def test_only_the_default_seed_draws_a_warning(tmp_path, capsys):
    assert fishstock("practice", "--students", 1, "--out", tmp_path) == 0
    assert "default seed" in capsys.readouterr().err
    assert fishstock("practice", "--students", 1, "--seed", 0, "--out", tmp_path) == 0
    assert "seed" not in capsys.readouterr().err


def test_a_class_of_forty_with_every_kind_of_form(forty, tmp_path, capsys):
    forms = {int(key["student"]): right_answers(key) for key in read_records(forty / "answer_key.csv")}
    expected = dict.fromkeys(forms, "7")
    mistakes = {
        1: ({"estimate": 1.1 * float(forms[1]["estimate"])}, "6"),
        2: ({"lower": 1}, "6"),
        3: ({"fault": "creeping survey"}, "5"),
        4: ({"where": 99}, "6"),
        5: ({"direction": "low" if "high" in forms[5]["direction"] else "high"}, "6"),
        6: ({"corrected": forms[6]["estimate"]}, "6"),
        7: ({"estimate": "7000 or 8000"}, "6"),
        8: (
            {"estimate": f"about {float(forms[8]['estimate']):,.0f} animals", "where": f"Day {forms[8]['where']}"},
            "7",
        ),
        9: ({"fault": forms[9]["fault"].title() + ".", "name": "=1+1", "conclusion": "@cmd, <b>山田</b>"}, "7"),
    }
    for number, (changes, total) in mistakes.items():
        forms[number] |= changes
        expected[number] = total
    for number in range(1, 34):
        (tmp_path / f"form {number}.csv").write_text(as_text(forms[number]), "utf-8")
    european = {name: value.replace(".", ",") for name, value in forms[34].items()}
    (tmp_path / "34.csv").write_text(as_text(european, ";"), "cp1252")
    (tmp_path / "35.txt").write_text(as_text(forms[35], "\t"), "utf-16")
    book = openpyxl.Workbook()
    for row in [("Question", "Answer"), *(forms[36] | {"student": 36}).items()]:
        book.active.append(row)
    book.save(tmp_path / "36.xlsx")
    typed = as_text(forms[37]).replace(forms[37]["estimate"], f"{float(forms[37]['estimate']):,.0f}")
    (tmp_path / "37.csv").write_text(typed)
    (tmp_path / "38.csv").write_bytes((forty / "students/answers_38.csv").read_bytes())
    (tmp_path / "39.pdf").write_bytes(b"%PDF-1.4\x00\xff\xfe")
    (tmp_path / "again.csv").write_text(as_text(forms[20]))
    expected |= {38: "0", 39: "", 40: ""}

    status, marks = mark(forty, tmp_path)
    said = capsys.readouterr().out
    assert status == 1 and {int(row["student"]): row["total (7)"] for row in marks if row["student"]} == expected
    assert all(name in said for name in ("form 7.csv", "38.csv", "39.pdf", "again.csv", "Student 40"))
    assert (marks[8]["name"], marks[8]["conclusion"]) == ("'=1+1", "'@cmd, <b>山田</b>")
    (tmp_path / "marks.csv").write_text("the teacher's own marks")
    assert fishstock("mark", tmp_path, "--key", forty / "answer_key.csv", "--out", tmp_path / "marks.csv") == 2


def test_a_key_without_forms_is_refused(tmp_path, capsys):
    assert fishstock("practice", "--students", 1, "--seed", 1, "--out", tmp_path) == 0
    assert fishstock("mark", tmp_path / "students", "--key", tmp_path / "answer_key.csv") == 2
    assert "--faults" in capsys.readouterr().err


@given(st.integers(1, 10**8))
def test_a_number_is_read_however_its_thousands_are_marked(number):
    assert all(number in numbers_in(f"{number:,}".replace(",", mark)) for mark in (",", ".", " ", ""))


@pytest.mark.parametrize("text", ["7k", "7 thousand", "7000-8000", "many"])
def test_what_is_not_plainly_one_number_is_not_guessed(text):
    assert numbers_in(text) == []


@pytest.mark.parametrize(
    "text",
    [
        "question,answer,what to write\nestimate,7,800,a note",
        "question,answer,what to write\nestimate,7,800",
        'id,answer,question\n1,"7,800",estimate',
    ],
)
def test_a_form_is_read_by_its_headers_and_a_typed_comma_loses_nothing(tmp_path, text):
    (tmp_path / "form.csv").write_text(text)
    assert read_form(tmp_path / "form.csv") == {"estimate": "7,800"}
