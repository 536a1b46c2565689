"""What a notebook needs from its kernel: to skip the paper's cells, and to see what papermill injected."""

import ast
from collections.abc import Iterable

from IPython import get_ipython

PAPER_ONLY = "# Paper only"
"""A code cell that starts with this line is skipped too, wherever it stands."""

_unsuited: set[str] = set()


def _skip(lines: list[str]) -> list[str]:
    source = "".join(lines).strip()
    return [] if source in _unsuited or source.startswith(PAPER_ONLY) else lines


def skip_paper_cells(skip: bool, sources: Iterable[str] = ()) -> None:
    """From now on, run marked cells and those with these `sources` as if they were empty; or stop doing so.

    A kernel is not told a cell's tags, so it knows a cell by its text.
    """
    _unsuited.clear()
    _unsuited.update(source.strip() for source in sources)
    if shell := get_ipython():
        others = [step for step in shell.input_transformers_cleanup if step is not _skip]
        shell.input_transformers_cleanup[:] = [*others, _skip] if skip else others


def injected_names() -> list[str]:
    """The parameters that papermill was given. It only warns of one that the notebook does not have."""
    history = shell.history_manager.input_hist_raw if (shell := get_ipython()) else []
    cells = [source for source in history if source.startswith("# Parameters\n")][-1:]
    statements = [statement for source in cells for statement in ast.parse(source).body]
    return [ast.unparse(statement.targets[0]) for statement in statements if isinstance(statement, ast.Assign)]
