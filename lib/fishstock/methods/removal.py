"""The recommended depletion estimate: a weighted fit of Baranov's equation, with profile limits.

This is for a fishing season. A few equal removal passes are in `passes`, and the two regressions in `depletion`.

The stock N_t is carried forward from N0 by the observed catches and natural mortality. The expected catch
is mu = N_t F g(F + M) with F = q f, and its variance is mu (1 - mu / N_t) + s^2 mu^2: counting plus
day-to-day catchability. Catches in weight have only the second part. The interval holds every N0 that an
F(1, n - 2) test on the weighted sum of squares accepts, with q profiled out. Runs of good or bad days widen it.

The search runs over the depletion x = Hm / N0, where Hm is the least stock that could supply the catches.
That maps every possible stock, an infinite one included, onto 0 <= x <= 1, so no search range is needed.
Many seasons are fitted as one array, and each gets exactly the result that it would get alone.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from math import inf, nan

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from fishstock.methods.arrays import non_negative
from fishstock.methods.catch_equation import mean_survival, pope_function
from fishstock.methods.depletion import NO_DECLINE
from fishstock.methods.regression import t_quantile
from fishstock.methods.residuals import widening
from fishstock.methods.season import Season, cumulative

GRID = np.linspace(0, 1, 13)
"""The values of x from which the search starts."""
ZOOMS = 60
"""The most steps that a search may take."""
REWEIGHTINGS = 4
# With more day-to-day variation than this, the sum of squares may have several minima.
WILD = 0.4
# Depletion of less than one in a million is rounding error.
LEAST_DEPLETION = 1e-6


@dataclass(frozen=True)
class Removal:
    """N0 in the unit of the catch, its limits, and what is needed to judge the fit.

    `noise` is s, the day-to-day coefficient of variation in catchability. `expected` and `residuals`
    (standardised) cover the fished periods. `too_regular` marks counts that fit far better than chance
    allows; their interval is kept at about half the width that counting alone would give, not less.
    `weights` are the catches' inverse variances, and `widening` the factor that autocorrelation put on the test.
    The limits of q lie `q_reach` to each side of it, by the same test on the fit linearised about the estimate.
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
    weights: np.ndarray | None = None
    widening: float = 1.0
    q_reach: float = nan


def _root(
    function: Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]],
    x: np.ndarray,
    low: np.ndarray | float,
    high: np.ndarray | float,
    tolerance: float,
) -> np.ndarray:
    """Where each of many rising functions crosses zero, or else the end of its range that comes nearest.

    `function` gives the values and rough slopes, and is told which still matter.
    Secant steps are kept inside a bracket by bisection.
    """
    below, above = np.full_like(x, -1.0), np.full_like(x, 2.0)
    done, last_x, last_value = np.zeros(x.shape, dtype=bool), x, 0 * x
    for _ in range(ZOOMS):
        value, slope = function(x, ~done)
        secant = (value - last_value) / np.where(x == last_x, inf, x - last_x)
        below, above = np.where(value < 0, x, below), np.where(value > 0, x, above)
        trial = np.minimum(np.maximum(x - value / np.where(secant > 0, secant, slope + 1e-150), low), high)
        astray = ((trial <= below) | (trial >= above)) & (trial != x)
        trial = np.where(astray, (np.maximum(below, low) + np.minimum(above, high)) / 2, trial)
        last_x, last_value, x = x, value, np.where(done, x, trial)
        # Near x = 1 the fit turns on the last few fish, and near 0 the stock on the last digits of x.
        done |= np.abs(x - last_x) <= tolerance * (x * (1 - x) + 1e-4)
        if done.all():
            break
    return x


