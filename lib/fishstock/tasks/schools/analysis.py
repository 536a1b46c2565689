"""The mean school size and the stock, with the checks of the law that they rest on."""

from collections.abc import Mapping
from functools import partial
from math import inf, isnan
from typing import Any, NamedTuple

import numpy as np

from fishstock.methods.average_school import average_school, weighted_mean_size
from fishstock.methods.school_likelihood import LikelihoodFit, class_means, fit_likelihood
from fishstock.methods.school_size import fit_school_sizes
from fishstock.presenting.answer import Answer, estimate_text
from fishstock.presenting.text import figure, roughly
from fishstock.tasks.base import Analysis, Drawing, Exhibit
from fishstock.tasks.common.fit_table import fit_table, residual_figure
from fishstock.tasks.schools.options import Options
from fishstock.tasks.schools.read import SMALL_GROUPS, SchoolInput

MAIN = ("corrected_mean_size", "corrected_mean_size_lower", "corrected_mean_size_upper")
MEANINGS = {
    "ml_mean_size": "Mean school size by maximum likelihood, in size units",
    "ml_mean_size_lower": "Its lower limit, widened for overdispersion",
    "ml_mean_size_upper": "Its upper limit",
    "fit_p_value": "P-value of Pearson's test of the law",
    "dispersion": "Pearson's statistic over its degrees of freedom",
    "mean_size": "Mean school size by Niwa's regression",
    "mean_size_se": "Its standard error",
    "cv": "Its coefficient of variation, in per cent",
    "direct_mean_size": "Mean school size straight from the classes",
    "index": "Stock index, in size units",
    "index_lower": "Its lower limit, by Niwa's rule",
    "index_upper": "Its upper limit",
    "index_bias": "The index less its direct value",
    "density": "Stock per square km by Niwa's regression, in size units; needs schools_per_km2",
    "density_lower": "Its lower limit",
    "density_upper": "Its upper limit",
    "total": "Total stock by Niwa's regression, in size units; needs area_km2 too",
    "total_lower": "Its lower limit",
    "total_upper": "Its upper limit",
    "class_width": "The regression's class width",
    "corrected_mean_size": "Mean school size, allowing for small schools that were skipped, in size units",
    "corrected_mean_size_lower": "Its lower limit",
    "corrected_mean_size_upper": "Its upper limit",
    "direct_density": "Stock per square km from the average school, in size units; needs schools_per_km2",
    "direct_density_lower": "Its lower limit",
    "direct_density_upper": "Its upper limit",
    "direct_total": "Total stock from the average school, in size units; needs area_km2 too",
    "direct_total_lower": "Its lower limit",
    "direct_total_upper": "Its upper limit",
    "observed_mean_size": (
        "Mean school size straight from single schools: the sum of squared sizes over the sum of sizes"
    ),
    "observed_mean_size_lower": "Its lower limit",
    "observed_mean_size_upper": "Its upper limit",
}
HEADERS = {"lower": "Lower limit", "upper": "Upper limit", "count": "Schools"}
FAR_APART = 2
POOR_FIT, HIGH_CV, MANY_DROPPED = 0.05, 30, 0.05
# The one-sided 5% point of chi-square, since a chance of skipping cannot be negative.
SKIPPING_SHOWS = 2.71


def _regression(answer: Answer, data: SchoolInput, options: Options) -> None:
    """The source's own estimate. The main estimate does not use it, so its troubles are notes."""
    fit, phi, area = fit_school_sizes(data.equal), options.schools_per_km2, options.area_km2
    answer.values.update(mean_size=fit.mean_size, mean_size_se=fit.mean_size_se, cv=fit.cv, index_bias=fit.bias)
    answer.values.update(direct_mean_size=fit.direct_mean_size, class_width=data.class_width)
    answer.note_no_estimate("Niwa's regression", fit.problem)
    share = data.dropped / data.counted.count.sum()
    answer.note(
        share > MANY_DROPPED, f"{share:.0%} of the schools are in the open-ended class, which the regression drops."
    )
    if fit.problem:
        return
    stocks = {"index": fit.stock}
    if phi:
        stocks["density"] = fit_school_sizes(data.equal, phi).stock
    if area:
        stocks["total"] = stocks["density"] * area
    for name, stock in stocks.items():
        lower, upper = fit.interval(stock, options.confidence)
        answer.values.update({name: stock, f"{name}_lower": max(lower, 0.0), f"{name}_upper": upper})
    what = {"index": "stock index", "density": "stock per square km", "total": "total stock"}[name]
    answer.notes.append(
        f"Niwa's regression, on {fit.used.sum()} classes of width {data.class_width:g}, gives a mean size of "
        f"{roughly(fit.mean_size)} and a {what} of {roughly(stock)}. It depends on that width, and its confidence "
        "interval is unreliable."
    )
    answer.note(
        fit.cv > HIGH_CV,
        f"The regression's coefficient of variation is {fit.cv:.0f}%, above {HIGH_CV}%, so its estimates say little.",
    )


