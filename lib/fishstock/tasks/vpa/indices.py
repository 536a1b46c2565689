"""Indices of abundance: their values by year, and an account of every value that is not used."""

from collections import defaultdict
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from fishstock.methods.tuning import Index
from fishstock.reading.ages import age_of
from fishstock.reading.errors import Cure, InputError, listing, quoted
from fishstock.reading.header_words import text_of
from fishstock.reading.numbers import is_missing, parse_number
from fishstock.reading.table import Table
from fishstock.tasks.vpa.grids import labels
from fishstock.tasks.vpa.index_settings import LEAST_YEARS, Series, choose, key_of
from fishstock.tasks.vpa.options import Options
from fishstock.tasks.vpa.tables import Tables

Dropped = dict[str, dict[str, list[int]]]
"""The years of the values that were left out, by the reason and then by the index."""

_REASONS = {
    "zero": "A value of 0 has no logarithm, so these were left out, which makes those years look better than they were",
    "outside": "These survey values lie outside the years of the catches, and were left out",
    "late": (
        "These survey values are from the year after the last catches, and were left out. Set `late_survey` to true "
        "to use them"
    ),
    "recruits": "These survey values are of fish too young to have been caught yet, and were left out",
    "short": f"These indices have values in fewer than {LEAST_YEARS} years of the catches, and were left out",
}


def _series_in(table: Table) -> list[Series]:
    """Each index of one file. Labels count as ages only if several of them run on, as 1, 2, 3 do."""
    found: dict[str, Series] = {}
    survey = PurePath(table.records.name.rpartition(", sheet ")[2]).stem
    for at, row in enumerate(table.rows):
        name = text_of(row.cells["index"])
        age = int(float(str(row.cells["age"]))) if "fleet" in row.cells else age_of(name)
        series = found.setdefault(key_of(name), Series(name, text_of(row.cells.get("fleet", survey)), table, age))
        series.rows.append(at)
    ages = {series.age for series in found.values()}
    for series in found.values():
        if not series.is_lowestoft and series.age is not None and not {series.age - 1, series.age + 1} & ages:
            series.age = None
    return list(found.values())


def _all_series(catches: Table) -> dict[str, Series]:
    """Every file's indices. A name that two files share gets its file's name before it."""
    files = [Table(records) for name, records in catches.records.companions.items() if name.startswith("indices")]
    catches.log.others += [table.log for table in files]
    each = [_series_in(table) for table in files]
    keys = [key_of(series.name) for own in each for series in own]
    found = {}
    for number, own in enumerate(each, 1):
        stem = PurePath(own[0].table.records.name).stem
        if [table.records.name for table in files].count(own[0].table.records.name) > 1:
            stem = f"survey {number}"
        is_shared = any(keys.count(key_of(series.name)) > 1 for series in own)
        for series in own:
            if is_shared:
                series = replace(
                    series, name=f"{stem} {series.name}", survey=series.survey if series.is_lowestoft else stem
                )
            found[key_of(series.name)] = series
    return found


def _values(series: Series, years: np.ndarray, dropped: Dropped) -> dict[int, float]:
    """One index by year. A blank or a negative value says that there was no survey."""
    table, found = series.table, {}
    names = ["value", "effort"] if "effort" in table else ["value"]
    for at in series.rows:
        cells = [table.rows[at].cells[name] for name in names]
        numbers = [parse_number(cell, table.records.decimal or ".") for cell in cells]
        if (
            any(map(is_missing, cells))
            or any(number is not None and number < 0 for number in numbers)
            or 0 in numbers[1:]
        ):
            continue
        year = int(years[at])
        if numbers[0] == 0:
            dropped["zero"][series.name].append(year)
        elif year in found:
            table.fail(at, "value", f"{quoted(series.name)} has {year} twice. Give it once.")
        else:
            found[year] = table.number(at, "value") / (table.number(at, "effort") if "effort" in table else 1)
    return found


def _reason_to_drop(year: int, index: Index, tables: Tables, late: bool, options: Options) -> str | None:
    """Why a year's value cannot be used: "" if the user chose to leave that year out, and None if it can be."""
    if tables.years[0] <= year <= tables.years[-1]:
        return None
    if year == tables.years[-1] + 1 and late:
        has_recruits = index.ages[0] == 0 and (index.follows != "ssb" or tables.table.maturity[-1, 0] > 0)
        return "recruits" if has_recruits else None
    if options.first_year if year < tables.years[0] else options.last_year:
        return ""
    return "late" if year == tables.years[-1] + 1 else "outside"


