"""The answer of ishioka1985."""

from fishstock.papers.ishioka1985.inputs import CohortInput
from fishstock.presenting.answer import Answer
from fishstock.presenting.text import figure
from fishstock.reading.parameters import Settings

MAIN = ("n0", None, None)
MEANINGS = {
    "n0": "Stock at the start of the first period, in catch units",
    "final_stock": "Survivors at the end of the last period",
    "fishing_mortality": "F in each period, per unit of time",
    "minimum_stock": "The part of the initial stock that the catches alone require",
    "n0_pope": "Initial stock by Pope's approximation",
    "n0_nagai": "Initial stock by Nagai's approximation",
}


def assess(data: CohortInput, settings: Settings) -> Answer:
    """The exact cohort analysis, with the two approximations beside it."""
    run, answer = data.run(), Answer()
    answer.values.update(n0=run.n0, final_stock=run.final_stock, minimum_stock=run.minimum_stock)
    answer.values.update(n0_pope=data.run("pope").n0, n0_nagai=data.run("nagai").n0)
    answer.values["fishing_mortality"] = list(run.fishing / data.duration)
    answer.headline = (
        f"The cohort numbered {figure(run.n0)} ({data.unit}) at the start of {data.step} {data.labels[0]:g}, "
        f"and {figure(run.final_stock)} were left after {data.step} {data.labels[-1]:g}."
    )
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
