"""The reference points per recruit and the maximum sustainable yield, with their intervals and sensitivity checks."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from math import exp, inf, isfinite, nan
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock.methods import equilibrium
from fishstock.methods.equilibrium import Stock
from fishstock.methods.per_recruit import PerRecruit
from fishstock.methods.recruitment import (
    Curve,
    RecruitmentFit,
    make_curve,
    steepness_of,
)
from fishstock.presenting.answer import Answer, estimate_text, halved_and_doubled, one_value
from fishstock.presenting.text import figure, roughly
from fishstock.tasks.base import Analysis, Drawing, Exhibit
from fishstock.tasks.common.curves import CURVE_MEANINGS, add_curve, curve_name, curve_tables, draw_curves
from fishstock.tasks.common.fit_table import residual_figure
from fishstock.tasks.common.pairs import Pairs
from fishstock.tasks.common.per_recruit_table import per_recruit_table
from fishstock.tasks.common.sensitivity import at_half_and_double
from fishstock.tasks.sustainable_yield.fit import YieldFit, fit_yield, spawning_curve, yield_curve
from fishstock.tasks.sustainable_yield.options import Options
from fishstock.tasks.sustainable_yield.read import StockInput

if TYPE_CHECKING:
    pass

_CHECK_UNITS = "Check that the spawners are in the unit of recruits times weight, or times fecundity if it is given."
IMPOSSIBLE_F = 3.0
MAIN = ("msy", "msy_lower", "msy_upper")


MEANINGS = {
    "msy": "Maximum sustainable yield a year, in the unit of recruits times weight",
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
    **CURVE_MEANINGS,
    "steepness": "Recruitment at a fifth of the unfished spawning stock, over r0",
    "r0": "Unfished recruitment",
    "ssb_msy": "The spawning stock at MSY, in the unit of the spawners",
    "ssb_msy_lower": "Its lower limit, over the Ricker and Beverton-Holt fits",
    "ssb_msy_upper": "Its upper limit",
    "msy_mean_recruitment": "MSY at mean, not median, recruitment",
    "msy_other_curve": "MSY on the Beverton-Holt curve or, if that is the one in use, on Ricker's",
    "msy_half_m": "MSY at half the M, on the same curve",
    "msy_double_m": "MSY at twice the M",
    "f_01_half_m": "F0.1 at half the M",
    "f_01_double_m": "F0.1 at twice the M",
}


def _per_recruit(answer: Answer, spawning: PerRecruit, yields: PerRecruit, percent: float) -> None:
    peak, f_spr30 = equilibrium.f_max(yields), equilibrium.f_spr(spawning, 30)
    answer.values.update(f_max=peak, f_01=equilibrium.f_01(yields), ypr_max=float(yields(peak)) if peak < inf else inf)
    answer.values.update(spr0=float(spawning(0.0)), f_spr30=f_spr30, f_spr=equilibrium.f_spr(spawning, percent))
    if not answer.values["spr0"]:
        answer.values.update(spr0=nan, f_spr30=nan, f_spr=nan)
        answer.notes.append("No age is mature in this table, so there are no results for spawning.")
    answer.note(
        peak == inf,
        "In steps of a year, yield per recruit has no peak, so there is no Fmax. With growth within the year it may "
        "have a shallow one at a high F.",
    )
    for level, fishing in {30.0: answer.values["f_spr30"], percent: answer.values["f_spr"]}.items():
        answer.note(
            fishing == inf,
            f"No F brings spawning per recruit down to {level:g}%: enough fish spawn before capture.",
        )


def _interval(answer: Answer, stock: Stock, fits: dict[str, RecruitmentFit], form: str) -> None:
    """The range of each reference point over the curves that the pairs accept."""
    fit = fits[form]
    low, high = stock.optimum_range(fit.plausible)
    answer.values.update(msy_lower=low.msy, msy_upper=inf if fit.unbounded else high.msy)
    answer.values.update(f_msy_lower=low.f_msy, f_msy_upper=high.f_msy)
    # The spawning stock at MSY turns on the form of the curve far more than MSY does.
    rivals = [fits[name] for name in {form, "ricker", "beverton_holt"} if fits[name].curve]
    least, most = stock.spawners_range([curve for one in rivals for curve in one.plausible])
    answer.values.update(ssb_msy_lower=least, ssb_msy_upper=inf if any(one.unbounded for one in rivals) else most)
    answer.warn(
        fit.unbounded,
        "The pairs do not rule out recruitment in proportion to spawners, so MSY has no upper limit. Report its "
        "lower confidence limit.",
        "pairs.no_density_dependence",
    )
    answer.warn(
        high.f_msy == inf,
        "Some curves that fit the pairs give yield no peak. Report the lower confidence limit of F, or F0.1.",
        "msy.maybe_no_peak",
    )
    answer.warn(
        low.msy == 0,
        "Under some curves that fit the pairs, the stock cannot replace itself at all. Prefer F0.1.",
        "msy.maybe_no_replacement",
    )
    answer.note(
        fit.widening > 1.2,
        "Good and poor year classes tend to follow one another (autocorrelation), so the confidence intervals were "
        f"widened about {fit.widening**0.5:.1f} times.",
    )
    answer.assumptions.append(
        "The confidence intervals reflect only the stock-recruit fit, and take M, growth and maturity as known."
    )


def _what_if(answer: Answer, stock: Stock, fits: dict[str, RecruitmentFit], form: str) -> None:
    """MSY under the usual rival curve, and at mean recruitment."""
    rival, fit = "beverton_holt" if form == "ricker" else "ricker", fits[form]
    mean = make_curve(form, fit.alpha * exp(fit.sigma**2 / 2), fit.beta)
    answer.values["msy_mean_recruitment"] = replace(stock, recruitment=mean).optimum().msy
    answer.what_if = (
        f"With mean in place of median recruitment, MSY would be {roughly(answer.values['msy_mean_recruitment'])} "
        f"{answer.unit}."
    )
    if (curve := fits[rival].curve) and 0 < (other := replace(stock, recruitment=curve).optimum()).f_msy < inf:
        answer.values["msy_other_curve"] = other.msy
        answer.what_if += (
            f" Under the {curve_name(rival)} curve it would be {roughly(other.msy)} {answer.unit}, at F = "
            f"{roughly(other.f_msy, 2)}."
        )


def _other_mortalities(answer: Answer, data: StockInput, curve: Curve | None, options: Options) -> None:
    """The estimate at half and twice the M. The recruits are taken as counted, so the curve stays."""
    age, key, found = data.first_capture_age, "msy" if "msy" in answer.values else "f_01", []
    for case, natural in at_half_and_double("m", partial(np.multiply, data.life.natural_mortality)).items():
        other = replace(data, life=replace(data.life, natural_mortality=natural))
        answer.values[f"f_01_{case}"] = equilibrium.f_01(yield_curve(other, age))
        if curve and key == "msy":
            best = Stock(curve, spawning_curve(other, options, age), yield_curve(other, age)).optimum()
            answer.values[f"msy_{case}"] = best.msy if best.f_msy < inf else inf
        found.append(answer.values[f"{key}_{case}"])
    name, unit = ("MSY", answer.unit) if key == "msy" else ("F0.1", "")
    check = halved_and_doubled("M", one_value(data.life.natural_mortality), name, found, unit)
    answer.what_if = f"{answer.what_if} {name} depends on natural mortality (M). {check}".strip()
    answer.brief = check


def _headline(answer: Answer, data: StockInput, options: Options) -> None:
    values, curve = answer.values, f"the {curve_name(options.recruitment)} curve"

    def amount(key: str, unit: str) -> str:
        return estimate_text([values.get(key + end, nan) for end in ("", "_lower", "_upper")], unit, options.confidence)

    answer.headline = (
        f"The maximum sustainable yield (MSY) is about {amount('msy', f'{answer.unit} a year')}. It is taken at a "
        f"fishing mortality F of {amount('f_msy', 'per year')}, which leaves a spawning stock of "
        f"{amount('ssb_msy', data.spawner_unit)}."
    )
    if isfinite(values["f_collapse"]):
        answer.headline += f" The stock collapses above F = {roughly(values['f_collapse'], 2)}."
    if data.pairs:
        answer.headline += f" These values are for median recruitment on {curve}."
    else:
        answer.what_if = f"These values rest on {curve} as it was given, and so have no confidence interval."
    answer.note(
        "×" in answer.unit,
        "The yield is in the unit of the recruits times that of the weights, so thousands of recruits and kg give "
        "tonnes. To have it named, state both units in the headers.",
    )


def _spawning_share(pairs: Pairs, unfished_spawning: float) -> float:
    """The usual year's spawners, over what its recruits would spawn unfished."""
    return float(np.exp(np.log(pairs.spawners / pairs.recruits).mean())) / unfished_spawning


