"""A task's results, with the sentence that states them and the warnings and notes that go with them."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

import numpy as np

from fishstock.presenting.text import figure, roughly, supported
from fishstock.reading.errors import Caution, listing
from fishstock.reading.records import Log

# Below this share removed, the decline in catch rate is too small to extrapolate.
LEAST_REMOVED = 0.3
ESTIMATE_KEYS = ("estimate", "lower", "upper", "unit")


@dataclass
class Answer:
    """Results under construction. A value that is absent or not finite becomes null.

    `headline` is the answer in words. Its first sentence holds the estimate, in `unit`, and `main` has that estimate's
    keys if they are not the task's usual ones. `what_if` is the sensitivity check, and `brief` the part of it for the
    screen. `advice` is the part of the headline that a report opens with. A warning means that the estimate may be
    wrong, and says what to do. Anything else is a note.
    """

    values: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    headline: str = ""
    notes: list[str] = field(default_factory=list)
    what_if: str = ""
    main: tuple[str | None, ...] = ()
    unit: str = ""
    brief: str = ""
    advice: str = ""

    def add_warning(self, sentence: str, code: str) -> None:
        """Add a warning under its lasting code."""
        self.warnings.append(Caution(sentence, code))

    def warn(self, condition: object, sentence: str, code: str = "") -> None:
        """Add it if the condition holds."""
        if condition:
            self.add_warning(sentence, code)

    def note(self, condition: object, sentence: str, code: str = "") -> None:
        """Add a note if the condition holds. It takes a code only so that it can stand in for `warn`."""
        if condition:
            self.notes.append(sentence)

    def note_no_estimate(self, method: str, problem: str) -> None:
        """Say why a method that the estimate does not come from gave nothing, if it did not."""
        self.note(problem, f"{method} gives no estimate, because {problem}.")

    def no_estimate(self, method: str, problem: str) -> None:
        """Say why a method gave nothing, if it did not."""
        warning = f"{method} gives no estimate, because {problem}."
        if "flat or rising" in problem:  # the answer has said so
            warning = "A flat or rising season has no estimate. Check the order of the rows, and the efforts."
        self.warn(problem, warning, "fit.no_estimate")

    def check_against_catch(self, method: str, n0: float, caught: float) -> None:
        """Flag a stock smaller than what was taken from it."""
        self.warn(
            n0 < caught * (1 - 1e-9),
            f"{method} ({figure(n0)}) is below the total catch ({figure(caught)}), which is impossible.",
            "depletion.below_catch",
        )

    def check_removed(self, share: float) -> None:
        """Flag a season that took too little of the stock."""
        self.warn(
            share < LEAST_REMOVED,
            f"Only about {share:.0%} of the stock was removed. That is too little to estimate it well: "
            "a small drift in catchability would change the answer greatly. Report the lower confidence limit.",
            "depletion.little_removed",
        )


def _interval(low: str, high: str, is_bounded: bool, confidence: float) -> str:
    limits = f"{low} to {high}" if is_bounded else f"from {low}, with no upper limit"
    return f"{100 * confidence:g}% confidence interval {limits}"


def interval_text(lower: float, upper: float, confidence: float, digits: int = 4) -> str:
    """Such as '95% confidence interval 810 to 2,060'. Neither limit has more than three significant figures."""
    digits = min(digits, 3)
    return _interval(roughly(lower, digits), roughly(upper, digits), math.isfinite(upper), confidence)


def estimate_text(values: Sequence[float], unit: str, confidence: float, whole: bool = False) -> str:
    """An estimate and its limits, such as '2,400 t (95% confidence interval 2,100 to 2,800)'."""
    estimate, lower, upper = values
    shown, low, high = supported(estimate, lower, upper, whole)
    amount = f"{shown} {unit}".strip()
    if math.isnan(lower):
        return amount
    return f"{amount} ({_interval(low, high, math.isfinite(upper), confidence)})"


def catch_sentence(caught: float, n0: float, unit: str) -> str:
    """What a season took from its stock."""
    return f"The catch was {figure(caught)} {unit}, or {caught / n0:.0%} of that stock."


def falling_sentence(fall: float, when: str, n0: float, lower: float, upper: float) -> str:
    """The sensitivity of a depletion estimate to a fall in catchability."""
    start = f"If catchability had fallen by {fall:.0%} {when},"
    if not math.isfinite(n0):
        return f"{start} that alone could explain the catches, and the stock could be of any size."
    shown, low, high = supported(n0, lower, upper)
    if not math.isfinite(lower):
        return f"{start} the estimate would be {shown}."
    limits = f"{low} to {high}" if math.isfinite(upper) else f"at least {low}"
    return f"{start} the estimate would be {shown} ({limits})."


def rising_sentence(fall: float, n0: float, lower: float, upper: float) -> str:
    """The same for the mirror image of that fall. It is empty if there is no estimate."""
    if not math.isfinite(n0):
        return ""
    shown, low, high = supported(n0, lower, upper)
    limits = f" ({low} to {high})" if math.isfinite(upper) else ""
    return f"If it had risen by {fall / (1 - fall):.0%} as the stock fell, the estimate would be {shown}{limits}."


def halved_and_doubled(what: str, usual: float | None, subject: str, values: Sequence[float], unit: str = "") -> str:
    """Such as 'With M = 0.1 instead of 0.2, MSY would be 870 t, and with M = 0.4 it would be 6 t.'

    `usual` is None if `what` is not one number.
    """
    half, double = (
        f"would be {roughly(value)} {unit}".strip() if math.isfinite(value) else "could not be estimated"
        for value in values
    )
    if usual is None:
        return f"With {what} halved, {subject} {half}, and with {what} doubled it {double}."
    symbol = what.split()[-1]
    return (
        f"With {what} = {usual / 2:.3g} instead of {usual:.3g}, {subject} {half}, and with {symbol} = {2 * usual:.3g} "
        f"it {double}."
    )


def one_value(values: Any) -> float | None:
    """The value that is the same throughout an array, or None if there are several."""
    return float(np.ravel(values)[0]) if np.ptp(values) == 0 else None


def raised_to_catch(lower: float, n0: float, caught: float) -> float:
    """A lower limit raised to the total catch, which the stock must have held, but never past the estimate."""
    return float(np.maximum(lower, min(caught, n0)))


def last(value: Any) -> Any:
    """A result as one number: of one by year, the last year's."""
    return value[-1] if isinstance(value, list) else value


