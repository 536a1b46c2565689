"""The answer for a few passes of equal effort."""

from math import inf, isfinite

from fishstock.methods.passes import PassEstimates
from fishstock.methods.regression import varies
from fishstock.presenting.answer import Answer, estimate_text
from fishstock.presenting.text import roughly, supported
from fishstock.tasks.base import Exhibit
from fishstock.tasks.common.fishing_down.inputs import DepletionInput
from fishstock.tasks.common.fishing_down.options import FishingDownOptions
from fishstock.tasks.common.fishing_down.season import SIGNIFICANT


def answer_passes(answer: Answer, data: DepletionInput, found: PassEstimates, options: FishingDownOptions) -> None:
    """The answer for a removal sample."""
    catches, confidence = data.season.catch[data.season.fished], options.confidence
    answer.assumptions.append(
        "No animal enters, leaves or dies between passes, and each has the same chance of capture in every pass."
    )
    if found.problem:
        answer.main = ("moran_n0", "moran_lower", "moran_upper")
        answer.headline = (
            f"The stock cannot be estimated, because {found.problem}. The catch was {found.total:,.0f} {data.unit}."
        )
        warning = "There is no removal estimate. It needs at least two passes whose catches fall."
        if data.is_blank:
            answer.headline = "The stock cannot be estimated, because none of this row's passes is filled in."
        if isfinite(found.lower):
            answer.headline += f" With {100 * confidence:g}% confidence, the stock was at least {roughly(found.lower)}."
            warning += (
                " Carle and Strub's number then comes from its prior, not from the data. Report the lower confidence "
                "limit."
            )
        answer.add_warning(warning, "fit.no_estimate")
        return
    answer.main = ("carle_strub_n0", "moran_lower", "moran_upper")
    amount = estimate_text((found.carle_strub, found.lower, found.upper), data.unit, confidence, whole=True)
    answer.headline = (
        f"The stock before the first pass was about {amount}. This is the Carle-Strub estimate, assuming constant "
        f"catchability. The {catches.size} passes caught {found.total:,.0f}, or {found.total / found.carle_strub:.0%} "
        "of it."
    )
    _, low, high = supported(found.carle_strub, found.varying_lower, found.varying_upper, whole=True)
    limits = f"be {low} to {high}" if isfinite(found.varying_upper) else f"start at {low} and have no upper limit"
    answer.what_if = (
        f"If the chance of capture varied by {options.capture_variation:.0%} from pass to pass, the confidence "
        f"interval would {limits}."
    )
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
