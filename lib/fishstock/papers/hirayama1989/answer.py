"""The answer of hirayama1989."""

from math import inf, isfinite, nan

import numpy as np

from fishstock.methods import catchability_variants as variants
from fishstock.methods.catchability import (
    CatchabilityFit,
    fit_catchability,
    influence,
    profile_exponent,
    regressors,
)
from fishstock.methods.regression import varies
from fishstock.papers.hirayama1989.inputs import CatchabilityInput
from fishstock.presenting.answer import Answer, interval_text, raised_to_catch, stock_sentence
from fishstock.presenting.text import figure
from fishstock.reading.parameters import Settings

MAIN = ("n0", "n0_lower", "n0_upper")
MEANINGS = {
    "n0": "Stock before the first day, in catch units",
    "n0_lower": "Its lower limit (Fieller)",
    "n0_upper": "Its upper limit (Fieller)",
    "q": "Catchability per unit effort in the best condition, A = 1",
    "r": "Correlation of observed and fitted CPUE",
    "exponent": "The exponent nu that was used",
    "exponent_lower": "Its lower limit (profile)",
    "exponent_upper": "Its upper limit (profile)",
    "exponent_p_value": "P-value against nu = 0",
    "total_catch": "Total catch",
    "weighted_n0": "Stock by weighted least squares",
    "ridge_n0": "Stock by ridge regression",
    "participation_n0": "Stock by the participation model; needs fishers",
    "no_hours_n0": "Stock by the model without hours; needs fishers and all_fishers",
    "log_n0": "Stock by the log model with M = 0",
    "log_m": "Natural mortality per day from the log model, if identifiable",
}
INFLUENTIAL = 0.2


def proposals(data: CatchabilityInput, fit: CatchabilityFit) -> dict[str, tuple[float, float, float]]:
    """The exponent, N0 and q0 under each of the Discussion's models that the data allow, by result key."""
    fished = data.season.fished
    refits = {"weighted": variants.weighted(fit)}
    if data.fishers is not None:
        refits["participation"] = fit_catchability(variants.participation(fit.terms, data.fishers[fished]))
    if data.fishers is not None and data.all_fishers is not None:
        counted = variants.without_hours(data.season.catch[fished], data.fishers[fished], data.all_fishers[fished])
        refits["no_hours"] = fit_catchability(counted)
    shrunk, logged = variants.ridge(fit), variants.log_model(fit.terms, fit.exponent, natural_mortality=0.0)
    return {name: (refit.exponent, refit.n0, refit.q) for name, refit in refits.items()} | {
        "ridge": (fit.exponent, shrunk.n0, shrunk.q),
        "log": (fit.exponent, logged.n0, logged.q),
    }


def _exponent(answer: Answer, fit: CatchabilityFit, settings: Settings) -> None:
    profile, given = profile_exponent(fit.terms, settings["confidence"]), settings["exponent"] is not None
    answer.values["exponent"] = fit.exponent if given or varies(fit.terms.condition) else nan
    answer.values.update(exponent_lower=profile.lower, exponent_upper=profile.upper, exponent_p_value=profile.p_value)
    if not varies(fit.terms.condition):
        answer.warn(
            True,
            f"The exponent cannot be estimated: {profile.problem}. This is Leslie's method with start timing.",
        )
        return
    how = "as given" if given else "the best on the grid 0, 0.1, ..., 1"
    answer.assumptions.append(f"The exponent is nu = {fit.exponent:g}, {how}. The stock's interval takes it as known.")
    answer.warn(profile.problem, f"The exponent has no interval: {profile.problem}.")
    span = f"{100 * settings['confidence']:g}% interval {figure(profile.lower, 3)} to {figure(profile.upper, 3)}"
    answer.warn(
        profile.lower < -1e-6 and profile.upper > 0,
        f"The exponent nu cannot be told from 0 ({span}): the condition may not affect catchability at all.",
    )
    answer.warn(inf in (-profile.lower, profile.upper), "The data do not bound the exponent on both sides.")
    answer.warn(
        fit.exponent < profile.lower - 1e-6 or fit.exponent > profile.upper + 1e-6,
        f"The exponent used, {fit.exponent:g}, lies outside its {span}. Try -p exponent {profile.exponent:.3g}.",
    )


def assess(data: CatchabilityInput, settings: Settings) -> Answer:
    """The paper's estimate with Fieller's limits, and its proposed variants."""
    answer, confidence, caught = Answer(), settings["confidence"], float(data.season.catch.sum())
    fit = fit_catchability(regressors(data.season, data.condition), settings["exponent"])
    lower, upper = fit.fieller_interval(confidence)
    lower = raised_to_catch(lower, fit.n0, caught)
    answer.values.update(n0=fit.n0, n0_lower=lower, n0_upper=upper, q=fit.q, r=fit.r, total_catch=caught)
    start = f"before {'' if data.step == 'day' else 'period '}{data.labels[0]}"
    answer.headline = (
        f"The stock {start} cannot be estimated: {fit.problem}."
        if fit.problem
        else stock_sentence(start, fit.n0, data.unit, interval_text(lower, upper, confidence), caught)
    )
    answer.assumptions.append("No animals enter, leave, grow or die naturally during the season.")
    answer.no_estimate("The regression", fit.problem)
    answer.check_against_catch("The estimate", fit.n0, caught)
    answer.check_removed(caught / fit.n0)
    answer.warn(upper == inf, "The data do not bound the stock from above, so there is no upper limit.")
    _exponent(answer, fit, settings)

    if not fit.problem and fit.terms.cpue.size > 3:
        shift = np.nan_to_num(np.abs(influence(fit) / fit.n0 - 1), nan=inf)
        day = data.fished_labels[int(shift.argmax())]
        answer.warn(
            shift.max() > INFLUENTIAL,
            f"Leaving out {day} alone changes the stock by over {INFLUENTIAL:.0%}. Check it.",
        )
    for name, (_, n0, _) in proposals(data, fit).items():
        answer.values[f"{name}_n0"] = n0
        answer.warn(
            not (fit.problem or isfinite(n0)),
            f"The {name.replace('_', ' ')} variant finds no decline in the stock.",
        )
    logged = variants.log_model(fit.terms, fit.exponent, confidence=confidence)
    answer.values["log_m"] = nan if logged.problem else logged.natural_mortality
    answer.warn(logged.problem, f"In the log model (a side check), {logged.problem}.")
    return answer
