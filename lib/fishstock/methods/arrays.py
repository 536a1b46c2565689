"""The argument check that the methods share."""

import numpy as np
from numpy.typing import ArrayLike


def non_negative(values: ArrayLike, name: str) -> np.ndarray:
    """Return `values` as floats, or raise `ValueError` if any is negative, NaN or infinite."""
    array = np.asarray(values, dtype=float)
    if isinstance(values, float) and 0 <= values < np.inf:
        return array
    valid = np.isfinite(array) & (array >= 0)
    if not valid.all():
        raise ValueError(f"{name} must be finite and not negative, got {array[~valid].flat[0]:g}")
    return array
