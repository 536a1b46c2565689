"""Tune a VPA: choose the last year's F so that the stock's history follows indices of abundance.

An index follows X = sum over its ages of N exp(-timing Z), times weight or weight x maturity if it is a biomass.
Its residuals are ln I - ln q - b ln X, with ln q, and b if it is fitted, by least squares at each trial F. With S its
sum of squares and n its count, the misfit is the sum of S, or with separate variances of (n / 2) ln(S / n). The search
minimises (1 - ridge) x misfit + ridge x sum of F^2, over the F that are estimated.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fishstock.methods._marquardt import minimise
from fishstock.methods.vpa import CatchAtAge, History, TooFewIndexValues, back_calculate

LEAST_F, MOST_F = 1e-4, 10.0
STARTS = (0.7, 0.25, 2.0, 0.06)
_NUDGE = 1e-6


@dataclass(frozen=True)
class Index:
    """Positive `values` in some `rows` of the table, for the columns `ages`. `b` is None if it is to be fitted."""

    name: str
    rows: np.ndarray
    values: np.ndarray
    follows: Literal["numbers", "biomass", "ssb"] = "numbers"
    ages: tuple[int, int | None] = (0, None)
    timing: float = 0.0
    b: float | None = 1.0
    fleet: str = ""

    def before(self, row: int) -> "Index":
        """Its earlier part."""
        return replace(self, rows=self.rows[self.rows < row], values=self.values[self.rows < row])

    def stock(self, history: History, first: int = 0) -> np.ndarray:
        """X in each of its years, from a history that starts at the row `first`.

        Its last row may be the year after the history's last.
        """
        if self.rows.size and self.rows[-1] - first == len(history.table.catch):
            history = history.with_next_year()
        table, cells = history.table, (..., self.rows - first, slice(*self.ages))
        amounts = history.numbers[cells]
        if self.timing:
            amounts = amounts * np.exp(-self.timing * (history.fishing[cells] + table.natural[cells]))
        if self.follows != "numbers":
            amounts = amounts * table.weight[cells] * (table.maturity[cells] if self.follows == "ssb" else 1)
        return amounts.sum(-1)


@dataclass(frozen=True)
class IndexFit:
    """I = q X^b, with the residuals of ln I."""

    index: Index
    q: float
    b: float
    residuals: np.ndarray

    @property
    def fitted(self) -> np.ndarray:
        """q X^b in each of the index's years."""
        return self.index.values * np.exp(-self.residuals)


@dataclass(frozen=True)
class Tuned:
    """The best last-year F at each age, and each index's fit there.

    `bound` is -1 for an age whose F ended at the least value searched, 1 at the greatest, and otherwise 0.
    `rivals` are the F at which other starts ended, elsewhere but with a fit that the data cannot tell from the best.
    """

    terminal_f: np.ndarray
    fits: tuple[IndexFit, ...]
    bound: np.ndarray
    rivals: np.ndarray


def _regress(logs: np.ndarray, stock: np.ndarray, b: float | None) -> tuple[np.ndarray, np.ndarray | float]:
    """The residuals of ln I on ln X along the last axis, and b."""
    x = np.log(stock)
    x, y = x - x.mean(-1, keepdims=True), logs - logs.mean(-1, keepdims=True)
    slope = (x * y).sum(-1, keepdims=True) / ((x * x).sum(-1, keepdims=True) + 1e-30) if b is None else b
    return y - slope * x, slope


