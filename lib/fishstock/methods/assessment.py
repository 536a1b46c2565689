"""A whole VPA as it is run in practice: the last year's F settled one way or another, the peels, and the interval."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fishstock.methods.tuning import Index, Tuned, Tuning
from fishstock.methods.vpa import CatchAtAge, History, NoSolution, back_calculate, recent_pattern, solve_oldest_f

# Memory then grows with the table, whatever the number of draws.
DRAWS_AT_ONCE = 50


@dataclass(frozen=True)
class Run:
    """A history with its yearly totals. What rests on an F at a bound of the search is NaN."""

    history: History
    ssb: np.ndarray
    mean_f: np.ndarray
    tuning: Tuning | None = None
    tuned: Tuned | None = None

    @property
    def recruits(self) -> np.ndarray:
        """The numbers at the first age."""
        return self.history.numbers[:, 0]


@dataclass(frozen=True)
class Assessment:
    """The data and the choices. `terminal_f` is the last year's F by age, or at the oldest age, or None to solve it.

    With `indices`, that F gives only the pattern by age, and with `all_ages` not even that. `mean_f_ages` are
    columns, as a slice takes them, and `before_spawning` the shares of F and of M.
    """

    table: CatchAtAge
    terminal_f: float | Sequence[float] | None = None
    terminal_years: int = 3
    indices: Sequence[Index] = ()
    all_ages: bool = False
    separate: bool = False
    ridge: float = 0.0
    mean_f_ages: tuple[int, int | None] = (0, None)
    before_spawning: tuple[float, float] = (0.0, 0.0)

    def _untuned(self, table: CatchAtAge) -> np.ndarray:
        if np.ndim(self.terminal_f):  # type: ignore[arg-type]
            return np.asarray(self.terminal_f, dtype=float)
        if len(table.catch) <= self.terminal_years:
            raise NoSolution(f"a mean over {self.terminal_years} earlier years needs {self.terminal_years + 1} in all")
        oldest = solve_oldest_f(table, self.terminal_years) if self.terminal_f is None else self.terminal_f
        return recent_pattern(table, oldest, self.terminal_years)

    def run(self) -> Run:
        """Settle the last year's F and work back from it. Raises `NoSolution` if that cannot be done."""
        table, tuning, tuned = self.table.without_erasing_zeros(), None, None
        if self.indices:
            tuning = Tuning(
                table, self.indices, None if self.all_ages else self._untuned(table), self.separate, self.ridge
            )
            tuned = tuning.fit()
            # An F near 0 inflates its whole cohort. A huge one leaves the earlier years as they would be anyway.
            history = back_calculate(table, np.where(tuned.bound < 0, np.nan, tuned.terminal_f))
            history.numbers[-1, tuned.bound > 0] = history.fishing[-1, tuned.bound > 0] = np.nan
        else:
            history = back_calculate(table, self._untuned(table))
        mean_f = history.fishing[:, slice(*self.mean_f_ages)].mean(1)
        return Run(history, history.spawning_biomass(*self.before_spawning), mean_f, tuning, tuned)

    def peel(self, full: Run, years: int) -> Run:
        """The same run as it would have been made `years` ago, with each b held at its value in the `full` run."""
        rows, fits = len(self.table.catch) - years, full.tuned.fits if full.tuned else ()
        earlier = [replace(fit.index.before(rows), b=fit.b) for fit in fits]
        indices = [index for index in earlier if index.rows.size > 1]
        if rows < 2 or (fits and not indices):
            raise NoSolution("too few years of " + ("catches" if rows < 2 else "the indices") + " are left")
        run = replace(self, table=self.table.during(slice(rows)), indices=indices).run()
        if run.tuned and run.tuned.bound.any():
            raise NoSolution("an F ran to a bound of the search")
        return run

    def resampled_ssb(self, run: Run, draws: int, seed: int) -> Iterator[np.ndarray]:
        """The SSB by year in each refit of a tuned run to resampled residuals. It is infinite where F ran to 0."""
        assert run.tuning and run.tuned
        rng = np.random.default_rng(seed)
        for done in range(0, draws, DRAWS_AT_ONCE):
            terminal = run.tuning.resample(run.tuned, min(DRAWS_AT_ONCE, draws - done), rng)
            ssb = back_calculate(run.tuning.table, terminal).spawning_biomass(*self.before_spawning)
            yield from np.where(np.isnan(ssb), np.inf, ssb)


def percentile_limits(draws: np.ndarray, confidence: float) -> np.ndarray:
    """The lower and upper percentiles of each column, which may be infinite."""
    huge = 1e300
    limits = np.quantile(
        np.minimum(draws, huge), [(1 - confidence) / 2, (1 + confidence) / 2], axis=0, method="weibull"
    )
    return np.where(limits > huge**0.5, np.inf, limits)


def mohn_rho(full: np.ndarray, peels: Sequence[np.ndarray]) -> float:
    """The mean over the peels of peel / full - 1, each in its own last year. NaN if there are none."""
    errors = [peel[-1] / full[len(peel) - 1] - 1 for peel in peels if full[len(peel) - 1] != 0]
    return float(np.mean(errors)) if errors else np.nan
