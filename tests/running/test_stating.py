"""Saying what a file is, seeing how it was read, and repeating that reading."""

import os
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from pytest import approx

import fishstock
from fishstock import InputError
from fishstock.papers import TASKS
from fishstock.presenting.checks import read_records
from fishstock.presenting.folder import read_tree
from helpers import AWKWARD, BASS, EXAMPLES, table, write
from helpers import fishstock as command

SEASON = {"day": list(range(1, 11)), "catch": BASS, "effort": [7] * 10}


def estimates(folder):
    return [float(row["estimate"]) for row in read_records(folder / "summary.csv")]


def test_where_keeps_rows_and_lists_the_values_when_it_keeps_none():
    frame = pd.concat([pd.DataFrame(SEASON).assign(gear="trap"), pd.DataFrame(SEASON).assign(gear="seine", catch=5)])
    frame = frame.reset_index(drop=True)
    for where in ("gear=trap", "gear!=seine", {"gear": ["trap", "pot"]}):
        assert fishstock.depletion(frame, where=where).estimate == approx(1139, abs=0.5)
    with pytest.raises(InputError, match=r"'trap'.*'seine'|'seine'.*'trap'"):
        fishstock.depletion(frame, where="gear=net")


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


@pytest.mark.parametrize("move", range(1, 6))
def test_a_run_that_is_killed_among_its_last_moves_is_finished_by_the_next(tmp_path, move):
    def arguments(out, mortality):
        return [
            "run",
            "depletion",
            EXAMPLES / "ishioka1982.csv",
            "--out",
            tmp_path / out,
            "--summary-only",
            "-p",
            "natural_mortality",
            mortality,
        ]

    assert command(*arguments("killed", 0.001)) == command(*arguments("clean", 0.003)) == 0
    script = (
        "import itertools, os, sys; from fishstock.presenting import _moves; from fishstock.running.cli import main\n"
        "count, plain = itertools.count(1), _moves._move\n"
        f"_moves._move = lambda *paths: os._exit(9) if next(count) == {move} else plain(*paths)\n"
        "main(sys.argv[1:])"
    )
    assert subprocess.run([sys.executable, "-c", script, *map(str, arguments("killed", 0.002))]).returncode == 9
    assert command(*arguments("killed", 0.003)) == 0
    assert read_tree(tmp_path / "killed") == read_tree(tmp_path / "clean")


PASSES = {"Upper": [48, 21, 9], "Bridge": [95, 38, 19], "Mouth": [31, 17, 8]}
LONG = pd.DataFrame(
    [(site, n + 1, c) for site, cs in PASSES.items() for n, c in enumerate(cs)], columns=["site", "pass", "catch"]
)
TABLES = {
    "season": ("depletion", pd.DataFrame(SEASON), {}),
    "wide": (
        "removal",
        pd.DataFrame([(site, *cs) for site, cs in PASSES.items()], columns=["site", "pass1", "pass2", "pass3"]),
        {},
    ),
    "passes": ("removal", LONG, {}),
    "fish": (
        "removal",
        LONG.loc[LONG.index.repeat(LONG["catch"]), ["site", "pass"]].assign(length=150).reset_index(drop=True),
        {},
    ),
    "cohort": ("cohort", pd.read_csv(EXAMPLES / "ishioka1985.csv"), {"natural_mortality": 0.2, "terminal_f": 0.5}),
    "pairs": ("stock_recruit", pd.read_csv(EXAMPLES / "suda1970_recruits.csv"), {"recruit_lag": 0}),
    "ages": (
        "sustainable_yield",
        pd.read_csv(EXAMPLES / "suda1970.csv"),
        {"natural_mortality": 0.25, "plus_group": False},
    ),
}
EXTRAS = {
    "observer": lambda rng, n: rng.choice(["Ana", "Bo"], n),
    "water temp": lambda rng, n: rng.uniform(5, 20, n).round(1),
    "record id": lambda rng, n: np.arange(n) + 1001,
    "remarks": lambda rng, n: rng.choice(["", "rain", "net torn"], n),
    "latitude": lambda rng, n: np.full(n, 43.2),
    "project": lambda rng, n: np.full(n, "P-7"),
    "wind": lambda rng, n: rng.integers(0, 6, n),
}
NAMES = st.lists(
    st.sampled_from(["#2", "A-1", "7", "Source pool", "上流", "Note Brook", "Mean's Ford", "1.10", "R. Eden"]),
    min_size=3,
    max_size=3,
    unique=True,
)


def outcome(task, frame, settings):
    """The estimates with their warnings, or None if the reader stopped."""
    try:
        found = fishstock.assess_many(task, frame, **settings)
    except InputError:
        return None
    return found["estimate"].tolist(), set(found["warnings"]) | set(found["error"].dropna())


def test_what_does_not_matter_never_changes_the_estimate_in_silence():
    clean = {name: outcome(*arguments) for name, arguments in TABLES.items()}
    unchanged = []

    @hypothesis_settings(max_examples=200)
    @given(
        st.sampled_from(list(TABLES)), st.sets(st.sampled_from(list(EXTRAS)), max_size=3), NAMES, st.integers(0, 999)
    )
    def check(name, extras, names, seed):
        (task, frame, settings), rng = TABLES[name], np.random.default_rng(seed)
        frame = frame.assign(**{extra: EXTRAS[extra](rng, len(frame)) for extra in sorted(extras)})
        frame = frame.replace({"site": dict(zip(PASSES, names))})[rng.permutation(frame.columns)]
        found = outcome(task, frame, settings)
        unchanged.append(found is not None and found[0] == approx(clean[name][0]))
        assert unchanged[-1] or found is None or found[1] - clean[name][1]

    check()
    assert np.mean(unchanged) >= 0.8


@pytest.mark.parametrize("read", [fishstock.depletion, fishstock.preview])
def test_a_bad_value_behind_an_unknown_header_is_named_at_once(read):
    season = {"day": SEASON["day"], "catch": BASS, "Vessel days": [7, 7, 7, "3b", 7, 7, 7, 7, 7, 7]}
    with pytest.raises(InputError, match="row 5, column 'Vessel days': '3b' is not a number"):
        read(season)


def test_preview_names_the_row_whose_site_is_blank():
    with pytest.raises(InputError, match="row 3, column 'site': it is empty"):
        fishstock.preview(AWKWARD / "forms" / "05d_site_written_once.csv")
