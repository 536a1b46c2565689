"""The figures of hirayama1989."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fishstock.methods.catchability import CatchabilityFit, Regressors, fit_catchability, regressors
from fishstock.methods.season import Season, raise_hours
from fishstock.presenting import plots
from fishstock.presenting.display import Explorer
from fishstock.presenting.locations import ROOT
from fishstock.presenting.text import figure


@plots.styled()
def location_map(coast: pd.DataFrame, places: Mapping[str, tuple[float, float]]) -> Axes:
    """Two panels of a coastline (columns panel, segment, lon, lat), with places as (longitude, latitude)."""
    wide, close = plots.panels(1, 2, ("Longitude (°E)", "Latitude (°N)"))
    for ax, (name, panel) in zip((wide, close), coast.groupby("panel", sort=False)):
        for _, line in panel.groupby("segment"):
            ax.plot(line["lon"], line["lat"], color=plots.GREY, linewidth=0.8)
        ax.set(title=str(name).title(), aspect=1 / np.cos(np.radians(panel["lat"].mean())))
    longitude, latitude = np.transpose(list(places.values()))
    plots.points(wide, longitude[:1], latitude[:1], style=1)
    plots.points(close, longitude, latitude, style=1, names=list(places))
    close.set(xlim=longitude.mean() + np.array([-0.4, 0.4]), ylim=latitude.mean() + np.array([-0.3, 0.3]))
    return wide


@plots.styled()
def exponent_and_fit(terms: Regressors, exponent: float) -> Axes:
    """CPUE with the daily condition divided out, against the catch so far."""
    fit, factor = fit_catchability(terms, exponent), terms.condition**exponent
    title = f"ν = {exponent:g}: N0 = {figure(fit.n0)} kg, r = {fit.r:.3f}"
    ax = plots.axes("Earlier catch K (kg)", "CPUE / A^ν (kg per hour)", title=title)
    plots.points(ax, terms.removed, terms.cpue / factor, "observed")
    return plots.curves(ax, terms.removed, {"fitted": fit.fitted / factor}, first=1)


def explorer(terms: Regressors | None = None) -> Explorer:
    """The paper's 1985 season, as the exponent changes."""
    if terms is None:
        days = pd.read_csv(ROOT / "data/raw/hirayama1989/abalone_1985.csv")
        hours = raise_hours(days["sampled_hours"], days["sampled_fishers"], days["fishers"])
        terms = regressors(Season(days["catch_kg"], hours), days["criterion_25"])

    def draw(exponent: float) -> Axes:
        ax = exponent_and_fit(terms, exponent)
        ax.set(ylim=(0, 2.4))
        ax.legend(loc="upper right")
        return ax

    return Explorer(draw, "ν", 0.8, (-1, 2.4, 0.2), "The 1985 CPUE with the daily condition divided out.")


@plots.styled()
def residuals(fit: CatchabilityFit) -> Axes:
    """The standardised residuals against the fit, each predictor and time."""
    factor = fit.terms.condition**fit.exponent
    against = {
        "(a) Fitted CPUE (catch per unit effort)": fit.fitted,
        "(b) A^ν (no unit)": factor,
        "(c) A^ν K (catch units)": factor * fit.terms.removed,
        "(d) Time since the start (days or periods)": fit.terms.time,
    }
    panels = plots.panels(2, 2, *[(label, "Residual (SD)") for label in against], sharey=True)
    for ax, x in zip(panels, against.values()):
        plots.points(ax, x, fit.standardised_residuals)
        for height in (-2, 0, 2):
            plots.guide(ax, y=height)
    return panels[0]
