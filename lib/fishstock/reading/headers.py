"""Find the header row, and match its cells to our column names."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice, product
from typing import Any

from fishstock.reading.cells import SPACES, Cell, Worksheet
from fishstock.reading.errors import Cure, InputError, MissingColumn, listing, quoted, suggestion
from fishstock.reading.forms import KEY_COLUMNS, LABEL_COLUMNS, TIME_COLUMNS, Form
from fishstock.reading.header_words import (
    NONE,
    label_at,
    locate_all,
    means,
    rank_of,
    spelt,
    split_header,
    text_of,
    transformed,
)
from fishstock.reading.numbers import is_missing, is_number, parse_number

_LETTER = re.compile(r"[^\W\d]")
_NAMING = ("stock", "species", "place", "grade")
_ADDITIVE = ("catch", "effort", "count", "spawners", "recruits", "run")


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

    @property
    def shown(self) -> str:
        """Its headers, for a message."""
        return listing((quoted(cell) for cell in self.cells if cell), 12)

    @property
    def used(self) -> set[int]:
        """The columns that have been given a name."""
        return {found[0] for found in self.matches.values()}

    @property
    def unused(self) -> list[int]:
        """The columns that have a header and no name yet."""
        used = self.used
        return [at for at, cell in enumerate(self.cells) if cell and at not in used]

    @property
    def columns(self) -> dict[str, str]:
        """Its matches, as the parameter `columns` would state them."""
        places: dict[str, list[int]] = {}
        for name, found in self.matches.items():
            places.setdefault(name.partition("+")[0], []).append(found[0])
        return {name: spelt(self.cells, found) for name, found in places.items()}

    def column(self, at: int) -> list[str]:
        """One column's cells below it, as text. A merged cell stands in each of its rows."""
        labels = [label_at(row, at) for row in self.body]
        for (index, column), cell in self.grid.merged.items():
            if column == at and 0 <= index - self.row - 1 < len(labels):
                labels[index - self.row - 1] = label_at([cell], 0)
        return labels

    def numbers(self, at: int) -> list[float]:
        """The numbers among the first cells of one column."""
        found = ((parse_number(cell, "."), parse_number(cell, ",")) for cell in self.top_of(at))
        return [value for point, comma in found if (value := comma if point is None else point) is not None]

    def repeats(self, at: int, other: int) -> bool:
        """Whether a column is another one again, perhaps in another unit."""
        own, theirs = self.numbers(at), self.numbers(other)
        ratios = [a / b for a, b in zip(own, theirs) if b]
        return len(own) == len(theirs) and len(set(own)) > 2 and bool(ratios) and max(ratios) <= 1.02 * min(ratios)

    def top_of(self, at: int) -> list[str]:
        """The filled cells of one column, in the first rows below it."""
        return [cell for row in self.grid.top[self.row + 1 :] if not is_missing(cell := label_at(row, at))]


Names = list[tuple[str, ...]]
"""Each column's header. One on two rows has three readings: both parts, the lower, and the upper."""


def _spread(upper: list[str], lower: list[str]) -> set[int]:
    """Copy each header in `upper` over the columns that it spans, and return those columns."""
    spanned: set[int] = set()
    for index in range(1, len(upper)):
        if upper[index - 1] and upper[index] in ("", upper[index - 1]) and lower[index - 1] and lower[index]:
            upper[index] = upper[index - 1]
            spanned |= {index - 1, index}
    return spanned


def _is_title(upper: list[str], lower: list[str]) -> bool:
    is_alone = sum(map(bool, upper)) < 2 and all(low for top, low in zip(upper, lower) if not top)
    return is_alone and bool(upper[0] or not lower[0])


def _can_be_headers(lower: list[str], spanned: set[int]) -> bool:
    """The only numbers in a lower header count 1, 2, 3 under a spanning one. A row of units is no header."""
    numbers = {index: cell for index, cell in enumerate(lower) if is_number(cell)}
    if not numbers:
        return not all(re.fullmatch(r"[(\[].*[)\]]|", cell) for cell in lower)
    if not numbers.keys() <= spanned or not all(map(str.isdecimal, numbers.values())):
        return False
    return all(cell == "1" or lower[index - 1] == f"{float(cell) - 1:g}" for index, cell in numbers.items())


