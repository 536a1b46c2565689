"""A stock's catches with its natural mortality, weights, maturities and spawning shares."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fishstock.methods.vpa import CatchAtAge
from fishstock.reading.ages import is_plus_group
from fishstock.reading.errors import InputError, listing, quoted
from fishstock.reading.parameters import as_list
from fishstock.reading.table import Table
from fishstock.reading.units import means_numbers, means_weight
from fishstock.tasks.common.mortality import ANY_MORTALITY
from fishstock.tasks.common.plus_group import has_plus_group, warn_if_denied
from fishstock.tasks.common.units import counted_in, kilograms
from fishstock.tasks.vpa.catches import read_catches
from fishstock.tasks.vpa.files import BIOLOGY
from fishstock.tasks.vpa.grids import MOST_M, grid, labels, span
from fishstock.tasks.vpa.options import Options

Found = dict[str, tuple[np.ndarray, str]]
"""Tables by year and age, each with its unit, by the name of their parameter."""


@dataclass(frozen=True)
class Tables:
    """The tables with their labels. `unit` is that of the numbers, and `weight_unit` that of one fish.

    `catch_weight` is None if the weights in the stock must serve. `before_spawning` has the shares of F and of M.
    """

    years: np.ndarray
    ages: np.ndarray
    table: CatchAtAge
    unit: str
    weight_unit: str
    marked_plus: bool = False
    catch_weight: np.ndarray | None = None
    before_spawning: tuple[Any, Any] = (0.0, 0.0)

    @property
    def yield_weight(self) -> np.ndarray:
        """The weights that turn a catch in numbers into a yield."""
        return self.table.weight if self.catch_weight is None else self.catch_weight


def _from_file(
    catches: Table, name: str, years: np.ndarray, ages: np.ndarray, needed: np.ndarray, plus_age: int | None
) -> Found:
    """A table of its own. One with both kinds of weight gives both."""
    table = Table(catches.records.companions[name])
    catches.log.others.append(table.log)
    oldest = labels(table, "age").max()
    if oldest > labels(Table(catches.records), "age").max():
        table.log.add_warning(
            f"{table.records.name} goes on to age {oldest}, and the catches end at {ages[-1]}. Its older ages were "
            "left out: check that its last age used stands for the same fish.",
            "vpa.older_ages_unused",
        )
    width = int((ages <= oldest).sum()) if plus_age == oldest else ages.size  # it may be pooled already
    found = {}
    for role, column in _roles(table, name).items():
        values = grid(table, column, years, ages[:width], needed[:, :width])
        found[role] = np.pad(values, ((0, 0), (0, ages.size - width)), "edge"), table.records.units[column]
    return found


def _roles(table: Table, name: str) -> dict[str, str]:
    """The column for each of the tables that a file holds."""
    if name == "weight" and "stock_weight" in table:
        return {"weight": "stock_weight"} | ({"catch_weight": "weight"} if "weight" in table else {})
    return {name: name} if name in table else {}


def _from_numbers(
    catches: Table, name: str, given: Any, years: np.ndarray, ages: np.ndarray, plus_age: int | None
) -> np.ndarray:
    """One number, or one for each age of the file or of the pooled table."""
    values = np.atleast_1d(given)
    labelled = np.unique(labels(Table(catches.records), "age"))
    if values.size == labelled.size > ages.size:
        values = values[np.isin(labelled, ages)]
    elif plus_age is not None and values.size == plus_age - ages[0] + 1 <= ages.size:
        values = np.pad(values, (0, ages.size - values.size), "edge")
    if values.size not in (1, ages.size):
        raise InputError(
            f"{name}: it has {values.size} values, for the {ages.size} ages {span(ages)}. Give one for each, or one "
            "for all."
        )
    if name in catches:
        catches.log.notes.append(f"The parameter `{name}` was used, not the file's column.")
    return np.broadcast_to(values, (years.size, ages.size)).copy()


def _biology(catches: Table, years: np.ndarray, ages: np.ndarray, catch: np.ndarray, options: Options) -> Found:
    """Each table with its unit: from its own file, else the parameter's numbers, else a column beside the catches."""
    plus_age = options.plus_age
    needed = (ages <= (plus_age or np.inf)) | (catch > 0)
    found: Found = {}
    for name in BIOLOGY:
        if name in catches.records.companions:
            found |= _from_file(catches, name, years, ages, needed, plus_age)
        elif isinstance(as_list(getattr(options, name))[0], float):
            found[name] = _from_numbers(catches, name, getattr(options, name), years, ages, plus_age), ""
        elif getattr(options, name) is not None:
            raise InputError(
                f"{name}: it has no rows for {quoted(catches.rows[0].season)}. Add them, or correct the name."
            )
        else:
            for role, column in _roles(catches, name).items():
                found[role] = grid(catches, column, years, ages, needed), catches.records.units[column]
    if "natural_mortality" not in found:
        is_alone = not catches.records.companions
        folder = " If the stock's other files lie beside this one, give their folder instead." if is_alone else ""
        raise InputError(
            f"{catches.records.name}: this is a table of catch at age, which needs M, the natural mortality. Set "
            f"`natural_mortality` to a rate per year, to one for each age, or to a file.{folder}",
            cures=[ANY_MORTALITY],
        )
    if found["natural_mortality"][0].max() > MOST_M:
        raise InputError(
            f"natural_mortality: {found['natural_mortality'][0].max():g} would leave no fish. Give M per year."
        )
    return found


