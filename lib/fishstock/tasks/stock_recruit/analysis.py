"""The answer for spawners and recruits alone: the curve and, if the recruits are adults, the harvest that it allows."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import inf, isfinite
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fishstock.methods.recruitment import RecruitmentFit, escapement_at_msy
from fishstock.presenting.answer import Answer, estimate_text
from fishstock.presenting.text import figure, roughly
from fishstock.tasks.base import Analysis, Drawing, Exhibit
from fishstock.tasks.common.curves import CURVE_MEANINGS, add_curve, all_fits, curve_name, curve_tables, draw_curves
from fishstock.tasks.common.fit_table import residual_figure
from fishstock.tasks.common.units import fish_unit
from fishstock.tasks.stock_recruit.options import Options
from fishstock.tasks.stock_recruit.read import PairsInput

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_RETURNS = 50
MEANINGS = {
    **CURVE_MEANINGS,
    "alpha_lower": "The lower confidence limit of alpha",
    "alpha_upper": "Its upper limit",
    "msy": "If recruits are adults: the maximum sustainable yield a year",
    "msy_lower": "Its lower limit, from the stock-recruit fit",
    "msy_upper": "Its upper limit",
    "s_msy": "If recruits are adults: the escapement that gives MSY",
    "s_msy_lower": "Its lower limit",
    "s_msy_upper": "Its upper limit",
    "u_msy": "If recruits are adults: the share of the run that is harvested at MSY",
    "u_msy_lower": "Its lower limit",
    "u_msy_upper": "Its upper limit",
    "msy_other_curve": "MSY on the Beverton-Holt curve or, if that is the one in use, on Ricker's",
}


def _ranking(fits: Mapping[str, RecruitmentFit]) -> str:
    ranked = sorted((one for one in fits.values() if isfinite(one.aicc)), key=lambda one: one.aicc)
    if not ranked:
        return ""
    best, *others = ranked
    sentence = (
        f"The {curve_name(best.form)} curve fits best, judged by AICc, which allows for the number of parameters."
    )
    if ties := [curve_name(one.form) for one in others if one.aicc < best.aicc + 2]:
        sentence += f" The data cannot tell it from the {' or the '.join(ties)} curve."
    return sentence


def _curve(answer: Answer, data: PairsInput, fit: RecruitmentFit, confidence: float) -> str:
    """The curve's parameters in words."""
    alphas = [curve.alpha for curve in fit.plausible]  # type: ignore[attr-defined]
    answer.values.update(alpha_lower=min(alphas), alpha_upper=max(alphas))
    limits = (fit.alpha, min(alphas), max(alphas))
    if fit.form == "constant":
        return f"Median recruitment (alpha) is about {estimate_text(limits, 'recruits', confidence)}."
    bend = f", so that it breaks at {roughly(1 / fit.beta, 4)} spawners" if fit.form == "hockey_stick" else ""
    return (
        "At low stock size, the productivity (alpha) is about "
        f"{estimate_text(limits, 'recruits per unit of spawners', confidence)}. This is from the "
        f"{curve_name(fit.form)} curve, fitted to {data.pairs.spawners.size} pairs, whose density dependence (beta) "
        f"is {roughly(fit.beta)}{bend}. Log recruitment varies about it with a standard deviation of {fit.sigma:.2f}."
    )


def _harvest(answer: Answer, data: PairsInput, fits: Mapping[str, RecruitmentFit], form: str, confidence: float) -> str:
    """The yield, the escapement and the harvest rate at MSY, each with its range over the plausible curves."""
    fit = fits[form]
    assert fit.curve
    best, plausible = escapement_at_msy(fit.curve), np.array([escapement_at_msy(curve) for curve in fit.plausible])
    if not best[0]:
        answer.add_warning(
            "On the fitted curve a spawner leaves less than one returning adult, so no harvest is sustainable. Check "
            "that the spawners and the recruits are in the same unit.",
            "msy.no_replacement",
        )
        return ""
    found = {}
    for key, value, low, high in zip(("s_msy", "u_msy", "msy"), best, plausible.min(0), plausible.max(0)):
        found[key] = (value, min(low, value), inf if fit.unbounded and key != "u_msy" else max(high, value))
        answer.values |= zip((key, f"{key}_lower", f"{key}_upper"), found[key])
    answer.main, answer.unit = ("msy", "msy_lower", "msy_upper"), fish_unit(data.unit) or "fish"
    seen = data.pairs.spawners
    answer.warn(
        not seen.min() <= best[0] <= seen.max(),
        f"The escapement at MSY is outside the range observed ({roughly(seen.min())} to {roughly(seen.max())}), so it "
        "is an extrapolation.",
        "msy.extrapolated",
    )
    ratio = float(np.median(data.pairs.recruits / seen))
    answer.warn(
        not 1 / MOST_RETURNS < ratio < MOST_RETURNS,
        f"The usual brood returns {figure(ratio, 2)} adults for each spawner, which no stock does. Check that the "
        "spawners and the recruits are both adults, in the same unit.",
        "doubt.returns",
    )
    rival = "beverton_holt" if form == "ricker" else "ricker"
    if rival in fits and (curve := fits[rival].curve):
        spawners, _, answer.values["msy_other_curve"] = escapement_at_msy(curve)
        answer.what_if += (
            f" Under the {curve_name(rival)} curve, MSY would be {roughly(answer.values['msy_other_curve'])}, from an "
            f"escapement of {roughly(spawners)}."
        )
    answer.assumptions.append(
        "The recruits are returning adults, before any harvest, in the same unit as the spawners."
    )
    return (
        "The maximum sustainable yield (MSY) is about "
        f"{estimate_text(found['msy'], f'{answer.unit} a year', confidence)}. It needs an escapement of "
        f"{estimate_text(found['s_msy'], answer.unit, confidence)}, and a harvest of "
        f"{estimate_text(100 * np.array(found['u_msy']), 'per cent of the run', confidence)}."
    )


