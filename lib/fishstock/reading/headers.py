"""Find the header row, and match its cells to our column names."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any

from fishstock.reading.errors import InputError, MissingColumn, listing, quoted, suggestion
from fishstock.reading.forms import Column, Form
from fishstock.reading.numbers import is_number, plain
from fishstock.reading.worksheets import SPACES, Cell, Worksheet

_BRACKETS = re.compile(r"[(\[{【〔]([^)\]}】〕]*)[)\]}】〕]")
_WEIGHT = r"kgs?|g|t|kt|mt|lbs?|tons?|tonnes?|kilos?|kilograms?|grams?|pounds?|トン|キロ"
_UNIT = re.compile(
    rf"(?: in | |(?<=[^ -~]))({_WEIGHT}|n|no|numbers?|weight|h|hrs?|hours|boats|"
    r"thousands?|millions?|m2|ha|years?|yr|m|%|pct)$"
)
_WEIGHED = re.compile(rf"(?<![a-z])({_WEIGHT}|weight|biomass)(?![a-z])|重量")
_FILLER = re.compile(r"^(total|daily|fishing|(amount|number|no)( of)?|総|日別) ?")
_LETTER = re.compile(r"[^\W\d]")
_NAMING = ("stock", "species", "place", "grade")
_ADDITIVE = ("catch", "effort", "count", "spawners", "recruits")


def text_of(cell: Cell) -> str:
    """A cell as a label: 2024.0 from a workbook reads 2024."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """A header's name, lower case and single-spaced, and the unit in its brackets or at its end."""
    text = plain(header)
    unit = " ".join(_BRACKETS.findall(text)).strip()
    name = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", _BRACKETS.sub(" ", text)).casefold()
    name = re.sub(r"(?<=[a-z]) ?/ ?(?=[a-z\d])", " per ", name)
    name = re.sub(r"[\s_\-.:*#,/\"']+", " ", name).strip()
    return re.sub(r"(?<=[^ -~]) (?=[^ -~])", "", name), unit


def unit_of(header: str) -> str:
    """The unit that a header states, if any."""
    name, unit = split_header(header)
    suffix = _UNIT.search(name)
    return unit or (suffix[1] if suffix else "")


def unit_in_title(title: str) -> str:
    """The unit that a table's title states. Its brackets may hold any remark, so they must hold a known unit."""
    known = rf"(?:(?:\w+ )?in )?((?:(?:thousand|million)s?|'?1?,?000s?|[千万億]|百万)? ?(?:{_WEIGHT}|尾)?)"
    found = (re.fullmatch(known, part.strip(), re.IGNORECASE) for part in _BRACKETS.findall(plain(title)))
    return next((one[1] for one in found if one), "")


def means_weight(text: str) -> bool:
    """Whether a header or a unit says that the values are weights."""
    return bool(_WEIGHED.search(plain(text).casefold().replace("_", " ")))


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
def _rank(header: str, name: str, column: Column) -> int | None:
    """How surely the header means our column: 0 a usual name, 1 with filler words, 2 a fallback."""
    whole = split_header(header)[0]
    forms = {whole, _UNIT.sub("", whole)}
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
    return name in form.vocabulary and _rank(header, name, form.vocabulary[name]) in ((0, 1) if surely else (0, 1, 2))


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


def locate_all(cells: Sequence[str], wanted: str | Sequence[str] | None, mark: str) -> list[list[int]]:
    """The columns that each of several names could be. Text that is no header is split at `mark`."""
    if isinstance(wanted, str):
        wanted = [wanted] if locate(cells, wanted) else [part.strip() for part in wanted.split(mark)]
    return [locate(cells, one) for one in wanted or []]


@dataclass(frozen=True)
class Header:
    """A row read as the header of one form. `matches` has each name's equally good columns, from 0.

    A column that is added to another has that one's name, a plus sign and a number. `depth` counts header rows.
    """

    grid: Worksheet
    row: int
    cells: list[str]
    form: Form
    matches: dict[str, list[int]]
    depth: int = 1

    @property
    def missing(self) -> list[str]:
        """The required columns that it lacks."""
        return [name for name in self.form.required if name not in self.matches]

    @property
    def score(self) -> tuple[int, ...]:
        """A title can hold a column's name, but the true header holds more. A row of data holds more numbers."""
        words, numbers = (sum(bool(cell) and is_number(cell) == kind for cell in self.cells) for kind in (False, True))
        complete, delimited = not self.missing, self.grid.delimiter != SPACES
        return (
            complete,
            complete and delimited,
            complete * len(self.matches),
            complete or (delimited and len(self.cells) > 1),
            not numbers,
            len(self.matches),
            delimited and words > 1,
            words,
            len(self.cells),
        )

    @property
    def body(self) -> list[list[Cell]]:
        """The rows below it."""
        return self.grid.all_rows[self.row + 1 :]


