"""From a VPA to MSY: the recent life history, the stock-recruit pairs, and the equilibrium that they give."""

from dataclasses import dataclass, replace
from math import inf, isfinite, nan
from pathlib import Path
from typing import Any

import numpy as np

from fishstock.methods.equilibrium import Stock
from fishstock.methods.projection import Biology
from fishstock.methods.recruitment import RecruitmentFit, fit_recruitment
from fishstock.presenting.text import shell_word
from fishstock.tasks.vpa.belief import doubt_of_msy
from fishstock.tasks.vpa.stock import AssessedTable

Columns = dict[str, np.ndarray]
CURVES = {"ricker": "Ricker", "beverton_holt": "Beverton-Holt", "hockey_stick": "hockey-stick", "constant": "constant"}
# Curves whose AICc differs by less than this fit about equally well.
TIE = 2.0


@dataclass(frozen=True)
class Reference:
    """MSY on one `curve`, with its SSB, and its F at the most-fished age and as a mean F.

    Without one, `problem` says why. `doubt` is any reason not to trust it, and `disbelief` any reason to
    state no status from it.
    """

    curve: str
    msy: float = nan
    ssb: float = nan
    fishing: float = nan
    mean_f: float = nan
    problem: str = ""
    doubt: str = ""
    aicc: float = nan
    disbelief: str = ""


def biology(data: AssessedTable) -> Biology:
    """Means over the last `terminal_years` years, the last included. Selectivity is F at age over mean F."""
    table, recent = data.tables.table, slice(-data.assessment.terminal_years, None)

    def mean(values: Any) -> Any:
        return values[recent].mean(0) if np.ndim(values) else values

    fishing = mean(data.run.history.fishing)
    return Biology(
        natural=mean(table.natural),
        weight=mean(table.weight),
        catch_weight=mean(data.tables.yield_weight),
        maturity=mean(table.maturity),
        selectivity=fishing / fishing[slice(*data.assessment.mean_f_ages)].mean(),
        first_age=int(data.tables.ages[0]),
        plus_group=table.plus_group,
        equation=table.equation,
        f_before=mean(data.assessment.before_spawning[0]),
        m_before=mean(data.assessment.before_spawning[1]),
    )


def life_history(data: AssessedTable) -> Columns:
    """Those means as the age table of `sustainable_yield`, in which selectivity is F over its greatest value."""
    life = biology(data)
    columns = {"age": data.tables.ages, "weight": life.catch_weight, "maturity": life.maturity}
    columns |= {"selectivity": life.selectivity / life.selectivity.max(), "natural_mortality": life.natural}
    if data.tables.catch_weight is not None:
        columns["stock_weight"] = life.weight
    return columns


def stock_recruit(data: AssessedTable) -> Columns:
    """Each year's SSB, with the recruits that it left: those of as many years later as the first age."""
    lag, years = int(data.tables.ages[0]), data.tables.years
    count = max(years.size - lag, 0)
    spawners, recruits = data.run.ssb[:count], data.run.recruits[lag:]
    known = spawners * recruits > 0
    return {"year": years[:count][known], "spawners": spawners[known], "recruits": recruits[known]}


def obstacle(data: AssessedTable) -> str:
    """Why there can be no reference points, or "" if there can."""
    if data.measure != "ssb":
        return "it needs `weight` and `maturity`"
    life = biology(data)
    if np.isnan(life.selectivity).any():
        return "the last year's F is not known at every age"
    if stock_recruit(data)["year"].size < 3 or not (life.weight * life.maturity).any():
        return "there are fewer than three pairs of spawners and recruits"
    if life.plus_group and not life.natural[-1]:
        return "a plus group needs M above 0"
    return ""


def command(data: AssessedTable, out: Path) -> str | None:
    """The command that takes the two tables in an output folder. It cannot take spawning shares that vary."""
    shares = dict(zip(("f_before_spawning", "m_before_spawning"), data.assessment.before_spawning))
    if any(map(np.ndim, shares.values())):
        return None
    given = {"spawning": "start", "plus_group": str(data.tables.table.plus_group).lower(), "recruit_lag": 0}
    given |= {name: value for name, value in {**shares, "recruitment": data.options.recruitment}.items() if value}
    life, pairs = (shell_word(out / "tables" / name) for name in ("life_history.csv", "stock_recruit.csv"))
    words = " ".join(f"-p {name} {value}" for name, value in given.items())
    return f"fishstock run sustainable_yield {life} --out {shell_word(out / 'msy')} -p stock_recruit {pairs} {words}"


def _reference(life: Biology, fit: RecruitmentFit, spawners: np.ndarray) -> Reference:
    if not fit.curve:
        return Reference(fit.form, problem=f"the {CURVES[fit.form]} curve cannot be fitted, as {fit.problem}")
    stock = Stock(fit.curve, life.spawning_per_recruit, life.yield_per_recruit)
    best = stock.optimum()
    if best.f_collapse == 0:
        return Reference(
            fit.form, problem="on the fitted curve the stock cannot replace itself even unfished", aicc=fit.aicc
        )
    if best.f_msy == inf:
        return Reference(fit.form, problem="the sustainable yield has no peak at any finite F", aicc=fit.aicc)
    ssb, doubt = float(stock.spawners(best.f_msy)), ""
    if fit.unbounded:
        doubt = "the data do not rule out recruitment in proportion to spawners"
    elif not spawners.min() <= ssb <= spawners.max():
        doubt = "the spawning biomass at MSY lies outside the range that has been observed"
    return Reference(fit.form, best.msy, ssb, best.f_msy, doubt=doubt, aicc=fit.aicc)


def references(data: AssessedTable) -> list[Reference]:
    """MSY on the chosen curve, and then on each other curve that fits the pairs at least about as well.

    As in `sustainable_yield`, the yield follows Baranov's equation.
    """
    chosen = data.options.recruitment or "ricker"
    if problem := obstacle(data):
        return [Reference(chosen, problem=problem)]
    life, pairs = biology(data), stock_recruit(data)
    peak = float(life.selectivity.max())
    life = replace(life, selectivity=life.selectivity / peak, equation="baranov")
    found = {}
    for form in CURVES:
        fit = fit_recruitment(pairs["spawners"], pairs["recruits"], form, data.options.confidence)
        one = _reference(life, fit, pairs["spawners"])
        disbelief = "" if one.problem else doubt_of_msy(data, one.msy, one.fishing / peak)
        found[form] = replace(one, mean_f=one.fishing / peak, disbelief=disbelief)
    first = found.pop(chosen)
    worst = first.aicc if isfinite(first.aicc) else np.nanmin([inf, *(one.aicc for one in found.values())])
    return [first, *(one for one in found.values() if one.aicc <= worst + TIE)]
