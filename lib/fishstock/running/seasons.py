"""Split a run's files into seasons, each validated and with a name and a safe folder of its own."""

import glob
import os
import re
from collections import Counter
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

from fishstock._compat.paper import Paper
from fishstock.reading.errors import InputError
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log, Records
from fishstock.reading.sources import Data, Source
from fishstock.running.commands import python_call
from fishstock.running.cures import after_refusal
from fishstock.running.pipeline import Case, cases_in, loaded, stem

__all__ = ["Case", "expand", "find_cases", "load", "read"]

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def advised(error: InputError, paper: Paper, data: Data, settings: Settings) -> InputError:
    """The error, with the calls that get past it."""
    error.advice = after_refusal(paper, data, paper.given(settings), error, python_call)
    return error


def read(paper: Paper, data: Data, settings: Settings) -> Records:
    """A file's rows. If it cannot be read as it stands, the error has the calls that would read it."""
    try:
        return paper.sheet(data, settings)
    except InputError as error:
        raise advised(error, paper, data, settings) from None


def load(paper: Paper, data: Data, settings: Settings) -> tuple[Any, Log]:
    """One season's validated inputs, and the account of how they were read."""
    records = paper.pick(read(paper, data, settings), settings)
    try:
        return loaded(paper, records, settings)
    except InputError as error:
        raise advised(error, paper, data, settings) from None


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
    stems = Counter(map(stem, paths))
    names = [stem(path) if stems[stem(path)] == 1 else str(path) for path in paths]
    names = [f"{name} {n}" if isinstance(path, Source) else name for n, (path, name) in enumerate(zip(paths, names), 1)]
    cases = [
        case
        for path, name in zip(paths, names if paths[1:] else [""])
        for case in cases_in(paper, path, name, settings)
    ]
    taken: set[str] = set()
    for case in cases:
        # With no dot or slash a name cannot leave the output folder, or clash with summary.csv.
        base = re.sub(r"[^\w-]+", "_", case.name).strip("_-")[:60] or "season"
        if _WINDOWS_DEVICE.fullmatch(base):
            base += "_"
        options = (base if number == 1 else f"{base}_{number}" for number in count(1))
        case.folder = next(option for option in options if option.casefold() not in taken)
        taken.add(case.folder.casefold())
    return cases
