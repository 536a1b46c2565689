"""A stock's tables, lined up by age and year: never by position."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fishstock.methods.vpa import CatchAtAge
from fishstock.papers._units import counted_in
from fishstock.papers.ishioka1985._files import BIOLOGY
from fishstock.reading._cross_tables import age_of
from fishstock.reading.dates import year_of
from fishstock.reading.errors import InputError, listing, quoted
from fishstock.reading.headers import means_weight
from fishstock.reading.parameters import Settings
from fishstock.reading.table import Table, is_plus_group

MOST_AGES, MOST_M = 100, 10
_COUNTED = re.compile(r"number|thousand|million|000|尾|個体", re.IGNORECASE)


@dataclass(frozen=True)
class Tables:
    """The tables with their labels. `unit` is that of the numbers, and `weight_unit` that of one fish."""

    years: np.ndarray
    ages: np.ndarray
    table: CatchAtAge
    unit: str
    weight_unit: str
    marked_plus: bool = False


def labels(table: Table, name: str) -> np.ndarray:
    """Each row's year or age, as a whole number."""
    found = [(year_of if name == "year" else age_of)(row.cells[name]) for row in table.rows]
    if name == "year" and not any(found):  # they may count 1, 2, 3
        found = [int(value) if value == int(value) else None for value in table.steps(name)]
    table.refuse(np.array([value is None for value in found]), name, f"is not a whole {name}. Correct it.")
    return np.array(found, dtype=int)


def _span(values: Any) -> str:
    return f"{min(values)}" + f" to {max(values)}" * (len(set(values)) > 1)


