"""The answer of ishioka1982."""

from collections.abc import Sequence
from math import inf, isfinite, log, nan

import numpy as np

from fishstock.methods import cohort, depletion
from fishstock.methods.passes import PassEstimates, estimate_passes, two_unequal_passes
from fishstock.methods.regression import varies
from fishstock.methods.removal import Removal, fit_removals
from fishstock.methods.residuals import LEAST_TO_WIDEN, find_arrival, find_patterns
from fishstock.methods.season import Season
from fishstock.papers.ishioka1982.inputs import DepletionInput
from fishstock.presenting.answer import Answer, falling_sentence, interval_text, raised_to_catch, stock_sentence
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
    "n0_falling_q": "Initial stock if catchability fell by catchability_fall over the season",
    "n0_falling_q_lower": "Its lower limit",
    "n0_falling_q_upper": "Its upper limit",
    "n0_half_m": "Initial stock at half the M",
    "n0_double_m": "Initial stock at twice the M",
    "n0_tenth_dead": "Initial stock if M, taken as 0, would in fact kill a tenth over the season",
    "carle_strub_n0": "Stock by Carle and Strub, in animals; needs equal effort",
    "carle_strub_se": "Its standard error",
    "zippin_n0": "Stock by Zippin",
    "moran_n0": "Stock by Moran's maximum likelihood",
    "moran_lower": "Its lower limit (profile)",
    "moran_upper": "Its upper limit",
    "seber_n0": "Stock by Seber; needs exactly two passes",
    "seber_se": "Its standard error",
    "capture_probability": "The chance of capture in one pass, at Carle and Strub's stock",
    "density": "The headline stock per unit of area",
    "density_lower": "Its lower limit",
    "density_upper": "Its upper limit",
}
COMPARED = {
    "carle_strub_n0": {
        "total_catch": "Caught",
        "carle_strub_n0": "Carle-Strub",
        "carle_strub_se": "SE",
        "zippin_n0": "Zippin",
        "moran_n0": "Moran",
        "moran_lower": "Lower limit",
        "moran_upper": "Upper limit",
        "n0_falling_q": "If catchability fell",
        "capture_probability": "Capture chance",
        "density": "Density",
    }
}
COMPARED["moran_n0"] = COMPARED["carle_strub_n0"]
"""The columns of a table of many samples, by the headline's key."""
SIGNIFICANT = 0.05
# Arrivals overstate the stock, and by much, so their test may raise more false alarms than the others.
_ARRIVAL_LEVEL = 0.075


def scenarios(data: DepletionInput, settings: Settings) -> dict[str, tuple[Season, float]]:
    """The season and the M behind the recommended estimate and each what-if, by result key."""
    season, mortality = data.season, data.natural_mortality
    tried = {
        "n0": (season, mortality),
        "n0_falling_q": (season.with_falling_catchability(settings["catchability_fall"]), mortality),
    }
    if mortality:
        tried |= {"n0_half_m": (season, mortality / 2), "n0_double_m": (season, 2 * mortality)}
    elif "passes" not in data.kinds:
        tried["n0_tenth_dead"] = (season, -log(0.9) / (season.time[-1] + 1))
    return tried | {
        key: (season, m) for key, m in zip(("n0_low_m", "n0_high_m"), settings["natural_mortality_range"] or ())
    }


def _check_residuals(answer: Answer, data: DepletionInput, fit: Removal) -> None:
    season, fished = data.season, data.season.fished
    assert fit.weights is not None
    first, arrival_p = find_arrival(fit.residuals, fit.expected, season.effort[fished], fit.weights)
    patterns = find_patterns(season.time[fished], fit.residuals)
    if arrival_p < _ARRIVAL_LEVEL:
        when = f"{'' if data.step == 'day' else 'period '}{data.labels[np.flatnonzero(fished)[first]]}"
        answer.warnings.append(
            f"The catch rate steps up at {when} (p = {arrival_p:.2g}), as if animals arrived or fishing improved. "
            "The stock would then be overstated. Fit the part before it with `end`, or the part from it with `start`."
        )
    answer.warn(
        patterns.trend_p < SIGNIFICANT,
        f"The residuals show a trend (p = {patterns.trend_p:.2g}): catchability may have changed, or fish moved in or "
        "out. The interval does not allow for that. Look at the residuals, and try `start` and `end`.",
    )
    answer.note(
        fit.widening > 1.2,
        f"Good and bad days come in runs, so the interval was widened about {fit.widening**0.5:.1f} times.",
    )
    answer.warn(
        fished.sum() < LEAST_TO_WIDEN and patterns.autocorrelation_p < SIGNIFICANT,
        f"The residuals show autocorrelation ({patterns.autocorrelation:.2f}), and the season is too short to allow "
        "for it. Read the interval as too narrow.",
    )


