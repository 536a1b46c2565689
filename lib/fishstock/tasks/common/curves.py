"""Stock-recruit curves fitted to pairs: their result keys, their tables and their figure."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from fishstock.methods.recruitment import FORMS, RecruitmentFit, fit_recruitment
from fishstock.presenting.answer import Answer
from fishstock.tasks.base import Exhibit
from fishstock.tasks.common.fit_table import fit_table
from fishstock.tasks.common.pairs import Pairs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CURVE_MEANINGS = {
    "alpha": "Stock-recruit alpha",
    "alpha_se": "Its standard error",
    "beta": "Stock-recruit beta",
    "beta_se": "Its standard error",
    "sigma": "Standard deviation of ln R about the curve",
}
CURVE_HEADERS = {
    "curve": "Curve",
    "alpha_se": "Its standard error",
    "beta_se": "Its standard error",
    "aicc": "AICc",
    "msy": "MSY",
    "f_msy": "Its F (per year)",
}


def curve_name(form: str) -> str:
    """A form in words."""
    return {"ricker": "Ricker", "beverton_holt": "Beverton-Holt"}.get(form, form.replace("_", "-"))


def all_fits(
    pairs: Pairs, confidence: float = 0.95, beta: float | None = None, forms: Sequence[str] = FORMS
) -> dict[str, RecruitmentFit]:
    """Each form of curve, fitted to the same pairs. `beta` fixes the hockey stick's break."""
    return {
        form: fit_recruitment(
            pairs.spawners, pairs.recruits, form, confidence, beta if form == "hockey_stick" else None
        )
        for form in forms
    }


def add_curve(answer: Answer, fit: RecruitmentFit) -> None:
    """A fitted curve's result keys, or the reason why it has none."""
    answer.values |= {name: getattr(fit.curve, name, None) for name in ("alpha", "beta")}
    answer.values |= {name: getattr(fit, name) for name in ("alpha_se", "beta_se", "sigma")}
    answer.no_estimate(f"The {curve_name(fit.form)} fit", fit.problem)


def curve_tables(pairs: Pairs, fits: Mapping[str, RecruitmentFit], form: str) -> dict[str, Exhibit]:
    """The curves compared, and the fit of the one of this `form`."""
    import pandas as pd

    names = ("alpha", "alpha_se", "beta", "beta_se", "sigma", "aicc")
    rows = pd.DataFrame({one: {name: getattr(fit, name) for name in names} for one, fit in fits.items()})
    caption = "Each stock-recruit curve's fit. A lower AICc is a better fit, and a difference below 2 is a tie."
    curve = fits[form].curve
    fitted = curve.recruits(pairs.spawners) if curve else np.full(pairs.spawners.size, np.nan)
    labels = pd.RangeIndex(1, fitted.size + 1, name="pair")
    if pairs.years is not None:
        labels = pd.Index(pairs.years.astype(int), name="year")
    what = f"The recruits of each year's spawners on the {curve_name(form)} curve"
    fit = fit_table(labels, pairs.recruits, fitted, np.log(pairs.recruits / fitted), what, "log")
    fit.frame.insert(0, "spawners", pairs.spawners)
    spawners = pd.Index(np.linspace(0, 1.1 * pairs.spawners.max(), 101), name="spawners")
    lines = pd.DataFrame(
        {name: one.curve.recruits(spawners.to_numpy()) for name, one in fits.items() if one.curve}, spawners
    )
    return {
        "recruitment": Exhibit(rows.T.rename_axis("curve"), caption, CURVE_HEADERS),
        "fit": fit,
        "curves": Exhibit(lines, "The recruits on each fitted curve.", in_report=False),
    }


def draw_curves(pairs: Pairs, fits: Mapping[str, RecruitmentFit]) -> tuple["Axes", str]:
    """The stock-recruit pairs, with each curve that can be fitted to them."""
    from fishstock.presenting import plots

    ax = plots.axes("Spawners S (the file's unit)", "Recruits R (the file's unit)")
    spawners = np.linspace(0, 1.1 * pairs.spawners.max(), 200)
    plots.points(ax, pairs.spawners, pairs.recruits, "observed", 6)
    plots.curves(
        ax, spawners, {curve_name(form): fit.curve.recruits(spawners) for form, fit in fits.items() if fit.curve}
    )
    ax.set(xlim=(0, spawners[-1]), ylim=(0, 1.1 * pairs.recruits.max()))
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)
    return ax, "The stock-recruit pairs, with each curve that can be fitted to them."
