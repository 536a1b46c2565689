"""A paper's results, with the sentence that states them and the warnings and notes that go with them.

The command, the notebooks and `fishstock.assess` all come through `assess_together`, so they cannot disagree.
Each paper has an `answer` module with `MEANINGS` (its result keys), `MAIN` (the usual headline's estimate and
limits) and `assess`. It may add `assess_all`, to fit many seasons at once, and `tables`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from types import ModuleType
from typing import Any

import numpy as np

from fishstock import __version__
from fishstock.presenting.text import figure
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log

# Below this share removed, the decline in catch rate is too small to extrapolate.
LEAST_REMOVED = 0.3
FORMAT_VERSION = 1
NOTE_ROOM = 200


@dataclass
class Answer:
    """Results under construction. A value that is absent or not finite becomes null.

    A warning means that the headline may be wrong, and says what to do. Anything else is a note. `what_if` says
    what the headline rests on, and `main` has its keys if they are not the paper's usual ones.
    """

    values: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    headline: str = ""
    notes: list[str] = field(default_factory=list)
    what_if: str = ""
    main: tuple[str | None, ...] = ()

    def warn(self, condition: object, sentence: str) -> None:
        """Add a warning if the condition holds."""
        if condition:
            self.warnings.append(sentence)

    def note(self, condition: object, sentence: str) -> None:
        """Add a note if the condition holds."""
        if condition:
            self.notes.append(sentence)

    def note_no_estimate(self, method: str, problem: str) -> None:
        """Say why a method that the headline does not use gave nothing, if it did not."""
        self.note(problem, f"{method} gives no estimate: {problem}.")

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
            "a small drift in catchability would change the answer greatly. Quote the lower limit.",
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


def falling_sentence(fall: float, when: str, n0: float, lower: float, upper: float) -> str:
    """The what-if of a depletion estimate."""
    start = f"If catchability fell {fall:.0%} {when},"
    if not math.isfinite(n0):
        return f"{start} that alone could explain the catches, and no stock would be too large."
    limits = f" ({figure(lower)} to {figure(upper)})" if math.isfinite(upper) else f" (at least {figure(lower)})"
    return f"{start} the stock was about {figure(n0)}{limits * math.isfinite(lower)}."


def raised_to_catch(lower: float, n0: float, caught: float) -> float:
    """A lower limit raised to the total catch, which the stock must have held, but never past the estimate."""
    return float(np.maximum(lower, min(caught, n0)))


def last(value: Any) -> Any:
    """A result as one number: of one by year, the last year's."""
    return value[-1] if isinstance(value, list) else value


def topic(paper: Paper) -> ModuleType:
    """The module that answers for a paper."""
    return paper.part("answer")


def _plain(value: Any) -> Any:
    if isinstance(value, list | np.ndarray):
        return [_plain(item) for item in value]
    # Twelve digits hide the last bits, in which processors differ.
    return float(f"{value:.12g}") if value is not None and math.isfinite(value) else None


def _results(module: ModuleType, answer: Answer, log: Log) -> dict[str, Any]:
    logs = [log, *log.others]
    return {key: _plain(answer.values.get(key)) for key in module.MEANINGS} | {
        "answer": answer.headline,
        "what_if": answer.what_if,
        "headline_keys": list(answer.main or module.MAIN),
        "warnings": list(dict.fromkeys([text for one in logs for text in one.warnings] + answer.warnings)),
        "notes": list(dict.fromkeys([text for one in logs for text in one.notes] + answer.notes)),
        "assumptions": answer.assumptions,
    }


def assess_together(paper: Paper, loaded: Sequence[tuple[Any, Log]], settings: Settings) -> list[dict[str, Any]]:
    """For each season's inputs and log: the result keys, then the sentences, ready for JSON."""
    module, inputs = topic(paper), [one for one, _ in loaded]
    in_one_go = hasattr(module, "assess_all")
    answers = module.assess_all(inputs, settings) if in_one_go else [module.assess(one, settings) for one in inputs]
    return [_results(module, answer, log) for answer, (_, log) in zip(answers, loaded)]


def assess(paper: Paper, inputs: Any, log: Log, settings: Settings) -> dict[str, Any]:
    """The same for one season."""
    return assess_together(paper, [(inputs, log)], settings)[0]


def about(paper: Paper, log: Log, settings: Settings) -> dict[str, Any]:
    """The `meanings` of the result keys, and the `provenance` of a run."""
    provenance = {
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "notebook": paper.key,
        "input_sha256": log.sha256,
        "parameters": {**settings, **{name: str(value) for name, value in paper.files(settings).items()}},
        "inputs": [{name: v for name, v in vars(one).items() if name != "others"} for one in (log, *log.others)],
    }
    return {"meanings": topic(paper).MEANINGS, "provenance": provenance}


def screen_lines(results: Mapping[str, Any], log: Log) -> list[str]:
    """The answer as a terminal shows it. The notes get about two lines."""
    notes = results["notes"]
    shown = max(sum(length <= NOTE_ROOM for length in accumulate(map(len, notes))), 1)
    rest = f" (And {len(notes) - shown} more.)" * (len(notes) > shown)
    return [
        results["answer"],
        *filter(None, [results["what_if"]]),
        *(f"Warning: {text}" for text in results["warnings"]),
        *([f"Note: {' '.join(notes[:shown])}{rest}"] if notes else []),
        *(one.summary for one in (log, *log.others)),
    ]
