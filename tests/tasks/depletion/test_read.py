"""How `depletion` reads its files."""

import pandas as pd
import pytest
from pytest import approx

from fishstock import InputError, assess
from helpers import TABLES, table, write


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("cpue_as_catch.csv", "n0", 5068.5),
        ("weeks_wrap.csv", "n0", 5068.5),
        ("space_separated.txt", "n0", 5068.5),
        ("effort_on_each_species_row.csv", "leslie_n0", 5163.6),
    ],
)
def test_catch_and_effort_that_mean_something_else(name, key, value):
    assert assess("ishioka1982", TABLES / "clean_depletion.csv")["n0"] == approx(5068.5, abs=0.1)
    assert assess("ishioka1982", TABLES / name)[key] == approx(value, abs=0.1)


def test_two_catch_columns_need_a_choice_or_a_sum(tmp_path):
    path = write(tmp_path, table(day=[1, 2, 3], snapper=[50, 30, 20], grouper=[9, 7, 2], effort=[1, 2, 1]))
    with pytest.raises(InputError, match=r"(?s)If 'snapper' is the catch.*If 'grouper' is"):
        assess("ishioka1982", path)
    assert assess("ishioka1982", path, columns="catch=snapper+grouper")["total_catch"] == 118


@pytest.mark.parametrize(
    ("rate", "effort", "per", "each"),
    [
        ("catch per 100 hooks", "hooks", 100, 1),
        ("CPUE (n/1,000 hooks)", "hooks (thousands)", 1000, 1000),
        ("cpue (per trap)", "traps (thousands)", 1, 1000),
        ("cpue", "effort (thousands)", 1000, 1000),
    ],
)
def test_a_rate_and_its_effort_may_be_in_different_multiples(rate, effort, per, each):
    clean = pd.read_csv(TABLES / "clean_depletion.csv")
    data = {rate: per * clean["catch"] / clean["effort"], effort: clean["effort"] / each}
    assert assess("ishioka1982", data)["n0"] == approx(5068.5, abs=0.1)
