"""`fishstock mark`: compare a class's answer forms with the key, and write one table of marks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from math import inf, isclose, log
from pathlib import Path
from typing import Any

from fishstock.presenting.folder import write_new
from fishstock.presenting.text import csv_bytes
from fishstock.reading.cells import Cell
from fishstock.reading.errors import InputError
from fishstock.reading.numbers import infer_decimal, parse_number, plain
from fishstock.reading.worksheets import candidates, read_bytes
from fishstock.running.answer_form import numbers_in, read_form
from fishstock.tasks.common.faults import FAULT_NAMES

ESTIMATE_WITHIN, LIMIT_WITHIN, CORRECTED_WITHIN = 0.03, 0.1, 0.1
_METHODS = ("lesson", "fishstock")
_KEY_COLUMNS = {"student", "fault", "where", "where_within", "direction", "measurable"}
_KEY_COLUMNS |= {f"{method}_{part}" for method in _METHODS for part in ("estimate", "lower", "upper", "corrected")}
_PARTS = ("estimate (2)", "fault (2)", "where (1)", "direction (1)", "corrected (1)")
_COLUMNS = ("student", "name", "total (7)", *_PARTS, "to check", "fault named", "conclusion", "file")
_Key = Mapping[str, Any]


@dataclass
class _Answers:
    """One form. `unread` gathers the answers that were given but could not be understood."""

    cells: Mapping[str, Cell]
    unread: list[str] = field(default_factory=list)

    def text(self, question: str) -> str:
        return str(self.cells.get(question, "")).strip()

    def numbers(self, question: str) -> list[float]:
        found = numbers_in(self.cells.get(question, ""))
        if self.text(question) and not found:
            self.unread.append(f"'{question}' is not one number: {self.text(question)}")
        return found

    def choice(self, question: str, choices: Mapping[str, str]) -> str:
        """The one choice that the answer names, allowing for a slip in its spelling."""
        text = plain(self.text(question)).lower().rstrip(".")
        close = get_close_matches(text, choices, 1, 0.85)
        if text and not close:
            self.unread.append(f"'{question}' is none of the choices: {self.text(question)}")
        return choices[close[0]] if close else ""


def _near(readings: list[float], key: _Key, part: str, within: float) -> list[float]:
    """The readings that agree with the lesson's method or with fishstock's."""
    expected = [key[f"{method}_{part}"] for method in _METHODS if isinstance(key[f"{method}_{part}"], float)]
    return [value for value in readings if any(isclose(value, one, rel_tol=within) for one in expected)]


def _estimate_marks(answers: _Answers, key: _Key) -> int:
    is_right = bool(_near(answers.numbers("estimate"), key, "estimate", ESTIMATE_WITHIN))
    if key["lesson_lower"] == "":
        return 2 * is_right
    lower, upper = answers.numbers("lower"), answers.numbers("upper")
    # A limit this far out depends on where a search was stopped.
    far = 3 * key["lesson_estimate"]
    upper_is_right = _near(upper, key, "upper", LIMIT_WITHIN) or min(key["lesson_upper"], max(upper, default=0)) > far
    return is_right + bool(upper_is_right and _near(lower, key, "lower", LIMIT_WITHIN))


def _is_corrected(answers: _Answers, key: _Key) -> bool:
    """A correction must come near the right value, and nearer to it than to the uncorrected one."""

    def distance(value: float, part: str) -> float:
        expected = [key[f"{method}_{part}"] for method in _METHODS]
        return min(abs(log(value / one)) for one in expected if isinstance(one, float))

    near = _near(answers.numbers("corrected"), key, "corrected", CORRECTED_WITHIN)
    return any(distance(value, "corrected") < distance(value, "estimate") for value in near)


def _marks(answers: _Answers, key: _Key) -> list[int]:
    """Where the data show no one place, or allow no correction, that mark goes with the part before it."""
    is_named = answers.choice("fault", {name: name for name in FAULT_NAMES}) == key["fault"]
    directions = {f"{too}{way}": f"too {way}" for way in ("high", "low") for too in ("", "too ")}
    has_direction = answers.choice("direction", directions) == key["direction"]
    if key["where"] == "":
        is_placed = is_named
    else:
        is_placed = any(abs(value - key["where"]) <= key["where_within"] for value in answers.numbers("where"))
    if key["measurable"] == "yes":
        is_corrected = _is_corrected(answers, key)
    else:
        is_corrected = is_named and has_direction
    return [_estimate_marks(answers, key), 2 * is_named, int(is_placed), int(has_direction), int(is_corrected)]


def _read_key(path: Path) -> dict[float, _Key]:
    """Each student's row. A spreadsheet may have saved the key again, with its own delimiter and decimal mark."""
    for sheet in candidates(read_bytes(path), path.name, None, None):
        header, *rows = sheet.all_rows or [[]]
        if set(header) >= _KEY_COLUMNS:
            break
    else:
        raise InputError(f"{path}: this is no key to answer forms. `fishstock practice --faults` writes both.")
    decimal = infer_decimal(rows, sheet.delimiter) or "."

    def value(cell: Cell) -> Any:
        number = inf if cell == "inf" else parse_number(cell, decimal)
        return cell if number is None else number

    keys = [dict(zip(map(str, header), map(value, row))) for row in rows if any(row)]
    return {key["student"]: key for key in keys}


