"""The answer of ishioka1985."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from fishstock.papers.ishioka1985 import _chain, _status
from fishstock.papers.ishioka1985._stock import TableInput
from fishstock.papers.ishioka1985.inputs import CohortInput
from fishstock.presenting.answer import Answer
from fishstock.presenting.text import figure
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log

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


def tables(data: CohortInput | TableInput) -> dict[str, Any]:
    """A whole table's results by year and age, and the two tables that suda1970 takes if they can be made."""
    import pandas as pd

    if isinstance(data, CohortInput):
        return {}
    years, history = pd.Index(data.tables.years, name="year"), data.run.history
    by_age = {"numbers_at_age": history.numbers, "f_at_age": history.fishing}
    found = {name: pd.DataFrame(values, years, data.age_labels) for name, values in by_age.items()}
    if not _chain.obstacle(data):
        found["life_history"] = pd.DataFrame(_chain.life_history(data)).set_index("age")
        found["stock_recruit"] = pd.DataFrame(_chain.stock_recruit(data)).set_index("year")
    return found


def next_steps(loaded: tuple[CohortInput | TableInput, Log], out: Path) -> list[str]:
    """The command that goes on from a whole table to reference points."""
    data = loaded[0]
    if isinstance(data, CohortInput) or _chain.obstacle(data):
        return []
    return [f"Next, for reference points:\n  {_chain.command(data, out)}"]


def _what_if(answer: Answer, data: CohortInput) -> None:
    """A known initial stock would not move, so there the survivors are what the sentence follows."""
    forward, sentences = data.anchor == "initial_stock", []
    kinds = {"m": ("M", "natural")} if data.natural.any() else {}
    kinds |= {"f": ("terminal F", "value")} if data.anchor == "terminal_f" else {}
    for kind, (what, field) in kinds.items():
        found = []
        for word, factor in (("half", 0.5), ("double", 2.0)):
            try:
                run = replace(data, **{field: factor * getattr(data, field)}).run()
            except ValueError:
                found.append("not possible")
                continue
            answer.values[f"n0_{word}_{kind}"] = run.n0
            found.append(figure(run.final_stock if forward else run.n0))
        subject = "the survivors were" if forward else "it was"
        sentences.append(f"At half the {what} {subject} {found[0]}, and at twice the {what} {found[1]}.")
    answer.what_if = " ".join(sentences)


def assess(data: CohortInput | TableInput, settings: Settings) -> Answer:
    """The exact cohort analysis, with the two approximations beside it; or a whole table's."""
    if isinstance(data, TableInput):
        return _status.assess(data, settings)
    run, answer = data.run(), Answer()
    answer.values.update(n0=run.n0, final_stock=run.final_stock, minimum_stock=run.minimum_stock)
    answer.values.update(n0_pope=data.run("pope").n0, n0_nagai=data.run("nagai").n0)
    answer.values["fishing_mortality"] = list(run.fishing / data.duration)
    answer.headline = (
        f"The cohort numbered {figure(run.n0)} ({data.unit}) at the start of {data.step} {data.labels[0]:g}, "
        f"and {figure(run.final_stock)} were left after {data.step} {data.labels[-1]:g}."
    )
    answer.headline += " This assumes no natural deaths." * (not data.natural.any())
    _what_if(answer, data)
    answer.assumptions += [
        f"{data.anchor} = {data.value:g}, and natural mortality adds up to {data.natural.sum():.4g} over all periods.",
        "Cohort analysis is bookkeeping, not a fit, so it has no interval. It is as good as those two values.",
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
