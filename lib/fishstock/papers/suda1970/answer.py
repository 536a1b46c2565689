"""The answer of suda1970."""

from math import inf, isfinite

from fishstock.methods import equilibrium, per_recruit
from fishstock.methods.equilibrium import Stock
from fishstock.methods.per_recruit import PerRecruit
from fishstock.methods.recruitment import Curve, RecruitmentFit, fit_recruitment, make_curve
from fishstock.papers.suda1970.inputs import StockInput
from fishstock.presenting.answer import Answer, interval_text
from fishstock.presenting.text import figure
from fishstock.reading.parameters import Settings

MAIN = ("msy", "msy_lower", "msy_upper")
MEANINGS = {
    "msy": "Maximum sustainable yield a year, in recruits x weight",
    "msy_lower": "Its lower limit, from the stock-recruit fit",
    "msy_upper": "Its upper limit",
    "f_msy": "The F that gives it, per year",
    "f_msy_lower": "Its lower limit",
    "f_msy_upper": "Its upper limit",
    "f_collapse": "The F beyond which the stock cannot replace itself",
    "spr0": "Unfished spawning per recruit, in the unit of fecundity",
    "f_max": "The F of the greatest yield per recruit",
    "ypr_max": "That yield per recruit, in the unit of weight",
    "f_01": "F0.1: where yield per recruit has a tenth of its first slope",
    "f_spr30": "The F that leaves 30% of unfished spawning per recruit",
    "f_spr": "The F that leaves spr_percent of it",
    "alpha": "Stock-recruit alpha",
    "alpha_se": "Its standard error",
    "beta": "Stock-recruit beta",
    "beta_se": "Its standard error",
    "sigma": "Standard deviation of ln R about the curve",
}


def spawning_curve(data: StockInput, settings: Settings, first_capture_age: float) -> PerRecruit:
    """Spawning per recruit under the notebook's settings."""
    timing = (settings[name] for name in ("spawning", "f_before_spawning", "m_before_spawning"))
    return per_recruit.spawning_per_recruit(data.life, first_capture_age, *timing)


def recruitment_of(data: StockInput, settings: Settings) -> tuple[Curve | None, RecruitmentFit | None]:
    """The stock-recruit curve, if it was given or can be fitted, and the fit if there was one."""
    if data.pairs:
        fit = fit_recruitment(data.pairs.spawners, data.pairs.recruits, settings["recruitment"], settings["confidence"])
        return fit.curve, fit
    if settings["alpha"]:
        return make_curve(settings["recruitment"], settings["alpha"], settings["beta"]), None
    return None, None


def _per_recruit(answer: Answer, spawning: PerRecruit, yields: PerRecruit, percent: float) -> None:
    peak, f_spr30 = equilibrium.f_max(yields), equilibrium.f_spr(spawning, 30)
    answer.values.update(spr0=float(spawning(0.0)), f_max=peak, f_01=equilibrium.f_01(yields), f_spr30=f_spr30)
    answer.values.update(f_spr=equilibrium.f_spr(spawning, percent), ypr_max=float(yields(peak)) if peak < inf else inf)
    answer.warn(peak == inf, "Yield per recruit has no peak: it keeps rising with F, so there is no Fmax.")
    for level, fishing in {30.0: f_spr30, percent: answer.values["f_spr"]}.items():
        answer.warn(
            fishing == inf,
            f"No F brings spawning per recruit down to {level:g}%: enough fish spawn before capture.",
        )


def _interval(answer: Answer, stock: Stock, fit: RecruitmentFit, confidence: float) -> tuple[str, str]:
    """The phrases that give the limits of MSY and of its F."""
    low, high = stock.optimum_range(fit.plausible)
    upper = inf if fit.unbounded else high.msy
    answer.values.update(msy_lower=low.msy, msy_upper=upper, f_msy_lower=low.f_msy, f_msy_upper=high.f_msy)
    answer.warn(
        fit.unbounded,
        "The pairs do not rule out recruitment in proportion to spawners, so MSY has no upper limit.",
    )
    answer.warn(high.f_msy == inf, "Some curves that fit the pairs give yield no peak, so F_MSY has no upper limit.")
    answer.warn(low.msy == 0, "Under some curves that fit the pairs, the stock cannot replace itself at all.")
    answer.assumptions.append(
        "The interval reflects only the stock-recruit fit, under one form of curve, for median recruitment."
    )
    return f"; {interval_text(low.msy, upper, confidence)}", f" ({interval_text(low.f_msy, high.f_msy, confidence, 3)})"


