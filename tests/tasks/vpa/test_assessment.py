"""A catch-at-age table from its files to stock status, on the bundled simulated stock."""

import io
import json
import shlex

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from fishstock import InputError, assess
from fishstock.methods.simulated_stock import rise_and_fall, simulate_stock
from helpers import EXAMPLES, fishstock, noted, warned, write

NAMES = {
    "data": "catch",
    "weight": "weight",
    "maturity": "maturity",
    "indices": "survey",
    "index_settings": "survey_settings",
}
PATHS = {parameter: EXAMPLES / f"ishioka1985_stock_{name}.csv" for parameter, name in NAMES.items()}
FRAMES = {parameter: pd.read_csv(path) for parameter, path in PATHS.items()}
CATCH = FRAMES["data"].set_index(FRAMES["data"].columns[0]).rename_axis("year")
SURVEY = FRAMES["indices"].set_index("year")
UNTUNED = {"indices": None, "index_settings": None, "tuning": None, "terminal_f": 0.3}


def vpa(**changes):
    return assess("ishioka1985", **FRAMES | {"natural_mortality": 0.3, "tuning": "all", "bootstrap": 0} | changes)


USUAL = vpa()


def lowestoft(kind, rows):
    return f"A title\n1 2\n1995 2024\n1 6\n{kind}\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)


def test_the_bundled_stock_is_the_simulators_and_its_truth_lies_in_the_interval():
    stock = simulate_stock(rise_and_fall(30), np.random.default_rng(0))
    assert CATCH.to_numpy() == approx(stock.truth.table.catch, abs=0.005)
    assert SURVEY.to_numpy() == approx(stock.survey[-20:, :5], abs=0.0005)
    results, truth = vpa(bootstrap=200, peels=5), stock.truth.spawning_biomass()
    assert pd.read_csv(EXAMPLES / "ishioka1985_stock_truth.csv").filter(like="ssb").iloc[:, 0].tolist() == approx(
        truth, rel=1e-3
    )
    assert results["ssb_lower"][-1] < truth[-1] < results["ssb_upper"][-1]
    assert results["ssb"][:15] == approx(truth[:15], rel=1e-3)
    assert not results.warnings and abs(results["mohn_rho_ssb"]) < 0.2
    assert results["ssb_upper"] == vpa(bootstrap=200)["ssb_upper"] != vpa(bootstrap=200, seed=1)["ssb_upper"]


LAYOUTS = {
    "ages down": CATCH.T,
    "both backwards": CATCH.iloc[::-1, ::-1],
    "as R writes it": CATCH.T.rename(columns="X{}".format),
    "Japanese, with totals": CATCH.set_axis([*(f"{age}歳" for age in range(1, 6)), "6歳以上"], axis=1).assign(
        計=CATCH.sum(axis=1)
    ),
    "long and shuffled": CATCH.rename_axis(columns="age").stack().rename("catch").sample(frac=1, random_state=0),
    "an empty last year": pd.concat([CATCH, 0 * CATCH[-1:].set_axis([2025])]).rename_axis("year"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_catches_are_aligned_by_label(tmp_path, layout):
    for data in (LAYOUTS[layout], write(tmp_path, LAYOUTS[layout].to_csv())):
        assert vpa(data=data)["ssb"] == approx(USUAL["ssb"])


def test_the_other_tables_are_aligned_by_label():
    weights = pd.DataFrame({year: FRAMES["weight"].set_index("age").iloc[:, 0] for year in range(2026, 1990, -1)})
    results = vpa(weight=weights, maturity=FRAMES["maturity"][::-1], indices=SURVEY.T[::-1])
    assert results["ssb"] == approx(USUAL["ssb"]) and results["q"] == approx(USUAL["q"])
    assert noted(results, "beyond the catches")


def test_one_workbook_holds_everything_and_parameters_override_it(tmp_path):
    with pd.ExcelWriter(book := io.BytesIO(), engine="openpyxl") as writer:
        for name, frame in FRAMES.items():
            frame.to_excel(writer, sheet_name=name.replace("data", "catch"), index=False)
        pd.DataFrame({"age": range(1, 7), "M": 0.3}).to_excel(writer, sheet_name="natural_mortality", index=False)
    path, options = write(tmp_path, book.getvalue(), "stock.xlsx"), {"tuning": "all", "bootstrap": 0}
    assert assess("ishioka1985", path, **options)["ssb"] == approx(USUAL["ssb"])
    assert assess("ishioka1985", path, natural_mortality=0.15, **options)["ssb"][-1] == approx(USUAL["last_half_m"])


def test_lowestoft_files_in_all_three_formats_with_a_survey(tmp_path):
    rows = "".join(f"2 {' '.join(str(2 * value) for value in row)} 99\n" for row in SURVEY.to_numpy())
    texts = {
        "data": lowestoft(1, CATCH.to_numpy()),
        "weight": lowestoft(2, [FRAMES["weight"].iloc[:, 1]]),
        "natural_mortality": lowestoft(3, [[0.3]]),
        "indices": f"Surveys\n101\nSpring trawl\n2005 2024\n1 1 0 0\n1 5\n{rows}",
    }
    results = vpa(**{name: write(tmp_path, text, f"{name}.dat") for name, text in texts.items()}, index_settings=None)
    assert results["ssb"] == approx(USUAL["ssb"]) and results["q"] == approx(USUAL["q"])


def test_pooling_sums_the_catches_and_weights_the_rest_by_them():
    pooled = vpa(**UNTUNED, plus_age=5, maturity=None)
    shares = CATCH.iloc[:, 4:].div(CATCH.iloc[:, 4:].sum(axis=1), axis=0)
    weights = FRAMES["weight"].iloc[:, 1].to_numpy()
    by_hand = {
        "data": CATCH.iloc[:, :4].assign(**{"5+": CATCH.iloc[:, 4:].sum(axis=1)}),
        "weight": pd.DataFrame(dict(zip("1234", weights)) | {"5+": shares @ weights[4:]}),
    }
    assert pooled["biomass"] == approx(vpa(**UNTUNED, **by_hand, maturity=None)["biomass"])
    assert pooled["ssb"] is None


def test_an_untuned_run_says_what_it_rests_on_and_has_no_interval():
    results = vpa(**UNTUNED, bootstrap=200)
    assert warned(results, "mostly reflect the terminal F") and results["ssb_lower"] is None
    assert results["last_half_f"] > 1.5 * results["ssb"][-1]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"data": CATCH.drop(columns="3")}, "no catch for age 3"),
        ({"data": CATCH.drop(2003)}, "no catch for the year 2003"),
        ({"data": CATCH.replace(CATCH.iat[4, 1], np.nan)}, "row 6, column '2': the value is missing"),
        ({"weight": FRAMES["weight"][:-1]}, "no weight for age 6"),
        ({"natural_mortality": None}, "needs M"),
        ({"indices": SURVEY[:2]}, "overlaps the catches .* too few years"),
        ({"index_settings": None}, "index,follows,first_age"),
        ({"index_settings": {"index": ["trawl"], "follows": ["ssb"]}}, "no index 'trawl'"),
        ({"index_settings": {"index": ["survey age 1"], "follows": ["eggs"]}}, "numbers, biomass or ssb"),
        (UNTUNED | {"terminal_f": "0.1,0.2"}, "2 values, for the 6 ages"),
        ({"mean_f_ages": "0,3"}, "ages 1 to 6"),
        ({"peels": 29}, "at most 28"),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(InputError, match=message):
        vpa(**changes)


