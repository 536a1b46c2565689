"""Spawners and recruits: which stock each row belongs to, which years pair up, and in what units."""

import re
from dataclasses import dataclass

import numpy as np

from fishstock.papers.vocabulary import YEARLY, Form
from fishstock.reading.dates import year_of
from fishstock.reading.errors import InputError, listing, quoted
from fishstock.reading.headers import means
from fishstock.reading.numbers import is_number, plain
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log, Records
from fishstock.reading.rows import label_at
from fishstock.reading.table import Table

PAIRS = Form("spawners and recruits", ("spawners", "recruits"), ("brood", "year"), YEARLY)


@dataclass(frozen=True)
class Pairs:
    """Spawners and the recruits that they produced, in the order of their `years` of spawning if those are known."""

    spawners: np.ndarray
    recruits: np.ndarray
    log: Log
    years: np.ndarray | None = None


def _clock(log: Log) -> str | None:
    return next((name for name in ("brood", "year") if name in log.columns), None)


def into_stocks(records: Records) -> Records:
    """If the years come round again and columns of names account for it, each name is a stock of its own."""
    clock = _clock(records.log)

    def repeats(some: Records) -> bool:
        return bool(clock) and len({(row.season, row.cells[str(clock)]) for row in some.rows}) < len(some.rows)

    for at in records.unused() if repeats(records) else []:
        values = {label_at(row.raw, at) for row in records.rows}
        is_name = any(means(records.headers[at], name, PAIRS) for name in ("stock", "species", "place"))
        if (
            1 < len(values) <= len(records.rows) / 3
            and (is_name or not any(map(is_number, values)))
            and repeats(records)
        ):
            records = records.split_by([at])
    return records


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
        table.refuse(repeated, clock, "appears twice, so `recruit_lag` cannot pair it. Split the stocks with `by`.")
    if repeated.any():
        table.log.warnings.append(
            f"The year {years[repeated][0]:g} appears twice. If these are several stocks, split them with `by`."
        )
    return years


def _warn_of_lag(table: Table, first_age: float | None) -> None:
    """A table by calendar year lists each year's recruits beside spawners that are not their parents."""
    header = table.log.columns["recruits"]
    stated = re.search(r"age\W*(\d+)|(\d+) ?(?:歳|才|y)|^(?:r|rec|recruits?)[ _.]?(\d)$", plain(header).lower())
    age = int(next(filter(None, stated.groups()))) if stated else first_age
    if _clock(table.log) == "brood" or not (stated or _clock(table.log)):
        return
    if age:
        source = f"{quoted(header)} counts recruits" if stated else "The age table starts"
        table.log.warnings.append(
            f"{source} at age {age:g}, but each row's recruits were paired with the same row's spawners. If a row is a "
            f"calendar year, set `recruit_lag` to {age:g}. If it is a year class, set it to 0."
        )
    elif age is None:
        table.log.notes.append("Each row's recruits were taken as its spawners' offspring; `recruit_lag` shifts them.")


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
    no_spawners, no_recruits = table.missing("spawners"), table.missing("recruits")
    known = {at: to for at, to in later.items() if to is not None and not (no_spawners[at] or no_recruits[to])}
    if unknown := [at for at in inside if at not in known]:
        which = listing(
            (f"{clock[at]:g}" if years is not None else f"row {table.rows[at].number}" for at in unknown), 6
        )
        table.log.notes.append(
            f"{len(unknown)} rows were left out, since their spawners or recruits are not known: {which}."
        )
    table.log.notes += [f"Each year's spawners were paired with the recruits of {lag} years later."] if lag else []
    columns = []
    for name, rows in (("spawners", list(known)), ("recruits", list(known.values()))):
        columns.append(np.array([table.number(at, name) for at in rows]))
        for at in (at for at, value in zip(rows, columns[-1]) if value == 0):
            table.fail(at, name, "0 has no logarithm, and the fit is on ln R. Correct it, or write NA to leave it out.")
    table.require(len(known), 3, "pairs of spawners and recruits")
    table.log.left_out += [
        (table.rows[at].number, "a year with no pair" if at in later else "outside the years asked for")
        for at in order
        if at not in known
    ]
    table.log.rows_used = len(known)
    return Pairs(columns[0], columns[1], table.log, None if years is None else years[list(known)])
