"""The answer for a stock that is fished down, with its sensitivity checks and the further estimates beside it."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import inf, isfinite, nan
from typing import Any

import numpy as np

from fishstock.methods import cohort, depletion
from fishstock.methods.passes import two_unequal_passes
from fishstock.methods.removal import Removal
from fishstock.presenting.answer import (
    Answer,
    falling_sentence,
    halved_and_doubled,
    interval_text,
    raised_to_catch,
    rising_sentence,
)
from fishstock.presenting.text import roughly
from fishstock.reading.errors import counted
from fishstock.tasks.base import Analysis, Drawing, Exhibit
from fishstock.tasks.common.fishing_down.fit import FishingDownFit, fit_seasons
from fishstock.tasks.common.fishing_down.inputs import DepletionInput
from fishstock.tasks.common.fishing_down.options import FishingDownOptions
from fishstock.tasks.common.fishing_down.passes import (
    add_removal_values,
    answer_passes,
    lead_passes,
    likelihood_table,
    removal_table,
)
from fishstock.tasks.common.fishing_down.season import answer_season
from fishstock.tasks.common.fit_table import fit_table, residual_figure

MAIN = ("n0", "n0_lower", "n0_upper")
MEANINGS = {
    "n0": "Initial stock by the weighted depletion fit, in catch units. For a few equal passes, see estimate",
    "n0_lower": "Its lower limit",
    "n0_upper": "Its upper limit",
    "q": "Catchability per unit effort, by that fit or by the regression that method names",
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
    "capture_probability": "The chance of capture in one pass, at Carle and Strub's stock or that of method",
    "density": "The estimated stock per unit of area",
    "density_lower": "Its lower limit",
    "density_upper": "Its upper limit",
    "n0_rising_q": "Initial stock if catchability rose over the season, as the mirror image of that fall",
    "n0_rising_q_lower": "Its lower limit",
    "n0_rising_q_upper": "Its upper limit",
    "varying_lower": "Lower limit of a removal estimate, if capture varies between passes by capture_variation",
    "varying_upper": "Its upper limit",
    "q_lower": "The lower limit of q",
    "q_upper": "Its upper limit",
    "capture_probability_lower": "The lower limit of the chance of capture, if a removal estimate leads",
    "capture_probability_upper": "Its upper limit",
    "delury_lower": "DeLury: the lower t limit, if that is the method",
    "delury_upper": "Its upper limit",
    "seber_lower": "Seber: the lower normal limit, if that is the method",
    "seber_upper": "Its upper limit",
}
COMPARED = {
    "carle_strub_n0": {
        "total_catch": "Caught",
        "carle_strub_n0": "Carle-Strub",
        "carle_strub_se": "Standard error",
        "zippin_n0": "Zippin",
        "moran_n0": "Moran",
        "moran_lower": "Lower limit",
        "moran_upper": "Upper limit",
        "n0_falling_q": "If catchability fell",
        "capture_probability": "Capture chance",
        "density": "Per unit of area",
    }
}
COMPARED["moran_n0"] = COMPARED["carle_strub_n0"]
"""The columns of a table of many samples, by the key of their estimate."""
_SCALES = {"leslie": "rate", "delury": "log"}
HEADERS = {
    "day": "Day",
    "period": "Period",
    "pass": "Pass",
    "catch": "Catch",
    "effort": "Effort",
    "cpue": "Catch per unit effort",
}


def _density(answer: Answer, data: DepletionInput, has_estimate: bool) -> None:
    if data.area:
        density, lower, upper = (answer.values.get(str(key), nan) / data.area for key in answer.main or MAIN)
        answer.values.update(density=density if has_estimate else nan, density_lower=lower, density_upper=upper)
        if has_estimate:
            answer.headline += (
                f" The density was {roughly(density, 2)} {data.unit} per {data.area_unit or 'unit of area'}."
            )


def _catchability_checks(answer: Answer, data: DepletionInput, fits: dict[str, Removal], fall: float) -> list[str]:
    """No test can see a slow drift in catchability, so every answer says what one would do, in each direction."""
    catches, sentences = data.season.catch[data.season.fished], []
    for key, power in (("n0_falling_q", 1 - fall), ("n0_rising_q", 1 / (1 - fall))):
        answer.values |= {f"{key}_lower": fits[key].lower, f"{key}_upper": fits[key].upper}
        if catches.size == 2 and data.equal_passes:
            answer.values[key] = two_unequal_passes(catches[0], catches[1], power)
    if catches.size >= 2 and catches.any():
        span = "from the first pass to the last" if "passes" in data.kinds else "over the season"
        falling, rising = (
            [answer.values[key + end] for end in ("", "_lower", "_upper")] for key in ("n0_falling_q", "n0_rising_q")
        )
        sentences = [falling_sentence(fall, span, *falling), rising_sentence(fall, *rising)]
    return sentences


def _mortality_checks(
    answer: Answer, data: DepletionInput, fits: dict[str, Removal], options: FishingDownOptions
) -> list[str]:
    sentences = []
    if "n0_half_m" in fits:
        stocks = [fits[key].n0 for key in ("n0_half_m", "n0_double_m")]
        sentences.append(halved_and_doubled("natural mortality M", data.natural_mortality, "the estimate", stocks))
    if "n0_tenth_dead" in fits and isfinite(stock := fits["n0_tenth_dead"].n0):
        sentences.append(f"If 10% of the stock had died naturally, the estimate would be {roughly(stock)}.")
    if span := options.natural_mortality_range:
        low, high = fits["n0_low_m"], fits["n0_high_m"]
        lower, upper = np.fmin(low.lower, high.lower), np.fmax(low.upper, high.upper)
        answer.values.update(n0_range_lower=lower, n0_range_upper=upper)
        if isfinite(lower):
            limits = interval_text(lower, upper, options.confidence)
            answer.headline += f" If M lies between {span[0]:g} and {span[1]:g}, the stock has the {limits}."
        answer.warn(
            upper == inf,
            "Over the range of M, the data set no upper limit on the stock. Report the lower confidence limit.",
            "depletion.unbounded_over_m",
        )
    return sentences


def _regressions(answer: Answer, data: DepletionInput, options: FishingDownOptions) -> None:
    season, caught = data.season, float(data.season.catch.sum())
    leslie = depletion.leslie(season, data.natural_mortality, options.timing)
    fits = {"DeLury": depletion.delury(season, data.natural_mortality, options.timing), "Leslie": leslie}
    for name, fit in fits.items():
        answer.values.update({f"{name.lower()}_{part}": getattr(fit, part) for part in ("n0", "q", "se")})
        answer.note_no_estimate(f"{name}'s regression", fit.problem)
        answer.note(fit.n0 < caught * (1 - 1e-9), f"{name}'s estimate is below the total catch, which is impossible.")
    lower, upper = leslie.fieller_interval(options.confidence)
    answer.values.update(leslie_lower=raised_to_catch(lower, leslie.n0, caught), leslie_upper=upper)
    answer.note(upper == inf, "Leslie's slope is not significant, so Fieller's interval has no upper limit.")
    zeros = int((season.fished & (season.catch == 0)).sum())
    answer.note(
        zeros,
        f"A zero catch has no logarithm, so DeLury's regression leaves out {counted(zeros, 'period')}. The effort "
        "still counts.",
    )

    second = depletion.separate_mortality(season, data.excluded)
    answer.values.update(method2_n0=second.n0, method2_m=second.natural_mortality, method2_q=second.q)
    answer.note_no_estimate("The paper's Method 2, which estimates M as well,", second.problem)


def _cohort(answer: Answer, data: DepletionInput, given: float | None) -> None:
    season, mortality = data.cohort_season, data.natural_mortality
    survival, caught = depletion.cpue_survival(season) if given is None else given, float(season.catch.sum())
    answer.values["cohort_survival"] = survival
    answer.note(
        season is not data.season,
        f"Method 3 and the minimum stock are for the start of the whole record. All else is for {data.labels[0]}.",
    )
    if not mortality and caught and 0 < survival < 1 - 1e-12:
        # With no natural deaths the minimum stock is the catch itself, and nothing needs solving.
        answer.values.update(cohort_n0=caught / (1 - survival), minimum_stock=caught)
        return
    idle = mortality * season.gaps
    answer.values["minimum_stock"] = cohort.minimum_stock(season.catch, mortality, idle)
    try:
        answer.values["cohort_n0"] = cohort.from_survival(season.catch, mortality, survival, idle).n0
    except ValueError as error:
        answer.note_no_estimate(
            "The paper's Method 3, a cohort analysis,",
            str(error) if isfinite(survival) else "the first CPUE is zero; set `survival`",
        )


def _lead(found: FishingDownFit, options: FishingDownOptions) -> Answer:
    answer = Answer(unit=found.data.unit)
    if options.natural_mortality_range:
        return _answer(found, options)
    if found.removal:
        lead_passes(answer, found.data, found.removal, options.confidence)
    else:
        answer_season(answer, found, options)
    return answer


def _answer(found: FishingDownFit, options: FishingDownOptions) -> Answer:
    data, fits, removal = found.data, found.fits, found.removal
    fit, caught = fits["n0"], float(data.season.catch.sum())
    answer, leads = Answer({key: one.n0 for key, one in fits.items()}, unit=data.unit), found.line or fit
    answer.values.update(n0_lower=fit.lower, n0_upper=fit.upper, total_catch=caught)
    answer.values.update(q=leads.q, q_lower=max(leads.q - leads.q_reach, 0.0), q_upper=leads.q + leads.q_reach)
    answer.values.update(catchability_cv=fit.noise, removed_share=caught / leads.n0)
    if removal:
        add_removal_values(answer, data, removal)
    if removal and "passes" in data.kinds:
        answer_passes(answer, data, removal, options)
        _density(answer, data, not removal.problem)
    else:
        answer_season(answer, found, options)
        _density(answer, data, not leads.problem)
    sentences = _catchability_checks(answer, data, fits, options.catchability_fall)
    if sentences:
        by_mortality = _mortality_checks(answer, data, fits, options)
        answer.brief = " ".join(sentences[:1] + by_mortality[: bool(data.natural_mortality)])
        sentences += by_mortality
    answer.what_if = " ".join(filter(None, [answer.what_if, *sentences]))
    if "season" in data.kinds:
        _regressions(answer, data, options)
        _cohort(answer, data, options.survival)
    return answer


def _lines(data: DepletionInput, options: FishingDownOptions) -> dict[str, depletion.Depletion]:
    """Leslie's and DeLury's regressions, where there are enough periods."""
    methods = {"leslie": depletion.leslie, "delury": depletion.delury} if "season" in data.kinds else {}
    fits = {name: method(data.season, data.natural_mortality, options.timing) for name, method in methods.items()}
    return {name: fit for name, fit in fits.items() if isfinite(fit.line.slope)}


class FishingDownAnalysis(Analysis[FishingDownOptions, DepletionInput, FishingDownFit]):
    """The recommended estimate, or for a few equal passes the removal estimate, with other methods beside it."""

    meanings, main, compared = MEANINGS, MAIN, COMPARED
    fits_as_arrays = True

    def fit(self, data: DepletionInput, options: FishingDownOptions) -> FishingDownFit:
        return fit_seasons([data], options)[0]

    def fit_all(self, samples: Sequence[DepletionInput], options: FishingDownOptions) -> list[FishingDownFit]:
        return fit_seasons(samples, options)

    def explain(self, fit: FishingDownFit, options: FishingDownOptions) -> Answer:
        return _answer(fit, options)

    def lead(self, samples: Sequence[DepletionInput], options: FishingDownOptions) -> list[Answer]:
        return [_lead(fit, options) for fit in fit_seasons(samples, options, in_full=False)]

    def tables(self, fit: FishingDownFit, options: FishingDownOptions) -> dict[str, Exhibit]:
        import pandas as pd

        data, season = fit.data, fit.data.season
        catches = pd.DataFrame(data.as_columns() | {"cpue": season.cpue})
        catches = catches.set_index(catches.columns[0])
        what = f"The catch ({data.unit})"
        estimates = {"removal": removal_table(fit.removal, data.unit)} if fit.removal and "passes" in data.kinds else {}
        for name, found in _lines(data, options).items():
            line = found.line
            frame = pd.DataFrame(
                {"x": line.x, "y": line.y, "fitted": line.intercept + line.slope * line.x}, catches.index[found.used]
            )
            estimates[f"{name}_line"] = Exhibit(
                frame, f"The points and the line of the figure {name}.", in_report=False
            )
        if fit.removal and "removal" in estimates and isfinite(fit.removal.lower):
            estimates["likelihood"] = likelihood_table(season.catch[season.fished], fit.removal)
        return estimates | {
            "catches": Exhibit(catches, f"{what} and the effort that were analysed.", HEADERS),
            "fit": fit_table(
                catches.index[season.fished],
                season.catch[season.fished],
                *fit.expected(),
                what,
                _SCALES.get(data.method, "standardised"),
            ),
        }

    def figures(
        self, fit: FishingDownFit, options: FishingDownOptions, results: Mapping[str, Any]
    ) -> dict[str, Drawing]:
        from fishstock.tasks.common.fishing_down import figures

        found: dict[str, Drawing] = {"overview": partial(figures.overview, fit, options, results)}
        found |= residual_figure(self.tables(fit, options)["fit"], "fit")
        if fit.removal and "passes" in fit.data.kinds and isfinite(fit.removal.lower):
            catch = fit.data.season.catch[fit.data.season.fished]
            found["likelihood"] = partial(figures.likelihood, catch, fit.removal, options.confidence)
        for name, line in _lines(fit.data, options).items():
            found[name] = partial(figures.regression, name, line, fit.data.unit, options.confidence)
        return found

    def models(self, fit: FishingDownFit, options: FishingDownOptions) -> dict[str, Any]:
        return {name: found.line.model for name, found in _lines(fit.data, options).items()}
