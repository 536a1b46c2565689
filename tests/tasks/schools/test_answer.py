"""The answer of `schools`, from a file to its results and warnings."""

import numpy as np
import pytest
from pytest import approx

import fishstock
from fishstock.methods import simulate
from helpers import (
    ROOT,
    assess,
    noted,
    table,
    warned,
    write,
)


@pytest.fixture
def answer(tmp_path):
    return lambda key, columns, **given: assess(key, write(tmp_path, table(**columns)), **given)


@pytest.mark.parametrize(
    ("mean", "smallest", "digits"), [(20, 0.5, 6), (0.004, 0.0002, 9), (5000, 200, 0), (15, 0.5, 0)]
)
def test_samples_from_the_law_return_their_mean_size(answer, mean, smallest, digits):
    sizes = simulate.school_sizes(mean, 20_000, smallest, np.random.default_rng(2)).round(digits)
    results = answer("niwa2004", {"size": sizes}, schools_per_km2=2, area_km2=10)
    assert results["ml_mean_size"] == approx(mean, rel=0.05)
    assert results["mean_size"] == approx(mean, rel=0.12)
    assert results["total"] == approx(10 * results["density"]) == approx(20 * sizes.mean(), rel=0.2)


def test_thirty_schools_give_a_direct_density(answer):
    sizes = simulate.school_sizes(20, 30, 0.5, np.random.default_rng(0))
    results = answer("niwa2004", {"size": sizes}, schools_per_km2=2, area_km2=10)
    assert results["direct_total"] == approx(10 * results["direct_density"]) == approx(20 * sizes.mean())
    assert results["direct_density_lower"] < results["direct_density"] < results["direct_density_upper"]


def test_the_poor_cruise_says_what_is_wrong_with_it():
    counts = ROOT / "data/raw/niwa2004/thickness_counts.csv"
    results = assess("niwa2004", counts, by="cruise", season_name=15, measure="thickness", class_width=2)
    assert results["cv"] == approx(49.6, abs=0.05) and results["density"] is None
    assert noted(results, "above 30%") and noted(results, "open-ended class")
    assert warned(results, "seem to be skipped") and results["corrected_mean_size"] < results["ml_mean_size"]


@pytest.mark.usefixtures("among_layouts")
def test_small_whole_groups_get_their_plain_mean():
    result = fishstock.schools("../tables/small_whole_groups.csv")
    assert result.estimate == approx(2.232, abs=5e-4) and result.warnings
