"""The answer of `cohort`, from a file to its results and warnings."""

import numpy as np
import pytest
from pytest import approx

from helpers import WHITING, assess, table, write


@pytest.fixture
def answer(tmp_path):
    return lambda key, columns, **given: assess(key, write(tmp_path, table(**columns)), **given)


def test_whiting_in_any_order_and_by_any_anchor(answer):
    whiting = {"year": range(1980, 1973, -1), "catch": WHITING[::-1]}
    backward = answer("ishioka1985", whiting, natural_mortality=0.2, terminal_f=0.5)
    assert (backward["n0"], backward["n0_pope"]) == approx((4389.73, 4449.04), abs=0.01)
    for anchor in ({"initial_stock": backward["n0"]}, {"survival": backward["final_stock"] / backward["n0"]}):
        other = answer("ishioka1985", whiting, natural_mortality=0.2, **anchor)
        assert other["fishing_mortality"] == approx(backward["fishing_mortality"])


def test_periods_of_unequal_length_and_mortality(answer):
    first, second = (
        1000 * 0.4 / 0.7 * (1 - np.exp(-0.7 * 0.5)),
        1000 * np.exp(-0.35) * 0.6 / 0.7 * (1 - np.exp(-0.7 * 2)),
    )
    results = answer("ishioka1985", {"catch": [first, second], "duration": [0.5, 2], "M": [0.3, 0.1]}, terminal_f=0.6)
    assert [results["n0"], *results["fishing_mortality"]] == approx([1000, 0.4, 0.6])
