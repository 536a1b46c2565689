"""One cohort's size and fishing mortality, with their sensitivity to what was assumed."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from math import nan
from typing import Any

from fishstock.methods.cohort import Cohort
from fishstock.presenting.answer import Answer, halved_and_doubled, one_value
from fishstock.presenting.text import roughly
from fishstock.tasks.base import Analysis, Drawing, Exhibit
from fishstock.tasks.cohort.options import Options
from fishstock.tasks.cohort.read import CohortInput
from fishstock.tasks.common.sensitivity import at_half_and_double
from fishstock.tasks.common.units import fish_unit

OTHER_SCALE, HIGH_M = 200, 3.0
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
    "periods": "The cohort's ages or periods",
}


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
        runs = at_half_and_double(kind, partial(_under, data, field))
        answer.values |= {f"n0_{key}": run.n0 for key, run in runs.items() if run}
        values = [getattr(run, followed, nan) for run in runs.values()]
        sentences.append(halved_and_doubled(what, usual, subject, values, answer.unit))
    answer.what_if = " ".join(sentences)


def _answer(data: CohortInput) -> Answer:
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
    answer.warn(
        data.anchor == "initial_stock" and run.n0 > OTHER_SCALE * data.catch.sum() > 0,
        f"`initial_stock` is {run.n0 / (data.catch.sum() or 1):,.0f} times all that was caught. Check that both are in "
        "one unit.",
        "doubt.scale",
    )
    answer.warn(
        (data.natural / data.duration).max() > HIGH_M,
        f"A natural mortality above {HIGH_M:g} kills nearly every fish in one {data.step}, so the estimate is mostly "
        "natural deaths. Give M as a rate, not in per cent.",
        "doubt.mortality_scale",
    )
    assumed = 1 - run.minimum_stock / run.n0
    answer.warn(
        data.anchor != "initial_stock" and assumed > 0.5,
        f"{assumed:.0%} of the initial stock rests on `{data.anchor}` and not on the catches. Try other values of it.",
        "cohort.mostly_assumed",
    )
    highest = max(answer.values["fishing_mortality"])
    answer.warn(
        highest > 3,
        f"F reaches {highest:.3g}, which takes nearly every fish. Check `{data.anchor}` and the catches.",
        "cohort.high_f",
    )
    return answer


class CohortAnalysis(Analysis[Options, CohortInput, CohortInput]):
    """The exact cohort analysis, with two approximations beside it. It is bookkeeping, so the inputs are its fit."""

    meanings, main, labels = MEANINGS, MAIN, {"fishing_mortality": "periods"}

    def fit(self, data: CohortInput, options: Options) -> CohortInput:
        return data

    def explain(self, fit: CohortInput, options: Options) -> Answer:
        return _answer(fit)

    def tables(self, fit: CohortInput, options: Options) -> dict[str, Exhibit]:
        import pandas as pd

        run, labels = fit.run(), pd.Index([f"{label:g}" for label in fit.labels], name=fit.step)
        frame = pd.DataFrame({"catch": fit.catch, "F": run.fishing / fit.duration, "stock": run.stock}, labels)
        caption = (
            f"The cohort's catch, its fishing mortality F, and its size at the start of each {fit.step} ({fit.unit})."
        )
        headers = {name: name.capitalize() for name in (fit.step, "catch", "stock")}
        return {"cohort": Exhibit(frame, caption, headers)}

    def figures(self, fit: CohortInput, options: Options, results: Mapping[str, Any]) -> dict[str, Drawing]:
        from fishstock.tasks.cohort.figures import overview

        return {"overview": partial(overview, fit, results)}