Names = list[tuple[str, ...]]
"""Each column's header. One on two rows has three readings: both parts, the lower, and the upper."""


def _two_rows(upper: list[str], lower: list[str]) -> Names | None:
    """The headers, if `upper` has one that spans several in `lower`, as Catch does over males and females."""
    upper, lower = (row + [""] * (max(len(upper), len(lower)) - len(row)) for row in (upper, lower))
    is_title = sum(map(bool, upper)) < 2 and all(lower[index] for index, cell in enumerate(upper) if not cell)
    if (is_title and (upper[0] or not lower[0])) or any(map(is_number, upper)):
        return None
    spanned: set[int] = set()
    for index in range(1, len(upper)):
        if upper[index - 1] and upper[index] in ("", upper[index - 1]) and lower[index - 1] and lower[index]:
            upper[index] = upper[index - 1]
            spanned |= {index - 1, index}
    numbers = {index: cell for index, cell in enumerate(lower) if is_number(cell)}
    counted = all(
        cell == "1" or lower[index - 1] == f"{float(cell) - 1:g}" for index, cell in numbers.items() if cell.isdecimal()
    )
    if not spanned or not (numbers.keys() <= spanned and counted and all(map(str.isdecimal, numbers.values()))):
        return None
    if not numbers and all(re.fullmatch(r"[(\[].*[)\]]|", cell) for cell in lower):
        return None  # a row of units
    return [
        (f"{top} {low}", low, top) if top and low and top != low else (top or low,) for top, low in zip(upper, lower)
    ]


def header_rows(grid: Worksheet) -> Iterator[tuple[int, Names, int]]:
    """Each row near the top that could be a header: its index, its columns' names, and how many rows it takes."""
    texts = [[text_of(cell) for cell in row] for row in grid.top]
    for index, row in enumerate(texts):
        above = texts[index - 1] if index else []
        below = texts[index + 1] if index + 1 < len(texts) else []
        if any(above) and any(row) and (both := _two_rows(above, row)):
            yield index, both, 2
        elif any(row) and any(below) and _two_rows(row, below):
            continue
        if any(row):
            cells = [cell or text_of(grid.merged.get((index, at), "")) for at, cell in enumerate(row)]
            # R writes no header over its row names.
            shifted = grid.delimiter == SPACES and {len(one) for one in texts[index + 1 :] if one} == {len(row) + 1}
            yield index, [(cell,) for cell in [""] * shifted + cells], 1


def _ranks(names: Names, name: str, form: Form) -> list[int | None]:
    """Each column's rank. Of a header on two rows, the upper part alone is the weakest reading."""
    column = form.vocabulary[name]
    ranks = ([_rank(part, name, column) if part else None for part in parts] for parts in names)
    best = (min((r + (at == 2) for at, r in enumerate(found) if r is not None), default=None) for found in ranks)
    # A running total counts only if nothing else does, and is then refused.
    return [3 if rank is not None and transformed(parts[0]) else rank for rank, parts in zip(best, names)]


def _match(names: Names, form: Form, given: Mapping[str, str], reserved: list[int]) -> dict[str, list[int]]:
    matches: dict[str, list[int]] = {}
    for name, wanted in given.items():
        for part in (0, 1):
            cells = [parts[min(part, len(parts) - 1)] for parts in names]
            if name not in matches and all(found := locate_all(cells, wanted, "+")):
                matches |= {f"{name}+{number}" if number else name: one for number, one in enumerate(found)}
    ranks = {name: _ranks(names, name, form) for name in form.names if name not in given}
    for rank, name in product(range(4), ranks):
        if name not in matches and rank in ranks[name]:
            taken = {index for found in matches.values() for index in found}.union(reserved)
            if free := [index for index, own in enumerate(ranks[name]) if own == rank and index not in taken]:
                matches[name] = free
    # A required column may take one that an optional name had claimed.
    for name, other in product(form.required, form.optional):
        claimed = name in ranks.keys() - matches.keys() and other in matches.keys() - given.keys()
        if claimed and all(ranks[name][index] is not None for index in matches[other]):
            matches[name] = matches.pop(other)
    return matches


def _best_row(grid: Worksheet, forms: Sequence[Form], given: Mapping[str, str], by: Any) -> Header | None:
    headers = []
    for index, names, depth in header_rows(grid):
        # On two rows, a column of names is known by the lower alone.
        cells = [parts[any(means(low, kind, forms[0]) for low in parts[1:2] for kind in _NAMING)] for parts in names]
        # Most rows near the top are data, which past the first few need no closer look unless they hold a word.
        if any(cell and not is_number(cell) and (index < 20 or _LETTER.search(cell)) for cell in cells):
            # A year column can both split the seasons and complete their dates.
            splitting = [at for found in locate_all(cells, by, ",") for at in found]
            reserved = [at for at in splitting if not means(cells[at], "year", forms[0], surely=True)]
            tried = [Header(grid, index, cells, form, _match(names, form, given, reserved), depth) for form in forms]
            # The first complete form wins: they are listed from the most particular to the least.
            headers.append(min(tried, key=lambda one: (len(one.missing), bool(one.missing) * -len(one.matches))))
    return max(headers, key=lambda header: header.score, default=None)


