"""The fits to a stock that is fished down: the recommended one, its sensitivity checks, and any removal estimates."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isfinite, log, nan

import numpy as np

from fishstock.methods.passes import PassEstimates, estimate_samples
from fishstock.methods.removal import Removal, fit_removals
from fishstock.methods.season import Season, with_rising_catchability
from fishstock.tasks.common.fishing_down.inputs import DepletionInput
from fishstock.tasks.common.fishing_down.options import FishingDownOptions
from fishstock.tasks.common.sensitivity import at_half_and_double


@dataclass(frozen=True)
class FishingDownFit:
    """`fits` has the fit under each of the `scenarios`. Equal passes have their `removal` estimates too."""

    data: DepletionInput
    fits: dict[str, Removal]
    removal: PassEstimates | None

    def expected(self) -> tuple[np.ndarray, np.ndarray]:
        """The catch that the leading fit expects in each fished period, and the standardised residuals.

        For a removal estimate they are N p (1 - p)^(i - 1) and Pearson's (C - expected) / sqrt(expected).
        """
        if not (self.removal and "passes" in self.data.kinds):
            return self.fits["n0"].expected, self.fits["n0"].residuals
        catch = self.data.season.catch[self.data.season.fished]
        chance = self.removal.probability if isfinite(self.removal.moran) else nan
        expected = self.removal.carle_strub * chance * (1 - chance) ** np.arange(catch.size)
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


def fit_seasons(seasons: Sequence[DepletionInput], options: FishingDownOptions) -> list[FishingDownFit]:
    """All the seasons' fits, the sensitivity checks included, are made as one array."""
    wanted = [scenarios(data, options) for data in seasons]
    flat = [(*scenario, data.counts) for data, own in zip(seasons, wanted) for scenario in own.values()]
    records, mortalities, counts = zip(*flat)
    fits = iter(fit_removals(records, mortalities, counts, options.confidence))
    samples = [data.season.catch[data.season.fished] for data in seasons if data.equal_passes]
    passes = iter(estimate_samples(samples, options.confidence, options.capture_variation))
    return [
        FishingDownFit(data, {key: next(fits) for key in own}, next(passes) if data.equal_passes else None)
        for data, own in zip(seasons, wanted)
    ]
