"""Valid data that support no estimate must still give a report. The cells run here, without a kernel, for speed."""

import json
import re

import pytest

from fishstock.compendium.notebooks import load
from fishstock.papers import PUBLICATIONS
from helpers import table, write

AGES = {"age": [1, 2, 3, 4], "weight": [1, 2, 3, 4], "maturity": [0, 0.3, 0.8, 1], "M": [0.3] * 4}
SEASONS = {
    "nothing caught": {"catch": [0, 0, 0], "effort": [1, 2, 3]},
    "all on the first day": {"catch": [50, 0, 0, 0], "effort": [1, 0, 1, 1], "condition": [1, "", 0.5, 0.7]},
    "all on the last day": {"catch": [0, 0, 0, 9], "effort": [1] * 4, "condition": [1, 0.4, 0.5, 0.7]},
    "flat": {"catch": [10, 20, 30], "effort": [1, 2, 3]},
}
TABLE = {"year": range(2001, 2007), "1": [9, 8, 9, 7, 9, 8], "2": [5, 6, 5, 0, 6, 5], "3": [2, 3, 0, 3, 2, 0]}
TUNED = {
    "natural_mortality": 0.2,
    "tuning": "all",
    "peels": 2,
    "indices": {"year": range(2001, 2007), "survey": [1, 9, 90, 900, 9000, 90_000]},
    "index_settings": {"index": ["survey"], "follows": ["numbers"]},
}
# Odd, but their headlines hold.
SOUND = ("ishioka1982, all on the first day", "two passes", "per recruit only", "equal schools")
CASES = {f"{key}, {name}": (key, data, {}) for key in ("ishioka1982", "hirayama1989") for name, data in SEASONS.items()}
CASES |= {
    "one period": ("ishioka1985", {"catch": [0]}, {"initial_stock": 5}),
    "two passes": ("ishioka1982", {"pass": [1, 2], "catch": [79, 28]}, {}),
    "one pass": ("ishioka1982", {"pass": [1], "catch": [79]}, {}),
    "a table with no weights": ("ishioka1985", TABLE, {"natural_mortality": 0.2, "terminal_f": 0.5}),
    "an index that defies the catches": ("ishioka1985", TABLE, TUNED),
    "pairs with no curve": ("suda1970", {"spawners": [1, 2, 3], "recruits": [1, 3, 7]}, {}),
    "per recruit only": ("suda1970", AGES, {"plus_group": True, "first_capture_age": 4.5}),
    "no replacement": ("suda1970", AGES, {"alpha": 0.01, "beta": 1}),
    "no peak": ("suda1970", AGES, {"alpha": 9, "recruitment": "constant", "first_capture_age": 3}),
    "no density dependence": ("suda1970", AGES, {"stock_recruit": "pairs.csv"}),
    "equal schools": ("niwa2004", {"size": [3] * 12}, {"schools_per_km2": 1}),
    "no cut-off": ("niwa2004", {"lower": [0, 1, 2, 3], "upper": [1, 2, 3, ""], "count": [1, 5, 9, 30]}, {}),
    "one wide class": ("niwa2004", {"size": range(1, 20)}, {"class_width": 500}),
}


def run_cells(key, parameters):
    """Every cell, as plain papermill runs them."""
    first, *cells = (cell.source for cell in load(PUBLICATIONS[key].notebook).cells if cell.cell_type == "code")
    namespace = {}
    exec(first, namespace)
    namespace |= parameters
    for cell in cells:
        exec(cell, namespace)


@pytest.mark.filterwarnings("error", "ignore::ResourceWarning")  # from other tests' kernels
@pytest.mark.parametrize("case", CASES)
def test_the_notebook_finishes_and_says_why(tmp_path, monkeypatch, case):
    key, data, given = CASES[case]
    given = given | ({"lattice_steps": 8192} if key == "niwa2004" else {})
    monkeypatch.chdir(tmp_path)
    write(tmp_path, table(spawners=[1, 2, 3], recruits=[1, 3, 7]), "pairs.csv")
    run_cells(key, {"data": write(tmp_path, table(**data)), "output_dir": "out", **given})
    results = json.loads((tmp_path / "out/results.json").read_text())
    assert results["warnings"] or (case in SOUND and results["notes"])
    sentences = [results["answer"], results["what_if"], *results["warnings"], *results["notes"]]
    assert not re.search(r"\b(nan|inf|None)\b", " ".join(sentences))
