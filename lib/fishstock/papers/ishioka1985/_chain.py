"""From a VPA to MSY: the life history and the stock-recruit pairs that suda1970 takes, and what it makes of them."""

from dataclasses import dataclass
from math import isfinite, nan
from pathlib import Path

import numpy as np

from fishstock.methods.per_recruit import LifeTable
from fishstock.papers import suda1970
from fishstock.papers.ishioka1985._stock import TableInput
from fishstock.papers.suda1970 import answer as sustainable
from fishstock.papers.suda1970._pairs import Pairs
from fishstock.papers.suda1970.inputs import StockInput
from fishstock.presenting.text import shell_word
from fishstock.reading.parameters import Settings

Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class Reference:
    """MSY with its SSB, and its F at the most-fished age and as a mean F. Without one, `problem` says why.

    `doubts` are the warnings that the chained command gives.
    """

    msy: float = nan
    ssb: float = nan
    fishing: float = nan
    mean_f: float = nan
    problem: str = ""
    doubts: tuple[str, ...] = ()


def life_history(data: TableInput) -> Columns:
    """Means over the last `terminal_years` years, the last included. Selectivity is F over its greatest value."""
    table, recent = data.tables.table, slice(-data.assessment.terminal_years, None)
    fishing = data.run.history.fishing[recent].mean(0)
    return {
        "age": data.tables.ages,
        "weight": table.weight[recent].mean(0),
        "maturity": table.maturity[recent].mean(0),
        "selectivity": fishing / fishing.max(),
        "natural_mortality": table.natural[recent].mean(0),
    }


def stock_recruit(data: TableInput) -> Columns:
    """Each year's SSB, with the recruits that it left: those of as many years later as the first age."""
    lag, years = int(data.tables.ages[0]), data.tables.years
    count = max(years.size - lag, 0)
    spawners, recruits = data.run.ssb[:count], data.run.recruits[lag:]
    known = spawners * recruits > 0
    return {"year": years[:count][known], "spawners": spawners[known], "recruits": recruits[known]}


def obstacle(data: TableInput) -> str:
    """Why the chain cannot even start, or "" if it can."""
    life = life_history(data)
    if data.measure != "ssb":
        return "it needs `weight` and `maturity`"
    if np.isnan(life["selectivity"]).any():
        return "the last year's F is not known at every age"
    if stock_recruit(data)["year"].size < 3 or not (life["weight"] * life["maturity"]).any():
        return "there are fewer than three pairs of spawners and recruits"
    return "a plus group needs M above 0" * bool(data.tables.table.plus_group and not life["natural_mortality"][-1])


def _options(data: TableInput) -> dict[str, object]:
    shares = dict(zip(("f_before_spawning", "m_before_spawning"), data.assessment.before_spawning))
    options = {"spawning": "start", "plus_group": str(data.tables.table.plus_group).lower(), "recruit_lag": 0}
    return options | {name: share for name, share in shares.items() if share}


def command(data: TableInput, out: Path) -> str:
    """The command that takes the two tables in an output folder."""
    life, pairs = (shell_word(out / "tables" / name) for name in ("life_history.csv", "stock_recruit.csv"))
    options = " ".join(f"-p {name} {value}" for name, value in _options(data).items())
    return f"fishstock run suda1970 {life} --out {shell_word(out / 'msy')} -p stock_recruit {pairs} {options}"


def reference(data: TableInput, settings: Settings) -> Reference:
    """What that command would find."""
    if problem := obstacle(data):
        return Reference(problem=problem)
    life, pairs = life_history(data), stock_recruit(data)
    output, plus_group = life["weight"] * life["maturity"], data.tables.table.plus_group
    table = LifeTable(life["age"], life["weight"], output, life["natural_mortality"], life["selectivity"], plus_group)
    stock = StockInput(
        table, float(life["age"][0]), "weight units", Pairs(pairs["spawners"], pairs["recruits"], data.log)
    )
    found = sustainable.assess(stock, suda1970.PAPER.settings(_options(data) | {"confidence": settings["confidence"]}))
    if not isfinite(found.values.get("msy", nan)):
        reason = found.warnings[0].rstrip(".")
        return Reference(problem=reason[0].lower() + reason[1:])
    msy, ssb, fishing = (found.values[key] for key in ("msy", "ssb_msy", "f_msy"))
    mean_f = fishing * life["selectivity"][slice(*data.assessment.mean_f_ages)].mean()
    return Reference(msy, ssb, fishing, float(mean_f), doubts=tuple(found.warnings))
