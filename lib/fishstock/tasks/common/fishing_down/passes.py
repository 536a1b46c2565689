"""The answer for a few passes of equal effort."""

from math import inf, isfinite

import numpy as np
from scipy.special import ndtri

from fishstock.methods.passes import PassEstimates, log_likelihood, probability_limits
from fishstock.methods.regression import varies
from fishstock.presenting.answer import Answer, estimate_text
from fishstock.presenting.text import roughly, supported
from fishstock.tasks.base import Exhibit
from fishstock.tasks.common.fishing_down.fit import estimator
from fishstock.tasks.common.fishing_down.inputs import DepletionInput
from fishstock.tasks.common.fishing_down.options import FishingDownOptions
from fishstock.tasks.common.fishing_down.season import SIGNIFICANT

_NAMES = {"carle_strub": "the Carle-Strub", "zippin": "Zippin's", "moran": "Moran's", "seber": "Seber's"}


def lead_passes(answer: Answer, data: DepletionInput, found: PassEstimates, confidence: float) -> None:
    """The estimate for a removal sample, with its warnings. All but Seber's have Moran's profile limits."""
    method = "moran" if found.problem else estimator(data)
    answer.main = (f"{method}_n0", "moran_lower", "moran_upper")
    answer.values.update({f"{method}_n0": getattr(found, method)}, moran_lower=found.lower, moran_upper=found.upper)
    if method == "seber":
        reach = ndtri((1 + confidence) / 2) * found.seber_se
        answer.main = ("seber_n0", "seber_lower", "seber_upper")
        answer.values.update(seber_lower=max(found.seber - reach, found.total), seber_upper=found.seber + reach)
    if found.problem:
        warning = "A single pass, or passes that do not decline, give no removal estimate."
        if isfinite(found.lower):
            warning += (
                " Carle and Strub's number then comes from its prior, not from the data. Report the lower confidence "
                "limit."
            )
        answer.add_warning(warning, "fit.no_estimate")
        return
    answer.warn(
        found.upper == inf,
        "The catches fall too little to set an upper limit on the stock. Report the lower confidence limit, or make "
        "more passes.",
        "fit.no_upper_limit",
    )
    answer.warn(
        found.fit_p < SIGNIFICANT,
        "The passes do not fit one chance of capture, so the stock may well lie outside its confidence interval. Check "
        "the catches for a typing error, and report the sensitivity checks too.",
        "removal.poor_fit",
    )


def answer_passes(answer: Answer, data: DepletionInput, found: PassEstimates, options: FishingDownOptions) -> None:
    """That estimate in words."""
    catches, confidence = data.season.catch[data.season.fished], options.confidence
    lead_passes(answer, data, found, confidence)
    answer.assumptions.append(
        "No animal enters, leaves or dies between passes, and each has the same chance of capture in every pass."
    )
    if data.is_blank:
        answer.headline = "The stock cannot be estimated, because none of this row's passes is filled in."
        return
    if found.problem:
        answer.headline = (
            f"The stock cannot be estimated, because {found.problem}. The catch was {found.total:,.0f} {data.unit}."
        )
        if isfinite(found.lower):
            answer.headline += f" With {100 * confidence:g}% confidence, the stock was at least {roughly(found.lower)}."
        return
    stock, *limits = (answer.values[str(key)] for key in answer.main)
    chances = probability_limits(catches, stock, confidence)
    answer.values |= zip(("capture_probability", "capture_probability_lower", "capture_probability_upper"), chances)
    answer.headline = (
        "The stock before the first pass was about "
        f"{estimate_text((stock, *limits), data.unit, confidence, whole=True)}. "
        f"This is {_NAMES[estimator(data)]} estimate, assuming constant catchability. The {catches.size} passes caught "
        f"{found.total:,.0f}, or {found.total / stock:.0%} of it."
    )
    _, low, high = supported(stock, found.varying_lower, found.varying_upper, whole=True)
    varying = f"be {low} to {high}" if isfinite(found.varying_upper) else f"start at {low} and have no upper limit"
    answer.what_if = (
        f"If the chance of capture varied by {options.capture_variation:.0%} from pass to pass, the confidence "
        f"interval would {varying}."
    )
    answer.note(
        catches[-1] == 0,
        "The last pass caught nothing, so the estimate is close to the catch. Animals that cannot be caught are not "
        "in it.",
    )


def add_removal_values(answer: Answer, data: DepletionInput, found: PassEstimates) -> None:
    """The result keys of the removal estimators."""
    answer.values.update(carle_strub_n0=found.carle_strub, carle_strub_se=found.carle_strub_se, zippin_n0=found.zippin)
    answer.values.update(moran_n0=found.moran, moran_lower=found.lower, moran_upper=found.upper)
    answer.values.update(seber_n0=found.seber, seber_se=found.seber_se, capture_probability=found.probability)
    answer.values.update(varying_lower=found.varying_lower, varying_upper=found.varying_upper)
    answer.note(data.natural_mortality, "The removal estimates (Carle-Strub, Zippin, Moran) take no account of M.")
    answer.note(
        varies(data.season.effort[data.season.fished]),
        "The passes' effort is within a tenth, and the removal estimates take it as equal.",
    )


def removal_table(found: PassEstimates, unit: str) -> Exhibit:
    """The removal estimators side by side."""
    import pandas as pd

    rows = {
        "Carle-Strub": {"N0": found.carle_strub, "se": found.carle_strub_se},
        "Zippin": {"N0": found.zippin},
        "Moran": {"N0": found.moran, "lower": found.lower, "upper": found.upper},
    }
    if isfinite(found.seber):
        rows["Seber"] = {"N0": found.seber, "se": found.seber_se}
    frame = pd.DataFrame(rows.values(), pd.Index(rows, name="method"))
    headers = {
        "method": "Method",
        "N0": f"Stock ({unit})",
        "se": "Standard error",
        "lower": "Lower limit",
        "upper": "Upper limit",
    }
    return Exhibit(frame, "The removal estimates. All assume constant catchability.", headers)


def likelihood_table(catch: np.ndarray, found: PassEstimates) -> Exhibit:
    """The log likelihood of each stock, from its peak."""
    import pandas as pd

    stocks = np.linspace(found.total, min(2 * found.upper - found.total + 1, 6 * found.lower), 200)
    peak = log_likelihood(np.nan_to_num(found.moran, nan=1e6 * found.total), catch)
    frame = pd.DataFrame({"log_likelihood": log_likelihood(stocks, catch) - peak}, pd.Index(stocks, name="stock"))
    return Exhibit(frame, "The log likelihood of each stock, from its peak.", in_report=False)
