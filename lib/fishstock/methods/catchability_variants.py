"""The models that Hirayama et al. (1989) propose in their Discussion. Units are as in `catchability`."""

from dataclasses import dataclass, replace
from math import nan

import numpy as np
from numpy.typing import ArrayLike

from fishstock.methods.catchability import CatchabilityFit, Regressors, fit_catchability, regressors
from fishstock.methods.regression import NEGLIGIBLE, correlation, least_squares, t_quantile
from fishstock.methods.season import Season, cumulative


def participation(terms: Regressors, fishers: np.ndarray, licensed: float | None = None) -> Regressors:
    """The condition becomes A b / B: b of the B `licensed` fishers went out on each fished day.

    B only rescales q0, so by default it is the largest b.
    """
    return replace(terms, condition=terms.condition * fishers / (licensed or fishers.max()))


def without_hours(catch: ArrayLike, fishers: ArrayLike, all_fishers: ArrayLike) -> Regressors:
    """With no hours recorded: effort is the number of `fishers` on the target, and A their share of all."""
    everyone = np.asarray(all_fishers, dtype=float)
    return regressors(Season(catch, fishers), np.divide(fishers, np.where(everyone > 0, everyone, 1.0)))


def weighted(fit: CatchabilityFit) -> CatchabilityFit:
    """Refit with weights X_t: a CPUE that averages more effort is taken to be more precise."""
    return fit_catchability(fit.terms, fit.exponent, weights=fit.terms.effort)


@dataclass(frozen=True)
class Ridge:
    """N0 and q0 after shrinkage, and the penalty that was used."""

    n0: float
    q: float
    penalty: float


def ridge(fit: CatchabilityFit, penalty: float | None = None) -> Ridge:
    """Minimise the squared errors plus penalty x b'b, on columns of unit length.

    The default penalty is that of Hoerl, Kennard & Baldwin (1975): 2 s^2 / b'b from the ordinary fit.
    """
    if fit.problem or fit.model is None:
        return Ridge(nan, nan, nan)
    ordinary = fit.model.params
    if penalty is None:
        penalty = float(2 * fit.model.scale / (ordinary @ ordinary))
    shrunk = fit.model.model.fit_regularized(alpha=penalty / fit.model.nobs, L1_wt=0).params
    level, q = shrunk * fit.coefficients / ordinary
    return Ridge(float(level / q), float(q), penalty) if q > 0 and level > 0 else Ridge(nan, nan, penalty)


@dataclass(frozen=True)
class LogFit:
    """The log model. `collinearity` correlates cumulative effort with time; near 1, M and q0 trade off."""

    n0: float
    q: float
    natural_mortality: float
    natural_mortality_se: float
    collinearity: float
    problem: str = ""


def log_model(
    terms: Regressors, exponent: float, natural_mortality: float | None = None, confidence: float = 0.95
) -> LogFit:
    """ln(C/f) - nu ln A = ln(q0 N0) - q0 (sum of earlier A^nu f) - M t, with M per day, given or estimated.

    M counts as identifiable only if the intervals of both M and q0 lie above zero. Otherwise N0 and q0 are
    NaN, and the raw M with its standard error shows why. Days with no catch have no logarithm.
    """
    effort = cumulative(terms.condition**exponent * terms.effort)
    used, overlap = terms.cpue > 0, correlation(effort, terms.time)
    response = np.log(terms.cpue[used] / terms.condition[used] ** exponent)
    columns = [np.ones(used.sum()), -effort[used]]
    if natural_mortality is None:
        columns.append(-terms.time[used])
    else:
        response = response + natural_mortality * terms.time[used]
    if used.sum() <= len(columns):
        return LogFit(nan, nan, nan, nan, overlap, "there are too few days with a catch")
    if natural_mortality is None and overlap > 1 - NEGLIGIBLE:
        return LogFit(nan, nan, nan, nan, overlap, "M is not identifiable: effort builds up in step with time")
    estimates, covariance, model = least_squares(np.column_stack(columns), response)
    errors, q = np.sqrt(np.diag(covariance)), float(estimates[1])
    problem = "" if q * effort.max() > NEGLIGIBLE else "catch per effort is flat or rising"
    mortality, mortality_se = natural_mortality, 0.0
    if mortality is None:
        mortality, mortality_se = float(estimates[2]), float(errors[2])
        if (estimates[1:] <= t_quantile(confidence, model.df_resid) * errors[1:]).any():
            problem = "M is not identifiable: the data cannot split the decline between fishing and nature"
    if problem:
        return LogFit(nan, nan, mortality, mortality_se, overlap, problem)
    return LogFit(float(np.exp(estimates[0]) / q), q, mortality, mortality_se, overlap)