def test_an_f_at_a_bound_is_no_solution():
    results = vpa(indices=SURVEY.mul(10.0 ** np.arange(20), axis=0))
    assert warned(results, "bound of the search") and results["ssb"] is results["mean_f"] is None
    assert "cannot be estimated" in results["answer"]


def test_ages_that_no_index_sees_are_named():
    results = vpa(index_settings=FRAMES["index_settings"][2:])
    assert warned(results, "aged 1, 2")


def test_a_failed_peel_is_named():
    results = vpa(indices=SURVEY[-5:], peels=5)
    assert warned(results, "2019 failed") and results["mohn_rho_ssb"] is not None


def test_a_creeping_survey_is_warned_of():
    results = vpa(indices=SURVEY.mul(1.08 ** np.arange(20), axis=0), peels=5)
    assert warned(results, "drift") and warned(results, "too high")


def test_a_zero_in_an_old_age_suggests_pooling():
    assert warned(vpa(data=CATCH.replace(CATCH.iat[10, 5], 0)), "`plus_age`")


def test_pairs_with_no_density_dependence_give_the_reason_for_no_kobe_plot():
    booming = CATCH.iloc[:1].to_numpy() * 1.01 ** (np.arange(30)[:, None] ** 2)
    results = vpa(**UNTUNED, data=pd.DataFrame(booming, CATCH.index, CATCH.columns))
    assert results["msy"] is None and noted(results, "no Kobe plot")


def test_the_printed_command_chains_to_the_same_msy(tmp_path, capsys):
    options = [word for name, path in PATHS.items() if name != "data" for word in ("-p", name, path)]
    options += ["-p", "natural_mortality", 0.3, "-p", "tuning", "all", "-p", "peels", 2, "-p", "m_before_spawning", 0.5]
    assert fishstock("run", "ishioka1985", PATHS["data"], "--out", tmp_path, "--verbose", *options) == 0
    results = json.loads((tmp_path / "results.json").read_text())
    assert len(results["figures"]) >= 8 and any("kobe" in one["file"] for one in results["figures"])
    life = pd.read_csv(tmp_path / "tables/life_history.csv")
    assert results["mean_f_msy"] == approx(results["f_msy"] * life["selectivity"].mean())
    (line,) = (line for line in capsys.readouterr().out.splitlines() if "fishstock run sustainable_yield" in line)
    assert fishstock(*shlex.split(line)[1:], "--summary-only") == 0
    chained = pd.read_csv(tmp_path / "msy/summary.csv").iloc[0]
    assert [chained[key] for key in ("msy", "f_msy", "ssb_msy")] == approx(
        [results[key] for key in ("msy", "f_msy", "ssb_msy")]
    )
    assert (tmp_path / "report.html").exists()
