"""Removal sampling: a few passes of equal effort through a closed stock, each with one chance p of capture.

With catches C_1 ... C_k in animals, T is their sum and X = sum of (k - i) C_i. A stock N is offered k N - X chances
of capture in all, and T succeed. Every estimator here assumes that p is the same for each animal and each pass.
For a whole season with varying effort, see `removal` (the recommended fit) and `depletion` (Leslie and DeLury).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import exp, expm1, inf, nan, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import betaln, chdtrc, digamma, gammaln, ndtri, xlog1py, xlogy

from fishstock.methods.arrays import non_negative

# A stock this many times the catch cannot be told from an infinite one.
_UNBOUNDED_STOCK = 1e6
_HALVINGS = 50


@dataclass(frozen=True)
class PassEstimates:
    """Stocks in animals. An estimate that does not exist is NaN, and an upper limit that does not is infinite.

    `probability` is p at Carle and Strub's stock, and `fit_p` the p-value of Pearson's test of a constant p. Seber's
    estimate is for two passes only. If the catches do not decline, `problem` says so: Carle and Strub's rule still
    gives a number, which then comes from its prior and not from the data. `varying_lower` and
    `varying_upper` are limits that allow for a chance of capture that varies from pass to pass.
    """

    total: float
    carle_strub: float = nan
    carle_strub_se: float = nan
    zippin: float = nan
    moran: float = nan
    lower: float = nan
    upper: float = nan
    probability: float = nan
    seber: float = nan
    seber_se: float = nan
    fit_p: float = nan
    problem: str = ""
    varying_lower: float = nan
    varying_upper: float = nan


def _earlier(catch: np.ndarray) -> Any:
    """X: the catch taken before each pass, summed over the passes, which run along the last axis."""
    return catch @ np.arange(catch.shape[-1])[::-1]


def _least_whole(holds: Callable[[int], bool], start: int) -> float:
    """The least whole number from `start` at which a condition has come to hold; NaN if it never does."""
    failed, high = start - 1, start
    while not holds(high):
        failed, high = high, 2 * high
        if high > _UNBOUNDED_STOCK * start:
            return nan
    while high - failed > 1:
        middle = (failed + high) // 2
        failed, high = (failed, middle) if holds(middle) else (middle, high)
    return float(high)


def _carle_strub(passes: int, total: int, earlier: int) -> float:
    """The least N >= T with (N + 1) / (N - T + 1) x prod (kN - X - T + 1 + j) / (kN - X + 2 + j) < 1.

    The product is over j = 0 ... k - 1. Carle & Strub (1978), with a uniform prior on p.
    Whole-number arithmetic keeps a tie exact.
    """

    def holds(stock: int) -> bool:
        chances, left, right = passes * stock - earlier, stock + 1, stock - total + 1
        for step in range(passes):
            left, right = left * (chances - total + 1 + step), right * (chances + 2 + step)
        return left < right

    return _least_whole(holds, total)


def _zippin(passes: int, total: int, earlier: int) -> float:
    """The least N >= T with (N + 1/2) (kN - X - T)^k < (N - T + 1/2) (kN - X)^k (Zippin 1956, 1958)."""

    def holds(stock: int) -> bool:
        chances = passes * stock - earlier
        return (2 * stock + 1) * (chances - total) ** passes < (2 * (stock - total) + 1) * chances**passes

    return _least_whole(holds, total)


def log_likelihood(stock: ArrayLike, catch: ArrayLike) -> np.ndarray:
    """ln of N! / (N - T)! p^T (1 - p)^(kN - X - T), at the best p = T / (kN - X) (Moran 1951)."""
    catch, stock = np.asarray(catch, dtype=float), np.asarray(stock, dtype=float)
    total = catch.sum(-1)
    chances = catch.shape[-1] * stock - _earlier(catch)
    # The beta function keeps its digits where a difference of two log factorials would not.
    ways = gammaln(total) - betaln(stock - total + 1, total)
    return ways + xlogy(total, total / chances) + xlog1py(chances - total, -total / chances)


def _bisect(is_past: Callable[[np.ndarray], np.ndarray], start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Where a condition comes to hold on the way from each start to its end, or that end if it never does."""
    last = end
    for _ in range(_HALVINGS):
        middle = (start + end) / 2
        past = is_past(middle)
        start, end = np.where(past, start, middle), np.where(past, middle, end)
    return np.where(end == last, last, (start + end) / 2)


def _moran(catches: np.ndarray, confidence: float, variation: float) -> np.ndarray:
    """For each row of catches: the stock of greatest likelihood, its profile limits, and those under varying capture.

    The search is over the share caught, T / N. If each pass's F varies with the log-SD s, the profile's threshold is
    multiplied by 1 + s^2 (N mean) (1 - p) ln(1 - p)^2 / p, where N mean is the mean number left before a pass. That is
    a pass's variance with the variation, over its binomial variance.
    """
    passes, total, earlier = catches.shape[1], catches.sum(1), _earlier(catches)
    least, most = np.full(total.shape, 1 / _UNBOUNDED_STOCK), np.ones(total.shape)

    def prefers_fewer(share: np.ndarray) -> np.ndarray:
        stock = total / share
        slope = digamma(stock + 1) - digamma(stock - total + 1) + xlog1py(passes, -total / (passes * stock - earlier))
        return slope < 0

    best = _bisect(lambda share: ~prefers_fewer(share), least, most)
    chances = passes * total / best - earlier
    chance = total / chances
    inflation = 1 + variation**2 * chances / passes * xlog1py(np.sqrt(1 - chance), -chance) ** 2 / chance
    drops = ndtri((1 + confidence) / 2) ** 2 / 2 * np.array([most, most, inflation, inflation])
    floor = log_likelihood(total / best, catches) - drops
    ends = np.array([most, least, most, least])
    shares = _bisect(lambda share: log_likelihood(total / share, catches) < floor, np.tile(best, (4, 1)), ends)
    limits = np.where(shares > least, total / shares, inf)
    return np.vstack([np.where(best > 100 * least, total / best, nan), limits]).T


