"""The stock when catchability varies by day: the fits, the answer, and the checks of both."""

from collections.abc import Mapping
from functools import partial
from math import inf, isfinite, nan
from typing import Any, NamedTuple

import numpy as np

from fishstock.methods import catchability_variants as variants
from fishstock.methods.catchability import (
    NO_DECLINE,
    CatchabilityFit,
    Regressors,
    fit_catchability,
    influence,
    profile_exponent,
    regressors,
)
from fishstock.methods.log_profile import LogProfile, fit_log_profile
from fishstock.methods.regression import varies
from fishstock.methods.residuals import find_patterns
from fishstock.methods.season import with_rising_catchability
from fishstock.presenting.answer import (
    Answer,
    catch_sentence,
    estimate_text,
    falling_sentence,
    interval_text,
    raised_to_catch,
    rising_sentence,
)
from fishstock.presenting.text import roughly
from fishstock.reading.errors import Caution
from fishstock.tasks.base import Analysis, Drawing, Exhibit
from fishstock.tasks.common.fit_table import fit_table, residual_figure
from fishstock.tasks.daily_catchability.options import Options
from fishstock.tasks.daily_catchability.read import CatchabilityInput

MAIN = ("n0", "n0_lower", "n0_upper")
MEANINGS = {
    "n0": "Stock before the first day by the paper's regression, in catch units",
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
    "profile_n0": "Stock by the log-scale profile, in catch units; needs a catch on every day",
    "profile_n0_lower": "Its lower limit",
    "profile_n0_upper": "Its upper limit",
    "profile_exponent": "The exponent by that profile",
    "profile_exponent_lower": "Its lower limit",
    "profile_exponent_upper": "Its upper limit",
    "n0_falling_q": "The estimate if catchability also fell by catchability_fall, unrecorded",
    "n0_falling_q_lower": "Its lower limit",
    "n0_falling_q_upper": "Its upper limit",
    "n0_rising_q": "The estimate if catchability rose, as the mirror image of that fall",
    "n0_rising_q_lower": "Its lower limit",
    "n0_rising_q_upper": "Its upper limit",
}
HEADERS = {
    "day": "Day",
    "period": "Period",
    "catch": "Catch",
    "effort": "Effort",
    "condition": "Daily condition",
    "model": "Model",
    "nu": "Exponent",
    "N0": "Initial stock",
    "q0": "Catchability",
}
INFLUENTIAL, SIGNIFICANT = 0.2, 0.05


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


def _regression(answer: Answer, data: CatchabilityInput, fit: CatchabilityFit, options: Options) -> None:
    """The paper's estimate with Fieller's limits, and its proposed variants."""
    confidence, caught = options.confidence, float(data.season.catch.sum())
    lower, upper = fit.fieller_interval(confidence)
    answer.values.update(n0=fit.n0, n0_lower=raised_to_catch(lower, fit.n0, caught), n0_upper=upper, q=fit.q, r=fit.r)
    profile, given = profile_exponent(fit.terms, confidence), options.exponent is not None
    answer.values.update(total_catch=caught, exponent=fit.exponent if given or varies(fit.terms.condition) else nan)
    answer.values.update(exponent_lower=profile.lower, exponent_upper=profile.upper, exponent_p_value=profile.p_value)
    answer.note(profile.problem, f"The exponent has no confidence interval, because {profile.problem}.")
    source = "as given" if given else "which fits best among 0, 0.1, 0.2 and so on up to 1"
    answer.note(
        not fit.problem,
        f"The paper's own regression gives {roughly(fit.n0)} {data.unit}. It takes the exponent of the daily "
        f"condition as exactly {fit.exponent:g}, {source}.",
    )
    answer.note_no_estimate("The paper's regression", fit.problem)
    for name, (_, n0, _) in proposals(data, fit).items():
        answer.values[f"{name}_n0"] = n0
        answer.note(
            not (fit.problem or isfinite(n0)), f"The {name.replace('_', ' ')} variant finds no decline in the stock."
        )
    logged = variants.log_model(fit.terms, fit.exponent, confidence=confidence)
    answer.values["log_m"] = nan if logged.problem else logged.natural_mortality
    answer.note(logged.problem, f"In the log model, {logged.problem}.")