def _direct(answer: Answer, data: SchoolInput, fit: LikelihoodFit, options: Options) -> None:
    """The density of schools times the average school."""
    phi, area, confidence = options.schools_per_km2 or 0.0, options.area_km2, options.confidence
    if data.sizes is not None:
        size, count = np.unique(data.sizes, return_counts=True)
    else:
        size, count = class_means(data.counted, fit), data.counted.count
        answer.warn(
            fit.problem and data.dropped,
            "The open-ended class counts at its lower limit, so the stock is understated. Give that class an "
            "upper limit.",
            "schools.open_class",
        )
    dispersion = fit.dispersion if fit.p_value < POOR_FIT else 1.0
    average = np.array(average_school(size, count, confidence, options.seed, dispersion))
    for name, factor in {"direct_density": phi, "direct_total": phi * (area or 0)}.items():
        if factor:
            answer.main = (name, f"{name}_lower", f"{name}_upper")
            answer.values |= zip(answer.main, factor * average)
    limits = [answer.values[str(key)] for key in answer.main]
    answer.unit = data.unit if area else f"{data.unit} per square km"
    what = "The stock in the surveyed area" if area else "The density of the stock"
    answer.headline = f"{what} is about {estimate_text(limits, answer.unit, confidence)}. {answer.headline}"
    answer.what_if = (
        f"The stock is {figure(phi)} schools per square km times an average school of {roughly(average[0])} "
        f"{data.unit}. If the true density of schools is half of that, so is the stock. The density must count the "
        "same schools as the sizes do."
    )
    answer.warn(
        limits[2] == inf,
        "There are too few schools to set an upper limit on the stock. Report the lower confidence limit.",
        "fit.no_upper_limit",
    )


def _mean_size(answer: Answer, data: SchoolInput, fit: LikelihoodFit, confidence: float) -> bool:
    """The mean size in words. Returns whether it comes from the law, and not straight from the schools."""
    limits, by_law = (fit.mean_size, fit.lower, fit.upper), True
    if data.sizes is not None:
        keys = ("observed_mean_size", "observed_mean_size_lower", "observed_mean_size_upper")
        observed = weighted_mean_size(data.sizes, confidence)
        answer.values |= zip(keys, observed)
        are_few = (data.sizes == data.sizes.round()).all() and observed[0] < SMALL_GROUPS
        if are_few or fit.mean_size < data.sizes.min():
            limits, by_law, answer.main = observed, False, keys
            answer.add_warning(
                "Niwa's law of school sizes does not describe groups as small or as alike as these, so the mean size "
                "was taken straight from the groups. It is too high if small groups are missed. Do not use the "
                "fitted sizes.",
                "schools.small_groups",
            )
    if by_law and fit.problem:
        answer.headline = f"The mean school size cannot be estimated, because {fit.problem}."
        return by_law
    answer.headline = f"The average fish swims in a school of about {estimate_text(limits, data.unit, confidence)}."
    direct = data.counted.mean_size if data.sizes is None else answer.values["observed_mean_size"]
    answer.warn(
        by_law and not (1 / FAR_APART < fit.mean_size / direct < FAR_APART or fit.lower <= direct <= fit.upper),
        f"The fitted mean size is far from the {roughly(direct)} {data.unit} that the schools give directly. Either "
        "many small schools were missed, or Niwa's law does not suit these data. Report both.",
        "schools.far_from_direct",
    )
    return by_law


def _check_largest(answer: Answer, data: SchoolInput) -> None:
    """The law falls off so fast that no school is twenty times the size of the next largest."""
    sizes = np.sort(data.counted.lower[data.counted.count > 0] if data.sizes is None else data.sizes)
    if sizes.size > 2 and sizes[-1] > 20 * sizes[-2]:
        answer.add_warning(
            f"A school of {figure(sizes[-1])} {data.unit} is over twenty times the size of any other. Check it for a "
            "slip or a change of unit.",
            "doubt.outlier",
        )