def _grid(table: Table, name: str, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """The values for these years and ages. A table with no years serves them all."""
    file, what = table.records.name, name.replace("_", " ")
    own_ages = labels(table, "age")
    if missing := sorted(set(ages.tolist()) - set(own_ages.tolist())):
        raise InputError(
            f"{file}: it has no {what} for age {listing(missing)}. Its ages are {_span(own_ages)}, and ages "
            f"{_span(ages)} are needed. Add them, or correct the labels."
        )
    own_years = labels(table, "year") if "year" in table else np.full(len(table), years[0])
    rows = years if "year" in table else years[:1]
    if missing := sorted(set(rows.tolist()) - set(own_years.tolist())):
        raise InputError(
            f"{file}: it has no {what} for the year {listing(missing)}. Every year from {_span(years)} is "
            "needed: add them."
        )
    inside = np.isin(own_years, rows) & np.isin(own_ages, ages)
    if outside := sorted(set(own_years.tolist()) - set(rows.tolist())):
        table.log.notes.append(f"Years beyond the catches were left out of the other tables: {listing(outside, 4)}.")
    table.rows = [row for row, kept in zip(table.rows, inside) if kept]
    places = (own_years[inside] - rows[0]) * ages.size + own_ages[inside] - ages[0]
    repeated = np.ones(places.size, dtype=bool)
    repeated[np.unique(places, return_index=True)[1]] = False
    for at in np.flatnonzero(repeated)[:1]:
        when = f" in {own_years[inside][at]}" * ("year" in table)
        table.fail(
            at, name, f"age {own_ages[inside][at]}{when} appears twice. Give it once, or split the stocks with `by`."
        )
    values = table.shares(name) if name == "maturity" else table.numbers(name)
    if name == "maturity":
        table.refuse(values > 1, name, "is above 1. Give the share that is mature, from 0 to 1.")
    if name == "natural_mortality":
        table.refuse(values > MOST_M, name, "would leave no fish. Give M per year.")
    grid = np.full((rows.size, ages.size), np.nan)
    grid.flat[places] = values
    if np.isnan(grid).any():
        gaps = listing((f"age {ages[age]} in {rows[year]}" for year, age in np.argwhere(np.isnan(grid))), 5)
        raise InputError(
            f"{file}: it has no {what} for {gaps}. Add them"
            + ", with 0 where none were caught." * (name == "catch")
            + "." * (name != "catch")
        )
    return np.broadcast_to(grid, (years.size, ages.size)).copy()


def _extent(table: Table) -> tuple[np.ndarray, np.ndarray]:
    """The years and ages of the catches, less last years and outer ages that have none."""
    years, ages, file = labels(table, "year"), labels(table, "age"), table.records.name
    if np.ptp(ages) >= MOST_AGES or np.ptp(years) > 10_000:
        raise InputError(
            f"{file}: its ages run from {_span(ages)}, and its years from {_span(years)}. Correct the labels."
        )
    caught = np.array(
        [not absent and table.number(at, "catch") > 0 for at, absent in enumerate(table.missing("catch"))]
    )
    if not caught.any() or np.ptp(years[caught]) < 1 or np.ptp(ages[caught]) < 1:
        raise InputError(f"{file}: too few catches. A table needs some in at least 2 years and at 2 ages.")
    late, outer = years > years[caught].max(), (ages < ages[caught].min()) | (ages > ages[caught].max())
    for name, dropped in (("year", years[late]), ("age", ages[outer])):
        table.log.notes += [f"The {name} {listing(np.unique(dropped))} has no catch, and was left out."] * bool(
            dropped.size
        )
    kept_ages = np.arange(ages[caught].min(), ages[caught].max() + 1)
    if empty := sorted(set(ages[~outer].tolist()) - set(ages[caught].tolist())):
        raise InputError(
            f"{file}: age {listing(empty)} has no catch in any year. Pool it with `plus_age`, or correct it."
        )
    table.rows = [row for row, gone in zip(table.rows, late | outer) if not gone]
    return np.arange(years.min(), years[caught].max() + 1), kept_ages


def _biology(
    catches: Table, name: str, years: np.ndarray, ages: np.ndarray, settings: Settings
) -> tuple[np.ndarray, str]:
    """A table and its unit: from its own file, else the parameter's number, else a column beside the catches."""
    if name in catches.records.companions:
        table = Table(catches.records.companions[name])
        catches.log.others.append(table.log)
        oldest = labels(table, "age")
        if settings["plus_age"] is not None and settings["plus_age"] == oldest.max() < ages[-1]:  # pooled already
            grid = _grid(table, name, years, ages[ages <= oldest.max()])
            return np.pad(grid, ((0, 0), (0, ages.size - grid.shape[1])), "edge"), table.records.units[name]
        beyond = sorted(set(oldest.tolist()) - set(labels(Table(catches.records), "age").tolist()))
        grid = _grid(table, name, years, ages)
        if beyond and np.any([age > ages[-1] for age in beyond]):
            table.log.warnings.append(
                f"{table.records.name} goes on to age {beyond[-1]}, and the catches end at {ages[-1]}. Its older ages "
                "were left out: check that its last age used stands for the same fish."
            )
        return grid, table.records.units[name]
    if isinstance(settings[name], float):
        if name in catches:
            catches.log.notes.append("The parameter `natural_mortality` was used, not the file's column.")
        return np.full((years.size, ages.size), settings[name]), ""
    if settings[name] is not None:
        raise InputError(f"{name}: it has no rows for {quoted(catches.rows[0].season)}. Add them, or correct the name.")
    if name in catches:
        return _grid(catches, name, years, ages), catches.records.units[name]
    if name == "natural_mortality":
        raise InputError(
            f"{catches.records.name}: this is a table of catch at age, which needs M. Set `natural_mortality` to a "
            "rate per year, or to a file."
        )
    return np.full((years.size, ages.size), np.nan), ""


def _pooled(table: CatchAtAge, count: int) -> CatchAtAge:
    """The ages from column `count - 1` on as one: catches summed, and the rest averaged by the catch."""
    old = table.catch[:, count - 1 :]
    shares = np.where(old.any(1, keepdims=True), old, np.eye(old.shape[1])[0])

    def pool(values: np.ndarray) -> np.ndarray:
        return np.column_stack([values[:, : count - 1], np.average(values[:, count - 1 :], 1, shares)])

    catch = np.column_stack([table.catch[:, : count - 1], old.sum(1)])
    return replace(
        table, catch=catch, natural=pool(table.natural), weight=pool(table.weight), maturity=pool(table.maturity)
    )


def _in_numbers(catches: Table, tables: Tables) -> Tables:
    """Catches that are labelled as weights are divided by the mean weights."""
    units, table = catches.records.units, tables.table
    if not means_weight(f"{catches.log.columns['catch']} {units['catch']}") or _COUNTED.search(
        units.get("title", "").replace(units["catch"], "")
    ):
        if means_weight(title := units.get("title", "")) and not _COUNTED.search(title):
            catches.log.warnings.append(
                f"The title {quoted(title)} suggests weights, but the catches were taken as numbers. If they are "
                "weights, divide them by the mean weights first."
            )
        return tables if not means_weight(tables.unit) else replace(tables, unit="catch units")
    if not (table.weight[table.catch > 0] > 0).all():
        raise InputError(
            f"{catches.records.name}: the catches are labelled as weights, and a VPA needs numbers. Give the mean "
            "weights at age, all above 0, with `weight`; or convert the catches, and change the label."
        )
    catches.log.notes.append("The catches are weights, and were divided by the mean weights to give numbers.")
    numbers = table.catch / np.where(table.weight > 0, table.weight, 1)
    return replace(tables, table=replace(table, catch=numbers), unit=counted_in(units["catch"], tables.weight_unit))


def _plus_group(catches: Table, ages: np.ndarray, settings: Settings) -> bool:
    marked = np.array([is_plus_group(row.cells["age"]) for row in catches.rows])
    catches.refuse(
        marked & (labels(catches, "age") < ages[-1]),
        "age",
        "is a plus group, but older ages follow. Give every year the same ages.",
    )
    if settings["plus_group"] is None and not marked.any() and settings["plus_age"] is None:
        catches.log.notes.append(
            f"Age {ages[-1]} was taken to include all older fish; `plus_group` false says otherwise."
        )
    if settings["plus_group"] is False and marked.any():
        catches.log.warnings.append(
            "The last age is marked as a plus group, but `plus_group` is false. Leave that out."
        )
    return settings["plus_group"] is not False


def read_tables(catches: Table, settings: Settings) -> Tables:
    """The catches with their M, weights and maturities, pooled from `plus_age` if that is set."""
    years, ages = _extent(catches)
    catch, plus_group = _grid(catches, "catch", years, ages), _plus_group(catches, ages, settings)
    (natural, _), (weight, weight_unit), (maturity, _) = (
        _biology(catches, name, years, ages, settings) for name in BIOLOGY
    )
    if natural.max() > MOST_M:
        raise InputError(f"natural_mortality: {natural.max():g} would leave no fish. Give M per year.")
    table = CatchAtAge(catch, natural, weight, maturity, settings["equation"], plus_group, settings["oldest_f_ratio"])
    tables = _in_numbers(
        catches, Tables(years, ages, table, catches.records.units["catch"] or "catch units", weight_unit)
    )
    if (oldest := settings["plus_age"]) is not None:
        if not ages[0] < oldest <= ages[-1]:
            raise InputError(f"plus_age: the catches have ages {_span(ages)}. Choose one of those, above the first.")
        tables = replace(tables, ages=ages[ages <= oldest], table=_pooled(tables.table, oldest - ages[0] + 1))
    marked = oldest is not None or any(is_plus_group(row.cells["age"]) for row in catches.rows)
    tables = replace(tables, marked_plus=marked)
    if (zeros := np.argwhere(tables.table.erasing_zeros)).size:
        cells = listing((f"age {tables.ages[age]} in {years[year]}" for year, age in zeros), 4)
        cure = " Pool the oldest ages with `plus_age`." * bool((zeros[:, 1] >= tables.ages.size - 2).any())
        catches.log.warnings.append(
            f"A zero catch would erase its cohort at {cells}. Half of that age's smallest catch was used instead, "
            f"so check those cohorts.{cure}"
        )
    if (weightless := np.argwhere((tables.table.weight == 0) & (tables.table.maturity > 0))).size:
        year, age = weightless[0]
        catches.log.warnings.append(
            f"Mature fish have a weight of 0, first at age {tables.ages[age]} in {years[year]}, which understates "
            "SSB. Fill it in, or use `plus_age`."
        )
    return tables
