"""Find the header row, and match its cells to our column names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from fishstock.reading.errors import InputError, listing, quoted, suggestion
from fishstock.reading.forms import Column, Form
from fishstock.reading.numbers import is_number, plain
from fishstock.reading.worksheets import Cell, Worksheet

_BRACKETS = re.compile(r"[(\[{【〔]([^)\]}】〕]*)[)\]}】〕]")
_WEIGHT = r"kgs?|g|t|mt|lbs?|tons?|tonnes?|kilos?|kilograms?|grams?|pounds?|トン|キロ"
_UNIT = re.compile(rf"(?: in | |(?<=[^ -~]))({_WEIGHT}|n|no|numbers?|weight|h|hrs?|hours|boats|years?|yr|m|%|pct)$")
_WEIGHED = re.compile(rf"(?<![a-z])({_WEIGHT}|weight|biomass)(?![a-z])|重量")
_FILLER = re.compile(r"^(total|daily|fishing|(amount|number|no)( of)?|総|日別) ?")


def text_of(cell: Cell) -> str:
    """A cell as a label: 2024.0 from a workbook reads 2024."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """A header's name, lower case and single-spaced, and the unit in its brackets or at its end."""
    text = plain(header)
    unit = " ".join(_BRACKETS.findall(text)).strip()
    name = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", _BRACKETS.sub(" ", text)).casefold()
    name = re.sub(r"[\s_\-.:*#,/\"']+", " ", name).strip()
    return re.sub(r"(?<=[^ -~]) (?=[^ -~])", "", name), unit


def unit_of(header: str) -> str:
    """The unit that a header states, if any."""
    name, unit = split_header(header)
    suffix = _UNIT.search(name)
    return unit or (suffix[1] if suffix else "")


def means_weight(text: str) -> bool:
    """Whether a header or a unit says that the values are weights."""
    return bool(_WEIGHED.search(plain(text).casefold().replace("_", " ")))


@lru_cache(maxsize=65536)
def _rank(header: str, name: str, column: Column) -> int | None:
    """How surely the header means our column: 0 a usual name, 1 with filler words, 2 a fallback."""
    whole = split_header(header)[0]
    forms = {whole, _UNIT.sub("", whole)}
    shortened = {_FILLER.sub("", form) for form in forms}
    names = {name.replace("_", " "), name.replace("_", ""), *column.names.split(", ")}
    tests = (forms & names, shortened & names, (forms | shortened) & set(column.fallbacks.split(", ")) - {""})
    return next((rank for rank, found in enumerate(tests) if found), None)


def locate(cells: Sequence[str], wanted: str) -> list[int]:
    """The columns that the user's own words name: by header, else by number from 1."""
    tests = (
        lambda cell: cell == wanted.strip(),
        lambda cell: plain(cell).casefold() == plain(wanted).casefold(),
        lambda cell: split_header(cell)[0] == plain(wanted).casefold().replace("_", " "),
    )
    for test in tests:
        if found := [index for index, cell in enumerate(cells) if cell and test(cell)]:
            return found
    return [int(wanted) - 1] if wanted.isdecimal() and 1 <= int(wanted) <= len(cells) else []


@dataclass(frozen=True)
class Header:
    """A row read as the header of one form. `matches` has each name's equally good columns, from 0."""

    grid: Worksheet
    row: int
    cells: list[str]
    form: Form
    matches: dict[str, list[int]]

    @property
    def missing(self) -> list[str]:
        """The required columns that it lacks."""
        return [name for name in self.form.required if name not in self.matches]

    @property
    def score(self) -> tuple[bool, int, int, int]:
        """A title can hold a column's name, but the true header holds more."""
        words = sum(bool(cell) and not is_number(cell) for cell in self.cells)
        return not self.missing, len(self.matches), words, len(self.cells)


def _match(cells: list[str], form: Form, given: Mapping[str, str], reserved: list[int]) -> dict[str, list[int]]:
    matches = {name: found for name, wanted in given.items() if (found := locate(cells, wanted))}
    for rank in range(3):
        for name in form.names:
            taken = {index for found in matches.values() for index in found}.union(reserved)
            found = [
                i
                for i, cell in enumerate(cells)
                if cell and i not in taken and _rank(cell, name, form.vocabulary[name]) == rank
            ]
            if found and name not in matches and name not in given:
                matches[name] = found
    return matches


def _best_row(grid: Worksheet, forms: Sequence[Form], given: Mapping[str, str], by: str | None) -> Header | None:
    headers = []
    for index, row in enumerate(grid.top):
        if any(isinstance(cell, str) and cell and not is_number(cell) for cell in row):
            cells = [text_of(cell or grid.merged.get((index, i), "")) for i, cell in enumerate(row)]
            # A year column can both split the seasons and complete their dates.
            reserved = [
                i for i in (locate(cells, by) if by else []) if split_header(cells[i])[0] not in ("year", "年", "西暦")
            ]
            tried = [Header(grid, index, cells, form, _match(cells, form, given, reserved)) for form in forms]
            # The first complete form wins: they are listed from the most particular to the least.
            headers.append(
                min(
                    tried,
                    key=lambda header: (len(header.missing), bool(header.missing) * -len(header.matches)),
                )
            )
    return max(headers, key=lambda header: header.score, default=None)


def find_header(
    grids: list[Worksheet], name: str, forms: Sequence[Form], given: Mapping[str, str], by: str | None
) -> Header:
    """The one header among the candidate grids, with exactly one column for each name that it has."""
    known = list(dict.fromkeys(column for form in forms for column in form.names))
    for column in given.keys() - known:
        raise InputError(f"columns: {quoted(column)} is not one of our names. {suggestion(column, known)}")
    forms = [form for form in forms if given.keys() <= set(form.names)]
    if not forms:
        raise InputError(f"columns: {listing(given)} belong to different layouts. Name those of one.")
    headers = [header for grid in grids if (header := _best_row(grid, forms, given, by))]
    if not headers:
        needed = listing(forms[-1].required)
        raise InputError(f"{name}: there is no header row. Add one that names the columns: {needed}.")
    sheets = [quoted(header.grid.sheet) for header in headers if header.grid.sheet and not header.missing]
    if len(sheets) > 1:
        raise InputError(f"{name}: several sheets hold such data ({listing(sheets)}). Choose one with `sheet`.")
    header = max(headers, key=lambda header: header.score)
    where = f"{name}, row {header.row + 1}"
    seen = listing(quoted(cell) for cell in header.cells if cell)
    for column in given.keys() - header.matches.keys():
        raise InputError(f"{where}: no header {quoted(given[column])} among {seen}. Correct `columns`.")
    if header.missing:
        column = header.missing[0]
        hint = (
            ""
            if seen.isascii() or header.grid.sheet
            else f" If these look garbled, set `encoding` (tried {header.grid.encoding})."
        )
        raise InputError(
            f"{where}: no column for {column} among {seen}. "
            f'Rename one, or name it with `columns`: -p columns "{column}=YOUR HEADER".{hint}'
        )
    if "date" in header.matches and "period" not in given:
        for column in ("period", "year", "month"):
            header.matches.pop(column, None)
    for column, found in header.matches.items():
        if len(found) > 1:
            rivals = " and ".join(f"{quoted(header.cells[index])} (column {index + 1})" for index in found)
            raise InputError(
                f"{where}: {rivals} could each be the {column}. "
                f'Choose by header or number with `columns`: -p columns "{column}={found[0] + 1}".'
            )
    if len({found[0] for found in header.matches.values()}) < len(header.matches):
        raise InputError(f"{where}: `columns` gives one header to two names. Give each its own.")
    return header
