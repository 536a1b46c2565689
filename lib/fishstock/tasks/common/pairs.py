"""Spawners and recruits: which stock each row belongs to, which years pair up, and in what units."""

import re
from dataclasses import dataclass

import numpy as np

from fishstock.reading.ages import age_within, total_age
from fishstock.reading.dates import year_of
from fishstock.reading.errors import Cure, InputError, counted, listing, quoted
from fishstock.reading.header_words import label_at
from fishstock.reading.headers import Header, find_header
from fishstock.reading.numbers import is_missing, is_number, parse_number
from fishstock.reading.options import CommonOptions
from fishstock.reading.parameters import YEAR, choice, number, option
from fishstock.reading.records import Log
from fishstock.reading.sources import Source
from fishstock.reading.table import Table
from fishstock.reading.views import Condition
from fishstock.tasks.common.labels import are_words, headed
from fishstock.tasks.common.vocabulary import YEARLY, Form

PAIRS = Form("spawners and recruits", ("spawners", "recruits"), ("brood", "year"), YEARLY)
_FAR_ABOVE = 20


@dataclass(frozen=True, kw_only=True)
class PairOptions(CommonOptions):
    """Which pairs are fitted, and with which curve."""

    recruitment: str = option(
        "ricker",
        "ricker, beverton_holt, parabolic, constant or hockey_stick",
        choice("ricker", "beverton_holt", "parabolic", "constant", "hockey_stick"),
    )
    recruit_lag: int | None = option(
        None, "the years from a row's spawners to the row of their recruits", number(0, 100, whole=True), "0"
    )
    first_year: int | None = option(None, "the first year of spawning to fit", YEAR, "the first")
    last_year: int | None = option(None, "the last year of spawning to fit", YEAR, "the last", selects=True)


@dataclass(frozen=True)
class Pairs:
    """Spawners and the recruits that they produced, in the order of their `years` of spawning if those are known."""

    spawners: np.ndarray
    recruits: np.ndarray
    log: Log
    years: np.ndarray | None = None


def own_columns(options: CommonOptions, form: Form) -> dict[str, str]:
    """The part of `columns` that a form has, since the rest may be meant for a second file."""
    return {name: header for name, header in (options.columns or {}).items() if name in form.names}


def own_header(source: Source, form: Form, options: CommonOptions) -> Header:
    """The header of a form, under its own part of `columns`."""
    return find_header(source.worksheets, source.name, [form], own_columns(options, form), options.by)


def _doubt_incomplete(table: Table, rows: list[int], years: np.ndarray) -> None:
    """Warn if the last of these rows lack an age that every earlier brood has, since those fish are still at sea."""
    records = table.records
    complete = len(rows)
    for at in records.unused():
        if total_age(records.headers[at]):
            cells = (label_at(table.rows[row].raw, at) for row in rows)
            has_fish = [bool(parse_number(cell, records.decimal or ".")) for cell in cells]
            filled = sum(has_fish)
            if all(has_fish[:filled]) and 2 * filled > len(rows):
                complete = min(complete, filled)
    if complete < len(rows):
        last = int(years[complete - 1])
        table.log.doubt(
            f"The broods after {last} have no returns at their older ages. If those fish have yet to return, their "
            f"recruits are too few, and the curve is too low. Set `last_year` to {last}.",
            Cure({"last_year": last}, "To use only the complete broods"),
            code="pairs.incomplete_broods",
        )


def _clock(log: Log) -> str | None:
    return next((name for name in ("brood", "year") if name in log.columns), None)