def _units_agree(share: float) -> bool:
    return 0.005 < share < 10


def _units_disagree(answer: Answer, pairs: Pairs) -> bool:
    share = _spawning_share(pairs, answer.values["spr0"])
    if _units_agree(share):
        return False
    answer.add_warning(
        f"The spawners are {figure(share, 2)} times what the recruits could spawn unfished, so the units must differ, "
        "and no MSY is given. Spawners must be in recruits x weight (or x fecundity): thousands and kg need tonnes. "
        "Convert them, or state all three units in the headers, as in ssb (kt).",
        "msy.units_differ",
    )
    return True


def _sustainable(answer: Answer, stock: Stock, fit: YieldFit, options: Options) -> None:
    data, fits = fit.data, fit.fits
    best, unfished = stock.optimum(), answer.values["spr0"]
    if best.f_collapse == 0:
        answer.headline = "The stock cannot replace itself even unfished, so no yield is sustainable."
        answer.add_warning(
            f"The stock cannot replace itself unfished: a recruit spawns {figure(unfished)}, and replacement needs "
            f"{figure(stock.recruitment.replacement)}. {_CHECK_UNITS}",
            "msy.no_replacement",
        )
        return
    answer.values["steepness"], answer.values["r0"] = steepness_of(stock.recruitment, unfished)
    answer.values["f_collapse"] = best.f_collapse
    answer.note(
        best.f_collapse == inf, "There is no F of collapse: under this curve the stock replaces itself at any F."
    )
    if best.f_msy == inf:
        answer.headline = (
            f"Sustainable yield has no peak. It keeps rising with F, towards {roughly(best.msy)} {answer.unit} a year."
        )
        answer.add_warning(
            "Sustainable yield has no peak at any finite F, so there is no MSY. Use F0.1 or `f_spr`.", "msy.no_peak"
        )
        return
    spawners = float(stock.spawners(best.f_msy))
    answer.values.update(msy=best.msy, f_msy=best.f_msy, ssb_msy=spawners)
    answer.warn(
        best.f_msy * np.max(data.life.selectivity) > IMPOSSIBLE_F,
        "The F at MSY would take nearly every fish that the gear can catch. The curve allows that only because some "
        "fish spawn first, so it is no usable target. Use `f_spr` or F0.1.",
        "doubt.f_reference",
    )
    answer.warn(
        best.f_msy > 0.99 * best.f_collapse,
        "MSY lies at the very brink of collapse, so it is no safe target. Use `f_spr`.",
        "msy.near_collapse",
    )
    if data.pairs:
        seen = data.pairs.spawners
        _interval(answer, stock, fits, options.recruitment)
        _what_if(answer, stock, fits, options.recruitment)
        answer.warn(
            not seen.min() <= spawners <= seen.max(),
            f"The spawning stock at MSY ({roughly(spawners)}) is outside the range observed ({roughly(seen.min())} to "
            f"{roughly(seen.max())}), so MSY is an extrapolation. {_CHECK_UNITS}",
            "msy.extrapolated",
        )
    _headline(answer, data, options)


