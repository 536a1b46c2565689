"""Results across seasons: straight from the library, as `summary.csv`, and as a plot."""

import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from multiprocessing import get_context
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


def _assess(key: str, settings: Settings, loaded: tuple[Any, Log]) -> dict[str, Any] | str:
    try:
        return answers.assess(PAPERS[key], *loaded, settings)
    except (ArithmeticError, ValueError) as error:  # one season must not stop the others
        return f"{type(error).__name__}: {error}"


def assess_all(paper: Paper, cases: Sequence[Case], settings: Settings) -> None:
    """Give each case its results, or its error, with no notebook."""
    work, loaded = partial(_assess, paper.key, settings), [case.loaded for case in cases if case.loaded]
    with ExitStack() as stack:
        outcomes: Any = map(work, loaded)
        if len(cases) >= WORTH_A_POOL:
            pool = ProcessPoolExecutor(min(os.cpu_count() or 1, 8), get_context("spawn"))
            stack.callback(pool.shutdown, cancel_futures=True)
            outcomes = pool.map(work, loaded, chunksize=25)
        for outcome, case in zip(tqdm(outcomes, "Estimating", len(cases), unit="season", mininterval=1), cases):
            case.error, case.results = (outcome, {}) if isinstance(outcome, str) else ("", outcome)


def summary_csv(paper: Paper, cases: Sequence[Case]) -> bytes:
    """One row a season: its name, the result keys, then its warnings and any error."""
    keys = [*answers.topic(paper).MEANINGS, "warnings"]
    rows = ([case.name, *(case.results.get(key) for key in keys), case.error] for case in cases)
    return csv_bytes(["season", *keys, "error"], rows)


def summary_plot(paper: Paper, cases: Sequence[Case], confidence: float) -> tuple[bytes, str]:
    """The main estimate by season, as a PNG and its caption."""
    from fishstock.presenting import plots  # --summary-only has no need of matplotlib

    topic = answers.topic(paper)
    main, *limits = topic.MAIN
    ax, places = plots.axes("Season", topic.MEANINGS[main].replace(", in ", "\n(") + ")"), range(len(cases))
    values = np.array([[case.results.get(key) for key in topic.MAIN] for case in cases], dtype=float)
    plots.intervals(ax, places, values[:, 0], values[:, 1:])
    plots.name_ticks(ax, places, [case.name for case in cases], most=15)
    ax.set(xlim=(-0.5, len(cases) - 0.5), ylim=(0, None))
    explanation = f" Bars are {100 * confidence:g}% intervals; a dotted one has no upper limit." * all(limits)
    return plots.png(ax), f"The main estimate in each season. A gap is a season with none.{explanation}"
