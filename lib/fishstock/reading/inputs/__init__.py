"""Each notebook's own rules for its table and parameters. Every module has a `prepare(table, settings)`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fishstock.reading.errors import InputError
from fishstock.reading.table import Table

Settings = Mapping[str, Any]
MOST_MORTALITY = 30


def check_mortality(total: float, parameter: str = "natural_mortality") -> None:
    """Stop if natural mortality would leave nothing, which mostly means a rate in the wrong unit."""
    if total > MOST_MORTALITY:
        raise InputError(
            f"{parameter}: it adds up to {total:.3g} over the data, so no fish would survive. "
            "Give the rate per day if rows have dates, otherwise per period, and check for a mistyped date."
        )


def mortality_by_row(table: Table, settings: Settings) -> np.ndarray | None:
    """M from the table's column, else from the parameter, else None."""
    given = settings["natural_mortality"]
    if "natural_mortality" in table and given is not None:
        table.log.warnings.append(f"The file's natural mortality column was used, not the parameter ({given:g}).")
    return table.numbers("natural_mortality", given) if "natural_mortality" in table or given is not None else None


def sort_consecutive(table: Table, name: str) -> np.ndarray:
    """Sort the table by age or period, which must then rise in steps of one, and return that column."""
    table.sort(table.steps(name))
    values = table.steps(name)
    change = np.diff(values, prepend=values[0] - 1)
    table.refuse(change == 0, name, f"appears twice. Give one row for each {name}, or split the file with `by`.")
    if "duration" not in table:
        table.refuse(~np.isclose(change, 1), name, f"follows a gap. Give one row for each {name}, in steps of 1.")
    return values
