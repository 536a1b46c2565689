"""Depletion with a catchability that changes by the day: q_t = q0 A_t^nu (Hirayama et al. 1989).

A_t is the day's fishing condition (no unit, above 0), q0 the catchability per unit effort at A = 1, and N0
the stock before the first day, in the unit of the catch. Arrays in the results cover the fished days.
"""

from dataclasses import dataclass
from math import inf, nan

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar
from scipy.special import fdtrc
from statsmodels.regression.linear_model import RegressionResults

from fishstock.methods.regression import NEGLIGIBLE, correlation, fieller, least_squares, t_quantile, varies
from fishstock.methods.season import Season, cumulative

EXPONENT_GRID = np.arange(11) / 10
NO_DECLINE = "catch per effort is flat or rising once the daily condition is allowed for"


@dataclass(frozen=True)
class Regressors:
    """The terms of eq. 3 on the fished days: C/f = q0 N0 A^nu - q0 A^nu K, with K the earlier catch."""

    cpue: np.ndarray
    condition: np.ndarray
    removed: np.ndarray
    effort: np.ndarray
    time: np.ndarray

    def design(self, exponent: float) -> np.ndarray:
        """The two columns A^nu and -A^nu K."""
        return self.condition[:, None] ** exponent * np.column_stack([np.ones_like(self.cpue), -self.removed])

    def without(self, day: int) -> "Regressors":
        """The same with one day's CPUE unused. Its catch stays in K, since those fish are gone."""
        return Regressors(*(np.delete(values, day) for values in vars(self).values()))


def regressors(season: Season, condition: ArrayLike = 1.0) -> Regressors:
    """Arrange a season and its A_t for the regression."""
    fished = season.fished
    condition = np.broadcast_to(np.asarray(condition, dtype=float), fished.shape)[fished]
    if not (np.isfinite(condition) & (condition > 0)).all():
        raise ValueError("the condition must be above zero on every fished day")
    if fished.sum() < 3:
        raise ValueError("the regression needs at least three fished days")
    removed = cumulative(season.catch)[fished]
    return Regressors(season.cpue[fished], condition, removed, season.effort[fished], season.time[fished])


