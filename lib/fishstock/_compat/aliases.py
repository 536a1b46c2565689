"""Released import paths, and those that pickles name. This one table keeps them working."""

import inspect
import sys
from collections.abc import Callable
from functools import cache, wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_KEYS = ("ishioka1982", "ishioka1985", "hirayama1989", "suda1970", "niwa2004")
_FIGURES = " ".join(f"papers.{key}.figures" for key in _KEYS)
_DOWN, _YIELD = "tasks.common.fishing_down", "tasks.sustainable_yield"
_RETIRED, _FITS = "_compat.retired", "_compat.retired_fits"

# An old module, and where its names are now, in the order of search. A home is a module, "@key" for that paper's parts,
# or "task.PRACTICE" for a recipe's fields in capitals. "Old=New" is a name that changed as well.
MOVED = {
    "papers": "_compat.paper",
    **{f"papers.{key}": f"@{key}" for key in _KEYS},
    **{f"papers.{key}.figures": f"@{key}" for key in _KEYS},
    "papers.catch_effort": "tasks.common.catch_effort _compat.paper",
    "papers.mortality": f"{_RETIRED} tasks.common.mortality",
    "papers.vocabulary": "tasks.common.vocabulary",
    "papers.hirayama1989.answer": "@hirayama1989 tasks.daily_catchability.analysis",
    "papers.hirayama1989.inputs": "@hirayama1989 tasks.daily_catchability.read",
    "papers.hirayama1989.practice": "tasks.daily_catchability.practice daily_catchability.PRACTICE",
    "papers.ishioka1982.answer": f"@ishioka1982 {_DOWN}.analysis {_DOWN}.fit {_DOWN}.season",
    "papers.ishioka1982.figures": f"@ishioka1982 {_DOWN}.figures",
    "papers.ishioka1982.inputs": f"@ishioka1982 {_DOWN}.inputs",
    "papers.ishioka1982.practice": f"tasks.depletion.practice depletion.PRACTICE {_RETIRED}",
    "papers.ishioka1985.answer": "@ishioka1985 tasks.vpa.result_tables",
    "papers.ishioka1985.inputs": "@ishioka1985 tasks.cohort.read tasks.vpa.fit tasks.vpa.options",
    "papers.ishioka1985.practice": "tasks.vpa.practice vpa.PRACTICE",
    "papers.ishioka1985.stock_figures": f"tasks.vpa.figures {_FITS}",
    "papers.ishioka1985._advice": "tasks.vpa.advice",
    "papers.ishioka1985._chain": "tasks.vpa.msy",
    "papers.ishioka1985._future_recruits": "tasks.vpa.future_recruits",
    "papers.ishioka1985._previous": "tasks.vpa.previous",
    "papers.ishioka1985._stock": "_compat.pickles",
    "papers.ishioka1985._tables": "tasks.vpa.tables",
    "papers.niwa2004.answer": "@niwa2004 tasks.schools.analysis",
    "papers.niwa2004.inputs": "@niwa2004 tasks.schools.read",
    "papers.niwa2004.practice": "tasks.schools.practice schools.PRACTICE",
    "papers.suda1970.answer": f"@suda1970 {_YIELD}.analysis tasks.common.curves {_FITS} HEADERS=CURVE_HEADERS",
    "papers.suda1970.figures": f"@suda1970 {_FITS}",
    "papers.suda1970.inputs": "@suda1970 tasks.sustainable_yield.read tasks.stock_recruit.read",
    "papers.suda1970.practice": "tasks.common.simulated_life sustainable_yield.PRACTICE",
    "papers.suda1970._pairs": "tasks.common.pairs",
    "presenting.answer": f"{_RETIRED} running.report",
    "presenting.answers": f"presenting.answer {_RETIRED}",
    "presenting.answers.catch_equation": "papers.ishioka1985.answer",
    "presenting.answers.catchability": "papers.hirayama1989.answer",
    "presenting.answers.depletion": "papers.ishioka1982.answer",
    "presenting.answers.school_size": "papers.niwa2004.answer",
    "presenting.answers.sustainable_yield": "papers.suda1970.answer",
    "presenting.checks": "compendium.checks",
    "presenting.explorers": _FIGURES,
    "presenting.folder": "compendium.reproduce",
    "presenting.pages": _RETIRED,
    "presenting.schematics": _FIGURES,
    "presenting.scorecard": "compendium.scorecard",
    "presenting.shell": "_compat.study compendium.study",
    "presenting.study": "running.study running.report",
    "reading.catalogue": "_compat.paper",
    "reading.columns": "tasks.common.vocabulary reading.forms",
    "reading.grid": "reading.worksheets Grid=Worksheet",
    "running.cures": "running.offers",
    "reading.headers": "reading.header_words reading.units",
    "reading.inputs": "papers.mortality reading.calendar",
    "reading.inputs.catchability": "papers.hirayama1989.inputs",
    "reading.inputs.cohort": "papers.ishioka1985.inputs",
    "reading.inputs.depletion": "papers.ishioka1982.inputs papers.catch_effort",
    "reading.inputs.schools": "papers.niwa2004.inputs",
    "reading.inputs.stock": "papers.suda1970.inputs tasks.common.pairs",
    "reading.locations": "presenting.locations",
    "reading.paper": "_compat.paper",
    "reading.records": f"{_RETIRED} reading.extraction",
    "reading.sheet": "reading.records Sheet=Records read_sheet=read_records",
    "reading.table": "reading.ages",
    "reading.worksheets": "reading.cells",
    "reading._cells": "reading.cells",
    "reading._sources": "reading.sources",
    "running.cli": "cli",
    "running.course": f"compendium.course {_RETIRED} running.practice papers.ishioka1982.practice",
    "running.kernel": "compendium.kernel compendium.notebooks",
    "running.manual": f"{_RETIRED} running.help",
    "running.reproduce": "compendium.reproduce",
    "running.rerun": f"{_RETIRED} running.summaries",
    "running.scorecard": "compendium.scorecard",
    "running.seasons": "running.pipeline running.cures",
    "running.study": "_compat.study compendium.study",
    "running.summary": f"{_RETIRED} running.summaries running.batches",
    "running._cases": "running.pipeline",
    "running._preview": "running.preview",
    "running._result": "_compat.pickles",
}


