"""`fishstock preview`."""

import os
import shlex

import pytest

import fishstock
from fishstock import InputError
from helpers import BASS, EXAMPLES, LAYOUTS
from helpers import fishstock as command

SEASON = {"day": list(range(1, 11)), "catch": BASS, "effort": [7] * 10}


@pytest.mark.parametrize(
    ("name", "task"),
    [
        ("ishioka1982.csv", "depletion"),
        ("ishioka1982_passes.csv", "removal"),
        ("hirayama1989.csv", "daily_catchability"),
        ("ishioka1985.csv", "cohort"),
        ("vpa", "vpa"),
        ("suda1970_recruits.csv", "stock_recruit"),
        ("suda1970.csv", "sustainable_yield"),
        ("niwa2004.csv", "schools"),
    ],
)
def test_preview_writes_nothing_and_its_first_command_runs(tmp_path, monkeypatch, capsys, name, task):
    monkeypatch.chdir(tmp_path)
    assert command("preview", EXAMPLES / name) == 0 and not os.listdir()
    line = next(line for line in capsys.readouterr().out.splitlines() if line.strip().startswith("fishstock run"))
    assert shlex.split(line)[2] == task and command(*shlex.split(line)[1:], "--summary-only") == 0


@pytest.mark.parametrize("read", [fishstock.depletion, fishstock.preview])
def test_a_bad_value_behind_an_unknown_header_is_named_at_once(read):
    season = {"day": SEASON["day"], "catch": BASS, "Vessel days": [7, 7, 7, "3b", 7, 7, 7, 7, 7, 7]}
    with pytest.raises(InputError, match="row 5, column 'Vessel days': '3b' is not a number"):
        read(season)


def test_preview_names_the_row_whose_site_is_blank():
    with pytest.raises(InputError, match="row 3, column 'site': it is empty"):
        fishstock.preview(LAYOUTS / "site_written_once.csv")
