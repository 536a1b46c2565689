"""Released import paths that have moved. This one table keeps them working."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_KEYS = ("ishioka1982", "ishioka1985", "hirayama1989", "suda1970", "niwa2004")
_FIGURES = " ".join(f"papers.{key}.figures" for key in _KEYS)
# An old module, and the modules that hold its names now. "Old=New" is a name that changed as well.
# A module that still exists, and lost only some names, asks `moved_name` for them.
MOVED = {
    "reading.grid": "reading.worksheets Grid=Worksheet",
    "reading.sheet": "reading.records Sheet=Records read_sheet=read_records",
    "reading.columns": "papers.vocabulary reading.forms",
    "reading.catalogue": "papers reading.paper",
    "reading.inputs": "papers.mortality reading.calendar",
    "reading.inputs.depletion": "papers.ishioka1982.inputs papers.catch_effort",
    "reading.inputs.cohort": "papers.ishioka1985.inputs",
    "reading.inputs.catchability": "papers.hirayama1989.inputs",
    "reading.inputs.stock": "papers.suda1970.inputs papers.suda1970._pairs",
    "reading.inputs.schools": "papers.niwa2004.inputs",
    "presenting.answers": "presenting.answer",
    "presenting.answers.depletion": "papers.ishioka1982.answer",
    "presenting.answers.catch_equation": "papers.ishioka1985.answer",
    "presenting.answers.catchability": "papers.hirayama1989.answer",
    "presenting.answers.sustainable_yield": "papers.suda1970.answer",
    "presenting.answers.school_size": "papers.niwa2004.answer",
    "presenting.explorers": _FIGURES,
    "presenting.schematics": _FIGURES,
    "presenting.scorecard": "running.scorecard",
    "presenting.study": "running.study presenting.answer",
    "running.course": "papers.ishioka1982.practice",
}


_STILL_HERE = ()
MOVED["running.course"] += " compendium.course"
MOVED |= {
    "running._cases": "running.pipeline",
    "running._commands": "running.commands",
    "running._cures": "running.cures",
    "running._delivery": "running.delivery",
    "running._front_door": "running.calls",
    "running._practice": "running.practice",
    "running._preview": "running.preview",
    "running._result": "running.results",
    "running._settings_file": "running.settings_file",
    "running.manual": "running.help",
    "running.rerun": "running.run",
    "running.summary": "running.summaries",
    "running._portable": "compendium.notebooks",
    "running.kernel": "compendium.kernel",
    "running.reproduce": "compendium.reproduce",
    "running.scorecard": "compendium.scorecard",
    "running.study": "compendium.study",
    "running.cli": "cli",
    "running._earlier_notebooks": "_compat.notebooks",
    "presenting._agreement": "compendium.agreement",
    "presenting._sections": "compendium.sections",
    "presenting.checks": "compendium.checks",
    "presenting._moves": "presenting.moves",
    "presenting.shell": "_compat.skipping",
    "reading._cells": "reading.cells",
    "reading._copies": "reading.copies",
    "reading._cross_tables": "reading.cross_tables",
    "reading._header_words": "reading.header_words",
    "reading._lowestoft": "reading.lowestoft",
    "reading._readings": "reading.readings",
    "reading._sources": "reading.sources",
    "reading._views": "reading.views",
    "reading._workbooks": "reading.workbooks",
    "reading.locations": "presenting.locations",
    "reading.paper": "_compat.paper",
    "papers._faults": "tasks.common.faults",
    "papers._units": "tasks.common.units",
    "papers.catch_effort": "tasks.common.catch_effort",
    "papers.mortality": "tasks.common.mortality",
    "papers.vocabulary": "tasks.common.vocabulary",
    "papers.hirayama1989.answer": "tasks.daily_catchability.analysis",
    "papers.hirayama1989.inputs": "tasks.daily_catchability.read",
    "papers.hirayama1989.practice": "tasks.daily_catchability.practice",
    "papers.ishioka1982._forms": "tasks.removal.forms",
    "papers.ishioka1982._labels": "tasks.removal.labels",
    "papers.ishioka1982._long": "tasks.removal.long",
    "papers.ishioka1982._wide": "tasks.removal.wide",
    "papers.ishioka1982._tasks": "tasks.removal.read",
    "papers.ishioka1982._practice_removal": "tasks.removal.practice",
    "papers.ishioka1982.practice": "tasks.depletion.practice",
    "papers.ishioka1982.answer": "tasks.common.fishing_down.analysis",
    "papers.ishioka1982._season_answer": "tasks.common.fishing_down.season",
    "papers.ishioka1982.inputs": "tasks.common.fishing_down.inputs",
    "papers.ishioka1985._advice": "tasks.vpa.advice",
    "papers.ishioka1985._advice_answer": "tasks.vpa.advice_answer",
    "papers.ishioka1985._catches": "tasks.vpa.catches",
    "papers.ishioka1985._chain": "tasks.vpa.msy",
    "papers.ishioka1985._diagnostics": "tasks.vpa.diagnostics",
    "papers.ishioka1985._files": "tasks.vpa.files",
    "papers.ishioka1985._folder": "tasks.vpa.folder",
    "papers.ishioka1985._future_recruits": "tasks.vpa.future_recruits",
    "papers.ishioka1985._grids": "tasks.vpa.grids",
    "papers.ishioka1985._index_settings": "tasks.vpa.index_settings",
    "papers.ishioka1985._indices": "tasks.vpa.indices",
    "papers.ishioka1985._previous": "tasks.vpa.previous",
    "papers.ishioka1985._status": "tasks.vpa.status",
    "papers.ishioka1985._stock": "tasks.vpa.stock",
    "papers.ishioka1985._stock_tables": "tasks.vpa.result_tables",
    "papers.ishioka1985._tables": "tasks.vpa.tables",
    "papers.ishioka1985._tasks": "tasks.vpa.read",
    "papers.ishioka1985.practice": "tasks.vpa.practice",
    "papers.ishioka1985.stock_figures": "tasks.vpa.figures",
    "papers.ishioka1985._practice_cohort": "tasks.cohort.practice",
    "papers.ishioka1985.answer": "tasks.cohort.analysis",
    "papers.ishioka1985.inputs": "tasks.cohort.read",
    "papers.niwa2004._tally": "tasks.schools.tally",
    "papers.niwa2004.answer": "tasks.schools.analysis",
    "papers.niwa2004.inputs": "tasks.schools.read",
    "papers.niwa2004.practice": "tasks.schools.practice",
    "papers.suda1970._brood": "tasks.stock_recruit.brood",
    "papers.suda1970._pairs_answer": "tasks.stock_recruit.analysis",
    "papers.suda1970._practice_stock_recruit": "tasks.stock_recruit.practice",
    "papers.suda1970._pairs": "tasks.common.pairs",
    "papers.suda1970._tasks": "tasks.sustainable_yield.layouts",
    "papers.suda1970.answer": "tasks.sustainable_yield.analysis",
    "papers.suda1970.inputs": "tasks.sustainable_yield.read",
    "papers.suda1970.practice": "tasks.sustainable_yield.practice",
}


def _names(old_module: str) -> dict[str, Any]:
    names: dict[str, Any] = {}
    for word in MOVED[old_module.removeprefix("fishstock.")].split():
        old, renamed, new = word.partition("=")
        names = ({old: names[new]} if renamed else vars(import_module(f"fishstock.{word}"))) | names
    # An imported module, such as `cohort`, would hide the old submodule of that name.
    return {name: value for name, value in names.items() if name[0] != "_" and not isinstance(value, ModuleType)}


def moved_name(module: str, name: str) -> Any:
    """A name that has left a module."""
    if name.startswith("_") or name not in (names := _names(module)):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return names[name]


class _Finder:
    """Makes an old module when it is imported. It comes first, since an upgrade can leave an empty old folder."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        moved = name.startswith("fishstock.") and name.removeprefix("fishstock.") in MOVED.keys() - _STILL_HERE
        return ModuleSpec(name, self, is_package=True) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(_names(module.__name__))


sys.meta_path.insert(0, _Finder())