@dataclass(frozen=True)
class CatchabilityFit:
    """Eq. 3 fitted at one exponent. `coefficients` are q0 N0 and q0; `r` correlates observed and fitted."""

    n0: float
    q: float
    r: float
    exponent: float
    coefficients: np.ndarray
    covariance: np.ndarray
    terms: Regressors
    model: RegressionResults | None
    problem: str = ""

    @property
    def fitted(self) -> np.ndarray:
        """The fitted CPUE."""
        return self.terms.design(self.exponent) @ self.coefficients

    @property
    def standardised_residuals(self) -> np.ndarray:
        """e / s, with s^2 the sum of squares over n - 2; zeros for a perfect fit."""
        errors = self.terms.cpue - self.fitted
        spread = np.sqrt((errors**2).sum() / (errors.size - 2))
        return errors / (spread if spread > NEGLIGIBLE * self.terms.cpue.max() else inf)

    @property
    def exploitation_rate(self) -> np.ndarray:
        """The share of the stock taken each day, q0 A^nu f."""
        return self.q * self.terms.condition**self.exponent * self.terms.effort

    @property
    def collinearity(self) -> float:
        """The correlation of A^nu with A^nu K; NaN when the first is constant."""
        design = self.terms.design(self.exponent)
        return correlation(design[:, 0], -design[:, 1])

    @property
    def condition_number(self) -> float:
        """That of the design with columns of unit length. Above about 30, collinearity matters."""
        return nan if self.model is None else float(self.model.condition_number)

    def coefficient_intervals(self, confidence: float = 0.95) -> np.ndarray:
        """Ordinary t limits: one row for q0 N0 and one for q0."""
        half_width = t_quantile(confidence, self.terms.cpue.size - 2) * np.sqrt(np.diag(self.covariance))
        return self.coefficients[:, None] + half_width[:, None] * [-1, 1]

    def fieller_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Limits for N0 with nu taken as known; the upper is infinite if q0 cannot be told from zero."""
        if self.problem:
            return nan, nan
        t = t_quantile(confidence, self.terms.cpue.size - 2)
        return fieller(float(self.coefficients[0]), self.q, self.covariance, t)


def fit_catchability(terms: Regressors, exponent: float | None = None, weights: ArrayLike = 1.0) -> CatchabilityFit:
    """Least squares with no intercept, at `exponent` or else at the best R over 0, 0.1, ..., 1.

    `weights` are proportional to the precision of each day's CPUE. If A_t never varies the grid cannot
    choose, and the fit at 0 is Leslie's with start-of-day timing.
    """
    if exponent is None:
        grid = EXPONENT_GRID if varies(terms.condition) else EXPONENT_GRID[:1]
        fits = [fit_catchability(terms, float(trial), weights) for trial in grid]
        return max(fits, key=lambda fit: np.nan_to_num(fit.r, nan=inf))
    if not varies(terms.removed):
        blank, problem = np.full(2, nan), "nothing was caught before the last day"
        return CatchabilityFit(nan, nan, nan, exponent, blank, np.outer(blank, blank), terms, None, problem)
    design, root = terms.design(exponent), np.sqrt(np.broadcast_to(weights, terms.cpue.shape))
    coefficients, covariance, model = least_squares(design * root[:, None], terms.cpue * root)
    level, q = (float(value) for value in coefficients)
    r = correlation(terms.cpue, design @ coefficients)
    if level <= 0 or q * terms.removed.max() <= NEGLIGIBLE * level:
        return CatchabilityFit(nan, nan, r, exponent, coefficients, covariance, terms, model, NO_DECLINE)
    return CatchabilityFit(level / q, q, r, exponent, coefficients, covariance, terms, model)


@dataclass(frozen=True)
class ExponentProfile:
    """The least-squares nu, free of the grid, with its limits and the p-value against nu = 0."""

    exponent: float
    lower: float
    upper: float
    p_value: float
    problem: str = ""


def sum_of_squares(terms: Regressors, exponent: float) -> float:
    """The residual sum of squares of eq. 3 at one exponent, in squared CPUE."""
    design = terms.design(exponent)
    design = design / np.linalg.norm(design, axis=0)
    return float(((terms.cpue - design @ np.linalg.lstsq(design, terms.cpue)[0]) ** 2).sum())


def profile_exponent(terms: Regressors, confidence: float = 0.95) -> ExponentProfile:
    """Every nu that an F(1, n - 3) test on the sum of squares accepts.

    The search stops where A^nu would differ ten-thousandfold between the best and the worst day. A limit
    not met by then is infinite.
    """
    freedom = terms.cpue.size - 3
    if not varies(terms.condition):
        return ExponentProfile(nan, nan, nan, nan, "the condition is the same on every day")
    if freedom < 1 or not varies(terms.removed):
        return ExponentProfile(nan, nan, nan, nan, "there are too few days with a catch")
    logs = np.log(terms.condition)
    centred = Regressors(terms.cpue, np.exp(logs - logs.mean()), terms.removed, terms.effort, terms.time)

    def squares(exponent: float) -> float:
        return sum_of_squares(centred, exponent)

    grid = np.linspace(-1, 1, 61) * np.log(1e4) / np.ptp(logs)
    values = np.array([squares(trial) for trial in grid])
    index = int(values.argmin())
    if index in (0, grid.size - 1):
        return ExponentProfile(nan, nan, nan, nan, "the fit keeps improving however far the exponent goes")
    best = minimize_scalar(squares, bounds=grid[[index - 1, index + 1]], options={"xatol": 1e-10})
    least = max(best.fun, 1e-16 * (terms.cpue**2).sum())
    threshold = least * (1 + t_quantile(confidence, freedom) ** 2 / freedom)
    inside = np.append(grid[values <= threshold], best.x)

    def limit(inner: float, beyond: np.ndarray, unbounded: float) -> float:
        if not beyond.size:
            return unbounded
        return float(brentq(lambda trial: squares(trial) - threshold, inner, beyond[0]))

    lower = limit(inside.min(), grid[grid < inside.min()][::-1], -inf)
    upper = limit(inside.max(), grid[grid > inside.max()], inf)
    statistic = max(squares(0.0) / least - 1, 0.0) * freedom
    return ExponentProfile(float(best.x), lower, upper, float(fdtrc(1, freedom, statistic)))


def influence(fit: CatchabilityFit) -> np.ndarray:
    """N0 with each day's CPUE left out in turn, by the exact update b - (X'X)^-1 x e / (1 - leverage)."""
    if fit.model is None:
        return np.full(fit.terms.cpue.size, nan)
    scaled = fit.model.model.exog
    pull = scaled @ fit.model.normalized_cov_params
    slack = 1 - (pull * scaled).sum(axis=1)
    shift = pull * (fit.model.resid / np.where(slack > NEGLIGIBLE, slack, nan))[:, None]
    level, q = ((fit.model.params - shift) * fit.coefficients / np.where(fit.model.params, fit.model.params, nan)).T
    return level / np.where((q > 0) & (level > 0), q, nan)
