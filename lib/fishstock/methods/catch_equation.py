"""Baranov's catch equation for one period: its approximations and its exact solution.

F and M are the fishing and natural mortality over the whole period (no unit), and Z = F + M.
Catch and stock share any one unit. Arguments broadcast. Equation numbers are Ishioka & Kishida's (1985).
"""

import numpy as np
import scipy  # its parts load on first use, which keeps the reader quick to start
from numpy.typing import ArrayLike

from fishstock.methods.arrays import non_negative

MAX_STEPS = 100


def mean_survival(mortality: ArrayLike) -> np.ndarray:
    """Share of the starting stock alive on average over the period: g(Z) = (1 - exp(-Z)) / Z, g(0) = 1."""
    return scipy.special.exprel(np.negative(mortality))


def exploitation_rate(fishing: ArrayLike, natural: ArrayLike) -> np.ndarray:
    """Share of the starting stock that is caught: C / N = F g(F + M) (eq. 1)."""
    return np.multiply(fishing, mean_survival(np.add(fishing, natural)))


def pope_function(fishing: ArrayLike, natural: ArrayLike) -> np.ndarray:
    """The factor psi in N = N' exp(M) + psi C, with N' the survivors: psi = g(F) / g(F + M) (eqs. 3, 5)."""
    return mean_survival(fishing) / mean_survival(np.add(fishing, natural))


def pope_factor(natural: ArrayLike) -> np.ndarray:
    """Pope's approximation to psi, exact if all are caught at mid-period: exp(M / 2) (eq. 14)."""
    return np.exp(np.divide(natural, 2))


def nagai_factor(natural: ArrayLike) -> np.ndarray:
    """Nagai's approximation to psi, its limit as F tends to 0: M / (1 - exp(-M)) (eq. 8)."""
    return 1 / mean_survival(natural)


def solve_forward(catch: ArrayLike, stock: ArrayLike, natural: ArrayLike) -> np.ndarray:
    """The F that takes `catch` from a starting `stock`, to near machine precision, for any 0 <= C < N.

    With u = C / N, the root of F g(F + M) = u is at least max(-ln(1 - u), M u / (1 - u)). The curve is
    concave in F, so Newton's method climbs from that bound to the root and never overshoots.
    """
    catch, stock, natural = np.broadcast_arrays(
        non_negative(catch, "catch"), non_negative(stock, "stock"), non_negative(natural, "natural mortality")
    )
    if (impossible := catch >= stock).any():
        raise ValueError(
            f"a catch of {catch[impossible].flat[0]:g} cannot come from a stock of "
            f"{stock[impossible].flat[0]:g}: the catch must be less than the stock"
        )
    caught, spared = catch / stock, (stock - catch) / stock
    # Work with the smaller of u and 1 - u, which keeps its digits.
    light = caught < 0.5
    without_nature = np.where(light, -np.log1p(-np.minimum(caught, 0.5)), -np.log(spared))
    fishing = np.maximum(without_nature, natural * caught / spared)
    for _ in range(MAX_STEPS):
        total = fishing + natural
        divisor = np.where(total > 0, total, 1.0)
        natural_share, alive = np.where(total > 0, natural / divisor, 1.0), mean_survival(total)
        escaping = fishing / divisor * np.exp(-total)
        shortfall = np.where(light, caught - fishing * alive, natural_share + escaping - spared)
        step = shortfall / (natural_share * alive + escaping)
        fishing = fishing + step
        # Convergence is quadratic: after a step this small, only rounding error is left.
        if (np.abs(step) <= 1e-9 * fishing + 1e-300).all():
            return fishing
    raise ArithmeticError("Newton's method did not converge on the catch equation")


def solve_backward(catch: ArrayLike, survivors: ArrayLike, natural: ArrayLike) -> np.ndarray:
    """The F that takes `catch` and leaves `survivors`, to near machine precision.

    Iterates F = ln(1 + psi(F, M) exp(-M) C / N'), which is eq. 18 with its sign corrected.
    """
    catch, survivors = non_negative(catch, "catch"), non_negative(survivors, "survivors")
    natural = non_negative(natural, "natural mortality")
    if (survivors == 0).any():
        raise ValueError("survivors must be above zero: no finite F leaves none")
    ratio = catch / survivors * np.exp(-natural)
    fishing = np.log1p(nagai_factor(natural) * ratio)
    for _ in range(MAX_STEPS):
        previous, fishing = fishing, np.log1p(pope_function(fishing, natural) * ratio)
        if np.allclose(fishing, previous, rtol=4e-15, atol=1e-300):
            return fishing
    raise ArithmeticError("the backward iteration did not converge on the catch equation")