def _sustainable(answer: Answer, stock: Stock, fit: RecruitmentFit | None, data: StockInput, confidence: float) -> None:
    best = stock.optimum()
    if best.f_collapse == 0:
        answer.headline = "The stock cannot replace itself even unfished, so no yield is sustainable."
        answer.warn(
            True,
            f"The stock cannot replace itself unfished: a recruit spawns {figure(answer.values['spr0'])}, and "
            f"replacement needs {figure(stock.recruitment.replacement)}. "
            "Check that spawners are in the unit of recruits x fecundity.",
        )
        return
    answer.values["f_collapse"] = best.f_collapse
    answer.warn(
        best.f_collapse == inf,
        "There is no F of collapse: under this curve the stock replaces itself at any F.",
    )
    if best.f_msy == inf:
        answer.headline = f"Sustainable yield has no peak. It keeps rising with F, towards {figure(best.msy)} a year."
        answer.warn(True, "Sustainable yield has no peak at any finite F, so there is no MSY or F_MSY.")
        return
    answer.values.update(msy=best.msy, f_msy=best.f_msy)
    interval, f_interval = _interval(answer, stock, fit, confidence) if fit else ("", "")
    answer.headline = (
        f"The maximum sustainable yield is about {figure(best.msy)} a year (recruits × {data.unit}{interval}), "
        f"at F = {figure(best.f_msy, 3)} per year{f_interval}."
    ) + f" The stock collapses above F = {figure(best.f_collapse, 3)}." * isfinite(best.f_collapse)
    if data.pairs:
        spawners, seen = float(stock.spawners(best.f_msy)), data.pairs.spawners
        answer.warn(
            not seen.min() <= spawners <= seen.max(),
            f"The spawning stock at MSY ({figure(spawners)}) is outside the range observed ({figure(seen.min())} to "
            f"{figure(seen.max())}), so MSY is an extrapolation. Check too that spawners are in recruits x fecundity.",
        )
    else:
        answer.assumptions.append("The stock-recruit curve is as given, so MSY has no interval.")


def assess(data: StockInput, settings: Settings) -> Answer:
    """Per-recruit reference points and, given recruitment, the sustainable yield."""
    answer, age = Answer(), data.first_capture_age
    spawning, yields = spawning_curve(data, settings, age), per_recruit.yield_per_recruit(data.life, age)
    ending = "is a plus group" if data.life.plus_group else "is the last that any fish reaches"
    answer.assumptions.append(
        f"Fishing starts at age {age:g}, and age {data.life.age[-1]:g} {ending}. All is at equilibrium."
    )
    curve, fit = recruitment_of(data, settings)
    answer.values.update(alpha=settings["alpha"], beta=settings["beta"])
    if fit:
        answer.values.update({name: getattr(fit, name) for name in ("alpha", "beta", "alpha_se", "beta_se", "sigma")})
        answer.no_estimate(f"The {fit.form} fit", fit.problem)
    _per_recruit(answer, spawning, yields, settings["spr_percent"])
    if curve:
        answer.assumptions.append(f"Recruitment follows the {settings['recruitment'].replace('_', '-').title()} curve.")
        _sustainable(answer, Stock(curve, spawning, yields), fit, data, settings["confidence"])
    else:
        points = {"F0.1": "f_01", "Fmax": "f_max", "F at 30% of unfished spawning": "f_spr30"}
        found = [
            f"{name} = {figure(answer.values[key], 3)}" for name, key in points.items() if isfinite(answer.values[key])
        ]
        answer.headline = f"Per recruit: {', '.join(found)} (per year). With no stock-recruit curve there is no MSY."
        answer.warn(not fit, "MSY needs a stock-recruit curve: give `alpha` and `beta`, or a `stock_recruit` file.")
    answer.warnings += data.pairs.log.warnings if data.pairs else []
    return answer
