"""`fishstock run`: a task on the user's files, for one season or many."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from fishstock.presenting import folder
from fishstock.presenting.answer import screen_lines
from fishstock.presenting.folder import Files
from fishstock.reading.errors import InputError
from fishstock.reading.parameters import Settings
from fishstock.running import settings_file
from fishstock.running.batches import assess_all
from fishstock.running.commands import Command
from fishstock.running.delivery import deliver, note_earlier
from fishstock.running.offers import after_refusal, after_warnings
from fishstock.running.pipeline import Case, cases_in, expand, find_cases
from fishstock.running.report import with_notebook
from fishstock.running.results import result_of
from fishstock.running.route import Route
from fishstock.running.saved_reading import Saved, checked_cases
from fishstock.running.summaries import MOST_LINES, many_lines, overview

Notebooks = Callable[[Sequence[Case], Settings, Callable[[], None]], list[Files | str]]
"""Executes a notebook for each season, and calls a function while it waits. It returns each one's files or error."""


def _reports(route: Route, cases: Sequence[Case], settings: Settings, notebooks: Notebooks | None) -> dict[str, bytes]:
    """Give each case its results or its error, and return all their files."""
    own: dict[str, dict[str, bytes]] = {}

    def report() -> None:
        assess_all(route, cases, settings, jobs=1)
        own.update((case.folder, result_of(route, case, settings)._files()) for case in cases if case.results)

    if not notebooks:
        report()
    for case, drawn in zip(cases, notebooks(cases, settings, report) if notebooks else ()):
        if isinstance(drawn, str):
            case.error, case.results = drawn, {}
        elif case.results:
            own[case.folder] = with_notebook(own[case.folder], drawn)
    answered = [case.folder for case in cases if case.results]
    return {Path(place, name).as_posix(): content for place in answered for name, content in own[place].items()}


def _planned(reported: Sequence[Case], several: bool, summary_only: bool) -> list[str]:
    """The files that are certain to be written."""
    names = [Path(case.folder, "results.json").as_posix() for case in reported]
    if several or summary_only:
        names.append("summary.csv")
    if not summary_only:
        names.append("report.html")
    return names


def _complain(route: Route, cases: Sequence[Case], settings: Settings, command: Command) -> None:
    """Say why each season was refused, and give the commands that get past the first refusal that has a cure."""
    failed = [case for case in cases if case.error]
    lines = [
        f"fishstock: {case.name!r}: {case.error}" if cases[1:] else f"fishstock: {case.error}"
        for case in failed[:MOST_LINES]
    ]
    if failed and cases[1:]:
        lines.append(f"fishstock: {len(failed)} of the {len(cases)} seasons or samples could not be analysed.")
    curable = (case for case in failed if case.refusal and (case.refusal.cures or not case.season))
    if case := next(curable, None):
        assert case.refusal
        # A value in doubt must be typed, even if it is the one in the settings file.
        doubted = {name for cure in case.refusal.cures for name in cure.parameters} - {"columns"}
        command = replace(command, in_file={name: one for name, one in command.in_file.items() if name not in doubted})
        lines += after_refusal(route, case.path, route.given(settings), case.refusal, command)
    if lines:
        print(*lines, sep="\n", file=sys.stderr)


def _tell(
    route: Route, cases: Sequence[Case], several: bool, out: Path | None, confidence: float, verbose: bool
) -> list[str]:
    """The answer for the screen. `out` is where one season's files are, if it has any."""
    if several:
        return many_lines(cases, confidence, verbose)
    (case,) = cases
    assert case.loaded
    inputs, log = case.loaded
    following = route.task_of(log).analysis().next_steps(inputs, out) if out and verbose else []
    return [*screen_lines(case.results, log, verbose), *following]


def _settle_doubts(route: Route, cases: Sequence[Case], settings: Settings, command: Command) -> list[str]:
    """The commands for the first season whose reading is in doubt."""
    for case in cases:
        if case.loaded and any(log.doubts for log in (case.loaded[1], *case.loaded[1].others)):
            return after_warnings(route, case.path, route.given(settings), [case.loaded[1]], command)
    return []


def run(
    route: Route,
    paths: Sequence[Path],
    out: Path,
    given: Mapping[str, Any],
    summary_only: bool,
    jobs: int | None = None,
    command: Command | None = None,
    notebooks: Notebooks | None = None,
    saved: Saved | None = None,
    verbose: bool = False,
) -> int:
    """Returns 0, or 2 if a season's input is bad, or 1 if a notebook failed on input that was good.

    All input is validated before any kernel starts. If no season succeeds, nothing is written. `command` is what the
    user typed, on which the commands in messages are modelled, and `saved` what its settings file expects.
    """
    if {"data", "output_dir"} & given.keys():
        raise InputError("Give the data as FILE and the folder with --out, not with -p.")
    settings = route.settings(given)
    command = command or Command(paths, out, summary_only)
    paths = expand(paths)
    cases = find_cases(route, paths, settings, partial(checked_cases, saved) if saved else cases_in)
    good = [case for case in cases if not case.error]
    if not good:
        _complain(route, cases, settings, command)
        return 2
    several = len(cases) > 1 or bool(settings["by"] and good[0].season)
    if not several:
        cases[0].folder = ""

    reported = [] if summary_only else [case for case in good if not case.brief]
    folder.check_destination(
        out, _planned(reported, several, summary_only), inputs=[*map(Path, paths), *route.paths(settings)]
    )
    files = _reports(route, reported, settings, notebooks) if reported else {}
    if others := [case for case in good if summary_only or case.brief]:
        assess_all(route, others, settings, jobs)
    _complain(route, cases, settings, command)
    if not any(case.results for case in cases):
        return 1
    failed = [case for case in cases if case.error]
    note_earlier(cases, out)
    if several or summary_only:
        files |= overview(route, cases, settings, not summary_only)
    stated = {**settings, **dict.fromkeys(saved.detected if saved else ())}
    files |= settings_file.written(route, paths, stated, [case.loaded for case in good if case.loaded], out)
    changes = deliver(route, out, files, failed)
    lines = _tell(route, cases, several, None if summary_only else out, settings["confidence"], verbose)
    print(*lines, *_settle_doubts(route, good, settings, command), *changes, sep="\n")
    print(f"Wrote {out / ('summary.csv' if summary_only else 'report.html')}")
    if len(good) < len(cases):
        return 2
    return int(bool(failed))
