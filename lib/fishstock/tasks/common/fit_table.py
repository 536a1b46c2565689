"""The table of observed and fitted values that every fit has, and the figure of its residuals."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishstock.presenting.text import figure
from fishstock.tasks.base import Drawing, Exhibit

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_SCALES = {
    "standardised": ("Residual (SD)", "A residual is their difference, over its standard deviation."),
    "log": ("Residual (ln)", "A residual is the logarithm of their ratio."),
    "rate": ("Residual (catch rate)", "A residual is the difference in the catch per effort."),
    "plain": ("Residual", "A residual is their difference."),
}


def fit_table(
    labels: "pd.Index", observed: ArrayLike, fitted: ArrayLike, residual: ArrayLike, what: str, scale: str
) -> Exhibit:
    """One row for each data point. `what` names the quantity with its unit, and `scale` is that of the fit."""
    import pandas as pd

    header, sentence = _SCALES[scale]
    frame = pd.DataFrame({"observed": observed, "fitted": fitted, "residual": residual}, labels, dtype=float)
    headers = {str(name): str(name).replace("_", " ").capitalize() for name in [*labels.names, *frame]}
    return Exhibit(frame, f"{what}, observed and fitted. {sentence}", headers | {"residual": header})


def _draw(table: Exhibit) -> tuple["Axes", str]:
    from fishstock.presenting import plots

    frame, places = table.frame, np.arange(len(table.frame))
    ax = plots.axes(table.headers[frame.index.name], table.headers["residual"])
    ax.vlines(places, 0, frame["residual"], linewidth=1)
    plots.guide(plots.points(ax, places, frame["residual"]), y=0)
    plots.name_ticks(ax, places, [figure(label) if isinstance(label, float) else str(label) for label in frame.index])
    return ax, "The residuals of the fit. A trend or a step in them casts doubt on the model."


def residual_figure(table: Exhibit, name: str = "residuals") -> dict[str, Drawing]:
    """The figure of a `fit_table`'s residuals under `name`, or nothing if the fit failed."""
    return {name: partial(_draw, table)} if table.frame["residual"].notna().any() else {}
