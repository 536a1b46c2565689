"""Spawners and recruits: which stock each row belongs to, which years pair up, and in what units."""

import re
from dataclasses import dataclass

import numpy as np

from fishstock.reading.dates import year_of
from fishstock.reading.errors import Cure, InputError, counted, listing, quoted
from fishstock.reading.headers import Header, means
from fishstock.reading.numbers import is_number, plain
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log
from fishstock.reading.rows import label_at
from fishstock.reading.table import Table
from fishstock.tasks.common.vocabulary import YEARLY, Form
from fishstock.tasks.stock_recruit.brood import doubt_incomplete

PAIRS = Form("spawners and recruits", ("spawners", "recruits"), ("brood", "year"), YEARLY)
_FAR_ABOVE = 20


@dataclass(frozen=True)
class Pairs:
    """Spawners and the recruits that they produced, in the order of their `years` of spawning if those are known."""

    spawners: np.ndarray
    recruits: np.ndarray
    log: Log
    years: np.ndarray | None = None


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
    free = [at for at, cell in enumerate(header.cells) if cell and at not in header.used]
    named = [at for at in free if any(means(header.cells[at], name, PAIRS) for name in ("stock", "species", "place"))]
    labels = []
    # Known headers come first, so that a column of remarks is used only if nothing else accounts for the repeats.
    for at in named + [at for at in free if at not in named]:
        if len(set(keys)) == len(keys):
            break
        cells = header.column(at)
        values = {cells[index] for index in rows}
        if not 1 < len(values) <= len(rows) / 3 or "" in values or (at not in named and any(map(is_number, values))):
            continue
        finer = [(*key, cells[index]) for key, index in zip(keys, rows)]
        # An unknown column must give every row a place of its own, or nearly.
        if at in named or len(set(finer)) >= min(2 * len(set(keys)), len(keys)):
            keys = finer
            labels.append(at)
    return sorted(labels)


def _years(table: Table, settings: Settings) -> np.ndarray | None:
    """Each row's year. They need to be readable and distinct only if a parameter uses them."""
    clock = _clock(table.log)
    needed = [name for name in ("recruit_lag", "first_year", "last_year") if settings[name]]
    if clock is None:
        if set(needed) - {"recruit_lag"}:
            raise InputError(
                f"{needed[-1]}: {table.records.name} has no year column. Add one, or name it with `columns`."
            )
        return None
    cells = [row.cells[clock] for row in table.rows]
    if not all(map(year_of, cells)) and not (needed or all(map(is_number, cells))):
        return None
    years = np.array([year_of(cell) for cell in cells]) if all(map(year_of, cells)) else table.steps(clock)
    repeated = np.ones(years.size, dtype=bool)
    repeated[np.unique(years, return_index=True)[1]] = False
    if settings["recruit_lag"]:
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
        )
    return years


def _stated_age(table: Table) -> tuple[int, str] | None:
    """The recruits' age, if their header gives it or an unused column holds it in every row, and what says so."""
    header = table.log.columns["recruits"]
    if found := re.search(r"age\W*(\d+)|(\d+) ?(?:歳|才|y)|^(?:r|rec|recruits?)[ _.]?(\d)$", plain(header).lower()):
        return int(next(filter(None, found.groups()))), f"The header {quoted(header)} counts recruits"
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
        )
    elif age:
        table.log.doubt(
            f"{source} at age {age:g}, so a row's recruits may not be the offspring of its spawners. If a row is a "
            f"calendar year, set `recruit_lag` to {age:g}. If it is a year class, set it to 0.",
            Cure({"recruit_lag": int(age)}, "If each row is a calendar year"),
            paired,
            stops=True,
        )


def _warn_of_outlier(table: Table, rows: list[int], recruits: np.ndarray) -> None:
    second, largest = np.sort(recruits)[-2:]
    if largest > _FAR_ABOVE * second:
        table.log.warnings.append(
            f"The recruits in row {table.rows[rows[recruits.argmax()]].number} are {largest / second:,.0f} times those "
            "of any other year. Check that value. If it is a code for an unknown one, say so with `missing`."
        )


def are_adults(table: Table, settings: Settings) -> bool:
    """Whether the recruits are returning adults, in the spawners' own unit."""
    if settings.get("recruits_are_adults") is not None:
        return settings["recruits_are_adults"]
    spawners, recruits = (table.log.columns[name].lower() for name in ("spawners", "recruits"))
    says_so = re.search(r"\besc|escapement", spawners) or re.search(r"return|回帰", recruits)
    is_other = re.search(r"smolt|juven|fry|parr|age|歳", recruits) or re.search(r"egg|ssb|biomass", spawners)
    units = table.records.units
    same_unit = units["spawners"].lower() == units["recruits"].lower()
    return table.log.reading.get("layout") == "runs" or bool(says_so and same_unit and not is_other)


def read_pairs(table: Table, settings: Settings, first_age: float | None = None) -> Pairs:
    """Pair each year's spawners with the recruits `recruit_lag` years later, where both are known."""
    years, lag = _years(table, settings), settings["recruit_lag"]
    if lag is None:
        _warn_of_lag(table, first_age)
    elif lag and _clock(table.log) == "brood":
        table.log.warnings.append(
            "The rows are year classes, and so are paired already. Check that `recruit_lag` is wanted."
        )
    clock = np.arange(len(table)) if years is None else years
    row_of, order = dict(zip(clock.tolist(), range(len(table)))), np.argsort(clock, kind="stable").tolist()
    inside = [
        at for at in order if (settings["first_year"] or -np.inf) <= clock[at] <= (settings["last_year"] or np.inf)
    ]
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
        doubt_incomplete(table, list(known), years[list(known)])
    _warn_of_outlier(table, list(known.values()), columns[1])
    table.log.left_out += [
        (table.rows[at].number, "a year with no pair" if at in later else "outside the years asked for")
        for at in order
        if at not in known
    ]
    table.log.rows_used = len(known)
    return Pairs(columns[0], columns[1], table.log, None if years is None else years[list(known)])
