"""The fits to a stock that is fished down: the recommended one, its sensitivity checks, and any removal estimates."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from math import isfinite, log, nan

import numpy as np

from fishstock.methods import depletion
from fishstock.methods.passes import PassEstimates, estimate_samples, probability_limits
from fishstock.methods.regression import t_quantile
from fishstock.methods.removal import Removal, fit_removals
from fishstock.methods.season import Season, cumulative, with_rising_catchability
from fishstock.presenting.answer import raised_to_catch
from fishstock.tasks.common.fishing_down.inputs import DepletionInput
from fishstock.tasks.common.fishing_down.options import FishingDownOptions
from fishstock.tasks.common.sensitivity import at_half_and_double


def estimator(data: DepletionInput) -> str:
    """The removal estimator that leads."""
    return "carle_strub" if data.method == "recommended" else data.method


@dataclass(frozen=True)
class FishingDownFit:
    """`fits` has the fit under each of the `scenarios`. Equal passes have their `removal` estimates too.

    If a regression is the method, its fit is the `line`, and the sensitivity checks use it too.
    """

    data: DepletionInput
    fits: dict[str, Removal]
    removal: PassEstimates | None
    line: Removal | None = None

    def expected(self) -> tuple[np.ndarray, np.ndarray]:
        """The catch that the leading fit expects in each fished period, and the standardised residuals.

        For a removal estimate they are N p (1 - p)^(i - 1) and Pearson's (C - expected) / sqrt(expected).
        """
        if not (self.removal and "passes" in self.data.kinds):
            leads = self.line or self.fits["n0"]
            return leads.expected, leads.residuals
        catch = self.data.season.catch[self.data.season.fished]
        stock = getattr(self.removal, estimator(self.data)) if isfinite(self.removal.moran) else nan
        chance = probability_limits(catch, stock)[0]
        expected = stock * chance * (1 - chance) ** np.arange(catch.size)
        return expected, (catch - expected) / np.sqrt(np.maximum(expected, 1e-12))


def scenarios(data: DepletionInput, options: FishingDownOptions) -> dict[str, tuple[Season, float]]:
    """The season and the M behind the recommended estimate and each sensitivity check, by result key."""
    season, mortality = data.season, data.natural_mortality
    tried = {
        "n0": (season, mortality),
        "n0_falling_q": (season.with_falling_catchability(options.catchability_fall), mortality),
        "n0_rising_q": (with_rising_catchability(season, options.catchability_fall), mortality),
    }
    if mortality:
        tried |= {
            f"n0_{key}": (season, m) for key, m in at_half_and_double("m", lambda factor: factor * mortality).items()
        }
    elif "passes" not in data.kinds:
        tried["n0_tenth_dead"] = (season, -log(0.9) / (season.time[-1] + 1))
    return tried | {
        key: (season, m) for key, m in zip(("n0_low_m", "n0_high_m"), options.natural_mortality_range or ())
    }


def by_regression(method: str, season: Season, mortality: float, options: FishingDownOptions) -> Removal:
    """Leslie's estimate with Fieller's limits, or DeLury's with t limits, in the shape of the recommended fit."""
    fit = (depletion.leslie if method == "leslie" else depletion.delury)(season, mortality, options.timing)
    share, line = 0.5 * (options.timing == "mid"), fit.line
    if isinstance(fit, depletion.Leslie):
        lower, upper = fit.fieller_interval(options.confidence)
        rate = line.intercept + line.slope * line.x
    else:
        lower, upper = fit.t_interval(options.confidence)
        rate = np.exp(line.intercept + line.slope * cumulative(season.effort, share)[season.fished])
    expected = rate * (season.effort * np.exp(-mortality * (season.time + share)))[season.fished]
    residuals = np.full(season.catch.size, nan)
    residuals[fit.used] = line.y - line.intercept - line.slope * line.x
    reach = t_quantile(options.confidence, line.degrees_of_freedom) * np.sqrt(line.covariance[1, 1])
    lower = raised_to_catch(lower, fit.n0, float(season.catch.sum()))
    return Removal(
        fit.n0, lower, upper, fit.q, nan, expected, residuals[season.fished], problem=fit.problem, q_reach=reach
    )


def _behind_warnings(data: DepletionInput, options: FishingDownOptions) -> dict[str, tuple[Season, float]]:
    """Only the scenarios that the estimate or a warning needs."""
    if options.natural_mortality_range:
        return scenarios(data, options)
    return {} if "passes" in data.kinds else {"n0": (data.season, data.natural_mortality)}


def fit_seasons(
    seasons: Sequence[DepletionInput], options: FishingDownOptions, in_full: bool = True
) -> list[FishingDownFit]:
    """All the seasons' fits are made as one array. Unless `in_full`, those that can wait are left out."""
    wanted = [(scenarios if in_full else _behind_warnings)(data, options) for data in seasons]
    flat = [(*scenario, data.counts) for data, own in zip(seasons, wanted) for scenario in own.values()]
    records, mortalities, counts = zip(*flat) if flat else ((), (), ())
    fits = iter(fit_removals(records, mortalities, counts, options.confidence))
    has_passes = [data.equal_passes if in_full else "passes" in data.kinds for data in seasons]
    samples = [data.season.catch[data.season.fished] for data in compress(seasons, has_passes)]
    passes = iter(estimate_samples(samples, options.confidence, options.capture_variation))
    found = []
    for data, own, is_sample in zip(seasons, wanted, has_passes):
        each, line = {key: next(fits) for key in own}, None
        if data.method in ("leslie", "delury"):
            lines = {key: by_regression(data.method, *scenario, options) for key, scenario in own.items()}
            each, line = lines | {"n0": each["n0"]}, lines["n0"]
        found.append(FishingDownFit(data, each, next(passes) if is_sample else None, line))
    return found