class _Profile:
    """The weighted sum of squares as a function of the depletion x, minimised over the rate a = q N0.

    Arrays have a season on the first axis, its trial values of x on the second, and its periods on the last.
    """

    def __init__(self, seasons: Sequence[Season], natural: np.ndarray, counts: np.ndarray) -> None:
        self.catch, self.effort, time = (
            np.array([getattr(season, name)[season.fished] for season in seasons])[:, None]
            for name in ("catch", "effort", "time")
        )
        self.natural, self.counts = natural[:, None, None], counts[:, None, None]
        self.decay = np.exp(-self.natural * time)
        self.exposure = self.effort * self.decay
        self.weights = _total(self.effort) / (self.exposure * _total(self.catch) ** 2 / time.shape[-1])
        self.carry(np.zeros_like(self.catch))
        self.x = self.tangent = np.zeros_like(self.natural)
        self.rate = _total(self.catch) / _total(self.exposure)

    def carry(self, fishing: np.ndarray) -> None:
        """Turn each catch into the fish that it stands for at the outset, given the period's F."""
        needed = pope_function(fishing, self.natural) * self.catch / self.decay
        self.minimum = _total(needed)
        self.lost = cumulative(needed) / self.minimum * self.exposure
        self.pressure = self.effort / self.minimum

    def evaluate(self, x: np.ndarray, moving: np.ndarray | bool = True) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """At each x: the least sum of squares, half its slope in x, and half its curvature.

        The rate follows by Gauss-Newton steps, from where the last call left it. Only those `moving` keep it, so
        that a season is not affected by how long the others take.
        """
        rate = self.predict(x)
        left, pressure = np.maximum(self.exposure - x * self.lost, 0), x * self.pressure
        for _ in range(30):
            fishing = rate * pressure
            total = fishing + (self.natural + 1e-10)
            dying = np.expm1(-total)
            alive = -dying / total
            bend = left * rate * (dying + 1 - alive) / total
            by_rate = left * alive + bend * pressure
            errors, weighted = self.catch - left * rate * alive, by_rate * self.weights
            curvature = _total(weighted * by_rate) + 1e-300
            step = _total(weighted * errors) / curvature
            if not (unsettled := moving & (np.abs(step) > 1e-3 * rate)).any():
                break
            # The catch saturates in F, where a free step could leap far past the minimum.
            rate = rate + unsettled * np.minimum(np.maximum(step, -rate / 2), rate)
        step = np.where(unsettled, 0, step)
        by_x = (bend * self.pressure - self.lost * alive) * rate
        tangent = ~unsettled * -_total(weighted * by_x) / curvature
        self.x, self.rate = np.where(moving, x, self.x), np.where(moving, rate + step, self.rate)
        self.tangent, self.rate_curvature = np.where(moving, tangent, self.tangent), curvature
        errors, by_x = errors - step * by_rate, by_x + tangent * by_rate
        weighted = errors * self.weights
        return _total(weighted * errors), -_total(weighted * by_x), _total(by_x**2 * self.weights)

    def restart(self, doubtful: np.ndarray) -> np.ndarray:
        """Move the `doubtful` seasons to the best x of a coarse grid, which gets them out of a lesser minimum."""
        if doubtful.any():
            best = self.evaluate(GRID[:, None] + 0 * self.x, doubtful)[0].argmin(1)[:, None]
            self.x, self.rate, self.tangent = (
                np.take_along_axis(a, best, 1) for a in (self.x, self.rate, self.tangent)
            )
        return self.x

    def squares_if_endless(self) -> np.ndarray:
        """The least sum of squares at x = 0, where the expected catch is proportional to the rate."""
        weighted = self.weights * self.exposure
        return _total(self.weights * self.catch**2) - _total(weighted * self.catch) ** 2 / _total(
            weighted * self.exposure
        )

    def minimise(self, x: np.ndarray, tolerance: float) -> np.ndarray:
        """The x at which the slope vanishes, or 0 or 1."""
        x = _root(lambda trial, moving: self.evaluate(trial, moving)[1:], x, 0.0, 1.0, tolerance)
        self.x, self.rate = x, self.predict(x)
        return x

    def predict(self, x: np.ndarray) -> np.ndarray:
        """The rate at x, along the tangent from where it was last found."""
        return np.maximum(self.rate + self.tangent * (x - self.x), self.rate / 2)

    def limits(self, best: np.ndarray, squares: np.ndarray, curvature: np.ndarray, allowance: np.ndarray) -> np.ndarray:
        """The x above and the x below `best` at which the sum of squares has risen by `allowance`."""
        side, reach = np.array([[1.0], [-1.0]]), np.sqrt(allowance)
        low, high = np.where(side > 0, best, 0.0), np.where(side > 0, 1.0, best)

        def excess(x: np.ndarray, moving: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            trial, slope, _ = self.evaluate(x, moving)
            rise = np.sqrt(np.maximum(trial - squares, 1e-300))  # nearly straight in x
            return side * (rise - reach), np.maximum(side * slope / rise, 0)

        first = np.minimum(np.maximum(best + side * reach / np.sqrt(curvature + 1e-300), low), high)
        return _root(excess, first, low, high, 1e-4)

    def expected(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each period's F and catch at x, with the rate that was found for it."""
        fishing = self.rate * x * self.pressure
        return fishing, np.maximum(self.exposure - x * self.lost, 0) * self.rate * mean_survival(fishing + self.natural)

    def reweight(self, x: np.ndarray) -> np.ndarray:
        """Set the weights from the fit at x, with s such that Pearson's statistic is n - 2. Returns s."""
        fishing, expected = self.expected(x)
        alive, freedom = mean_survival(fishing + self.natural), self.catch.shape[-1] - 2
        squares = (self.catch - expected) ** 2
        # A stock fished to nothing has no variance, and one stray fish would then outweigh all else.
        # So the catchability part is that of at least 1% of the stock, and a count varies by at least 1.
        scale = np.maximum(expected, 0.01 * self.rate * self.exposure * alive) ** 2
        counting = np.where(self.counts, np.maximum(expected * (1 - fishing * alive), 1.0), 1e-20 * scale)
        variance = np.zeros_like(x)
        for _ in range(ZOOMS):  # Newton's method on the reciprocal of the statistic, which climbs to the root
            weights = 1 / (counting + variance * scale)
            terms = squares * weights
            statistic = _total(terms)
            if not (short := statistic > freedom * (1 + 1e-7)).any():
                break
            variance = variance + short * (statistic / freedom - 1) * statistic / (
                _total(terms * weights * scale) + 1e-300
            )
        self.weights = weights
        self.carry(fishing)
        return np.sqrt(variance)


def _total(values: np.ndarray) -> np.ndarray:
    if values.shape[-1] < 6:  # NumPy is slow to sum many short rows, and adds them in this same order
        return reduce(np.add, (values[..., at : at + 1] for at in range(values.shape[-1])))
    return np.add.reduce(values, axis=-1, keepdims=True)


def _fit_together(profile: _Profile, confidence: float | None, widen: bool) -> list[Removal]:
    noise, freedom = np.full_like(profile.x, inf), profile.catch.shape[-1] - 2
    for round_ in range(1, REWEIGHTINGS + 1):
        # The first round only sets the next one's weights, so it need not be precise.
        x = profile.minimise(profile.restart(noise > WILD), 1e-3 if round_ > 1 else 3e-2)
        noise = profile.reweight(x)
    x = profile.minimise(profile.restart(noise > WILD), 1e-5)
    squares, _, curvature = profile.evaluate(x)
    rate, expected = profile.rate, profile.expected(x)[1]
    residuals = (profile.catch - expected) * np.sqrt(profile.weights)
    factor = widening(residuals)[..., None] if widen else np.ones_like(x)

    limits, too_regular = np.full((x.size, 2, 1), nan), np.zeros(x.shape, dtype=bool)
    reach = np.full_like(x, nan)
    if confidence is not None:
        allowance = squares * t_quantile(confidence, freedom) ** 2 / freedom * factor
        least = profile.counts * ndtri((1 + confidence) / 2) ** 2 / 4
        too_regular = allowance < least
        allowance = np.maximum(allowance, least)
        spread = (rate + x * profile.tangent) ** 2 / (curvature + 1e-100) + x**2 / profile.rate_curvature
        reach = np.sqrt(allowance) * np.sqrt(spread) / profile.minimum
        limits = profile.limits(x, squares, curvature, allowance)
        limits[:, 1:] *= profile.squares_if_endless() > squares + allowance
    depletion = np.concatenate([x, limits], axis=1)
    stocks = np.where(depletion <= LEAST_DEPLETION, inf, profile.minimum / np.maximum(depletion, LEAST_DEPLETION))

    fits = []
    for at, (n0, lower, upper) in enumerate(stocks[..., 0].tolist()):
        fitted = (noise.item(at), expected[at, 0], residuals[at, 0])
        extra = {"weights": profile.weights[at, 0], "widening": factor.item(at)}
        if n0 == inf:
            fits.append(Removal(nan, lower if lower < inf else nan, upper, nan, *fitted, problem=NO_DECLINE, **extra))
        else:
            flags = (x.item(at) > 1 - 1e-9, too_regular.item(at))
            fits.append(Removal(n0, lower, upper, rate.item(at) / n0, *fitted, *flags, q_reach=reach.item(at), **extra))
    return fits


def fit_removals(
    seasons: Sequence[Season],
    natural_mortality: ArrayLike = 0.0,
    counts: ArrayLike = True,
    confidence: float | None = 0.95,
    widen: bool = True,
) -> list[Removal]:
    """`fit_removal` for many seasons at once. `natural_mortality` and `counts` are one value, or one a season."""
    natural = np.broadcast_to(non_negative(natural_mortality, "natural mortality"), len(seasons))
    counted = np.broadcast_to(np.asarray(counts, dtype=bool), len(seasons))
    fits: dict[int, Removal] = {}
    by_length: dict[int, list[int]] = {}
    for index, season in enumerate(seasons):
        if (length := int(season.fished.sum())) < 3 or not season.catch.any():
            problem = "fewer than three periods were fished" if length < 3 else "nothing was caught"
            fits[index] = Removal(nan, nan, nan, nan, nan, np.full(length, nan), np.full(length, nan), problem=problem)
        else:
            by_length.setdefault(length, []).append(index)
    for group in by_length.values():
        profile = _Profile([seasons[index] for index in group], natural[group], counted[group])
        fits |= zip(group, _fit_together(profile, confidence, widen))
    return [fits[index] for index in range(len(seasons))]


def fit_removal(
    season: Season,
    natural_mortality: float = 0.0,
    counts: bool | None = None,
    confidence: float | None = 0.95,
    widen: bool = True,
) -> Removal:
    """Estimate N0, never below what was caught, with limits at `confidence` (None skips the limits).

    `natural_mortality` is per period and taken as known. With `counts=False` the catches are weights, and the
    result does not depend on their unit; by default they are weights if any has a fraction. With `widen` the limits
    allow for autocorrelation. If the catches show no decline, `n0` is NaN and `upper` is infinite, but `lower` stands.
    """
    whole = bool((season.catch == season.catch.round()).all())
    return fit_removals([season], natural_mortality, whole if counts is None else counts, confidence, widen)[0]
