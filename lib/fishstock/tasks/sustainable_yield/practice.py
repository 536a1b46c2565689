"""An age table and thirty year classes, for each student."""

from fishstock.tasks.common import faults
from fishstock.tasks.common.faults import Lesson, Practice
from fishstock.tasks.common.simulated_life import NATURAL_MORTALITY, simulate_life

PRACTICE = Practice(
    noun="stock",
    simulate=simulate_life,
    answers=("msy", "msy_lower", "msy_upper", "f_msy", "f_01", "alpha", "beta"),
    briefing=f"Tell the students that M is {NATURAL_MORTALITY} per year, and that recruitment follows Ricker's curve.",
    question=f"What is the maximum sustainable yield, in kg a year? M is {NATURAL_MORTALITY} per year.",
    clues="One file has the ages, of which the last is no plus group. The other has spawners in kg, and recruits.",
    lesson=Lesson(8, "the sums per recruit with Ricker's curve", ("msy",), {"spawning": "start", "plus_group": False}),
    place="year class",
    faults={
        "slipped decimal point": faults.slipped_point("stock_recruit", "recruits"),
        "change of unit": faults.changed_unit("stock_recruit", "recruits"),
    },
    settings={"natural_mortality": NATURAL_MORTALITY},
)