def _per_recruit_headline(answer: Answer) -> None:
    values = answer.values
    answer.main, answer.unit = ("f_01", None, None), "per year"
    answer.headline = (
        f"The reference fishing mortality F0.1 is {roughly(values['f_01'])} per year. At that rate, more fishing adds "
        "a tenth as much yield per recruit as it does in an unfished stock."
    )
    if isfinite(values["f_max"]):
        answer.headline += f" The yield per recruit is greatest at Fmax = {roughly(values['f_max'])}."
    if isfinite(values["f_spr30"]):
        answer.headline += (
            f" At F = {roughly(values['f_spr30'])}, each recruit spawns 30% as much as it would unfished."
        )
    answer.headline += " With no usable stock-recruit curve there is no MSY."
    answer.what_if = "These values say nothing of how fishing affects recruitment."


def _answer(fit: YieldFit, options: Options) -> Answer:
    """The stock-recruit fit, the per-recruit reference points and, given both, the sustainable yield."""
    answer, data, curve = Answer(), fit.data, fit.curve
    answer.values.update(alpha=getattr(curve, "alpha", None), beta=getattr(curve, "beta", None))
    if data.pairs:
        add_curve(answer, fit.fits[options.recruitment])
    age, ending = (
        data.first_capture_age,
        "is a plus group" if data.life.plus_group else "is the last that any fish reaches",
    )
    answer.unit = data.yield_unit
    answer.assumptions.append(
        f"Fishing starts at age {age:g}, and age {data.life.age[-1]:g} {ending}. All is at equilibrium."
    )
    _per_recruit(answer, fit.spawning, fit.yields, options.spr_percent)
    if curve and not (data.pairs and _units_disagree(answer, data.pairs)):
        answer.assumptions.append(f"Recruitment follows the {curve_name(options.recruitment)} curve.")
        _sustainable(answer, Stock(curve, fit.spawning, fit.yields), fit, options)
        _other_mortalities(answer, data, curve, options)
        return answer
    _per_recruit_headline(answer)
    _other_mortalities(answer, data, None, options)
    answer.warn(
        answer.values["f_01"] * np.max(data.life.selectivity) > IMPOSSIBLE_F,
        f"An F0.1 above {IMPOSSIBLE_F:g} would take nearly every fish within the year. Check the weights and the "
        "selectivity, "
        "and that the natural mortality is per year.",
        "doubt.f_reference",
    )
    answer.note(
        not data.pairs, "MSY needs a curve: give `alpha` and `beta`, `steepness` and `r0`, or a `stock_recruit` file."
    )
    return answer


