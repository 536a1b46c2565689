from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, special

from fishstock.methods import equilibrium, per_recruit
from fishstock.methods.equilibrium import Stock
from fishstock.methods.per_recruit import LifeTable, spawning_per_recruit, yield_per_recruit
from fishstock.methods.recruitment import (
    FORMS,
    Constant,
    Ricker,
    fit_recruitment,
    from_steepness,
    make_curve,
    steepness_of,
)

AGE = np.arange(1.0, 16)
WEIGHT = 5 * (1 - np.exp(-0.25 * AGE)) ** 3
LIFE = LifeTable(AGE, WEIGHT, WEIGHT * (AGE >= 4), 0.2)
# Fish of unit weight that never age: Y/R = F / Z and S/R = 1 / Z.
AGELESS = LifeTable(np.array([0.0, 1.0]), 1, 1, 0.2, plus_group=True)
SPAWNERS = np.linspace(200, 3000, 20)


def stock(curve, age=2):
    return Stock(curve, spawning_per_recruit(LIFE, age), yield_per_recruit(LIFE, age))


@given(st.floats(0, 3), st.floats(1, 15.9))
def test_year_steps_equal_the_integral_of_the_same_steps(fishing, first):
    moments = np.linspace(1, 16, 150_001)[:-1] + 5e-5
    alive = np.exp(-0.2 * (moments - 1) - fishing * np.maximum(moments - first, 0)) * WEIGHT[moments.astype(int) - 1]
    assert yield_per_recruit(LIFE, first)(fishing) == approx(fishing * alive[moments > first].sum() * 1e-4, rel=2e-3)
    assert spawning_per_recruit(LIFE, first)(fishing) == approx(alive[moments > 4].sum() * 1e-4, rel=1e-6)


def test_reference_points_match_their_closed_forms():
    yields, spawning = yield_per_recruit(AGELESS), spawning_per_recruit(AGELESS)
    assert (yields(0.3), spawning(0.3)) == approx((0.6, 2))
    assert equilibrium.f_01(yields) == approx(0.2 * (np.sqrt(10) - 1))
    assert equilibrium.f_spr(spawning, 30) == approx(0.2 / 0.3 - 0.2)
    assert equilibrium.f_max(yields) == np.inf
    assert equilibrium.f_max(lambda f: f * np.exp(-np.divide(f, 0.37))) == approx(0.37)


def test_spawning_on_one_date():
    assert spawning_per_recruit(AGELESS, spawning="start")(0.3) == approx(1 / (1 - np.exp(-0.5)))
    assert spawning_per_recruit(AGELESS, None, "start", 0.2, 0.5)(0.3) == approx(np.exp(-0.16) / (1 - np.exp(-0.5)))


def test_continuous_integral_and_spawning_ground_match_closed_forms():
    parts = per_recruit.continuous_per_recruit(lambda age: 1, 0.3, 0.2, (0, 2, np.inf))
    assert parts == approx(((1 - np.exp(-0.4)) / 0.2, np.exp(-0.4) / 0.5))
    bracket = (1 - np.exp(-0.6 / 4)) / 0.6 + (1 - np.exp(-0.8 / 4)) / 0.8 * np.exp(-0.6)
    assert per_recruit.spawning_ground([0.4, 0.6], 0.2, 0.25) == approx(4 * bracket)


def test_msy_matches_the_closed_form_for_ricker():
    # S = ln(alpha / Z) / beta and Y = F S, whose peak is a Lambert function.
    best = Stock(Ricker(2, 0.01), spawning_per_recruit(AGELESS), yield_per_recruit(AGELESS)).optimum()
    total = 0.2 / special.lambertw(0.2 * np.e / 2).real
    assert (best.f_msy, best.f_collapse) == approx((total - 0.2, 1.8))
    assert best.msy == approx((total - 0.2) * np.log(2 / total) / 0.01)


@pytest.mark.parametrize("form", FORMS)
def test_equilibrium_is_where_the_generations_settle(form):
    fished, recruits = stock(make_curve(form, 0.9, 0.001)), 10.0
    for _ in range(2000):
        recruits = fished.recruitment.recruits(recruits * fished.spawning_per_recruit(0.2))
    assert fished.recruits(0.2) == approx(recruits) and recruits > 0


