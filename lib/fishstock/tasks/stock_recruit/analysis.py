"""The answer for spawners and recruits alone: the curve and, if the recruits are adults, the harvest that it allows."""

from collections.abc import Mapping
from math import inf, isfinite

import numpy as np

from fishstock.methods.recruitment import RecruitmentFit, escapement_at_msy
from fishstock.presenting.answer import Answer, estimate_text
from fishstock.presenting.text import roughly
from fishstock.tasks.common.units import fish_unit
from fishstock.tasks.sustainable_yield.read import PairsInput


def curve_name(form: str) -> str:
    """A form in words."""
    return {"ricker": "Ricker", "beverton_holt": "Beverton-Holt"}.get(form, form.replace("_", "-"))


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
    return (
        "At low stock size, the productivity (alpha) is about "
        f"{estimate_text(limits, 'recruits per unit of spawners', confidence)}. This is from the "
        f"{curve_name(fit.form)} curve, fitted to {data.pairs.spawners.size} pairs, whose density dependence (beta) "
        f"is {roughly(fit.beta)}. Log recruitment varies about it with a standard deviation of {fit.sigma:.2f}."
    )


def _harvest(answer: Answer, data: PairsInput, fits: Mapping[str, RecruitmentFit], form: str, confidence: float) -> str:
    """The yield, the escapement and the harvest rate at MSY, each with its range over the plausible curves."""
    fit = fits[form]
    assert fit.curve
    best, plausible = escapement_at_msy(fit.curve), np.array([escapement_at_msy(curve) for curve in fit.plausible])
    if not best[0]:
        answer.warnings.append(
            "On the fitted curve a spawner leaves less than one returning adult, so no harvest is sustainable."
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
    )
    rival = "beverton_holt" if form == "ricker" else "ricker"
    if curve := fits[rival].curve:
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


def answer_pairs(
    answer: Answer, data: PairsInput, fits: Mapping[str, RecruitmentFit], form: str, confidence: float
) -> None:
    """The fitted curve in words, with its rivals."""
    fit = fits[form]
    answer.main = ("alpha", "alpha_lower", "alpha_upper")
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
