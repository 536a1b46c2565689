"""Results across seasons: straight from the library, as `summary.csv`, and as a plot."""

import os
import signal
import sys
import textwrap
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from multiprocessing import get_context, parent_process
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock._compat.paper import Paper
from fishstock.papers import PAPERS
from fishstock.presenting import answer as answers
from fishstock.presenting._parts import AnswersTogether
from fishstock.presenting.text import csv_bytes
from fishstock.reading.errors import counted
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log
from fishstock.running.seasons import Case

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Below this many seasons, starting other processes takes longer than the work.
WORTH_A_POOL = 200
_WORTH_A_FORK = 1000
_inherited: list[list[tuple[Any, Log]]] = []
MOST_LINES = 10


def _assess(key: str, settings: Settings, loaded: list[tuple[Any, Log]]) -> list[dict[str, Any] | str]:
    try:
        return list(answers.assess_together(PAPERS[key], loaded, settings))
    except (ArithmeticError, ValueError) as error:  # one season must not stop the others
        if len(loaded) == 1:
            return [f"{type(error).__name__}: {error}"]
        return [outcome for one in loaded for outcome in _assess(key, settings, [one])]


def _assess_inherited(key: str, settings: Settings, batch: int) -> list[dict[str, Any] | str]:
    """A forked worker already has its parent's inputs, which take as long to send as to assess."""
    return _assess(key, settings, _inherited[batch])


def _watch_parent() -> None:
    """A worker leaves an interrupt to its parent, and ends if the parent is killed."""

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def assess_all(paper: Paper, cases: Sequence[Case], settings: Settings, jobs: int | None = None) -> None:
    """Give each case its results, or its error, with no notebook. `jobs` limits the processes."""
    from tqdm import tqdm

    work, loaded = partial(_assess, paper.key, settings), [case.loaded for case in cases if case.loaded]
    as_arrays = isinstance(answers.topic(paper), AnswersTogether)
    size, jobs = 250 if as_arrays else 10, jobs or min(os.cpu_count() or 1, 8)
    batches = [loaded[start : start + size] for start in range(0, len(loaded), size)]
    with ExitStack() as stack:
        outcomes: Any = map(work, batches)
        can_fork = sys.platform == "linux" and threading.active_count() == 1 and len(cases) >= _WORTH_A_FORK
        if jobs > 1 and (can_fork or (len(cases) >= WORTH_A_POOL and not as_arrays)):
            pool = ProcessPoolExecutor(jobs, get_context("fork" if can_fork else "spawn"), _watch_parent)
            stack.callback(pool.shutdown, cancel_futures=True)
            stack.callback(_inherited.clear)
            _inherited[:] = batches
            with _interrupts_ignored():  # the workers inherit this, which covers them while they start
                if can_fork:
                    outcomes = pool.map(partial(_assess_inherited, paper.key, settings), range(len(batches)))
                else:
                    outcomes = pool.map(work, batches)
        progress = tqdm(chain.from_iterable(outcomes), "Estimating", len(cases), unit="season", mininterval=1, delay=1)
        for outcome, case in zip(progress, cases):
            case.error, case.results = (outcome, {}) if isinstance(outcome, str) else ("", outcome)


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def summary_table(paper: Paper, cases: Sequence[Case]) -> tuple[list[str], list[list[Any]]]:
    """A header, and one row a season: its name, the result keys, its warnings, notes and any error, and its estimate.

    Where several columns name the seasons, they come last.
    """
    keys = [*answers.topic(paper).MEANINGS, "warnings", "notes"]
    labels = list(dict.fromkeys(header for case in cases if len(case.labels) > 1 for header in case.labels if header))
    header = ["season", *keys, "error", *answers.ESTIMATE_KEYS]
    rows = [
        [
            case.name,
            *map(case.results.get, keys),
            case.error,
            *map(case.results.get, answers.ESTIMATE_KEYS),
            *map(case.labels.get, labels),
        ]
        for case in cases
    ]
    return header + [f"{label} (label)" if label in header else label for label in labels], rows


