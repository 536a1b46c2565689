"""`fishstock run`: a notebook on the user's data, for one season or many."""

import json
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fishstock.presenting import folder
from fishstock.reading.errors import InputError
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import Settings
from fishstock.running.seasons import Case, find_cases


def _run_notebooks(paper: Paper, cases: Sequence[Case], settings: Settings, out: Path) -> dict[str, bytes]:
    """Give each case its results or its error, and return all their files."""
    from fishstock.presenting import pages
    from fishstock.running.kernel import Job, execute_all, load

    def job(case: Case) -> Job:
        given = {name: value for name, value in settings.items() if value != paper.parameters[name].default}
        paths = paper.files(settings) | {"data": case.path, "output_dir": out / case.folder}
        given |= {name: str(Path(path).absolute()) for name, path in paths.items() if path}
        return Job(
            load(paper.notebook, without_tag="paper-only"),
            given | ({"season_name": case.season} if case.season else {}),
        )

    files: dict[str, bytes] = {}
    for case, outcome in zip(cases, execute_all([job(case) for case in cases], paper.key)):
        case.error = outcome.error
        if not case.error:
            case.results = json.loads(outcome.files["results.json"])
            title = f"{case.path.name}, {settings['by']} {case.season}" if case.season else case.path.name
            report = pages.season_report(paper, title, outcome.files)
            own = outcome.files | {paper.notebook.name: outcome.notebook, "report.html": report}
            files |= {Path(case.folder, name).as_posix(): content for name, content in own.items()}
    return files


def _overview(paper: Paper, cases: Sequence[Case], settings: Settings, with_report: bool) -> dict[str, bytes]:
    from fishstock.running import summary

    files = {"summary.csv": summary.summary_csv(paper, cases)}
    if with_report:
        from fishstock.presenting.pages import seasons_report

        plot, caption = summary.summary_plot(paper, cases, settings["confidence"])
        files |= {
            "summary.png": plot,
            "report.html": seasons_report(paper, list(map(vars, cases)), plot, caption),
        }
    return files


def _complain(cases: Sequence[Case], several: bool) -> None:
    failed = [case for case in cases if case.error]
    for case in failed[:20]:
        print(f"fishstock: {f'season {case.name!r}: ' if several else ''}{case.error}", file=sys.stderr)
    if several and failed:
        print(f"fishstock: {len(failed)} of {len(cases)} seasons could not be analysed.", file=sys.stderr)


def rerun(paper: Paper, paths: Sequence[Path], out: Path, given: Mapping[str, Any], summary_only: bool) -> int:
    """Returns 0, or 2 if a season's input is bad, or 1 if a notebook failed on input that was good.

    All input is validated before any kernel starts. If no season succeeds, nothing is written.
    """
    if {"data", "output_dir"} & given.keys():
        raise InputError("Give the data as FILE and the folder with --out, not with -p.")
    settings = paper.settings(given)
    cases = find_cases(paper, paths, settings)
    several, good = len(paths) > 1 or bool(settings["by"]), [case for case in cases if not case.error]
    status = 2 * (len(good) < len(cases))
    if not good:
        _complain(cases, len(cases) > 1)
        return status
    if not several:
        cases[0].folder = ""

    planned = ["summary.csv"] if several or summary_only else []
    if not summary_only:
        planned += ["report.html", *(Path(case.folder, "results.json").as_posix() for case in good)]
    inputs = [Path(path) for path in (*paths, *paper.files(settings).values())]
    folder.check_destination(out, planned, inputs=inputs)

    files: dict[str, bytes] = {}
    if summary_only:
        from fishstock.running.summary import assess_all

        assess_all(paper, good, settings)
    else:
        files = _run_notebooks(paper, good, settings, out)
    _complain(cases, several)
    if not any(case.results for case in cases):
        return 1
    if several or summary_only:
        files |= _overview(paper, cases, settings, not summary_only)
    for name in folder.publish(out, files):
        print(f"An earlier result had been edited, and was kept as {out / name}")
    if not several:
        print(
            cases[0].results["answer"],
            *(f"Warning: {text}" for text in cases[0].results["warnings"]),
            sep="\n",
        )
    print(f"Wrote {out / ('summary.csv' if summary_only else 'report.html')}")
    return status or int(any(case.error for case in cases))
