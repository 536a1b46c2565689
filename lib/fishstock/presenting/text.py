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


def shell_word(path: object) -> str:
    """A path for a printed command. Double quotes suit every usual shell."""
    return f'"{path}"' if re.search(r"[\s&;()'<>|]", str(path)) else str(path)
