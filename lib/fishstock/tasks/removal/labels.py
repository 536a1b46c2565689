"""Which columns name the samples, in a sheet with a row for each pass or for each fish."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from fishstock.reading import dates
from fishstock.reading.header_words import split_header
from fishstock.reading.headers import Header
from fishstock.reading.numbers import is_number
from fishstock.tasks.common.labels import are_words, headed, is_measurement
from fishstock.tasks.common.vocabulary import is_headed
from fishstock.tasks.removal.forms import pass_number

_PLACE = re.compile(r"site|station|reach|stream|river|creek|brook|lake|water ?body|location|locality|section|transect")
_OF_ONE_FISH = re.compile(
    r"\b(notes?|comments?|remarks?|stage|maturity|marks?|clip|recap\w*|condition|origin|fate|status|age|備考)\b"
)
NO_FISH = re.compile(r"no (fish|catch)( caught)?|(none|nothing) caught|nfc|採捕なし|捕獲なし", re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    """The rows below a header that name a pass: each one's pass, and its cell in each column."""

    header: Header
    passes: list[int]
    columns: list[list[str]]

    @classmethod
    def under(cls, header: Header) -> "Sheet":
        """From a header in which the column `pass` is matched."""
        numbers = [pass_number(cell) for cell in header.column(header.matches["pass"][0])]
        rows = [index for index, number in enumerate(numbers) if number]
        columns = [[cells[index] for index in rows] for cells in map(header.column, range(len(header.cells)))]
        return cls(header, [number for number in numbers if number], columns)

    def keys(self, labels: Sequence[int]) -> list[tuple[str, ...]]:
        """Each row's sample, if these columns name the samples."""
        return list(zip(*(self.columns[at] for at in labels))) if labels else [()] * len(self.passes)

    def repeats(self, labels: Sequence[int]) -> bool:
        """Whether some sample has a pass in more than one row."""
        return len(set(zip(self.keys(labels), self.passes))) < len(self.passes)

    def groups(self, labels: Sequence[int], at: int) -> list[list[str]]:
        """One column's cells, for each pass of each sample."""
        found = defaultdict(list)
        for key, number, cell in zip(self.keys(labels), self.passes, self.columns[at]):
            found[key, number].append(cell)
        return list(found.values())

    def divides(self, labels: Sequence[int], at: int) -> bool:
        """Whether a column divides the samples into parts that mostly have a first pass, as real samples do."""
        keys = self.keys([*labels, at])
        parts = set(keys)
        started = {key for key, number in zip(keys, self.passes) if number == 1}
        is_divided = len(set(self.keys(labels))) < len(parts) < len(set(zip(keys, self.passes)))
        return is_divided and len(started) >= 0.75 * len(parts)

    def in_blocks(self, labels: Sequence[int], at: int) -> bool:
        """Whether each value fills one stretch of its sample's rows, so that the passes start again with each."""
        samples = defaultdict(list)
        for key, cell in zip(self.keys(labels), self.columns[at]):
            samples[key].append(cell)
        return all(sum(1 for _ in groupby(cells)) == len(set(cells)) for cells in samples.values())

    def varies(self, at: int) -> bool:
        """Whether a column has several values. One that is written in the first row alone has not."""
        values = {cell for cell in self.columns[at] if not NO_FISH.fullmatch(cell)}
        return len(values) > 1 and any(self.columns[at][1:])

    def holds_remarks(self, at: int) -> bool:
        """Whether a column is mostly blank. A name that is written only once stands on its sample's first pass."""
        passes = [number for number, cell in zip(self.passes, self.columns[at]) if cell]
        return 2 * len(passes) < len(self.passes) and (not self.columns[at][0] or set(passes) != {1})

    def holds_dates(self, at: int) -> bool:
        """By its header, or by its first cell."""
        first = self.columns[at][0]
        return is_headed(self.header.cells[at], "date") or (dates.looks_like_date(first) and not is_number(first))

    def could_name(self, at: int) -> bool:
        """Whether a column is neither a measurement nor something said of one fish or one trip."""
        cell = self.header.cells[at]
        if is_headed(cell, "weight", "grade", "trip") or is_measurement(cell, self.columns[at][:200], ".,"):
            return False
        return not _OF_ONE_FISH.search(split_header(cell)[0])


def _places_and_dates(sheet: Sheet, known: Sequence[int], others: Sequence[int]) -> list[int]:
    """The `known` labels, and any of the `others` that holds places or dates which divide the rows."""
    cells = sheet.header.cells
    labels = [*known, *(at for at in others if _PLACE.search(split_header(cells[at])[0]) and sheet.divides(known, at))]
    # One sample's passes may fall on several days, so a date names samples only if each date has a first pass.
    for at in others:
        if at not in labels and sheet.holds_dates(at) and (sheet.divides(labels, at) or sheet.divides([], at)):
            labels.append(at)
    return labels


def _with_words(sheet: Sheet, labels: Sequence[int], candidates: Sequence[int]) -> list[int]:
    """While a sample still has a pass twice, a column of words that tells those rows apart is a label too."""
    found = list(labels)
    for at in candidates:
        is_words = at not in found and are_words(sheet.columns[at])
        if is_words and sheet.repeats(found) and sheet.divides(found, at):
            found.append(at)
    return found


def _with_blocks(sheet: Sheet, labels: Sequence[int], species: list[int], candidates: Sequence[int]) -> list[int]:
    """Likewise a column whose every value fills one stretch of rows, in which the passes start again."""
    found = list(labels)
    for at in candidates:
        in_blocks = sheet.in_blocks(found, at) or sheet.in_blocks(found + species, at)
        if sheet.repeats(found + species) and sheet.divides(found, at) and in_blocks:
            found.append(at)
    return found


def sample_columns(sheet: Sheet, are_fish: bool) -> list[int]:
    """Those known by their headers, and any other whose values show that it divides the rows into samples."""
    header = sheet.header
    free = [at for at in header.unused if sheet.varies(at)]
    species = headed(header, free, "species")
    known = [at for at in headed(header, free, "stock", "place", "year") if at not in species]
    free = [at for at in free if at in {*known, *species} or not sheet.holds_remarks(at)]
    others = [at for at in free if at not in {*known, *species} and sheet.could_name(at)]
    labels = _places_and_dates(sheet, known, others)
    # Rows with their own efforts may be the boats of one fleet, which belong together.
    if "effort" in header.matches and not are_fish:
        return sorted(labels + species)
    labels = _with_blocks(sheet, labels, species, [at for at in others if at not in labels]) + species
    if are_fish:
        return sorted(labels)
    if any(is_headed(cell, "length") for cell in header.cells):
        free = [at for at in free if at not in others]  # the passes repeat for each length, so these need not be why
    return sorted(_with_words(sheet, labels, free))


def pooled_columns(sheet: Sheet, labels: Sequence[int]) -> list[int]:
    """Unused columns of words that could name samples, though nothing shows that they do."""
    free = [at for at in sheet.header.unused if at not in labels and not sheet.holds_remarks(at)]
    return [at for at in free if sheet.could_name(at) and are_words(sheet.columns[at]) and sheet.divides(labels, at)]
