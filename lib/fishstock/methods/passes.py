"""Removal sampling: a few passes of equal effort through a closed stock, each with one chance p of capture.

With catches C_1 ... C_k in animals, T is their sum and X = sum of (k - i) C_i. A stock N is offered k N - X chances
of capture in all, and T succeed. Every estimator here assumes that p is the same for each animal and each pass.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, nan, sqrt

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar
from scipy.special import betaln, chdtrc, gammaln, ndtri, xlog1py, xlogy

from fishstock.methods._profile_limits import profile_limits
from fishstock.methods.arrays import non_negative

# A stock this many times the catch cannot be told from an infinite one.
_ENDLESS = 1e6


@dataclass(frozen=True)
class PassEstimates:
    """Stocks in animals. An estimate that does not exist is NaN, and an upper limit that does not is infinite.

    `probability` is p at Carle and Strub's stock, and `fit_p` the p-value of Pearson's test of a constant p. Seber's
    estimate is for two passes only. If the catches do not decline, `problem` says so: Carle and Strub's rule still
    gives a number, which then comes from its prior and not from the data.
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


def _earlier(catch: np.ndarray) -> float:
    """X: the catch taken before each pass, summed over the passes."""
    return catch @ np.arange(catch.size)[::-1]


def _least_whole(holds: Callable[[int], bool], start: int) -> float:
    """The least whole number from `start` at which a condition has come to hold; NaN if it never does."""
    failed, high = start - 1, start
    while not holds(high):
        failed, high = high, 2 * high
        if high > _ENDLESS * start:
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
    total = catch.sum()
    chances = catch.size * stock - _earlier(catch)
    # The beta function keeps its digits where a difference of two log factorials would not.
    ways = gammaln(total) - betaln(stock - total + 1, total)
    return ways + xlogy(total, total / chances) + xlog1py(chances - total, -total / chances)


def _moran(catch: np.ndarray, confidence: float) -> tuple[float, float, float]:
    """The stock of greatest likelihood and its profile limits, searched over the share caught, T / N."""
    total, ends = float(catch.sum()), (1 / _ENDLESS, 1.0)

    def deviance(share: float) -> float:
        return -2 * float(log_likelihood(total / share, catch))

    inner = minimize_scalar(deviance, bounds=ends, options={"xatol": 1e-10}).x
    best = min((inner, *ends), key=deviance)
    threshold = deviance(best) + ndtri((1 + confidence) / 2) ** 2
    least, most = profile_limits(deviance, threshold, best, ends)
    return total / best if best > 100 * ends[0] else nan, total / most, total / least if least > ends[0] else inf


def _test_of_fit(catch: np.ndarray, stock: float) -> float:
    """Pearson's test on k - 2 degrees of freedom, over the passes that expect at least one animal."""
    chance = catch.sum() / (catch.size * stock - _earlier(catch))
    expected = stock * chance * (1 - chance) ** np.arange(catch.size)
    if (used := expected >= 1).sum() < 3:
        return nan
    return float(chdtrc(used.sum() - 2, ((catch - expected)[used] ** 2 / expected[used]).sum()))


def estimate_passes(catch: ArrayLike, confidence: float = 0.95) -> PassEstimates:
    """The standard estimates from the whole numbers caught in two or more equal passes.

    The standard error is Zippin's, with Q = (1 - p)^k: N (1 - Q) Q / ((1 - Q)^2 - (k p)^2 (1 - p)^(k - 1)) under a
    root. Seber's two-pass estimate is C1^2 / (C1 - C2), with the error C1 C2 sqrt(T) / (C1 - C2)^2.
    """
    catch = non_negative(catch, "catch")
    if catch.ndim != 1 or (catch != catch.round()).any():
        raise ValueError("the catches must be a list of whole numbers")
    passes, total, earlier = catch.size, int(catch.sum()), int(_earlier(catch))
    if passes < 2 or not total:
        return PassEstimates(
            total, problem="nothing was caught" if passes and not total else "it takes two passes or more"
        )
    stock = _carle_strub(passes, total, earlier)
    chance = total / (passes * stock - earlier)
    missed = (1 - chance) ** passes
    information = (1 - missed) ** 2 - (chance * passes) ** 2 * (1 - chance) ** (passes - 1)
    error = sqrt(stock * (1 - missed) * missed / information) if information > 0 else nan
    moran, lower, upper = _moran(catch, confidence)
    if 2 * earlier <= (passes - 1) * total:
        return PassEstimates(total, stock, error, nan, nan, lower, upper, chance, problem="the catches do not decline")
    first, second = catch[:2] if passes == 2 else (nan, nan)
    seber = (first**2 / (first - second), first * second * sqrt(total) / (first - second) ** 2)
    zippin, fit_p = _zippin(passes, total, earlier), _test_of_fit(catch, moran)
    return PassEstimates(total, stock, error, zippin, moran, lower, upper, chance, *seber, fit_p)


def two_unequal_passes(first: float, second: float, power: float) -> float:
    """The stock that gives exactly these two catches if the second pass has `power` times the F of the first.

    It solves C2 / C1 = exp(-F) (1 - exp(-power F)) / (1 - exp(-F)), and is NaN if C2 / C1 is not below `power`.
    """
    if second >= power * first * (1 - 1e-6):
        return nan
    if second == 0:
        return first
    fishing = brentq(lambda f: np.exp(-f) * np.expm1(-power * f) / np.expm1(-f) - second / first, 1e-9, 200)
    return float(first / -np.expm1(-fishing))
