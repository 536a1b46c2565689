"""A whole VPA as it is run in practice: the last year's F settled one way or another, the peels, and the interval.

The arithmetic is in `vpa`, the fit to indices in `tuning`, and the years after the last in `projection`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fishstock.methods.regression import t_quantile
from fishstock.methods.residuals import widening
from fishstock.methods.tuning import LEAST_F, Index, Tuned, Tuning
from fishstock.methods.vpa import (
    CatchAtAge,
    History,
    NoRecentF,
    NoSolution,
    Share,
    back_calculate,
    recent_pattern,
    solve_oldest_f,
)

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
    before_spawning: tuple[Share, Share] = (0.0, 0.0)

    def _untuned(self, table: CatchAtAge) -> np.ndarray:
        if np.ndim(self.terminal_f):  # type: ignore[arg-type]
            return np.asarray(self.terminal_f, dtype=float)
        if len(table.catch) <= self.terminal_years:
            raise NoRecentF(f"a mean over {self.terminal_years} earlier years needs {self.terminal_years + 1} in all")
        oldest = solve_oldest_f(table, self.terminal_years) if self.terminal_f is None else self.terminal_f
        return recent_pattern(table, oldest, self.terminal_years)

    def _recent_at(self, table: CatchAtAge, terminal_f: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """The last year's F with some ages set to their own mean over the years before, oldest first."""
        terminal_f, recent = terminal_f.copy(), table.during(slice(-self.terminal_years - 1, None))
        for age in np.flatnonzero(ages)[::-1]:
            terminal_f[..., age] = back_calculate(recent, terminal_f).fishing[..., :-1, age].mean(-1)
        return np.where(terminal_f == 0, np.nan, terminal_f)

    def _with_unseen_ages(self, tuning: Tuning, tuned: Tuned) -> Tuned:
        """The search leaves an age that no index sees at its starting value, so it takes its recent mean F instead."""
        unseen = tuning.unseen
        if not self.all_ages or not unseen.any():
            return tuned
        rivals = np.where(unseen, 1.0, tuned.rivals / tuned.terminal_f)
        terminal_f = self._recent_at(tuning.table, np.where(tuned.bound < 0, np.nan, tuned.terminal_f), unseen)
        terminal_f = np.where(unseen, terminal_f, tuned.terminal_f)
        bound = np.where(unseen, np.where(np.isnan(terminal_f), -1, 0), tuned.bound)
        terminal_f = np.nan_to_num(terminal_f, nan=LEAST_F)
        return replace(tuned, terminal_f=terminal_f, bound=bound, rivals=rivals * terminal_f)

    def run(self) -> Run:
        """Settle the last year's F and work back from it. Raises `NoSolution` if that cannot be done."""
        table, tuning, tuned = self.table.without_erasing_zeros(), None, None
        if self.indices:
            tuning = Tuning(
                table, self.indices, None if self.all_ages else self._untuned(table), self.separate, self.ridge
            )
            tuned = self._with_unseen_ages(tuning, tuning.fit())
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
        # An index that reaches past the last catches did so in earlier years too.
        ends = [rows + (fit.index.rows[-1] == len(self.table.catch)) for fit in fits]
        earlier = [replace(fit.index.before(end), b=fit.b) for fit, end in zip(fits, ends)]
        indices = [index for index in earlier if index.rows.size > 1]
        if rows < 2 or (fits and not indices):
            raise NoSolution("too few years of " + ("catches" if rows < 2 else "the indices") + " are left")
        f_share, m_share = (share[:rows] if isinstance(share, np.ndarray) else share for share in self.before_spawning)
        table = self.table.during(slice(rows))
        run = replace(self, table=table, indices=indices, before_spawning=(f_share, m_share)).run()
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

    def refits(self, run: Run, draws: int, seed: int) -> Iterator[np.ndarray]:
        """The last year's F at each age in each refit to resampled whole years. It is NaN where F ran to 0."""
        assert run.tuning and run.tuned
        rng = np.random.default_rng(seed)
        for done in range(0, draws, DRAWS_AT_ONCE):
            terminal = run.tuning.resample_years(run.tuned, min(DRAWS_AT_ONCE, draws - done), rng)
            if self.all_ages:
                terminal = self._recent_at(run.tuning.table, terminal, run.tuning.unseen)
            yield from terminal

    def ssb_limits(self, run: Run, refits: np.ndarray, confidence: float) -> np.ndarray:
        """The lower and upper SSB by year: the estimate x exp(-+ `reach` x the SD of ln SSB over the refits).

        There is no upper limit in a year in which more refits than the interval's tail have an F that ran to 0.
        """
        assert run.tuning
        batches = (refits[start : start + DRAWS_AT_ONCE] for start in range(0, len(refits), DRAWS_AT_ONCE))
        ssb = np.vstack(
            [back_calculate(run.tuning.table, one).spawning_biomass(*self.before_spawning) for one in batches]
        )
        logs = np.ma.masked_invalid(np.log(np.where(ssb > 0, ssb, np.nan)))
        factor = np.exp(np.minimum(reach(run, confidence) * logs.std(0, ddof=min(len(ssb) - 1, 1)).filled(0), 50))
        limits = np.array([run.ssb / factor, run.ssb * factor])
        # Refits that ran to 0 leave a spread that says little of either side, so the percentile serves there.
        is_open = np.isnan(ssb).mean(0) > (1 - confidence) / 2
        plain = percentile_limits(np.where(np.isnan(ssb), np.inf, ssb), confidence)
        limits[0] = np.where(is_open, np.minimum(plain[0], run.ssb), limits[0])
        limits[1] = np.where(is_open, np.inf, limits[1])
        return limits


def reach(run: Run, confidence: float) -> float:
    """How many standard deviations of the refits an interval spans on each side.

    It is Student's t, with one degree of freedom fewer than the years with an index, times the root of the factor by
    which autocorrelation in each year's mean residual inflates a variance.
    """
    assert run.tuned
    rows = np.concatenate([fit.index.rows for fit in run.tuned.fits])
    places = np.unique(rows, return_inverse=True)[1]
    means = np.bincount(places, np.concatenate([fit.residuals for fit in run.tuned.fits])) / np.bincount(places)
    return t_quantile(confidence, means.size - 1) * float(np.sqrt(widening(means - means.mean())))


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
