"""Stock-recruit curves, and their fit by least squares on ln R (Suda 1970, Table 1, and the hockey stick).

S and R are in the data's own units. `alpha` is recruits per spawner at low stock, and `beta` is per unit
of S. In the constant curve `alpha` is the recruitment itself.
"""

from dataclasses import dataclass, replace
from math import nan
from typing import Protocol

import numpy as np
import scipy  # its parts load on first use, which keeps the reader quick to start
from numpy.typing import ArrayLike

from fishstock.methods._profile_limits import profile_limits
from fishstock.methods.arrays import non_negative
from fishstock.methods.regression import t_quantile, varies
from fishstock.methods.residuals import widening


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


class HockeyStick(_DensityDependent):
    """R = alpha S up to the break at S = 1 / beta, and level beyond it."""

    @staticmethod
    def survival(crowding: np.ndarray) -> np.ndarray:
        return 1 / np.maximum(crowding, 1)

    @staticmethod
    def crowding(surplus: np.ndarray) -> np.ndarray:
        return np.where(surplus > 1, surplus, 0.0)


@dataclass(frozen=True)
class Constant:
    """R = alpha, whatever the spawning stock."""

    alpha: float
    replacement = 0.0

    def recruits(self, spawners: ArrayLike) -> np.ndarray:
        return np.full(np.shape(spawners), self.alpha)

    def equilibrium_recruits(self, spawning_per_recruit: ArrayLike) -> np.ndarray:
        return self.recruits(spawning_per_recruit)


_SHAPES = {"ricker": Ricker, "beverton_holt": BevertonHolt, "parabolic": Parabolic, "hockey_stick": HockeyStick}
FORMS = ("ricker", "beverton_holt", "parabolic", "constant", "hockey_stick")


def make_curve(form: str, alpha: float, beta: float = nan) -> Curve:
    """The curve of one of `FORMS`."""
    if form not in FORMS:
        raise ValueError(f"the form must be one of {', '.join(FORMS)}, got {form!r}")
    if not (alpha > 0 and (form == "constant" or beta > 0)):
        raise ValueError("alpha and beta must be above zero")
    return Constant(alpha) if form == "constant" else _SHAPES[form](alpha, beta)


def steepness_of(curve: Curve, unfished_spawning: float) -> tuple[float, float]:
    """The steepness h = R(S0 / 5) / R0, and the unfished recruitment R0. NaN if the stock cannot replace itself.

    `unfished_spawning` is the spawning per recruit at F = 0, so that S0 is R0 times it.
    """
    unfished = float(curve.equilibrium_recruits(unfished_spawning))
    return (float(curve.recruits(unfished * unfished_spawning / 5)) / unfished, unfished) if unfished else (nan, nan)


def from_steepness(form: str, steepness: float, r0: float, unfished_spawning: float) -> tuple[float, float]:
    """The alpha and beta that give a steepness and an unfished recruitment: the inverse of `steepness_of`."""
    if (
        form not in _SHAPES
        or steepness <= 0.2
        or steepness >= {"beverton_holt": 1, "hockey_stick": 1}.get(form, np.inf)
    ):
        raise ValueError("it must be above 0.2, and below 1 for a curve that levels off; constant recruitment has none")
    surplus = {
        "ricker": lambda: (5 * steepness) ** 1.25,
        "beverton_holt": lambda: 4 * steepness / (1 - steepness),
        "parabolic": lambda: (25 * steepness - 1) / 4,
        "hockey_stick": lambda: 5 * steepness,
    }[form]()
    return surplus / unfished_spawning, float(_SHAPES[form].crowding(np.array(surplus))) / (r0 * unfished_spawning)


