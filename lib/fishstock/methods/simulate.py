"""Data with a known truth, for tests, coverage studies and practice. Units are as in the estimators."""

import numpy as np
from numpy.typing import ArrayLike

from fishstock.methods.catch_equation import exploitation_rate
from fishstock.methods.school_size import schools_above
from fishstock.methods.season import Season


def _lognormal(log_sd: float, count: int, rng: np.random.Generator) -> np.ndarray:
    """Factors with a mean of one."""
    return rng.lognormal(-(log_sd**2) / 2, log_sd, count)


def removal_season(
    n0: int, q: ArrayLike, effort: ArrayLike, natural_mortality: float, noise: float, rng: np.random.Generator
) -> Season:
    """Each fish is caught, dies or survives in each period with Baranov's probabilities, at F = q f.

    `q` is one number or one per period, and `noise` is the log-SD of a daily factor on it.
    """
    effort = np.asarray(effort, dtype=float)
    catch, alive = [], n0
    for fishing in np.multiply(q, effort) * _lognormal(noise, effort.size, rng):
        caught, surviving = (
            exploitation_rate(fishing, natural_mortality),
            np.exp(-fishing - natural_mortality),
        )
        taken, _, alive = rng.multinomial(alive, np.array([caught, max(1 - caught - surviving, 0), surviving]))
        catch.append(taken)
    return Season(catch, effort)


def condition_season(
    n0: float,
    q: float,
    exponent: float,
    effort: np.ndarray,
    condition: np.ndarray,
    noise: float,
    rng: np.random.Generator,
) -> Season:
    """Catches in weight by C = q0 A^nu f (N0 - earlier catch), times a daily factor of log-SD `noise`."""
    rate = np.minimum(q * condition**exponent * effort * _lognormal(noise, effort.size, rng), 1)
    return Season(n0 * rate * np.cumprod(np.append(1, 1 - rate[:-1])), effort)


def school_sizes(mean_size: float, count: int, smallest: float, rng: np.random.Generator) -> np.ndarray:
    """Schools drawn from the law of sizes, above a `smallest` size that can be detected."""
    log_x = np.linspace(np.log(smallest / mean_size), np.log(smallest / mean_size + 40), 4000)
    tail = np.log(schools_above(np.exp(log_x)))
    return mean_size * np.exp(np.interp(rng.standard_exponential(count), tail[0] - tail, log_x))


def school_diffusion(paths: int, duration: float, rng: np.random.Generator, step: float = 0.002) -> np.ndarray:
    """Where x = N / m ends up under Niwa's eqs. 35-37, dx = -(x - 1) dt / 2 + sqrt(2) exp(x / 2) dB.

    Time is in units of 1/p; paths start at x = 1 and are reflected at 0. Steps in x itself would explode,
    so they are taken in y = exp(-x / 2). That has constant noise, and its drift 1 / (4 y) is exactly that
    of the distance from the origin of a Brownian motion in the plane.
    """
    y = np.full(paths, np.exp(-0.5))
    for _ in range(round(duration / step)):
        along, across = rng.normal(0, np.sqrt(step / 2), (2, paths))
        y = np.hypot(y - y * (2 * np.log(y) + 1) / 4 * step + along, across)
        y = np.minimum(y, 2 - y)
    return -2 * np.log(y)