def _two_rows(upper: list[str], lower: list[str]) -> Names | None:
    """The headers, if `upper` has one that spans several in `lower`, as Catch does over males and females."""
    upper, lower = (row + [""] * (max(len(upper), len(lower)) - len(row)) for row in (upper, lower))
    if _is_title(upper, lower) or any(map(is_number, upper)):
        return None
    spanned = _spread(upper, lower)
    if not spanned or not _can_be_headers(lower, spanned):
        return None
    return [
        (f"{top} {low}", low, top) if top and low and top != low else (top or low,) for top, low in zip(upper, lower)
    ]


def header_rows(grid: Worksheet) -> Iterator[tuple[int, Names, int]]:
    """Each row near the top that could be a header: its index, its columns' names, and how many rows it takes."""
    if "header rows" not in grid.cache:
        grid.cache["header rows"] = list(_header_rows(grid))
    return iter(grid.cache["header rows"])


def _header_rows(grid: Worksheet) -> Iterator[tuple[int, Names, int]]:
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
    ranks = ([rank_of(part, name, column) if part else None for part in parts] for parts in names)
    best = (min((r + (at == 2) for at, r in enumerate(found) if r is not None), default=None) for found in ranks)
    # A running total counts only if nothing else does, and is then refused.
    return [3 if rank is not None and transformed(parts[0]) else rank for rank, parts in zip(best, names)]


def _holds_words(rows: list[list[Cell]], at: int) -> bool:
    cells = [cell for row in rows if not is_missing(cell := label_at(row, at))]
    return 2 * sum(cell[0].isalpha() for cell in cells) > len(cells) > 0 and not any(map(is_number, cells))


def _stated(names: Names, given: Mapping[str, str]) -> dict[str, list[int]]:
    """The columns that the user named. A header on two rows may be named by its lower part."""
    matches: dict[str, list[int]] = {}
    for (name, wanted), part in product(given.items(), (0, 1)):
        cells = [parts[min(part, len(parts) - 1)] for parts in names]
        if name not in matches and wanted != NONE and all(found := locate_all(cells, wanted, "+")):
            matches |= {f"{name}+{number}" if number else name: one for number, one in enumerate(found)}
    return matches


def _match(
    names: Names, form: Form, given: Mapping[str, str], reserved: list[int], below: list[list[Cell]]
) -> dict[str, list[int]]:
    matches = _stated(names, given)
    ranks = {name: _ranks(names, name, form) for name in form.names if name not in given}
    # A fallback header is a guess, which needs the values to agree with it.
    for name in ranks.keys() - {*KEY_COLUMNS, *LABEL_COLUMNS}:
        ranks[name] = [None if rank == 2 and _holds_words(below, at) else rank for at, rank in enumerate(ranks[name])]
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


def _worth_trying(grid: Worksheet) -> list[tuple[int, Names, int]]:
    """The possible headers, less those far down that have the same words as an earlier row, and so are data."""
    if "worth trying" not in grid.cache:
        firsts: dict[object, tuple[int, Names, int]] = {}
        for index, names, depth in header_rows(grid):
            words = tuple(re.sub(r"[\d.,]+", "0", " ".join(parts)) for parts in names)
            firsts.setdefault((index, depth) if index < grid.first_row + 20 else words, (index, names, depth))
        grid.cache["worth trying"] = list(firsts.values())
    return grid.cache["worth trying"]


def _best_row(grid: Worksheet, forms: Sequence[Form], given: Mapping[str, str], by: Any) -> Header | None:
    headers = []
    for index, names, depth in _worth_trying(grid):
        # On two rows, a column of names is known by the lower alone.
        cells = [parts[any(means(low, kind, forms[0]) for low in parts[1:2] for kind in _NAMING)] for parts in names]
        # Most rows near the top are data, which past the first few need no closer look unless they hold a word.
        if any(
            cell and not is_number(cell) and (index < grid.first_row + 20 or _LETTER.search(cell)) for cell in cells
        ):
            # A year column can both split the seasons and complete their dates.
            splitting = [at for found in locate_all(cells, by, ",") for at in found]
            reserved = [at for at in splitting if not means(cells[at], "year", forms[0], surely=True)]
            below = grid.top[index + 1 : index + 21]
            tried = [
                Header(grid, index, cells, form, _match(names, form, given, reserved, below), depth) for form in forms
            ]
            # The first complete form wins: they are listed from the most particular to the least.
            headers.append(min(tried, key=lambda one: (len(one.missing), bool(one.missing) * -len(one.matches))))
    return max(headers, key=lambda header: header.score, default=None)


