"""The form on which a student hands in the numbers: how it is written, and how it is read again."""

import re
from math import inf
from pathlib import Path

from fishstock.presenting.text import csv_bytes
from fishstock.reading.cells import Cell
from fishstock.reading.errors import InputError
from fishstock.reading.numbers import parse_number, plain
from fishstock.reading.worksheets import candidates, read_bytes

HEADER = ("question", "answer", "what to write")
_QUESTIONS = {
    "student": "The number of your simulated data. Leave it as it is",
    "name": "Your name",
    "estimate": "Part 2: the estimate from the data as they were given. Write the number alone",
    "lower": "Part 2: its lower 95% confidence limit",
    "upper": "Part 2: its upper limit. Write inf if it has none",
    "fault": "Part 3: the fault's name from the list on the task sheet",
    "where": "Part 3: the number of the {place} in which the fault first shows. Leave it empty if there is none",
    "direction": "Part 4: whether the fault makes the estimate too high or too low",
    "corrected": "Part 4: the estimate after your correction. Leave it empty if the data allow none",
    "conclusion": "Part 5: your two sentences",
}


def blank_form(student: int, place: str, has_interval: bool) -> bytes:
    """One question to a row, with the student's number filled in."""
    rows = [
        (name, student if name == "student" else "", text.format(place=place))
        for name, text in _QUESTIONS.items()
        if has_interval or name not in ("lower", "upper")
    ]
    return csv_bytes(HEADER, rows)


def _answer(row: list[Cell], at: int, width: int, delimiter: str) -> Cell:
    """In a text editor, a comma that is typed in an answer splits it into cells, which are joined again."""
    row = row + [""] * (width - len(row))
    extra = len(row) - width
    if delimiter and not extra and at + 1 < width and str(row[at + 1]).isdigit():  # its note was deleted too
        extra = 1
    if not (delimiter and extra):
        return row[at]
    return delimiter.join(map(str, row[at : at + extra + 1])).rstrip(delimiter)


def read_form(path: Path) -> dict[str, Cell]:
    """The answers by their questions, from a form that was saved as text or as a workbook."""
    for sheet in candidates(read_bytes(path), path.name, None, None):
        names = [[plain(str(cell)).lower() for cell in row] for row in sheet.all_rows]
        header = next((row for row in names if "question" in row and "answer" in row), None)
        if header is None:
            continue
        answers: dict[str, Cell] = {}
        for number, (words, row) in enumerate(zip(names, sheet.all_rows), 1):
            name = (words + [""] * len(header))[header.index("question")]
            if name in answers:
                raise InputError(f"{path.name}, row {number}: '{name}' is answered twice. Delete one of the rows.")
            if name in _QUESTIONS:
                answers[name] = _answer(row, header.index("answer"), len(header), sheet.delimiter)
        return answers
    raise InputError(f"{path.name}: it has no columns 'question' and 'answer'. Ask for the form as CSV or xlsx.")


def numbers_in(cell: Cell) -> list[float]:
    """What an answer can mean: 7,800 has two readings. Words around one number are ignored, but not a multiplier."""
    if isinstance(cell, str):
        text = plain(cell).lower()
        if text in ("inf", "infinity", "none", "∞"):
            return [inf]
        alone = re.fullmatch(r"[a-z~≈ ]*?([-+]?[\d.,][\d., ]*(?:e[-+]?\d+)?)([a-z/ ]*)", text)
        if not alone or re.match(r"(k|m|thousands?|millions?)\b", alone[2]):
            return []
        cell = alone[1]
    readings = (parse_number(cell, decimal) for decimal in ".,")
    return [value for value in dict.fromkeys(readings) if value is not None]
