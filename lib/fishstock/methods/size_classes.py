"""Counts of schools by size class, and the ways to regroup them. Sizes are in any one unit."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fishstock.methods.arrays import non_negative


@dataclass(frozen=True)
class SizeClasses:
    """Classes from `lower` up to but not including `upper`, in rising order. The last may end at infinity."""

    lower: np.ndarray
    upper: np.ndarray
    count: np.ndarray

    def __post_init__(self) -> None:
        non_negative(self.count, "count")
        non_negative(self.lower, "lower")
        if (self.upper <= self.lower).any() or (self.lower[1:] < self.upper[:-1]).any():
            raise ValueError("classes must rise, each with its upper limit above its lower, and not overlap")

    @property
    def midpoint(self) -> np.ndarray:
        """The size that stands for each class."""
        return (self.lower + self.upper) / 2

    @property
    def mean_size(self) -> float:
        """m = sum(N^2 W) / sum(N W) over the closed classes: the size of the average fish's school."""
        closed = self.select(np.isfinite(self.upper))
        return float(closed.count @ closed.midpoint**2 / (closed.count @ closed.midpoint))

    def select(self, keep: np.ndarray) -> "SizeClasses":
        """Some of the classes."""
        return SizeClasses(self.lower[keep], self.upper[keep], self.count[keep])


def from_edges(edges: ArrayLike, count: ArrayLike) -> SizeClasses:
    """Adjoining classes: one more edge than counts."""
    edges = np.asarray(edges, dtype=float)
    return SizeClasses(edges[:-1], edges[1:], np.asarray(count, dtype=float))


def size_from_thickness(thickness: ArrayLike, unit_thickness: float) -> np.ndarray:
    """N = (R / R1)^2: size in units of one school of thickness R1 (Niwa 2004, example 4)."""
    # Rounding keeps class limits such as 20^2 / 8 on their exact values.
    return np.round(np.divide(thickness, unit_thickness) ** 2, 12)


def choose_width(mean_size: float, whole: bool = False) -> float:
    """The round number nearest a sixth of the mean size; at least 1, and whole, for `whole` sizes."""
    target = mean_size / 6
    options = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(target))
    width = float(options[np.abs(np.log(options / target)).argmin()])
    return max(width, 1.0) if whole else width


def count_sizes(sizes: np.ndarray, width: float) -> SizeClasses:
    """Single schools, counted in classes of equal width from zero."""
    count = np.bincount(np.floor(sizes / width + 1e-9).astype(int))
    return from_edges(width * np.arange(count.size + 1), count)


def rebin(classes: SizeClasses, width: float) -> SizeClasses:
    """Spread each closed class evenly over its sizes, and collect into classes of equal width.

    The open-ended class is dropped. The new limits are multiples of `width`, except that the first and the
    last stop where the data do.
    """
    closed = classes.select(np.isfinite(classes.upper))
    first, last = closed.lower[0], closed.upper[-1]
    inner = width * np.arange(np.floor(first / width + 1e-9) + 1, np.ceil(last / width - 1e-9))
    edges, through = np.concatenate([[first], inner, [last]]), np.cumsum(closed.count)
    limits = np.column_stack([closed.lower, closed.upper]).ravel()
    below = np.interp(edges, limits, np.column_stack([through - closed.count, through]).ravel())
    return from_edges(edges, np.maximum(np.diff(below).round(9), 0))


def geometric_classes(sizes: np.ndarray, most: int = 20) -> SizeClasses:
    """Single schools in classes that widen with size, for the likelihood. The last is open-ended.

    Limits fall midway between recorded values, so that rounded sizes do no harm. The first class starts at
    zero and holds the smallest schools.
    """
    values = np.unique(sizes)
    between = (values[1:] + values[:-1]) / 2
    # Sizes far below the mean say little about it, so few classes are spent on them.
    offset = (sizes**2).sum() / sizes.sum() / 5
    targets = np.geomspace(values[0] + offset, values[-1] + offset, most + 1)[:-1] - offset
    inner = (
        np.unique(between[np.minimum(np.searchsorted(between, targets), between.size - 1)]) if between.size else between
    )
    edges = np.concatenate([[0.0], inner, [np.inf]])
    return from_edges(edges, np.histogram(sizes, edges)[0])
