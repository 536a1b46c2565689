"""Virtual population analysis (VPA): every cohort in a table of catch at age, followed back from the last year.

Arrays have a row a year and a column an age. Mortality is per year, Z = F + M, and numbers are in the unit of the
catch. A is the oldest age and Y the last year. Leading axes hold many trials, which are solved together.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy  # its parts load on first use, which keeps the reader quick to start
from numpy.typing import ArrayLike

from fishstock.methods.catch_equation import MAX_STEPS, exploitation_rate

# Small enough to take no fish, but with a logarithm.
_NO_CATCH = 1e-200
_TERMINAL_BRACKETS = np.geomspace(0.001, 10, 161)

Share = float | np.ndarray
"""The share of a year's mortality that comes before spawning: one number, or one for each year and age."""


class NoSolution(ValueError):
    """The data do not settle the last year's F. The message says why."""


class NoRecentF(NoSolution):
    """The years before the last give no mean F at some age."""


class TooFewIndexValues(NoSolution):
    """The indices have fewer values than there are unknowns."""


@dataclass(frozen=True)
class CatchAtAge:
    """The tables, and the rules that join them. `weight` and `maturity` are NaN throughout if they are not known.

    Baranov's equation is C = N (F / Z) (1 - exp(-Z)), and Pope's is C = N exp(-M / 2) (1 - exp(-F)). Before the last
    year, F[A] = `oldest_f_ratio` x F[A - 1].
    """

    catch: np.ndarray
    natural: np.ndarray
    weight: np.ndarray
    maturity: np.ndarray
    equation: Literal["baranov", "pope"] = "baranov"
    plus_group: bool = True
    oldest_f_ratio: float = 1.0

    def during(self, years: slice | np.ndarray) -> "CatchAtAge":
        """The same tables over some of their rows."""
        return replace(
            self, **{name: getattr(self, name)[years] for name in ("catch", "natural", "weight", "maturity")}
        )

    @property
    def erasing_zeros(self) -> np.ndarray:
        """The zero catches that would erase a cohort: those in the last year or the two oldest ages."""
        zeros = self.catch == 0
        zeros[:-1, :-2] = False
        return zeros

    def without_erasing_zeros(self) -> "CatchAtAge":
        """The table with each such zero replaced by half of its age's smallest positive catch."""
        smallest = np.where(self.catch > 0, self.catch, np.inf).min(0)
        if np.isinf(smallest).any():
            raise NoSolution("one age has no catch in any year")
        return replace(self, catch=np.where(self.erasing_zeros, smallest / 2, self.catch))


@dataclass(frozen=True)
class History:
    """The numbers at the start of each year and each year's F, with the table that they explain."""

    table: CatchAtAge
    numbers: np.ndarray
    fishing: np.ndarray

    @property
    def biomass(self) -> np.ndarray:
        """The sum of N x weight, at the start of each year."""
        return (self.numbers * self.table.weight).sum(-1)

    def with_next_year(self) -> "History":
        """The history with the last year's survivors as one more year, whose F and tables repeat the last year's.

        Its recruits are not known, and are set to 0.
        """
        last = self.fishing[..., -1:, :]
        survivors = age_one_year(
            self.numbers[..., -1:, :] * np.exp(-last - self.table.natural[-1]), self.table.plus_group
        )
        rows = np.append(np.arange(len(self.table.catch)), -1)
        numbers, fishing = np.concatenate([self.numbers, survivors], -2), np.concatenate([self.fishing, last], -2)
        return History(self.table.during(rows), numbers, fishing)

    def spawning_biomass(self, f_before: Share = 0.0, m_before: Share = 0.0) -> np.ndarray:
        """SSB = sum of N x weight x maturity x exp(-f_before F - m_before M). An age that is immature adds nothing."""
        output = self.table.weight * self.table.maturity
        spawners = self.numbers * np.exp(-f_before * self.fishing - m_before * self.table.natural)
        return np.where(output == 0, 0.0, spawners * output).sum(-1)


def age_one_year(survivors: np.ndarray, plus_group: bool) -> np.ndarray:
    """Move each age's survivors up one age, along the last axis. A plus group keeps its own, and the first age is 0."""
    older = np.zeros_like(survivors)
    older[..., 1:] = survivors[..., :-1]
    if plus_group:
        older[..., -1] += survivors[..., -1]
    return older


def _from_catch(table: CatchAtAge, catch: ArrayLike, fishing: np.ndarray, natural: ArrayLike) -> np.ndarray:
    """N, from a catch and its F."""
    if table.equation == "pope":
        return catch * np.exp(np.divide(natural, 2)) / -np.expm1(-fishing)
    return catch / exploitation_rate(fishing, natural)


