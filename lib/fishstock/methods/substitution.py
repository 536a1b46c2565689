"""The successive substitution of Ishioka & Kishida (1985), as published, with every iterate kept.

It is here to be studied. To solve the catch equation, use `catch_equation`, which has no failure region.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishstock.methods.arrays import non_negative
from fishstock.methods.catch_equation import MAX_STEPS, nagai_factor, pope_function

Direction = Literal["forward", "backward"]


@dataclass(frozen=True)
class Trace:
    """The iterates psi(n) and F(n) along the first axis; index 0 is n = 1, Nagai's value.

    `passes` counts the substitutions made until the stopping rule was met. All are NaN where the method
    fails, which is where 1 - psi(1) u <= 0.
    """

    factor: np.ndarray
    fishing: np.ndarray
    passes: np.ndarray


def fishing_from_factor(
    factor: ArrayLike, ratio: ArrayLike, natural: ArrayLike, direction: Direction = "forward"
) -> np.ndarray:
    """F for a trial psi: -ln(1 - psi u) forward (eq. 17), ln(1 + psi u' exp(-M)) backward (eq. 18, corrected).

    `ratio` is u = C / N forward and u' = C / N' backward. NaN where the logarithm does not exist.
    """
    product = np.multiply(factor, ratio)
    if direction == "backward":
        return np.log1p(product * np.exp(np.negative(natural)))
    return -np.log1p(-np.where(product < 1, product, np.nan))


def substitute(
    ratio: ArrayLike, natural: ArrayLike, direction: Direction = "forward", tolerance: float = 1e-5
) -> Trace:
    """Alternate F(n) from psi(n) and psi(n+1) = psi(F(n), M), until psi changes by less than `tolerance`."""
    if direction not in ("forward", "backward"):
        raise ValueError(f"direction must be 'forward' or 'backward', got {direction!r}")
    ratio, natural = np.broadcast_arrays(non_negative(ratio, "ratio"), non_negative(natural, "M"))
    fishing = [fishing_from_factor(nagai_factor(natural), ratio, natural, direction)]
    failed = np.isnan(fishing[0])
    factor = [np.where(failed, np.nan, nagai_factor(natural))]
    passes = np.full(ratio.shape, np.nan)
    for count in range(1, MAX_STEPS):
        factor.append(pope_function(fishing[-1], natural))
        fishing.append(fishing_from_factor(factor[-1], ratio, natural, direction))
        passes[np.isnan(passes) & (np.abs(factor[-1] - factor[-2]) < tolerance)] = count
        if (failed | ~np.isnan(passes)).all():
            break
    return Trace(np.array(factor), np.array(fishing), passes)