def test_no_peak_no_collapse_and_no_replacement():
    late = stock(Ricker(2, 0.001), 12).optimum()
    assert late.f_msy == late.f_collapse == np.inf
    assert vars(stock(Ricker(0.01, 0.001)).optimum()) == {"msy": 0, "f_msy": 0, "f_collapse": 0}
    steady = replace(stock(Ricker(2, 0.001)), recruitment=Constant(100))
    assert steady.optimum().f_msy == approx(equilibrium.f_max(steady.yield_per_recruit))


@pytest.mark.parametrize("form", FORMS[:3])
@pytest.mark.parametrize("unit", [1, 1e6])
def test_fit_and_standard_errors_match_scipy(form, unit):
    recruits = make_curve(form, 2, 2.5e-4).recruits(SPAWNERS) * np.random.default_rng(3).lognormal(0, 0.1, 20)
    best, covariance = optimize.curve_fit(
        lambda s, a, b: np.log(make_curve(form, a, b).recruits(s)), SPAWNERS, np.log(recruits), (2, 2.5e-4)
    )
    fit = fit_recruitment(SPAWNERS * unit, recruits, form)
    assert np.array([fit.alpha, fit.beta]) * unit == approx(best, rel=1e-4)
    assert np.array([fit.alpha_se, fit.beta_se]) * unit == approx(np.sqrt(np.diag(covariance)), rel=1e-3)


def test_pairs_without_density_dependence_give_no_curve():
    assert fit_recruitment(SPAWNERS, SPAWNERS**1.1, "ricker").curve is None
    assert "constant" in fit_recruitment(SPAWNERS, SPAWNERS**-0.2, "beverton_holt").problem


def test_msy_interval_covers_the_truth():
    true, rng, held = stock(Ricker(2, 6e-4)), np.random.default_rng(0), []
    for _ in range(60):
        fit = fit_recruitment(SPAWNERS, true.recruitment.recruits(SPAWNERS) * rng.lognormal(0, 0.3, 20), confidence=0.8)
        low, high = true.optimum_range(fit.plausible[::3])
        held.append([low.msy <= true.optimum().msy <= high.msy, low.f_msy <= true.optimum().f_msy <= high.f_msy])
    assert np.mean(held, axis=0) == approx([0.8, 0.8], abs=0.13)


@given(st.sampled_from(["ricker", "beverton_holt", "parabolic", "hockey_stick"]), st.floats(0.25, 0.95))
def test_steepness_is_the_recruitment_left_at_a_fifth_of_the_stock(form, steepness):
    curve = make_curve(form, *from_steepness(form, steepness, 1000, 2.5))
    assert curve.recruits([2500, 500]) == approx([1000, 1000 * steepness])
    assert steepness_of(curve, 2.5) == approx((steepness, 1000))


def test_the_hockey_stick_is_recovered():
    fit = fit_recruitment(SPAWNERS, 2 * np.minimum(SPAWNERS, 1234), "hockey_stick")
    assert (fit.alpha, 1 / fit.beta) == approx((2, 1234), rel=1e-6)


def test_yield_has_one_peak_over_the_age_at_first_capture():
    yields = [per_recruit.between_ages(partial(yield_per_recruit, LIFE), age, 1)(1.0) for age in np.arange(1, 12, 0.1)]
    assert np.count_nonzero(np.diff(np.sign(np.diff(yields)))) == 1


def test_runs_of_good_recruitment_widen_the_region():
    errors = 0.4 * np.sin(np.arange(20) / 2)
    curve, shuffled = make_curve("ricker", 2, 6e-4), np.random.default_rng(0).permutation(20)
    recruits = curve.recruits(SPAWNERS) * np.exp(errors)
    in_runs, mixed = fit_recruitment(SPAWNERS, recruits), fit_recruitment(SPAWNERS[shuffled], recruits[shuffled])
    assert in_runs.alpha == approx(mixed.alpha) and in_runs.widening > 3 * mixed.widening
