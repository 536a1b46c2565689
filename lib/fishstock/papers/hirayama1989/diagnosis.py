"""Which one catch would explain the published results of 1986, and how often such a match arises by chance.

A set of inputs is an array with four rows (catch in kg, sampled hours, and the two conditions) and a column for each
day. Results are in units of their last published digit: 0.001 for r, 1e-7 per hour for q0, and 1 kg for N0.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

HALF_UNITS = np.array([0.05, 0.05, 0.0005, 0.0005])[:, None]
"""How far rounding may have moved each row of the inputs."""


def _centred(values: np.ndarray) -> np.ndarray:
    return values - values.mean(-1, keepdims=True)


def _dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.einsum("...i,...i->...", first, second)


def table_of(inputs: np.ndarray, raising: np.ndarray) -> np.ndarray:
    """Tables 3 and 4 by eq. 3, with the last axes (criterion, exponent, [r, q0, N0]). Earlier axes are further sets."""
    catch, hours = (inputs[..., row, None, None, :] for row in (0, 1))
    cpue, good_day = catch / (hours * raising), inputs[..., 2:, None, :] ** (np.arange(11)[:, None] / 10)
    removed = -good_day * (catch.cumsum(-1) - catch)
    gg, gr, rr = _dot(good_day, good_day), _dot(good_day, removed), _dot(removed, removed)
    gy, ry = _dot(good_day, cpue), _dot(removed, cpue)
    level, q0 = (rr * gy - gr * ry) / (gg * rr - gr**2), (gg * ry - gr * gy) / (gg * rr - gr**2)
    fitted, observed = _centred(level[..., None] * good_day + q0[..., None] * removed), _centred(cpue)
    r = _dot(fitted, observed) / np.sqrt(_dot(fitted, fitted) * _dot(observed, observed))
    return np.stack([1e3 * r, 1e7 * q0, level / q0], axis=-1)


@dataclass(frozen=True)
class SlipSearch:
    """The published `inputs`, each day's factor for `raising` the hours, and the cells of a table that are `used`.

    A misfit is chi-square under the covariance J J' / 3 + I / 12, where J is the effect of each input's half unit. That
    is what rounding the inputs and the results would cause.
    """

    inputs: np.ndarray
    raising: np.ndarray
    used: np.ndarray

    def _cells(self, inputs: np.ndarray) -> np.ndarray:
        return table_of(inputs, self.raising)[..., self.used]

    @cached_property
    def _whitening(self) -> np.ndarray:
        nudges = np.eye(self.inputs.size).reshape(-1, *self.inputs.shape) * HALF_UNITS
        effects = self._cells(self.inputs + nudges) - self._cells(self.inputs)
        return np.linalg.inv(np.linalg.cholesky(effects.T @ effects / 3 + np.eye(self.used.sum()) / 12)).T

    def misfit(self, inputs: np.ndarray, table: np.ndarray) -> np.ndarray:
        """The chi-square between a table and what some inputs give."""
        return (((self._cells(inputs) - table[..., self.used]) @ self._whitening) ** 2).sum(-1)

    @cached_property
    def _paths(self) -> np.ndarray:
        """For each day, the whitened results as its catch runs from 0 to twice the published one."""
        days = self.inputs.shape[1]
        trials = np.tile(self.inputs, (days, 101, 1, 1))
        trials[np.arange(days), :, 0, np.arange(days)] *= np.linspace(0, 2, 101)
        return self._cells(trials) @ self._whitening

    def best_slips(self, table: np.ndarray) -> np.ndarray:
        """For each day, the least misfit to a table that changing that one catch can reach."""
        offsets, steps = table[self.used] @ self._whitening - self._paths[:, :-1], np.diff(self._paths, axis=1)
        along = np.clip(_dot(offsets, steps) / _dot(steps, steps), 0, 1)
        return ((offsets - along[..., None] * steps) ** 2).sum(-1).min(-1)

    def false_table(self, table: np.ndarray, days: int, rng: np.random.Generator) -> np.ndarray:
        """A table about as far from the inputs as this one is, but because of errors on several random days."""
        direction = np.zeros_like(self.inputs)
        direction[0, rng.choice(direction.shape[1], days, replace=False)] = rng.normal(size=days)
        slightly = table_of(self.inputs * np.exp(1e-3 * direction), self.raising)
        size = 1e-3 * np.sqrt(self.misfit(self.inputs, table) / self.misfit(self.inputs, slightly))
        factors = np.clip(1 + size * direction, 0.01, None)
        unrounded = self.inputs * factors + rng.uniform(-1, 1, self.inputs.shape) * HALF_UNITS
        return table_of(unrounded, self.raising).round()
