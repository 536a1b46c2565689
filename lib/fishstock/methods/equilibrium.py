"""Sustainable yield from three independent parts, and the reference points on it (Suda 1970).

F is per year. A reference point that does not exist at any finite F is infinite, never the end of a search.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, nan

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar

from fishstock.methods.per_recruit import PerRecruit
from fishstock.methods.recruitment import Curve

# These values only bracket roots and peaks. At the last, a fish lasts half a minute: it stands for infinity.
_BRACKETS = np.append(0.0, np.geomspace(1e-4, 1e6, 201))
_FINE = np.geomspace(1e-4, 1e6, 4001)


def _first_fall(curve: PerRecruit, level: float) -> float:
    """The least F at which a curve has fallen to `level`."""
    below = np.flatnonzero(curve(_BRACKETS) <= level)
    if not below.size:
        return inf
    if below[0] == 0:
        return 0.0
    return float(brentq(lambda f: curve(f) - level, *_BRACKETS[[below[0] - 1, below[0]]], xtol=1e-13))


def _peak(curve: PerRecruit, end: float = inf) -> float:
    """The F at which a curve is highest; infinite if no finite F beats its limit."""
    brackets = _BRACKETS if end == inf else np.union1d(_BRACKETS[end > _BRACKETS], np.linspace(0, end, 9))
    values = curve(brackets)
    index = int(values.argmax())
    if values[index] <= values[-1] * (1 + 1e-6):
        return inf
    bounds = brackets[[max(index - 1, 0), index + 1]]
    return float(minimize_scalar(lambda f: -curve(f), bounds=bounds, options={"xatol": 1e-10}).x)


def f_max(yield_per_recruit: PerRecruit) -> float:
    """The F that gives the most yield per recruit."""
    return _peak(yield_per_recruit)


def f_01(yield_per_recruit: PerRecruit) -> float:
    """F0.1: where the slope of yield per recruit has fallen to a tenth of its slope at F = 0."""

    def slope(fishing: ArrayLike) -> np.ndarray:
        fishing = np.asarray(fishing, dtype=float)
        step = 1e-6 * (fishing + 0.1)
        return (yield_per_recruit(fishing + step) - yield_per_recruit(fishing - step)) / (2 * step)

    return _first_fall(slope, 0.1 * float(slope(0.0)))


def f_spr(spawning_per_recruit: PerRecruit, percent: float) -> float:
    """The F that leaves `percent` of the unfished spawning per recruit."""
    return _first_fall(spawning_per_recruit, percent / 100 * float(spawning_per_recruit(0.0)))


@dataclass(frozen=True)
class Sustainable:
    """The top of the yield curve and its end.

    With no peak, `f_msy` is infinite and `msy` is the limit that yield approaches. A stock that cannot
    replace itself even unfished has all three at zero.
    """

    msy: float
    f_msy: float
    f_collapse: float


@dataclass(frozen=True)
class Stock:
    """Recruitment, spawning per recruit and yield per recruit. Swap any one with `dataclasses.replace`."""

    recruitment: Curve
    spawning_per_recruit: PerRecruit
    yield_per_recruit: PerRecruit

    def recruits(self, fishing: ArrayLike) -> np.ndarray:
        """The recruitment that repeats itself from generation to generation (eq. III)."""
        return self.recruitment.equilibrium_recruits(self.spawning_per_recruit(fishing))

    def spawners(self, fishing: ArrayLike) -> np.ndarray:
        """S = R x S/R, in the unit of the stock-recruit curve."""
        return self.recruits(fishing) * self.spawning_per_recruit(fishing)

    def sustainable_yield(self, fishing: ArrayLike) -> np.ndarray:
        """Y = R x Y/R (eq. II), per year, in the unit of recruits times the unit of weight."""
        return self.recruits(fishing) * self.yield_per_recruit(fishing)

    def cpue(self, fishing: ArrayLike) -> np.ndarray:
        """Y / F, to which catch per effort is proportional. NaN at F = 0."""
        return self.sustainable_yield(fishing) / np.where(np.greater(fishing, 0), fishing, nan)

    def optimum(self) -> Sustainable:
        """MSY, F_MSY and the F of collapse, by optimisation and root finding."""
        replacement = self.recruitment.replacement
        collapse = _first_fall(self.spawning_per_recruit, replacement) if replacement > 0 else inf
        if collapse == 0:
            return Sustainable(0.0, 0.0, 0.0)
        # Under the hockey stick the yield can rise right up to the collapse.
        brink = collapse * (1 - 1e-9)
        best = min(_peak(self.sustainable_yield, brink), brink)
        return Sustainable(float(self.sustainable_yield(min(best, _BRACKETS[-1]))), best, collapse)

    def _optima(self, curves: Sequence[Curve]) -> np.ndarray:
        """MSY, its F, the F of collapse and the spawners at MSY, for each curve.

        All share one fine grid of the per-recruit curves, and a parabola places each peak between its points.
        """
        spawning, yields, logs = self.spawning_per_recruit(_FINE), self.yield_per_recruit(_FINE), np.log(_FINE)
        peaks = []
        for curve in curves:
            values = curve.equilibrium_recruits(spawning) * yields
            at = int(values.argmax())
            collapse = float(np.exp(np.interp(-curve.replacement, -spawning, logs, left=-inf, right=inf)))
            collapse = collapse if curve.replacement else inf
            if at == 0 or values[at + 1 :].max(initial=values[-1]) == 0:
                peaks.append((collapse * (1 - 1e-4), collapse))
            elif values[at] <= values[-1] * (1 + 1e-6):
                peaks.append((inf, collapse))
            else:
                left, centre, right = values[at - 1 : at + 2]
                shift = (left - right) / (2 * (left - 2 * centre + right))
                peaks.append((float(np.exp(logs[at] + shift * (logs[1] - logs[0]))), collapse))
        best, collapses = np.transpose(peaks)
        spawning, yields = (
            part(np.minimum(best, _FINE[-1])) for part in (self.spawning_per_recruit, self.yield_per_recruit)
        )
        recruits = np.array([curve.equilibrium_recruits(own) for curve, own in zip(curves, spawning)])
        return np.column_stack([recruits * yields, best, collapses, recruits * spawning])

    def optimum_range(self, curves: Sequence[Curve]) -> tuple[Sustainable, Sustainable]:
        """The least and the greatest of each quantity over other stock-recruit curves."""
        optima = self._optima(curves)[:, :3]
        return Sustainable(*optima.min(0).tolist()), Sustainable(*optima.max(0).tolist())

    def spawners_range(self, curves: Sequence[Curve]) -> tuple[float, float]:
        """The least and the greatest spawning stock at MSY over other stock-recruit curves."""
        spawners = self._optima(curves)[:, 3]
        return float(spawners.min()), float(spawners.max())
