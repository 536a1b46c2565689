"""Tests for the patterns in a depletion fit's residuals that make its interval too narrow."""

from dataclasses import dataclass
from math import nan

import numpy as np
from scipy.special import ndtr
from statsmodels.regression.linear_model import OLS

from fishstock.methods.regression import correlation

LEAST_POINTS = 6


@dataclass(frozen=True)
class Patterns:
    """P-values for a trend and for positive lag-1 autocorrelation. NaN for a short series or a perfect fit."""

    trend_p: float
    autocorrelation: float
    autocorrelation_p: float


def find_patterns(time: np.ndarray, residuals: np.ndarray) -> Patterns:
    """Test standardised residuals, in time order.

    A depletion fit absorbs any straight trend, so what shows is a bend: the test is that of the squared
    term in a parabola through the residuals. Lag-1 autocorrelation is compared with its normal
    approximation, of mean -2/n after fitting two parameters and variance 1/n.
    """
    count = residuals.size
    if count < LEAST_POINTS or not np.abs(residuals).max() > 1e-3:
        return Patterns(nan, nan, nan)
    scaled = (time - time.mean()) / np.ptp(time)
    parabola = OLS(residuals, np.vander(scaled, 3)).fit()
    lagged = correlation(residuals[1:], residuals[:-1])
    return Patterns(float(parabola.pvalues[0]), lagged, float(ndtr(-(lagged + 2 / count) * np.sqrt(count))))