def _marked(path: Path, keys: Mapping[float, _Key]) -> dict[str, Any]:
    answers = _Answers(read_form(path))
    number = next(iter(answers.numbers("student")), 0.0)
    if number not in keys:
        raise InputError(
            f"{path.name}: the key has no student '{answers.text('student')}'. In the row 'student', write the number "
            "of that student's data."
        )
    marks = _marks(answers, keys[number])
    if not any(answers.text(question) for question in ("estimate", "fault", "direction")):
        answers.unread.append("the form was not filled in")
    return dict(zip(_PARTS, marks)) | {
        "student": int(number),
        "name": answers.text("name"),
        "total (7)": sum(marks),
        "to check": "; ".join(answers.unread),
        "fault named": answers.text("fault"),
        "conclusion": answers.text("conclusion"),
    }


def _forms_in(folder: Path, others: set[Path]) -> list[Path]:
    """Every file but the notebooks, the sheet and the data, so that a form is never passed over in silence."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder. Name the folder that holds the students' answer forms.")
    return [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file()
        and path.resolve() not in others
        and path.suffix not in (".ipynb", ".md")
        and not any(part.startswith((".", "~$", "simulated_")) for part in path.relative_to(folder).parts)
    ]


def mark_class(folder: Path, key: Path, out: Path) -> tuple[str, list[str]]:
    """Write the marks to `out`. Returns what was done, and what the teacher must look at."""
    keys = _read_key(key)
    rows: list[dict[str, Any]] = []
    for path in _forms_in(folder, {key.resolve(), out.resolve()}):
        try:
            row = _marked(path, keys)
        except InputError as error:
            row = {"to check": f"not marked. {error}"}
        rows.append(row | {"file": path.relative_to(folder).as_posix()})
    numbers = [row["student"] for row in rows if "student" in row]
    for row in rows:
        if numbers.count(row.get("student")) > 1:
            row["to check"] = f"student {row['student']} has more than one form; {row['to check']}".rstrip("; ")
    rows += [{"student": int(number), "to check": "no form was read"} for number in keys if number not in numbers]
    rows.sort(key=lambda row: row.get("student", inf))
    write_new(out.parent, {out.name: csv_bytes(_COLUMNS, ([row.get(name, "") for name in _COLUMNS] for row in rows))})
    problems = [
        f"{row.get('file') or 'Student ' + str(row['student'])}: {row['to check']}" for row in rows if row["to check"]
    ]
    done = (
        f"Marked {len(numbers)} forms for {len(keys)} students, and wrote the marks to {out}. They are out of 7. "
        "The other 3 marks are for the plots and the conclusion, and are yours to give."
    )
    return done, ["".join(filter(str.isprintable, problem)) for problem in problems]
