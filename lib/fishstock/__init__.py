"""Classic fish stock assessment. There is one function for each task:

    depletion            stock size from a catch rate that falls over one season
    removal              stock size from a few removal passes
    daily_catchability   depletion when some days are better for fishing than others
    cohort               one year class, from its catches
    vpa                  stock status and catch advice, from catch at age
    stock_recruit        stock-recruit curves, and MSY for salmon
    sustainable_yield    yield per recruit, reference points and MSY
    schools              a pelagic stock, from the sizes of its schools

Each takes a DataFrame or a file's name. Its result has `estimate`, `lower`, `upper` and `unit`, and the methods
`summary()`, `plot()` and `save()`. `preview` shows how a table would be read.

>>> import fishstock
>>> fishstock.removal([77, 50, 37]).estimate
233.0
"""

import typing as _typing
from importlib import import_module as _import_module

from fishstock._compat import aliases as _aliases  # noqa: F401
from fishstock.reading.errors import InputError

if _typing.TYPE_CHECKING:
    from fishstock.api import (
        assess,
        assess_many,
        cohort,
        daily_catchability,
        depletion,
        example,
        preview,
        removal,
        schools,
        stock_recruit,
        sustainable_yield,
        vpa,
    )
    from fishstock.running.results import Result, Results

    __version__: str

__all__ = [
    "InputError",
    "Result",
    "Results",
    "assess",
    "assess_many",
    "cohort",
    "daily_catchability",
    "depletion",
    "example",
    "preview",
    "removal",
    "schools",
    "stock_recruit",
    "sustainable_yield",
    "vpa",
]


_FOR_NOTEBOOKS = {
    "compendium.study": "Study",
    "papers.hirayama1989.diagnosis": "SlipSearch table_of",
    "papers.hirayama1989.figures": "",
    "papers.ishioka1982.figures": "",
    "papers.ishioka1985.figures": "",
    "papers.niwa2004.figures": "",
    "papers.suda1970.figures": "",
    "presenting.display": "",
    "presenting.plots": "",
}
"""The public names are those in `__all__`, those in `fishstock.methods`, and these. No name means the whole module."""


def __getattr__(name: str) -> _typing.Any:
    """These load on first use, so that `import fishstock` is quick."""
    if name == "__version__":
        globals()[name] = _import_module("importlib.metadata").version("fishstock")
        return globals()[name]
    if name in __all__:
        return getattr(_import_module("fishstock.api"), name)
    if name == "methods":
        return _import_module("fishstock.methods")
    raise AttributeError(f"module 'fishstock' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, "methods", "__version__"])
