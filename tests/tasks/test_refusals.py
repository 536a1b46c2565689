"""Each task refuses what it cannot use."""

import pytest

from fishstock.reading.errors import InputError
from helpers import WHITING, assess, table, write

AGES = {"age": [1, 2, 3, 4], "weight": [1, 2, 3, 4], "maturity": [0, 0.3, 0.8, 1]}


@pytest.fixture
def answer(tmp_path):
    return lambda key, columns, **given: assess(key, write(tmp_path, table(**columns)), **given)


@pytest.mark.parametrize(
    ("key", "columns", "given", "message"),
    [
        ("ishioka1985", {"catch": WHITING}, {}, "exactly one of"),
        ("ishioka1985", {"catch": WHITING}, {"initial_stock": 2000}, "row 4.*runs out"),
        ("ishioka1985", {"catch": WHITING}, {"survival": 0.9, "natural_mortality": 0.2}, "natural mortality alone"),
        ("ishioka1985", {"age": [1, 2, 4], "catch": [9, 5, 1]}, {"terminal_f": 1}, "row 4.*gap"),
        ("hirayama1989", {"catch": [9, 5, 1], "effort": [1] * 3, "condition": [1, 0, 1]}, {}, "row 3.*above 0"),
        ("suda1970", AGES | {"maturity": [0, 30, 80, 100]}, {"natural_mortality": 0.2}, "row 3.*percent"),
        ("suda1970", AGES | {"age": [1, 2, 3, 5]}, {"natural_mortality": 0.2}, "row 5.*gap"),
        ("suda1970", AGES | {"weight": [1, "", 3, 4]}, {"natural_mortality": 0.2}, "row 3.*missing"),
        ("suda1970", AGES, {}, "natural mortality is needed"),
        ("suda1970", AGES, {"natural_mortality": 0.2, "alpha": 1}, "both"),
        ("suda1970", AGES, {"natural_mortality": 0.2, "first_capture_age": 5}, "below 5"),
        ("niwa2004", {"lower": [0, 1, 2], "upper": [2, 3, 4], "count": [9, 5, 1]}, {}, "row 3.*overlaps"),
        ("niwa2004", {"thickness": range(1, 20)}, {}, "`measure`"),
        ("niwa2004", {"size": range(1, 20)}, {"area_km2": 5}, "schools_per_km2"),
    ],
)
def test_each_notebook_refuses_what_it_cannot_use(answer, key, columns, given, message):
    with pytest.raises(InputError, match=message):
        answer(key, columns, **given)