def _answer(data: SchoolInput, plain: LikelihoodFit, fit: LikelihoodFit, options: Options) -> Answer:
    """The direct stock and the corrected mean size, with plain likelihood and Niwa's regression beside them."""
    answer, confidence = Answer(unit=data.unit), options.confidence
    answer.values.update(ml_mean_size=plain.mean_size, ml_mean_size_lower=plain.lower, ml_mean_size_upper=plain.upper)
    answer.values.update(fit_p_value=plain.p_value, dispersion=plain.dispersion)
    answer.values |= zip(MAIN, (fit.mean_size, fit.lower, fit.upper))
    by_law = _mean_size(answer, data, fit, confidence)
    answer.what_if = "That size tracks the stock only while schools split at the same rate and fill the same area."
    answer.assumptions.append(
        "Schools are met one by one. Their sizes follow Niwa's law, though small ones may be skipped."
    )
    # With a density of schools, the estimate of the stock does not lean on the mean size.
    about_size = answer.note if options.schools_per_km2 or not by_law else answer.warn
    about_size(
        fit.problem,
        f"The mean size has no estimate: {fit.problem}. Measure more schools, in more classes.",
        "fit.no_estimate",
    )
    about_size(
        fit.upper == inf,
        "The counts set no upper limit on the mean size. Report its lower confidence limit.",
        "fit.no_upper_limit",
    )
    answer.note(
        not fit.problem and isnan(fit.p_value), "There are too few schools or classes to test the fit of the law."
    )
    answer.warn(
        fit.p_value < POOR_FIT,
        f"The law is a poor fit to these counts (p = {fit.p_value:.2g}, dispersion {fit.dispersion:.1f}), as when "
        "schools are met in groups. The confidence intervals were widened, but may still be too narrow: compare "
        "several surveys.",
        "schools.poor_fit",
    )
    answer.warn(
        plain.deviance - fit.deviance > SKIPPING_SHOWS * np.fmax(fit.dispersion, 1),
        f"Small schools seem to be skipped: half are missed at size {figure(fit.half_seen, 2)}. The mean size allows "
        "for that, but leans on the assumed shape of the skipping. Do not use `ml_mean_size`.",
        "schools.skipping",
    )
    if options.schools_per_km2:
        _direct(answer, data, plain if fit.problem else fit, options)
    _regression(answer, data, options)
    _check_largest(answer, data)
    return answer


class SchoolsFit(NamedTuple):
    """The schools with the law fitted to them: as if all were seen, and allowing for small ones that were skipped."""

    data: SchoolInput
    plain: LikelihoodFit
    skipping: LikelihoodFit


class SchoolsAnalysis(Analysis[Options, SchoolInput, SchoolsFit]):
    """Niwa's (2004) law of school sizes, fitted by maximum likelihood."""

    meanings, main = MEANINGS, MAIN

    def fit(self, data: SchoolInput, options: Options) -> SchoolsFit:
        return SchoolsFit(
            data, *(fit_likelihood(data.counted, options.confidence, skipping) for skipping in (False, True))
        )

    def explain(self, fit: SchoolsFit, options: Options) -> Answer:
        return _answer(*fit, options)

    def tables(self, fit: SchoolsFit, options: Options) -> dict[str, Exhibit]:
        import pandas as pd

        data, classes, expected = fit.data, fit.skipping.classes, fit.skipping.expected
        counts = pd.DataFrame({name: getattr(data.counted, name) for name in HEADERS}).set_index("lower")
        pearson = (classes.count - expected) / np.sqrt(np.maximum(expected, 1e-12))
        what = f"The schools in each class, by its lower limit ({data.unit})"
        return {
            "classes": Exhibit(counts, f"The number of schools in each class of size ({data.unit}).", HEADERS),
            "fit": fit_table(
                pd.Index(classes.lower, name="lower_limit"), classes.count, expected, pearson, what, "standardised"
            ),
        }

    def figures(self, fit: SchoolsFit, options: Options, results: Mapping[str, Any]) -> dict[str, Drawing]:
        from fishstock.tasks.schools.figures import overview

        first: dict[str, Drawing] = {"overview": partial(overview, fit.skipping, fit.data.unit, options, results)}
        return first | residual_figure(self.tables(fit, options)["fit"])
