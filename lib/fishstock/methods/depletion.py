"""The regression estimators of a closed stock's initial size, from the fall in its catch per effort.

M is the natural mortality per period, q the catchability per unit effort, and N0 the stock at the start
of the first period, in the unit of the catch. Equation numbers are those of Ishioka & Inoko (1982).
"""

from dataclasses import dataclass
from math import nan
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishstock.methods.arrays import non_negative
from fishstock.methods.catch_equation import mean_survival
from fishstock.methods.regression import NEGLIGIBLE, Line, fieller, fit_line, t_quantile
from fishstock.methods.season import Season, cumulative

Timing = Literal["mid", "start"]
NO_DECLINE = "catch per effort is flat or rising once natural mortality is allowed for"
TOO_FEW = "fewer than three periods have a catch that the regression can use"


@dataclass(frozen=True)
class Depletion:
    """A regression estimate of N0 with its delta-method standard error. `used` marks the rows fitted."""

    n0: float
    q: float
    se: float
    line: Line
    used: np.ndarray
    problem: str = ""

    def t_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """N0 plus and minus t standard errors, as most packages report it."""
        half_width = t_quantile(confidence, self.line.degrees_of_freedom) * self.se
        return self.n0 - half_width, self.n0 + half_width


@dataclass(frozen=True)
class Leslie(Depletion):
    """Leslie's N0 is a ratio of two coefficients, so it has exact limits under normal errors."""

    def fieller_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Fieller's limits for N0; the upper is infinite when the slope cannot be told from zero."""
        if self.problem:
            return nan, nan
        covariance = self.line.covariance * np.array([[1, -1], [-1, 1]])
        t = t_quantile(confidence, self.line.degrees_of_freedom)
        return fieller(self.line.intercept, self.q, covariance, t)


@dataclass(frozen=True)
class Separation:
    """Method 2: M and q from one regression, and the N0 that they imply. `used` marks the rows fitted."""

    n0: float
    natural_mortality: float
    q: float
    line: Line
    used: np.ndarray
    problem: str = ""


@dataclass(frozen=True)
class Projection:
    """A stock carried through a season: F, starting stock, catch and natural deaths in each period."""

    fishing: np.ndarray
    stock: np.ndarray
    catch: np.ndarray
    natural_deaths: np.ndarray
    final_stock: float


def _clock(season: Season, natural_mortality: float, timing: Timing) -> tuple[float, np.ndarray]:
    """The share of a period that has passed when its CPUE applies, and the natural mortality by then."""
    if timing not in ("mid", "start"):
        raise ValueError(f"timing must be 'mid' or 'start', got {timing!r}")
    share = 0.5 if timing == "mid" else 0.0
    return share, non_negative(natural_mortality, "natural mortality") * (season.time + share)


def _standard_error(line: Line, by_intercept: float, by_slope: float) -> float:
    gradient = np.array([by_intercept, by_slope])
    return float(np.sqrt(max(gradient @ line.covariance @ gradient, 0.0)))


def delury(season: Season, natural_mortality: float = 0.0, timing: Timing = "mid") -> Depletion:
    """Method 1: ln(C/f) + M t = ln(q N0) - q E, with E the cumulative effort (eq. 8).

    A zero catch has no logarithm and is left out, while its effort still counts in E.
    """
    share, mortality = _clock(season, natural_mortality, timing)
    used = season.catch > 0
    line = fit_line(cumulative(season.effort, share)[used], np.log(season.cpue[used]) + mortality[used])
    q = -line.slope
    if not q * season.effort.sum() > NEGLIGIBLE:
        return Depletion(nan, nan, nan, line, used, TOO_FEW if np.isnan(q) else NO_DECLINE)
    n0 = float(np.exp(line.intercept) / q)
    return Depletion(n0, q, n0 * _standard_error(line, 1, 1 / q), line, used)


def leslie(season: Season, natural_mortality: float = 0.0, timing: Timing = "mid") -> Leslie:
    """w C/f = q N0 - q K, with w = exp(M t) and K the cumulative sum of w C.

    With M = 0 this is Leslie & Davis (1939). Otherwise w turns each catch into the fish that it stands for
    at the outset (eq. 36), which is the extension that Ishioka & Inoko left open.
    """
    share, mortality = _clock(season, natural_mortality, timing)
    used = season.fished
    removed = cumulative(season.catch * np.exp(natural_mortality * (season.time + 0.5)), share)
    line = fit_line(removed[used], (season.cpue * np.exp(mortality))[used])
    q = -line.slope
    if not q * season.effort.sum() > NEGLIGIBLE:
        return Leslie(nan, nan, nan, line, used, TOO_FEW if np.isnan(q) else NO_DECLINE)
    n0 = line.intercept / q
    return Leslie(n0, q, _standard_error(line, 1, n0) / q, line, used)


def project(season: Season, n0: float, q: float, natural_mortality: float) -> Projection:
    """Baranov's equation with F = q f in each period (eqs. 9-11). The observed catches are not used."""
    fishing = q * season.effort
    stock = n0 * np.exp(-cumulative(fishing) - natural_mortality * season.time)
    mean_stock = stock * mean_survival(fishing + natural_mortality)
    final = float(stock[-1] * np.exp(-fishing[-1] - natural_mortality))
    return Projection(fishing, stock, fishing * mean_stock, natural_mortality * mean_stock, final)


def separate_mortality(season: Season, exclude: ArrayLike = False) -> Separation:
    """Method 2: ln(P_1 / P_t) / (t - 1) = M + q E / (t - 1), with P the CPUE (eq. 15).

    Time and effort E count from the middle of the first period with a catch. N0 is the total catch over the
    season's exploitation rate (eq. 16). Rows marked in `exclude` leave the regression, but not E.
    """
    used = (season.catch > 0) & ~np.asarray(exclude, dtype=bool)
    first = int(used.argmax())
    used[first] = False
    effort, elapsed = cumulative(season.effort, 0.5), (season.time - season.time[first])[used]
    decline = np.log(season.cpue[first] / season.cpue[used])
    line = fit_line((effort[used] - effort[first]) / elapsed, decline / elapsed)
    if line.x.size < 3:
        problem = TOO_FEW + " after the first"
    elif np.isnan(line.slope):
        problem = "effort per period is constant, so fishing and natural mortality cannot be told apart"
    elif line.slope * season.effort.sum() <= NEGLIGIBLE:
        problem = "catch per effort does not fall faster when effort is higher, so q is not above zero"
    elif line.intercept < -NEGLIGIBLE:
        problem = f"the regression gives a negative natural mortality ({line.intercept:.3g})"
    else:
        natural_mortality = max(line.intercept, 0.0)
        exploitation = project(season, 1.0, line.slope, natural_mortality).catch.sum()
        return Separation(float(season.catch.sum() / exploitation), natural_mortality, line.slope, line, used)
    return Separation(nan, nan, nan, line, used, problem)


def cpue_survival(season: Season) -> float:
    """The survival rate that Method 3 takes by default: the last CPUE over the first. NaN if the first is 0."""
    first, last = season.cpue[season.fished][[0, -1]]
    return float(last / first) if first > 0 else nan
