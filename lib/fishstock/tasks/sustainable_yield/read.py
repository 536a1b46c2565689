"""An age table with a stock-recruit curve or its data, validated."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fishstock.methods.per_recruit import LifeTable
from fishstock.reading.ages import is_plus_group
from fishstock.reading.calendar import sort_consecutive
from fishstock.reading.errors import Cure, InputError, quoted
from fishstock.reading.header_words import label_at
from fishstock.reading.numbers import parse_number
from fishstock.reading.table import Table
from fishstock.tasks.common.mortality import ANY_MORTALITY, mortality_by_row
from fishstock.tasks.common.pairs import Pairs, read_pairs
from fishstock.tasks.common.plus_group import has_plus_group, warn_if_denied
from fishstock.tasks.common.units import animals, biomass_unit, counted_in, kilograms
from fishstock.tasks.common.vocabulary import Form
from fishstock.tasks.sustainable_yield.options import Options

AGES = Form("by age", ("age", "weight"), ("maturity", "stock_weight", "fecundity", "selectivity", "natural_mortality"))
MOST_AGES = 2000
# The share of recruits that outlive the table, and the spawning that they would add, beyond which it matters.
MANY_SURVIVORS, MUCH_SPAWNING = 0.1, 0.35


@dataclass(frozen=True)
class StockInput:
    """A life table, the age at which fishing starts, and the stock-recruit data if there are any."""

    life: LifeTable
    first_capture_age: float
    unit: str
    pairs: Pairs | None = None
    recruit_unit: str = ""
    by_fecundity: bool = False

    @property
    def yield_unit(self) -> str:
        """The unit of recruits times weight."""
        if animals(self.recruit_unit) and kilograms(self.unit):
            return biomass_unit(self.recruit_unit, self.unit)
        return f"recruits × {self.unit}"

    @property
    def spawner_unit(self) -> str:
        """The unit of the spawning stock."""
        return "recruits × fecundity" if self.by_fecundity else self.yield_unit

    def as_columns(self) -> dict[str, Any]:
        """What the estimator is given."""
        life = self.life
        names = ("age", "weight", "spawning output", "selectivity", "natural mortality")
        values = np.broadcast_arrays(
            life.age, life.weight, life.spawning_output, life.selectivity, life.natural_mortality
        )
        return dict(zip(names, values))

    @property
    def kinds(self) -> tuple[str, ...]:
        """The notebook's sections that these data allow."""
        return ("ages", "pairs") if self.pairs else ("ages",)


def _warn_of_shares(table: Table) -> None:
    """Whatever its header, an unused column that rises to 1 looks like a selectivity."""
    for at in table.records.unused() if "selectivity" not in table else []:
        header, values = table.records.headers[at], [parse_number(label_at(row.raw, at), ".") for row in table.rows]
        numbers = [value for value in values if value is not None]
        is_known = any(
            header in cure.parameters.get("columns", {}).values() for one in table.log.doubts for cure in one.cures
        )
        if (
            len(numbers) == len(values)
            and len(set(numbers)) > 1
            and min(numbers) >= 0
            and max(numbers) <= 1
            and not is_known
        ):
            table.log.doubt(
                f"The column {quoted(header)} was not used, and holds shares. If it is the selectivity, the maturity "
                "or "
                "the natural mortality, say so with `columns`.",
                Cure({"columns": {"selectivity": header}}, f"If {quoted(header)} is the selectivity"),
                *(
                    []
                    if "maturity" in table
                    else [Cure({"columns": {"maturity": header}}, f"If {quoted(header)} is the maturity")]
                ),
                code="read.unused_column",
            )


def _warn_of_weights(table: Table, weight: np.ndarray) -> None:
    """No fish loses two thirds of its weight from one age to the next."""
    if (drops := np.flatnonzero(weight[1:] < weight[:-1] / 3)).size:
        before, after = (f"{weight[at]:g} in row {table.rows[at].number}" for at in (drops[0], drops[0] + 1))
        table.log.add_warning(
            f"The weight falls from {before} to {after}. Check both for a slip or a change of unit.", "doubt.weight"
        )


def _warn_of_survivors(table: Table, age: np.ndarray, natural: np.ndarray, output: np.ndarray) -> None:
    """A table that ends while many fish are still alive has probably left its plus group unmarked."""
    alive = np.exp(-np.append(0, natural.cumsum()))
    beyond = alive[-1] * output[-1] / -np.expm1(-max(natural[-1], 1e-9))
    if alive[-1] > MANY_SURVIVORS or beyond > MUCH_SPAWNING * (alive[:-1] @ output):
        table.log.doubt(
            f"Without fishing, {alive[-1]:.0%} of the recruits would outlive age {age[-1]:g}, where the table ends, "
            "and they were taken to die there. If the last age includes all older fish, set `plus_group` to true. If "
            "no fish lives longer, set it to false.",
            Cure({"plus_group": True}, "If the last age includes all older fish"),
            Cure({"plus_group": False}, "If no fish lives longer"),
            code="ages.survivors",
        )


