"""Numbers and tables as text, for people and for spreadsheets."""

import csv
import io
import math
import re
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


def _csv_cell(value: Any) -> str:
    if isinstance(value, list):
        return _csv_cell(" ".join(map(_csv_cell, value)))
    if value is None or (isinstance(value, Real) and not isinstance(value, bool)):
        return f"{float(value):.12g}" if value is not None and math.isfinite(value) else ""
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