@dataclass(frozen=True)
class RecruitmentFit:
    """A fitted curve, which gives median recruitment: no lognormal bias correction is applied.

    `sigma` is the standard deviation of ln R about it, and `aicc` ranks forms on the same data (lower is
    better). `plausible` holds curves around the edge of the confidence region, so the range of any quantity
    over them is its profile interval. `unbounded` says that the region reaches beta = 0. `widening` is the
    factor by which runs of good or poor years enlarged it.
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
    widening: float = 1.0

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
    factor = float(widening(logs - logs.mean()))
    reach = np.exp(t_quantile(confidence, logs.size - 1) * error * np.sqrt(factor))
    aicc = _aicc(sigma**2 * (logs.size - 1), logs.size, 1)
    plausible = (Constant(alpha / reach), Constant(alpha * reach))
    return RecruitmentFit("constant", alpha, nan, alpha * error, nan, sigma, aicc, plausible, widening=factor)


def fit_recruitment(
    spawners: ArrayLike, recruits: ArrayLike, form: str = "ricker", confidence: float = 0.95, beta: float | None = None
) -> RecruitmentFit:
    """Minimise the squares of ln R - ln R(S). For any beta, ln alpha is a mean, so only beta is searched.

    The pairs should be in year order, since the confidence region allows for autocorrelation. A `beta` that
    is given is held fixed.
    """
    make_curve(form, 1, 1)
    stock, young = non_negative(spawners, "spawners"), non_negative(recruits, "recruits")
    if stock.shape != young.shape or stock.size < 3 or not (stock * young).all():
        raise ValueError("the fit needs at least three pairs of spawners and recruits, all above zero")
    if form == "constant":
        return _fit_constant(np.log(young), confidence)
    if beta is None and not varies(stock):
        return RecruitmentFit(form, problem="the spawning stock is the same in every year")
    shape, count = _SHAPES[form], stock.size

    if beta is not None:
        fit = _fit_constant(np.log(young / shape(1, beta).recruits(stock)), confidence)
        ends = tuple(shape(curve.alpha, beta) for curve in fit.plausible)  # type: ignore[attr-defined]
        return replace(fit, form=form, beta=beta, plausible=ends)
    per_spawner = young / stock

    def log_alphas(log_beta: ArrayLike) -> np.ndarray:
        return np.log(per_spawner / shape.survival(np.exp(log_beta) * stock))

    def squares(log_beta: float) -> float:
        logs = log_alphas(log_beta)
        logs -= logs.sum() / count
        return float(logs @ logs)

    most_crowding = {"ricker": 200.0, "beverton_holt": 1e6, "parabolic": 1 - 1e-9, "hockey_stick": 1e6}[form]
    grid = np.log(np.geomspace(1e-6, most_crowding, 121) / stock.max())
    if form == "hockey_stick":  # its sum of squares has a corner at each observation
        grid = np.union1d(
            grid, np.append(-np.log(stock), -np.log(np.geomspace(stock.min(), stock.max(), 200))).round(9)
        )
    parts = np.array_split(grid, 1 + grid.size * count // 200_000)  # so that memory stays small
    values = np.concatenate([log_alphas(part[:, None]).var(1) * count for part in parts])
    tied = np.flatnonzero(values <= values.min() * (1 + 1e-8 * (form == "hockey_stick")))
    index = int(tied[-1] if tied[0] else 0)
    if index == 0:
        return RecruitmentFit(form, problem="recruits per spawner do not fall as the spawning stock rises")
    if index == grid.size - 1:
        return RecruitmentFit(form, problem="recruitment does not rise with the spawning stock; try constant")
    best = scipy.optimize.minimize_scalar(squares, bounds=grid[[index - 1, index + 1]], options={"xatol": 1e-12})
    alpha, beta = float(np.exp(log_alphas(best.x).mean())), float(np.exp(best.x))

    variance = max(best.fun, 1e-16) / (count - 2)
    by_log_beta = (log_alphas(best.x - 1e-6) - log_alphas(best.x + 1e-6)) / 2e-6
    jacobian = np.column_stack([np.ones(count), by_log_beta])
    errors = np.sqrt(np.diag(variance * np.linalg.pinv(jacobian.T @ jacobian))) * [alpha, beta]

    factor = float(widening(log_alphas(best.x) - np.log(alpha)))
    threshold = best.fun + variance * t_quantile(confidence, count - 2) ** 2 * factor
    unbounded = bool(values[0] <= threshold)
    low, high = profile_limits(squares, threshold, best.x, (grid[0], grid[-1]))
    # The sine follows the region's rounded ends, and its cube keeps the centre covered if they are far off.
    steps = np.sin(np.linspace(0, np.pi / 2, 13))
    trials = np.unique([best.x + (end - best.x) * steps**power for end in (low, high) for power in (1, 3)])
    logs = log_alphas(trials[:, None])
    spare = np.sqrt(np.maximum(threshold / count - logs.var(1), 0))
    alphas = np.exp(logs.mean(1)[:, None] + np.outer(spare, (-1, 1))).tolist()
    plausible = tuple(shape(one, own) for pair, own in zip(alphas, np.exp(trials).tolist()) for one in pair)
    sigma, aicc = float(np.sqrt(variance)), _aicc(best.fun, count, 2)
    return RecruitmentFit(form, alpha, beta, errors[0], errors[1], sigma, aicc, plausible, unbounded, widening=factor)


def escapement_at_msy(curve: Curve) -> tuple[float, float, float]:
    """The spawners, the harvest rate and the yield at MSY, where recruits are adults in the spawners' own unit.

    The yield R(S) - S is greatest where the curve's slope is 1. All three are 0 if the stock cannot replace itself.
    """
    unfished = float(curve.equilibrium_recruits(1.0))
    if not unfished:
        return 0.0, 0.0, 0.0
    best = scipy.optimize.minimize_scalar(
        lambda share: share - float(curve.recruits(share * unfished)) / unfished,
        bounds=(0, 1),
        options={"xatol": 1e-12},
    )
    spawners, surplus = float(best.x * unfished), float(-best.fun * unfished)
    return spawners, surplus / (spawners + surplus), surplus
