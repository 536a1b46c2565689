"""Cohort analysis: one group of fish followed through its catches, period by period.

`natural` is the natural mortality over each period: one number, or one per period. For periods of unequal
length pass rate times length, and divide the resulting F by the length. `idle` is the natural mortality
that acts before each period, since the end of the last. Stocks are in the unit of the catch.

All rests on eqs. 20-21 of Ishioka & Kishida (1985): N0 = Hm + Ne exp(M_T), with Hm the sum of
f_t C_t exp(natural mortality before period t).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishstock.methods import catch_equation
from fishstock.methods.arrays import non_negative

Factor = Literal["exact", "pope", "nagai"]
_FACTORS: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "exact": catch_equation.pope_function,
    "pope": lambda _, natural: catch_equation.pope_factor(natural),
    "nagai": lambda _, natural: catch_equation.nagai_factor(natural),
}


@dataclass(frozen=True)
class Cohort:
    """The stock at the start of each period, each period's F, and the totals of the run."""

    stock: np.ndarray
    fishing: np.ndarray
    natural_deaths: np.ndarray
    n0: float
    final_stock: float
    minimum_stock: float

    @property
    def survival(self) -> float:
        """S_T = Ne / N0."""
        return self.final_stock / self.n0


class StockExhausted(ValueError):
    """A forward run met a catch that the remaining stock could not give. `period` counts from 0."""

    def __init__(self, period: int, catch: float, stock: float) -> None:
        super().__init__(f"period {period + 1} has a catch of {catch:g}, but only {stock:.6g} are left")
        self.period = period


class _Periods:
    """Validated catches with their mortality clock."""

    def __init__(self, catch: ArrayLike, natural: ArrayLike, idle: ArrayLike) -> None:
        self.catch = np.atleast_1d(non_negative(catch, "catch"))
        self.natural = np.broadcast_to(non_negative(natural, "natural mortality"), self.catch.shape)
        self.idle = np.broadcast_to(non_negative(idle, "idle mortality"), self.catch.shape)
        elapsed = np.cumsum(self.natural + self.idle)
        self.total = float(elapsed[-1])
        self.raising = np.exp(elapsed - self.natural)

    def needed(self, fishing: np.ndarray, factor: Factor = "exact") -> np.ndarray:
        """Each period's part of Hm: the fish needed at the outset to supply its catch."""
        return _FACTORS[factor](fishing, self.natural) * self.catch * self.raising

    def cohort(self, stock: np.ndarray, fishing: np.ndarray, n0: float, factor: Factor = "exact") -> Cohort:
        total = fishing + self.natural
        deaths = stock * self.natural * catch_equation.mean_survival(total)
        final = float(stock[-1] * np.exp(-total[-1]))
        return Cohort(stock, fishing, deaths, n0, final, float(self.needed(fishing, factor).sum()))

    def solve(self, unfished: Callable[[float], float], factor: Factor) -> Cohort:
        """Backward substitution on all periods at once. `unfished` gives Ne exp(M_T) from Hm."""
        fishing = np.zeros_like(self.catch)
        for _ in range(10 * catch_equation.MAX_STEPS):
            needed = self.needed(fishing, factor)
            remaining = np.append(np.cumsum(needed[::-1])[::-1], 0.0) + unfished(float(needed.sum()))
            previous, fishing = fishing, np.log1p(needed / remaining[1:])
            if (np.abs(fishing - previous) <= 1e-13 * fishing + 1e-300).all():
                return self.cohort(remaining[:-1] / self.raising, fishing, float(remaining[0]), factor)
        raise ArithmeticError("the cohort analysis did not converge")


def forward(catch: ArrayLike, natural: ArrayLike, initial_stock: float, idle: ArrayLike = 0.0) -> Cohort:
    """Run forward from N0: solve each period's F exactly, then N' = N exp(-F - M)."""
    periods = _Periods(catch, natural, idle)
    stock, fishing = np.empty_like(periods.catch), np.empty_like(periods.catch)
    alive = float(non_negative(initial_stock, "initial stock"))
    for period, (caught, mortality) in enumerate(zip(periods.catch, periods.natural)):
        stock[period] = alive = alive * np.exp(-periods.idle[period])
        if caught >= alive:
            raise StockExhausted(period, caught, alive)
        fishing[period] = catch_equation.solve_forward(caught, alive, mortality)
        alive *= np.exp(-fishing[period] - mortality)
    return periods.cohort(stock, fishing, float(initial_stock))


def backward(
    catch: ArrayLike, natural: ArrayLike, final_stock: float, idle: ArrayLike = 0.0, factor: Factor = "exact"
) -> Cohort:
    """Run backward from the survivors Ne at the end of the last period."""
    if not 0 < final_stock < np.inf:
        raise ValueError(f"the final stock must be above zero, got {final_stock:g}")
    periods = _Periods(catch, natural, idle)
    return periods.solve(lambda _: final_stock * np.exp(periods.total), factor)


def from_terminal_f(catch: ArrayLike, natural: ArrayLike, terminal_f: float, factor: Factor = "exact") -> Cohort:
    """Run backward from the last period's F. That period's stock is C / (F g(F + M)) under any `factor`."""
    periods = _Periods(catch, natural, 0.0)
    if not (0 < terminal_f < np.inf and periods.catch[-1] > 0):
        raise ValueError("a terminal F needs to be above zero, and so does the last catch")
    last = periods.catch[-1] / catch_equation.exploitation_rate(terminal_f, periods.natural[-1])
    stock, fishing = np.array([last]), np.array([float(terminal_f)])
    if periods.catch.size > 1:
        earlier = backward(periods.catch[:-1], periods.natural[:-1], float(last), factor=factor)
        stock, fishing = np.append(earlier.stock, stock), np.append(earlier.fishing, fishing)
    return periods.cohort(stock, fishing, float(stock[0]), factor)


def from_survival(
    catch: ArrayLike, natural: ArrayLike, survival: float, idle: ArrayLike = 0.0, factor: Factor = "exact"
) -> Cohort:
    """The run that ends at Ne / N0 = S_T: N0 = Hm / (1 - S_T exp(M_T)) (Ishioka & Inoko 1982, Method 3)."""
    periods = _Periods(catch, natural, idle)
    spared = survival * np.exp(periods.total)
    if not 0 < spared < 1 - 1e-12:
        raise ValueError(
            f"the survival rate must be above 0 and below {np.exp(-periods.total):.4g}, "
            f"which natural mortality alone would leave, but it is {survival:.4g}"
        )
    if not periods.catch.any():
        raise ValueError("nothing was caught, so a survival rate cannot fix the size of the stock")
    return periods.solve(lambda minimum: minimum * spared / (1 - spared), factor)


def minimum_stock(catch: ArrayLike, natural: ArrayLike, idle: ArrayLike = 0.0) -> float:
    """Honma's minimum stock as Ishioka & Inoko (1982) redefine it: Hm = N0 - Ne exp(M_T).

    The trial N0 is ten times the catch, as they advise, or more where natural mortality would exhaust that.
    """
    periods = _Periods(catch, natural, idle)
    upper_bound = periods.needed(np.zeros_like(periods.catch)).sum()
    if upper_bound == 0:
        return 0.0
    trial = max(10 * periods.catch.sum(), 2 * upper_bound)
    return periods.solve(lambda minimum: trial - minimum, "exact").minimum_stock
