"""`fishstock practice`: each student's own simulated data, with a key, and with a hidden fault if one is asked for."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from fishstock.presenting.answer import last
from fishstock.presenting.folder import write_new
from fishstock.presenting.text import csv_bytes, roughly, supported
from fishstock.reading.errors import InputError
from fishstock.reading.sources import Source
from fishstock.reading.worksheets import candidates
from fishstock.running.calls import analyse_one
from fishstock.running.commands import Command
from fishstock.running.results import Result
from fishstock.running.route import Route
from fishstock.tasks.common.faults import Planted, Practice, Tables

MOST_STUDENTS = 1000
_TASK_SHEET = """# Your task

You have a simulated data set of your own, in the file or files that carry your number. {clues}

**{question}**

One thing is wrong with your data, or with what the usual method assumes about them. Your classmates may have other
faults. Hand in a notebook and half a page of text, with these five parts.

1. Plot the data, and say what you see. (2 marks)
2. Make the usual estimate, with a confidence interval if the method has one. (2 marks)
3. Find the fault. Say where it is, and show your evidence. (3 marks)
4. Say which way the fault pushes the estimate. Correct it if you can, and estimate again. (2 marks)
5. Give the answer that you would defend, in two sentences that a manager could follow. (1 mark)
"""
_GUIDE = """# Marking guide

Keep this from the students. The marks for each part are on their task sheet. Each result below comes from `fishstock`,
so a student's own method may differ a little. The corrected estimate is the best that could be had, and where a fault
can be seen but not measured, the right direction earns the marks for part 4. A right interval misses the truth about
one time in twenty, so mark the reasoning, and not the distance from the truth.
"""


@dataclass(frozen=True)
class _Student:
    """One student's files by their paths, and those paths by their parameters."""

    files: dict[str, bytes]
    names: dict[str, str]
    key_row: dict[str, Any]
    guide: str


def _recipe(route: Route) -> Practice:
    if not (recipe := route.practice):
        raise InputError(f"{route.name} has no practice data. Choose another task.")
    return recipe()


def _as_csv(tables: Tables) -> dict[str, bytes]:
    return {name: csv_bytes(list(table), zip(*table.values())) for name, table in tables.items()}


def _analysed(route: Route, tables: Tables, settings: Mapping[str, Any]) -> Result:
    """The key comes from the very bytes that the student gets."""
    files = {name: Source(name, "", candidates(data, "data.csv", None, None)) for name, data in _as_csv(tables).items()}
    return analyse_one(route, files.pop("data"), {**files, **settings})


def _in_words(result: Result) -> str:
    if result.estimate is None:
        return "there is no estimate"
    if result.lower is None:
        return f"{roughly(result.estimate)} {result.unit}"
    estimate, lower, upper = supported(result.estimate, result.lower, result.upper or np.inf)
    return f"{estimate} {result.unit} (95% confidence interval {lower} to {upper})"


def _guide_entry(title: str, planted: Planted, faulty: Result, mended: Result, truth: Mapping[str, float]) -> str:
    name, value = next(iter(truth.items()))
    return (
        f"## {title}\n\n- The student should find: {planted.finding}\n- As given: {_in_words(faulty)}.\n"
        f"- Corrected: {_in_words(mended)}.\n- The truth (`{name}` in the key): {roughly(value)}.\n"
        f"- What `fishstock` warns of: {' '.join(faulty.warnings) or 'nothing.'}\n"
    )


def _student(route: Route, recipe: Practice, seed: int, number: int, faults: bool) -> _Student:
    tables, truth = recipe.simulate(np.random.default_rng([seed, number]))
    stem = f"students/simulated_{recipe.noun}_{number:02}"
    names = {name: f"{stem}.csv" if name == "data" else f"{stem}_{name}.csv" for name in tables}
    guide, about_fault = "", {}
    if faults:
        rng = np.random.default_rng([seed, number, 1])
        fault = list(recipe.faults)[rng.integers(len(recipe.faults))]
        if recipe.with_clues:
            tables = recipe.with_clues(tables, rng)
        planted = recipe.faults[fault](tables, truth, rng)
        tables = planted.faulty
    result = _analysed(route, tables, recipe.settings)
    if faults:
        mended = _analysed(route, planted.mended, recipe.settings)
        guide = _guide_entry(f"Student {number}: {fault}", planted, result, mended, truth)
        about_fault = {"fault": fault, "corrected_estimate": mended.estimate}
    row = {"file": names["data"], **truth, **{name: last(result[name]) for name in recipe.answers}, **about_fault}
    return _Student({names[name]: data for name, data in _as_csv(tables).items()}, names, row, guide)


def write_practice(students: int, seed: int, out: Path, route: Route, faults: bool = False) -> str:
    """Data for each student, and the key. A student's data do not depend on the size of the class."""
    if not (1 <= students <= MOST_STUDENTS and seed >= 0):
        raise InputError(f"--students must be from 1 to {MOST_STUDENTS}, and --seed at least 0.")
    recipe = _recipe(route)
    if faults and not recipe.faults:
        raise InputError(f"{route.name} has no faults to plant. Leave out --faults.")
    numbers = tqdm(range(1, students + 1), "Simulating", unit="student", delay=2)
    made = [_student(route, recipe, seed, number, faults) for number in numbers]
    files = {name: content for one in made for name, content in one.files.items()}
    files["answer_key.csv"] = csv_bytes(list(made[0].key_row), (one.key_row.values() for one in made))
    advice = recipe.briefing
    if faults:
        sheet = _TASK_SHEET.format(question=recipe.question, clues=recipe.clues)
        files["students/task_sheet.md"] = sheet.replace(" \n", "\n").encode()
        files["marking_guide.md"] = "\n".join([_GUIDE, *(one.guide for one in made)]).encode()
        advice = f"Hand out {out / 'students/task_sheet.md'} with the data, and keep {out / 'marking_guide.md'}."
    write_new(out, files)
    paths = {name: str(out / file) for name, file in made[-1].names.items()}
    command = Command([paths.pop("data")])(route, {**paths, **recipe.settings})
    return (
        f"Wrote data for {students} students to {out / 'students'}, and the key to {out / 'answer_key.csv'}.\n"
        f"{advice} The key's estimates for the last student come from:\n  {command}"
    )