def _baranov(fishing: np.ndarray, catch: np.ndarray, natural: np.ndarray, later: np.ndarray, plus: bool) -> np.ndarray:
    """Refine F until the survivors, C Z / (F (exp(Z) - 1)), are next year's numbers: Newton's method in ln F."""
    step = np.empty_like(fishing)
    for _ in range(MAX_STEPS):
        total = fishing + natural
        odds = 1 / np.expm1(total)
        survivors = catch / fishing * total * odds
        slope = survivors * (1 + fishing * (1 + odds - 1 / total))
        if plus:
            survivors[..., -2] += survivors[..., -1]
            slope[..., -2] += slope[..., -1]
        step[..., :-1] = np.log(survivors[..., :-1] / later) * survivors[..., :-1] / slope[..., :-1]
        step[..., -1] = step[..., -2]
        fishing = fishing * np.exp(step)
        # Convergence is quadratic: after a step this small, only rounding error is left.
        if not (np.abs(step) > 1e-7).any():
            return fishing
    raise ArithmeticError("Newton's method did not converge on the catch equation")


def back_calculate(table: CatchAtAge, terminal_f: ArrayLike) -> History:
    """Work back from the last year's F at each age, by N[y + 1, a + 1] = N[y, a] exp(-Z).

    A plus group holds the survivors of the two oldest ages. Under Pope's equation they are in the proportion
    C[A - 1] : C[A] / r, and under Baranov's they follow from one F. Whatever rests on a NaN is NaN.
    """
    terminal_f, ratio = np.asarray(terminal_f, dtype=float), table.oldest_f_ratio
    catch, natural = np.maximum(table.catch, _NO_CATCH), table.natural
    numbers, fishing = np.empty((2, len(catch), *terminal_f.shape))
    numbers[-1], fishing[-1] = _from_catch(table, catch[-1], terminal_f, natural[-1]), terminal_f
    # Pope's F is ln(1 + C exp(-M / 2) / survivors), which is also where Newton's method starts.
    midyear = (catch * np.exp(-natural / 2))[:, :-1]
    share = catch[:, -2] / (catch[:, -2] + catch[:, -1] / ratio) if table.plus_group else np.ones(len(catch))
    midyear[:, -1] /= share
    for year in range(len(catch) - 2, -1, -1):
        now, rate, later = numbers[year], fishing[year], numbers[year + 1, ..., 1:]
        rate[..., :-1] = np.log1p(midyear[year] / later)
        rate[..., -1] = ratio * rate[..., -2]
        if table.equation == "baranov":
            rate[...] = _baranov(rate, catch[year], natural[year], later, table.plus_group)
        now[...] = _from_catch(table, catch[year], rate, natural[year])
        if table.equation == "pope" and table.plus_group:
            growth = np.exp(natural[year, -1] / 2)
            now[..., -1] = (later[..., -1] * (1 - share[year]) * growth + catch[year, -1]) * growth
    numbers, fishing = np.moveaxis(numbers, 0, -2), np.moveaxis(fishing, 0, -2)
    return History(table, numbers, np.where(table.catch > 0, fishing, 0 * fishing))


def recent_pattern(table: CatchAtAge, oldest_f: ArrayLike, years: int) -> np.ndarray:
    """The last year's F at each age, if each below the oldest has its mean F over the `years` before."""
    recent = table.during(slice(-years - 1, None))
    terminal = np.multiply.outer(oldest_f, np.ones(table.catch.shape[1]))
    # An age's earlier F rests only on older ages, so working down from the oldest settles each in turn.
    for age in range(terminal.shape[-1] - 2, -1, -1):
        terminal[..., age] = back_calculate(recent, terminal).fishing[..., :-1, age].mean(-1)
        if (terminal[..., age] == 0).any():
            raise NoRecentF(f"one age has no catch in the {years} years before the last, and so no mean F")
    return terminal


def solve_oldest_f(table: CatchAtAge, years: int) -> float:
    """The F[Y, A] that is r times the recent mean F at age A - 1: the largest such value from 0.001 to 10.

    F = 0 always balances too, with an endless stock. That is why the largest root is the one taken.
    """
    recent = table.during(slice(-years - 1, None))

    def excess(oldest_f: ArrayLike) -> np.ndarray:
        fishing = back_calculate(recent, np.multiply.outer(oldest_f, np.ones(table.catch.shape[1]))).fishing
        return table.oldest_f_ratio * fishing[..., :-1, -2].mean(-1) / oldest_f - 1

    values = excess(_TERMINAL_BRACKETS)
    crossings = np.flatnonzero(np.diff(values > 0))
    if not crossings.size:
        raise NoSolution("no last-year F from 0.001 to 10 agrees with the F of the years before")
    return float(scipy.optimize.brentq(excess, *_TERMINAL_BRACKETS[crossings[-1] : crossings[-1] + 2], xtol=1e-13))
