"""The executed notebook that `fishstock run` leaves beside each report."""

import pickle
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from fishstock.compendium.kernel import Job, Outcome, execute_all
from fishstock.compendium.notebooks import kinds_of, load, load_for, notebooks_of
from fishstock.papers import PUBLICATIONS
from fishstock.presenting.folder import Files
from fishstock.reading.parameters import Settings
from fishstock.reading.sources import Source
from fishstock.reading.worksheets import at_home
from fishstock.running import settings_file
from fishstock.running.pipeline import Case
from fishstock.running.route import Route


def _absolute(path: Any) -> Any:
    return settings_file.as_columns(path) if isinstance(path, Source) else str(at_home(path).absolute())


def _jobs(route: Route, case: Case, settings: Settings, out: Path) -> dict[str, Job]:
    """One season's notebooks by their file names: the task's own if it has one, and the paper's if that applies."""
    assert case.loaded
    (inputs, log), paper = case.loaded, PUBLICATIONS[route.family]
    # The reading is spelt out, so that the saved notebook can be run again without the task's name.
    own = {**settings, **dict.fromkeys(case.detected_afresh), **settings_file.spelt_out([log]), "data": str(case.path)}
    given = route.given(route.with_files(own, _absolute))
    if case.season:
        given["season_name"] = case.season
    jobs = {path.name: Job(load(path), given) for path in notebooks_of(route.name) if path != paper.notebook}
    if not jobs or paper.suits(inputs):
        given = given | {"output_dir": _absolute(out / case.folder)}
        jobs[paper.notebook.name] = Job(load_for(paper.notebook, kinds_of(inputs)), given, pickle.dumps(case.loaded))
    return jobs


def _files(route: Route, outcomes: Mapping[str, Outcome]) -> Files | str:
    files: dict[str, bytes] = {}
    for name, outcome in outcomes.items():
        if outcome.error:
            return outcome.error
        # An output folder has always had its notebook under the paper's name.
        files |= outcome.files | dict.fromkeys([name, PUBLICATIONS[route.family].notebook.name], outcome.notebook)
    return files


def execute_for(
    route: Route, out: Path, jobs: int | None, cases: Sequence[Case], settings: Settings, meanwhile: Callable[[], None]
) -> list[Files | str]:
    """Each season's notebooks with the files that they drew, or else an error."""
    planned = [_jobs(route, case, settings, out) for case in cases]
    outcomes = iter(execute_all([job for own in planned for job in own.values()], route.name, jobs, meanwhile))
    return [_files(route, {name: next(outcomes) for name in own}) for own in planned]
