"""The executed notebook that `fishstock run` leaves beside each report."""

import pickle
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from fishstock.compendium.kernel import Job, execute_all
from fishstock.compendium.notebooks import kinds_of, load_for, notebook_of
from fishstock.presenting.folder import Files
from fishstock.reading.parameters import Settings
from fishstock.reading.sources import Source
from fishstock.running import settings_file
from fishstock.running.pipeline import Case
from fishstock.running.route import Route


def _absolute(path: Any) -> Any:
    return settings_file.as_columns(path) if isinstance(path, Source) else str(Path(path).expanduser().absolute())


def execute_for(
    route: Route, out: Path, jobs: int | None, cases: Sequence[Case], settings: Settings, meanwhile: Callable[[], None]
) -> list[Files | str]:
    """Each season's notebook with the files that it drew, or else its error."""
    planned, names = [], []
    for case in cases:
        assert case.loaded
        inputs, log = case.loaded
        path = notebook_of(route.task_of(log).name)
        assert path
        # The reading is spelt out, so that the saved notebook can be run again without the task's name.
        own = {**settings, **settings_file.spelt_out([log]), "data": str(case.path)}
        given = route.given(route.with_files(own, _absolute)) | {"output_dir": _absolute(out / case.folder)}
        if case.season:
            given["season_name"] = case.season
        planned.append(Job(load_for(path, kinds_of(inputs)), given, pickle.dumps(case.loaded)))
        names.append(path.name)
    outcomes = execute_all(planned, route.name, jobs, meanwhile)
    return [outcome.error or outcome.files | {name: outcome.notebook} for name, outcome in zip(names, outcomes)]
