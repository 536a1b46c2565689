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


def read_form(path: Path) -> dict[str, Cell]:
    """The answers by their questions, from a form that was saved as text or as a workbook."""
    for sheet in candidates(read_bytes(path), path.name, None, None):
        rows = [[*row, "", ""] for row in sheet.all_rows]
        names = [plain(str(row[0])).lower() for row in rows]
        if not any(name == HEADER[0] and plain(str(row[1])).lower() == HEADER[1] for name, row in zip(names, rows)):
            continue
        answers: dict[str, Cell] = {}
        for at, (name, row) in enumerate(zip(names, rows), 1):
            if name in answers:
                raise InputError(f"{path.name}, row {at}: '{name}' is answered twice. Delete one of the rows.")
            if name in _QUESTIONS:
                # In a text editor, a comma that is typed in an answer splits it into cells.
                parts = [cell for cell in row[2:] if cell != ""][:-1]
                answers[name] = sheet.delimiter.join(map(str, [row[1], *parts])) if parts else row[1]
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
