"""The same, for those that need the estimators or the plots."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from fishstock.methods.recruitment import Curve, RecruitmentFit
from fishstock.presenting import plots
from fishstock.reading.parameters import Settings
from fishstock.tasks.common.curves import all_fits, curve_tables, draw_curves
from fishstock.tasks.common.pairs import Pairs
from fishstock.tasks.sustainable_yield.analysis import YieldAnalysis
from fishstock.tasks.sustainable_yield.fit import fit_yield
from fishstock.tasks.sustainable_yield.options import Options
from fishstock.tasks.sustainable_yield.read import StockInput
from fishstock.tasks.vpa.figures import drawings
from fishstock.tasks.vpa.fit import TableInput


def recruitment_of(data: Any, settings: Settings) -> tuple[Curve | None, RecruitmentFit | None]:
    if data.pairs:
        fit = all_fits(data.pairs, settings["confidence"])[settings["recruitment"]]
        return fit.curve, fit
    return fit_yield(data, Options.from_settings(settings)).curve, None


def comparison(data: Any, settings: Settings | None = None) -> pd.DataFrame:
    if not data.pairs:
        return pd.DataFrame().rename_axis("curve")
    if settings and isinstance(data, StockInput):
        options = Options.from_settings(settings)
        return YieldAnalysis().tables(fit_yield(data, options), options)["recruitment"].frame
    return curve_tables(data.pairs, all_fits(data.pairs), "ricker")["recruitment"].frame


@plots.styled()
def pairs_and_curves(pairs: Pairs) -> Axes:
    return draw_curves(pairs, all_fits(pairs))[0]


def report_figures(data: TableInput, results: Mapping[str, Any], confidence: float) -> Iterator[tuple[str, Axes, str]]:
    for name, draw in list(drawings(data, results, confidence).items())[1:]:
        yield name, *draw()
