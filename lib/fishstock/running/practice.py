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
from fishstock.running.answer_form import blank_form
from fishstock.running.calls import analyse_one
from fishstock.running.commands import Command
from fishstock.running.results import Result
from fishstock.running.route import Route
from fishstock.tasks.common.faults import FAULT_NAMES, Planted, Practice, Tables

MOST_STUDENTS = 1000
LEAST_EFFECT, _MOST_DRAWS = 0.15, 300
_TASK_SHEET = """# Your task

This sheet follows lesson {lesson.number}. Use {lesson.method}.

You have a simulated data set of your own, in the file or files that carry your number.
{clues}

**{question}**

One thing is wrong with your data, or with what the usual method assumes about them. Your classmates may have other
faults. Yours is one of these, though not all of them can happen to your kind of data:
{faults}.

Hand in a notebook with these five parts, and the form `answers` that carries your number, filled in.

1. Plot the data, and say what you see. (2 marks)
2. Make the usual estimate from the data as they are, with a confidence interval if the form asks for one. (2 marks)
3. Name the fault, say where it first shows, and show your evidence. (3 marks)
4. Say which way the fault pushes the estimate. Correct it if you can, and estimate again. (2 marks)
5. Give the answer that you would defend, in two sentences that a manager could follow. (1 mark)
"""
_GUIDE = """# Marking guide

Keep this from the students, and keep the seed too, which is {seed}. `fishstock mark` marks parts 2 to 4 from the
answer forms, and accepts the result of either method below. Parts 1 and 5 are yours to mark.

- Part 1: give 1 mark for a plot with labelled axes, and 1 for a true description of it.
- Part 5: give the mark if the answer has the corrected estimate, its doubt, and the fault in plain words.

The corrected estimate is the best that could be had. A right interval misses the truth about one time in twenty, so
mark the reasoning, and not the distance from the truth.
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


def _in_words(estimate: float | None, lower: float | None = None, upper: float | None = None) -> str:
    if estimate is None:
        return "no estimate"
    if lower is None:
        return roughly(estimate)
    return "{} (95% confidence interval {} to {})".format(*supported(estimate, lower, upper or np.inf))


@dataclass(frozen=True)
class _Draw:
    """Data with a fault, and the lesson's answers to them as given and as corrected."""

    truth: dict[str, float]
    planted: Planted
    given: tuple[float, ...]
    corrected: tuple[float, ...]


def _by_lesson(route: Route, recipe: Practice, tables: Tables) -> tuple[float, ...]:
    """A missing upper limit is infinite, and any other missing number is NaN."""
    lesson = recipe.lesson
    if callable(lesson.answer):
        return lesson.answer(tables)
    result = _analysed(route, tables, {**recipe.settings, **lesson.settings})
    estimate, *limits = (last(result[name]) for name in lesson.answer)
    # With unequal efforts, Moran's estimate has no name of its own, and is the main one.
    found = [estimate or result.estimate or np.nan]
    return (*found, limits[0] or np.nan, limits[1] or np.inf) if limits else tuple(found)


def _dealt(recipe: Practice, seed: int, number: int) -> str:
    """The faults are dealt like cards: each round of students gets one of every kind, in a new order."""
    round_of_cards, place = divmod(number - 1, len(recipe.faults))
    return str(np.random.default_rng([seed, round_of_cards, 0, 2]).permutation(list(recipe.faults))[place])


def _draw(route: Route, recipe: Practice, fault: str, rng: np.random.Generator) -> _Draw:
    """Draw until the lesson's method gives an estimate, and the fault moves it by `LEAST_EFFECT` to a factor of 5."""
    for _ in range(_MOST_DRAWS):
        tables, truth = recipe.simulate(rng)
        if recipe.with_clues:
            tables = recipe.with_clues(tables, rng)
        planted = recipe.faults[fault](tables, truth, rng)
        given, corrected = (_by_lesson(route, recipe, one) for one in (planted.faulty, planted.mended))
        if 1 + LEAST_EFFECT <= max(given[0] / corrected[0], corrected[0] / given[0]) <= 5:
            return _Draw(truth, planted, given, corrected)
    raise InputError(f"No draw of the fault '{fault}' moved the estimate enough. Choose another --seed.")


