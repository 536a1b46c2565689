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


_STILL_HERE = ("running.course",)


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
