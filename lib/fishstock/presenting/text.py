"""Numbers and tables as text, for people and for spreadsheets."""

import csv
import io
import math
import os
import re
import shlex
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_NUMBER = re.compile(r"[-+]?\d+\.?\d*(e[-+]?\d+)?")


def figure(value: Any, digits: int = 4) -> str:
    """A number to `digits` significant figures, or whole if it is longer; a dash if there is none."""
    if value is None or (isinstance(value, Real) and math.isnan(value)):
        return "–"
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    # Rounding twice keeps a last-bit difference between processors from tipping a tie.
    number = float(f"{float(value):.11g}") + 0.0
    if math.isinf(number):
        return "unbounded"
    return f"{number:,.0f}" if 10 ** (digits - 1) <= abs(number) < 1e9 else f"{number:.{digits}g}"


def _to_place(value: float, place: int) -> str:
    """A number rounded to the power of ten `place`."""
    if not -7 < math.log10(abs(value) or 1) < 15:
        return f"{value:.3g}"
    return f"{round(float(f'{value:.11g}'), -place):z,.{max(-place, 0)}f}"


def _last_place(value: float, digits: int) -> int:
    return math.floor(math.log10(abs(value)) + 1e-9) - digits + 1 if value else 0


def roughly(value: Any, digits: int = 3) -> str:
    """A number for a sentence: to `digits` significant figures, however large it is."""
    if not _is_finite(value):
        return figure(value)
    text = _to_place(value, _last_place(value, digits))
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def supported(estimate: float, lower: float, upper: float, whole: bool = False) -> tuple[str, str, str]:
    """An estimate and its limits, with no more digits than the nearer limit supports, and at least two.

    `whole` is for a count of animals, which below 1,000 is given to the nearest one.
    """
    gaps = [gap for gap in (estimate - lower, upper - estimate) if math.isfinite(gap) and gap > 1e-9 * abs(estimate)]
    if not gaps:
        return roughly(estimate), roughly(lower), roughly(upper)
    place = min(_last_place(min(gaps) / 3, 1), _last_place(estimate, 2))
    if whole:
        place = 0 if estimate < 1000 else max(place, 0)
    most = _last_place(estimate, 1) - place + 1

    def shown(value: float) -> str:
        if not math.isfinite(value) or value == 0:
            return figure(value)
        own = min(max(place, _last_place(value, max(most, 3))), _last_place(value, 2))
        return _to_place(value, max(own, 0) if whole else own)

    return shown(estimate), shown(lower), shown(upper)


def aligned(values: Sequence[Any], digits: int = 4) -> list[str]:
    """A column of numbers with the same decimals, enough for `digits` in the largest and two in most others."""
    sizes = sorted(abs(float(value)) for value in values if _is_finite(value) and abs(value) > 1e-12)
    if not sizes or sizes[-1] >= 1e12:
        return [figure(value, digits) for value in values]
    largest, small = (math.floor(math.log10(size) + 1e-9) + 1 for size in (sizes[-1], sizes[len(sizes) // 10]))
    enough = max(digits - largest, 2 - small, 0)
    decimals = next((n for n in range(enough) if all(abs(s - round(s, n)) <= 1e-10 * s for s in sizes)), enough)
    if decimals > 8:
        return [figure(value, digits) for value in values]
    return [f"{float(f'{v:.11g}'):z,.{decimals}f}" if _is_finite(v) else figure(v) for v in values]


def _is_finite(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def readable_rows(rows: Sequence[Sequence[Any]], digits: int = 4) -> list[list[str]]:
    """A table's rows as text, with each column's decimals aligned."""
    return [list(row) for row in zip(*(aligned(column, digits) for column in zip(*rows)))]


def _csv_cell(value: Any) -> str:
    if type(value) is float:
        return f"{value:.12g}" if math.isfinite(value) else ""
    if value is None:
        return ""
    if isinstance(value, list):
        return _csv_cell(" ".join(map(_csv_cell, value)))
    if not isinstance(value, str | bool) and isinstance(value, Real):
        return f"{float(value):.12g}" if math.isfinite(value) else ""
    text = str(value)
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def csv_bytes(header: Sequence[Any], rows: Iterable[Iterable[Any]]) -> bytes:
    """A CSV that Excel opens properly: text never runs as a formula, and non-ASCII text gets a byte-order mark."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows([map(_csv_cell, row) for row in (header, *rows)])
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def markdown_table(header: Sequence[Any], rows: Iterable[Iterable[Any]]) -> str:
    """A pipe table of our own text."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines)


def shell_word(path: object) -> str:
    """A user's text as one word of a printed command, which the shell will not expand or run."""
    text = str(path)
    if re.fullmatch(r"[\w@%+=:,./-]+", text):
        return text
    if os.name == "nt":
        return '"' + text.replace('"', '""') + '"'
    return shlex.quote(text)


def flatten(frame: Any) -> tuple[list[str], list[list[Any]]]:
    """A frame's header and rows, with each level of its index as a first column."""
    levels = [map(str, frame.index.get_level_values(level)) for level in range(frame.index.nlevels)]
    rows = [[*labels, *values] for *labels, values in zip(*levels, frame.to_numpy(dtype=object).tolist())]
    return [*(str(name or "") for name in frame.index.names), *map(str, frame.columns)], rows
