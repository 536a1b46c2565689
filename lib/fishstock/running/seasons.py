"""Split a run's files into seasons, each validated and with a name and a safe folder of its own."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from fishstock.reading.errors import InputError
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


@dataclass
class Case:
    """One season on its way through a run. `error` says why it has no `results`."""

    name: str
    path: Path
    season: str = ""
    loaded: tuple[Any, Log] | None = None
    error: str = ""
    folder: str = ""
    results: dict[str, Any] = field(default_factory=dict)


def _cases_in(paper: Paper, path: Path, name: str, settings: Settings) -> list[Case]:
    try:
        if settings["season_name"] or not settings["by"]:
            return [Case(name or path.stem, path, settings["season_name"] or "", paper.load(path, settings))]
        sheets = paper.sheet(path, settings).seasons()
    except InputError as error:
        return [Case(name or path.stem, path, error=str(error))]
    cases = []
    for season, sheet in sheets.items():
        cases.append(case := Case(f"{name} {season}".strip(), path, season))
        try:
            case.loaded = paper.inputs(sheet, settings)
        except InputError as error:
            case.error = str(error)
    return cases


def find_cases(paper: Paper, paths: Sequence[Path], settings: Settings) -> list[Case]:
    """Every season in the files. Files that share a name are told apart by their whole path."""
    stems = Counter(path.stem for path in paths)
    names = [""] if len(paths) == 1 else [path.stem if stems[path.stem] == 1 else str(path) for path in paths]
    cases = [case for path, name in zip(paths, names) for case in _cases_in(paper, path, name, settings)]
    taken: set[str] = set()
    for case in cases:
        # With no dot or slash a name cannot leave the output folder, or clash with summary.csv.
        base = re.sub(r"[^\w-]+", "_", case.name).strip("_-")[:60] or "season"
        base += "_" * bool(_WINDOWS_DEVICE.fullmatch(base))
        options = (base if number == 1 else f"{base}_{number}" for number in count(1))
        case.folder = next(option for option in options if option.casefold() not in taken)
        taken.add(case.folder.casefold())
    return cases
