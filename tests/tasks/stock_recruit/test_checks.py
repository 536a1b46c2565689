"""The warnings of `stock_recruit` about its data and its fit."""

import shlex

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fishstock
from fishstock.compendium.checks import read_records
from helpers import fishstock as command
from helpers import write


def broods():
    """Twenty broods on a Ricker curve with alpha = e^1.5. The last two have not all returned."""
    spawners = np.random.default_rng(1).uniform(1000, 9000, 20)
    recruits = spawners * np.exp(1.5 - spawners / 5000 + 0.01 * (-1) ** np.arange(20))
    ages = pd.DataFrame({"Age 3": 0.2 * recruits, "Age 4": 0.5 * recruits, "Age 5": 0.3 * recruits})
    ages.loc[19, "Age 4"] = ages.loc[18:, "Age 5"] = np.nan
    return ages.assign(**{"Brood year": range(1990, 2010), "Spawners": spawners, "Recruits": ages.sum(axis=1)})


@pytest.mark.parametrize("dropped", [[], ["Recruits"]])
def test_broods_that_are_still_at_sea_are_left_out_by_the_printed_command(dropped, tmp_path, capsys):
    path = write(tmp_path, broods().drop(columns=dropped).to_csv(index=False))
    command("run", "stock_recruit", path, "--out", tmp_path / "out", "--summary-only")
    line = next(line for line in "".join(capsys.readouterr()).splitlines() if line.startswith("  fishstock"))
    assert command(*shlex.split(line)[1:]) == 0
    assert float(read_records(tmp_path / "out" / "summary.csv")[0]["estimate"]) == approx(np.exp(1.5), rel=0.02)


def test_a_recruitment_far_above_all_others_is_named():
    pairs = broods()[["Brood year", "Spawners", "Recruits"]].copy()
    assert not any("any other year" in text for text in fishstock.stock_recruit(pairs)["warnings"])
    pairs.loc[7, "Recruits"] = 9_999_999
    assert any("recruits in row 9" in text for text in fishstock.stock_recruit(pairs)["warnings"])
