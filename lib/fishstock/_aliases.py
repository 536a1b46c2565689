"""Released import paths that have moved. This one table keeps them working."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_FIGURES = " ".join(f"papers.{key}.figures" for key in "ishioka1982 ishioka1985 hirayama1989 suda1970 niwa2004".split())
# An old module, and the modules that hold its names now. "Old=New" is a name that changed as well.
MOVED = {
    "reading.grid": "reading.worksheets Grid=Worksheet",
    "reading.sheet": "reading.records Sheet=Records read_sheet=read_records",
    "reading.columns": "papers.vocabulary reading.forms",
    "reading.catalogue": "papers reading.paper",
    "reading.inputs": "papers.mortality reading.calendar",
    "reading.inputs.depletion": "papers.ishioka1982.inputs",
    "reading.inputs.cohort": "papers.ishioka1985.inputs",
    "reading.inputs.catchability": "papers.hirayama1989.inputs",
    "reading.inputs.stock": "papers.suda1970.inputs",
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
    "presenting.study": "running.study",
}


class _Finder:
    """Makes an old module when it is imported. It comes first, since an upgrade can leave an empty old folder."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        moved = name.startswith("fishstock.") and name.removeprefix("fishstock.") in MOVED
        return ModuleSpec(name, self, is_package=True) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        names: dict[str, Any] = {}
        for word in MOVED[module.__name__.removeprefix("fishstock.")].split():
            old, renamed, new = word.partition("=")
            names = ({old: names[new]} if renamed else vars(import_module(f"fishstock.{word}"))) | names
        # An imported module, such as `cohort`, would hide the old submodule of that name.
        vars(module).update({n: v for n, v in names.items() if n[0] != "_" and not isinstance(v, ModuleType)})


sys.meta_path.insert(0, _Finder())
