"""Straight-line fits, and limits for a ratio of two coefficients."""

from dataclasses import dataclass
from math import inf, nan, sqrt
from typing import TYPE_CHECKING

import numpy as np
import scipy  # its parts load on first use, which keeps the reader quick to start

if TYPE_CHECKING:
    from statsmodels.regression.linear_model import RegressionResults

# A relative change smaller than this is rounding error, not a trend.
NEGLIGIBLE = 1e-9


def t_quantile(confidence: float, degrees_of_freedom: float) -> float:
    """Student's t that encloses `confidence` between -t and t."""
    if not 0 < confidence < 1:
        raise ValueError(f"confidence must lie between 0 and 1, got {confidence:g}")
    return float(scipy.special.stdtrit(degrees_of_freedom, (1 + confidence) / 2))


def correlation(first: np.ndarray, second: np.ndarray) -> float:
    """Pearson's r; NaN if either series is constant."""
    return float(np.corrcoef(first, second)[0, 1]) if varies(first) and varies(second) else nan


def varies(values: np.ndarray) -> bool:
    """Whether the values differ by more than rounding error."""
    if not values.size:
        return False
    least, most = float(values.min()), float(values.max())
    return most - least > NEGLIGIBLE * max(most, -least)


def least_squares(design: np.ndarray, response: np.ndarray) -> tuple[np.ndarray, np.ndarray, "RegressionResults"]:
    """Coefficients, their covariance and the statsmodels fit.

    The columns are scaled for the fit, so that a catch in grams cannot swamp the intercept.
    """
    from statsmodels.regression.linear_model import OLS  # it takes a second, and only one paper needs it

    scale = np.linalg.norm(design, axis=0)
    model = OLS(response, design / scale, hasconst=False).fit()
    return model.params / scale, model.cov_params() / np.outer(scale, scale), model


@dataclass(frozen=True)
class Line:
    """y = intercept + slope x, by ordinary least squares. NaN without three points that differ in x."""

    x: np.ndarray
    y: np.ndarray
    intercept: float
    slope: float
    covariance: np.ndarray

    @property
    def r(self) -> float:
        """The correlation of x and y."""
        return correlation(self.x, self.y)

    @property
    def degrees_of_freedom(self) -> int:
        """Points less two."""
        return self.x.size - 2

    @property
    def model(self) -> "RegressionResults":
        """The same line as statsmodels fits it, for its summary, tests and diagnostics."""
        from statsmodels.regression.linear_model import OLS  # it takes a second, so it loads only when asked for

        model = OLS(self.y, np.column_stack([np.ones(self.x.size), self.x]))
        model.exog_names[:] = ["intercept", "slope"]
        return model.fit()

    def band(self, x: np.ndarray, confidence: float = 0.95) -> tuple[np.ndarray, np.ndarray]:
        """Lower and upper confidence limits of the line at `x`."""
        variance = self.covariance[0, 0] + 2 * x * self.covariance[0, 1] + x**2 * self.covariance[1, 1]
        half_width = t_quantile(confidence, self.degrees_of_freedom) * np.sqrt(np.maximum(variance, 0))
        centre = self.intercept + self.slope * x
        return centre - half_width, centre + half_width


def fit_line(x: np.ndarray, y: np.ndarray) -> Line:
    """Regress y on x."""
    if x.size < 3 or not varies(x):
        return Line(x, y, nan, nan, np.full((2, 2), nan))
    # The closed form is several times quicker than a general solver, which counts for thousands of samples.
    mean_x, mean_y = float(x.sum()) / x.size, float(y.sum()) / y.size
    from_mean = x - mean_x
    spread = float(from_mean @ from_mean)
    slope = float(from_mean @ (y - mean_y)) / spread
    residuals = y - mean_y - slope * from_mean
    of_slope = float(residuals @ residuals) / (x.size - 2) / spread
    covariance = [[of_slope * (spread / x.size + mean_x**2), -of_slope * mean_x], [-of_slope * mean_x, of_slope]]
    return Line(x, y, mean_y - slope * mean_x, slope, np.array(covariance))


def fieller(top: float, bottom: float, covariance: np.ndarray, t: float) -> tuple[float, float]:
    """Fieller's limits for a positive ratio N = top / bottom: all N with (top - N bottom)^2 <= t^2 variance.

    The upper limit is infinite when `bottom` cannot be told from zero, and the lower is never below 0.
    """
    ratio = top / bottom
    # Solving for N - ratio keeps the digits when the fit is nearly perfect.
    square = bottom**2 - t**2 * covariance[1, 1]
    linear = t**2 * (covariance[0, 1] - ratio * covariance[1, 1])
    spread = t**2 * max(covariance[0, 0] - 2 * ratio * covariance[0, 1] + ratio**2 * covariance[1, 1], 0.0)
    discriminant = linear**2 + square * spread
    if square > 0:
        root = sqrt(discriminant)
        return max(ratio - (linear + root) / square, 0.0), ratio + (root - linear) / square
    if discriminant <= 0 or linear >= 0:
        return 0.0, inf
    return max(ratio - spread / (sqrt(discriminant) - linear), 0.0), inf
