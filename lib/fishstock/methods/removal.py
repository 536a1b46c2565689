"""The recommended depletion estimate: a weighted fit of Baranov's equation, with profile limits.

The stock N_t is carried forward from N0 by the observed catches and natural mortality. The expected catch
is mu = N_t F g(F + M) with F = q f, and its variance is mu (1 - mu / N_t) + s^2 mu^2: counting plus
day-to-day catchability. Catches in weight have only the second part. The interval holds every N0 that an
F(1, n - 2) test on the weighted sum of squares accepts, with q profiled out.

The search runs over the depletion x = Hm / N0, where Hm is the least stock that could supply the catches.
That maps every possible stock, an infinite one included, onto 0 <= x <= 1, so no search range is needed.
"""

from dataclasses import dataclass
from math import inf, nan

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from fishstock.methods.arrays import non_negative
from fishstock.methods.catch_equation import mean_survival, pope_function
from fishstock.methods.depletion import NO_DECLINE
from fishstock.methods.regression import t_quantile
from fishstock.methods.season import Season, cumulative

GRID = np.linspace(0, 1, 25)
ZOOMS = 3
REWEIGHTINGS = 4
# Depletion of less than one in a million is rounding error.
LEAST_DEPLETION = 1e-6


@dataclass(frozen=True)
class Removal:
    """N0 in the unit of the catch, its limits, and what is needed to judge the fit.

    `noise` is s, the day-to-day coefficient of variation in catchability. `expected` and `residuals`
    (standardised) cover the fished periods. `too_regular` marks counts that fit far better than chance
    allows; their interval is kept at about half the width that counting alone would give, not less.
    """

    n0: float
    lower: float
    upper: float
    q: float
    noise: float
    expected: np.ndarray
    residuals: np.ndarray
    at_minimum: bool = False
    too_regular: bool = False
    problem: str = ""


