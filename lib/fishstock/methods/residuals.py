"""The patterns in a fit's residuals that make its interval too narrow, or its estimate wrong."""

from dataclasses import dataclass
from math import nan

import numpy as np
import scipy  # its parts load on first use, which keeps the reader quick to start

from fishstock.methods.regression import correlation

LEAST_POINTS = 6
# In a shorter series the autocorrelation is mostly noise.
LEAST_TO_WIDEN = 14
_MOST_AUTOCORRELATION = 0.8
MOST_WIDENING = (1 + _MOST_AUTOCORRELATION) / (1 - _MOST_AUTOCORRELATION)


@dataclass(frozen=True)
class Patterns:
    """P-values for a trend and for positive lag-1 autocorrelation. NaN for a short series or a perfect fit."""

    trend_p: float
    autocorrelation: float
    autocorrelation_p: float


def _testable(residuals: np.ndarray) -> bool:
    """A short series has no power, and what a perfect fit leaves is rounding error."""
    return residuals.size >= LEAST_POINTS and np.abs(residuals).max() > 1e-3


def find_patterns(time: np.ndarray, residuals: np.ndarray) -> Patterns:
    """Test standardised residuals, in time order.

    A depletion fit absorbs any straight trend, so what shows is a bend: the test is that of the squared
    term in a parabola through the residuals. Lag-1 autocorrelation is compared with its normal
    approximation, of mean -2/n after fitting two parameters and variance 1/n.
    """
    count = residuals.size
    if not _testable(residuals):
        return Patterns(nan, nan, nan)
    scaled = (time - time.mean()) / np.ptp(time)
    (bend, _, _), covariance = np.polyfit(scaled, residuals, 2, cov=True)
    trend_p = 2 * scipy.special.stdtr(count - 3, -abs(bend) / np.sqrt(covariance[0, 0] + 1e-300))
    lagged = correlation(residuals[1:], residuals[:-1])
    return Patterns(float(trend_p), lagged, float(scipy.special.ndtr(-(lagged + 2 / count) * np.sqrt(count))))


def widening(residuals: np.ndarray) -> np.ndarray:
    """The factor (1 + rho) / (1 - rho) by which runs of like residuals inflate a variance, along the last axis.

    With r the lag-1 autocorrelation of n residuals, rho = (n r + 2) / (n - 5) undoes the bias of a short series and
    a two-parameter fit. It is kept within 0 to 0.8, so an interval never narrows.
    """
    count = residuals.shape[-1]
    if count < LEAST_TO_WIDEN:
        return np.ones(residuals.shape[:-1])
    lagged = (residuals[..., 1:] * residuals[..., :-1]).sum(-1) / ((residuals**2).sum(-1) + 1e-300)
    rho = np.clip((count * lagged + 2) / (count - 5), 0, _MOST_AUTOCORRELATION)
    return (1 + rho) / (1 - rho)


def find_arrival(
    residuals: np.ndarray, expected: np.ndarray, effort: np.ndarray, weights: np.ndarray
) -> tuple[int, float]:
    """The period, from 0, at which the catch rate most clearly steps up, and the p-value of so clear a step.

    Standardised residuals are regressed on sqrt(w) x (expected catch, effort, effort from period k on), for each k
    from 2 to n - 2. The least one-sided p-value is multiplied by the n - 3 tries.
    """
    count = residuals.size
    if not _testable(residuals):
        return 0, nan
    root = np.sqrt(weights)
    basis = np.linalg.qr(np.column_stack([expected * root, effort * root]))[0]
    unexplained, step = residuals - basis @ (residuals @ basis), effort * root
    # A step's products with anything are sums from k on, so one pass serves every k.
    products = np.column_stack([unexplained, step, basis]) * step[:, None]
    sums = products[::-1].cumsum(0)[::-1][2:-1]
    spread = np.maximum(sums[:, 1] - (sums[:, 2:] ** 2).sum(1), 1e-12 * sums[:, 1])
    effect = sums[:, 0] / np.sqrt(spread)
    best = int(effect.argmax())
    error = np.sqrt(max(unexplained @ unexplained - effect[best] ** 2, 1e-300) / (count - 3))
    return best + 2, float(min(scipy.special.stdtr(count - 3, -effect[best] / error) * (count - 3), 1.0))


def find_slips(catch: np.ndarray, effort: np.ndarray, counts: bool) -> list[tuple[int, ...]]:
    """The periods, from 0, whose catch rate jumps as a mistyped value would make it. A lasting step gives both sides.

    Let d be the size of the change in ln((C + 0.5) / effort) from one period to the next. A jump is a d above both five
    times its median and ln 3 + 2 sqrt(1 / (C1 + 0.5) + 1 / (C2 + 0.5)). Weights have no counting error, so for them
    there is no 0.5 and no root.
    """
    places = np.arange(catch.size) if counts else np.flatnonzero(catch > 0)
    if places.size < 4:
        return []
    padded = catch[places] + (0.5 if counts else 0.0)
    change = np.diff(np.log(padded / effort[places]))
    chance = 2 * np.sqrt(1 / padded[1:] + 1 / padded[:-1]) if counts else 0.0
    size = np.abs(change)
    if size.max() <= np.log(3):
        return []
    # One wrong value makes two jumps, which in a short season would make the median itself large.
    usual = np.median(np.sort(size)[:-2] if size.size < 8 else size)
    slips: list[tuple[int, ...]] = []
    for at in np.flatnonzero(size > np.maximum(np.log(3) + chance, 5 * usual)):
        # A single wrong period jumps back again, unless it is at an end.
        back = [-change[other] / change[at] if 0 <= other < change.size else 0.5 for other in (at - 1, at + 1)]
        periods = (at + int(np.argmax(back)),) if max(back) >= 0.5 else (at, at + 1)
        slips.append(tuple(int(places[period]) for period in periods))
    return list(dict.fromkeys(slips))
