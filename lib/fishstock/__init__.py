"""Classic fish stock assessment. `assess` analyses one season, and `assess_many` several.

The library has five parts. Each imports only from those below it.

- `running`: the command line, papermill, and the `Study` that a notebook opens.
- `papers`: one folder for each source, with its columns, parameters, answer and figures.
- `presenting`: figures, tables, reports, output folders, and the comparison with the print.
- `reading`: files and DataFrames, to validated tables.
- `methods`: arrays in, frozen dataclasses out.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fishstock import _aliases  # noqa: F401
from fishstock.reading.errors import InputError

if TYPE_CHECKING:
    from fishstock.running._front_door import Result, assess, assess_many

    __version__: str

__all__ = ["InputError", "Result", "assess", "assess_many"]


def __getattr__(name: str) -> Any:
    """These load on first use, so that `import fishstock` is quick."""
    if name == "__version__":
        globals()[name] = import_module("importlib.metadata").version("fishstock")
        return globals()[name]
    if name in __all__:
        return getattr(import_module("fishstock.running._front_door"), name)
    raise AttributeError(f"module 'fishstock' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
