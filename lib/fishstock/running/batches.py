"""Fit many seasons, as arrays or in several processes, so that one that fails does not stop the others."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from multiprocessing import get_context, parent_process
from typing import Any

from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log
from fishstock.running.pipeline import Case, assess_together
from fishstock.running.route import Route

# Below this many seasons, starting other processes takes longer than the work.
WORTH_A_POOL = 200
_WORTH_A_FORK = 1000
_inherited: list[list[tuple[Any, Log]]] = []


def _assess(route: Route, settings: Settings, loaded: list[tuple[Any, Log]]) -> list[dict[str, Any] | str]:
    try:
        return list(assess_together(route, loaded, settings))
    except (ArithmeticError, ValueError) as error:  # one season must not stop the others
        if len(loaded) == 1:
            return [f"{type(error).__name__}: {error}"]
        return [outcome for one in loaded for outcome in _assess(route, settings, [one])]


def _assess_inherited(route: Route, settings: Settings, batch: int) -> list[dict[str, Any] | str]:
    """A forked worker already has its parent's inputs, which take as long to send as to assess."""
    return _assess(route, settings, _inherited[batch])


def _watch_parent() -> None:
    """A worker leaves an interrupt to its parent, and ends if the parent is killed."""

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def assess_all(route: Route, cases: Sequence[Case], settings: Settings, jobs: int | None = None) -> None:
    """Give each case its results, or its error, with no notebook. `jobs` limits the processes."""
    from tqdm import tqdm

    work, loaded = partial(_assess, route, settings), [case.loaded for case in cases if case.loaded]
    as_arrays = route.open_tasks[0].analysis().fits_as_arrays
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
                    outcomes = pool.map(partial(_assess_inherited, route, settings), range(len(batches)))
                else:
                    outcomes = pool.map(work, batches)
        progress = tqdm(chain.from_iterable(outcomes), "Estimating", len(cases), unit="season", mininterval=1, delay=1)
        for outcome, case in zip(progress, cases):
            case.error, case.results = (outcome, {}) if isinstance(outcome, str) else ("", outcome)


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """Thousands of samples make many objects and no garbage, so the usual search for it only takes time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(thresholds[0] and max(thresholds[0], 100_000))
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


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