def _in_the_weights_unit(pairs: Pairs, ages: Table, own: Table) -> Pairs:
    """If the three headers state their units, the spawners are put into recruits x weight."""
    weight = ages.records.units.get("stock_weight") or ages.records.units["weight"]
    stated = [kilograms(own.records.units["spawners"]), animals(own.records.units["recruits"]), kilograms(weight)]
    if "fecundity" in ages or None in stated:
        return pairs
    spawner, recruit, fish = np.array(stated, dtype=float)
    if np.isclose(factor := spawner / (recruit * fish), 1):
        return pairs
    own.log.notes.append(
        f"Spawners are in {own.records.units['spawners']}, and were multiplied by {factor:g} to put them in "
        "the unit of "
        f"recruits ({own.records.units['recruits']}) x weight ({weight}). So are alpha, beta and all results."
    )
    return replace(pairs, spawners=pairs.spawners * factor)


def _recruit_unit(table: Table) -> str:
    """The recruits' own unit or, failing that, the one that the spawners' unit over the weights' implies."""
    if "pairs" not in table.records.companions:
        return ""
    units = table.records.companions["pairs"].units
    if animals(units["recruits"]) or "fecundity" in table:
        return units["recruits"]
    return counted_in(units["spawners"], table.records.units["weight"])


def _pairs_for(table: Table, options: Options, first_age: float) -> Pairs | None:
    if not options.stock_recruit:
        return None
    if "pairs" not in table.records.companions:
        raise InputError(
            f"stock_recruit: it has no rows for {quoted(table.rows[0].season)}. Add them, or correct the name."
        )
    own = Table(table.records.companions["pairs"])
    table.log.others.append(own.log)
    return _in_the_weights_unit(read_pairs(own, options, first_age), table, own)


def prepare(table: Table, options: Options) -> StockInput:
    """Validate one stock."""
    for name in ("recruit_lag", "first_year", "last_year"):
        if getattr(options, name) and not options.stock_recruit:
            raise InputError(f"{name}: it applies to spawners and recruits. Give those with `stock_recruit`.")
    if options.beta and not (options.alpha or options.stock_recruit):
        raise InputError("beta: give `alpha` too, or the spawners and recruits to fit it to, with `stock_recruit`.")
    table.require(len(table), 2, "ages")
    if len(table) > MOST_AGES:
        raise InputError(f"{table.records.name}: past the limit of {MOST_AGES} ages. Give one row a year, or use `by`.")
    age = sort_consecutive(table, "age")
    weight, maturity, selectivity = (
        table.numbers("weight"),
        table.shares("maturity", 0.0),
        table.shares("selectivity", 1.0),
    )
    for name, values in (("maturity", maturity), ("selectivity", selectivity)):
        table.refuse(
            values > 1,
            name,
            "is above 1. Give shares from 0 to 1 or, if it is in percent, add (%) to the header.",
        )
    output = maturity * table.numbers(next(name for name in ("fecundity", "stock_weight", "weight") if name in table))
    if "fecundity" in table and "stock_weight" in table:
        table.log.notes.append("Spawning is measured by the fecundity, so the stock weight had no effect.")
    _warn_of_shares(table)
    _warn_of_weights(table, weight)
    if selectivity.max() < 0.9:
        table.log.notes.append(
            f"Selectivity peaks at {selectivity.max():g}, so the most-fished age suffers only that share of each F."
        )
    marked = is_plus_group(table.rows[-1].cells["age"])
    plus_group = has_plus_group(marked, options.plus_group)
    if not output.any() and (options.stock_recruit or options.alpha or options.steepness):
        raise InputError(
            f"{table.records.name}: no age spawns, so a stock-recruit curve has no use. Give a column of maturity, "
            "above 0 for the adults. For yield per recruit alone, leave the curve out."
        )
    natural = mortality_by_row(table, options.natural_mortality)
    if natural is None:
        raise InputError(
            f"{table.records.name}: natural mortality is needed. Set `natural_mortality` (per year), or add that "
            "column.",
            cures=[ANY_MORTALITY],
        )
    if plus_group and natural[-1] == 0:
        raise InputError("plus_group: with no natural mortality its fish would live for ever. Set `natural_mortality`.")
    if natural[: (output if output.any() else weight).astype(bool).argmax()].sum() > 200:
        raise InputError("natural_mortality: no fish would live to spawn. Give the rate per year.")
    if marked and plus_group:
        table.log.notes.append("The last age is marked as a plus group, and was treated as one.")
    warn_if_denied(table.log, marked, options.plus_group)

    if options.plus_group is None and not marked:
        _warn_of_survivors(table, age, natural, output)

    first = age[0] if options.first_capture_age is None else max(options.first_capture_age, age[0])
    if not (weight * selectivity)[age + 1 > first].any():
        raise InputError(
            f"first_capture_age: from age {first:g} on, {table.records.name} has no fish with weight and selectivity. "
            f"Choose an age below {age[-1] + 1:g} that has."
        )
    pairs = _pairs_for(table, options, age[0])
    life = LifeTable(age, weight, output, natural, selectivity, plus_group)
    return StockInput(
        life, float(first), table.records.units["weight"] or "weight", pairs, _recruit_unit(table), "fecundity" in table
    )
