"""Whole-table VPA, against stocks that were run forward from known numbers."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fishstock.methods.assessment import Assessment, mohn_rho
from fishstock.methods.simulated_stock import rise_and_fall, simulate_stock
from fishstock.methods.tuning import Index
from fishstock.methods.vpa import CatchAtAge, NoSolution, back_calculate, recent_pattern, solve_oldest_f
from helpers import shares

YEARS = np.arange(30)
EXACT = simulate_stock(rise_and_fall(30), np.random.default_rng(0), survey_noise=0)
NOISY = simulate_stock(rise_and_fall(30), np.random.default_rng(0))
TRUTH = EXACT.truth


def surveys(stock, creep=0.0):
    return [
        Index(str(age), YEARS, stock.survey[:, age] * (1 + creep) ** YEARS, ages=(age, age + 1)) for age in range(5)
    ]


def forward(fishing, natural, equation, plus_group, ratio=1.0):
    """The textbook's bookkeeping, which shares nothing with the library."""
    numbers, survival = np.full(fishing.shape, 1000.0), np.exp(-fishing - natural)
    for year in range(1, len(fishing)):
        left = numbers[year - 1] * survival[year - 1]
        numbers[year, 1:] = left[:-1]
        numbers[year, -1] += left[-1] * plus_group
    baranov, pope = fishing / (fishing + natural) * (1 - survival), np.exp(-natural / 2) * (1 - np.exp(-fishing))
    catch = numbers * (baranov if equation == "baranov" else pope)
    return numbers, CatchAtAge(catch, natural, 1 + 0 * catch, 1 + 0 * catch, equation, plus_group, ratio)


@given(st.integers(0, 10**6), st.sampled_from(["baranov", "pope"]), st.booleans(), st.sampled_from([1, 0.6, 1.5]))
def test_the_true_terminal_f_recovers_every_number(seed, equation, plus_group, ratio):
    rng = np.random.default_rng(seed)
    fishing, natural = rng.uniform(0.02, 2, (8, 4)), rng.uniform(0, 0.8, (8, 4))
    if equation == "pope" and plus_group:  # its split of the plus group is exact only for like ages
        natural[:, -1], ratio = natural[:, -2], 1
    fishing[:, -1] = ratio * fishing[:, -2]
    numbers, table = forward(fishing, natural, equation, plus_group, ratio)
    history = back_calculate(table, fishing[-1])
    assert history.numbers == approx(numbers, rel=1e-9) and history.fishing == approx(fishing, rel=1e-9)


def test_a_zero_catch_within_a_cohort_is_no_fishing():
    fishing = np.full((6, 4), 0.4)
    fishing[2, 1] = 0
    numbers, table = forward(fishing, 0.2 + 0 * fishing, "baranov", True)
    history = back_calculate(table, fishing[-1])
    assert not table.erasing_zeros.any() and history.fishing[2, 1] == 0 and history.numbers == approx(numbers)


def test_a_zero_that_would_erase_a_cohort_becomes_half_the_smallest_catch():
    table = CatchAtAge(np.array([[0.0, 8, 4], [6, 0, 2], [0, 5, 3]]), *np.ones((3, 3, 3)))
    assert table.without_erasing_zeros().catch.tolist() == [[0, 8, 4], [6, 2.5, 2], [3, 5, 3]]


def test_steady_fishing_is_found_without_help():
    fishing = np.tile([0.1, 0.3, 0.5, 0.5], (10, 1))
    _, table = forward(fishing, 0.2 + 0 * fishing, "baranov", True)
    assert recent_pattern(table, 0.5, 3) == approx(fishing[-1])
    assert solve_oldest_f(table, 3) == approx(0.5)


def test_f_near_zero_is_never_the_solution():
    fishing = np.outer([0.05] * 6 + [0.15], [0.2, 1, 1])
    _, table = forward(fishing, 0.2 + 0 * fishing, "baranov", True)
    with pytest.raises(NoSolution, match="no last-year F"):
        solve_oldest_f(table, 3)


@pytest.mark.parametrize("separate", [False, True])
def test_surveys_without_noise_recover_the_stock_exactly(separate):
    assessment = Assessment(TRUTH.table, indices=surveys(EXACT), all_ages=True, separate=separate)
    run = assessment.run()
    assert run.history.numbers == approx(TRUTH.numbers, rel=1e-6)
    assert [fit.q for fit in run.tuned.fits] == approx([0.01] * 5, rel=1e-6)
    assert mohn_rho(run.ssb, [assessment.peel(run, years).ssb for years in (1, 2, 3)]) == approx(0, abs=1e-6)


def test_a_late_hyperstable_index_of_spawners_gives_its_power_and_the_terminal_f():
    surviving = TRUTH.numbers * np.exp(-0.4 * (TRUTH.fishing + TRUTH.table.natural))
    spawners = (surviving * TRUTH.table.weight * TRUTH.table.maturity).sum(1)
    index = Index("cpue", YEARS[10:], 3 * spawners[10:] ** 0.6, "ssb", timing=0.4, b=None)
    run = Assessment(TRUTH.table, list(2 * TRUTH.fishing[-1]), indices=[index]).run()
    assert (run.tuned.fits[0].q, run.tuned.fits[0].b) == approx((3, 0.6), rel=1e-5)
    assert run.history.fishing[-1] == approx(TRUTH.fishing[-1], rel=1e-5)


def test_a_ridge_lowers_f_and_a_creeping_survey_inflates_the_stock():
    plain = Assessment(NOISY.truth.table, indices=surveys(NOISY), all_ages=True)
    assert replace(plain, ridge=0.8).run().mean_f[-1] < plain.run().mean_f[-1]
    creeping = replace(plain, indices=surveys(NOISY, 0.05))
    run = creeping.run()
    assert run.ssb[-1] > 1.5 * plain.run().ssb[-1]
    assert mohn_rho(run.ssb, [creeping.peel(run, years).ssb for years in (1, 2, 3, 4, 5)]) > 0.2


def test_what_rests_on_an_f_at_the_lower_bound_is_not_reported():
    soaring = Index("soaring", YEARS[-8:], 10.0 ** np.arange(8), ages=(0, 1))
    run = Assessment(TRUTH.table, indices=[soaring, *surveys(EXACT)[1:]], all_ages=True).run()
    assert run.tuned.bound[0] == -1 and np.isnan(run.recruits[-1]) and np.isfinite(run.recruits[0])


def test_mohns_rho_by_arithmetic():
    assert mohn_rho(np.array([10, 20, 40, 50.0]), [np.array([9, 9, 60.0]), np.array([9, 18.0])]) == approx(0.2)


def test_the_interval_mostly_holds_the_truth():
    assert shares("vpa", "oldest age tuned, ages err together", 60)["last SSB"] >= 85
