"""Last season's settings on this season's file, and what a run prints and keeps."""

import json
import shlex
from statistics import median

import pandas as pd
import pytest
import yaml

import fishstock as library
from fishstock.compendium.checks import read_records
from fishstock.tasks import TASKS
from helpers import BASS, fishstock, table, write

SEASON = {"day": range(1, 11), "catch": BASS, "effort": [7] * 10}
TONNES = [f"{catch / 8:.3f}" for catch in BASS]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rerun(old, new, *words, released=False):
    """The exit status and the warnings of the new file under the old one's settings."""
    assert fishstock("run", "depletion", old, "--out", "a", "--summary-only", *words) == 0
    if released:  # those files did not mark what had been detected
        with open("a/settings.yaml") as file:
            saved = yaml.safe_load(file)
        with open("a/settings.yaml", "w") as file:
            yaml.safe_dump(saved, file)
    status = fishstock("run", "depletion", new, "-f", "a/settings.yaml", "--out", "b", "--summary-only")
    return status, "" if status else pd.read_csv("b/summary.csv").fillna("")["warnings"][0]


def workbook(name, **sheets):
    with pd.ExcelWriter(name) as book:
        for title, columns in sheets.items():
            pd.DataFrame(columns).to_excel(book, sheet_name=title, index=False)
    return name


@pytest.mark.parametrize("released", [False, True])
def test_a_file_of_the_same_shape_draws_no_warning(tmp_path, released):
    new = write(tmp_path, table(**SEASON | {"catch": [2 * catch for catch in BASS]}), "new.csv")
    assert rerun(write(tmp_path, table(**SEASON)), new, released=released) == (0, "")


@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"date": [f"2025-10-{day:02}" for day in range(1, 21, 2)], "catch": BASS, "effort": [7] * 10}, "date from"),
        ({"day": range(1, 11), "landings (t)": BASS, "effort": [7] * 10}, "landings (t)"),
    ],
)
def test_a_new_column_is_named(tmp_path, released, columns, words):
    new = write(tmp_path, table(**columns), "new.csv")
    status, warnings = rerun(write(tmp_path, table(**SEASON)), new, released=released)
    assert status == 0 and words in warnings


@pytest.mark.parametrize("released", [False, True])
def test_a_saved_decimal_mark_never_multiplies_in_silence(tmp_path, capsys, released):
    old = write(tmp_path, table(catch=TONNES, effort=[7] * 10))
    new = write(tmp_path, old.read_text().replace(",", ";").replace(".", ","), "new.csv")
    _, warnings = rerun(old, new, released=released)
    assert "1,000 times larger" in warnings + capsys.readouterr().err


@pytest.mark.parametrize(("words", "released"), [((), False), ((), True), (("-p", "sheet", "y24"), False)])
def test_last_seasons_sheet_is_not_read_again_in_silence(capsys, words, released):
    old = workbook("old.xlsx", y24=SEASON, notes={"by": ["me"]})
    new = workbook("new.xlsx", y24=SEASON, y25=SEASON | {"effort": [9] * 10}, notes={"by": ["me"]})
    assert "`sheet`" in rerun(old, new, *words, released=released)[1]
    assert "Read new.xlsx, sheet 'y24'" in capsys.readouterr().out


def test_nor_is_last_seasons_year(tmp_path):
    old = write(tmp_path, table(season=[2024] * 10, **SEASON))
    new = write(tmp_path, old.read_text() + "2025,1,99,7\n", "new.csv")
    assert "earlier answer again" in rerun(old, new, "-p", "where", "season=2024")[1]


def test_a_new_encoding_is_followed(tmp_path):
    text = table(漁獲量=BASS, 努力量=[7] * 10)
    status, warnings = rerun(write(tmp_path, text.encode("cp932")), write(tmp_path, text, "new.csv"))
    assert status == 0 and "`encoding` was 'cp932'" in warnings


def test_save_keeps_the_earlier_results_of_a_season_that_now_fails(tmp_path):
    sites = {"site": ["A"] * 10 + ["B"] * 10, "catch": BASS * 2, "effort": 7}
    library.depletion(sites, by="site").save("out")
    library.depletion(sites | {"catch": [*BASS, "x", *BASS[1:]]}, by="site").save("out")
    assert (tmp_path / "out/B/EARLIER.txt").exists() and read_records(tmp_path / "out/earlier.csv")[0]["season"] == "B"


def test_names_stay_as_typed_and_the_estimate_comes_first(tmp_path):
    path = write(tmp_path, table(site=["Pool ①", "Pool 1", "Río ½"], pass1=[48, 40, 31], pass2=[21, 9, 17]))
    assert fishstock("run", "removal", path, write(tmp_path, "x", "~$data.xlsx"), "--out", "a", "--summary-only") == 0
    summary = pd.read_csv("a/summary.csv")
    assert list(summary)[:5] == ["season", "estimate", "lower", "upper", "unit"]
    assert summary["season"].tolist() == ["Pool ①", "Pool 1", "Río ½"]


def test_a_users_startup_file_does_not_run(tmp_path, monkeypatch):
    (startup := tmp_path / "profile_default" / "startup").mkdir(parents=True)
    write(startup, "open('session.log', 'w').close()", "00.py")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    assert fishstock("run", "removal", library.example("removal"), "-p", "season_name", "Upper", "--out", "a") == 0
    assert json.loads((tmp_path / "a/results.json").read_bytes())["estimate"] == 83
    assert not list(tmp_path.rglob("session.log"))


def test_the_examples_say_little_unless_asked(capsys):
    counts = []
    for task in TASKS:
        assert fishstock("example", task) == 0
        line = [one for one in capsys.readouterr().out.splitlines() if "fishstock run" in one][-1]
        words = [*shlex.split(line[line.index("run ") :]), "--out", task, "--summary-only"]
        assert fishstock(*words) == 0
        counts.append(len((shown := capsys.readouterr().out).split()))
        assert "Note:" not in shown
    assert median(counts) <= 120 and max(counts) <= 200
    assert fishstock(*words, "--verbose") == 0 and "Note:" in capsys.readouterr().out
