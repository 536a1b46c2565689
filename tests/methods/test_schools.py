from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate

from fishstock.methods import lattice, simulate, size_classes
from fishstock.methods.school_likelihood import fit_likelihood
from fishstock.methods.school_size import fit_school_sizes, schools_above
from helpers import shares


def shape(x):
    return np.exp(-x * (1 - np.exp(-x) / 2))


@given(st.floats(1e-3, 20))
def test_the_series_matches_quadrature(x):
    assert schools_above(x) == approx(integrate.quad(lambda u: shape(u) / u, x, np.inf, epsabs=0)[0], rel=1e-7)


@given(st.floats(3, 60), st.floats(1e-3, 1e3))
def test_regression_recovers_the_law_in_any_unit(mean, unit):
    size = np.arange(1, 50, 2)
    classes = size_classes.from_edges(np.arange(0, 51, 2) * unit, 1000 * shape(size / mean) / size)
    assert fit_school_sizes(classes).mean_size == approx(mean * unit, rel=1e-6)


@given(st.floats(3, 60))
def test_likelihood_recovers_the_law_with_an_open_class(mean):
    edges = [0.5, 2, 4.5, 8, 18, 50, np.inf]
    counts = [1e4 * integrate.quad(lambda n: shape(n / mean) / n, *span)[0] for span in pairwise(edges)]
    fit = fit_likelihood(size_classes.from_edges([0, *edges], [7, *counts]))
    assert (fit.mean_size, fit.level) == approx((mean, 1e4), rel=1e-5)
    assert fit.lower < mean < fit.upper and fit.p_value > 0.99


@given(st.lists(st.tuples(st.floats(0.1, 9), st.integers(0, 500)), min_size=1, max_size=9), st.floats(0.3, 5))
def test_rebinning_keeps_every_school(classes, width):
    widths, counts = np.transpose(classes)
    equal = size_classes.rebin(size_classes.from_edges(np.append(0, np.cumsum(widths)), counts), width)
    assert equal.count.sum() == approx(counts.sum(), abs=1e-6)


def test_counts_with_no_cut_off_give_no_mean_size():
    flat = size_classes.from_edges(np.arange(9), [50] * 8)
    assert fit_school_sizes(flat).problem and fit_likelihood(flat).problem


def test_the_sampler_draws_from_the_law():
    sizes = simulate.school_sizes(20, 200_000, 1, np.random.default_rng(0))
    moments = [integrate.quad(lambda n, k=k: n**k * shape(n / 20) / n, 1, np.inf)[0] for k in (0, 1)]
    assert sizes.mean() == approx(moments[1] / moments[0], rel=0.01)


@pytest.mark.parametrize("dispersion", [1, 4])
def test_the_likelihood_interval_holds_under_overdispersion(dispersion):
    found = shares("cruises", f"m = 25, 500 schools, dispersion {dispersion}", 150)
    assert found["plain mean size"] > 90 > found["Niwa's mean size"]


def test_skipped_schools_bias_the_plain_mean_size_but_not_the_corrected_one():
    found = shares("schools", "300 schools, small ones skipped", 40)
    assert min(found["corrected mean size"], found["direct density"], found["warned"]) > 85
    assert found["plain mean size"] < 40


@given(st.integers(1, 400), st.integers(2, 300), st.floats(0.02, 0.99))
def test_both_lattices_conserve_fish(fish, sites, splitting):
    setting, rng = lattice.Lattice(fish, sites, splitting), np.random.default_rng(0)
    run = lattice.simulate(setting, steps=50)
    for sizes in (run.sizes, lattice.direct_step(run.sizes, setting, rng)):
        assert sizes.sum() == fish and sizes.min() >= 1
    assert run.frequency @ np.arange(run.frequency.size) == approx(fish)


@pytest.mark.parametrize("setting", [lattice.Lattice(2000, 4000, 0.1), lattice.Lattice(30, 12, 0.6)])
def test_event_driven_lattice_matches_the_direct_one(setting):
    rng, sizes, samples = np.random.default_rng(0), np.ones(setting.fish, int), []
    for _ in range(15_000):
        sizes = lattice.direct_step(sizes, setting, rng)
        samples.append([sizes @ sizes / setting.fish, sizes.size, (sizes == 1).sum()])
    run = lattice.simulate(setting, steps=200_000)
    assert [run.mean_size, run.frequency.sum(), run.frequency[1]] == approx(np.mean(samples[300:], axis=0), rel=0.025)


def test_two_fish_on_two_sites_match_the_exact_chain():
    # They share a school after the move unless apart and missing (1/2): x = (1 - p) (x + (1 - x) / 2).
    assert lattice.simulate(lattice.Lattice(2, 2, 0.5), steps=400_000).frequency[2] == approx(1 / 3, abs=0.005)


def test_a_followed_fish_sees_the_mean_size():
    run = lattice.simulate(lattice.Lattice(500, 1000, 0.15), steps=50_000)
    history = lattice.follow_fish(run, 20_000, np.array([0, 1000]))
    assert history.path.mean() == approx(run.mean_size, rel=0.1)
    assert history.drift[0] == approx(0, abs=0.01)


def test_runs_are_seeded():
    settings = [lattice.Lattice(500, 1000, 0.1)] * 2
    first, again = (lattice.simulate_all(settings, 5, 100) for _ in range(2))
    assert first[0].mean_size == again[0].mean_size != first[1].mean_size


def test_the_diffusion_has_a_mean_of_one():
    assert simulate.school_diffusion(4000, 4, np.random.default_rng(1)).mean() == approx(1, abs=0.06)
