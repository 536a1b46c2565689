"""An age table with a stock-recruit curve or its data, for suda1970."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fishstock.methods.per_recruit import LifeTable
from fishstock.papers.mortality import mortality_by_row
from fishstock.papers.vocabulary import Form
from fishstock.reading.calendar import sort_consecutive
from fishstock.reading.errors import InputError
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log, read_records
from fishstock.reading.table import Table

AGES = Form("by age", ("age", "weight", "maturity"), ("fecundity", "selectivity", "natural_mortality"))
PAIRS = Form("the stock_recruit file", ("spawners", "recruits"))
MOST_AGES = 2000


@dataclass(frozen=True)
class Pairs:
    """Spawners and the recruits that they produced."""

    spawners: np.ndarray
    recruits: np.ndarray
    log: Log


@dataclass(frozen=True)
class StockInput:
    """A life table, the age at which fishing starts, and the stock-recruit data if there are any."""

    life: LifeTable
    first_capture_age: float
    unit: str
    pairs: Pairs | None = None


def check(settings: Settings) -> None:
    """The curve comes from its parameters or from data, never from a mixture."""
    alpha, beta, constant = settings["alpha"], settings["beta"], settings["recruitment"] == "constant"
    if settings["stock_recruit"] and (alpha or beta):
        raise InputError("Give either `stock_recruit` or `alpha` and `beta`, not both.")
    if constant and beta:
        raise InputError("beta: constant recruitment has none. Give only `alpha`, the number of recruits.")
    if not constant and (alpha is None) != (beta is None):
        raise InputError(f"The {settings['recruitment']} curve needs both `alpha` and `beta`. Give the other too.")
    if settings["spawning"] == "average" and (settings["f_before_spawning"] or settings["m_before_spawning"]):
        raise InputError("`f_before_spawning` and `m_before_spawning` apply to one date. Set `spawning` to start.")


def _read_pairs(settings: Settings, columns: dict[str, str]) -> Pairs:
    options = {"columns": columns, "sheet": settings["stock_recruit_sheet"]}
    options |= {name: settings[name] for name in ("encoding", "decimal")}
    table = Table(read_records(Path(settings["stock_recruit"]), [PAIRS], options))
    spawners, recruits = table.numbers("spawners"), table.numbers("recruits")
    for name, values in (("spawners", spawners), ("recruits", recruits)):
        table.refuse(values == 0, name, "has no logarithm, and the fit is on ln R. Correct or remove the row.")
    table.require(len(table), 3, "pairs of spawners and recruits")
    return Pairs(spawners, recruits, table.log)


def prepare(table: Table, settings: Settings) -> StockInput:
    """Validate one stock."""
    table.require(len(table), 2, "ages")
    if len(table) > MOST_AGES:
        raise InputError(f"{table.sheet.name}: past the limit of {MOST_AGES} ages. Give one row a year, or use `by`.")
    age = sort_consecutive(table, "age")
    weight, maturity, selectivity = (
        table.numbers("weight"),
        table.shares("maturity"),
        table.shares("selectivity", 1.0),
    )
    for name, values in (("maturity", maturity), ("selectivity", selectivity)):
        table.refuse(
            values > 1,
            name,
            "is above 1. Give shares from 0 to 1 or, if it is in percent, add (%) to the header.",
        )
    output = maturity * (table.numbers("fecundity") if "fecundity" in table else weight)
    if not output.any():
        table.fail(len(table) - 1, "maturity", "no age spawns. Give maturity and fecundity above 0 for the adults.")
    natural = mortality_by_row(table, settings)
    if natural is None:
        raise InputError(f"{table.sheet.name}: M is needed. Set `natural_mortality` (per year), or add that column.")
    if settings["plus_group"] and natural[-1] == 0:
        raise InputError("plus_group: with no natural mortality its fish would live for ever. Set `natural_mortality`.")
    if natural[: np.flatnonzero(output)[0]].sum() > 200:
        raise InputError("natural_mortality: no fish would live to spawn. Give the rate per year.")
    if not settings["plus_group"] and any(mark in str(table.rows[-1].cells["age"]) for mark in ("+", "＋", "以上")):
        table.log.warnings.append(
            "The last age is marked as a plus group, but was not treated as one; set `plus_group`."
        )

    first = age[0] if settings["first_capture_age"] is None else max(settings["first_capture_age"], age[0])
    if not (weight * selectivity)[age + 1 > first].any():
        raise InputError(
            f"first_capture_age: from age {first:g} on, {table.sheet.name} has no fish with weight and selectivity. "
            f"Choose an age below {age[-1] + 1:g} that has."
        )
    own = {name: header for name, header in (settings["columns"] or {}).items() if name in PAIRS.names}
    pairs = _read_pairs(settings, own) if settings["stock_recruit"] else None
    life = LifeTable(age, weight, output, natural, selectivity, settings["plus_group"])
    table.log.others += [pairs.log] if pairs else []
    return StockInput(life, float(first), table.sheet.units["weight"] or "weight units", pairs)
