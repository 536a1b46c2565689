"""The steps of every run: split the files into seasons, validate each, fit it, and explain the fit."""

import glob
import math
import os
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count, groupby, islice
from pathlib import Path
from typing import Any

import numpy as np

from fishstock.presenting.answer import ESTIMATE_KEYS, Answer, last
from fishstock.reading.errors import Caution, InputError
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log, Records
from fishstock.reading.sources import Data, Source
from fishstock.running.route import Route

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
# The worst comes first: an absurd answer, no answer, a doubtful reading, a poor fit, and last the advice's own risks.
_BY_HARM = [
    re.compile(codes)
    for codes in (
        r"doubt\.|settings\.reading|read\.second_catch|msy\.(units|no_replacement)|.*\.(below_catch|outlier|f_at_bound)",
        r"fit\.no_estimate|depletion\.poor_fit",
        r"read\.|settings\.|pairs\.(lag|repeated)|vpa\.(parts|maybe|zero|weight)",
        r"(?!advice\.(high_risk|target_missed))",
    )
]
_SERIES = (list, np.ndarray)


@dataclass
class Case:
    """One season on its way through a run. `error` says why it has no `results`, and `refusal` is its cause.

    A `brief` one shares a report with the others. `earlier` marks a failed one whose earlier results were kept.
    `detected_afresh` names the values of a settings file that did not fit its file.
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
    detected_afresh: Sequence[str] = ()


def stem(path: Data) -> str:
    """A file's name without its ending."""
    return "data" if isinstance(path, Source) else unicodedata.normalize("NFC", Path(path).stem)


def loaded(route: Route, records: Records, settings: Settings, in_full: bool = True) -> tuple[Any, Log]:
    """One season's inputs and log, after any fit whose failure counts as bad input."""
    inputs, log = route.inputs(records, settings)
    if verify := route.task_of(log).verify:
        verify(inputs, in_full)
    return inputs, log


def cases_in(
    route: Route, path: Data, name: str, settings: Settings, in_full: bool = True, most: int | None = None
) -> list[Case]:
    """Every season in a file, or the first `most`. `name` tells the file from others in the same run."""
    try:
        records = route.sheet(path, settings)
        wanted = settings["season_name"]
        seasons = {wanted: route.pick(records, settings)} if wanted else records.seasons()
    except InputError as error:
        return [Case(name or stem(path), path, error=error.message, refusal=error)]
    cases = []
    for season, own in islice(seasons.items(), most):
        title = f"{name} {season}".strip() if season and not wanted else name or stem(path)
        labels = dict(zip(own.label_headers, own.rows[0].labels))
        case = Case(title, path, season, labels=labels, brief=own.brief and len(seasons) > 1)
        try:
            case.loaded = loaded(route, own, settings, in_full)
        except InputError as error:
            case.error, case.refusal = error.message, error
        cases.append(case)
    return cases


def expand(paths: Sequence[Any]) -> list[Any]:
    """Wildcards, which Windows shells leave to the program. A name that exists, or matches nothing, stays."""
    expanded = []
    for path in paths:
        is_pattern = not isinstance(path, Source) and not Path(path).exists()
        matches = sorted(glob.glob(os.path.expanduser(path))) if is_pattern else []
        expanded += [Path(match) for match in matches] or [path]
    # Excel keeps such a file beside each open workbook.
    return [path for path in expanded if not stem(path).startswith("~$")] or expanded


