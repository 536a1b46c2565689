"""Project a stock beyond its last year of catches, under a given fishing mortality, a given catch or a harvest rule.

Every F here is a mean over the reference ages, per year, and F at age is that times the selectivity. Arrays have a row
for each simulated path and a column for each age. Numbers and weights keep the units of the assessment.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from fishstock.methods.catch_equation import exploitation_rate
from fishstock.methods.recruitment import Curve
from fishstock.methods.vpa import age_one_year

MOST_F = 10.0
"""The cap on F at the most-fished age."""


@dataclass(frozen=True)
class Biology:
    """The values by age that are held constant. `f_before` and `m_before` are the shares before spawning."""

    natural: np.ndarray
    weight: np.ndarray
    catch_weight: np.ndarray
    maturity: np.ndarray
    selectivity: np.ndarray
    first_age: int
    plus_group: bool = True
    equation: str = "baranov"
    f_before: np.ndarray | float = 0.0
    m_before: np.ndarray | float = 0.0

    @property
    def most_f(self) -> float:
        """The mean F at that cap."""
        return MOST_F / float(self.selectivity.max())

    def at_age(self, fishing: ArrayLike) -> np.ndarray:
        """F at age, along a new last axis."""
        return np.multiply.outer(fishing, self.selectivity)

    def survival(self, fishing: ArrayLike) -> np.ndarray:
        """exp(-Z) at age."""
        return np.exp(-self.at_age(fishing) - self.natural)

    def yield_per_fish(self, fishing: ArrayLike) -> np.ndarray:
        """The catch in weight from one fish of each age that is alive at the start of the year."""
        rates = self.at_age(fishing)
        if self.equation == "pope":
            return -np.expm1(-rates) * np.exp(-self.natural / 2) * self.catch_weight
        return exploitation_rate(rates, self.natural) * self.catch_weight

    def spawning_per_fish(self, fishing: ArrayLike) -> np.ndarray:
        """The spawning biomass from that fish: weight x maturity x exp(-f_before F - m_before M)."""
        fished = self.f_before * self.at_age(fishing) if np.any(self.f_before) else np.zeros((*np.shape(fishing), 1))
        return self.weight * self.maturity * np.exp(-fished - self.m_before * self.natural)

    def _per_recruit(self, fishing: ArrayLike) -> np.ndarray:
        survival = self.survival(fishing)
        alive = np.ones_like(survival)
        alive[..., 1:] = survival[..., :-1].cumprod(-1)
        if self.plus_group:
            alive[..., -1] /= 1 - survival[..., -1]
        return alive

    def spawning_per_recruit(self, fishing: ArrayLike) -> np.ndarray:
        """At equilibrium under a constant F."""
        return (self._per_recruit(fishing) * self.spawning_per_fish(fishing)).sum(-1)

    def yield_per_recruit(self, fishing: ArrayLike) -> np.ndarray:
        """At equilibrium under a constant F."""
        return (self._per_recruit(fishing) * self.yield_per_fish(fishing)).sum(-1)

    def f_for_catch(self, numbers: np.ndarray, catch: float) -> np.ndarray:
        """The F at which each path yields this catch in weight. A path that cannot supply it stays at the cap.

        The catch rises with F and bends down, so Newton's method from F = 0 climbs to the root and never passes it.
        """
        fishing, nudge = np.zeros(len(numbers)), 1e-7
        can_supply = numbers @ self.yield_per_fish(self.most_f) > catch
        active = np.flatnonzero(can_supply)
        for _ in range(200):
            here, beyond = ((numbers[active] * self.yield_per_fish(fishing[active] + by)).sum(1) for by in (0, nudge))
            step = (catch - here) * nudge / np.maximum(beyond - here, 1e-300)
            fishing[active] = np.clip(fishing[active] + step, 0, self.most_f)
            active = active[np.abs(catch - here) > 1e-9 * catch]
            if not active.size:
                break
        return np.where(can_supply | (catch == 0), fishing, self.most_f)


@dataclass(frozen=True)
class Recruitment:
    """R[y] = curve(SSB[y - first age]) exp(d[y] - c), with d[y] = rho d[y - 1] + sigma sqrt(1 - rho^2) x N(0, 1).

    c is sigma^2 / 2 with `bias_correction`, and otherwise 0. `last_residual` is d in the last year of the catches.
    """

    curve: Curve
    sigma: float = 0.0
    autocorrelation: float = 0.0
    bias_correction: bool = False
    last_residual: float = 0.0

    def factors(self, years: int, paths: int, rng: np.random.Generator) -> np.ndarray:
        """exp(d - c), with a row for each year and a column for each path."""
        deviations = self.sigma * np.sqrt(1 - self.autocorrelation**2) * rng.standard_normal((years, paths))
        before: ArrayLike = self.last_residual
        for year in range(years):
            deviations[year] += np.multiply(self.autocorrelation, before)
            before = deviations[year]
        return np.exp(deviations - (self.sigma**2 / 2 if self.bias_correction else 0.0))

    def steady_factors(self, years: int) -> np.ndarray:
        """The same for one path with no noise."""
        return replace(self, sigma=0.0).factors(years, 1, np.random.default_rng(0))


@dataclass(frozen=True)
class State:
    """The paths at the start of a year, before its recruits arrive.

    `recent_ssb` has the spawning biomass of the years before, oldest first, and `last_f` the F of the year before.
    """

    numbers: np.ndarray
    recent_ssb: np.ndarray
    last_f: np.ndarray

    def repeated(self, paths: int) -> "State":
        """So many paths, which take turns to start from each of these."""
        turns = np.arange(paths) % len(self.numbers)
        return State(self.numbers[turns], self.recent_ssb[turns], self.last_f[turns])


Policy = Callable[[np.ndarray, np.ndarray], ArrayLike]
"""From each path's numbers and spawning biomass, its F for the year."""


