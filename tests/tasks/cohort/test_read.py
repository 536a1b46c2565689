"""How `cohort` reads its files."""

import pytest
from pytest import approx

from fishstock import assess
from helpers import TABLES


@pytest.mark.parametrize(
    ("name", "terminal_f", "n0"),
    [
        ("plus_group_catch.csv", 0.3, 5623.4),
        ("catch_in_tonnes.csv", 0.5, 36753),
        ("cohort_not_finished.csv", 0.5, 3584.8),
    ],
)
def test_a_plus_group_tonnes_and_an_unfinished_cohort(name, terminal_f, n0):
    results = assess("ishioka1985", TABLES / name, natural_mortality=0.2, terminal_f=terminal_f)
    assert results["n0"] == approx(n0, rel=2e-5)
