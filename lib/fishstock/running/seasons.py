"""Split a run's files into seasons, each validated and with a name and a safe folder of its own."""

import glob
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from fishstock.papers import PAPERS
from fishstock.reading._sources import Data, Source, open_source
from fishstock.reading.errors import InputError, MissingColumn
from fishstock.reading.forms import TIME_COLUMNS
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import Settings, clean
from fishstock.reading.records import Log, Records

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


@dataclass
class Case:
    """One season on its way through a run. `error` says why it has no `results`.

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


def _looks_like(paper: Paper, source: Source, settings: Settings) -> str:
    """Advice for a file that has the shape of another paper's. One column in common is not enough."""
    options = {name: settings[name] for name in ("encoding", "decimal")}
    found = []
    for other in (other for other in PAPERS.values() if other is not paper):
        with suppress(InputError):
            log = other.sheet(source, clean(options, other.parameters)).log
            matched = len(log.columns.keys() - {"seasons", *TIME_COLUMNS})
            found += [(matched, log.layout, other.key)] if matched > 1 else []
    if not found:
        return ""
    _, layout, key = max(found, key=lambda one: one[0])
    return f"It looks like another kind of data ({layout}), which `{key}` takes: fishstock run {key} FILE --out DIR."


def read(paper: Paper, data: Data, settings: Settings) -> Records:
    """A file's rows. If it lacks a column because it belongs to another paper, the error says so."""
    source = open_source(data, settings)
    try:
        return paper.sheet(source, settings)
    except MissingColumn as error:
        if error.finding.startswith(source.name) and (advice := _looks_like(paper, source, settings)):
            raise InputError(f"{error.finding} {advice}") from None
        raise


def load(paper: Paper, data: Data, settings: Settings) -> tuple[Any, Log]:
    """One season's validated inputs, and the account of how they were read."""
    return paper.inputs(paper.pick(read(paper, data, settings), settings), settings)


def _cases_in(paper: Paper, path: Data, name: str, settings: Settings) -> list[Case]:
    try:
        records = read(paper, path, settings)
        wanted = settings["season_name"]
        seasons = {wanted: paper.pick(records, settings)} if wanted else records.seasons()
    except InputError as error:
        return [Case(name or _stem(path), path, error=str(error))]
    cases = []
    for season, own in seasons.items():
        title = f"{name} {season}".strip() if season and not wanted else name or _stem(path)
        labels = dict(zip(own.label_headers, own.rows[0].labels))
        cases.append(case := Case(title, path, season, labels=labels, brief=own.brief and len(seasons) > 1))
        try:
            case.loaded = paper.inputs(own, settings)
        except InputError as error:
            case.error = str(error)
    return cases


def _stem(path: Data) -> str:
    return "data" if isinstance(path, Source) else unicodedata.normalize("NFC", Path(path).stem)


def expand(paths: Sequence[Any]) -> list[Any]:
    """Wildcards, which Windows shells leave to the program. A name that exists, or matches nothing, stays."""
    expanded = []
    for path in paths:
        is_pattern = not isinstance(path, Source) and not Path(path).exists()
        matches = sorted(glob.glob(os.path.expanduser(path))) if is_pattern else []
        expanded += [Path(match) for match in matches] or [path]
    return expanded


def find_cases(paper: Paper, paths: Sequence[Data], settings: Settings) -> list[Case]:
    """Every season in the files. Files that share a name are told apart by their whole path."""
    stems = Counter(map(_stem, paths))
    names = [_stem(path) if stems[_stem(path)] == 1 else str(path) for path in paths]
    names = [f"{name} {n}" if isinstance(path, Source) else name for n, (path, name) in enumerate(zip(paths, names), 1)]
    cases = [
        case
        for path, name in zip(paths, names if paths[1:] else [""])
        for case in _cases_in(paper, path, name, settings)
    ]
    taken: set[str] = set()
    for case in cases:
        # With no dot or slash a name cannot leave the output folder, or clash with summary.csv.
        base = re.sub(r"[^\w-]+", "_", case.name).strip("_-")[:60] or "season"
        base += "_" * bool(_WINDOWS_DEVICE.fullmatch(base))
        options = (base if number == 1 else f"{base}_{number}" for number in count(1))
        case.folder = next(option for option in options if option.casefold() not in taken)
        taken.add(case.folder.casefold())
    return cases
