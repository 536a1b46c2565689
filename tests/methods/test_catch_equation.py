from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fishstock.methods import cohort
from fishstock.methods.catch_equation import exploitation_rate, solve_backward, solve_forward
from fishstock.methods.substitution import substitute
from helpers import WHITING

mortality = st.one_of(st.just(0.0), st.floats(1e-12, 5))


def root_by_bisection(share, natural):
    """The catch equation in 80-digit arithmetic, sharing nothing with the library."""
    with localcontext(prec=80):
        share, natural, low, high = Decimal(share), Decimal(natural), Decimal("1e-40"), Decimal("1e20")
        for _ in range(90):
            middle = (low * high).sqrt()
            total = middle + natural
            low, high = (middle, high) if middle / total * (1 - (-total).exp()) < share else (low, middle)
        return float(low)


@pytest.mark.parametrize("natural", [0, 1e-14, 1e-6, 0.005, 0.3, 1, 5])
@pytest.mark.parametrize("share", [1e-17, 1e-9, 0.1, 0.499, 0.5, 0.9, 0.999, 1 - 1e-12, 1 - 2**-53])
def test_forward_solver_reaches_machine_precision(share, natural):
    assert solve_forward(share, 1, natural) == approx(root_by_bisection(share, natural), rel=4e-15, abs=0)


@given(st.floats(0, 1, exclude_max=True), mortality)
def test_forward_solver_returns_the_catch(share, natural):
    assert exploitation_rate(solve_forward(share, 1, natural), natural) == approx(share, rel=1e-14, abs=1e-300)


@given(st.floats(1e-15, 30), mortality)
def test_backward_solver_returns_the_true_f(fishing, natural):
    found = solve_backward(exploitation_rate(fishing, natural), np.exp(-fishing - natural), natural)
    assert found == approx(fishing, rel=1e-13, abs=0)


def test_solver_broadcasts_and_takes_a_zero_catch():
    fishing = solve_forward([[0], [50]], 100, [0, 0.2])
    assert fishing[0].tolist() == [0, 0]
    assert fishing[1, 0] == approx(np.log(2))


@pytest.mark.parametrize("arguments", [(100, 100, 0.2), (101, 100, 0), (-1, 100, 0), (1, 100, np.nan), (1, np.inf, 0)])
def test_impossible_catches_are_errors(arguments):
    with pytest.raises(ValueError, match="must be"):
        solve_forward(*arguments)


def test_substitution_converges_or_fails_where_the_paper_says():
    limit = (1 - np.exp(-0.3)) / 0.3
    trace = substitute([0.5, limit - 1e-6, limit + 1e-6], 0.3)
    assert trace.fishing[-1, :2] == approx([root_by_bisection(u, 0.3) for u in (0.5, limit - 1e-6)], abs=1e-4)
    assert trace.factor[0, 0] == approx(1 / limit)
    assert np.isnan(trace.passes[2])


def test_backward_substitution_returns_the_true_f():
    assert substitute(exploitation_rate(3, 1) * np.exp(4), 1, "backward").fishing[-1] == approx(3, abs=1e-5)


def test_whiting_matches_the_published_analysis():
    assert cohort.from_terminal_f(WHITING, 0.2, 0.5).n0 == approx(4389.73, abs=0.01)
    assert cohort.from_terminal_f(WHITING, 0.2, 0.5, "pope").n0 == approx(4449.04, abs=0.005)


@given(st.lists(st.tuples(st.floats(0.01, 1.5), st.floats(0, 1), st.floats(0, 0.3)), min_size=1, max_size=8))
def test_every_anchor_recovers_a_known_cohort(periods):
    fishing, natural, idle = np.transpose(periods)
    stock = 1000 * np.exp(fishing + natural - np.cumsum(fishing + natural + idle))
    catch = stock * fishing / (fishing + natural) * (1 - np.exp(-fishing - natural))
    final = stock[-1] * np.exp(-fishing[-1] - natural[-1])
    for run in (
        cohort.forward(catch, natural, 1000, idle),
        cohort.backward(catch, natural, final, idle),
        cohort.from_survival(catch, natural, final / 1000, idle),
    ):
        assert run.fishing == approx(fishing, rel=1e-7)
        assert run.n0 == approx(1000) == run.minimum_stock + final * np.exp(natural.sum() + idle.sum())


def test_minimum_stock_is_the_catch_without_mortality_and_survives_heavy_mortality():
    assert cohort.minimum_stock(WHITING, 0) == approx(sum(WHITING))
    assert cohort.minimum_stock([0, 100], 3) > 100 * np.exp(3)


def test_impossible_anchors_are_errors():
    with pytest.raises(cohort.StockExhausted, match="period 3"):
        cohort.forward(WHITING, 0.2, 2500)
    with pytest.raises(ValueError, match="natural mortality alone"):
        cohort.from_survival(WHITING, 0.2, 0.5)