def _test_of_fit(catches: np.ndarray, stock: np.ndarray) -> np.ndarray:
    """Pearson's test of each row, on k - 2 degrees of freedom, over the passes that expect at least one animal."""
    passes = catches.shape[1]
    chance = (catches.sum(1) / (passes * stock - _earlier(catches)))[:, None]
    expected = stock[:, None] * chance * (1 - chance) ** np.arange(passes)
    used = expected >= 1
    statistic = np.where(used, (catches - expected) ** 2 / np.maximum(expected, 1), 0).sum(1)
    return np.where(used.sum(1) >= 3, chdtrc(np.maximum(used.sum(1) - 2, 1), statistic), nan)


def _estimates(catch: list[int], profile: list[float], fit_p: float) -> PassEstimates:
    passes, total = len(catch), sum(catch)
    earlier = sum(count * (passes - number) for number, count in enumerate(catch, 1))
    stock = _carle_strub(passes, total, earlier)
    chance = total / (passes * stock - earlier)
    missed = (1 - chance) ** passes
    information = (1 - missed) ** 2 - (chance * passes) ** 2 * (1 - chance) ** (passes - 1)
    error = sqrt(stock * (1 - missed) * missed / information) if information > 0 else nan
    moran, lower, upper, *varying = profile
    if 2 * earlier <= (passes - 1) * total:
        problem = "the catches do not decline"
        return PassEstimates(total, stock, error, nan, nan, lower, upper, chance, nan, nan, nan, problem, *varying)
    first, second = catch if passes == 2 else (nan, nan)
    seber, seber_se = first**2 / (first - second), first * second * sqrt(total) / (first - second) ** 2
    zippin = _zippin(passes, total, earlier)
    return PassEstimates(total, stock, error, zippin, moran, lower, upper, chance, seber, seber_se, fit_p, "", *varying)


def estimate_samples(
    samples: Sequence[np.ndarray], confidence: float = 0.95, variation: float = 0.1
) -> list[PassEstimates]:
    """`estimate_passes` for many samples. Those with the same number of passes are solved as one array."""
    found: dict[int, PassEstimates] = {}
    by_length: dict[int, list[int]] = {}
    for index, catch in enumerate(samples):
        total = int(catch.sum())
        if catch.size and not total:
            found[index] = PassEstimates(total, problem="nothing was caught")
        elif catch.size < 2:
            found[index] = PassEstimates(total, problem="it takes two passes or more")
        else:
            by_length.setdefault(catch.size, []).append(index)
    for group in by_length.values():
        catches = np.array([samples[index] for index in group], dtype=float)
        profiles = _moran(catches, confidence, variation)
        fits = _test_of_fit(catches, profiles[:, 0])
        for index, catch, profile, fit_p in zip(group, catches.tolist(), profiles.tolist(), fits.tolist()):
            found[index] = _estimates([int(count) for count in catch], profile, fit_p)
    return [found[index] for index in range(len(samples))]


def estimate_passes(catch: ArrayLike, confidence: float = 0.95, variation: float = 0.1) -> PassEstimates:
    """The standard estimates from the whole numbers caught in two or more equal passes.

    The standard error is Zippin's, with Q = (1 - p)^k: N (1 - Q) Q / ((1 - Q)^2 - (k p)^2 (1 - p)^(k - 1)) under a
    root. Seber's two-pass estimate is C1^2 / (C1 - C2), with the error C1 C2 sqrt(T) / (C1 - C2)^2. `variation` is the
    log-SD of each pass's fishing mortality, for the varying limits. A few passes cannot measure it.
    """
    catch = non_negative(catch, "catch")
    if catch.ndim != 1 or (catch != catch.round()).any():
        raise ValueError("the catches must be a list of whole numbers")
    return estimate_samples([catch], confidence, variation)[0]


def two_unequal_passes(first: float, second: float, power: float) -> float:
    """The stock that gives exactly these two catches if the second pass has `power` times the F of the first.

    It solves C2 / C1 = exp(-F) (1 - exp(-power F)) / (1 - exp(-F)), and is NaN if C2 / C1 is not below `power`.
    """
    if second >= power * first * (1 - 1e-6):
        return nan
    if second == 0:
        return first
    fishing = brentq(lambda f: exp(-f) * expm1(-power * f) / expm1(-f) - second / first, 1e-9, 200)
    return float(first / -np.expm1(-fishing))


def probability_limits(catch: np.ndarray, stock: float, confidence: float = 0.95) -> tuple[float, float, float]:
    """The chance of capture p = T / (kN - X) at an estimate N, and its normal limits within 0 to 1.

    With Q = (1 - p)^k, its variance is (p (1 - p))^2 (1 - Q) / (N ((1 - p) (1 - Q)^2 - (k p)^2 Q)) (Zippin 1956).
    """
    chance = float(catch.sum() / (catch.size * stock - _earlier(catch)))
    missed = (1 - chance) ** catch.size
    information = stock * ((1 - chance) * (1 - missed) ** 2 - (catch.size * chance) ** 2 * missed)
    if not information > 0:
        return chance, nan, nan
    reach = float(ndtri((1 + confidence) / 2)) * chance * (1 - chance) * sqrt((1 - missed) / information)
    return chance, max(chance - reach, 0.0), min(chance + reach, 1.0)
