"""One folder for each paper, found by listing this package. Its `__init__` declares a `PAPER`, with its tasks."""

from dataclasses import replace
from importlib import import_module
from pkgutil import iter_modules

from fishstock._compat.paper import Paper
from fishstock.reading.errors import InputError, quoted, suggestion

_FOUND = [import_module(f"{__name__}.{folder.name}").PAPER for folder in iter_modules(__path__) if folder.ispkg]
PAPERS: dict[str, Paper] = {paper.key: paper for paper in sorted(_FOUND, key=lambda paper: paper.order)}
TASKS: dict[str, Paper] = {task.name: replace(paper, task=task) for paper in PAPERS.values() for task in paper.tasks}
"""Each task's paper, limited to that task."""


def find_paper(key: str) -> Paper:
    """The paper with this key, or the one that does this task."""
    known = TASKS | PAPERS
    if (name := key.replace("-", "_")) not in known:
        raise InputError(f"There is no task or paper {quoted(key)}. {suggestion(key, known)}")
    return known[name]
