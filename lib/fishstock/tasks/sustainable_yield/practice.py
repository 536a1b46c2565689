"""An age table and thirty year classes, for each student."""

from fishstock.tasks.common import faults
from fishstock.tasks.common.faults import Practice
from fishstock.tasks.common.simulated_life import NATURAL_MORTALITY, simulate_life

PRACTICE = Practice(
    noun="stock",
    simulate=simulate_life,
    answers=("msy", "msy_lower", "msy_upper", "f_msy", "f_01", "alpha", "beta"),
    briefing=f"Tell the students that M is {NATURAL_MORTALITY} per year, and that recruitment follows Ricker's curve.",
    question=f"What is the maximum sustainable yield? M is {NATURAL_MORTALITY} per year. Use Ricker's curve.",
    faults={
        "slipped decimal point": faults.slipped_point("stock_recruit", "recruits"),
        "change of unit": faults.changed_unit("stock_recruit", "recruits"),
    },
    settings={"natural_mortality": NATURAL_MORTALITY},
)