def _in_one_unit(catches: Table, found: Found) -> np.ndarray | None:
    """The weights in the catch, in the unit of those in the stock."""
    if "catch_weight" not in found or "weight" not in found:
        return found["catch_weight"][0] if "catch_weight" in found else None
    (landed, landed_unit), (stock, stock_unit) = found["catch_weight"], found["weight"]
    units = kilograms(landed_unit), kilograms(stock_unit)
    if units[0] and units[1] and units[0] != units[1]:
        catches.log.notes.append(f"The weights in the catch were converted from {landed_unit} to {stock_unit}.")
        landed = landed * units[0] / units[1]
    if not 0.1 < landed.sum() / max(stock.sum(), 1e-30) < 10:
        catches.log.add_warning(
            "The weights in the catch and in the stock differ more than tenfold, so their units probably differ. Give "
            "both in one unit, or state each in its header.",
            "vpa.weight_units_differ",
        )
    return landed


def _pooled(tables: Tables, oldest: int) -> Tables:
    """The ages from `oldest` on as one: catches summed, and the rest averaged by the catch."""
    table, first = tables.table, oldest - tables.ages[0]
    old = table.catch[:, first:]
    shares = np.where(old.any(1, keepdims=True), old, np.eye(old.shape[1])[0])

    def pool(values: Any) -> Any:
        if np.ndim(values) < 2:
            return values
        return np.column_stack([values[:, :first], np.average(values[:, first:], 1, shares)])

    catch = np.column_stack([table.catch[:, :first], old.sum(1)])
    return replace(
        tables,
        ages=tables.ages[: first + 1],
        table=replace(
            table, catch=catch, natural=pool(table.natural), weight=pool(table.weight), maturity=pool(table.maturity)
        ),
        catch_weight=pool(tables.catch_weight),
        before_spawning=(pool(tables.before_spawning[0]), pool(tables.before_spawning[1])),
    )


def _in_numbers(catches: Table, tables: Tables) -> Tables:
    """Catches that are labelled as weights are divided by the mean weights."""
    units, table = catches.records.units, tables.table
    if not means_weight(f"{catches.log.columns['catch']} {units['catch']}") or means_numbers(
        units.get("title", "").replace(units["catch"], "")
    ):
        if means_weight(title := units.get("title", "")) and not means_numbers(title):
            catches.log.add_warning(
                f"The title {quoted(title)} suggests weights, but the catches were taken as numbers. If they are "
                "weights, divide them by the mean weights first.",
                "vpa.maybe_weights",
            )
        return tables if not means_weight(tables.unit) else replace(tables, unit="catch units")
    if not (tables.yield_weight[table.catch > 0] > 0).all():
        raise InputError(
            f"{catches.records.name}: the catches are labelled as weights, and a VPA needs numbers. Give the mean "
            "weights at age, all above 0, with `weight`; or convert the catches, and change the label."
        )
    catches.log.notes.append("The catches are weights, and were divided by the mean weights to give numbers.")
    numbers = table.catch / np.where(tables.yield_weight > 0, tables.yield_weight, 1)
    return replace(tables, table=replace(table, catch=numbers), unit=counted_in(units["catch"], tables.weight_unit))


