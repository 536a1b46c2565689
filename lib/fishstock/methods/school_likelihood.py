"""Maximum likelihood for the law of school sizes, on the classes as they were counted.

The law has infinitely many schools near size zero, so a class that starts at zero cannot be predicted and
is left out. The other counts, an open-ended class included, are multinomial given their total.
"""

from dataclasses import dataclass
from math import inf, nan

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtrc, ndtri

from fishstock.methods.regression import t_quantile
from fishstock.methods.school_size import NO_CUT_OFF, SHAPE_INTEGRAL, schools_above, search_grid
from fishstock.methods.size_classes import SizeClasses

LEAST_EXPECTED = 5


@dataclass(frozen=True)
class LikelihoodFit:
    """The mean size m with profile limits, and the fit's test.

    `level` is theta1 in schools counted. `dispersion` is Pearson's statistic over its degrees of freedom:
    about 1 if the law holds and schools are met independently. The limits widen with it.
    """

    classes: SizeClasses
    expected: np.ndarray
    mean_size: float = nan
    lower: float = nan
    upper: float = nan
    level: float = nan
    dispersion: float = nan
    p_value: float = nan
    problem: str = ""

    @property
    def fish(self) -> float:
        """I theta1 m: the summed size of all schools that the law puts in the sample."""
        return SHAPE_INTEGRAL * self.level * self.mean_size


def _pearson(count: np.ndarray, expected: np.ndarray) -> tuple[float, int]:
    """The statistic and its degrees of freedom, with classes pooled from the top until 5 are expected."""
    groups, pending = [], np.zeros(2)
    for pair in np.column_stack([count, expected])[::-1]:
        pending = pending + pair
        if pending[1] >= LEAST_EXPECTED:
            groups.append(pending)
            pending = np.zeros(2)
    if len(groups) < 3:
        return nan, 0
    groups[-1] = groups[-1] + pending
    seen, predicted = np.transpose(groups)
    return float(((seen - predicted) ** 2 / predicted).sum()), len(groups) - 2


def fit_likelihood(classes: SizeClasses, confidence: float = 0.95) -> LikelihoodFit:
    """Maximise sum(n_i ln p_i) over m, with p_i the law's share of class i.

    The limits hold every m whose deviance exceeds the least by at most dispersion x F(1, d.f.), and never
    by less than the chi-square that independent schools would allow.
    """
    classes = classes.select(classes.lower > 0)
    count, blank = classes.count, np.full(classes.count.size, nan)
    if (count > 0).sum() < 2:
        return LikelihoodFit(classes, blank, problem="fewer than two classes above the first hold any schools")

    def schools(log_mean: float) -> np.ndarray:
        lower, upper = schools_above(np.array([classes.lower, classes.upper]) / np.exp(log_mean))
        return np.maximum(lower - upper, 1e-300)

    def deviance(log_mean: float) -> float:
        predicted = schools(log_mean)
        return float(-2 * count @ np.log(predicted / predicted.sum()))

    grid = search_grid(classes)
    index = int(np.argmin([deviance(trial) for trial in grid]))
    if index in (0, grid.size - 1):
        return LikelihoodFit(classes, blank, problem=NO_CUT_OFF)
    best = minimize_scalar(deviance, bounds=grid[[index - 1, index + 1]], options={"xatol": 1e-10})
    level = float(count.sum() / schools(best.x).sum())
    expected = level * schools(best.x)

    statistic, freedom = _pearson(count, expected)
    allowance, dispersion, p_value = float(ndtri((1 + confidence) / 2) ** 2), nan, nan
    if freedom:
        dispersion, p_value = statistic / freedom, float(chdtrc(freedom, statistic))
        allowance = max(allowance, dispersion * t_quantile(confidence, freedom) ** 2)

    def limit(end: float, unbounded: float) -> float:
        if deviance(end) <= best.fun + allowance:
            return unbounded
        return float(np.exp(brentq(lambda trial: deviance(trial) - best.fun - allowance, best.x, end)))

    limits = limit(grid[0], 0.0), limit(grid[-1], inf)
    return LikelihoodFit(classes, expected, float(np.exp(best.x)), *limits, level, dispersion, p_value)