def several_sheets(name: str, sheets: Sequence[str]) -> InputError:
    """The refusal of a workbook in which several worksheets could be the data."""
    return InputError(
        f"{name}: several sheets hold such data ({listing(map(quoted, sheets), 100)}). Choose one with `sheet`.",
        cures=[Cure({"sheet": sheet}, f"To read the sheet {quoted(sheet)}") for sheet in sheets],
    )


def only_sheet(headers: Sequence[Header], name: str) -> Header:
    """The best of the headers that were found, unless several worksheets have a complete one."""
    sheets = [header.grid.sheet for header in headers if header.grid.sheet and not header.missing]
    if len(sheets) > 1:
        raise several_sheets(name, sheets)
    return max(headers, key=lambda header: header.score)


def likeliest_header(
    grids: list[Worksheet], name: str, forms: Sequence[Form], given: Mapping[str, str], by: str | list[str] | None
) -> Header:
    """The row that best serves as the header of one of the forms, though it may lack a column."""
    known = list(dict.fromkeys(column for form in forms for column in form.names))
    named = {column for column, wanted in given.items() if wanted != NONE}
    if unknown := sorted(named.difference(known)):
        raise InputError(f"columns: {quoted(unknown[0])} is not one of our names. {suggestion(unknown[0], known)}")
    forms = [form for form in forms if named <= set(form.names)]
    if not forms:
        raise InputError(f"columns: {listing(given)} belong to different layouts. Name those of one.")
    headers = [header for grid in grids if (header := _best_row(grid, forms, given, by))]
    if not headers:
        needed = listing(forms[-1].required)
        raise MissingColumn(f"{name}: there is no header row.", f"Add one that names the columns: {needed}.")
    return only_sheet(headers, name)


def _keep_one_clock(header: Header, given: Mapping[str, str]) -> None:
    if "date" in header.matches and "period" not in given and "year" not in header.form.required:
        for column in ("period", "year", "month"):
            header.matches.pop(column, None)
    elif "period" in given and "period" in header.matches and "date" not in given:
        header.matches.pop("date", None)


def find_header(
    grids: list[Worksheet], name: str, forms: Sequence[Form], given: Mapping[str, str], by: str | list[str] | None
) -> Header:
    """The one header among the candidate worksheets, with exactly one column for each name that it has."""
    header = likeliest_header(grids, name, forms, given, by)
    where = f"{name}, row {header.row + 1}"
    _check_stated(header, where, given)
    if header.missing:
        raise missing_column(header, where, given)
    _keep_one_clock(header, given)
    _check_matches(header, where)
    return header


def _check_stated(header: Header, where: str, given: Mapping[str, str]) -> None:
    for column, wanted in given.items():
        if column not in header.matches and wanted != NONE:
            nearest = get_close_matches(wanted, header.cells, 2)
            raise InputError(
                f"{where}: no header {quoted(wanted)} among {header.shown}. Correct `columns`.",
                cures=[Cure({"columns": {column: cell}}, f"If you meant {quoted(cell)}") for cell in nearest],
            )


def _in_numbered_runs(cells: Sequence[str]) -> set[str]:
    """The headers that count on in threes or more, as age1, age2 and age3 do."""
    numbered = {cell: re.sub(r"\d+", "#", cell) for cell in cells if re.search(r"\d", cell)}
    following = (re.sub(r"\d+", lambda number: str(int(number[0]) + 1), cell) for cell in numbered)
    steps = Counter(numbered[cell] for cell in following if cell in numbered)
    return {cell for cell, stem in numbered.items() if steps[stem] > 1}


def _rivals(header: Header, where: str, column: str) -> InputError:
    found, runs = header.matches[column], _in_numbered_runs(header.cells)
    distinct = [at for n, at in enumerate(found) if not any(header.repeats(at, other) for other in found[:n])]
    names = {at: f"{quoted(header.cells[at])} (column {at + 1})" for at in found}
    cures = [
        Cure(
            {"columns": {column: spelt(header.cells, [at])}},
            f"If {name} is the {column}",
            likely=header.cells[at] not in runs,
        )
        for at, name in names.items()
        if at in distinct
    ]
    if column in _ADDITIVE and (column != "effort" or header.depth == 2) and distinct == found:
        likely = len({cure.likely for cure in cures}) == 1 and cures[0].likely
        cures.append(
            Cure({"columns": {column: spelt(header.cells, found)}}, "If they are parts of one whole", likely=likely)
        )
    rivals = " and ".join(names.values())
    return InputError(f"{where}: {rivals} could each be the {column}. Choose with `columns`.", cures=cures)


