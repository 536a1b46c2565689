"""A whole table's results as DataFrames, with their captions and their columns in words."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock.methods.assessment import Run
from fishstock.tasks.base import Exhibit
from fishstock.tasks.common.fit_table import fit_table
from fishstock.tasks.common.per_recruit_table import per_recruit_table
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


def _stacked(data: TableInput, runs: Mapping[Any, Run], name: str) -> "pd.DataFrame":
    """Several runs' series, one below another."""
    import pandas as pd

    series = {
        key: pd.DataFrame(
            {
                "ssb": run.ssb,
                "biomass": run.history.biomass,
                "numbers": run.history.numbers.sum(1),
                "recruits": run.recruits,
                "mean_f": run.mean_f,
            },
            pd.Index(data.tables.years[: run.ssb.size], name="year"),
        )
        for key, run in runs.items()
    }
    return pd.concat(series, names=[name])


def _behind_figures(data: TableInput) -> dict[str, Exhibit]:
    import pandas as pd

    catch = pd.DataFrame(data.tables.table.catch, pd.Index(data.tables.years, name="year"), data.age_labels)
    found = {"catch_at_age": Exhibit(catch, f"The catch at each age, in {data.tables.unit}.", in_report=False)}
    peels = {year: run for year, run in data.peels.items() if isinstance(run, Run)}
    groups: list[tuple[str, Mapping[Any, Run], str, str]] = [
        ("peels", peels, "last_year", "Each run of the retrospective analysis."),
        ("jackknife", data.jackknife, "without", "The run without each index in turn."),
        ("sensitivity", data.what_if, "assumption", "The runs under other assumptions."),
    ]
    for name, runs, label, text in groups:
        if runs:
            found[name] = Exhibit(_stacked(data, runs, label), text, in_report=False)
    if not msy.obstacle(data):
        life = msy.biology(data)
        found["per_recruit"] = per_recruit_table(life.spawning_per_recruit, life.yield_per_recruit, None, 2)
    return found


def paths(data: TableInput) -> "pd.DataFrame":
    """The simulated futures. They take much memory, so they are made again, from the same seeds."""
    import pandas as pd

    from fishstock.tasks.vpa.advice import advise

    advice = advise(data, with_paths=True)
    years, count = advice.projection["year"], advice.paths["ssb"].shape[1]
    labels = {"path": np.repeat(np.arange(1, count + 1), years.size), "year": np.tile(years, count)}
    return pd.DataFrame(labels | {name: values.T.ravel() for name, values in advice.paths.items()})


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
    return exhibits | _fit(data) | _behind_figures(data)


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