def stock_columns(header: Header) -> list[int]:
    """If the years come round again and columns of names account for it, each name is a stock of its own."""
    clock = next((header.matches[name][0] for name in ("brood", "year") if name in header.matches), None)
    if clock is None:
        return []
    years = header.column(clock)
    rows = [index for index, year in enumerate(years) if any(map(str.isdigit, year))]
    keys: list[tuple[str, ...]] = [(years[index],) for index in rows]
    named = headed(header, header.unused, "stock", "species", "place", surely=False)
    labels = []
    # Known headers come first, so that a column of remarks is used only if nothing else accounts for the repeats.
    for at in named + [at for at in header.unused if at not in named]:
        if len(set(keys)) == len(keys):
            break
        cells = header.column(at)
        values = {cells[index] for index in rows}
        if not 1 < len(values) <= len(rows) / 3 or "" in values or (at not in named and not are_words(values)):
            continue
        finer = [(*key, cells[index]) for key, index in zip(keys, rows)]
        # An unknown column must give every row a place of its own, or nearly.
        if at in named or len(set(finer)) >= min(2 * len(set(keys)), len(keys)):
            keys = finer
            labels.append(at)
    return sorted(labels)


def _years(table: Table, options: PairOptions) -> np.ndarray | None:
    """Each row's year. They need to be readable and distinct only if a parameter uses them."""
    clock = _clock(table.log)
    needed = [name for name in ("recruit_lag", "first_year", "last_year") if getattr(options, name)]
    if clock is None:
        if set(needed) - {"recruit_lag"}:
            raise InputError(
                f"{needed[-1]}: {table.records.name} has no year column. Add one, or name it with `columns`."
            )
        return None
    cells = [row.cells[clock] for row in table.rows]
    strays = [at for at, cell in enumerate(cells) if not re.search(r"\d", str(cell)) and not is_missing(cell)]
    filled = [at for at in strays if not (table.missing("spawners")[at] or table.missing("recruits")[at])]
    if filled and 2 * sum(map(bool, map(year_of, cells))) > len(cells):
        others = Condition(
            table.log.columns[clock], tuple(dict.fromkeys(str(cells[at]) for at in strays)), excludes=True
        )
        problem = (
            f"{quoted(cells[filled[0]])} is not a year. Correct it, or leave such rows out with `where` or `cells`."
        )
        table.fail(filled[0], clock, problem, [Cure({"where": str(others)}, "To use only the rows that have a year")])
    if not all(map(year_of, cells)) and not (needed or all(map(is_number, cells))):
        return None
    years = np.array([year_of(cell) for cell in cells]) if all(map(year_of, cells)) else table.steps(clock)
    repeated = np.ones(years.size, dtype=bool)
    repeated[np.unique(years, return_index=True)[1]] = False
    if options.recruit_lag:
        table.refuse(
            repeated,
            clock,
            "appears twice, so `recruit_lag` cannot pair it. Split the stocks with `by`.",
            table.splits(),
        )
    if repeated.any():
        table.log.doubt(
            f"The year {years[repeated][0]:g} appears twice. If these are several stocks, split them with `by`.",
            *table.splits(),
            code="pairs.repeated_year",
        )
    return years


def _stated_age(table: Table) -> tuple[int, str] | None:
    """The recruits' age, if their header gives it or an unused column holds it in every row, and what says so."""
    header = table.log.columns["recruits"]
    if (age := age_within(header)) is not None:
        return age, f"The header {quoted(header)} counts recruits"
    for at in table.records.unused():
        header = table.records.headers[at]
        values = {label_at(row.raw, at) for row in table.rows} - {"", "NA"}
        if re.search(r"age|lag|歳|齢", header.lower()) and len(values) == 1 and re.fullmatch(r"\d\d?", min(values)):
            return int(min(values)), f"The column {quoted(header)} puts the recruits"
    return None