@dataclass(frozen=True)
class Tuning:
    """With a `pattern` of F at age, only its level is estimated. Without, every F below the oldest age is."""

    table: CatchAtAge
    indices: Sequence[Index]
    pattern: np.ndarray | None = None
    separate: bool = False
    ridge: float = 0.0

    def _by_age(self, estimated: np.ndarray) -> np.ndarray:
        """Each age's copy of the value that governs it."""
        ages = self.table.catch.shape[1]
        return estimated[..., np.minimum(np.arange(ages), estimated.shape[-1] - 1)]

    def _terminal_f(self, logs: np.ndarray) -> np.ndarray:
        if self.pattern is not None:
            return np.exp(logs) * self.pattern / self.pattern[-1]
        return np.exp(self._by_age(logs)) * np.append(np.ones(logs.shape[-1]), self.table.oldest_f_ratio)

    def _search(self, observed: Sequence[np.ndarray], starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One search from each start, against its own row of each index's ln I."""
        first = min(int(index.rows.min()) for index in self.indices)
        recent, identity = self.table.during(slice(first, None)), np.eye(starts.shape[1])
        nudges = np.vstack([0 * identity[0], _NUDGE * identity])

        def objective(logs: np.ndarray, problems: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            history = back_calculate(recent, self._terminal_f(logs[:, None] + nudges))
            penalty = self.ridge * np.exp(2 * logs)
            value, gradient, hessian = penalty.sum(1), 2 * penalty, 4 * penalty[..., None] * identity
            for index, own in zip(self.indices, observed):
                residuals = _regress(own[problems, None], index.stock(history, first), index.b)[0]
                slopes, count = (residuals[:, 1:] - residuals[:, :1]) / _NUDGE, index.rows.size
                squares = (residuals[:, 0] ** 2).sum(1) + 1e-20
                misfit = count / 2 * np.log(squares / count) if self.separate else squares
                weight = (1 - self.ridge) * (count / squares if self.separate else np.full_like(squares, 2))
                value = value + (1 - self.ridge) * misfit
                gradient = gradient + weight[:, None] * (slopes * residuals[:, :1]).sum(-1)
                hessian = hessian + weight[:, None, None] * (slopes @ slopes.swapaxes(1, 2))
            return value, gradient, hessian

        return minimise(objective, starts, np.log(LEAST_F), np.log(MOST_F))

    def _bound(self, logs: np.ndarray) -> np.ndarray:
        """Near a bound the fit is so flat that a search may stop just short of it."""
        return self._by_age((logs > np.log(MOST_F / 1.01)).astype(int) - (logs < np.log(2 * LEAST_F)))

    @property
    def _unknowns(self) -> int:
        return self.table.catch.shape[1] - 1 if self.pattern is None else 1

    def fit(self) -> Tuned:
        """Search from several starts, and keep the best."""
        spare = sum(index.rows.size - 1 - (index.b is None) for index in self.indices) - self._unknowns
        if spare < 1:
            raise TooFewIndexValues(f"the indices have too few values to estimate {self._unknowns} F")
        observed = [np.tile(np.log(index.values), (len(STARTS), 1)) for index in self.indices]
        logs, values = self._search(observed, np.log(np.outer(STARTS, np.ones(self._unknowns))))
        # Of starts that agree, the first is taken, so that rounding error does not choose.
        best = int(np.argmax(values <= values.min() + 1e-9 * abs(values.min()) + 1e-15))
        terminal = self._terminal_f(logs)
        history, fits = back_calculate(self.table, terminal[best]), []
        for index, own in zip(self.indices, observed):
            stock = index.stock(history)
            residuals, b = _regress(own[0], stock, index.b)
            fits.append(
                IndexFit(index, float(np.exp(np.mean(own[0] - b * np.log(stock)))), float(np.ravel(b)[0]), residuals)
            )
        # A rival counts if it is within 2 units of log likelihood.
        variance = sum(fit.residuals @ fit.residuals for fit in fits) / spare
        near = values - values[best] <= (1 - self.ridge) * (2 if self.separate else 4 * variance + 1e-12)
        apart = np.abs(logs - logs[best]).max(1) > 0.05
        return Tuned(terminal[best], tuple(fits), self._bound(logs[best]), terminal[near & apart])

    def resample(self, tuned: Tuned, draws: int, rng: np.random.Generator) -> np.ndarray:
        """The last year's F in each of `draws` refits to resampled residuals. An F that runs down to 0 is NaN.

        Each index's residuals are inflated by sqrt(n / (n - p)), where p is 1, or 2 if b is fitted.
        """
        observed = []
        for fit in tuned.fits:
            count, used = fit.residuals.size, 1 + (fit.index.b is None)
            errors = rng.choice(fit.residuals, (draws, count)) * np.sqrt(count / (count - used))
            observed.append(np.log(fit.fitted) + errors)
        return self._refit(tuned, observed)

    def _refit(self, tuned: Tuned, observed: Sequence[np.ndarray]) -> np.ndarray:
        best = np.log(tuned.terminal_f[:-1] if self.pattern is None else tuned.terminal_f[-1:])
        logs = self._search(observed, np.tile(best, (len(observed[0]), 1)))[0]
        return np.where(self._bound(logs) < 0, np.nan, self._terminal_f(logs))

    def resample_years(self, tuned: Tuned, draws: int, rng: np.random.Generator) -> np.ndarray:
        """As `resample`, but keeping each year's residuals together, since a survey's ages tend to err together.

        Each year takes every index's residual from one donor year. An index that lacks the donor year draws one of its
        own. Residuals are inflated by sqrt(n / (n - p)), with n all the values and p every q, fitted b and estimated F.
        """
        years = np.unique(np.concatenate([fit.index.rows for fit in tuned.fits]))
        count = sum(fit.residuals.size for fit in tuned.fits)
        used = sum(1 + (fit.index.b is None) for fit in tuned.fits) + self._unknowns
        donors = rng.integers(years.size, size=(draws, years.size))
        observed = []
        for fit in tuned.fits:
            own = np.searchsorted(years, fit.index.rows)
            by_year = np.full(years.size, np.nan)
            by_year[own] = fit.residuals
            errors = by_year[donors[:, own]]
            errors = np.where(np.isnan(errors), rng.choice(fit.residuals, errors.shape), errors)
            observed.append(np.log(fit.fitted) + errors * np.sqrt(count / (count - used)))
        return self._refit(tuned, observed)

    @property
    def unseen(self) -> np.ndarray:
        """Which ages of the last year belong to a cohort that no index has ever seen. Tuning cannot find their F."""
        years, count = self.table.catch.shape
        seen = np.zeros(count, dtype=bool)
        for index in self.indices:
            first, end, _ = slice(*index.ages).indices(count)
            for row in index.rows[index.rows >= years - count]:
                ages = np.arange(first, end)
                if index.follows == "ssb":
                    ages = ages[self.table.maturity[min(row, years - 1), ages] > 0]
                now = ages + years - 1 - row
                seen[now[(now >= 0) & (now < count)]] = True
        # The two oldest ages share one F, on which every cohort that has left the table rests as well.
        seen[-2:] = True
        return ~seen
