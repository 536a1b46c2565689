"""One folder for each paper, found by listing this package. Its `__init__` declares a `PAPER`."""

from importlib import import_module
from pkgutil import iter_modules

from fishstock.reading.errors import InputError, quoted, suggestion
from fishstock.reading.paper import Paper

_FOUND = [import_module(f"{__name__}.{folder.name}").PAPER for folder in iter_modules(__path__) if folder.ispkg]
PAPERS: dict[str, Paper] = {paper.key: paper for paper in sorted(_FOUND, key=lambda paper: paper.order)}


def find_paper(key: str) -> Paper:
    """The paper with this key."""
    if key not in PAPERS:
        raise InputError(f"There is no paper {quoted(key)}. {suggestion(key, PAPERS)}")
    return PAPERS[key]
