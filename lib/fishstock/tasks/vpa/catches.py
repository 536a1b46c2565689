"""A table of catch at age: its years and ages, and the ways in which it may not be what a VPA needs."""

import re

import numpy as np

from fishstock.reading.cross_tables import PART_OF_A_YEAR
from fishstock.reading.errors import Cure, InputError, listing, quoted
from fishstock.reading.header_words import label_at
from fishstock.reading.numbers import label_text
from fishstock.reading.table import Table
from fishstock.reading.units import means_weight, size_of
from fishstock.reading.views import Condition
from fishstock.tasks.common.catch_at_age import refuse_shares
from fishstock.tasks.vpa.grids import grid, keep_rows, labels, span, years_without
from fishstock.tasks.vpa.options import Options

MOST_AGES = 100


def _window(table: Table, options: Options) -> None:
    years = labels(table, "year")
    first, last = options.first_year or years.min(), options.last_year or years.max()
    inside = (years >= first) & (years <= last)
    if not inside.any():
        raise InputError(
            f"{table.records.name}: its years are {span(years)}. Choose `first_year` and `last_year` among them."
        )
    if not inside.all():
        table.log.notes.append(f"Only the years {span(years[inside])} were used, of {span(years)}.")
        keep_rows(table, inside)


def _refuse_unsampled(table: Table, options: Options) -> None:
    """A year of -1, or of no values at all, was not sampled. Its cohorts cannot be followed through it."""
    years = labels(table, "year")
    codes = {"-1", *map(label_text, options.missing or ())}
    is_coded = np.array([label_text(row.cells["catch"]) in codes for row in table.rows])
    unknown = is_coded | table.missing("catch")
    last = years[~unknown].max(initial=years.min())
    unsampled = [year for year in np.unique(years) if unknown[years == year].all()]
    # Last years that are simply blank are left out later, with a note.
    unsampled = [year for year in unsampled if year < last or is_coded[years == year].any()]
    if unsampled:
        at = int(np.flatnonzero(years == unsampled[0])[0])
        mark = (
            f"{quoted(table.rows[at].cells['catch'])} means that the value is missing"
            if is_coded[at]
            else "it is missing"
        )
        table.fail(
            at,
            "catch",
            f"{mark}, so there is no sample for {listing(unsampled)}. Do not write 0, which would say that nothing was "
            "caught. Fill in an estimate, or choose other years with `first_year` or `last_year`.",
            years_without(unsampled, np.unique(years)),
        )


def _extent(table: Table, options: Options) -> tuple[np.ndarray, np.ndarray]:
    """The years and ages of the catches, less last years and outer ages that have none."""
    years, ages, file = labels(table, "year"), labels(table, "age"), table.records.name
    if np.ptp(ages) >= MOST_AGES or np.ptp(years) > 10_000:
        raise InputError(
            f"{file}: its ages run from {span(ages)}, and its years from {span(years)}. Correct the labels."
        )
    caught = np.array(
        [not absent and table.number(at, "catch") > 0 for at, absent in enumerate(table.missing("catch"))]
    )
    if not caught.any() or np.ptp(years[caught]) < 1 or np.ptp(ages[caught]) < 1:
        raise InputError(f"{file}: too few catches. A table needs some in at least 2 years and at 2 ages.")
    late, outer = years > years[caught].max(), (ages < ages[caught].min()) | (ages > ages[caught].max())
    for name, dropped in (("year", years[late]), ("age", ages[outer])):
        if dropped.size:
            table.log.notes.append(f"The {name} {listing(np.unique(dropped))} has no catch, and was left out.")
    empty = sorted(set(ages[~outer].tolist()) - set(ages[caught].tolist()))
    if empty and empty[0] < (options.plus_age or np.inf):
        cures = [Cure({"plus_age": empty[0]}, f"To pool the ages from {empty[0]} on")]
        raise InputError(
            f"{file}: age {listing(empty)} has no catch in any year. Pool it with `plus_age`, or correct it.",
            cures=cures,
        )
    keep_rows(table, ~(late | outer))
    return np.arange(years.min(), years[caught].max() + 1), np.arange(ages[caught].min(), ages[caught].max() + 1)


def _refuse_ragged(table: Table, options: Options) -> None:
    """Blanks at the oldest ages of some years show a plus group that began younger in those years."""
    years, ages, blank = labels(table, "year"), labels(table, "age"), table.missing("catch")
    ends = {year: ages[(years == year) & ~blank].max(initial=-1) for year in np.unique(years[blank])}
    youngest = min(ends.values(), default=-1)
    is_trailing = all(age > ends[year] for year, age in zip(years[blank], ages[blank]))
    if youngest > ages.min() and is_trailing and youngest < (options.plus_age or np.inf):
        table.fail(
            int(blank.argmax()),
            "catch",
            f"the value is missing, and some years end at age {youngest}. If that age was their plus group, pool every "
            "year from it with `plus_age`. If no older fish were caught, write 0.",
            [Cure({"plus_age": int(youngest)}, f"To pool the ages from {youngest} on")],
        )