def only_sheet(headers: Sequence[Header], name: str) -> Header:
    """The best of the headers that were found, unless several worksheets have a complete one."""
    sheets = [quoted(header.grid.sheet) for header in headers if header.grid.sheet and not header.missing]
    if len(sheets) > 1:
        raise InputError(f"{name}: several sheets hold such data ({listing(sheets)}). Choose one with `sheet`.")
    return max(headers, key=lambda header: header.score)


def _missing_column(header: Header, where: str, seen: str) -> MissingColumn:
    """Only the unused columns that hold numbers, and mean nothing else, can be the missing one."""
    column, used = header.missing[0], {index for found in header.matches.values() for index in found}
    below, others = header.grid.top[header.row + 1 :], header.form.vocabulary.keys() - {column}
    numeric = [
        cell
        for index, cell in enumerate(header.cells)
        if cell and index not in used and any(is_number(one) for row in below for one in row[index : index + 1])
        if not is_number(cell) and not any(means(cell, name, header.form, True) for name in others)
    ]
    # One of a numbered run, such as an age in a table, would give a number, and a wrong one. So would a logarithm.
    stems = Counter(re.sub(r"\d+", "#", cell) for cell in numeric)
    numeric = [cell for cell in numeric if stems[re.sub(r"\d+", "#", cell)] < 3 and not transformed(cell)]
    advice = f"Add a column headed {column}: {header.form.vocabulary[column].meaning}."
    if numeric:
        options = ("one of " if numeric[1:] else "") + listing(map(quoted, numeric), 6)
        advice += f' Or, if it is {options}, say so with `columns`: -p columns "{column}=HEADER".'
    if header.grid.delimiter and not seen.isascii():
        advice += f" If the headers look garbled, set `encoding` (tried {header.grid.encoding})."
    return MissingColumn(f"{where}: no column for {column} among {seen}.", advice)


def find_header(
    grids: list[Worksheet], name: str, forms: Sequence[Form], given: Mapping[str, str], by: str | list[str] | None
) -> Header:
    """The one header among the candidate worksheets, with exactly one column for each name that it has."""
    known = list(dict.fromkeys(column for form in forms for column in form.names))
    for column in given.keys() - known:
        raise InputError(f"columns: {quoted(column)} is not one of our names. {suggestion(column, known)}")
    forms = [form for form in forms if given.keys() <= set(form.names)]
    if not forms:
        raise InputError(f"columns: {listing(given)} belong to different layouts. Name those of one.")
    headers = [header for grid in grids if (header := _best_row(grid, forms, given, by))]
    if not headers:
        needed = listing(forms[-1].required)
        raise MissingColumn(f"{name}: there is no header row.", f"Add one that names the columns: {needed}.")
    header = only_sheet(headers, name)
    where = f"{name}, row {header.row + 1}"
    seen = listing(quoted(cell) for cell in header.cells if cell)
    for column in given.keys() - header.matches.keys():
        raise InputError(f"{where}: no header {quoted(given[column])} among {seen}. Correct `columns`.")
    if header.missing:
        raise _missing_column(header, where, seen)
    if "date" in header.matches and "period" not in given and "year" not in header.form.required:
        for column in ("period", "year", "month"):
            header.matches.pop(column, None)
    elif "period" in given and "date" not in given:
        header.matches.pop("date", None)
    for column, found in header.matches.items():
        if len(found) > 1:
            rivals = " and ".join(f"{quoted(header.cells[index])} (column {index + 1})" for index in found)
            added = "+".join(str(index + 1) for index in found)
            raise InputError(
                f"{where}: {rivals} could each be the {column}. "
                f'Choose by header or number with `columns`: -p columns "{column}={found[0] + 1}".'
                + f' If they are parts of one whole, add them: -p columns "{column}={added}".'
                * (column in _ADDITIVE and (column != "effort" or header.depth == 2))
            )
        if column.partition("+")[0] in _ADDITIVE and (kind := transformed(header.cells[found[0]])):
            raise InputError(
                f"{where}, column {quoted(header.cells[found[0]])}: the header says that these are {kind}. Give each "
                f"row's own plain value, under the header {column}."
            )
    if len({found[0] for found in header.matches.values()}) < len(header.matches):
        raise InputError(f"{where}: `columns` gives one header to two names. Give each its own.")
    for column in (one.partition("+")[0] for one in header.matches if "+" in one):
        if column not in _ADDITIVE:
            raise InputError(f"columns: {column} cannot be a sum of columns. Name one.")
    return header
