"""`fishstock.assess` and `fishstock.assess_many`."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import fishstock as library
from fishstock import InputError, assess, assess_many
from helpers import BASS, EXAMPLES, TABLES, fishstock, table, write

SETTINGS = {
    "ishioka1982": {"natural_mortality": 0.005},
    "ishioka1985": {"natural_mortality": 0.2, "terminal_f": 0.5},
    "hirayama1989": {"bag_threshold": 50},
    "suda1970": {"natural_mortality": 0.25, "stock_recruit": EXAMPLES / "suda1970_recruits.csv"},
    "niwa2004": {"schools_per_km2": 2},
}


def numbers(result):
    return {key: result[key] for key in result["meanings"]}


@pytest.mark.parametrize("key", SETTINGS)
def test_a_frame_gives_what_its_file_gives_and_shows_itself(tmp_path, monkeypatch, key):
    monkeypatch.chdir(tmp_path)
    given = SETTINGS[key] | {"data": EXAMPLES / f"{key}.csv"}
    frames = {name: pd.read_csv(value) if str(value).endswith(".csv") else value for name, value in given.items()}
    from_file, from_frame = assess(key, **given), assess(key, **frames)
    assert numbers(from_frame) == numbers(from_file) and from_frame.warnings == from_file.warnings
    page = from_frame._repr_html_()
    assert 'class="answer' in page and page.count("data:image/png") == 1 and from_frame["what_if"]
    assert not list(tmp_path.iterdir())


def test_a_frame_has_its_dates_units_and_index_read():
    days = pd.date_range("2024-10-01 06:30", periods=20, tz="Asia/Tokyo")[::2]
    frame = pd.DataFrame({" Landings (kg)": BASS, "Boats": np.float32(7)}, index=days)
    plain = {"day": range(1, 21, 2), "catch": BASS, "effort": [7] * 10}
    expected = assess("ishioka1982", plain, natural_mortality=0.01, catch_unit="weight")
    for data in (frame, frame.reset_index(), frame.sample(frac=1, random_state=0), frame.convert_dtypes()):
        result = assess("ishioka1982", data, natural_mortality=0.01)
        assert numbers(result) == numbers(expected) and result.unit == "kg"


def test_bad_input_raises_the_commands_message(tmp_path, capsys):
    path = write(tmp_path, "catch,effort\n9,1\n-6,1\n4,1\n")
    assert fishstock("run", "ishioka1982", path, "--out", tmp_path / "out") == 2
    with pytest.raises(library.InputError) as from_file:
        assess("ishioka1982", path)
    with pytest.raises(InputError) as from_frame:
        assess("ishioka1982", pd.read_csv(path))
    assert capsys.readouterr().err == f"fishstock: {from_file.value}\n"
    assert str(from_frame.value) == str(from_file.value).replace("data.csv", "the DataFrame")


@pytest.mark.parametrize(
    ("key", "data", "given", "message"),
    [
        ("ishioka1928", EXAMPLES / "ishioka1982.csv", {}, "Did you mean"),
        ("ishioka1982", [1, 2, 3], {}, "a file's name or a DataFrame"),
        ("ishioka1982", EXAMPLES / "ishioka1982.csv", {"output_dir": "out"}, "writes no files"),
        ("ishioka1982", TABLES / "passes_wide.csv", {}, "assess_many"),
    ],
)
def test_misuse_names_the_cure(key, data, given, message):
    with pytest.raises(InputError, match=message):
        assess(key, data, **given)


def test_assess_many_is_summary_csv(tmp_path):
    path = TABLES / "two_groupings.csv"
    assert fishstock("run", "ishioka1982", path, "--by", "site", "--by", "species", "--out", tmp_path) == 0
    saved, found = (
        pd.read_csv(tmp_path / "summary.csv"),
        assess_many("ishioka1982", pd.read_csv(path), ["site", "species"]),
    )
    assert list(found) == list(saved) and found["species"].tolist() == ["trout", "sculpin"] * 2
    for column in saved.select_dtypes("number").columns.drop(["warnings", "warning_codes", "error"], errors="ignore"):
        assert found[column].tolist() == approx(saved[column].tolist(), nan_ok=True)


def test_a_users_text_stays_text_in_jupyter():
    frame = pd.read_csv(io.StringIO(table(**{"catch (<i>)": BASS, "effort": [7] * 10, "<b>": BASS})))
    page = assess("ishioka1982", frame)._repr_html_()
    assert "&lt;i&gt;" in page and "<i>" not in page and "<b>" not in page


def test_importing_loads_nothing_heavy_and_assessing_no_kernel():
    script = (
        "import sys, fishstock; assert not {'numpy', 'pandas'} & set(sys.modules);"
        "fishstock.assess('ishioka1982', sys.argv[1]); assert not {'papermill', 'matplotlib'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, EXAMPLES / "ishioka1982.csv"]).returncode == 0
