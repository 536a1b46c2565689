"""Maximum likelihood for the law of school sizes, on the classes as they were counted.

The law has infinitely many schools near size zero, so a class that starts at zero cannot be predicted and
is left out. The other counts, an open-ended class included, are multinomial given their total.

A survey or a fleet may pass over small schools. To allow for that, the law can be multiplied by the chance
s^2 / (s^2 + c^2) that a school of size s is recorded, with c estimated too.
"""

from dataclasses import dataclass
from math import inf, nan

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtrc, ndtri

from fishstock.methods.regression import t_quantile
from fishstock.methods.school_size import NO_CUT_OFF, SHAPE_INTEGRAL, log_shape, schools_above, search_grid
from fishstock.methods.size_classes import SizeClasses

LEAST_EXPECTED = 5


@dataclass(frozen=True)
class LikelihoodFit:
    """The mean size m with profile limits, and the fit's test.

    `level` is theta1 in schools counted. `dispersion` is Pearson's statistic over its degrees of freedom:
    about 1 if the law holds and schools are met independently. The limits widen with it. `half_seen` is c,
    and `deviance` is -2 ln of the likelihood.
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
    half_seen: float = 0.0
    deviance: float = nan

    @property
    def fish(self) -> float:
        """I theta1 m: the summed size of all schools that the law puts in the sample."""
        return SHAPE_INTEGRAL * self.level * self.mean_size


def _pearson(count: np.ndarray, expected: np.ndarray, fitted: int) -> tuple[float, int]:
    """The statistic and its degrees of freedom, with classes pooled from the top until 5 are expected."""
    groups, pending = [], np.zeros(2)
    for pair in np.column_stack([count, expected])[::-1]:
        pending = pending + pair
        if pending[1] >= LEAST_EXPECTED:
            groups.append(pending)
            pending = np.zeros(2)
    if len(groups) < 2 + fitted:
        return nan, 0
    groups[-1] = groups[-1] + pending
    seen, predicted = np.transpose(groups)
    return float(((seen - predicted) ** 2 / predicted).sum()), len(groups) - 1 - fitted


class _Recorded:
    """The law times the chance of being recorded, integrated over each class by Gauss's rule in ln s."""

    def __init__(self, classes: SizeClasses) -> None:
        starts = np.log(classes.lower)
        spans = np.log(np.where(np.isinf(classes.upper), 1e5 * classes.lower, classes.upper)) - starts
        panels = np.ceil(spans / 0.3).astype(int)
        points, weights = np.polynomial.legendre.leggauss(4)
        within = [((np.arange(n)[:, None] + (points + 1) / 2) / n).ravel() for n in panels]
        self.size = np.exp(np.concatenate([start + span * part for start, span, part in zip(starts, spans, within)]))
        self.weight = np.concatenate([np.tile(weights / 2 * span / n, n) for span, n in zip(spans, panels)])
        self.first, self.count = 4 * (np.cumsum(panels) - panels), classes.count
        self.grid = np.linspace(starts[0] - 4, starts[-1] + 4, 41)

    def schools(self, log_mean: float, log_half: np.ndarray) -> np.ndarray:
        """Per unit of theta1, for each ln c and each class."""
        law = self.weight * np.exp(log_shape(self.size / np.exp(log_mean)))
        seen = law / (1 + (np.exp(log_half)[:, None] / self.size) ** 2)
        return np.maximum(np.add.reduceat(seen, self.first, axis=1), 1e-300)

    def best_half(self, log_mean: float) -> np.ndarray:
        """The ln c of greatest likelihood, from a grid that is narrowed twice."""
        grid = self.grid
        for _ in range(3):
            schools = self.schools(log_mean, grid)
            at = int((np.log(schools / schools.sum(1, keepdims=True)) @ self.count).argmax())
            best, grid = grid[at : at + 1], np.linspace(grid[max(at - 1, 0)], grid[min(at + 1, grid.size - 1)], 33)
        return best


def fit_likelihood(classes: SizeClasses, confidence: float = 0.95, skipping: bool = False) -> LikelihoodFit:
    """Maximise sum(n_i ln p_i) over m, with p_i the law's share of class i.

    The limits hold every m whose deviance exceeds the least by at most dispersion x F(1, d.f.), and never
    by less than the chi-square that independent schools would allow. With `skipping`, c is profiled out.
    """
    classes = classes.select(classes.lower > 0)
    count, blank = classes.count, np.full(classes.count.size, nan)
    if (count > 0).sum() < 2 + skipping:
        problem = f"fewer than {'three' if skipping else 'two'} classes above the first hold any schools"
        return LikelihoodFit(classes, blank, problem=problem)
    recorded = _Recorded(classes) if skipping else None

    def schools(log_mean: float) -> np.ndarray:
        if recorded:
            return recorded.schools(log_mean, recorded.best_half(log_mean))[0]
        lower, upper = schools_above(np.array([classes.lower, classes.upper]) / np.exp(log_mean))
        return np.maximum(lower - upper, 1e-300)

    def deviance(log_mean: float) -> float:
        predicted = schools(log_mean)
        return float(-2 * count @ np.log(predicted / predicted.sum()))

    grid = search_grid(classes)[:: 1 + 3 * skipping]
    index = int(np.argmin([deviance(trial) for trial in grid]))
    if index in (0, grid.size - 1):
        return LikelihoodFit(classes, blank, problem=NO_CUT_OFF)
    best = minimize_scalar(
        deviance, bounds=grid[[index - 1, index + 1]], options={"xatol": 1e-6 if skipping else 1e-10}
    )
    level = float(count.sum() / schools(best.x).sum())
    expected = level * schools(best.x)

    statistic, freedom = _pearson(count, expected, 1 + skipping)
    allowance, dispersion, p_value = float(ndtri((1 + confidence) / 2) ** 2), nan, nan
    if freedom:
        dispersion, p_value = statistic / freedom, float(chdtrc(freedom, statistic))
        allowance = max(allowance, dispersion * t_quantile(confidence, freedom) ** 2)

    def limit(end: float, unbounded: float) -> float:
        if deviance(end) <= best.fun + allowance:
            return unbounded
        return float(np.exp(brentq(lambda trial: deviance(trial) - best.fun - allowance, best.x, end)))

    limits = limit(grid[0], 0.0), limit(grid[-1], inf)
    half_seen = float(np.exp(recorded.best_half(best.x)[0])) if recorded else 0.0
    estimate = (float(np.exp(best.x)), *limits, level, dispersion, p_value)
    return LikelihoodFit(classes, expected, *estimate, half_seen=half_seen, deviance=float(best.fun))


def class_means(classes: SizeClasses, fit: LikelihoodFit) -> np.ndarray:
    """The mean size of the recorded schools in each class, under a fit. A class from zero has its midpoint."""
    means, fitted = classes.midpoint, classes.lower > 0
    if not fit.problem:
        nodes = _Recorded(classes.select(fitted))
        seen = nodes.weight * np.exp(log_shape(nodes.size / fit.mean_size)) / (1 + (fit.half_seen / nodes.size) ** 2)
        seen = seen + 1e-300 / nodes.size**2  # a class far out in the tail still has a mean
        means[fitted] = np.add.reduceat(seen * nodes.size, nodes.first) / np.add.reduceat(seen, nodes.first)
    return np.where(np.isfinite(means), means, classes.lower)
