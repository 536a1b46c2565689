"""One table's values, lined up by age and year: never by position."""

from collections.abc import Collection
from copy import copy

import numpy as np

from fishstock.reading.ages import age_of
from fishstock.reading.dates import year_of
from fishstock.reading.errors import Cure, InputError, listing
from fishstock.reading.header_words import label_at
from fishstock.reading.table import Table
from fishstock.tasks.common.vocabulary import is_headed

MOST_M = 10
_SHARES = ("maturity", "f_before_spawning", "m_before_spawning")


def labels(table: Table, name: str) -> np.ndarray:
    """Each row's year or age, as a whole number."""
    found = [(year_of if name == "year" else age_of)(row.cells[name]) for row in table.rows]
    if name == "year" and not any(found):  # they may count 1, 2, 3
        found = [int(value) if value == int(value) else None for value in table.steps(name)]
    table.refuse(np.array([value is None for value in found]), name, f"is not a whole {name}. Correct it.")
    return np.array(found, dtype=int)


def span(values: Collection[int]) -> str:
    """Such as '1 to 6'."""
    return f"{min(values)} to {max(values)}" if len(set(values)) > 1 else str(min(values))


def keep_rows(table: Table, wanted: np.ndarray) -> None:
    """Leave out the other cells. A row of the file may still have some that are used, so none is logged."""
    table.rows = [row for row, kept in zip(table.rows, wanted) if kept]


def _values(table: Table, name: str) -> np.ndarray:
    values = table.shares(name) if name in _SHARES else table.numbers(name)
    if name in _SHARES:
        table.refuse(
            values > 1,
            name,
            "is above 1. Give shares from 0 to 1 or, if they are per cent, add (%) to the header.",
        )
    if name == "natural_mortality":
        table.refuse(values > MOST_M, name, "would leave no fish. Give M per year.")
    return values


def _has_time_steps(table: Table) -> bool:
    """Whether an unused column counts 1, 2 or 1 to 4 within the years, as a seasonal model's tables do."""
    for at in table.records.unused():
        steps = {label_at(row.raw, at) for row in table.rows}
        if steps in ({"1", "2"}, {"1", "2", "3", "4"}) and not is_headed(table.records.headers[at], "stock", "place"):
            return True
    return False


def grid(
    table: Table, name: str, years: np.ndarray, ages: np.ndarray, needed: np.ndarray | None = None, summed: bool = False
) -> np.ndarray:
    """The values for these years and ages. A table with no years serves them all.

    A cell that is not `needed` may be missing, and is then 0. If `summed`, a cell may have several rows.
    """
    file, what, by_year = table.records.name, name.replace("_", " "), "year" in table
    needed = np.ones((years.size, ages.size), dtype=bool) if needed is None else needed
    rows = years if by_year else years[:1]
    if not by_year:
        needed = np.atleast_2d(needed.any(0))
    own_ages = labels(table, "age")
    own_years = labels(table, "year") if by_year else np.full(len(table), years[0])
    if missing := sorted(set(ages[needed.any(0)].tolist()) - set(own_ages.tolist())):
        raise InputError(
            f"{file}: it has no {what} for age {listing(missing)}. Its ages are {span(own_ages)}, and ages "
            f"{span(ages)} are needed. Add them, or correct the labels."
        )
    if missing := sorted(set(rows.tolist()) - set(own_years.tolist())):
        raise InputError(
            f"{file}: it has no {what} for the year {listing(missing)}. Every year from {span(years)} is needed. Add "
            "them, or choose fewer years with `first_year` and `last_year`.",
            cures=years_without(missing, years),
        )
    if outside := sorted(set(own_years.tolist()) - set(rows.tolist())):
        table.log.notes.append(f"Years beyond the catches were left out of the other tables: {listing(outside, 4)}.")
    inside = np.isin(own_years, rows) & np.isin(own_ages, ages)
    places = np.where(inside, (own_years - rows[0]) * ages.size + own_ages - ages[0], 0)
    inside &= needed.flat[places] | ~table.missing(name)
    part = copy(table)
    keep_rows(part, inside)
    places = places[inside]
    repeated = np.ones(places.size, dtype=bool)
    repeated[np.unique(places, return_index=True)[1]] = False
    if repeated.any() and not summed:
        at = int(repeated.argmax())
        when = f" in {own_years[inside][at]}" if by_year else ""
        problem = f"age {own_ages[inside][at]}{when} appears twice. Give it once, or split the stocks with `by`."
        cures = [*table.splits(), Cure({"by": []}, "If the rows are parts of one stock's catch, to add them")]
        if _has_time_steps(part):
            problem = (
                "each year has several rows, which seem to be its halves or quarters. We read only whole years. Add "
                "up each "
                "year's catches, as `by` none does, and give natural mortality per year, with weights for the whole "
                "year."
            )
            cures = cures[-1:]
        part.fail(at, name, problem, cures if name == "catch" else [])
    if gaps := [divmod(at, ages.size) for at in sorted(set(np.flatnonzero(needed).tolist()) - set(places.tolist()))]:
        cells = listing((f"age {ages[age]} in {rows[year]}" for year, age in gaps), 5)
        cure = "Add them, with 0 where none were caught." if name == "catch" else "Add them."
        raise InputError(f"{file}: it has no {what} for {cells}. {cure}")
    values = np.bincount(places, _values(part, name), needed.size).reshape(needed.shape)
    return np.broadcast_to(values, (years.size, ages.size)).copy()


def years_without(missing: Collection[int], years: np.ndarray) -> list[Cure]:
    """The ways to shorten the years so that they leave out these."""
    after, before = max(missing) + 1, min(missing) - 1
    cures = []
    if after < years[-1]:
        cures.append(Cure({"first_year": int(after)}, f"To start in {after}"))
    if before > years[0] and (not cures or (before - years[0] > years[-1] - after > -1 and years[-1] - after < 5)):
        cures.append(Cure({"last_year": int(before)}, f"To end in {before}"))
    return cures
