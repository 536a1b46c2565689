"""Numbers as people type them: decimal commas, thousands separators, full-width digits, per cent."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from fishstock.reading.cells import Cell

_SPACED = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_FORMS = {
    decimal: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:(?:{group}\d\d)*{group}\d{{3}}|(?:{group}\d{{3}})+))"
        rf"(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for decimal, point, group in ((".", r"\.", ","), (",", ",", r"\."))
}
_MISSING = {
    "",
    "-",
    "--",
    "—",
    "–",
    "ー",
    "?",
    ".",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "null",
    "none",
    "nd",
    "欠測",
    "不明",
}


def plain(text: str) -> str:
    """Full-width forms as ASCII, and every kind of space and minus as the ordinary one."""
    if text.isascii():
        return text.strip()
    # NFKC would turn the footnote mark in "12¹" into a digit.
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹①-⑳]", "*", text)
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip()


def as_typed(text: str) -> str:
    """Full-width forms as ASCII. Superscripts, fractions and circled numbers stay, since they tell names apart."""
    if text.isascii():
        return text.strip()
    parts = re.split("([⁰¹²³⁴⁵⁶⁷⁸⁹⁻①-⑳¼-¾⅐-⅞]+)", text.replace("㎡", "m²"))
    return "".join(part if at % 2 else unicodedata.normalize("NFKC", part) for at, part in enumerate(parts)).strip()


def is_missing(cell: Cell) -> bool:
    """Whether the cell is empty, or one of the usual signs for no value."""
    return isinstance(cell, str) and plain(cell).lower() in _MISSING


def parse_number(cell: Cell, decimal: str) -> float | None:
    """The cell's value under the given decimal mark; None if it is no number. Per cent becomes a share."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) and math.isfinite(cell) else None
    return _parse_text(cell, decimal)


@lru_cache(maxsize=4096)
def _parse_text(cell: str, decimal: str) -> float | None:
    # Spreadsheets protect a value from reformatting as '12 or ="12".
    text = _SPACED.sub("", re.sub(r"""^'|^="(.*)"$""", r"\1", plain(cell)))
    text, divisor = (text[:-1].rstrip(), 100) if text.endswith("%") else (text, 1)
    if not _FORMS[decimal].fullmatch(text):
        return None
    value = float(text.replace("," if decimal == "." else ".", "").replace(",", ".")) / divisor
    return value + 0.0 if math.isfinite(value) else None


def label_text(cell: Cell) -> str:
    """A label in lower case. A whole number is plain digits, even if it was formatted as 2,016 or 1E+00."""
    number = parse_number(cell, ".")
    return f"{number:.0f}" if number is not None and number == int(number) else plain(str(cell)).lower()


@lru_cache(maxsize=8192)
def is_number(cell: Cell) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None


def infer_decimal(columns: Iterable[list[Cell]], delimiter: str) -> str | None:
    """The file's decimal mark, or None if values such as 1,036 could be read either way.

    A value that only one mark can read settles it. Failing that, a point is assumed, except in a file with
    semicolons, or where the column's other values suggest the opposite reading.
    """
    votes, doubt = {".": 0, ",": 0}, False
    for cells in columns:
        readings = [(parse_number(cell, "."), parse_number(cell, ",")) for cell in cells if isinstance(cell, str)]
        votes["."] += sum(point is not None and comma is None for point, comma in readings)
        votes[","] += sum(comma is not None and point is None for point, comma in readings)
        clear = [point for point, comma in readings if point and point == comma]
        for point, comma in readings:
            if point is not None and comma is not None and point != comma:
                has_comma = point > comma
                in_hundreds = bool(clear) and max(clear) >= 100
                unusual = (delimiter != "," and not in_hundreds) if has_comma else in_hundreds
                doubt = doubt or delimiter == ";" or unusual
    if any(votes.values()):
        return "," if votes[","] > votes["."] else "."
    return None if doubt else "."