def reading_lines(logs: Sequence[Log]) -> list[str]:
    """What was read from each file, and every row that was left out of it."""
    read: dict[str, dict[str, set[int]]] = {}
    for log in (one for own in logs for one in (own, *own.others)):
        reasons = read.setdefault(log.summary, {})
        for row, reason in log.left_out:
            reasons.setdefault(reason, set()).add(row)
    lines = []
    for summary, reasons in read.items():
        lines.append(summary)
        lines += [f"Left out: {row_ranges(rows)} ({reason})." for reason, rows in reasons.items()]
    return lines


def row_ranges(rows: Collection[int]) -> str:
    """Such as 'rows 2 to 46, 50'."""
    runs = [[row for _, row in run] for _, run in groupby(enumerate(sorted(rows)), lambda pair: pair[1] - pair[0])]
    words = listing((f"{run[0]} to {run[-1]}" if run[1:] else run[0] for run in runs), 12)
    return f"row {words}" if len(rows) == 1 else f"{len(rows):,} rows, which are {words}"


def brief_reading(logs: Sequence[Log]) -> list[str]:
    """Those lines, with the further files only named if all of each one was used."""
    others = [one for log in logs for one in log.others]
    plain = [one for one in others if not (one.ignored_columns or one.left_out)] if len(others) > 2 else []
    lines = reading_lines([replace(log, others=[one for one in log.others if one not in plain]) for log in logs])
    return lines + ([f"Also read {listing(dict.fromkeys(one.file for one in plain), 20)}."] if plain else [])


def screen_lines(results: Mapping[str, Any], log: Log, verbose: bool = False) -> list[str]:
    """The answer as a terminal shows it."""
    what_if = results["what_if"] if verbose else results.get("what_if_in_brief", results["what_if"])
    return [
        *filter(None, [results["answer"], what_if]),
        *(f"Warning: {text}" for text in results["warnings"]),
        *(f"Note: {text}" for text in results["notes"] if verbose),
        *(reading_lines if verbose else brief_reading)([log]),
    ]
