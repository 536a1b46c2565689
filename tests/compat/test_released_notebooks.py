"""A notebook with a changed parameter, on other data, or from an earlier release. None of this needs a kernel."""

import gzip
import json
from pathlib import Path

import matplotlib
import pytest

from fishstock.compendium.notebooks import load, load_for
from fishstock.papers import PAPERS
from fishstock.presenting import shell
from helpers import EXAMPLES, ROOT

# The code cells of each release's notebooks.
RELEASED = json.loads(gzip.decompress((ROOT / "tests/compat/released/notebooks.json.gz").read_bytes()))
CHANGES = {
    "ishioka1982": {"natural_mortality": 0.02, "start": "1975-10-04"},
    "ishioka1985": {"natural_mortality": 0.01},
    "hirayama1989": {"exponent": 0.5},
    "suda1970": {"natural_mortality": 0.3, "first_capture_age": 3},
    "niwa2004": {"class_width": 4},
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    def cells_with(cells, given):
        namespace = {}
        exec(cells[0], namespace)
        namespace |= given | {"output_dir": "out"}
        for cell in cells[1:]:
            exec("".join(shell._skip(cell.splitlines(keepends=True))), namespace)
        return json.loads((tmp_path / "out/results.json").read_bytes())

    monkeypatch.chdir(tmp_path)
    with matplotlib.rc_context():
        yield cells_with
    shell.skip_paper_cells(False)


def todays(key):
    return [cell.source for cell in load(PAPERS[key].notebook).cells if cell.cell_type == "code"]


@pytest.mark.parametrize("key", PAPERS)
def test_a_changed_parameter_keeps_every_table_and_figure_and_says_what_stands_down(run, capsys, key):
    usual, changed = (
        json.loads((ROOT / "data/derived" / key / "results.json").read_bytes()),
        run(todays(key), CHANGES[key]),
    )
    for kind in ("tables", "figures"):
        assert {one["item"] for one in changed[kind]} == {one["item"] for one in usual[kind]}
    assert any(changed[name] != usual[name] for name in usual["meanings"])
    shown = capsys.readouterr().out
    assert "You set " in shown and "the comparison with the published values stands down" in shown
    assert not Path("out/checks.csv").exists()


def test_an_edited_copy_redraws_the_paper_for_other_data(run, capsys):
    first, *others = todays("ishioka1982")
    results = run([first, *(f"{cell}\n# my comment" for cell in others)], {"data": EXAMPLES / "ishioka1982.csv"})
    drawn = {one["item"] for one in results["figures"]}
    assert {f"fig_{number:02}" for number in range(2, 12)} <= drawn and "fig_01" not in drawn
    shown = capsys.readouterr().out
    assert "skipped" not in shown and shown.index("This run is on your data") < shown.index("coef")
    text = "\n".join(cell.source for cell in load_for(PAPERS["ishioka1982"].notebook, {"season"}).cells)
    assert "is left out here, because it is about the paper's own data" in text and "6,700" not in text


@pytest.mark.parametrize("key", PAPERS)
@pytest.mark.parametrize("release", RELEASED)
def test_a_notebook_of_an_earlier_release_runs_whole(run, capsys, release, key):
    run(RELEASED[release][key], {})
    assert Path("out/checks.csv").exists() and "about the paper" not in capsys.readouterr().out


@pytest.mark.parametrize("release", RELEASED)
def test_it_still_runs_on_other_data(run, release):
    assert run(RELEASED[release]["ishioka1982"], {"data": EXAMPLES / "ishioka1982.csv"})["n0"] == pytest.approx(
        1139, abs=0.5
    )
