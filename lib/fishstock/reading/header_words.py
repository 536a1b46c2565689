"""What the words of one header say: its name, its unit, and which of our columns it means."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from fishstock.reading.cells import Cell
from fishstock.reading.forms import Column, Form
from fishstock.reading.numbers import as_typed, plain
from fishstock.reading.units import ENDING, NUMBER, size_of

NONE = "none"
"""In `columns` or `by`, this says that the file has no such column."""
_NO_COLUMN = (NONE, "None", "null")
_BRACKETS = re.compile(r"[(\[{【〔]([^)\]}】〕]*)[)\]}】〕]")
_CITATION = re.compile(r"(?:.*\D)?(?:19|20)\d\d[a-z]?")
_FILLER = re.compile(r"^(total|daily|fishing|(amount|number|no)( of)?|総|日別) ?")


def _lowered(power: re.Match[str]) -> str:
    """A superscript that is no footnote mark: m² becomes m2, and 10³ becomes 10^3."""
    return "^" * (power.string[power.start() - 1] == "0") + unicodedata.normalize("NFKC", power[0])


def text_of(cell: Cell) -> str:
    """A cell as a label: 2024.0 from a workbook reads 2024."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def label_at(raw: Sequence[Cell], position: int) -> str:
    """One cell of a row, as text to compare."""
    text = text_of(raw[position]) if position < len(raw) else ""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).strip()


def name_at(raw: Sequence[Cell], position: int) -> str:
    """One cell of a row, as the name of a season or a sample."""
    return as_typed(text_of(raw[position])) if position < len(raw) else ""


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """A header's name, lower case and single-spaced, and the unit in its brackets or at its end."""
    units = (part.strip() for part in _BRACKETS.findall(as_typed(header).replace("−", "-")))
    unit = " ".join(part for part in units if not _CITATION.fullmatch(part)).strip()
    text = plain(re.sub(r"(?<=10)[²³⁴⁵⁶⁹]|(?<=m)²", _lowered, header))
    name = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", _BRACKETS.sub(" ", text)).casefold()
    name = re.sub(r"(?<=[a-z]) ?/ ?(?=[a-z\d])", " per ", name)
    name = re.sub(r"[\s_\-.:*#,/\"']+", " ", name).strip()
    return re.sub(r"(?<=[^ -~]) (?=[^ -~])", "", name), unit


def unit_of(header: str) -> str:
    """The unit that a header states, if any."""
    name, unit = split_header(header)
    suffix = ENDING.search(name)
    return unit or (suffix[1] if suffix else "")


def unit_in_title(title: str) -> str:
    """The unit that a table's title states. Its brackets may hold any remark, so they must hold a known unit."""
    parts = (re.sub(r"(?i)^(\w+ )?in |^units? ?: ?", "", part.strip()) for part in _BRACKETS.findall(as_typed(title)))
    return next((part for part in parts if size_of(part) and not re.fullmatch(rf"10?|{NUMBER}", part.lower())), "")


def transformed(header: str) -> str:
    """What a header says that its values are, if they are not the plain quantity."""
    name, unit = split_header(header)
    if re.search(r"\bcum(ul(ative|ated)?)?\b|running total|to date|累[積計]", f"{name} {unit.lower()}"):
        return "running totals"
    is_log = re.fullmatch(r"(ln|log|log10)( scale)?|対数", unit.lower()) or re.match(
        r"ln \S|log(10)?\(|ln\(", f"{name}({unit}" if unit else name
    )
    return "logarithms" if is_log else ""


@lru_cache(maxsize=65536)
def rank_of(header: str, name: str, column: Column) -> int | None:
    """How surely the header means our column: 0 a usual name, 1 with filler words, 2 a fallback."""
    whole = split_header(header)[0]
    forms = {whole, ENDING.sub("", whole)}
    shortened = {_FILLER.sub("", form) for form in forms}
    names = {name.replace("_", " "), name.replace("_", ""), *column.names.split(", ")}
    patterned = column.pattern and any(re.fullmatch(column.pattern, form) for form in forms | shortened)
    tests = (
        forms & names,
        shortened & names or patterned,
        (forms | shortened) & set(column.fallbacks.split(", ")) - {""},
    )
    return next((rank for rank, found in enumerate(tests) if found), None)


def means(header: str, name: str, form: Form, surely: bool = False) -> bool:
    """Whether a header is one for the column `name`. If `surely`, a fallback does not count."""
    return name in form.vocabulary and rank_of(header, name, form.vocabulary[name]) in ((0, 1) if surely else (0, 1, 2))


def locate(cells: Sequence[str], wanted: str) -> list[int]:
    """The columns that the user's own words name: by header, else by number from 1, as 3 or #3."""
    tests = (
        lambda cell: cell == wanted.strip(),
        lambda cell: plain(cell).casefold() == plain(wanted).casefold(),
        lambda cell: split_header(cell)[0] == plain(wanted).casefold().replace("_", " "),
    )
    for test in tests:
        if found := [index for index, cell in enumerate(cells) if cell and test(cell)]:
            return found
    number = wanted.strip().removeprefix("#")
    return [int(number) - 1] if number.isdecimal() and 1 <= int(number) <= len(cells) else []


def spelt(cells: Sequence[str], places: Sequence[int]) -> str:
    """The words that `locate_all` takes for these columns: their headers if those are unique, else their numbers."""
    names = "+".join(cells[at] for at in places)
    if names not in _NO_COLUMN and "|" not in names and locate_all(cells, names, "+") == [[at] for at in places]:
        return names
    return "+".join(f"#{at + 1}" for at in places)


def locate_all(cells: Sequence[str], wanted: str | Sequence[str] | None, mark: str) -> list[list[int]]:
    """The columns that each of several names could be. Text that is no header is split at `mark`."""
    if isinstance(wanted, str):
        wanted = [wanted] if locate(cells, wanted) else [part.strip() for part in wanted.split(mark)]
    return [locate(cells, one) for one in wanted or []]
