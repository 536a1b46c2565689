"""Results across seasons: straight from the library, as `summary.csv`, and as a plot."""

import os
import signal
import textwrap
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from multiprocessing import get_context, parent_process
from typing import Any

import numpy as np
from tqdm import tqdm

from fishstock.papers import PAPERS
from fishstock.presenting import answer as answers
from fishstock.presenting.text import csv_bytes
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log
from fishstock.running.seasons import Case

# Below this many seasons, starting other processes takes longer than the work.
WORTH_A_POOL = 200


def _assess(key: str, settings: Settings, loaded: list[tuple[Any, Log]]) -> list[dict[str, Any] | str]:
    try:
        return list(answers.assess_together(PAPERS[key], loaded, settings))
    except (ArithmeticError, ValueError) as error:  # one season must not stop the others
        if len(loaded) == 1:
            return [f"{type(error).__name__}: {error}"]
        return [outcome for one in loaded for outcome in _assess(key, settings, [one])]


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
    work, loaded = partial(_assess, paper.key, settings), [case.loaded for case in cases if case.loaded]
    as_arrays = hasattr(answers.topic(paper), "assess_all")
    size, jobs = 250 if as_arrays else 10, jobs or min(os.cpu_count() or 1, 8)
    batches = [loaded[start : start + size] for start in range(0, len(loaded), size)]
    with ExitStack() as stack:
        outcomes: Any = map(work, batches)
        if jobs > 1 and len(cases) >= WORTH_A_POOL * (25 if as_arrays else 1):
            pool = ProcessPoolExecutor(jobs, get_context("spawn"), _watch_parent)
            stack.callback(pool.shutdown, cancel_futures=True)
            with _interrupts_ignored():  # the workers inherit this, which covers them while they start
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
    """A header, and one row a season: its name, the result keys, then its warnings, notes and any error.

    Where several columns name the seasons, they come last.
    """
    keys = [*answers.topic(paper).MEANINGS, "warnings", "notes"]
    labels = list(dict.fromkeys(header for case in cases if len(case.labels) > 1 for header in case.labels if header))
    header = ["season", *keys, "error"]
    rows = [[case.name, *map(case.results.get, keys), case.error, *map(case.labels.get, labels)] for case in cases]
    return header + [f"{label} (label)" if label in header else label for label in labels], rows


def summary_csv(paper: Paper, cases: Sequence[Case]) -> bytes:
    """That table as `summary.csv`."""
    return csv_bytes(*summary_table(paper, cases))


def summary_plot(paper: Paper, cases: Sequence[Case], confidence: float) -> tuple[bytes, str]:
    """The main estimate by season, as a PNG and its caption."""
    from fishstock.presenting import plots  # --summary-only has no need of matplotlib

    topic = answers.topic(paper)
    own = [case.results.get("headline_keys", topic.MAIN) for case in cases]
    keys = Counter(tuple(one) for one, case in zip(own, cases) if case.results).most_common(1)[0][0]
    ax, places = plots.axes("Season or sample", textwrap.fill(topic.MEANINGS[keys[0]], 36)), range(len(cases))
    values = np.array(
        [[answers.last(case.results.get(key)) for key in one] for one, case in zip(own, cases)], dtype=float
    )
    plots.intervals(ax, places, values[:, 0], values[:, 1:])
    plots.name_ticks(ax, places, [case.name for case in cases], most=30)
    # One interval with a far upper limit must not flatten all the rest.
    highest = 3 * np.nan_to_num(values[:, 0]).max() or np.inf
    ax.set(xlim=(-0.5, len(cases) - 0.5), ylim=(0, min(ax.get_ylim()[1], highest)))
    explanation = f" Bars are {100 * confidence:g}% intervals; a dotted one has no upper limit." * all(keys)
    return plots.png(ax), f"The main estimate in each season or sample. A gap is one with none.{explanation}"
