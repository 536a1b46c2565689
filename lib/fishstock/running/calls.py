"""The Python functions' way through the pipeline: the command's answers, with no kernel and no files."""

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from fishstock.reading.errors import InputError
from fishstock.running.batches import assess_all, seldom_collecting
from fishstock.running.offers import advised, load
from fishstock.running.pipeline import Case, expand, find_cases, leading
from fishstock.running.results import Result, Results
from fishstock.running.route import Route
from fishstock.running.summaries import summary_frame

if TYPE_CHECKING:
    import pandas as pd


def _settings(route: Route, data: Any, parameters: Mapping[str, Any]) -> dict[str, Any]:
    if "output_dir" in parameters:
        raise InputError("output_dir: this call writes no files. For a report, call save() on its result.")
    settings = route.settings({**parameters, "data": data})
    if settings["data"] is None:
        raise InputError("data: give a file's name or a DataFrame.")
    return settings


def _cases(route: Route, data: Any, parameters: Mapping[str, Any]) -> tuple[list[Case], dict[str, Any]]:
    """Every season in the data, validated. If none is sound, the first refusal is raised."""
    is_several = isinstance(data, list | tuple) and not any(isinstance(one, int | float) for one in data)
    is_several = is_several and not (
        data and all(isinstance(row, dict) and not any(map(_has_length, row.values())) for row in data)
    )
    each = [_settings(route, one, parameters) for one in (list(data) or [None] if is_several else [data])]
    cases = find_cases(route, expand([one["data"] for one in each]), each[0])
    if all(case.refusal for case in cases):
        assert cases[0].refusal
        raise advised(cases[0].refusal, route, cases[0].path, each[0])
    return cases, each[0]


def _has_length(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str)


@seldom_collecting()
def analyse(route: Route, data: Any, parameters: Mapping[str, Any]) -> Result | Results:
    """One result if the data hold one season and `by` is not given, and else those of all the seasons."""
    cases, settings = _cases(route, data, parameters)
    if len(cases) == 1 and (settings["season_name"] or not settings["by"]):
        assert cases[0].loaded
        return Result(route, *cases[0].loaded, settings)
    good, found = [case for case in cases if case.loaded], None
    with suppress(ArithmeticError, ValueError):  # the whole analysis then finds which season is at fault
        found = leading(route, [case.loaded for case in good if case.loaded], settings)
    for case, results in zip(good, found or ()):
        case.results = results
    if not found:
        assess_all(route, good, settings, jobs=1)
    return Results(route, cases, settings)


def analyse_one(route: Route, data: Any, parameters: Mapping[str, Any]) -> Result:
    """The data's only season, or the one that `season_name` picks out."""
    settings = _settings(route, data, parameters)
    return Result(route, *load(route, settings["data"], settings), settings)


def analyse_all(route: Route, data: Any, parameters: Mapping[str, Any]) -> "pd.DataFrame":
    """The table that `summary.csv` would hold."""
    cases, settings = _cases(route, data, parameters)
    assess_all(route, [case for case in cases if not case.error], settings, jobs=1)
    return summary_frame(route, cases)
