"""What one recruit yields and spawns over its life (Suda 1970, eqs. IV, V and IX).

Mortality is per year. Survival is integrated exactly within each age class, while weight and fecundity stay
constant in it. A recruit is one fish at the start of the first age.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishstock.methods.arrays import non_negative
from fishstock.methods.catch_equation import mean_survival

PerRecruit = Callable[[ArrayLike], np.ndarray]
"""A quantity per recruit as a function of F, for one F or an array of them."""


@dataclass(frozen=True)
class LifeTable:
    """Consecutive one-year age classes. Each field after `age` is one number or one per class.

    `spawning_output` is maturity times fecundity. With `plus_group` the last class never ends; without it
    the fish leave at the end of that class.
    """

    age: np.ndarray
    weight: ArrayLike
    spawning_output: ArrayLike
    natural_mortality: ArrayLike
    selectivity: ArrayLike = 1.0
    plus_group: bool = False

    def __post_init__(self) -> None:
        if not np.allclose(np.diff(self.age), 1):
            raise ValueError("ages must rise in steps of one year")
        for name in ("weight", "spawning_output", "natural_mortality", "selectivity"):
            non_negative(self.by_class(name), name)
        if self.plus_group and self.by_class("natural_mortality")[-1] == 0:
            raise ValueError("a plus group needs natural mortality above zero, or its fish live for ever")

    def by_class(self, name: str) -> np.ndarray:
        """A field by class, with one more class at the end for the later years of a plus group."""
        values = np.broadcast_to(np.asarray(getattr(self, name), dtype=float), np.shape(self.age))
        return np.append(values, values[-1]) if self.plus_group else values


class _Survivors:
    """Numbers per recruit by class (last axis), when fishing starts `delay` of the way through each."""

    def __init__(self, table: LifeTable, fishing: ArrayLike, first_capture_age: float | None) -> None:
        self.natural = table.by_class("natural_mortality")
        age = table.age[0] + np.arange(self.natural.size)
        first = table.age[0] if first_capture_age is None else first_capture_age
        if table.plus_group and first > age[-1]:
            raise ValueError("first capture must come before the end of the plus group's first year")
        self.delay = np.clip(first - age, 0, 1)
        self.fishing = np.asarray(fishing, dtype=float)[..., None] * table.by_class("selectivity")
        total = self.natural + self.fishing * (1 - self.delay)
        self.start = np.exp(total - np.cumsum(total, axis=-1))
        if table.plus_group:
            self.start[..., -1] /= -np.expm1(-total[..., -1])
        spared, fished = self.natural * self.delay, (self.natural + self.fishing) * (1 - self.delay)
        self.mean_unfished = self.start * self.delay * mean_survival(spared)
        self.mean_fished = self.start * np.exp(-spared) * (1 - self.delay) * mean_survival(fished)


def yield_per_recruit(table: LifeTable, first_capture_age: float | None = None) -> PerRecruit:
    """Y/R = sum of F s N W over the classes, with N the mean number alive and open to fishing (eq. IX).

    In the unit of weight. A fractional age starts the fishery part of the way through that class.
    """

    def curve(fishing: ArrayLike) -> np.ndarray:
        alive = _Survivors(table, fishing, first_capture_age)
        return (alive.fishing * alive.mean_fished) @ table.by_class("weight")

    return curve


def spawning_per_recruit(
    table: LifeTable,
    first_capture_age: float | None = None,
    spawning: Literal["average", "start"] = "average",
    f_before_spawning: float = 0.0,
    m_before_spawning: float = 0.0,
) -> PerRecruit:
    """S/R = sum of N x maturity x fecundity over the classes (eq. V), in the unit of fecundity.

    N is the mean number over the year, or the number at its start less the given shares of the year's
    fishing and natural mortality.
    """
    if spawning not in ("average", "start"):
        raise ValueError(f"spawning must be 'average' or 'start', got {spawning!r}")

    def curve(fishing: ArrayLike) -> np.ndarray:
        alive = _Survivors(table, fishing, first_capture_age)
        if spawning == "average":
            return (alive.mean_unfished + alive.mean_fished) @ table.by_class("spawning_output")
        fished_for = np.maximum(f_before_spawning - alive.delay, 0)
        spawners = alive.start * np.exp(-alive.fishing * fished_for - alive.natural * m_before_spawning)
        return spawners @ table.by_class("spawning_output")

    return curve


def mixture(curve_at: Callable[[float], PerRecruit], shares: Mapping[float, float]) -> PerRecruit:
    """Sequential recruitment: the mean of the curves for several ages at first capture (eqs. XIII, XIV)."""
    if not np.isclose(sum(shares.values()), 1):
        raise ValueError(f"the shares must add up to 1, not {sum(shares.values()):g}")
    return lambda fishing: np.sum([share * curve_at(age)(fishing) for age, share in shares.items()], axis=0)


def between_ages(curve_at: Callable[[float], PerRecruit], age: float, first_age: float = 0.0) -> PerRecruit:
    """The curve for any age at first capture, as the mean of those for the whole ages on either side.

    Suda reaches 3.8 years in this way. Starting part of the way through a year instead gives a sawtooth, since the
    weight is held fixed within it. Whole ages count from `first_age`.
    """
    share = (age - first_age) % 1
    return (
        mixture(curve_at, {age - share: 1 - share, age - share + 1: share})
        if 1e-9 < share < 1 - 1e-9
        else curve_at(age)
    )


def spawning_ground(natural_mortality: ArrayLike, fishing: float, season: float) -> float:
    """Mean number present in the spawning season, summed over the adult ages, per fish that arrives.

    The bracket of eq. IV: the season is the first `season` of each year, `natural_mortality` has one value
    per adult age, and `fishing` is F', that of a second fishery on the spawning ground.
    """
    total = non_negative(natural_mortality, "natural mortality") + fishing
    return float(np.exp(total - np.cumsum(total)) @ mean_survival(total * season))


def continuous_per_recruit(
    value_at: Callable[[float], ArrayLike],
    fishing: float,
    natural_mortality: float,
    ages: tuple[float, float, float],
) -> tuple[float, float]:
    """The integral of N(t) value(t) before and after first capture, with no year steps (eqs. V, IX).

    `ages` are those of recruitment, first capture and leaving. S/R is the sum of the two parts, and Y/R is
    F times the second.
    """
    from scipy.integrate import quad  # slow to import, and the reader imports this module

    recruited, first_capture, _ = ages

    def integrand(age: float) -> float:
        mortality = natural_mortality * (age - recruited) + fishing * max(age - first_capture, 0)
        return float(np.exp(-mortality) * np.asarray(value_at(age)))

    before, after = (quad(integrand, *span, limit=200)[0] for span in (ages[:2], ages[1:]))
    return before, after
