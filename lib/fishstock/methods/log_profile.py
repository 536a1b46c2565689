"""The stock and the exponent of Hirayama's model together, by a profile on the log scale.

For a trial N0, ln(C/f) - ln(1 - K/N0) = ln(q0 N0) + nu ln A is a straight line in ln A. Errors that grow with the
catch rate are of equal size on this scale, and neither limit takes the other parameter as known. The search runs over
the share removed, T / N0, from 0 to 1. Units are as in `catchability`.
"""

from dataclasses import dataclass
from math import inf, nan

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from fishstock.methods._profile_limits import profile_limits
from fishstock.methods.catchability import NO_DECLINE, Regressors
from fishstock.methods.regression import t_quantile, varies
from fishstock.methods.removal import LEAST_DEPLETION


@dataclass(frozen=True)
class LogProfile:
    """N0 and nu with their limits. If the catches show no decline, `n0` is NaN but `lower` still stands."""

    n0: float = nan
    lower: float = nan
    upper: float = nan
    exponent: float = nan
    exponent_lower: float = nan
    exponent_upper: float = nan
    problem: str = ""


def fit_log_profile(terms: Regressors, exponent: float | None = None, confidence: float = 0.95) -> LogProfile:
    """Keep every (N0, nu) whose sum of squares is within 1 + t^2 / (n - 3) times the least.

    With `exponent` given, or a condition that never varies, only N0 is fitted and n - 2 takes the place of n - 3.
    """
    free = exponent is None and varies(terms.condition)
    freedom, total = terms.cpue.size - 2 - free, float(terms.cpue @ terms.effort)
    if not terms.cpue.all():
        return LogProfile(problem="a day without a catch has no logarithm")
    if freedom < 1:
        return LogProfile(problem="there are too few days")
    logs = np.log(terms.condition) - np.log(terms.condition).mean()
    response = np.log(terms.cpue) - (exponent or 0.0) * logs

    def fit(share: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The sum of squares and the best nu at each share removed."""
        y = response - np.log1p(-np.multiply.outer(share, terms.removed / total) * (1 - 1e-12))
        slope = y @ logs / (logs @ logs) if free else np.zeros(np.shape(share))
        return (y - np.multiply.outer(slope, logs)).var(-1) * logs.size, slope

    grid = np.linspace(0, 1, 41)
    at = int(fit(grid)[0].argmin())
    bounds = grid[[max(at - 1, 0), min(at + 1, grid.size - 1)]]
    inner = minimize_scalar(lambda share: fit(share)[0], bounds=bounds, options={"xatol": 1e-12}).x
    best = min((grid[at], inner), key=lambda share: float(fit(share)[0]))
    threshold = max(float(fit(best)[0]), 1e-20) * (1 + t_quantile(confidence, freedom) ** 2 / freedom)
    least, most = profile_limits(lambda share: float(fit(share)[0]), threshold, best, (0.0, 1.0))
    n0, lower, upper = (total / share if share > LEAST_DEPLETION else inf for share in (best, most, least))
    exponents = (nan, nan, nan)
    if free:
        squares, slopes = fit(np.linspace(least, most, 401))
        reach = np.sqrt(np.maximum(threshold - squares, 0) / (logs @ logs))
        exponents = (float(fit(best)[1]), float((slopes - reach).min()), float((slopes + reach).max()))
    if n0 == inf:
        return LogProfile(nan, lower if lower < inf else nan, upper, *exponents, NO_DECLINE)
    return LogProfile(n0, lower, upper, *exponents)