def _check_exponent(answer: Answer, lower: float, upper: float, options: Options) -> None:
    span, given = (
        interval_text(lower, upper, options.confidence, 2),
        options.exponent,
    )
    answer.note(
        lower < -1e-6 and upper > 0,
        f"The exponent of the daily condition cannot be told from 0 ({span}), so the condition may not matter.",
    )
    answer.warn(
        given is not None and (given < lower - 1e-6 or given > upper + 1e-6),
        f"The exponent given lies outside the data's {span}. Leave `exponent` out to have it fitted.",
        "daily_catchability.exponent_rejected",
    )


def _check_days(
    answer: Answer, data: CatchabilityInput, fit: CatchabilityFit, stock: tuple[float, float, float]
) -> None:
    """One day that moves the stock beyond its interval, or a trend in the residuals, casts doubt on the model."""
    if fit.problem or fit.terms.cpue.size < 4:
        return
    (n0, lower, upper), ratios = stock, np.nan_to_num(influence(fit) / fit.n0, nan=inf)
    worst = int(np.abs(ratios - 1).argmax())
    if abs(ratios[worst] - 1) > INFLUENTIAL:
        sentence = (
            f"Leaving out {data.fished_labels[worst]} alone changes the stock by over {INFLUENTIAL:.0%}. "
            "Check that day."
        )
        (answer.notes if lower <= n0 * ratios[worst] <= upper else answer.warnings).append(
            Caution(sentence, "daily_catchability.influential_day")
        )
    relative = fit.standardised_residuals * fit.fitted.mean() / np.maximum(fit.fitted, 0.2 * fit.fitted.mean())
    trend_p = find_patterns(fit.terms.time, relative).trend_p
    answer.warn(
        trend_p < SIGNIFICANT,
        f"The residuals show a trend (p = {trend_p:.2g}): catchability may have changed in a way that the condition "
        "does not record. The confidence interval does not allow for that, so report the sensitivity checks too.",
        "depletion.trend",
    )


def _stock(terms: Regressors, options: Options, by_profile: bool) -> tuple[float, float, float]:
    if by_profile:
        profile = fit_log_profile(terms, options.exponent, options.confidence)
        return profile.n0, profile.lower, profile.upper
    fit = fit_catchability(terms, options.exponent)
    lower, upper = fit.fieller_interval(options.confidence)
    return fit.n0, raised_to_catch(lower, fit.n0, float(terms.cpue @ terms.effort)), upper


def _answer(data: CatchabilityInput, fit: CatchabilityFit, profile: LogProfile, options: Options) -> Answer:
    """The log-scale profile, or with a day of no catch the paper's regression, which always stands beside it."""
    answer, confidence, caught = Answer(unit=data.unit), options.confidence, float(data.season.catch.sum())
    _regression(answer, data, fit, options)
    answer.values.update(profile_n0=profile.n0, profile_n0_lower=profile.lower, profile_n0_upper=profile.upper)
    answer.values.update(profile_exponent=profile.exponent, profile_exponent_lower=profile.exponent_lower)
    answer.values.update(profile_exponent_upper=profile.exponent_upper)

    by_profile = profile.problem in ("", NO_DECLINE)
    answer.main = ("profile_n0", "profile_n0_lower", "profile_n0_upper") if by_profile else MAIN
    answer.note(not by_profile, f"The estimate is from the paper's regression, since {profile.problem}.")
    (n0, lower, upper), problem = (
        (answer.values[str(key)] for key in answer.main),
        (profile if by_profile else fit).problem,
    )
    start = f"before {'' if data.step == 'day' else 'period '}{data.labels[0]}"
    if problem:
        answer.headline = f"The stock {start} cannot be estimated, because {problem}."
    else:
        amount = estimate_text((n0, lower, upper), data.unit, confidence)
        answer.headline = (
            f"The stock {start} was about {amount}. {catch_sentence(caught, n0, data.unit)} This assumes no natural "
            "deaths."
        )
    answer.assumptions.append(
        "No animals enter, leave, grow or die naturally, and the condition records all change in catchability."
    )
    answer.no_estimate("The fit", problem)
    answer.check_against_catch("The estimate", n0, caught)
    answer.check_removed(caught / n0)
    answer.warn(
        upper == inf,
        "The data set no upper limit on the stock. Report the lower confidence limit.",
        "fit.no_upper_limit",
    )
    answer.warn(
        not problem and np.count_nonzero(data.season.catch) < 3,
        "Fewer than three days had a catch, so the confidence interval is too narrow. Report the catch as the least "
        "stock.",
        "daily_catchability.few_catches",
    )
    prefix = "profile_" if isfinite(profile.exponent) else ""
    _check_exponent(answer, answer.values[f"{prefix}exponent_lower"], answer.values[f"{prefix}exponent_upper"], options)
    if not problem:
        _check_days(answer, data, fit, (n0, lower, upper))
        fall = options.catchability_fall
        falling = _stock(regressors(data.season.with_falling_catchability(fall), data.condition), options, by_profile)
        answer.values |= zip(("n0_falling_q", "n0_falling_q_lower", "n0_falling_q_upper"), falling)
        rising = _stock(regressors(with_rising_catchability(data.season, fall), data.condition), options, by_profile)
        answer.values |= zip(("n0_rising_q", "n0_rising_q_lower", "n0_rising_q_upper"), rising)
        when = "over the season in a way that the condition does not record"
        answer.brief = falling_sentence(fall, when, *falling)
        answer.what_if = f"{answer.brief} {rising_sentence(fall, *rising)}".strip()
    return answer


