"""`fishstock.assess` and `fishstock.assess_many`: the command's answers, with no kernel and no files."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fishstock._compat.paper import Paper
from fishstock.papers import find_paper
from fishstock.reading.errors import InputError
from fishstock.running import seasons
from fishstock.running import summaries as summary
from fishstock.running.pipeline import Case
from fishstock.running.results import Result, Results, summary_frame

if TYPE_CHECKING:
    import pandas as pd


def _settings(paper: Paper, data: Any, parameters: Mapping[str, Any]) -> dict[str, Any]:
    if "output_dir" in parameters:
        raise InputError("output_dir: this call writes no files. For a report, call save() on its result.")
    settings = paper.settings({**parameters, "data": data})
    if settings["data"] is None:
        raise InputError("data: give a file's name or a DataFrame.")
    return settings


def _cases(paper: Paper, data: Any, parameters: Mapping[str, Any]) -> tuple[list[Case], dict[str, Any]]:
    """Every season in the data, validated. If none is sound, the first refusal is raised."""
    is_several = isinstance(data, list | tuple) and not any(isinstance(one, int | float) for one in data)
    is_several = is_several and not (
        data and all(isinstance(row, dict) and not any(map(_has_length, row.values())) for row in data)
    )
    each = [_settings(paper, one, parameters) for one in (list(data) or [None] if is_several else [data])]
    cases = seasons.find_cases(paper, seasons.expand([one["data"] for one in each]), each[0])
    if all(case.refusal for case in cases):
        assert cases[0].refusal
        raise seasons.advised(cases[0].refusal, paper, cases[0].path, each[0])
    return cases, each[0]


def _has_length(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str)


def analyse(task: str, data: Any, parameters: Mapping[str, Any]) -> Result | Results:
    """One result if the data hold one season and `by` is not given, and else those of all the seasons."""
    paper = find_paper(task)
    cases, settings = _cases(paper, data, parameters)
    if len(cases) == 1 and (settings["season_name"] or not settings["by"]):
        assert cases[0].loaded
        return Result(paper, *cases[0].loaded, settings)
    summary.assess_all(paper, [case for case in cases if not case.error], settings, jobs=1)
    return Results(paper, cases, settings)


def assess(key: str, data: Any, **parameters: Any) -> Result:
    """Analyse one season, sample or stock, from a file or a DataFrame.

    `key` is a paper's key or a task, such as depletion, removal or vpa. The command `fishstock list` shows them all.
    The parameters are those of the task's own function, so see `help(fishstock.depletion)` and the like. Bad or
    ambiguous input raises `InputError`.

    >>> import fishstock
    >>> fishstock.assess("removal", {"pass": [1, 2, 3], "catch": [77, 50, 37]}).estimate
    233.0
    """
    paper = find_paper(key)
    settings = _settings(paper, data, parameters)
    return Result(paper, *seasons.load(paper, settings["data"], settings), settings)


def assess_many(key: str, data: Any, by: str | Sequence[str] | None = None, **parameters: Any) -> "pd.DataFrame":
    """Analyse each value of the column or columns `by`, and return the table that `summary.csv` would hold.

    `data` may be a list of files or DataFrames. A bad season fills its `error` and does not stop the others; if
    none can be analysed, `InputError` is raised.

    >>> import fishstock
    >>> sheet = {"site": ["Upper", "Mouth"], "pass1": [48, 31], "pass2": [21, 17], "pass3": [9, 8]}
    >>> fishstock.assess_many("removal", sheet)["estimate"].tolist()
    [83.0, 63.0]
    """
    paper = find_paper(key)
    cases, settings = _cases(paper, data, {**parameters, "by": by})
    summary.assess_all(paper, [case for case in cases if not case.error], settings, jobs=1)
    return summary_frame(paper, cases)
