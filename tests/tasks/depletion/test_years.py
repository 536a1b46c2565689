"""`depletion` on a series that is counted in years."""

import pytest

import fishstock
from helpers import BASS


@pytest.mark.parametrize("columns", [None, "period=year"])
def test_a_depletion_over_years_warns_of_recruitment(columns):
    years = {"year": range(1990, 2000), "catch": BASS, "effort": [7] * 10}
    assert any("Each period is a year" in text for text in fishstock.depletion(years, columns=columns)["warnings"])
    days = years | {"year": [1990] * 10, "day": range(1, 11)}
    assert not any("Each period is a year" in text for text in fishstock.depletion(days)["warnings"])
