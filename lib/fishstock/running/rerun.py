"""`fishstock run`: a notebook on the user's data, for one season or many."""

import json
import pickle
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fishstock.presenting import folder
from fishstock.presenting._sections import kinds_of
from fishstock.presenting.answer import last, screen_lines, topic
from fishstock.presenting.text import figure
from fishstock.reading.errors import InputError
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import Settings
from fishstock.running._delivery import deliver
from fishstock.running.seasons import Case, expand, find_cases

MOST_LINES = 10


def _run_notebooks(
    paper: Paper, cases: Sequence[Case], settings: Settings, out: Path, jobs: int | None
) -> dict[str, bytes]:
    """Give each case its results or its error, and return all their files."""
    from fishstock.presenting import pages
    from fishstock.running.kernel import Job, execute_all, load_for

    def job(case: Case) -> Job:
        given = {name: value for name, value in settings.items() if value != paper.parameters[name].default}
        paths = paper.files(settings) | {"data": case.path, "output_dir": out / case.folder}
        given |= {name: str(Path(path).expanduser().absolute()) for name, path in paths.items()}
        given |= {"season_name": case.season} if case.season else {}
        assert case.loaded
        return Job(load_for(paper.notebook, kinds_of(case.loaded[0])), given, pickle.dumps(case.loaded))

    files: dict[str, bytes] = {}
    for case, outcome in zip(cases, execute_all([job(case) for case in cases], paper.key, jobs)):
        case.error = outcome.error
        if not case.error:
            case.results = json.loads(outcome.files["results.json"])
            title = ", ".join([case.path.name, *(f"{header} {label}" for header, label in case.labels.items())])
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


def _tell(paper: Paper, cases: Sequence[Case], several: bool, out: Path | None) -> list[str]:
    """The answer for the screen. `out` is where one season's files are, if it has any."""
    answered = [(case, case.loaded[1]) for case in cases if case.results and case.loaded]
    if not several:
        ((case, log),), module = answered, topic(paper)
        following = module.next_steps(case.loaded, out) if out and hasattr(module, "next_steps") else []
        return [*screen_lines(case.results, log), *following]
    lines = []
    for case, _ in answered[:MOST_LINES]:
        estimate, lower, upper = (last(case.results.get(key)) for key in case.results["headline_keys"])
        limits = f" ({figure(lower)} to {'no upper limit' if upper is None else figure(upper)})" * (lower is not None)
        mark = " [warning]" * bool(case.results["warnings"])
        value = "no estimate" if estimate is None else f"{case.results['headline_keys'][0]} {figure(estimate)}"
        lines.append(f"{case.name}: {value}{limits}{mark}")
    lines += [f"... and {len(answered) - MOST_LINES} more."] * (len(answered) > MOST_LINES)
    warnings = Counter(text for case, _ in answered for text in case.results["warnings"])
    lines += [f"Warning, in {times} of {len(answered)}: {text}" for text, times in warnings.most_common(3)]
    lines += [f"summary.csv has {len(warnings) - 3} other warnings."] * (len(warnings) > 3)
    return lines + list(dict.fromkeys(one.summary for _, log in answered for one in (log, *log.others)))[:MOST_LINES]


def rerun(
    paper: Paper,
    paths: Sequence[Path],
    out: Path,
    given: Mapping[str, Any],
    summary_only: bool,
    jobs: int | None = None,
) -> int:
    """Returns 0, or 2 if a season's input is bad, or 1 if a notebook failed on input that was good.

    All input is validated before any kernel starts. If no season succeeds, nothing is written.
    """
    if {"data", "output_dir"} & given.keys():
        raise InputError("Give the data as FILE and the folder with --out, not with -p.")
    settings = paper.settings(given)
    paths = expand(paths)
    cases = find_cases(paper, paths, settings)
    several, good = len(cases) > 1 or bool(settings["by"]), [case for case in cases if not case.error]
    status = 2 * (len(good) < len(cases))
    if not good:
        _complain(cases, len(cases) > 1)
        return status
    if not several:
        cases[0].folder = ""

    in_kernels = [] if summary_only else [case for case in good if not case.brief]
    planned = ["summary.csv"] if several or summary_only else []
    planned += [] if summary_only else ["report.html"]
    planned += [Path(case.folder, "results.json").as_posix() for case in in_kernels]
    inputs = [Path(path) for path in (*paths, *paper.files(settings).values())]
    folder.check_destination(out, planned, inputs=inputs)

    files = _run_notebooks(paper, in_kernels, settings, out, jobs) if in_kernels else {}
    if direct := [case for case in good if summary_only or case.brief]:
        from fishstock.running.summary import assess_all

        assess_all(paper, direct, settings, jobs)
    _complain(cases, several)
    if not any(case.results for case in cases):
        return 1
    failed, earlier = [case for case in cases if case.error], folder.owned_files(out)
    for case in failed:
        case.earlier = f"{case.folder}/report.html" in earlier
    if several or summary_only:
        files |= _overview(paper, cases, settings, not summary_only)
    changes = deliver(paper, out, files, failed)
    print(*_tell(paper, cases, several, None if summary_only else out), *changes, sep="\n")
    print(f"Wrote {out / ('summary.csv' if summary_only else 'report.html')}")
    return status or int(bool(failed))