def fixed_f(fishing: float) -> Policy:
    """The same F on every path."""
    return lambda numbers, ssb: fishing


def fixed_catch(biology: Biology, catch: float) -> Policy:
    """The same catch on every path that can supply it."""
    return lambda numbers, ssb: biology.f_for_catch(numbers, catch)


def harvest_rule(fishing: float, trigger: float | None, ban: float) -> Policy:
    """F x (SSB - ban) / (trigger - ban), with that fraction kept within 0 to 1. Without a trigger it is 1."""
    if trigger is None:
        return fixed_f(fishing)
    return lambda numbers, ssb: fishing * np.clip((ssb - ban) / (trigger - ban), 0, 1)


@dataclass(frozen=True)
class Paths:
    """Each year's results, with a column for each path, and the state after the last year."""

    recruits: np.ndarray
    mean_f: np.ndarray
    ssb: np.ndarray
    catch: np.ndarray
    after: State


def with_recruits(biology: Biology, curve: Curve, state: State, factor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The numbers once the year's recruits have arrived, and the spawning biomass under the F of the year before."""
    per_fish = biology.spawning_per_fish(state.last_f)
    # At age 0 the parents are this year's older fish.
    parents = state.recent_ssb[:, -biology.first_age] if biology.first_age else (state.numbers * per_fish).sum(1)
    numbers = state.numbers.copy()
    numbers[:, 0] = curve.recruits(parents) * factor
    return numbers, (numbers * per_fish).sum(1)


def project(biology: Biology, curve: Curve, state: State, policies: Sequence[Policy], factors: np.ndarray) -> Paths:
    """One year for each policy: N[a + 1, y + 1] = N[a, y] exp(-Z), with `factors` on each year's recruits."""
    recruits, mean_f, ssb, catch = np.empty((4, len(policies), len(state.numbers)))
    for year, policy in enumerate(policies):
        numbers, expected = with_recruits(biology, curve, state, factors[year])
        fishing = np.asarray(policy(numbers, expected))
        recruits[year], mean_f[year] = numbers[:, 0], fishing
        ssb[year] = (numbers * biology.spawning_per_fish(fishing)).sum(1)
        catch[year] = (numbers * biology.yield_per_fish(fishing)).sum(1)
        survivors = age_one_year(numbers * biology.survival(fishing), biology.plus_group)
        state = State(survivors, np.column_stack([state.recent_ssb[:, 1:], ssb[year]]), mean_f[year])
    return Paths(recruits, mean_f, ssb, catch, state)


def sparing_the_limit(biology: Biology, curve: Curve, policy: Policy, limit: float) -> Policy:
    """The policy's F, lowered so far that next year's spawning biomass reaches `limit`, or 0 if even that fails.

    Next year's recruits are those of the curve at this year's spawning biomass.
    """

    def lowered(numbers: np.ndarray, ssb: np.ndarray) -> np.ndarray:
        def reaches(fishing: np.ndarray) -> np.ndarray:
            following = age_one_year(numbers * biology.survival(fishing), biology.plus_group)
            following[:, 0] = curve.recruits(ssb)
            return (following * biology.spawning_per_fish(fishing)).sum(1) >= limit

        usual = np.broadcast_to(policy(numbers, ssb), ssb.shape)
        low, high = np.zeros(ssb.shape), usual
        for _ in range(30):
            middle = (low + high) / 2
            is_safe = reaches(middle)
            low, high = np.where(is_safe, middle, low), np.where(is_safe, high, middle)
        return np.where(reaches(usual), usual, low)

    return lowered
