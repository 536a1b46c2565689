"""Valid data that support no estimate must still give a report. The cells run here, without a kernel, for speed."""

import json

import pytest

from fishstock.papers import PAPERS
from fishstock.running.kernel import load
from helpers import table, write

AGES = {"age": [1, 2, 3, 4], "weight": [1, 2, 3, 4], "maturity": [0, 0.3, 0.8, 1], "M": [0.3] * 4}
SEASONS = {
    "nothing caught": {"catch": [0, 0, 0], "effort": [1, 2, 3]},
    "all on the first day": {"catch": [50, 0, 0, 0], "effort": [1, 0, 1, 1], "condition": [1, "", 0.5, 0.7]},
    "all on the last day": {"catch": [0, 0, 0, 9], "effort": [1] * 4, "condition": [1, 0.4, 0.5, 0.7]},
    "flat": {"catch": [10, 20, 30], "effort": [1, 2, 3]},
}
CASES = {f"{key}, {name}": (key, data, {}) for key in ("ishioka1982", "hirayama1989") for name, data in SEASONS.items()}
CASES |= {
    "one period": ("ishioka1985", {"catch": [0]}, {"initial_stock": 5}),
    "per recruit only": ("suda1970", AGES, {"plus_group": True, "first_capture_age": 4.5}),
    "no replacement": ("suda1970", AGES, {"alpha": 0.01, "beta": 1}),
    "no peak": ("suda1970", AGES, {"alpha": 9, "recruitment": "constant", "first_capture_age": 3}),
    "no density dependence": ("suda1970", AGES, {"stock_recruit": "pairs.csv"}),
    "equal schools": ("niwa2004", {"size": [3] * 12}, {"schools_per_km2": 1}),
    "no cut-off": ("niwa2004", {"lower": [0, 1, 2, 3], "upper": [1, 2, 3, ""], "count": [1, 5, 9, 30]}, {}),
    "one wide class": ("niwa2004", {"size": range(1, 20)}, {"class_width": 500}),
}


def run_cells(key, parameters):
    first, *cells = (c.source for c in load(PAPERS[key].notebook, "paper-only").cells if c.cell_type == "code")
    namespace = {}
    exec(first, namespace)
    namespace |= parameters
    for cell in cells:
        exec(cell, namespace)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", CASES)
def test_the_notebook_finishes_with_a_warning(tmp_path, monkeypatch, case):
    key, data, given = CASES[case]
    monkeypatch.chdir(tmp_path)
    write(tmp_path, table(spawners=[1, 2, 3], recruits=[1, 3, 7]), "pairs.csv")
    run_cells(key, {"data": write(tmp_path, table(**data)), "output_dir": "out", **given})
    results = json.loads((tmp_path / "out/results.json").read_text())
    assert results["warnings"] and "nan" not in " ".join([results["answer"], *results["warnings"]])
