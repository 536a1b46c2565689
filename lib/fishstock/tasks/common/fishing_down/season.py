"""The answer for a fishing season, and the checks of its data and its fit."""

from math import inf, isfinite

import numpy as np

from fishstock.methods.removal import Removal
from fishstock.methods.residuals import LEAST_TO_WIDEN, MOST_WIDENING, find_arrival, find_patterns, find_slips
from fishstock.presenting.answer import Answer, catch_sentence, estimate_text
from fishstock.presenting.text import figure, roughly
from fishstock.reading.errors import listing
from fishstock.tasks.common.fishing_down.fit import FishingDownFit
from fishstock.tasks.common.fishing_down.inputs import DepletionInput
from fishstock.tasks.common.fishing_down.options import FishingDownOptions

SIGNIFICANT = 0.05
# Arrivals overstate the stock, and by much, so their test may raise more false alarms than the others.
_ARRIVAL_LEVEL = 0.075


def _when(data: DepletionInput, period: int) -> str:
    return data.labels[period] if data.step == "day" else f"period {data.labels[period]}"


def _where(data: DepletionInput, period: int) -> str:
    if not data.rows:
        return _when(data, period)
    return f"row {listing(data.rows[period], 4)} ({_when(data, period)})"


def _check_slips(answer: Answer, data: DepletionInput) -> bool:
    """A slip in the data would fail every other check too, so it is named first, and they stay silent."""
    season, fished = data.season, np.flatnonzero(data.season.fished)
    slips = [fished[list(periods)] for periods in find_slips(season.catch[fished], season.effort[fished], data.counts)]
    for periods in slips[:3]:
        first = periods[0]
        if periods.size == 1:
            answer.add_warning(
                f"The catch rate in {_where(data, first)} is far out of line with its neighbours. Check that catch "
                f"({figure(season.catch[first])}) and its effort ({figure(season.effort[first])}) for a typing error "
                "before you use the estimate.",
                "depletion.outlier",
            )
        else:
            answer.add_warning(
                f"The catch rate jumps more than threefold between {_where(data, first)} and "
                f"{_where(data, periods[1])}. Check those catches, and that the effort keeps one unit. If both are "
                "right, animals may have arrived or left, and the estimate does not hold.",
                "depletion.jump",
            )
    return bool(slips)


def _misfit_advice(data: DepletionInput) -> str:
    season, fished = data.season, np.flatnonzero(data.season.fished)
    peak = int(fished[season.cpue[fished].argmax()])
    if not fished[0] < peak <= fished[-4]:
        return "Look at the residuals, and fit a part of the season with `start` and `end`."
    return (
        f"The catch rate is highest at {_when(data, peak)}, so try again with `start` set to {data.labels[peak]}, and "
        f"add the {roughly(season.catch[:peak].sum())} {data.unit} caught before then."
    )


def _check_residuals(answer: Answer, data: DepletionInput, fit: Removal) -> bool:
    """Returns whether the model fails so badly that its estimate should not be quoted."""
    season, fished = data.season, data.season.fished
    assert fit.weights is not None
    patterns = find_patterns(season.time[fished], fit.residuals)
    if patterns.trend_p < SIGNIFICANT and fit.widening >= MOST_WIDENING * (1 - 1e-9):
        answer.add_warning(
            "The residuals show a strong trend and strong autocorrelation, so catchability was not constant, or the "
            f"stock was not closed. {_misfit_advice(data)}",
            "depletion.poor_fit",
        )
        return True
    first, arrival_p = find_arrival(fit.residuals, fit.expected, season.effort[fished], fit.weights)
    if arrival_p < _ARRIVAL_LEVEL:
        answer.add_warning(
            f"The catch rate steps up at {_when(data, np.flatnonzero(fished)[first])} (p = {arrival_p:.2g}), as if "
            "animals arrived or fishing improved. The stock would then be overstated. Fit the part before that with "
            "`end`, or the part from then on with `start`.",
            "depletion.step",
        )
    answer.warn(
        patterns.trend_p < SIGNIFICANT,
        f"The residuals show a trend (p = {patterns.trend_p:.2g}), so catchability may have changed, or fish may have "
        "moved in or out. The confidence interval does not allow for that. Look at the residuals, and try `start` "
        "and `end`.",
        "depletion.trend",
    )
    answer.note(
        fit.widening > 1.2,
        "Good and bad days tend to follow one another (autocorrelation), so the confidence interval was widened about "
        f"{fit.widening**0.5:.1f} times.",
    )
    answer.warn(
        fished.sum() < LEAST_TO_WIDEN and patterns.autocorrelation_p < SIGNIFICANT,
        f"The residuals show autocorrelation ({patterns.autocorrelation:.2f}), and the season is too short to allow "
        "for it. The confidence interval is probably too narrow.",
        "depletion.autocorrelation",
    )
    return False


def answer_season(answer: Answer, found: FishingDownFit, options: FishingDownOptions) -> None:
    """The stock at the start, in words, with every reason to doubt it."""
    data, recommended = found.data, found.fits["n0"]
    fit, name = found.line or recommended, data.method
    answer.main = (f"{name}_n0", f"{name}_lower", f"{name}_upper") if found.line else ("n0", "n0_lower", "n0_upper")
    answer.values |= zip(map(str, answer.main), (fit.n0, fit.lower, fit.upper))
    caught, confidence = float(data.season.catch.sum()), options.confidence
    subject, has_slip = f"stock at the start of {_when(data, 0)}", _check_slips(answer, data)
    if fit.problem:
        answer.headline = f"The {subject} cannot be estimated, because {fit.problem}."
        if isfinite(fit.lower):
            answer.headline += (
                f" With {100 * confidence:g}% confidence, it was at least {roughly(fit.lower)} {data.unit}."
            )
        answer.no_estimate("The depletion model", fit.problem)
    else:
        amount = estimate_text((fit.n0, fit.lower, fit.upper), data.unit, confidence)
        answer.check_removed(caught / fit.n0)
        if found.line:
            answer.check_against_catch("The estimate", fit.n0, caught)
        if not (has_slip or recommended.problem) and _check_residuals(answer, data, recommended):
            answer.headline = (
                f"The depletion model does not fit this season, so do not quote its estimate of {amount} for the "
                f"{subject}."
            )
        else:
            answer.headline = f"The {subject} was about {amount}. {catch_sentence(caught, fit.n0, data.unit)}"
    if found.line:
        answer.headline += f" This is by {'Leslie' if name == 'leslie' else 'DeLury'}'s regression."
    if options.natural_mortality is None:
        answer.headline += " No natural mortality was given, so this assumes no natural deaths."
    answer.warn(
        fit.upper == inf,
        "The data set no upper limit on the stock. Report the lower confidence limit.",
        "fit.no_upper_limit",
    )
    answer.warn(
        fit.at_minimum,
        "The best fit is that every fish was taken, so the estimate is the least possible stock.",
        "depletion.all_taken",
    )
    answer.note(
        fit.too_regular,
        "The catches fit more closely than counts usually do, so the confidence interval was kept from shrinking "
        "further.",
    )
    answer.note(data.season.fished.sum() < 5, "With fewer than five periods, the variance is poorly known.")
    answer.assumptions += [
        f"Natural mortality is M = {data.natural_mortality:g} per {data.step}. The confidence interval takes it as "
        "known.",
        "The stock is closed, so no fish enter or leave.",
        "Catchability, the share of the stock that one unit of effort takes, is constant. If fishers keep their catch "
        "rate up as the stock falls (hyperstability), the stock is overstated, and the data seldom show it.",
    ]
