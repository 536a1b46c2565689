"""`fishstock run`: a notebook on the user's data, for one season or many."""

import json
import pickle
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from fishstock._compat.paper import Paper
from fishstock.compendium.sections import kinds_of
from fishstock.presenting import folder
from fishstock.presenting._parts import HasNextSteps
from fishstock.presenting.answer import screen_lines, topic
from fishstock.reading.errors import InputError, MissingColumn
from fishstock.reading.parameters import Settings
from fishstock.reading.sources import Source
from fishstock.running import settings_file as _settings_file
from fishstock.running import summaries as summary
from fishstock.running.commands import Command
from fishstock.running.cures import after_refusal, after_warnings
from fishstock.running.delivery import deliver
from fishstock.running.seasons import Case, expand, find_cases
from fishstock.running.summaries import MOST_LINES, many_lines

__all__ = ["MOST_LINES", "rerun"]


def _absolute(path: Any) -> Any:
    return _settings_file.as_columns(path) if isinstance(path, Source) else str(Path(path).expanduser().absolute())


def _run_notebooks(
    paper: Paper, cases: Sequence[Case], settings: Settings, out: Path, jobs: int | None
) -> dict[str, bytes]:
    """Give each case its results or its error, and return all their files."""
    from fishstock.compendium.kernel import Job, execute_all, load_for
    from fishstock.presenting import pages

    def job(case: Case) -> Job:
        assert case.loaded
        # The reading is spelt out, so that the saved notebook can be run again without the task's name.
        own = {**settings, **_settings_file.spelt_out([case.loaded[1]]), "data": str(case.path)}
        given = paper.given(paper.with_files(own, _absolute)) | {"output_dir": _absolute(out / case.folder)}
        if case.season:
            given["season_name"] = case.season
        return Job(load_for(paper.notebook, kinds_of(case.loaded[0])), given, pickle.dumps(case.loaded))

    planned = [job(case) for case in cases]
    with ThreadPoolExecutor(1) as idle:
        idle.submit(topic, paper)  # the report needs SciPy, which can load while the kernels work
        outcomes = execute_all(planned, paper.name, jobs)
    files: dict[str, bytes] = {}
    for case, outcome in zip(cases, outcomes):
        case.error = outcome.error
        if not case.error:
            case.results = json.loads(outcome.files["results.json"])
            title = ", ".join([case.path.name, *(f"{header} {label}" for header, label in case.labels.items())])
            report = pages.season_report(paper, title, outcome.files)
            own = outcome.files | {paper.notebook.name: outcome.notebook, "report.html": report}
            files |= {Path(case.folder, name).as_posix(): content for name, content in own.items()}
    return files


def _complain(paper: Paper, cases: Sequence[Case], settings: Settings, command: Command) -> None:
    """Say why each season was refused, and give the commands that get past the first refusal that has a cure."""
    failed = [case for case in cases if case.error]
    lines = [
        f"fishstock: {case.name!r}: {case.error}" if cases[1:] else f"fishstock: {case.error}"
        for case in failed[:MOST_LINES]
    ]
    if failed and cases[1:]:
        lines.append(f"fishstock: {len(failed)} of the {len(cases)} seasons or samples could not be analysed.")
    curable = (
        case for case in failed if case.refusal and (case.refusal.cures or isinstance(case.refusal, MissingColumn))
    )
    if case := next(curable, None):
        assert case.refusal
        lines += after_refusal(paper, case.path, paper.given(settings), case.refusal, command)
    if lines:
        print(*lines, sep="\n", file=sys.stderr)


def _tell(paper: Paper, cases: Sequence[Case], several: bool, out: Path | None, confidence: float) -> list[str]:
    """The answer for the screen. `out` is where one season's files are, if it has any."""
    if several:
        return many_lines(cases, confidence)
    (case,), module = cases, topic(paper)
    assert case.loaded
    following = module.next_steps(case.loaded, out) if out and isinstance(module, HasNextSteps) else []
    return [*screen_lines(case.results, case.loaded[1]), *following]


def _analyse(
    paper: Paper,
    paths: Sequence[Path],
    cases: Sequence[Case],
    settings: Settings,
    out: Path,
    several: bool,
    summary_only: bool,
    jobs: int | None,
) -> dict[str, bytes]:
    """Check that the results can be written, and then give each case its own. Returns the notebooks' files."""
    in_kernels = [] if summary_only else [case for case in cases if not case.brief]
    planned = [Path(case.folder, "results.json").as_posix() for case in in_kernels]
    if several or summary_only:
        planned.append("summary.csv")
    if not summary_only:
        planned.append("report.html")
    folder.check_destination(out, planned, inputs=[*map(Path, paths), *paper.paths(settings)])
    files = _run_notebooks(paper, in_kernels, settings, out, jobs) if in_kernels else {}
    if direct := [case for case in cases if summary_only or case.brief]:
        summary.assess_all(paper, direct, settings, jobs)
    return files


def _settle_doubts(paper: Paper, cases: Sequence[Case], settings: Settings, command: Command) -> list[str]:
    """The commands for the first season whose reading is in doubt."""
    for case in cases:
        if case.loaded and any(log.doubts for log in (case.loaded[1], *case.loaded[1].others)):
            return after_warnings(paper, case.path, paper.given(settings), [case.loaded[1]], command)
    return []


def rerun(
    paper: Paper,
    paths: Sequence[Path],
    out: Path,
    given: Mapping[str, Any],
    summary_only: bool,
    jobs: int | None = None,
    command: Command | None = None,
) -> int:
    """Returns 0, or 2 if a season's input is bad, or 1 if a notebook failed on input that was good.

    All input is validated before any kernel starts. If no season succeeds, nothing is written. `command` is what the
    user typed, on which the commands in messages are modelled.
    """
    if {"data", "output_dir"} & given.keys():
        raise InputError("Give the data as FILE and the folder with --out, not with -p.")
    settings = paper.settings(given)
    command = command or Command(paths, out, summary_only)
    paths = expand(paths)
    cases = find_cases(paper, paths, settings)
    good = [case for case in cases if not case.error]
    if not good:
        _complain(paper, cases, settings, command)
        return 2
    several = len(cases) > 1 or bool(settings["by"] and good[0].season)
    if not several:
        cases[0].folder = ""

    files = _analyse(paper, paths, good, settings, out, several, summary_only, jobs)
    _complain(paper, cases, settings, command)
    if not any(case.results for case in cases):
        return 1
    failed, earlier = [case for case in cases if case.error], folder.owned_files(out)
    for case in failed:
        case.earlier = f"{case.folder}/report.html" in earlier
    if several or summary_only:
        files |= summary.overview(paper, cases, settings, not summary_only)
    files |= _settings_file.written(paper, paths, settings, [case.loaded[1] for case in good if case.loaded], out)
    changes = deliver(paper, out, files, failed)
    lines = _tell(paper, cases, several, None if summary_only else out, settings["confidence"])
    print(*lines, *_settle_doubts(paper, good, settings, command), *changes, sep="\n")
    print(f"Wrote {out / ('summary.csv' if summary_only else 'report.html')}")
    if len(good) < len(cases):
        return 2
    return int(bool(failed))
