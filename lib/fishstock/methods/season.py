"""One fishing season's catch and effort, and the steps that build it from survey records."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fishstock.methods.arrays import non_negative


def _as_periods(time: ArrayLike) -> np.ndarray:
    """Numbers as they are, and dates or durations in days."""
    values = np.asarray(time)
    if values.dtype.kind in "OU":
        try:
            return values.astype(float)
        except (TypeError, ValueError):
            days = [one.date() if isinstance(one, datetime) else one for one in values]
            try:
                values = np.array(days, dtype="timedelta64" if isinstance(days[0], timedelta) else "datetime64[D]")
            except (TypeError, ValueError):
                raise ValueError("time must be numbers or dates; fishstock.assess reads dates in other forms") from None
    if values.dtype.kind == "M":
        values = values.astype("datetime64[D]") - np.datetime64("1970-01-01")
    return values / np.timedelta64(1, "D") if values.dtype.kind == "m" else values.astype(float)


@dataclass(frozen=True, init=False)
class Season:
    """Catch and effort by period, each in any one unit. A period with no effort is closed.

    `time` is each period's start, in periods since the first; it skips where the calendar has gaps. It may be
    given as dates, and a period is then a day.
    """

    catch: np.ndarray
    effort: np.ndarray
    time: np.ndarray

    def __init__(self, catch: ArrayLike, effort: ArrayLike, time: ArrayLike | None = None) -> None:
        catch = non_negative(catch, "catch")
        effort = non_negative(effort, "effort")
        if effort.shape != catch.shape:
            effort = np.broadcast_to(effort, catch.shape)
        time = np.arange(float(catch.size)) if time is None else _as_periods(time)
        if catch.ndim != 1 or not catch.size or time.shape != catch.shape:
            raise ValueError("catch, effort and time must be lists of the same length")
        if not (time[1:] - time[:-1] >= 1).all():
            raise ValueError("time must rise by at least one period from row to row")
        if (catch[effort == 0] > 0).any():
            raise ValueError("a period has a catch but no effort")
        for name, value in (("catch", catch), ("effort", effort), ("time", time - time[0])):
            object.__setattr__(self, name, value)

    @cached_property
    def fished(self) -> np.ndarray:
        """Which periods had any effort."""
        return self.effort > 0

    @cached_property
    def cpue(self) -> np.ndarray:
        """Catch per unit effort; NaN in a closed period."""
        return self.catch / np.where(self.fished, self.effort, np.nan)

    @property
    def gaps(self) -> np.ndarray:
        """The number of periods that pass unlisted before each row."""
        return self.time - np.concatenate(([-1.0], self.time[:-1])) - 1

    def with_falling_catchability(self, fall: float) -> "Season":
        """The same catches, if a unit of effort had lost the share `fall` of its power by the last fished period."""
        fished = self.time[self.fished]
        effort = self.effort * np.interp(self.time, (fished[0], fished[-1]), (1, 1 - fall))
        if not -np.inf < fall < 1:
            return Season(self.catch, effort, self.time)
        return valid_season(self.catch, effort, self.time)


def valid_season(catch: np.ndarray, effort: np.ndarray, time: np.ndarray) -> Season:
    """A season from arrays that have been checked already, which is several times quicker."""
    season = object.__new__(Season)
    vars(season).update(catch=catch, effort=effort, time=time - float(time[0]), fished=effort > 0)
    return season


def with_rising_catchability(season: Season, fall: float) -> Season:
    """The mirror image of a fall: a unit of effort starts with the share 1 - `fall` of its final power."""
    return season.with_falling_catchability(1 - 1 / (1 - fall))


def cumulative(values: np.ndarray, share: float = 0.0) -> np.ndarray:
    """Sum of the earlier periods, plus `share` of the current one (0.5 for mid-period)."""
    earlier = np.zeros(np.shape(values))
    earlier[..., 1:] = np.asarray(values)[..., :-1].cumsum(-1)
    return earlier + share * values


def raise_hours(sampled_hours: ArrayLike, sampled_fishers: ArrayLike, fishers: ArrayLike) -> np.ndarray:
    """Fleet effort in hours, f = sampled hours x all fishers / sampled fishers; 0 where nobody fished."""
    sampled, fishers = non_negative(sampled_fishers, "sampled fishers"), non_negative(fishers, "fishers")
    if ((sampled == 0) & (fishers > 0)).any():
        raise ValueError("a day with fishers needs at least one of them sampled")
    return non_negative(sampled_hours, "sampled hours") * fishers / np.where(sampled > 0, sampled, 1.0)


def daily_condition(
    day: ArrayLike, catch: ArrayLike, hours: ArrayLike, total_hours: ArrayLike, filled_bag: ArrayLike = False
) -> np.ndarray:
    """A_t = sum over divers of (hours on the target / all hours) x (share of the day's catch).

    Eq. 2 of Hirayama et al. (1989), for each distinct `day` in rising order, from one record per diver and
    day. A diver with `filled_bag` stopped because of the limit, so that ratio counts as 1. On a day with
    no catch the shares do not exist, and the divers are weighted by their total hours.
    """
    catch, hours = non_negative(catch, "catch"), non_negative(hours, "hours")
    total_hours = non_negative(total_hours, "total hours")
    if (hours > total_hours).any():
        raise ValueError("hours on the target cannot exceed total hours")
    ratio = np.where(np.asarray(filled_bag), 1.0, hours / np.where(total_hours > 0, total_hours, 1.0))
    index = np.unique(np.asarray(day), return_inverse=True)[1]
    weight = np.where(np.bincount(index, catch)[index] > 0, catch, total_hours)
    totals = np.bincount(index, weight)
    return np.bincount(index, ratio * weight) / np.where(totals > 0, totals, 1.0)
