"""Catch and effort by day or period, which several tasks share, and the ways in which such a file misleads."""

import re
from collections import Counter
from typing import Any

import numpy as np

from fishstock.methods.season import Season, valid_season
from fishstock.reading.calendar import Calendar
from fishstock.reading.errors import Cure, quoted
from fishstock.reading.header_words import label_at, means
from fishstock.reading.numbers import is_number, plain
from fishstock.reading.parameters import SHARE, option
from fishstock.reading.table import Table
from fishstock.reading.units import amount, means_weight, with_slash
from fishstock.tasks.common.vocabulary import ANY_FORM

_PER = re.compile(r"(?:\bper\b|/) ?(\w(?:[\w ]|,(?=\d))*)|([^ -~])[あ当]たり")
_A_PERIOD = re.compile(r"(days?|d|weeks?|wk|months?|years?|yr|periods?|pass|日|週|月|年)")


def catchability_fall() -> Any:
    """The option of that name."""
    return option(0.3, "the fall in catchability that the sensitivity check tries", SHARE)


def _is_rate(table: Table, name: str, effort_name: str, named: bool) -> bool:
    """Whether a column is a catch per unit of this file's effort. One per anything else is refused."""
    header = with_slash(f"{table.log.columns[name]} {table.records.units[name]}").lower().replace("_", " ")
    effort = plain(f"{table.log.columns[effort_name]} {table.records.units[effort_name]}").lower()
    if not (found := _PER.search(header)) or (named and name == "cpue"):
        return name == "cpue" or bool(re.search("cpue|lpue|catch rate", header))
    words = next(filter(None, found.groups())).split()
    word = words[len(words) > 1 and amount(words[0]) > 1]
    of_effort = word in ("unit", "effort", "量") or bool(
        re.search(rf"(?<![a-z]){re.escape(word.removesuffix('s'))}", effort)
    )
    # A catch per day is the day's catch, unless the effort is in days too.
    if of_effort != bool(_A_PERIOD.fullmatch(word)):
        return of_effort
    table.fail(
        0,
        name,
        "the header reads as a catch rate (CPUE). If it is the catch per unit of "
        f"{quoted(table.log.columns[effort_name])}, "
        "name it as the cpue in `columns`. If not, give the whole catch, under the header catch.",
        [Cure({"columns": {"cpue": table.log.columns[name]}}, "If it is the catch per unit of that effort")],
    )


def _catch(table: Table, effort: np.ndarray, effort_name: str, named: bool) -> np.ndarray:
    name = "catch" if "catch" in table else "cpue"
    values, units = table.numbers(name), table.records.units
    if effort_name == "cpue" or not _is_rate(table, name, effort_name, named):
        columns = table.log.reading.get("columns", {})
        if name == "cpue" and effort_name != "cpue":  # a catch per day is the day's catch
            table.log.reading["columns"] = {"catch" if role == name else role: text for role, text in columns.items()}
        return values
    table.log.notes.append(
        f"{quoted(table.log.columns[name])} is a catch rate (CPUE), and was multiplied by the effort."
    )
    # The rate may be per 100 hooks, and the effort in thousands of them.
    per = re.search(
        r"(?:\bper\b|/) ?(?!unit|effort)(.+)", with_slash(table.log.columns[name]).lower().replace("_", " ")
    )
    catch = values * effort * (amount(units[effort_name].lower()) / amount(per[1]) if per else 1)
    is_counted = np.abs(catch - catch.round()).max() < 0.06 and not means_weight(table.log.columns[name] + units[name])
    return catch.round() if is_counted else catch


def catch_unit(table: Table) -> str:
    """The unit that the catch's header states, less any 'per trap'."""
    units = table.records.units
    unit = units.get("catch") or units.get("cpue") or ""
    return unit and re.split(r"\bper\b|/", with_slash(unit))[0].strip()


def _once_a_trip(table: Table, calendar: Calendar, effort: np.ndarray, effort_name: str) -> np.ndarray:
    """Where a trip has a row for each species or grade, all with the same effort, that effort counts once."""
    headers, unused = table.records.headers, table.records.unused()
    parts = [at for at in unused if means(headers[at], "species", ANY_FORM) or means(headers[at], "grade", ANY_FORM)]
    if any(means(headers[at], "length", ANY_FORM) for at in unused) and means(
        table.log.columns.get("catch", ""), "weight", ANY_FORM
    ):
        table.fail(0, "catch", "this looks like one row per fish. Add a pass column, or sum the fish by day first.")
    if not parts:
        return effort
    trips: dict[tuple[object, ...], list[int]] = {}
    naming = [
        at
        for at in unused
        if at not in parts
        and (means(headers[at], "trip", ANY_FORM) or not any(is_number(label_at(row.raw, at)) for row in table.rows))
    ]
    for index, (row, time) in enumerate(zip(table.rows, calendar.index)):
        trips.setdefault((time, effort[index], *(label_at(row.raw, at) for at in naming)), []).append(index)
    once = effort.copy()
    for rows in trips.values():
        kinds = Counter(tuple(label_at(table.rows[index].raw, at) for at in parts) for index in rows)
        # Two rows of one species are two trips, even with nothing else to tell them apart.
        once[rows] *= max(kinds.values()) / len(rows)
    if (once < effort).any():
        table.log.notes.append(
            f"{quoted(table.log.columns[effort_name])} is repeated on each {quoted(headers[parts[0]])} row of a trip, "
            "so that effort was counted once."
        )
    return once


def season_from(
    table: Table, calendar: Calendar, effort: np.ndarray, effort_name: str, least: int = 3, named: bool = False
) -> Season:
    """Sum the catch and `effort` by time, after checking that every catch had some effort.

    It needs `least` periods with fishing. `named` says that the user chose the column of catch rates.
    """
    catch = _catch(table, effort, effort_name, named) if effort_name in table else table.numbers("catch")
    table.refuse((catch > 0) & (effort == 0), effort_name, "is no effort, but the row has a catch. Fill in the effort.")
    if calendar.times.size < len(table) and effort_name in table:
        effort = _once_a_trip(table, calendar, effort, effort_name)
    season = valid_season(calendar.total(catch), calendar.total(effort), calendar.times)
    fished = int(np.count_nonzero(season.fished))
    table.require(fished, least, f"{calendar.step}s with fishing")
    if closed := season.fished.size - fished:
        table.log.notes.append(f"{calendar.step.capitalize()}s with no effort count as closed: {closed} of them.")
    return season
