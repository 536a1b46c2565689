"""The classes that the pickles of commit 73cf9c0 name. Each turns itself into today's class as it is loaded."""

from typing import Any

from fishstock._compat.routes import find_route
from fishstock.reading.parameters import clean
from fishstock.running import results
from fishstock.tasks.vpa import fit
from fishstock.tasks.vpa.options import Options


def _with_route(state: dict[str, Any]) -> dict[str, Any]:
    """A result named its paper, and its warnings had no codes. Its tables are made again."""
    route = find_route(state["_name"])
    settings = clean({}, route.parameters) | state["_settings"]
    for values in [state["_values"]] if "_values" in state else [case.results for case in state["_cases"]]:
        if values:
            values["warning_codes"] = ["other"] * len(values["warnings"])
    kept = {name: value for name, value in state.items() if name not in ("_name", "tables")}
    return kept | {"_route": route, "_settings": settings}


class Result(results.Result):
    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(_with_route(state))
        self.__class__ = results.Result  # type: ignore[assignment]


class Results(results.Results):
    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(_with_route(state), _found=state["_cases"])
        self.__class__ = results.Results  # type: ignore[assignment]


class TableInput(fit.TableInput):
    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, options=Options.from_settings(state["settings"]))
        self.__class__ = fit.TableInput  # type: ignore[assignment]
