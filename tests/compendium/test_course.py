"""Practice data without faults, and the functions behind the sliders."""

import csv
import hashlib
import re

import numpy as np
import pytest
from pytest import approx

from fishstock.compendium.checks import read_records
from fishstock.methods.catchability import regressors
from fishstock.methods.equilibrium import Stock
from fishstock.methods.per_recruit import spawning_per_recruit, yield_per_recruit
from fishstock.methods.recruitment import Ricker
from fishstock.methods.season import Season
from fishstock.papers import PAPERS
from fishstock.presenting import display, explorers, plots
from fishstock.presenting.folder import read_tree
from helpers import CRAB_CATCH, CRAB_EFFORT, EXAMPLES, ROOT, assess, fishstock, load


def title(ax):
    return ax.get_title(loc="left")


def test_practice_seasons_are_seeded_distinct_and_match_their_key(tmp_path):
    for name, students in (("large", 20), ("small", 3)):
        assert fishstock("practice", "--students", students, "--seed", 5, "--out", tmp_path / name) == 0
    large, small = (read_tree(tmp_path / name / "students") for name in ("large", "small"))
    assert len(set(large.values())) == 20 and small.items() <= large.items()
    assert all(b"simulated" in content for content in large.values())
    key = list(csv.DictReader((tmp_path / "large/answer_key.csv").read_text().splitlines()))
    for row in key:
        results = assess("ishioka1982", tmp_path / "large" / row["file"], natural_mortality=row["natural_mortality"])
        assert results["n0"] == approx(float(row["n0"])) == approx(float(row["true_n0"]), rel=0.3)


@pytest.mark.parametrize(
    ("key", "truth", "estimate"),
    [
        ("ishioka1982", "true_n0", "n0"),
        ("ishioka1985", "true_ssb", "ssb"),
        ("hirayama1989", "true_n0", "profile_n0"),
        ("suda1970", "true_msy", "msy"),
        ("niwa2004", "true_density", "direct_density"),
    ],
)
def test_every_paper_has_practice_data_whose_printed_command_gives_the_key(
    tmp_path, monkeypatch, capsys, key, truth, estimate
):
    assert fishstock("practice", "--paper", key, "--students", 3, "--out", tmp_path) == 0
    rows = read_records(tmp_path / "answer_key.csv")
    assert len({row[truth] for row in rows}) == 3
    assert [float(row[estimate]) for row in rows] == approx([float(row[truth]) for row in rows], rel=0.4)
    monkeypatch.chdir(tmp_path / "students")
    assert fishstock(*capsys.readouterr().out.splitlines()[-1].split()[1:], "--summary-only") == 0
    (found,) = read_records(tmp_path / "students/out/summary.csv")
    assert found[estimate].split()[-1] == rows[-1][estimate]


@pytest.mark.parametrize("key", PAPERS)
def test_no_slider_moves_its_own_axes(key):
    explorer = PAPERS[key].part("figures").explorer()
    frames = [explorer.draw(value) for value in (*explorer.span[:2], explorer.start)]
    assert len({(ax.get_xlim(), ax.get_ylim()) for ax in frames}) == 1
    assert len({title(ax) for ax in frames}) == 3


def test_mortality_explorer():
    crabs = Season(CRAB_CATCH, CRAB_EFFORT)
    assert title(explorers.mortality_and_stock(crabs, 0.005)).endswith("N0 = 7,950")
    assert title(explorers.mortality_and_stock(crabs, 0.09)).endswith("no stock is too large")


def test_cobweb_explorer():
    assert explorers.cobweb(1.0, 1.5).lines[-1].get_xydata()[-1] == approx([1.5, 1.5], abs=1e-4)
    assert title(explorers.cobweb(1.0, 2.2)).endswith("fails")


def test_exponent_explorer():
    inputs, _ = load("hirayama1989", ROOT / "data/raw/hirayama1989/abalone_1985.csv", columns="condition=criterion_25")
    assert title(explorers.exponent_and_fit(regressors(inputs.season, inputs.condition), 0.8)).endswith("r = 0.771")


def test_first_capture_explorer():
    life = load("suda1970", EXAMPLES / "bigeye_ages.csv", natural_mortality=0.361)[0].life

    def stock_at(age):
        return Stock(Ricker(44.883, 0.0136), spawning_per_recruit(life, age), yield_per_recruit(life, age))

    assert explorers.first_capture_and_yield(stock_at, "10 t", 4).lines[0].get_ydata().max() == approx(8950, abs=50)
    assert title(explorers.first_capture_and_yield(stock_at, "10 t", 6)).endswith("no peak")


@pytest.mark.parametrize("splitting", [0.01, 0.05])
def test_splitting_explorer(splitting):
    mean_size = float(re.search(r"size (\d+)", title(explorers.splitting_and_sizes(splitting)))[1])
    assert mean_size == approx(3 * 0.5 / splitting, rel=0.08)


def test_moving_a_slider_redraws():
    drawn = []
    widget = display.slider(lambda value: drawn.append(value) or plots.axes("x", "y"), "M", 0.1, (0, 1, 0.1))
    widget.children[0].value = 0.4
    assert np.isclose(drawn[-1], 0.4)


def test_a_seed_gives_the_data_that_it_always_gave(tmp_path):
    assert fishstock("practice", "--students", 1, "--seed", 5, "--out", tmp_path) == 0
    assert (
        hashlib.sha256((tmp_path / "students/simulated_season_01.csv").read_bytes()).hexdigest()[:12] == "1664ce74fe7b"
    )