def _recommended(answer: Answer, data: DepletionInput, fit: Removal, settings: Settings) -> None:
    """The headline of a fishing season."""
    caught, confidence = float(data.season.catch.sum()), settings["confidence"]
    start = f"the start of {'' if data.step == 'day' else 'period '}{data.labels[0]}"
    if fit.problem:
        least = f" It was at least {figure(fit.lower)} ({data.unit}), at {100 * confidence:g}% confidence."
        answer.headline = f"The stock at {start} cannot be estimated: {fit.problem}." + least * isfinite(fit.lower)
        answer.no_estimate("The recommended fit", fit.problem)
    else:
        interval = interval_text(fit.lower, fit.upper, confidence)
        answer.headline = stock_sentence(f"at {start}", fit.n0, data.unit, interval, caught)
        answer.check_removed(caught / fit.n0)
        _check_residuals(answer, data, fit)
    answer.headline += " No M was given, so this assumes no natural deaths." * (settings["natural_mortality"] is None)
    answer.warn(fit.upper == inf, "The data do not bound the stock from above. Quote the lower limit.")
    answer.warn(
        fit.at_minimum, "The best fit is that every fish was taken, so read the estimate as the least possible stock."
    )
    answer.note(
        fit.too_regular,
        "The catches fit more closely than counts usually do, so the interval was kept from shrinking further.",
    )
    answer.note(data.season.fished.sum() < 5, "With fewer than five periods, the scatter is poorly known.")


def _passes(answer: Answer, data: DepletionInput, found: PassEstimates, confidence: float) -> None:
    """The headline of a removal sample."""
    answer.main, count = ("carle_strub_n0", "moran_lower", "moran_upper"), int(data.season.fished.sum())
    if found.problem:
        answer.main = ("moran_n0", *answer.main[1:])
        least = f" It was at least {figure(found.lower)}, at {100 * confidence:g}% confidence." * isfinite(found.lower)
        answer.headline = f"The stock cannot be estimated: {found.problem}. The catch was {figure(found.total)}.{least}"
        advice = " Carle and Strub's number then comes from its prior, not the data: quote the lower limit."
        answer.warnings.append(f"There is no removal estimate: {found.problem}." + advice * isfinite(found.lower))
        return
    answer.headline = (
        f"The stock before the first pass was about {figure(found.carle_strub)} ({data.unit}; Carle-Strub, SE "
        f"{figure(found.carle_strub_se, 2)}; {interval_text(found.lower, found.upper, confidence)}), assuming constant "
        f"catchability. The {count} passes caught {figure(found.total)}, or "
        f"{found.total / found.carle_strub:.0%} of it."
    )
    answer.warn(
        found.upper == inf,
        "The catches fall too little to bound the stock from above. Quote the lower limit, or make more passes.",
    )
    answer.warn(
        found.fit_p < SIGNIFICANT,
        "The passes do not fit one chance of capture, so the stock may well be above its interval. Quote the "
        "what-if too.",
    )
    answer.note(
        data.season.catch[data.season.fished][-1] == 0,
        "The last pass caught nothing, so the estimate is close to the catch. Animals that cannot be caught "
        "are not in it.",
    )


def _removal_values(answer: Answer, data: DepletionInput, found: PassEstimates) -> None:
    answer.values.update(carle_strub_n0=found.carle_strub, carle_strub_se=found.carle_strub_se, zippin_n0=found.zippin)
    answer.values.update(moran_n0=found.moran, moran_lower=found.lower, moran_upper=found.upper)
    answer.values.update(seber_n0=found.seber, seber_se=found.seber_se, capture_probability=found.probability)
    answer.note(data.natural_mortality, "The removal estimates (Carle-Strub, Zippin, Moran) take no account of M.")
    answer.note(
        varies(data.season.effort[data.season.fished]),
        "The passes' effort is within a tenth, and the removal estimates take it as equal.",
    )


def _density(answer: Answer, data: DepletionInput, has_estimate: bool) -> None:
    if data.area:
        density, lower, upper = (answer.values.get(str(key), nan) / data.area for key in answer.main or MAIN)
        answer.values.update(density=density if has_estimate else nan, density_lower=lower, density_upper=upper)
        answer.headline += f" That is {figure(density, 3)} per {data.area_unit or 'unit of area'}." * has_estimate


def _what_if(answer: Answer, data: DepletionInput, fits: dict[str, Removal], settings: Settings) -> None:
    """No test can see a slow fall in catchability or a wrong M, so every answer says what they would do."""
    fall, falling = settings["catchability_fall"], fits["n0_falling_q"]
    answer.values |= {key: fit.n0 for key, fit in fits.items()}
    answer.values.update(n0_falling_q_lower=falling.lower, n0_falling_q_upper=falling.upper)
    catches = data.season.catch[data.season.fished]
    if catches.size == 2 and data.equal_passes:
        answer.values["n0_falling_q"] = two_unequal_passes(catches[0], catches[1], 1 - fall)
    if catches.size < 2 or not catches.any():
        return
    span = "from the first pass to the last" if "passes" in data.kinds else "over the season"
    answer.what_if = falling_sentence(fall, span, answer.values["n0_falling_q"], falling.lower, falling.upper)
    stocks = {key: figure(fit.n0) if isfinite(fit.n0) else "not estimable" for key, fit in fits.items()}
    if "n0_half_m" in fits:
        answer.what_if += f" At half the M it was {stocks['n0_half_m']}, and at twice the M {stocks['n0_double_m']}."
    if "n0_tenth_dead" in fits:
        answer.what_if += f" If a tenth died naturally, it was {stocks['n0_tenth_dead']}."
    if span := settings["natural_mortality_range"]:
        low, high = fits["n0_low_m"], fits["n0_high_m"]
        lower, upper = np.fmin(low.lower, high.lower), np.fmax(low.upper, high.upper)
        answer.values.update(n0_range_lower=lower, n0_range_upper=upper)
        limits = interval_text(lower, upper, settings["confidence"])
        answer.headline += f" If M lies between {span[0]:g} and {span[1]:g}: {limits}." * isfinite(lower)
        answer.warn(
            upper == inf, "Over the range of M, the data do not bound the stock from above. Quote the lower limit."
        )


