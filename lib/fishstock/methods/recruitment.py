"""Stock-recruit curves, and their fit by least squares on ln R (the four forms of Suda 1970, Table 1).

S and R are in the data's own units. `alpha` is recruits per spawner at low stock, and `beta` is per unit
of S. In the constant curve `alpha` is the recruitment itself.
"""

from dataclasses import dataclass
from math import nan
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar

from fishstock.methods.arrays import non_negative
from fishstock.methods.regression import t_quantile, varies


class Curve(Protocol):
    """All that the equilibrium needs of a stock-recruit curve."""

    @property
    def replacement(self) -> float:
        """The spawning per recruit below which the stock dies out."""

    def recruits(self, spawners: ArrayLike) -> np.ndarray:
        """R for a given S."""

    def equilibrium_recruits(self, spawning_per_recruit: ArrayLike) -> np.ndarray:
        """The R at which S / R(S) equals the spawning per recruit (eq. III); zero if there is none."""


@dataclass(frozen=True)
class _DensityDependent:
    """R = alpha S h(beta S), where the survival h falls from 1 as crowding rises."""

    alpha: float
    beta: float

    @staticmethod
    def survival(crowding: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    @staticmethod
    def crowding(surplus: np.ndarray) -> np.ndarray:
        """The beta S at which h = 1 / surplus."""
        raise NotImplementedError

    @property
    def replacement(self) -> float:
        return 1 / self.alpha

    def recruits(self, spawners: ArrayLike) -> np.ndarray:
        return self.alpha * np.multiply(spawners, self.survival(np.multiply(self.beta, spawners)))

    def equilibrium_recruits(self, spawning_per_recruit: ArrayLike) -> np.ndarray:
        surplus = np.maximum(np.multiply(self.alpha, spawning_per_recruit), 1)
        return self.crowding(surplus) / self.beta * self.alpha / surplus


class Ricker(_DensityDependent):
    """R = alpha S exp(-beta S)."""

    @staticmethod
    def survival(crowding: np.ndarray) -> np.ndarray:
        return np.exp(-crowding)

    @staticmethod
    def crowding(surplus: np.ndarray) -> np.ndarray:
        return np.log(surplus)


class BevertonHolt(_DensityDependent):
    """R = alpha S / (1 + beta S)."""

    @staticmethod
    def survival(crowding: np.ndarray) -> np.ndarray:
        return 1 / (1 + crowding)

    @staticmethod
    def crowding(surplus: np.ndarray) -> np.ndarray:
        return surplus - 1


class Parabolic(_DensityDependent):
    """R = alpha S (1 - beta S), and zero beyond S = 1 / beta."""

    @staticmethod
    def survival(crowding: np.ndarray) -> np.ndarray:
        return np.maximum(1 - crowding, 0)

    @staticmethod
    def crowding(surplus: np.ndarray) -> np.ndarray:
        return 1 - 1 / surplus


@dataclass(frozen=True)
class Constant:
    """R = alpha, whatever the spawning stock."""

    alpha: float
    replacement = 0.0

    def recruits(self, spawners: ArrayLike) -> np.ndarray:
        return np.full(np.shape(spawners), self.alpha)

    def equilibrium_recruits(self, spawning_per_recruit: ArrayLike) -> np.ndarray:
        return self.recruits(spawning_per_recruit)


_SHAPES = {"ricker": Ricker, "beverton_holt": BevertonHolt, "parabolic": Parabolic}
FORMS = (*_SHAPES, "constant")


def make_curve(form: str, alpha: float, beta: float = nan) -> Curve:
    """The curve of one of `FORMS`."""
    if form not in FORMS:
        raise ValueError(f"the form must be one of {', '.join(FORMS)}, got {form!r}")
    if not (alpha > 0 and (form == "constant" or beta > 0)):
        raise ValueError("alpha and beta must be above zero")
    return Constant(alpha) if form == "constant" else _SHAPES[form](alpha, beta)


@dataclass(frozen=True)
class RecruitmentFit:
    """A fitted curve, which gives median recruitment: no lognormal bias correction is applied.

    `sigma` is the standard deviation of ln R about it, and `aicc` ranks forms on the same data (lower is
    better). `plausible` holds curves around the edge of the confidence region, so the range of any quantity
    over them is its profile interval. `unbounded` says that the region reaches beta = 0.
    """

    form: str
    alpha: float = nan
    beta: float = nan
    alpha_se: float = nan
    beta_se: float = nan
    sigma: float = nan
    aicc: float = nan
    plausible: tuple[Curve, ...] = ()
    unbounded: bool = False
    problem: str = ""

    @property
    def curve(self) -> Curve | None:
        """The fitted curve, or None if there is a problem."""
        return None if self.problem else make_curve(self.form, self.alpha, self.beta)


def _aicc(squares: float, count: int, coefficients: int) -> float:
    size = coefficients + 1
    if count <= size + 1 or squares <= 0:
        return nan
    return float(count * np.log(squares / count) + 2 * size * count / (count - size - 1))


def _fit_constant(logs: np.ndarray, confidence: float) -> RecruitmentFit:
    alpha, sigma = float(np.exp(logs.mean())), float(logs.std(ddof=1))
    error = sigma / np.sqrt(logs.size)
    reach = np.exp(t_quantile(confidence, logs.size - 1) * error)
    aicc = _aicc(sigma**2 * (logs.size - 1), logs.size, 1)
    plausible = (Constant(alpha / reach), Constant(alpha * reach))
    return RecruitmentFit("constant", alpha, nan, alpha * error, nan, sigma, aicc, plausible)


def fit_recruitment(
    spawners: ArrayLike, recruits: ArrayLike, form: str = "ricker", confidence: float = 0.95
) -> RecruitmentFit:
    """Minimise the squares of ln R - ln R(S). For any beta, ln alpha is a mean, so only beta is searched."""
    make_curve(form, 1, 1)
    stock, young = non_negative(spawners, "spawners"), non_negative(recruits, "recruits")
    if stock.shape != young.shape or stock.size < 3 or not (stock * young).all():
        raise ValueError("the fit needs at least three pairs of spawners and recruits, all above zero")
    if form == "constant":
        return _fit_constant(np.log(young), confidence)
    if not varies(stock):
        return RecruitmentFit(form, problem="the spawning stock is the same in every year")
    shape, count = _SHAPES[form], stock.size

    def log_alphas(log_beta: float) -> np.ndarray:
        return np.log(young / stock / shape.survival(np.exp(log_beta) * stock))

    def squares(log_beta: float) -> float:
        return float(log_alphas(log_beta).var() * count)

    most_crowding = {"ricker": 200.0, "beverton_holt": 1e6, "parabolic": 1 - 1e-9}[form]
    grid = np.log(np.geomspace(1e-6, most_crowding, 121) / stock.max())
    values = np.array([squares(trial) for trial in grid])
    index = int(values.argmin())
    if index == 0:
        return RecruitmentFit(form, problem="recruits per spawner do not fall as the spawning stock rises")
    if index == grid.size - 1:
        return RecruitmentFit(form, problem="recruitment does not rise with the spawning stock; try constant")
    best = minimize_scalar(squares, bounds=grid[[index - 1, index + 1]], options={"xatol": 1e-12})
    alpha, beta = float(np.exp(log_alphas(best.x).mean())), float(np.exp(best.x))

    variance = max(best.fun, 1e-16) / (count - 2)
    by_log_beta = (log_alphas(best.x - 1e-6) - log_alphas(best.x + 1e-6)) / 2e-6
    jacobian = np.column_stack([np.ones(count), by_log_beta])
    errors = np.sqrt(np.diag(variance * np.linalg.pinv(jacobian.T @ jacobian))) * [alpha, beta]

    threshold = best.fun + variance * t_quantile(confidence, count - 2) ** 2
    unbounded = bool(values[0] <= threshold)
    low, high = (
        end if squares(end) <= threshold else brentq(lambda trial: squares(trial) - threshold, end, best.x)
        for end in (grid[0], grid[-1])
    )
    # The sine follows the region's rounded ends, and its cube keeps the centre covered if they are far off.
    steps = np.sin(np.linspace(0, np.pi / 2, 13))
    trials = [best.x + (end - best.x) * steps**power for end in (low, high) for power in (1, 3)]
    plausible = tuple(
        shape(
            float(np.exp(log_alphas(trial).mean() + side * np.sqrt(max(threshold - squares(trial), 0) / count))),
            float(np.exp(trial)),
        )
        for trial in np.unique(trials)
        for side in (-1, 1)
    )
    sigma, aicc = float(np.sqrt(variance)), _aicc(best.fun, count, 2)
    return RecruitmentFit(form, alpha, beta, errors[0], errors[1], sigma, aicc, plausible, unbounded)