def _guide_entry(title: str, draw: _Draw, faulty: Result, mended: Result) -> str:
    name, value = next(iter(draw.truth.items()))
    as_given, corrected = (_in_words(one.estimate, one.lower, one.upper) for one in (faulty, mended))
    return (
        f"## {title}\n\n- The student should find: {draw.planted.finding}\n"
        f"- By the lesson's method: {_in_words(*draw.given)} as given, and {_in_words(*draw.corrected)} corrected.\n"
        f"- By `fishstock`: {as_given} as given, and {corrected} corrected.\n"
        f"- The truth (`{name}` in the key): {roughly(value)}.\n"
        f"- What `fishstock` warns of: {' '.join(faulty.warnings) or 'nothing.'}\n"
    )


def _for_marking(number: int, draw: _Draw, faulty: Result, mended: Result) -> dict[str, Any]:
    """The columns of the key that `fishstock mark` reads."""
    estimate, *limits = draw.given
    lower, upper = limits or (np.nan, np.nan)
    return {
        "student": number,
        "where": draw.planted.where,
        "where_within": draw.planted.slack,
        "direction": "too high" if estimate > draw.corrected[0] else "too low",
        "measurable": "yes" if draw.planted.measurable else "no",
        "lesson_estimate": estimate,
        "lesson_lower": lower,
        "lesson_upper": "inf" if upper == np.inf else upper,
        "lesson_corrected": draw.corrected[0],
        "fishstock_estimate": faulty.estimate,
        "fishstock_lower": faulty.lower,
        "fishstock_upper": faulty.upper,
        "fishstock_corrected": mended.estimate,
    }


def _student(route: Route, recipe: Practice, seed: int, number: int, faults: bool) -> _Student:
    if faults:
        fault = _dealt(recipe, seed, number)
        draw = _draw(route, recipe, fault, np.random.default_rng([seed, number, 1]))
        tables, truth = draw.planted.faulty, draw.truth
    else:
        tables, truth = recipe.simulate(np.random.default_rng([seed, number]))
    stem = f"students/simulated_{recipe.noun}_{number:02}"
    names = {name: f"{stem}.csv" if name == "data" else f"{stem}_{name}.csv" for name in tables}
    files = {names[name]: data for name, data in _as_csv(tables).items()}
    result = _analysed(route, tables, recipe.settings)
    row = {"file": names["data"], **truth, **{name: last(result[name]) for name in recipe.answers}}
    if not faults:
        return _Student(files, names, row, "")
    mended = _analysed(route, draw.planted.mended, recipe.settings)
    row |= {"fault": fault, "corrected_estimate": mended.estimate, **_for_marking(number, draw, result, mended)}
    files[f"students/answers_{number:02}.csv"] = blank_form(number, recipe.place, len(draw.given) > 1)
    return _Student(files, names, row, _guide_entry(f"Student {number}: {fault}", draw, result, mended))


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
        sheet = _TASK_SHEET.format(
            question=recipe.question, clues=recipe.clues, lesson=recipe.lesson, faults=", ".join(FAULT_NAMES)
        )
        files["students/task_sheet.md"] = sheet.replace(" \n", "\n").encode()
        files["marking_guide.md"] = "\n".join([_GUIDE.format(seed=seed), *(one.guide for one in made)]).encode()
        advice = (
            f"Hand out {out / 'students/task_sheet.md'} with the data and the answer forms, and keep "
            f"{out / 'marking_guide.md'}. `fishstock mark` marks the forms that come back."
        )
    write_new(out, files)
    paths = {name: str(out / file) for name, file in made[-1].names.items()}
    command = Command([paths.pop("data")])(route, {**paths, **recipe.settings})
    return (
        f"Wrote data for {students} students to {out / 'students'}, and the key to {out / 'answer_key.csv'}.\n"
        f"{advice} The key's estimates for the last student come from:\n  {command}"
    )
