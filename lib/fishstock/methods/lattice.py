"""Niwa's (2004) merge-split model of schools on a lattice.

In each step every school jumps to a random site, and schools on one site merge. Then each school of two or
more fish splits with probability p, at a uniform point. The source fixes neither the jump nor the point.
Sizes are in fish and time is in steps.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

# In units of 1/p steps. The mean size settles within about 14 of them.
BURN_IN = 20


@dataclass(frozen=True)
class Lattice:
    """P `fish` on s `sites`, with the splitting probability p per school and step."""

    fish: int
    sites: int
    splitting: float

    def __post_init__(self) -> None:
        if self.fish < 1 or self.sites < 2 or not 0 < self.splitting < 1:
            raise ValueError("a lattice needs a fish, two sites, and a splitting probability between 0 and 1")

    @property
    def density(self) -> float:
        """rho = P / s (eq. 32)."""
        return self.fish / self.sites

    @property
    def default_steps(self) -> int:
        """A run long enough to give the mean size within 1% on the source's lattice: 40 / p^2 steps.

        A smaller p means both fewer schools and a longer memory, hence the square.
        """
        return round(40 / self.splitting**2)


@dataclass(frozen=True)
class Steady:
    """A run's result: `frequency[N]` is the mean number of schools of size N, and `sizes` the last state."""

    lattice: Lattice
    frequency: np.ndarray
    sizes: np.ndarray

    @property
    def mean_size(self) -> float:
        """m = sum(N^2 W) / sum(N W) (eq. 40)."""
        return float(self.frequency @ np.arange(self.frequency.size) ** 2 / self.lattice.fish)


def _move(sizes: np.ndarray, lattice: Lattice, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Which merged school each old one joined, and each merged school's two fragments (the second may be 0)."""
    joined = np.unique(rng.integers(lattice.sites, size=sizes.size), return_inverse=True)[1]
    merged = np.bincount(joined, sizes).astype(np.int64)
    splits = (rng.random(merged.size) < lattice.splitting) & (merged > 1)
    leaving = np.zeros_like(merged)
    leaving[splits] = rng.integers(1, merged[splits])
    return joined, merged - leaving, leaving


def direct_step(sizes: np.ndarray, lattice: Lattice, rng: np.random.Generator) -> np.ndarray:
    """One step, written plainly. It is the reference for the compiled version."""
    _, staying, leaving = _move(sizes, lattice, rng)
    return np.concatenate([staying, leaving[leaving > 0]])


def simulate(
    lattice: Lattice,
    seed: int | Sequence[int] = 0,
    steps: int | None = None,
    progress: Callable[[int], object] = lambda steps: None,
) -> Steady:
    """Start from single fish, discard 20/p steps, and average over `steps` more.

    Uses the exact event-driven algorithm. `progress` is told each batch of steps as it is done.
    """
    from fishstock.methods import lattice_events  # numba takes a second to import

    rng, steps = np.random.default_rng(seed), steps or lattice.default_steps
    sizes, tally = np.ones(lattice.fish + 1, np.int64), np.zeros(lattice.fish + 1, np.int64)
    rules = (lattice_events.hazard_table(lattice.sites), lattice.splitting, rng)
    # States less than 0.25/p steps apart are nearly the same, so only those are tallied.
    stride = min(max(round(0.25 / lattice.splitting), 1), steps)
    schools = lattice_events.advance(sizes, lattice.fish, round(BURN_IN / lattice.splitting), 0, tally, *rules)
    for done in range(0, steps, 512 * stride):
        batch = min(512 * stride, steps - done)
        schools = lattice_events.advance(sizes, schools, batch, stride, tally, *rules)
        progress(batch)
    return Steady(lattice, np.trim_zeros(tally, "b") / (steps // stride), sizes[:schools].copy())


def simulate_all(
    lattices: Sequence[Lattice],
    seed: int = 0,
    steps: int | None = None,
    progress: Callable[[int], object] = lambda steps: None,
) -> list[Steady]:
    """Run several lattices side by side, each on its own random stream."""
    busiest_first = sorted(range(len(lattices)), key=lambda index: -lattices[index].splitting)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        runs = {i: pool.submit(simulate, lattices[i], (seed, i), steps, progress) for i in busiest_first}
    return [runs[index].result() for index in range(len(lattices))]


@dataclass(frozen=True)
class FishHistory:
    """One fish's school size at each step, and the one-step change of all fish by class of school size.

    `paths` has a column for each fish that was followed, that one first.
    """

    path: np.ndarray
    size: np.ndarray
    drift: np.ndarray
    variance: np.ndarray
    paths: np.ndarray | None = None


def follow_fish(start: Steady, steps: int, edges: np.ndarray, seed: int = 0, followed: int = 1) -> FishHistory:
    """Continue a run with the direct version. A fish joins each fragment in proportion to its size."""
    rng, sizes = np.random.default_rng(seed), start.sizes
    school = rng.choice(sizes.size, followed, p=sizes / sizes.sum())
    path, sums = np.empty((steps, followed), np.int64), np.zeros((4, start.lattice.fish + 1))
    for step in range(steps):
        path[step] = sizes[school]
        joined, staying, leaving = _move(sizes, start.lattice, rng)
        share = (leaving / (staying + leaving))[joined]
        stay, leave = staying[joined] - sizes, leaving[joined] - sizes
        moments = (1, sizes, (1 - share) * stay + share * leave, (1 - share) * stay**2 + share * leave**2)
        for total, moment in zip(sums, moments):
            by_size = np.bincount(sizes, sizes * moment)
            total[: by_size.size] += by_size
        target, left = joined[school], rng.random(followed) < share[school]
        school = np.where(left, staying.size + np.cumsum(leaving > 0)[target] - 1, target)
        sizes = np.concatenate([staying, leaving[leaving > 0]])
    fish, *totals = (np.histogram(np.arange(total.size), edges, weights=total)[0] for total in sums)
    size, drift, square = (total[fish > 0] / fish[fish > 0] for total in totals)
    return FishHistory(path[:, 0], size, drift, square - drift**2, path)
