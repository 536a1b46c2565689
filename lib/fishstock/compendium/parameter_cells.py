"""A notebook's parameter cell, written from its task's `Options` in the form that papermill can read."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, get_args, get_origin

import nbformat

from fishstock.reading.options import CommonOptions
from fishstock.running.route import RUN_PARAMETERS
from fishstock.tasks import TASKS

_TYPES = {float: "float", int: "int", bool: "bool", list: "list", Mapping: "dict"}


def _type_name(annotation: Any) -> str:
    """Papermill cannot read `str | None` or a `Literal`, so a union is named by its first member."""
    first = get_args(annotation)[0] if type(None) in get_args(annotation) else annotation
    name = _TYPES.get(get_origin(first) or first, "str")
    return name if first is annotation else f"Optional[{name}]"


def _line(name: str, kind: str, value: Any, meaning: str) -> str:
    """Papermill drops a line that has a second equals sign, so any example is left out of the comment."""
    literal = "None" if value is None else str(value) if isinstance(value, bool) else json.dumps(value)
    comment = meaning.partition(", as ")[0].replace("`", "")
    return f"{name}: {kind} = {literal}  # {comment}"


def parameter_cell(task: str, values: Mapping[str, Any], further: Sequence[str] = ()) -> str:
    """The method's parameters, with these `values` in place of the defaults, and then those of the file."""
    options = TASKS[task].options
    lines = {
        name: _line(
            name, _type_name(options.__dataclass_fields__[name].type), values.get(name, one.default), one.meaning
        )
        for name, one in options.parameters().items()
    }
    common = [lines.pop(name) for name in CommonOptions.parameters()]
    files = [
        "data: Optional[str] = None  # your text file or workbook, or None for the notebook's own data",
        "output_dir: Optional[str] = None  # the folder for the results",
    ]
    return "\n".join(["# fmt: off", "from typing import Optional", "", *lines.values(), *further, "", *files, *common])


def with_current_parameters(
    notebook: nbformat.NotebookNode, task: str, values: Mapping[str, Any]
) -> nbformat.NotebookNode:
    """The notebook with that cell written again. Any parameter that is the notebook's own stays."""
    (cell,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", []))
    known = TASKS[task].options.parameters().keys() | RUN_PARAMETERS.keys()
    own = [line for line in cell.source.splitlines() if " = " in line and line.partition(":")[0] not in known]
    cell.source = parameter_cell(task, values, own)
    return notebook