class YieldAnalysis(Analysis[Options, StockInput, YieldFit]):
    """The balance of spawning and recruitment at each fishing mortality (Suda 1970)."""

    meanings, main = MEANINGS, MAIN

    def fit(self, data: StockInput, options: Options) -> YieldFit:
        return fit_yield(data, options)

    def explain(self, fit: YieldFit, options: Options) -> Answer:
        return _answer(fit, options)

    def tables(self, fit: YieldFit, options: Options) -> dict[str, Exhibit]:
        import pandas as pd

        data = fit.data
        found = curve_tables(data.pairs, fit.fits, options.recruitment) if data.pairs else {}
        is_usable = not data.pairs or _units_agree(_spawning_share(data.pairs, float(fit.spawning(0.0))))
        most_f = 4 * equilibrium.f_01(fit.yields)
        found["per_recruit"] = per_recruit_table(fit.spawning, fit.yields, fit.curve if is_usable else None, most_f)
        if data.pairs and is_usable:
            for form, one in fit.fits.items():
                if one.curve and 0 < (best := Stock(one.curve, fit.spawning, fit.yields).optimum()).f_msy < inf:
                    found["recruitment"].frame.loc[form, ["msy", "f_msy"]] = best.msy, best.f_msy
        caption = f"The age table that was analysed. Weights are in {data.unit}, and natural mortality is per year."
        return found | {"ages": Exhibit(pd.DataFrame(data.as_columns()).set_index("age"), caption, {"age": "Age"})}

    def figures(self, fit: YieldFit, options: Options, results: Mapping[str, Any]) -> dict[str, Drawing]:
        from fishstock.tasks.sustainable_yield.figures import overview

        found: dict[str, Drawing] = {"overview": partial(overview, fit, results)}
        if pairs := fit.data.pairs:
            found["recruitment"] = partial(draw_curves, pairs, fit.fits)
            found |= residual_figure(curve_tables(pairs, fit.fits, options.recruitment)["fit"])
        return found