def _plus_group(catches: Table, ages: np.ndarray, options: Options) -> bool:
    marked = np.array([is_plus_group(row.cells["age"]) for row in catches.rows])
    catches.refuse(
        marked & (labels(catches, "age") < min(ages[-1], options.plus_age or np.inf)),
        "age",
        "is a plus group, but older ages follow. Pool every year from that age with `plus_age`.",
    )
    if options.plus_group is None and not marked.any() and options.plus_age is None:
        catches.log.notes.append(
            f"Age {ages[-1]} was taken to include all older fish. If it does not, set `plus_group` to false."
        )
    warn_if_denied(catches.log, bool(marked.any()), options.plus_group)
    return has_plus_group(bool(marked.any()), options.plus_group, usual=True)


def _warn_of_zeros(catches: Table, tables: Tables) -> None:
    years, table = tables.years, tables.table
    if (zeros := np.argwhere(table.erasing_zeros & table.catch.any(1, keepdims=True))).size:
        cells = listing((f"age {tables.ages[age]} in {years[year]}" for year, age in zeros), 4)
        warning = (
            f"A zero catch would erase its cohort at {cells}. Half of that age's smallest catch was used instead, so "
            "check those cohorts."
        )
        if (zeros[:, 1] >= tables.ages.size - 2).any():
            warning += " Pool the oldest ages with `plus_age`."
        catches.log.add_warning(warning, "vpa.zero_catch")
    if (weightless := np.argwhere((table.weight == 0) & (table.maturity > 0))).size:
        year, age = weightless[0]
        catches.log.add_warning(
            f"Mature fish have a weight of 0, first at age {tables.ages[age]} in {years[year]}, which understates the "
            "spawning biomass. Fill it in, or use `plus_age`.",
            "vpa.zero_weight",
        )


def _share(found: Found, name: str) -> Any:
    """One number if it is the same at every age and in every year."""
    values = found[name][0] if name in found else np.zeros(1)
    return float(values.flat[0]) if np.ptp(values) == 0 else values


def read_tables(catches: Table, options: Options) -> Tables:
    """The catches with the tables that go with them, pooled from `plus_age` if that is set."""
    years, ages, catch = read_catches(catches, options)
    oldest = options.plus_age
    if oldest is not None and not ages[0] < oldest <= ages[-1]:
        raise InputError(f"plus_age: the catches have ages {span(ages)}. Choose one of those, above the first.")
    plus_group = _plus_group(catches, ages, options)
    found = _biology(catches, years, ages, catch, options)
    unknown = (np.full(catch.shape, np.nan), "")
    weight, weight_unit = found.get("weight") or found.get("catch_weight") or unknown
    if "weight" not in found and "catch_weight" in found:
        catches.log.notes.append(
            "There are no weights in the stock, so those in the catch were used for the biomass too."
        )
    natural, maturity = found["natural_mortality"][0], found.get("maturity", unknown)[0]
    tables = Tables(
        years,
        ages,
        CatchAtAge(catch, natural, weight, maturity, options.equation, plus_group, options.oldest_f_ratio),
        catches.records.units["catch"] or "catch units",
        weight_unit,
        marked_plus=oldest is not None or any(is_plus_group(row.cells["age"]) for row in catches.rows),
        catch_weight=_in_one_unit(catches, found),
        before_spawning=(_share(found, "f_before_spawning"), _share(found, "m_before_spawning")),
    )
    tables = _in_numbers(catches, tables)
    if oldest is not None:
        tables = _pooled(tables, oldest)
    _warn_of_zeros(catches, tables)
    return tables
