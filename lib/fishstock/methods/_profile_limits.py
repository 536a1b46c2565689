"""Where a profile crosses its threshold, on each side of the best fit."""

from collections.abc import Callable

import scipy  # its parts load on first use, which keeps the reader quick to start


def profile_limits(
    misfit: Callable[[float], float], threshold: float, best: float, ends: tuple[float, float]
) -> tuple[float, float]:
    """Solve misfit(x) = threshold between `best` and each end. An end that fits well enough is its own limit."""

    def towards(end: float) -> float:
        return end if misfit(end) <= threshold else scipy.optimize.brentq(lambda x: misfit(x) - threshold, end, best)

    return towards(ends[0]), towards(ends[1])
