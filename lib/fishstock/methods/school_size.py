"""Niwa's (2004) law of school sizes, and his regression estimate of the stock.

The number of schools of size N is W(N) = theta1 g(N / m) / N, with g(x) = exp(-x (1 - exp(-x) / 2)) and m
the mean size: that of the school in which the average fish swims. Sizes are in any one unit.
"""

from dataclasses import dataclass
from math import nan

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar
from scipy.special import exp1, gammaincc

from fishstock.methods.regression import t_quantile
from fishstock.methods.size_classes import SizeClasses

# g(x) is the sum over k of exp(-x) (x exp(-x) / 2)^k / k!, which integrates term by term.
_TERMS = np.arange(1.0, 14.0)
SHAPE_INTEGRAL = float(1 + (0.5**_TERMS / (_TERMS + 1) ** (_TERMS + 1)).sum())
"""I, the integral of g from 0 to infinity."""
NO_CUT_OFF = "the counts do not fall away at large sizes, so they do not fix a mean size"


def log_shape(x: ArrayLike) -> np.ndarray:
    """ln g(x)."""
    return np.negative(x) * (1 - np.exp(np.negative(x)) / 2)


def law(size: ArrayLike, level: float, mean_size: float) -> np.ndarray:
    """W(N) = theta1 g(N / m) / N, in schools per unit of size (eq. 38). `level` is theta1."""
    return level * np.exp(log_shape(np.divide(size, mean_size))) / size


def normalising_factor(fish: float, mean_size: float) -> float:
    """The theta1 at which the law holds `fish` in all: fish / (I m) (eqs. 52, 63)."""
    return fish / (SHAPE_INTEGRAL * mean_size)


def schools_above(x: ArrayLike) -> np.ndarray:
    """The integral of g(u) / u from x to infinity: schools larger than x m, per unit of theta1."""
    x = np.asarray(x, dtype=float)
    series = gammaincc(_TERMS, (_TERMS + 1) * x[..., None]) / (_TERMS * (2 * _TERMS + 2) ** _TERMS)
    return exp1(x) + series.sum(axis=-1)


def search_grid(classes: SizeClasses) -> np.ndarray:
    """Values of ln m that bracket any mean size that these classes could reveal."""
    largest = max(classes.lower[-1], classes.upper[np.isfinite(classes.upper)].max())
    return np.log(largest * np.geomspace(1 / 600, 1e3, 81))


@dataclass(frozen=True)
class SchoolFit:
    """The source's estimate. `stock` is S = I theta1 theta2, and `direct_stock` is S' = sum(N W dN).

    With a school density both are in units of size per unit area; without one they are an index. `frequency`
    is the normalised W of each class, and `used` marks the classes in the regression.
    """

    size: np.ndarray
    frequency: np.ndarray
    used: np.ndarray
    direct_mean_size: float
    direct_stock: float
    level: float = nan
    mean_size: float = nan
    mean_size_se: float = nan
    problem: str = ""

    @property
    def stock(self) -> float:
        """S (eq. 57)."""
        return SHAPE_INTEGRAL * self.level * self.mean_size

    @property
    def bias(self) -> float:
        """S - S' (eq. 19)."""
        return self.stock - self.direct_stock

    @property
    def cv(self) -> float:
        """The standard error of m over m, in per cent (eq. 55)."""
        return 100 * self.mean_size_se / self.mean_size

    @property
    def degrees_of_freedom(self) -> int:
        """Classes fitted, less two."""
        return int(self.used.sum()) - 2

    def interval(self, estimate: float, confidence: float = 0.95) -> tuple[float, float]:
        """Limits for anything proportional to m: estimate x (1 -+ t CV) (eq. 59). May fall below zero."""
        reach = t_quantile(confidence, max(self.degrees_of_freedom, 1)) * self.cv / 100
        return estimate * (1 - reach), estimate * (1 + reach)


def fit_school_sizes(classes: SizeClasses, schools_per_area: float | None = None) -> SchoolFit:
    """Fit ln W to the law by least squares, on closed classes such as `size_classes.rebin` gives.

    Counts are scaled to `schools_per_area` (eq. 61) or, without it, so that sum(N W dN) = m (eq. 51).
    An empty class has no logarithm and is left out. So is all beyond the first empty class above 2 m: only
    the lucky classes there have a count, and they would flatten the tail.
    """
    if not np.isfinite(classes.upper).all() or not classes.count.any():
        raise ValueError("the regression needs closed classes with at least one school")
    size, count, direct_mean = classes.midpoint, classes.count, classes.mean_size
    scale = direct_mean / (count @ size) if schools_per_area is None else schools_per_area / count.sum()
    frequency = scale * count / (classes.upper - classes.lower)
    used = (count > 0) & (np.cumsum((count == 0) & (size > 2 * direct_mean)) == 0)
    direct = (size, frequency, used, direct_mean, float(scale * count @ size))
    if used.sum() < 3:
        return SchoolFit(*direct, problem="fewer than three size classes hold any schools")

    def log_levels(log_mean: float) -> np.ndarray:
        return np.log(frequency[used] * size[used]) - log_shape(size[used] / np.exp(log_mean))

    grid = search_grid(classes.select(used))
    index = int(np.argmin([log_levels(trial).var() for trial in grid]))
    if index in (0, grid.size - 1):
        return SchoolFit(*direct, problem=NO_CUT_OFF)
    bounds = grid[[index - 1, index + 1]]
    best = minimize_scalar(lambda trial: log_levels(trial).var(), bounds=bounds, options={"xatol": 1e-11})
    x = size[used] / np.exp(best.x)
    by_log_mean = x * (1 - np.exp(-x) * (1 - x) / 2)
    relative_error = np.sqrt(best.fun / (used.sum() - 2) / by_log_mean.var())
    level, mean_size = float(np.exp(log_levels(best.x).mean())), float(np.exp(best.x))
    return SchoolFit(*direct, level, mean_size, float(mean_size * relative_error))