@cache
def _as_released(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that now takes a `route` or `options`, with the `paper` or the `settings` that it used to take."""
    signature, old_names = inspect.signature(function), {"route": "paper", "options": "settings"}
    kind = signature.parameters["options"].annotation if "options" in signature.parameters else None
    if "route" not in signature.parameters and not hasattr(kind, "from_settings"):
        return function
    released = signature.replace(
        parameters=[one.replace(name=old_names.get(name, name)) for name, one in signature.parameters.items()]
    )

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        bound = released.bind(*arguments, **keywords)
        if kind:
            bound.arguments["settings"] = kind.from_settings(bound.arguments["settings"])
        return function(*bound.args, **bound.kwargs)

    call.__signature__ = released  # type: ignore[attr-defined]
    return call


def _in_home(home: str, name: str) -> Any:
    if home.startswith("@"):
        return getattr(import_module("fishstock._compat.paper").PaperParts(home[1:]), name)
    if home.endswith(".PRACTICE"):
        recipe = import_module("fishstock.tasks").TASKS[home.removesuffix(".PRACTICE")].practice()
        return getattr(recipe, name.lower())
    return getattr(import_module(f"fishstock.{home}"), name)


def _moved_name(module: ModuleType, name: str) -> Any:
    """A name that has left a module. A submodule of that name is left for the import system to find."""
    words = MOVED[module.__name__.removeprefix("fishstock.")].split()
    is_submodule = "__path__" in vars(module) and find_spec(f"{module.__name__}.{name}")
    renamed = dict(word.split("=") for word in words if "=" in word)
    for home in () if is_submodule or name.startswith("__") else (word for word in words if "=" not in word):
        try:
            found = _in_home(home, renamed.get(name, name))
        except AttributeError:
            continue
        return _as_released(found) if inspect.isfunction(found) else found
    raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")


class _Loader(SourceFileLoader):
    """Loads a module if it still has a file, and then lets it find the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        if self.path:
            super().exec_module(module)
        module.__getattr__ = lambda name: _moved_name(module, name)  # type: ignore[method-assign]


class _Finder:
    """It comes first, since an upgrade can leave an empty old folder."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if not name.startswith("fishstock.") or name.removeprefix("fishstock.") not in MOVED:
            return None
        spec = PathFinder.find_spec(name, path)
        if not (spec and spec.origin):
            spec = ModuleSpec(name, None, is_package=True)
        spec.loader = _Loader(name, spec.origin or "")
        return spec


sys.meta_path.insert(0, _Finder())
