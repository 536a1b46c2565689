"""A whole table's results as DataFrames, with their captions and their columns in words."""

from typing import TYPE_CHECKING

import numpy as np

from fishstock.tasks.base import Exhibit
from fishstock.tasks.common.fit_table import fit_table
from fishstock.tasks.vpa import msy, sheet
from fishstock.tasks.vpa.advice import Advice
from fishstock.tasks.vpa.fit import TableInput
from fishstock.tasks.vpa.previous import SERIES

if TYPE_CHECKING:
    import pandas as pd

TABLES = {
    "options": (
        "Catch options. An empty row is out of reach. Only "
        "the last column allows for chance, so the rule's catch may differ a little from the advice."
    ),
    "by_year": "The stock and the fishery in each year.",
    "projection": "The projection under the harvest rule.",
    "buffers": "The advised catch and its consequences under other buffers on the target F.",
    "changes": (
        "This run beside the previous one. For years that the previous run had not seen, its projection stands in."
    ),
    "numbers_at_age": "Numbers at each age at the start of each year, in the unit of the catch.",
    "f_at_age": "Fishing mortality at each age, per year.",
    "life_history": "The life history, as a mean over the last years.",
    "stock_recruit": "Each year's spawning biomass, with the recruits that it left.",
}
HEADERS = {
    "year": "Year",
    "age": "Age",
    "option": "Option",
    "buffer": "Buffer",
    "ssb": "Spawning biomass",
    "ssb_lower": "Lower limit",
    "ssb_upper": "Upper limit",
    "biomass": "Biomass",
    "recruits": "Recruits",
    "mean_f": "Mean F",
    "catch": "Catch",
    "catch_lower": "Lower limit",
    "catch_upper": "Upper limit",
    "next_ssb": "Spawning biomass after",
    "catch_change": "Change in catch (%)",
    "ssb_change": "Change in biomass (%)",
    "risk": "Chance below limit (%)",
    "p_above_target": "Chance above target (%)",
    "p_below_limit": "Chance below limit (%)",
    "p_ever_below_limit": "Chance ever below limit (%)",
    "advised_catch": "Advised catch",
    "weight": "Weight",
    "stock_weight": "Weight in the stock",
    "maturity": "Share mature",
    "selectivity": "Selectivity",
    "natural_mortality": "M (per year)",
    "spawners": "Spawning biomass",
    "old_ssb": "Spawning biomass before",
    "new_ssb": "Spawning biomass now",
    "old_mean_f": "Mean F before",
    "new_mean_f": "Mean F now",
    "old_recruits": "Recruits before",
    "new_recruits": "Recruits now",
}
"""A column whose header ends in (%) holds shares, which a report multiplies by 100."""


def _advice_tables(data: TableInput, advice: Advice) -> dict[str, "pd.DataFrame"]:
    import pandas as pd

    found = {
        "options": pd.DataFrame.from_dict(advice.options, "index").rename_axis("option"),
        "projection": pd.DataFrame(advice.projection).set_index("year"),
    }
    if advice.buffers:
        found["buffers"] = pd.DataFrame.from_dict(advice.buffers, "index").rename_axis("buffer")
    if advice.previous:
        years = np.append(data.tables.years, advice.projection["year"][:2])
        columns = {}
        for name in SERIES:
            columns[f"old_{name}"] = [advice.previous.series[name].get(year, np.nan) for year in years.tolist()]
            columns[f"new_{name}"] = [*getattr(data.run, name), *advice.projection[name][:2]]
        found["changes"] = pd.DataFrame(columns, pd.Index(years, name="year"))
    return found


def _fit(data: TableInput) -> dict[str, Exhibit]:
    import pandas as pd

    if not data.run.tuned:
        return {}
    fits = data.run.tuned.fits
    pairs = [(fit.index.name, int(year)) for fit in fits for year in data.tables.years[0] + fit.index.rows]
    columns = map(np.concatenate, zip(*((fit.index.values, fit.fitted, fit.residuals) for fit in fits)))
    observed, fitted, residual = columns
    labels = pd.MultiIndex.from_tuples(pairs, names=["index", "year"])
    return {"fit": fit_table(labels, observed, fitted, residual, "Each index, in its own unit", "log")}


def tables(data: TableInput) -> dict[str, Exhibit]:
    """Those of `TABLES` that the data allow, in that order."""
    import pandas as pd

    years, run = pd.Index(data.tables.years, name="year"), data.run
    lower, upper = (np.nan, np.nan) if data.limits is None else data.limits
    by_year = {"ssb": run.ssb, "ssb_lower": lower, "ssb_upper": upper, "biomass": run.history.biomass}
    found = {
        "by_year": pd.DataFrame(by_year | {"recruits": run.recruits, "mean_f": run.mean_f, "catch": data.catch}, years),
        "numbers_at_age": pd.DataFrame(run.history.numbers, years, data.age_labels),
        "f_at_age": pd.DataFrame(run.history.fishing, years, data.age_labels),
    }
    if not msy.obstacle(data):
        found["life_history"] = pd.DataFrame(msy.life_history(data)).set_index("age")
        found["stock_recruit"] = pd.DataFrame(msy.stock_recruit(data)).set_index("year")
    if data.advice:
        found |= _advice_tables(data, data.advice)
    exhibits = {name: Exhibit(found[name], caption(data, name), HEADERS) for name in TABLES if name in found}
    if data.advice:
        exhibits["options"] = exhibits["options"]._replace(headers=HEADERS | sheet.option_words(data, data.advice))
        exhibits |= sheet.basis_tables(data, data.advice)
    return exhibits | _fit(data)


def caption(data: TableInput, name: str) -> str:
    """A table's caption, with the units of this stock."""
    text = TABLES[name]
    if name in ("options", "by_year", "projection", "buffers", "changes", "stock_recruit"):
        text += f" Biomass and catch are in {data.unit}."
    if name in ("by_year", "projection", "changes", "stock_recruit"):
        text += f" Recruits are at age {data.tables.ages[0]}, in {data.tables.unit}."
    if name in ("options", "projection", "buffers") and data.advice and data.advice.dropped in (None, 1):
        text += " The chances allow for varying recruitment alone."
    return text
