"""Natural mortality as an input, which several tasks share."""

import numpy as np

from fishstock.reading.errors import Cure, InputError
from fishstock.reading.table import Table

MOST_MORTALITY = 30
ANY_MORTALITY = Cure({"natural_mortality": 0.2}, "With your own stock's natural mortality in place of 0.2")


def check_mortality(total: float, parameter: str = "natural_mortality") -> None:
    """Stop if natural mortality would leave nothing, which mostly means a rate in the wrong unit."""
    if total > MOST_MORTALITY:
        raise InputError(
            f"{parameter}: it adds up to {total:.3g} over the data, so no fish would survive. "
            "Give the rate per day if rows have dates, otherwise per period, and check for a mistyped date."
        )


def mortality_by_row(table: Table, given: float | None) -> np.ndarray | None:
    """M from the table's column, else from the parameter, else None."""
    if "natural_mortality" in table and given is not None:
        table.log.add_warning(
            f"The file's natural mortality column was used, not the parameter ({given:g}).", "settings.mortality_column"
        )
    return (
        None if given is None and "natural_mortality" not in table else table.numbers("natural_mortality", given or 0.0)
    )
