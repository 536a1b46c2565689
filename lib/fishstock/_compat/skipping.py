"""What a notebook needs from its kernel: to skip the cells that do not apply, and to see what papermill injected."""

import ast
import hashlib
from collections.abc import Iterable, Mapping

from IPython import get_ipython

from fishstock.compendium.sections import OF_THE_PAPER

PAPER_ONLY = "# Paper only"
"""A code cell that starts with this line is skipped on other data, wherever it stands."""

_reasons: dict[str, str] = {}


def _digest(source: str) -> str:
    return hashlib.sha256(source.strip().encode()).hexdigest()[:10]


def _skip(lines: list[str]) -> list[str]:
    source = "".join(lines).strip()
    reason = _reasons.get(PAPER_ONLY if source.startswith(PAPER_ONLY) else _digest(source))
    if reason is None:
        return lines
    notice = f"This cell was skipped, because {reason}."
    return [f"print({notice!r})\n"]


def _skip_cells(reasons: Mapping[str, str]) -> None:
    """From now on, a cell whose digest is here only prints its reason. A kernel is not told a cell's tags."""
    _reasons.clear()
    _reasons.update(reasons)
    if shell := get_ipython():
        others = [step for step in shell.input_transformers_cleanup if step is not _skip]
        shell.input_transformers_cleanup[:] = [*others, _skip] if reasons else others


def skip_paper_cells(skip: bool, sources: Iterable[str] = ()) -> None:
    """From now on, skip the marked cells and those with these `sources`, with a notice; or stop doing so."""
    _skip_cells(dict.fromkeys([PAPER_ONLY, *map(_digest, sources)] if skip else [], OF_THE_PAPER))


def injected_names() -> list[str]:
    """The parameters that papermill was given. It only warns of one that the notebook does not have."""
    history = shell.history_manager.input_hist_raw if (shell := get_ipython()) else []
    cells = [source for source in history if source.startswith("# Parameters\n")][-1:]
    statements = [statement for source in cells for statement in ast.parse(source).body]
    return [ast.unparse(statement.targets[0]) for statement in statements if isinstance(statement, ast.Assign)]
