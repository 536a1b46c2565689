"""The figures of hirayama1989."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fishstock.methods.catchability import Regressors, fit_catchability
from fishstock.presenting import plots
from fishstock.presenting.text import figure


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


def exponent_and_fit(terms: Regressors, exponent: float) -> Axes:
    """CPUE with the daily condition divided out, against the catch so far."""
    fit, factor = fit_catchability(terms, exponent), terms.condition**exponent
    title = f"ν = {exponent:g}: N0 = {figure(fit.n0)} kg, r = {fit.r:.3f}"
    ax = plots.axes("Earlier catch K (kg)", "CPUE / A^ν (kg per hour)", title=title)
    plots.points(ax, terms.removed, terms.cpue / factor, "observed")
    return plots.curves(ax, terms.removed, {"fitted": fit.fitted / factor}, first=1)