def _answer_pairs(
    answer: Answer, data: PairsInput, fits: Mapping[str, RecruitmentFit], form: str, confidence: float
) -> None:
    """The fitted curve in words, with its rivals."""
    fit = fits[form]
    answer.unit = "recruits" if form == "constant" else "recruits per unit of spawners"
    answer.what_if = _ranking(fits)
    answer.assumptions.append("The curve gives median recruitment, and the spawners are measured without error.")
    if fit.problem:
        answer.headline = f"The {curve_name(form)} curve cannot be fitted to these pairs, because {fit.problem}."
        return
    answer.warn(
        fit.unbounded,
        "The pairs do not rule out recruitment in proportion to spawners, so the density dependence could be 0. Do not "
        "use the curve beyond the spawning stocks that were observed.",
        "pairs.no_density_dependence",
    )
    harvest = _harvest(answer, data, fits, form, confidence) if data.adults and form != "constant" else ""
    answer.headline = f"{harvest} {_curve(answer, data, fit, confidence)}".strip()
    answer.note(
        data.adults and form == "constant", "With constant recruitment no escapement is needed, so there is no MSY."
    )
    if not data.adults:
        answer.headline += " An age table, with weight, maturity and M, would add MSY."
        answer.notes.append(
            "If the recruits are returning adults, as in a salmon brood table, set `recruits_are_adults` for MSY."
        )


class PairsFit(NamedTuple):
    """The pairs, with every form of curve fitted to them."""

    data: PairsInput
    fits: dict[str, RecruitmentFit]


def _overview(fit: PairsFit, results: Mapping[str, Any]) -> tuple["Axes", str]:
    ax, caption = draw_curves(fit.data.pairs, fit.fits)
    if results["s_msy"]:
        ax.axline((0, 0), slope=1, color="black", linewidth=0.8)
        ax.vlines(results["s_msy"], results["s_msy"], results["s_msy"] + results["msy"], color="black", linewidth=3)
        caption += " On the thin straight line, spawners just replace themselves. The thick bar above it is the MSY."
    return ax, caption


class PairsAnalysis(Analysis[Options, PairsInput, PairsFit]):
    """Each curve fitted by least squares on the logarithm of the recruits."""

    meanings, main = MEANINGS, ("alpha", "alpha_lower", "alpha_upper")

    def fit(self, data: PairsInput, options: Options) -> PairsFit:
        return PairsFit(data, all_fits(data.pairs, options.confidence, options.beta))

    def lead(self, samples: Sequence[PairsInput], options: Options) -> list[Answer]:
        fits = (all_fits(data.pairs, options.confidence, options.beta, [options.recruitment]) for data in samples)
        return [self.explain(PairsFit(*fit), options) for fit in zip(samples, fits)]

    def explain(self, fit: PairsFit, options: Options) -> Answer:
        answer = Answer()
        add_curve(answer, fit.fits[options.recruitment])
        _answer_pairs(answer, *fit, options.recruitment, options.confidence)
        return answer

    def tables(self, fit: PairsFit, options: Options) -> dict[str, Exhibit]:
        return curve_tables(fit.data.pairs, fit.fits, options.recruitment)

    def figures(self, fit: PairsFit, options: Options, results: Mapping[str, Any]) -> dict[str, Drawing]:
        first: dict[str, Drawing] = {"overview": partial(_overview, fit, results)}
        return first | residual_figure(self.tables(fit, options)["fit"])
