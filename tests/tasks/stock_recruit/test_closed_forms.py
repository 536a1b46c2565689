"""`stock_recruit` against values that are worked out by other means."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.special import lambertw

import fishstock
from fishstock.methods.recruitment import Ricker, escapement_at_msy
from helpers import TABLES


@given(st.floats(1.1, 50), st.floats(1e-6, 10))
def test_escapement_at_msy_is_lamberts_w(alpha, beta):
    rate = 1 - lambertw(np.e / alpha).real
    expected = (rate / beta, rate, rate / beta * rate / (1 - rate))
    assert escapement_at_msy(Ricker(alpha, beta)) == approx(expected, rel=1e-5)


def test_a_brood_table_gives_its_msy_with_limits():
    result = fishstock.stock_recruit(TABLES / "brood_table_no_smsy.csv")
    for key, value in {"s_msy": 1439.6, "u_msy": 0.580, "msy": 1985.2}.items():
        assert result[f"{key}_lower"] < result[key] < result[f"{key}_upper"] and result[key] == approx(value, rel=1e-3)