class DailyFit(NamedTuple):
    """The days with the regression on their catch rates, and the fit on the log scale."""

    data: CatchabilityInput
    regression: CatchabilityFit
    profile: LogProfile


def _fit_table(fit: DailyFit, exponent: float | None) -> Exhibit:
    """The leading fit. On the log scale it is ln CPUE = ln(q0 N0) + nu ln A + ln(1 - K / N0)."""
    import pandas as pd

    terms, profile = fit.regression.terms, fit.profile
    days, what = pd.Index(fit.data.fished_labels, name=fit.data.step), f"The catch per unit effort ({fit.data.unit})"
    if profile.problem not in ("", NO_DECLINE):
        return fit_table(days, terms.cpue, fit.regression.fitted, terms.cpue - fit.regression.fitted, what, "plain")
    power = np.nan_to_num(profile.exponent) if exponent is None else exponent
    residual = np.log(terms.cpue / terms.condition**power) - np.log1p(-terms.removed / profile.n0)
    residual -= residual.mean()
    return fit_table(days, terms.cpue, terms.cpue * np.exp(-residual), residual, what, "log")


class CatchabilityAnalysis(Analysis[Options, CatchabilityInput, DailyFit]):
    """Leslie's method with a catchability of q0 A^nu (Hirayama and others 1989)."""

    meanings, main = MEANINGS, MAIN

    def fit(self, data: CatchabilityInput, options: Options) -> DailyFit:
        terms = regressors(data.season, data.condition)
        regression = fit_catchability(terms, options.exponent)
        return DailyFit(data, regression, fit_log_profile(terms, options.exponent, options.confidence))

    def explain(self, fit: DailyFit, options: Options) -> Answer:
        return _answer(*fit, options)

    def tables(self, fit: DailyFit, options: Options) -> dict[str, Exhibit]:
        import pandas as pd

        data, regression, _ = fit
        days = pd.DataFrame(data.as_columns()).set_index(data.step)
        rows = {"eq. 3": (regression.exponent, regression.n0, regression.q)} | proposals(data, regression)
        models = pd.DataFrame.from_dict(rows, "index", columns=["nu", "N0", "q0"]).rename_axis("model")
        return {
            "days": Exhibit(
                days, f"The catch ({data.unit}), the effort and the daily condition that were analysed.", HEADERS
            ),
            "fit": _fit_table(fit, options.exponent),
            "variants": Exhibit(
                models, f"The initial stock ({data.unit}) by the paper's regression and its variants.", HEADERS
            ),
        }

    def figures(self, fit: DailyFit, options: Options, results: Mapping[str, Any]) -> dict[str, Drawing]:
        from fishstock.tasks.daily_catchability.figures import overview

        first: dict[str, Drawing] = {"overview": partial(overview, fit.regression, fit.data.unit, options, results)}
        return first | residual_figure(_fit_table(fit, options.exponent), "fit_residuals")

    def models(self, fit: DailyFit, options: Options) -> dict[str, Any]:
        """The regression's two columns are scaled to a length of 1."""
        return {} if fit.regression.model is None else {"catchability": fit.regression.model}