def summary_csv(paper: Paper, cases: Sequence[Case]) -> bytes:
    """That table as `summary.csv`."""
    return csv_bytes(*summary_table(paper, cases))


def summary_axes(cases: Sequence[Case], confidence: float) -> tuple["Axes", str]:
    """The estimate in each season, and the figure's caption."""
    from fishstock.presenting import plots  # --summary-only has no need of matplotlib

    unit = Counter(case.results["unit"] for case in cases if case.results).most_common(1)[0][0]
    label = textwrap.fill(f"Estimate ({unit})" if unit else "Estimate", 36)
    ax, places = plots.axes("Season or sample", label), range(len(cases))
    values = np.array([[case.results.get(key) for key in answers.ESTIMATE_KEYS[:3]] for case in cases], dtype=float)
    plots.intervals(ax, places, values[:, 0], values[:, 1:])
    plots.name_ticks(ax, places, [case.name for case in cases], most=30)
    # One interval with a far upper limit must not flatten all the rest.
    highest = 3 * np.nan_to_num(values[:, 0]).max() or np.inf
    ax.set(xlim=(-0.5, len(cases) - 0.5), ylim=(0, min(ax.get_ylim()[1], highest)))
    caption = "The estimate in each season or sample. A gap marks one that has no estimate."
    if np.isfinite(values[:, 1]).any():
        caption += f" The bars are {100 * confidence:g}% confidence intervals, and a dotted bar has no upper limit."
    return ax, caption


def summary_plot(paper: Paper, cases: Sequence[Case], confidence: float) -> tuple[bytes, str]:
    """That figure as a PNG, and its caption."""
    from fishstock.presenting import plots

    with plots.styled():
        ax, caption = summary_axes(cases, confidence)
        return plots.png(ax), caption


def _one_line(case: Case, confidence: float) -> str:
    estimate, lower, upper, unit = (case.results[key] for key in answers.ESTIMATE_KEYS)
    words = "there is no estimate"
    if estimate is not None:
        values = (estimate, np.nan if lower is None else lower, np.inf if upper is None else upper)
        words = "about " + answers.estimate_text(values, unit, confidence, whole=estimate == int(estimate))
    return f"{case.name}: {words}{'; see the warnings' if case.results['warnings'] else ''}."


def many_lines(cases: Sequence[Case], confidence: float) -> list[str]:
    """Several seasons' answers as a terminal shows them, with all that was done to their data."""
    answered = [case for case in cases if case.results]
    logs = [case.loaded[1] for case in answered if case.loaded]
    lines = [_one_line(case, confidence) for case in answered[:MOST_LINES]]
    if len(answered) > MOST_LINES:
        lines.append(f"The summary has these and {len(answered) - MOST_LINES:,} more.")
    every = [one for log in logs for one in (log, *log.others)]
    # What was done to the data comes before what the fits found.
    doubts = {text for log in every for text in log.warnings}
    warnings = Counter(text for case in answered for text in case.results["warnings"]).most_common()
    warnings.sort(key=lambda one: one[0] not in doubts)
    notes = Counter(text for log in every for text in dict.fromkeys(log.notes)).most_common()
    for kind, texts, most in (("Warning", warnings, min(len(doubts), MOST_LINES) + 3), ("Note", notes, MOST_LINES)):
        for text, times in texts[:most]:
            lines.append(
                f"{kind}: {text}" if times >= len(answered) else f"{kind}, for {times:,} of {len(answered):,}: {text}"
            )
        if len(texts) > most:
            lines.append(f"The summary has {counted(len(texts) - most, f'other {kind.lower()}')}.")
    return lines + answers.reading_lines(logs)[: 4 * MOST_LINES]


def overview(paper: Paper, cases: Sequence[Case], settings: Settings, with_report: bool) -> dict[str, bytes]:
    """The files that cover all the seasons."""
    files = {"summary.csv": summary_csv(paper, cases)}
    if with_report:
        from fishstock.presenting.pages import seasons_report

        plot, caption = summary_plot(paper, cases, settings["confidence"])
        files |= {
            "summary.png": plot,
            "report.html": seasons_report(paper, list(map(vars, cases)), plot, caption),
        }
    return files
