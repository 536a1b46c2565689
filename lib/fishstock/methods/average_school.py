"""The plain average of school sizes, which times the density of schools is the stock. It needs no law of sizes."""

from math import inf

import numpy as np

from fishstock.methods.regression import t_quantile, varies

RESAMPLES = 999
# With this many different sizes the resampled t is Student's, and resampling only costs memory.
MOST_SIZES = 5000


def average_school(
    size: np.ndarray, count: np.ndarray, confidence: float = 0.95, seed: int = 0, dispersion: float = 1.0
) -> tuple[float, float, float]:
    """The mean of `count` schools of each `size`, and its limits, in the unit of size.

    Sizes are so skewed that the limits come from a bootstrap-t on ln(mean), whose standard error is
    sd / (mean sqrt(n)). They are stretched by the root of `dispersion`, for schools that are met in groups.
    """
    schools = max(round(count.sum()), 2)

    def log_mean_and_error(shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        mean = shares @ size
        return np.log(mean), np.sqrt(np.maximum(shares @ size**2 / mean**2 - 1, 1e-24) / (schools - 1))

    centre, error = log_mean_and_error(count / count.sum())
    if not varies(size[count > 0]):
        return (float(np.exp(centre)),) * 3
    pivots = t_quantile(confidence, schools - 1) * np.array([1, -1])
    if size.size <= MOST_SIZES:
        draws = np.random.default_rng(seed).multinomial(schools, count / count.sum(), RESAMPLES) / schools
        centres, errors = log_mean_and_error(draws)
        pivots = np.quantile(
            (centres - centre) / errors, [(1 + confidence) / 2, (1 - confidence) / 2], method="weibull"
        )
    lower, upper = (centre - pivots * error * np.sqrt(dispersion)).tolist()
    return float(np.exp(centre)), float(np.exp(lower)), float(np.exp(upper)) if upper < centre + 30 else inf


def weighted_mean_size(sizes: np.ndarray, confidence: float = 0.95) -> tuple[float, float, float]:
    """The size of the average animal's school, sum(n^2) / sum(n), and its limits. It needs no law of sizes.

    The limits are Student's t times the jackknife's standard error, on the log scale.
    """
    squares, total = sizes @ sizes, sizes.sum()
    without_each = np.log((squares - sizes**2) / (total - sizes))
    reach = np.exp(t_quantile(confidence, sizes.size - 1) * np.sqrt((sizes.size - 1) * without_each.var()))
    return float(squares / total), float(max(squares / total / reach, sizes.min())), float(squares / total * reach)
