"""The answer of ishioka1985."""

from dataclasses import replace
from math import nan
from pathlib import Path
from typing import Any

from fishstock.methods.cohort import Cohort
from fishstock.presenting.answer import Answer, halved_and_doubled, one_value
from fishstock.presenting.text import roughly
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log
from fishstock.tasks.cohort.read import CohortInput
from fishstock.tasks.common.units import fish_unit
from fishstock.tasks.vpa import msy as _chain
from fishstock.tasks.vpa import result_tables as _stock_tables
from fishstock.tasks.vpa import status as _status
from fishstock.tasks.vpa.stock import TableInput

MAIN = ("n0", None, None)
MEANINGS = {
    "n0": "Stock at the start of the first period, in catch units",
    "final_stock": "Survivors at the end of the last period",
    "fishing_mortality": "F in each period, per unit of time",
    "minimum_stock": "The part of the initial stock that the catches alone require",
    "n0_pope": "Initial stock by Pope's approximation",
    "n0_nagai": "Initial stock by Nagai's approximation",
    "n0_half_m": "Initial stock at half the M",
    "n0_double_m": "Initial stock at twice the M",
    "n0_half_f": "Initial stock at half the terminal F",
    "n0_double_f": "Initial stock at twice the terminal F",
    **_status.MEANINGS,
}
_BY_YEAR = ("ssb", "ssb_lower", "ssb_upper", "biomass", "numbers", "recruits", "diagonal_n0", "mean_f", "catch")
LABELS = {
    **dict.fromkeys(_BY_YEAR, "years"),
    **dict.fromkeys(("last_f_at_age", "last_n_at_age"), "ages"),
    **dict.fromkeys(("q", "b"), "index_names"),
    **dict.fromkeys(("ssb_ratio_by_curve", "f_ratio_by_curve"), "curves"),
    **{key: "projected_years" for key in MEANINGS if key.startswith(("projected_", "p_")) and key != "projected_years"},
    "fishing_mortality": "periods",
}
MEANINGS["periods"] = "A cohort's ages or periods"
HEADERS = _stock_tables.HEADERS
LEADING = ("overview", "options", "kobe", "by_year")


def tables(data: CohortInput | TableInput) -> dict[str, Any]:
    """A cohort by period, or a whole table's results by year and age with any advice."""
    import pandas as pd

    if isinstance(data, TableInput):
        return _stock_tables.tables(data)
    run = data.run()
    columns = {"catch": data.catch, "F": run.fishing / data.duration, "stock": run.stock}
    return {"cohort": pd.DataFrame(columns, pd.Index([f"{label:g}" for label in data.labels], name=data.step))}


def caption(data: CohortInput | TableInput, name: str) -> str:
    """The caption of one of those tables."""
    if isinstance(data, TableInput):
        return _stock_tables.caption(data, name)
    return f"The cohort's catch, its fishing mortality F, and its size at the start of each {data.step} ({data.unit})."


def next_steps(loaded: tuple[CohortInput | TableInput, Log], out: Path) -> list[str]:
    """The command that goes on from a whole table to reference points."""
    data = loaded[0]
    if isinstance(data, CohortInput) or data.advice or _chain.obstacle(data) or not (line := _chain.command(data, out)):
        return []
    return [f"For catch advice, set `advice` to japan or ices. For more reference points, run:\n  {line}"]


def _under(data: CohortInput, field: str, factor: float) -> Cohort | None:
    """The run with one of its assumptions scaled, if that is possible."""
    try:
        return replace(data, **{field: factor * getattr(data, field)}).run()
    except ValueError:
        return None


def _sensitivity(answer: Answer, data: CohortInput) -> None:
    """A known initial stock would not move, so there the survivors are what the sentence follows."""
    kinds = []
    if data.natural.any():
        kinds.append(("m", "natural mortality M", "natural", one_value(data.natural / data.duration)))
    if data.anchor == "terminal_f":
        kinds.append(("f", "the last F", "value", data.value))
    followed, subject = ("final_stock", "the survivors") if data.anchor == "initial_stock" else ("n0", "the estimate")
    sentences = []
    for kind, what, field, usual in kinds:
        runs = {"half": _under(data, field, 0.5), "double": _under(data, field, 2.0)}
        answer.values |= {f"n0_{word}_{kind}": run.n0 for word, run in runs.items() if run}
        values = [getattr(run, followed, nan) for run in runs.values()]
        sentences.append(halved_and_doubled(what, usual, subject, values, answer.unit))
    answer.what_if = " ".join(sentences)


def assess(data: CohortInput | TableInput, settings: Settings) -> Answer:
    """The exact cohort analysis, with the two approximations beside it; or a whole table's."""
    if isinstance(data, TableInput):
        return _status.assess(data, settings)
    run, answer = data.run(), Answer()
    answer.values.update(n0=run.n0, final_stock=run.final_stock, minimum_stock=run.minimum_stock)
    answer.values.update(n0_pope=data.run("pope").n0, n0_nagai=data.run("nagai").n0)
    answer.values["fishing_mortality"] = list(run.fishing / data.duration)
    answer.values["periods"] = data.labels
    answer.unit = fish_unit(data.unit)
    answer.headline = (
        f"The cohort numbered about {roughly(run.n0)} {answer.unit} at the start of {data.step} {data.labels[0]:g}. "
        f"About {roughly(run.final_stock)} {answer.unit} were left after {data.step} {data.labels[-1]:g}."
    )
    if not data.natural.any():
        answer.headline += " This assumes no natural deaths."
    _sensitivity(answer, data)
    anchors = {
        "initial_stock": "The initial stock",
        "terminal_f": "The last fishing mortality F",
        "survival": "The share that survived",
    }
    answer.assumptions += [
        f"{anchors[data.anchor]} is {data.value:g}, and natural mortality adds up to {data.natural.sum():.4g} over "
        "all periods.",
        "Cohort analysis is bookkeeping, not a statistical fit, so it has no confidence interval. It is as good as "
        "those two values.",
    ]
    assumed = 1 - run.minimum_stock / run.n0
    answer.warn(
        data.anchor != "initial_stock" and assumed > 0.5,
        f"{assumed:.0%} of the initial stock rests on `{data.anchor}` and not on the catches. Try other values of it.",
    )
    highest = max(answer.values["fishing_mortality"])
    answer.warn(
        highest > 3,
        f"F reaches {highest:.3g}, which takes nearly every fish. Check `{data.anchor}` and the catches.",
    )
    return answer