def find_cases(
    route: Route, paths: Sequence[Data], settings: Settings, read: Callable[..., list[Case]] = cases_in
) -> list[Case]:
    """Every season in the files. Files that share a name are told apart by their whole path."""
    stems = Counter(map(stem, paths))
    names = [stem(path) if stems[stem(path)] == 1 else str(path) for path in paths]
    names = [f"{name} {n}" if isinstance(path, Source) else name for n, (path, name) in enumerate(zip(paths, names), 1)]
    cases = [
        case for path, name in zip(paths, names if paths[1:] else [""]) for case in read(route, path, name, settings)
    ]
    taken: set[str] = set()
    for case in cases:
        # With no dot or slash a name cannot leave the output folder, or clash with summary.csv.
        base = re.sub(r"[^\w-]+", "_", case.name).strip("_-")[:60] or "season"
        base = base.encode(sys.getfilesystemencoding(), "ignore").decode(sys.getfilesystemencoding()) or "season"
        if _WINDOWS_DEVICE.fullmatch(base):
            base += "_"
        options = (base if number == 1 else f"{base}_{number}" for number in count(1))
        case.folder = next(option for option in options if option.casefold() not in taken)
        taken.add(case.folder.casefold())
    return cases


def _plain(value: Any) -> Any:
    if not isinstance(value, float):  # nearly all are, so that test comes first
        if value is None or isinstance(value, str):
            return value
        if isinstance(value, _SERIES):
            return [_plain(item) for item in value]
    # Twelve digits hide the last bits, in which processors differ.
    return float(f"{value:.12g}") if math.isfinite(value) else None


def _harm(warning: str) -> int:
    return next((rank for rank, codes in enumerate(_BY_HARM) if codes.match(Caution(warning).code)), len(_BY_HARM))


def _estimate_and_warnings(answer: Answer, main: Sequence[str | None], log: Log) -> dict[str, Any]:
    texts = [text for one in (log, *log.others) for text in one.warnings] + answer.warnings
    warnings = sorted(dict.fromkeys(texts), key=_harm)
    limits = (last(_plain(answer.values.get(str(key)))) for key in answer.main or main)
    found = dict(zip(ESTIMATE_KEYS, [*limits, answer.unit]))
    return found | {"warnings": list(map(str, warnings)), "warning_codes": [Caution(text).code for text in warnings]}


def explained(route: Route, fit: Any, log: Log, settings: Settings) -> dict[str, Any]:
    """A fit's result keys, and then its sentences, ready for JSON."""
    task = route.task_of(log)
    analysis = task.analysis()
    answer = analysis.explain(fit, route.options(task, settings))
    values = dict.fromkeys(route.meanings) | {
        key: _plain(value) for key, value in answer.values.items() if key in route.meanings
    }
    notes = [text for one in (log, *log.others) for text in one.notes] + answer.notes
    return values | {
        **_estimate_and_warnings(answer, analysis.main, log),
        "answer": answer.headline,
        "what_if": answer.what_if,
        "what_if_in_brief": answer.brief or answer.what_if,
        "advice": answer.advice,
        "headline_keys": list(answer.main or analysis.main),
        "notes": list(dict.fromkeys(map(str, notes))),
        "assumptions": answer.assumptions,
    }


def leading(route: Route, seasons: Sequence[tuple[Any, Log]], settings: Settings) -> list[dict[str, Any]] | None:
    """Only each season's estimate, limits, unit and warnings, if its task has a quick way to those."""
    task = route.task_of(seasons[0][1])
    analysis = task.analysis()
    if any(route.task_of(log) is not task for _, log in seasons):
        return None
    answers = analysis.lead([inputs for inputs, _ in seasons], route.options(task, settings))
    if answers is None:
        return None
    return [_estimate_and_warnings(answer, analysis.main, log) for answer, (_, log) in zip(answers, seasons)]


def fitted(route: Route, inputs: Sequence[Any], log: Log, settings: Settings) -> list[Any]:
    """The fit of each of some seasons, which were all read for the same task as the one that `log` describes."""
    task = route.task_of(log)
    return task.analysis().fit_all(inputs, route.options(task, settings))


def assess_together(route: Route, seasons: Sequence[tuple[Any, Log]], settings: Settings) -> list[dict[str, Any]]:
    """The results of each season's inputs and log."""
    results = []
    for _, run in groupby(seasons, lambda season: route.task_of(season[1]).name):
        inputs, logs = zip(*run)
        fits = fitted(route, inputs, logs[0], settings)
        results += [explained(route, fit, log, settings) for fit, log in zip(fits, logs)]
    return results