def _further_catch(table: Table, part: Table, years: np.ndarray, ages: np.ndarray, options: Options) -> np.ndarray:
    """Another file of `catch_file`, such as the discards."""
    table.log.others.append(part.log)
    table.log.notes.append(f"The catches in {part.records.name} were added to those in {table.records.name}.")
    units = [one.records.units["catch"] for one in (table, part)]
    caught = np.array([not absent and part.number(at, "catch") > 0 for at, absent in enumerate(part.missing("catch"))])
    is_outside = not np.isin(labels(part, "age")[caught], ages).all()
    if is_outside or (all(units) and (size_of(units[0]) or units[0]) != (size_of(units[1]) or units[1])):
        raise InputError(
            f"catch_file: {part.records.name} must have the unit of {table.records.name}, and no catch outside the "
            "ages "
            f"{span(ages)} at which that has some. Convert it, or name it first."
        )
    return grid(part, "catch", years, ages, summed=_is_in_parts(part, options))


def _refuse_mixed_rows(table: Table) -> None:
    """A long table may hold weights among its numbers, which no sum or split makes right."""
    for at in table.records.unused():
        values = list(dict.fromkeys(label_at(row.raw, at) for row in table.rows))
        weights = [value for value in values if means_weight(value) or re.search(r"\bwt\b", value)]
        if (
            weights
            and len(weights) < len(values)
            and len(set(zip(labels(table, "year"), labels(table, "age")))) < len(table)
        ):
            others = [value for value in values if value not in weights]
            caught = [value for value in others if re.search("catch|caught", value.lower())]
            caught = caught or [value for value in others if re.search("land|discard", value.lower())] or others
            where = str(Condition(table.records.headers[at], tuple(caught)))
            raise InputError(
                f"{table.records.name}, column {quoted(table.records.headers[at])}: it marks some rows as weights "
                f"({listing(map(quoted, weights), 3)}), and only numbers can be added. Choose those with `where`.",
                cures=[Cure({"where": where, "by": []}, f"If the catch in numbers is {listing(map(quoted, caught))}")],
            )


def _is_in_parts(table: Table, options: Options) -> bool:
    """Whether a year's catch has several rows to add: those of its quarters or fleets, or any if `by` is none."""
    parts = [header for header in table.log.ignored_columns if PART_OF_A_YEAR.search(header.lower())]
    for header in table.records.label_headers:
        if PART_OF_A_YEAR.search(header.lower()):
            table.log.doubt(
                f"Each value of {quoted(header)} was analysed as a stock of its own. If they are parts of one stock's "
                "catch, every result is far too small: set `by` to none, which adds them.",
                Cure({"by": []}, "To add them"),
                code="vpa.parts_split",
            )
    _refuse_mixed_rows(table)
    cells = list(zip(labels(table, "year").tolist(), labels(table, "age").tolist()))
    if len(set(cells)) == len(cells) or not (parts or options.by == []):
        return False
    places = [at for at in table.records.unused() if not parts or table.records.headers[at] in parts]
    is_explained = len(
        {(*cell, *(label_at(row.raw, at) for at in places)) for cell, row in zip(cells, table.rows)}
    ) == len(cells)
    if is_explained:
        over = listing(quoted(table.records.headers[at]) for at in places)
        table.log.notes.append(f"Each year's catch at age is the sum over {over}.")
    return is_explained


def _check_values(table: Table, catch: np.ndarray, years: np.ndarray, ages: np.ndarray) -> None:
    totals = catch.sum(1)
    refuse_shares(table, totals[totals > 0], "each year's catches")
    if (totals == 0).any():
        empty = years[totals == 0].tolist()
        table.log.doubt(
            f"No fish at all were caught in {listing(empty)}. If the catch was simply not sampled, a 0 is wrong, and "
            "it understates the stock in that year and those before it. Fill in an estimate, or set `first_year`.",
            *years_without(empty, years),
            code="vpa.empty_year",
        )
    if ages[0] >= 10:
        table.log.add_warning(
            f"The youngest age is {ages[0]}. If these are length classes, the result means nothing: a VPA needs ages.",
            "vpa.maybe_lengths",
        )


def read_catches(table: Table, options: Options) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The years, the ages and the catch. An age that `plus_age` pools may be blank."""
    _window(table, options)
    _refuse_unsampled(table, options)
    years, ages = _extent(table, options)
    _refuse_ragged(table, options)
    needed = np.broadcast_to(ages <= (options.plus_age or np.inf), (years.size, ages.size))
    catch = grid(table, "catch", years, ages, needed, _is_in_parts(table, options))
    for records in (records for name, records in table.records.companions.items() if name.startswith("catch ")):
        catch += _further_catch(table, Table(records), years, ages, options)
    _check_values(table, catch, years, ages)
    return years, ages, catch
