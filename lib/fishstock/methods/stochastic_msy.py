"""Maximum sustainable yield when recruitment varies: the constant F with the greatest mean catch in the long run."""

from dataclasses import dataclass

import numpy as np

from fishstock.methods.projection import Biology, Recruitment, State

PATHS, YEARS, AVERAGED = 1000, 100, 50
LIMIT_SHARE, BAN_SHARE = 0.6, 0.1
_POINTS, _ZOOMS = 6, 3


@dataclass(frozen=True)
class StochasticMsy:
    """The greatest mean catch, its F and its mean spawning biomass.

    `ssb_limit` and `ssb_ban` are the mean spawning biomass at the higher F that yields 60% and 10% of that catch.
    They are None if no F brings the catch so low.
    """

    msy: float
    fishing: float
    ssb: float
    ssb_limit: float | None
    ssb_ban: float | None


def long_run(
    biology: Biology, recruitment: Recruitment, start: State, factors: np.ndarray, fishing: np.ndarray
) -> np.ndarray:
    """The mean catch and the mean spawning biomass over the last years, for each constant F, under the same noise.

    It gives what `projection.project` gives, but a constant F makes each year one product of matrices.
    """
    ages, lag = biology.natural.size, biology.first_age
    survival = biology.survival(fishing)
    ageing = np.zeros((fishing.size, ages, ages))
    ageing[:, np.arange(1, ages), np.arange(ages - 1)] = survival[:, :-1]
    if biology.plus_group:
        ageing[:, -1, -1] = survival[:, -1]
    outputs = np.stack([biology.yield_per_fish(fishing), biology.spawning_per_fish(fishing)], axis=1)
    numbers = np.tile(start.numbers[0][:, None], (fishing.size, 1, factors.shape[1]))
    spawned = list(start.recent_ssb[0])
    total = np.zeros((fishing.size, 2))
    for year, factor in enumerate(factors):
        parents = spawned[-lag] if lag else (outputs[:, 1:] @ numbers)[:, 0]
        numbers[:, 0] = recruitment.curve.recruits(parents) * factor
        found = outputs @ numbers
        spawned = [*spawned[1:], found[:, 1]]
        if year >= len(factors) - AVERAGED:
            total += found.mean(-1)
        numbers = ageing @ numbers
    return total.T / AVERAGED


def stochastic_msy(
    biology: Biology, recruitment: Recruitment, start: State, rng: np.random.Generator
) -> StochasticMsy | None:
    """Bracket each point on a log grid of F, and close in on it. None if the mean catch has no peak."""
    factors = recruitment.factors(YEARS, PATHS if recruitment.sigma else 1, rng)
    fishing = np.geomspace(1e-3, 1, 16) * biology.most_f
    catch, ssb = long_run(biology, recruitment, start, factors, fishing)
    if catch.argmax() in (0, fishing.size - 1):
        return None

    def falls_to(share: float) -> int | None:
        below = np.flatnonzero((catch < share * catch.max()) & (fishing > fishing[catch.argmax()]))
        return int(below[0]) if below.size else None

    for _ in range(_ZOOMS):
        peak = int(catch.argmax())
        brackets = [(peak - 1, peak + 1), *((at - 1, at) for at in map(falls_to, (LIMIT_SHARE, BAN_SHARE)) if at)]
        more = np.concatenate(
            [
                np.geomspace(fishing[low], fishing[high], (_POINTS if high - low > 1 else 3) + 2)[1:-1]
                for low, high in brackets
            ]
        )
        fishing, order = np.unique(np.append(fishing, more), return_index=True)
        catch, ssb = np.hstack([[catch, ssb], long_run(biology, recruitment, start, factors, more)])[:, order]

    def ssb_at(share: float) -> float | None:
        at = falls_to(share)
        return float(np.interp(share * catch.max(), catch[[at, at - 1]], ssb[[at, at - 1]])) if at else None

    peak = int(catch.argmax())
    near = slice(peak - 1, peak + 2)
    bend, slope, _ = np.polyfit(fishing[near] - fishing[peak], catch[near], 2)
    best = float(fishing[peak] - slope / (2 * bend)) if bend < 0 and recruitment.sigma else float(fishing[peak])
    return StochasticMsy(
        float(catch[peak]), best, float(np.interp(best, fishing, ssb)), ssb_at(LIMIT_SHARE), ssb_at(BAN_SHARE)
    )