def _regressions(answer: Answer, data: DepletionInput, settings: Settings) -> None:
    season, caught = data.season, float(data.season.catch.sum())
    leslie = depletion.leslie(season, data.natural_mortality, settings["timing"])
    fits = {"DeLury": depletion.delury(season, data.natural_mortality, settings["timing"]), "Leslie": leslie}
    for name, fit in fits.items():
        answer.values.update({f"{name.lower()}_{part}": getattr(fit, part) for part in ("n0", "q", "se")})
        answer.note_no_estimate(f"{name}'s regression", fit.problem)
        answer.note(fit.n0 < caught * (1 - 1e-9), f"{name}'s estimate is below the total catch, which is impossible.")
    lower, upper = leslie.fieller_interval(settings["confidence"])
    answer.values.update(leslie_lower=raised_to_catch(lower, leslie.n0, caught), leslie_upper=upper)
    answer.note(upper == inf, "Leslie's slope is not significant, so Fieller's interval has no upper limit.")
    zeros = int((season.fished & (season.catch == 0)).sum())
    answer.note(
        zeros, f"A zero catch has no logarithm: {zeros} left out of the log regressions. Their effort still counts."
    )

    second = depletion.separate_mortality(season, data.excluded)
    answer.values.update(method2_n0=second.n0, method2_m=second.natural_mortality, method2_q=second.q)
    answer.note_no_estimate("Method 2", second.problem)


def _cohort(answer: Answer, data: DepletionInput, given: float | None) -> None:
    season, mortality = data.cohort_season, data.natural_mortality
    survival, idle = depletion.cpue_survival(season) if given is None else given, mortality * season.gaps
    try:
        n0 = cohort.from_survival(season.catch, mortality, survival, idle).n0
    except ValueError as error:
        n0 = nan
        answer.note_no_estimate(
            "Method 3", str(error) if isfinite(survival) else "the first CPUE is zero; set `survival`"
        )
    answer.values.update(
        cohort_n0=n0, cohort_survival=survival, minimum_stock=cohort.minimum_stock(season.catch, mortality, idle)
    )
    answer.note(
        season is not data.season,
        f"Method 3 and the minimum stock are for the start of the whole record. All else is for {data.labels[0]}.",
    )


def _answer(data: DepletionInput, fits: dict[str, Removal], settings: Settings) -> Answer:
    answer, fit, caught = Answer(), fits["n0"], float(data.season.catch.sum())
    answer.values.update(n0=fit.n0, n0_lower=fit.lower, n0_upper=fit.upper, q=fit.q, total_catch=caught)
    answer.values.update(catchability_cv=fit.noise, removed_share=caught / fit.n0)
    problem = fit.problem
    if data.equal_passes:
        found = estimate_passes(data.season.catch[data.season.fished], settings["confidence"])
        _removal_values(answer, data, found)
    if "passes" in data.kinds:
        _passes(answer, data, found, settings["confidence"])
        problem = found.problem
        answer.assumptions.append(
            "No animal enters, leaves or dies between passes, and each has the same chance of capture in every pass."
        )
    else:
        _recommended(answer, data, fit, settings)
        answer.assumptions += [
            f"Natural mortality is M = {data.natural_mortality:g} per {data.step}. The interval takes it as known.",
            "No fish enter or leave, and catchability does not drift over the season.",
        ]
    _density(answer, data, not problem)
    _what_if(answer, data, fits, settings)
    if "season" in data.kinds:
        _regressions(answer, data, settings)
        _cohort(answer, data, settings["survival"])
    return answer


def assess_all(seasons: Sequence[DepletionInput], settings: Settings) -> list[Answer]:
    """Each season's answer. All their fits, the what-ifs included, are made as one array."""
    wanted = [scenarios(data, settings) for data in seasons]
    flat = [(*scenario, data.counts) for data, own in zip(seasons, wanted) for scenario in own.values()]
    records, mortalities, counts = zip(*flat)
    fits = iter(fit_removals(records, mortalities, counts, settings["confidence"]))
    return [_answer(data, {key: next(fits) for key in own}, settings) for data, own in zip(seasons, wanted)]


def assess(data: DepletionInput, settings: Settings) -> Answer:
    """The recommended estimate, or for a few equal passes the removal estimate, with the paper's methods beside it."""
    return assess_all([data], settings)[0]
