"""How `stock_recruit` reads its files."""

from pytest import approx

from fishstock import assess
from helpers import TABLES, write

CURVE = {"alpha": 1.5093, "beta": 0.00038272, "sigma": 0.1646}


def agrees(results, expected):
    return {key: results[key] for key in expected} == approx(expected, rel=2e-3)


def test_pairs_alone_give_the_curves():
    results = assess("suda1970", TABLES / "pairs_alone.csv")
    assert agrees(results, CURVE) and results["msy"] is None and "would add MSY" in results["answer"]
    assert {"ricker", "beverton_holt", "hockey_stick"} <= set(results.tables["recruitment"].index)


def test_a_window_of_years_equals_a_shorter_file(tmp_path):
    header, *rows = (TABLES / "header_rec.csv").read_text().splitlines()
    first, last = (row.split(",")[0] for row in (rows[2], rows[-2]))
    shorter = assess("suda1970", write(tmp_path, "\n".join([header, *rows[2:-1]])))
    assert assess("suda1970", TABLES / "header_rec.csv", first_year=first, last_year=last)["alpha"] == shorter["alpha"]
    assert shorter["alpha"] != approx(CURVE["alpha"], rel=1e-3)
