"""The answer of niwa2004."""

from math import inf, isnan

from fishstock.methods.school_likelihood import fit_likelihood
from fishstock.methods.school_size import fit_school_sizes
from fishstock.papers.niwa2004.inputs import SchoolInput
from fishstock.presenting.answer import Answer, interval_text
from fishstock.presenting.text import figure
from fishstock.reading.parameters import Settings

MAIN = ("ml_mean_size", "ml_mean_size_lower", "ml_mean_size_upper")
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
    "density": "Stock per square km, in size units; needs schools_per_km2",
    "density_lower": "Its lower limit",
    "density_upper": "Its upper limit",
    "total": "Total stock, in size units; needs area_km2 too",
    "total_lower": "Its lower limit",
    "total_upper": "Its upper limit",
    "class_width": "The regression's class width",
}
POOR_FIT, HIGH_CV, MANY_DROPPED = 0.05, 30, 0.05


def _regression(answer: Answer, data: SchoolInput, settings: Settings) -> None:
    fit, phi, area = fit_school_sizes(data.equal), settings["schools_per_km2"], settings["area_km2"]
    answer.values.update(mean_size=fit.mean_size, mean_size_se=fit.mean_size_se, cv=fit.cv, index_bias=fit.bias)
    answer.values.update(direct_mean_size=fit.direct_mean_size, class_width=data.class_width)
    answer.no_estimate("Niwa's regression", fit.problem)
    answer.assumptions.append(
        f"The regression uses {fit.used.sum()} of {fit.used.size} classes of width {data.class_width:g}. "
        "It leaves out empty classes, and all beyond the first empty one above twice the mean size. "
        "The likelihood counts empty classes."
    )
    if fit.problem:
        return
    stocks = {"index": fit.stock}
    if phi:
        stocks["density"] = fit_school_sizes(data.equal, phi).stock
        answer.assumptions.append(f"There are {phi:g} schools per square km, taken as known.")
    if area:
        stocks["total"] = stocks["density"] * area
    for name, stock in stocks.items():
        lower, upper = fit.interval(stock, settings["confidence"])
        answer.values.update({name: stock, f"{name}_lower": max(lower, 0.0), f"{name}_upper": upper})
    what = {"index": "stock index", "density": "stock per square km", "total": "total stock"}[name]
    answer.headline += (
        f" Niwa's regression gives a mean size of {figure(fit.mean_size)} and a {what} of {figure(stock)} "
        f"({interval_text(max(lower, 0.0), upper, settings['confidence'])})."
    )
    answer.assumptions.append("Niwa's interval for the stock is too narrow in simulation. Read it as a least width.")
    answer.warn(
        fit.cv > HIGH_CV,
        f"The regression's CV is {fit.cv:.0f}%, above {HIGH_CV}%, so its estimates say little.",
    )
    answer.warn(lower < 0, "Niwa's interval reaches below zero, and was cut there.")


def assess(data: SchoolInput, settings: Settings) -> Answer:
    """Maximum likelihood and Niwa's regression, side by side."""
    answer, fit = Answer(), fit_likelihood(data.counted, settings["confidence"])
    answer.values.update(ml_mean_size=fit.mean_size, ml_mean_size_lower=fit.lower, ml_mean_size_upper=fit.upper)
    answer.values.update(fit_p_value=fit.p_value, dispersion=fit.dispersion)
    answer.headline = (
        f"Maximum likelihood gives no mean size: {fit.problem}."
        if fit.problem
        else f"The average fish swims in a school of size {figure(fit.mean_size)} "
        f"({data.unit}; {interval_text(fit.lower, fit.upper, settings['confidence'])}, by maximum likelihood)."
    )
    answer.no_estimate("Maximum likelihood", fit.problem)
    answer.warn(fit.upper == inf, "The counts do not bound the mean size from above.")
    answer.warn(
        not fit.problem and isnan(fit.p_value),
        "There are too few schools or classes to test the fit of the law.",
    )
    answer.warn(
        fit.p_value < POOR_FIT,
        f"The law is a poor fit to these counts (p = {fit.p_value:.2g}, dispersion {fit.dispersion:.1f}). "
        "The likelihood interval is widened for that, but every estimate here leans on the law.",
    )
    share = data.dropped / data.counted.count.sum()
    answer.warn(
        share > MANY_DROPPED,
        f"{share:.0%} of the schools are in the open-ended class, which the regression drops.",
    )
    _regression(answer, data, settings)
    ratio = answer.values["mean_size"] / fit.mean_size
    answer.warn(ratio > 1.25 or ratio < 0.8, "The two mean sizes differ by over a fifth. Prefer maximum likelihood.")
    return answer
