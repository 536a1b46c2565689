"""The answer of ishioka1982."""

from math import isfinite, nan

import numpy as np

from fishstock.methods import cohort, depletion
from fishstock.methods.removal import Removal, fit_removal
from fishstock.methods.residuals import find_patterns
from fishstock.papers.ishioka1982.inputs import DepletionInput
from fishstock.presenting.answer import Answer, interval_text, raised_to_catch, stock_sentence
from fishstock.presenting.text import figure
from fishstock.reading.parameters import Settings

MAIN = ("n0", "n0_lower", "n0_upper")
MEANINGS = {
    "n0": "Recommended initial stock, in catch units",
    "n0_lower": "Its lower limit",
    "n0_upper": "Its upper limit",
    "q": "Its catchability, per unit effort",
    "catchability_cv": "Day-to-day variation in catchability, as a share",
    "total_catch": "Total catch",
    "removed_share": "Total catch over the initial stock",
    "n0_low_m": "Initial stock at the low end of the range of M",
    "n0_high_m": "Initial stock at the high end of the range of M",
    "n0_range_lower": "Lowest lower limit over the range of M",
    "n0_range_upper": "Highest upper limit over the range of M",
    "delury_n0": "DeLury (Method 1): initial stock",
    "delury_q": "DeLury: catchability",
    "delury_se": "DeLury: standard error of the stock",
    "leslie_n0": "Leslie: initial stock",
    "leslie_q": "Leslie: catchability",
    "leslie_se": "Leslie: standard error of the stock",
    "leslie_lower": "Leslie: Fieller's lower limit",
    "leslie_upper": "Leslie: Fieller's upper limit",
    "method2_n0": "Method 2: initial stock",
    "method2_m": "Method 2: natural mortality per period",
    "method2_q": "Method 2: catchability",
    "cohort_n0": "Cohort analysis (Method 3): initial stock",
    "cohort_survival": "The survival rate that it used",
    "minimum_stock": "Honma's minimum stock: the least that could supply the catches",
}
SIGNIFICANT = 0.05


def _recommended(answer: Answer, data: DepletionInput, fit: Removal, confidence: float) -> None:
    caught, season = float(data.season.catch.sum()), data.season
    answer.values.update(n0=fit.n0, n0_lower=fit.lower, n0_upper=fit.upper, q=fit.q, total_catch=caught)
    answer.values.update(catchability_cv=fit.noise, removed_share=caught / fit.n0)
    start = f"the start of {'' if data.step == 'day' else 'period '}{data.labels[0]}"
    if fit.problem:
        least = f" It was at least {figure(fit.lower)} ({data.unit}), at {100 * confidence:g}% confidence."
        answer.headline = f"The stock at {start} cannot be estimated: {fit.problem}." + least * isfinite(fit.lower)
        answer.no_estimate("The recommended fit", fit.problem)
    else:
        interval = interval_text(fit.lower, fit.upper, confidence)
        answer.headline = stock_sentence(f"at {start}", fit.n0, data.unit, interval, caught)
        answer.check_removed(caught / fit.n0)
        patterns = find_patterns(season.time[season.fished], fit.residuals)
        answer.warn(
            patterns.trend_p < SIGNIFICANT,
            f"The residuals show a trend (p = {patterns.trend_p:.2g}): catchability may have changed, or fish "
            "moved in or out. The estimate may be biased, and the interval does not allow for that.",
        )
        answer.warn(
            patterns.autocorrelation_p < SIGNIFICANT,
            f"The residuals show autocorrelation ({patterns.autocorrelation:.2f}), so the interval is too narrow.",
        )
    answer.warn(fit.upper == np.inf, "The data do not bound the stock from above, so there is no upper limit.")
    answer.warn(
        fit.at_minimum,
        "The best fit is that every fish was taken, so the estimate is the least possible stock.",
    )
    answer.warn(
        fit.too_regular,
        "The catches fit more closely than counts usually do by chance. The interval may be too narrow.",
    )
    answer.warn(
        season.fished.sum() < 5,
        "With fewer than five periods, the scatter and so the interval are poorly known.",
    )


