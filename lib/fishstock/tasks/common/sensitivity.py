"""The sensitivity checks that several tasks make."""

from collections.abc import Callable
from typing import TypeVar

WHAT_IFS = {
    "half_m": "M halved",
    "double_m": "M doubled",
    "half_f": "last F\nhalved",
    "double_f": "last F\ndoubled",
    "other_tuning": "the other\ntuning",
}


Outcome = TypeVar("Outcome")


def at_half_and_double(name: str, outcome_at: Callable[[float], Outcome]) -> dict[str, Outcome]:
    """The outcomes when one assumption is scaled by a half and by two, under keys such as half_m and double_m."""
    return {f"half_{name}": outcome_at(0.5), f"double_{name}": outcome_at(2.0)}
