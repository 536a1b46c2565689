"""Weight at age. Ages are in years, rates per year, and weight is in the unit of `final_weight`."""

import numpy as np
from numpy.typing import ArrayLike


def bertalanffy(age: ArrayLike, final_weight: float, rate: float, origin: float, power: float = 3) -> np.ndarray:
    """W = W_inf (1 - exp(-K (t - t0)))^b, and zero before the age t0."""
    return final_weight * np.maximum(-np.expm1(-rate * np.subtract(age, origin)), 0) ** power


def gompertz(age: ArrayLike, final_weight: float, share: float, base: float, origin: float) -> np.ndarray:
    """W = W_inf c^(3 r^(t0 - t)), as Suda (1970) writes it: at age t0, length is the `share` c of its limit."""
    return final_weight * share ** (3 * base ** np.subtract(origin, age))