def _mortality_range(answer: Answer, data: DepletionInput, span: list[float], confidence: float) -> None:
    low, high = (fit_removal(data.season, mortality, data.counts, confidence) for mortality in span)
    lower, upper = np.fmin(low.lower, high.lower), np.fmax(low.upper, high.upper)
    answer.values.update(n0_low_m=low.n0, n0_high_m=high.n0, n0_range_lower=lower, n0_range_upper=upper)
    if isfinite(lower):
        answer.headline += f" If M lies between {span[0]:g} and {span[1]:g}: {interval_text(lower, upper, confidence)}."
    answer.no_estimate(f"At M = {span[1]:g}, the recommended fit", high.problem)
    answer.warn(upper == np.inf, "Over the range of M, the data do not bound the stock from above.")


def _regressions(answer: Answer, data: DepletionInput, settings: Settings) -> None:
    season, caught = data.season, float(data.season.catch.sum())
    leslie = depletion.leslie(season, data.natural_mortality, settings["timing"])
    fits = {"DeLury": depletion.delury(season, data.natural_mortality, settings["timing"]), "Leslie": leslie}
    for name, fit in fits.items():
        answer.values.update({f"{name.lower()}_{part}": getattr(fit, part) for part in ("n0", "q", "se")})
        answer.no_estimate(f"{name}'s regression", fit.problem)
        answer.check_against_catch(f"{name}'s estimate", fit.n0, caught)
    lower, upper = leslie.fieller_interval(settings["confidence"])
    answer.values.update(leslie_lower=raised_to_catch(lower, leslie.n0, caught), leslie_upper=upper)
    answer.warn(upper == np.inf, "Leslie's slope is not significant, so Fieller's interval has no upper limit.")
    zeros = int((season.fished & (season.catch == 0)).sum())
    answer.warn(
        zeros,
        f"A zero catch has no logarithm: {zeros} left out of the log regressions. Their effort still counts.",
    )

    second = depletion.separate_mortality(season, data.excluded)
    answer.values.update(method2_n0=second.n0, method2_m=second.natural_mortality, method2_q=second.q)
    answer.no_estimate("Method 2 (a side check)", second.problem)


def _cohort(answer: Answer, data: DepletionInput, given: float | None) -> None:
    season, mortality = data.cohort_season, data.natural_mortality
    survival = depletion.cpue_survival(season) if given is None else given
    try:
        n0 = cohort.from_survival(season.catch, mortality, survival, mortality * season.gaps).n0
    except ValueError as error:
        n0 = nan
        answer.no_estimate(
            "Method 3 (a side check)", str(error) if isfinite(survival) else "the first CPUE is zero; set `survival`"
        )
    minimum = cohort.minimum_stock(season.catch, mortality, mortality * season.gaps)
    answer.values.update(cohort_n0=n0, cohort_survival=survival, minimum_stock=minimum)
    if season is not data.season:
        answer.assumptions.append("Method 3 and the minimum stock cover the whole record, not only start to end.")


def assess(data: DepletionInput, settings: Settings) -> Answer:
    """The recommended estimate, with the paper's three methods and Leslie's beside it."""
    answer, confidence = Answer(), settings["confidence"]
    source = ", since none was given" if settings["natural_mortality"] is None else ""
    answer.assumptions += [
        f"Natural mortality is M = {data.natural_mortality:g} per {data.step}{source}. The interval takes it as known.",
        "No fish enter or leave, and catchability does not drift over the season.",
    ]
    _recommended(answer, data, fit_removal(data.season, data.natural_mortality, data.counts, confidence), confidence)
    if settings["natural_mortality_range"]:
        _mortality_range(answer, data, settings["natural_mortality_range"], confidence)
    _regressions(answer, data, settings)
    _cohort(answer, data, settings["survival"])
    return answer
