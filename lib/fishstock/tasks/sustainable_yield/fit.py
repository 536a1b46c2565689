"""The three parts of an equilibrium: spawning per recruit, yield per recruit and the stock-recruit curve."""

from dataclasses import dataclass
from functools import partial
from math import nan

from fishstock.methods import per_recruit
from fishstock.methods.per_recruit import PerRecruit
from fishstock.methods.recruitment import Curve, RecruitmentFit, from_steepness, make_curve
from fishstock.tasks.common.curves import all_fits
from fishstock.tasks.sustainable_yield.options import Options
from fishstock.tasks.sustainable_yield.read import StockInput


def spawning_curve(data: StockInput, options: Options, first_capture_age: float) -> PerRecruit:
    """Spawning per recruit with the spawners counted as the options say."""
    timing = {name: getattr(options, name) for name in ("spawning", "f_before_spawning", "m_before_spawning")}
    curve_at = partial(per_recruit.spawning_per_recruit, data.life, **timing)
    return per_recruit.between_ages(curve_at, first_capture_age, data.life.age[0])


def yield_curve(data: StockInput, first_capture_age: float) -> PerRecruit:
    """Yield per recruit. Between whole ages at first capture, it is interpolated."""
    curve_at = partial(per_recruit.yield_per_recruit, data.life)
    return per_recruit.between_ages(curve_at, first_capture_age, data.life.age[0])


@dataclass(frozen=True)
class YieldFit:
    """An age table with its `curve`, if that was given or can be fitted, and the `fits` of every form to any pairs."""

    data: StockInput
    spawning: PerRecruit
    yields: PerRecruit
    curve: Curve | None
    fits: dict[str, RecruitmentFit]


def fit_yield(data: StockInput, options: Options) -> YieldFit:
    """The curve comes from the pairs, from alpha and beta, or from the steepness."""
    curve, fits = None, {}
    if data.pairs:
        fits = all_fits(data.pairs, options.confidence, options.beta)
        curve = fits[options.recruitment].curve
    elif options.alpha:
        curve = make_curve(options.recruitment, options.alpha, options.beta or nan)
    elif options.steepness and options.r0:
        unfished = float(spawning_curve(data, options, data.life.age[0])(0.0))
        parameters = from_steepness(options.recruitment, options.steepness, options.r0, unfished)
        curve = make_curve(options.recruitment, *parameters)
    age = data.first_capture_age
    return YieldFit(data, spawning_curve(data, options, age), yield_curve(data, age), curve, fits)
