"""One file's seasons, each validated or with the reason why it cannot be."""

import unicodedata
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from fishstock._compat.paper import Paper
from fishstock.reading.errors import InputError
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log, Records
from fishstock.reading.sources import Data, Source


@dataclass
class Case:
    """One season on its way through a run. `error` says why it has no `results`, and `refusal` is its cause.

    A `brief` one shares a report with the others. `earlier` marks a failed one whose earlier results were kept.
    """

    name: str
    path: Any
    season: str = ""
    loaded: tuple[Any, Log] | None = None
    error: str = ""
    folder: str = ""
    results: dict[str, Any] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    brief: bool = False
    earlier: bool = False
    refusal: InputError | None = None


def stem(path: Data) -> str:
    """A file's name without its ending."""
    return "data" if isinstance(path, Source) else unicodedata.normalize("NFC", Path(path).stem)


def loaded(paper: Paper, records: Records, settings: Settings, in_full: bool = True) -> tuple[Any, Log]:
    """One season's inputs and log, after any fit whose failure counts as bad input."""
    inputs, log = paper.inputs(records, settings)
    if paper.fit:
        paper.fit(inputs, in_full)
    return inputs, log


def cases_in(
    paper: Paper, path: Data, name: str, settings: Settings, in_full: bool = True, most: int | None = None
) -> list[Case]:
    """Every season in a file, or the first `most`. `name` tells the file from others in the same run."""
    try:
        records = paper.sheet(path, settings)
        wanted = settings["season_name"]
        seasons = {wanted: paper.pick(records, settings)} if wanted else records.seasons()
    except InputError as error:
        return [Case(name or stem(path), path, error=error.message, refusal=error)]
    cases = []
    for season, own in islice(seasons.items(), most):
        title = f"{name} {season}".strip() if season and not wanted else name or stem(path)
        labels = dict(zip(own.label_headers, own.rows[0].labels))
        case = Case(title, path, season, labels=labels, brief=own.brief and len(seasons) > 1)
        try:
            case.loaded = loaded(paper, own, settings, in_full)
        except InputError as error:
            case.error, case.refusal = error.message, error
        cases.append(case)
    return cases