class _Profile:
    """The weighted sum of squares as a function of the depletion x, minimised over the rate a = q N0."""

    def __init__(self, season: Season, natural: float, counts: bool) -> None:
        fished = season.fished
        self.catch, self.effort = season.catch[fished], season.effort[fished]
        self.natural, self.counts = natural, counts
        self.decay = np.exp(-natural * season.time[fished])
        self.weights = 1 / (self.effort * self.decay * self.catch.mean() * self.catch.sum() / self.effort.sum())
        self.carry(np.zeros_like(self.catch))

    def carry(self, fishing: np.ndarray) -> None:
        """Turn each catch into the fish that it stands for at the outset, given the period's F."""
        needed = pope_function(fishing, self.natural) * self.catch / self.decay
        self.minimum = float(needed.sum())
        self.removed = cumulative(needed) / self.minimum

    def evaluate(self, depletion: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Sum of squares, rate and expected catches for each x, by Gauss-Newton steps in the rate."""
        exposure = np.maximum(1 - depletion[:, None] * self.removed, 0) * self.decay * self.effort
        pressure = depletion[:, None] * self.effort / self.minimum
        rate, expected = np.zeros((depletion.size, 1)), np.zeros_like(exposure)
        slope = exposure * mean_survival(self.natural)
        for _ in range(30):
            weighted = slope * self.weights
            curvature = (weighted * slope).sum(1, keepdims=True) + 1e-300
            step = (weighted * (self.catch - expected)).sum(1, keepdims=True) / curvature
            # The catch saturates in F, where a free step could leap far past the minimum.
            step = np.clip(step, -rate / 2, np.where(rate > 0, rate, inf))
            rate = rate + step
            fishing = rate * pressure
            total = fishing + self.natural + 1e-300
            alive = -np.expm1(-total) / total
            expected = exposure * rate * alive
            if (np.abs(step) <= 1e-5 * rate).all():
                break
            slope = exposure * (alive + fishing / total * (np.exp(-total) - alive))
        return (self.catch - expected) ** 2 @ self.weights, rate[:, 0], expected

    def minimise(self, zooms: int) -> float:
        """The best x: the least of a grid over 0..1, narrowed, then the vertex of a parabola."""
        low, high = 0.0, 1.0
        for zoom in range(1, zooms + 3):
            grid = low + (high - low) * GRID
            squares = self.evaluate(grid)[0]
            middle = min(max(int(squares.argmin()), 1), GRID.size - 2)
            low, high = grid[middle - 1], grid[middle + 1]
            # Near x = 1 the fit turns on the last few fish, so it needs a finer grid.
            if zoom >= zooms and high - low < (1 - high) / 4:
                break
        left, centre, right = squares[middle - 1 : middle + 2]
        if (bend := left - 2 * centre + right) <= 0:
            return float(grid[squares.argmin()])
        return float(np.clip(grid[middle] + (high - low) / 4 * (left - right) / bend, low, high))

    def limit(self, best: float, end: float, threshold: float) -> float:
        """The x furthest from `best` towards `end` whose sum of squares is within `threshold`."""
        inner, outer = best, end
        for _ in range(ZOOMS):
            grid = inner + (outer - inner) * GRID
            excess = self.evaluate(grid)[0] - threshold
            last = int(np.flatnonzero(excess <= 0).max(initial=0))
            if last == GRID.size - 1:
                return outer
            inner, outer = float(grid[last]), float(grid[last + 1])
        below, above = min(excess[last], 0.0), excess[last + 1]
        return float(inner + (outer - inner) * below / (below - above))

    def reweight(self, depletion: float) -> float:
        """Set the weights from the fit at x, with s such that Pearson's statistic is n - 2. Returns s."""
        _, (rate,), (expected,) = self.evaluate(np.array([depletion]))
        fishing = rate * depletion * self.effort / self.minimum
        alive = mean_survival(fishing + self.natural)
        squares, freedom = (self.catch - expected) ** 2, self.catch.size - 2
        # A stock fished to nothing has no variance, and one stray fish would then outweigh all else.
        # So the catchability part is that of at least 1% of the stock, and a count varies by at least 1.
        scale = np.maximum(expected, 0.01 * rate * self.effort * alive * self.decay) ** 2
        variance = float((squares / scale).sum() / freedom)
        if self.counts:
            counting = np.maximum(expected * (1 - fishing * alive), 1.0)

            def surplus(trial: float) -> float:
                return float((squares / (counting + trial * scale)).sum() - freedom)

            variance = brentq(surplus, 0, 2 * variance, xtol=1e-14) if surplus(0) > 0 else 0.0
            self.weights = 1 / (counting + variance * scale)
        else:
            self.weights = 1 / (max(variance, 1e-20) * scale)
        self.carry(fishing)
        return float(np.sqrt(variance))

    def stock(self, depletion: float) -> float:
        return self.minimum / depletion if depletion > LEAST_DEPLETION else inf


def fit_removal(
    season: Season, natural_mortality: float = 0.0, counts: bool = True, confidence: float | None = 0.95
) -> Removal:
    """Estimate N0, never below what was caught, with limits at `confidence` (None skips the limits).

    `natural_mortality` is per period and taken as known. With `counts=False` the catches are weights, and
    the result does not depend on their unit. If the catches show no decline, `n0` is NaN and `upper` is
    infinite, but `lower` still stands.
    """
    natural = float(non_negative(natural_mortality, "natural mortality"))
    freedom = int(season.fished.sum()) - 2
    if freedom < 1 or not season.catch.any():
        problem = "fewer than three periods were fished" if freedom < 1 else "nothing was caught"
        blank = np.full(freedom + 2, nan)
        return Removal(nan, nan, nan, nan, nan, blank, blank, problem=problem)

    profile = _Profile(season, natural, counts)
    for _ in range(REWEIGHTINGS):
        noise = profile.reweight(profile.minimise(ZOOMS - 1))
    best = profile.minimise(ZOOMS + 1)
    (squares,), (rate,), (expected,) = profile.evaluate(np.array([best]))

    lower, upper, too_regular = nan, nan, False
    if confidence is not None:
        allowance = squares * t_quantile(confidence, freedom) ** 2 / freedom
        least = ndtri((1 + confidence) / 2) ** 2 / 4 if counts else 0.0
        too_regular = bool(allowance < least)
        threshold = squares + max(allowance, least)
        lower, upper = (profile.stock(profile.limit(best, end, threshold)) for end in (1.0, 0.0))

    n0, residuals = profile.stock(best), (profile.catch - expected) * np.sqrt(profile.weights)
    if n0 == inf:
        lower = lower if lower < inf else nan
        return Removal(nan, lower, upper, nan, noise, expected, residuals, problem=NO_DECLINE)
    return Removal(n0, lower, upper, float(rate / n0), noise, expected, residuals, best > 1 - 1e-9, too_regular)
