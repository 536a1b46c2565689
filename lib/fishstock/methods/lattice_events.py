"""The compiled inner loop of `lattice`, which visits only the schools that merge or split.

Place the schools one by one. With k sites taken, the next lands on one of them with probability k / s, so
the next collision can be drawn directly from the cumulative hazard. The next split is a geometric skip.
Both draws are exact.
"""

import numpy as np
from numba import njit


def hazard_table(sites: int) -> np.ndarray:
    """Entry k is -ln of the chance that k schools land on k different sites."""
    return np.concatenate([[0.0], np.cumsum(-np.log1p(-np.arange(sites) / sites)), [np.inf]])


@njit(cache=True, nogil=True)
def advance(
    sizes: np.ndarray,
    schools: int,
    steps: int,
    stride: int,
    tally: np.ndarray,
    hazard: np.ndarray,
    splitting: float,
    rng: np.random.Generator,
) -> int:
    """Advance `sizes[:schools]` in place, tally them every `stride` steps (0: never), and return their number."""
    sites = hazard.size - 2
    mean_skip = -1 / np.log1p(-splitting)
    for step in range(1, steps + 1):
        placed = 0
        while placed < schools:
            wait = rng.standard_exponential()
            target, end = hazard[placed] + wait, min(schools, sites + 1)
            if hazard[end] <= target:
                break
            # The hazard is nearly quadratic, so this guess is at most a step or two out.
            first, placed = placed, min(int(np.sqrt(placed * placed + 2 * (sites - placed) * wait)), end - 1)
            while hazard[placed + 1] <= target:
                placed += 1
            while placed > first and hazard[placed] > target:
                placed -= 1
            sizes[int(rng.random() * placed)] += sizes[placed]
            schools -= 1
            sizes[placed] = sizes[schools]

        merged, index = schools, int(rng.standard_exponential() * mean_skip)
        while index < merged:
            if sizes[index] > 1:
                sizes[schools] = 1 + int(rng.random() * (sizes[index] - 1))
                sizes[index] -= sizes[schools]
                schools += 1
            index += 1 + int(rng.standard_exponential() * mean_skip)

        if stride and step % stride == 0:
            for index in range(schools):
                tally[sizes[index]] += 1
    return schools
