"""Settings files repeat a run, on the same data or on new ones."""

import shlex

import pytest
from pytest import approx

from fishstock.compendium.checks import read_records
from fishstock.papers import TASKS
from helpers import BASS, EXAMPLES, table, write
from helpers import fishstock as command

SEASON = {"day": list(range(1, 11)), "catch": BASS, "effort": [7] * 10}


def estimates(folder):
    return [float(row["estimate"]) for row in read_records(folder / "summary.csv")]


@pytest.mark.parametrize("task", TASKS)
def test_a_settings_file_repeats_the_run_from_anywhere(task, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert command("example", task) == 0
    line = capsys.readouterr().out.splitlines()[-1]
    assert command(*shlex.split(line)[1:], "--summary-only") == 0
    (elsewhere := tmp_path / "some" / "where").mkdir(parents=True)
    monkeypatch.chdir(elsewhere)
    assert command("run", task, "-f", "../../out/settings.yaml", "--out", "again", "--summary-only") == 0
    assert estimates(elsewhere / "again") == estimates(tmp_path / "out")


def test_next_seasons_file_is_read_as_this_ones_was(tmp_path):
    first = write(tmp_path, table(day=SEASON["day"], kept=BASS, effort=SEASON["effort"]))
    assert (
        command("run", "depletion", first, "-p", "columns", "catch=kept", "--out", tmp_path / "a", "--summary-only")
        == 0
    )
    second = write(tmp_path, table(catch=[1] * 10, effort=SEASON["effort"], kept=BASS, day=SEASON["day"]), "new.csv")
    assert (
        command(
            "run", "depletion", second, "-f", tmp_path / "a/settings.yaml", "--out", tmp_path / "b", "--summary-only"
        )
        == 0
    )
    assert estimates(tmp_path / "b") == approx([1139], abs=0.5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("seed: !!python/name:os.getcwd", "tags"),
        ("seed: 1\nseed: 2", "line 2"),
        ("natural_mortalty: 1", "natural_mortality"),
    ],
)
def test_a_bad_settings_file_is_refused(tmp_path, capsys, text, words):
    settings = write(tmp_path, text, "stock.yaml")
    assert command("run", "depletion", EXAMPLES / "ishioka1982.csv", "-f", settings, "--out", tmp_path / "out") == 2
    assert words in capsys.readouterr().err and not (tmp_path / "out").exists()
