"""Each notebook's results, with a sentence that states them and the warnings that go with them.

The notebooks and `--summary-only` both call `assess`, so they cannot disagree. There is one module per
notebook topic, with `MEANINGS` (its result keys), `MAIN` (the keys to plot across seasons) and `assess`.
"""

import math
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

import numpy as np

from fishstock.presenting.text import figure
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log

# Below this share removed, the decline in catch rate is too small to extrapolate.
LEAST_REMOVED = 0.3


@dataclass
class Answer:
    """Results under construction. A value that is absent or not finite becomes null."""

    values: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    headline: str = ""

    def warn(self, condition: object, sentence: str) -> None:
        """Add a warning if the condition holds."""
        if condition:
            self.warnings.append(sentence)

    def no_estimate(self, method: str, problem: str) -> None:
        """Say why a method gave nothing, if it did not."""
        self.warn(problem, f"{method} gives no estimate: {problem}.")

    def check_against_catch(self, method: str, n0: float, caught: float) -> None:
        """Flag a stock smaller than what was taken from it."""
        self.warn(
            n0 < caught * (1 - 1e-9),
            f"{method} ({figure(n0)}) is below the total catch ({figure(caught)}), which is impossible.",
        )

    def check_removed(self, share: float) -> None:
        """Flag a season that took too little of the stock."""
        self.warn(
            share < LEAST_REMOVED,
            f"Only about {share:.0%} of the stock was removed. That is too little to estimate it well: "
            "a small drift in catchability would change the answer greatly.",
        )


def interval_text(lower: float, upper: float, confidence: float, digits: int = 4) -> str:
    """Such as '95% interval 810 to 2,057'."""
    low, high = figure(lower, digits), figure(upper, digits)
    limits = f"{low} to {high}" if math.isfinite(upper) else f"from {low}, with no upper limit"
    return f"{100 * confidence:g}% interval {limits}"


def stock_sentence(when: str, n0: float, unit: str, interval: str, caught: float) -> str:
    """The headline of a depletion estimate."""
    return (
        f"The stock {when} was about {figure(n0)} ({unit}; {interval}). "
        f"The catch was {figure(caught)}, or {caught / n0:.0%} of it."
    )


def raised_to_catch(lower: float, n0: float, caught: float) -> float:
    """A lower limit raised to the total catch, which the stock must have held, but never past the estimate."""
    return float(np.maximum(lower, min(caught, n0)))


def topic(paper: Paper) -> ModuleType:
    """The module that answers for a paper."""
    return paper.part("answer")


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    # Twelve digits hide the last bits, in which processors differ.
    return float(f"{value:.12g}") if value is not None and math.isfinite(value) else None


def assess(paper: Paper, inputs: Any, log: Log, settings: Settings) -> dict[str, Any]:
    """The result keys, then `answer`, `warnings` and `assumptions`, ready for JSON."""
    module = topic(paper)
    answer: Answer = module.assess(inputs, settings)
    results = {key: _plain(answer.values.get(key)) for key in module.MEANINGS}
    return results | {
        "answer": answer.headline,
        "warnings": log.warnings + answer.warnings,
        "assumptions": answer.assumptions,
    }