def _check_matches(header: Header, where: str) -> None:
    for column, found in header.matches.items():
        name, is_added, _ = column.partition("+")
        if len(found) > 1:
            raise _rivals(header, where, column)
        if is_added and name not in _ADDITIVE:
            raise InputError(f"columns: {name} cannot be a sum of columns. Name one.")
        if name in _ADDITIVE and (kind := transformed(header.cells[found[0]])):
            raise InputError(
                f"{where}, column {quoted(header.cells[found[0]])}: the header says that these are {kind}. Give each "
                f"row's own plain value, under the header {column}."
            )
    # A salmon run is the spawners and the catch together.
    places = [
        found[0]
        for column, found in header.matches.items()
        if not (column.startswith("run") and "run+1" in header.matches)
    ]
    if len(set(places)) < len(places):
        raise InputError(f"{where}: `columns` gives one header to two names. Give each its own.")


def _could_be(header: Header, name: str) -> list[int]:
    """The unused columns of numbers that mean nothing else, or only those with a clue to `name` if any has one."""
    others = header.form.vocabulary.keys() - {name, "value"}
    runs, found = _in_numbered_runs(header.cells), []
    for at, cell in enumerate(header.cells):
        # One of a numbered run, such as an age in a table, would give a number, and a wrong one. So would a logarithm.
        if not cell or at in header.used or is_number(cell) or transformed(cell) or cell in runs:
            continue
        values = header.top_of(at)
        is_known = any(means(cell, other, header.form, True) for other in others)
        numbers = header.numbers(at)
        is_plausible = numbers and (_has_clue(header, at, name) or header.form.vocabulary[name].could_be(numbers))
        if 2 * len(numbers) > len(values) and is_plausible and not is_known:
            found.append(at)
    clued = [at for at in found if _has_clue(header, at, name)]
    return sorted(clued, key=lambda at: len(header.cells[at])) or found


def _has_clue(header: Header, at: int, name: str) -> bool:
    clue = header.form.vocabulary[name].clue
    return bool(clue and re.search(clue, split_header(header.cells[at])[0]))


def missing_column(header: Header, where: str, stated: Collection[str] = ()) -> MissingColumn:
    """The refusal of a header that lacks a column, with each way in which unused columns could stand in."""
    missing, vocabulary = header.missing, header.form.vocabulary
    sure = {
        name
        for name, found in header.matches.items()
        if name not in vocabulary or means(header.cells[found[0]], name, header.form, True)
    }
    matched = len((sure | header.matches.keys() & stated) - {*TIME_COLUMNS})
    cures = []
    choices = product(*(_could_be(header, name) for name in missing)) if len(missing) <= 2 else iter([])
    for places in islice((one for one in choices if len(set(one)) == len(one)), 8):
        roles = dict(zip(missing, places))
        when = " and ".join(f"{quoted(header.cells[at])} is the {name.replace('_', ' ')}" for name, at in roles.items())
        columns = {name: spelt(header.cells, [at]) for name, at in roles.items()}
        is_likely = matched > 0 or any(_has_clue(header, at, name) for name, at in roles.items())
        cures.append(Cure({"columns": columns}, f"If {when}", likely=is_likely))
    advice = f"It needs a column headed {missing[0]} ({vocabulary[missing[0]].meaning})"
    if cures:
        advice += ", or `columns` must say which one that is."
    else:
        advice += "."
        for at, cell in enumerate(header.cells):
            if at not in header.used and (kind := transformed(cell)):
                advice += f" {quoted(cell)} cannot serve, because it holds {kind}."
                advice += " Add a column of each row's plain value."
    if header.grid.delimiter and not header.shown.isascii():
        advice += f" If the headers look garbled, set `encoding` (tried {header.grid.encoding})."
    return MissingColumn(f"{where}: no column for {' or '.join(missing)} among {header.shown}.", advice, cures, matched)