def _warn_of_lag(table: Table, first_age: float | None) -> None:
    """A table by calendar year lists each year's recruits beside spawners that are not their parents."""
    stated = _stated_age(table)
    if _clock(table.log) == "brood" or not (stated or _clock(table.log)):
        return
    age, source = stated or (first_age, "The age table starts")
    paired = Cure({"recruit_lag": 0}, "If each row holds spawners and their own offspring")
    if age is None:
        table.log.doubt(
            "Each row's recruits were taken as the offspring of the same row's spawners. If a row is a calendar year "
            "and the fish recruit at age 1 or older, that is wrong: set `recruit_lag` to their age. If it is right, "
            "set it to 0.",
            paired,
            code="pairs.lag_unknown",
        )
    elif age:
        table.log.doubt(
            f"{source} at age {age:g}, so a row's recruits may not be the offspring of its spawners. If a row is a "
            f"calendar year, set `recruit_lag` to {age:g}. If it is a year class, set it to 0.",
            Cure({"recruit_lag": int(age)}, "If each row is a calendar year"),
            paired,
            stops=True,
            code="pairs.lag_likely",
        )


def _warn_of_outlier(table: Table, rows: list[int], values: np.ndarray, name: str) -> None:
    second, largest = np.sort(values)[-2:]
    if largest > _FAR_ABOVE * second:
        table.log.add_warning(
            f"The {name} in row {table.rows[rows[values.argmax()]].number} are {largest / second:,.0f} times those "
            "of any other year. Check that value. If it is a code for an unknown one, say so with `missing`.",
            "pairs.outlier",
        )


def read_pairs(table: Table, options: PairOptions, first_age: float | None = None) -> Pairs:
    """Pair each year's spawners with the recruits `recruit_lag` years later, where both are known."""
    years, lag = _years(table, options), options.recruit_lag
    if lag is None:
        _warn_of_lag(table, first_age)
    elif lag and _clock(table.log) == "brood":
        table.log.add_warning(
            "The rows are year classes, and so are paired already. Check that `recruit_lag` is wanted.",
            "pairs.lag_of_broods",
        )
    clock = np.arange(len(table)) if years is None else years
    row_of, order = dict(zip(clock.tolist(), range(len(table)))), np.argsort(clock, kind="stable").tolist()
    inside = [at for at in order if (options.first_year or -np.inf) <= clock[at] <= (options.last_year or np.inf)]
    later = {at: row_of.get(clock[at] + lag) if lag else at for at in inside}
    no_spawners = table.missing("spawners")
    # Recruits that are a sum of returns by age are known only when every age is.
    no_recruits = np.any([table.missing(name) for name in table.parts("recruits")], axis=0)
    known = {at: to for at, to in later.items() if to is not None and not (no_spawners[at] or no_recruits[to])}
    if unknown := [at for at in inside if at not in known]:
        which = listing(
            (f"{clock[at]:g}" if years is not None else f"row {table.rows[at].number}" for at in unknown), 6
        )
        table.log.notes.append(
            f"The fit leaves out {counted(len(unknown), 'row')} whose spawners or recruits are not known: {which}."
        )
    if lag:
        table.log.notes.append(f"Each year's spawners were paired with the recruits of {counted(lag, 'year')} later.")
    columns = []
    for name, rows in (("spawners", list(known)), ("recruits", list(known.values()))):
        columns.append(np.array([table.number(at, name) for at in rows]))
        for at in (at for at, value in zip(rows, columns[-1]) if value == 0):
            problem = (
                "0 has no logarithm, and the fit needs one. Correct it or, if it means that the value is not known, "
                "say so with `missing`."
            )
            table.fail(at, name, problem, [Cure({"missing": ["0"]}, "If 0 means that the value is not known")])
    table.require(len(known), 3, "pairs of spawners and recruits")
    if years is not None and not lag:
        _doubt_incomplete(table, list(known), years[list(known)])
    _warn_of_outlier(table, list(known.values()), columns[1], "recruits")
    _warn_of_outlier(table, list(known), columns[0], "spawners")
    table.log.left_out += [
        (table.rows[at].number, "a year with no pair" if at in later else "outside the years asked for")
        for at in order
        if at not in known
    ]
    table.log.rows_used = len(known)
    return Pairs(columns[0], columns[1], table.log, None if years is None else years[list(known)])