def _report(catches: Table, dropped: Dropped, tables: Tables) -> None:
    dropped["zero"] = {
        name: own for name, years in dropped["zero"].items() if (own := [y for y in years if y >= tables.years[0]])
    }
    for reason, sentence in _REASONS.items():
        if dropped[reason]:
            values = "; ".join(f"{quoted(name)} in {listing(years, 100)}" for name, years in dropped[reason].items())
            cures = [Cure({"late_survey": True}, "To use the last survey")] if reason == "late" else []
            catches.log.doubt(f"{sentence}: {values}.", *cures, code="vpa.index_values_dropped")


def _check_stock(index: Index, file: str, tables: Tables) -> None:
    output = tables.table.weight * (tables.table.maturity if index.follows == "ssb" else 1)
    rows = np.minimum(index.rows, tables.years.size - 1)
    if index.follows != "numbers" and not output[rows, slice(*index.ages)].any(1).all():
        raise InputError(
            f"{file}: the ages of the index {quoted(index.name)} have no {index.follows} in some year. Correct "
            "`index_settings`."
        )


def _timed(index: Index, series: Series, catches: Table) -> Index:
    """Decimal years give the timing, unless the settings do."""
    fractions = [
        series.table.rows[at].cells.get("fraction")
        for at in series.rows
        if not is_missing(series.table.rows[at].cells["value"])
    ]
    if not any(fractions):
        return index
    timing, name = float(np.mean(np.array(fractions, float))), quoted(series.name)
    if not index.timing:
        catches.log.notes.append(
            f"The years of {name} are decimal, so its timing is their mean fraction, {timing:.3g}."
        )
    elif abs(index.timing - timing) > 0.1:
        catches.log.add_warning(
            f"The settings put {name} at {index.timing:g} of the year, but its dates put it at {timing:.2g}. The "
            "settings were used.",
            "vpa.timing_differs",
        )
    return replace(index, timing=index.timing or timing)


def read_indices(catches: Table, tables: Tables, options: Options) -> list[Index]:
    """The indices that are used, in the order of their settings or of the survey files."""
    if "indices" not in catches.records.companions:
        if "index_settings" in catches.records.companions:
            raise InputError("index_settings: there are no indices for it to describe. Give them with `indices`.")
        return []
    found, late = _all_series(catches), catches.log.reading.get("late_survey", False)
    years_in = {
        id(series.table): labels(series.table, "year")
        for series in {id(one.table): one for one in found.values()}.values()
    }
    dropped: Dropped = defaultdict(lambda: defaultdict(list))
    indices, too_short = [], None
    for key, fields in choose(catches, found, tables).items():
        series = found[key]
        index = Index(series.name, np.zeros(0, dtype=int), np.zeros(0), **fields)
        index = replace(_timed(index, series, catches), fleet=series.survey if series.is_lowestoft else "")
        values = {}
        for year, value in sorted(_values(series, years_in[id(series.table)], dropped).items()):
            reason = _reason_to_drop(year, index, tables, late, options)
            if reason is None:
                values[year] = value
            elif reason:
                dropped[reason][series.name].append(year)
        if len(values) < (least := LEAST_YEARS + (index.b is None)):
            too_short = InputError(
                f"{series.table.records.name}: the index {quoted(series.name)} overlaps the catches ({tables.years[0]} "
                f"to {tables.years[-1]}) in too few years: {len(values)}, where {least} are needed. Correct its years, "
                "or leave it out of `index_settings`."
            )
            if "index_settings" in catches.records.companions and not (options.first_year or options.last_year):
                raise too_short
            if values:
                dropped["short"][series.name] += values
            else:
                catches.log.notes.append(
                    f"The index {quoted(series.name)} has no values in these years, and was left out."
                )
            continue
        indices.append(
            replace(index, rows=np.array(list(values)) - tables.years[0], values=np.array(list(values.values())))
        )
        _check_stock(indices[-1], series.table.records.name, tables)
    if too_short and not indices:
        raise too_short
    _report(catches, dropped, tables)
    return indices
