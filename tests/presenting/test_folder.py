"""Nothing is lost, and text stays text."""

import json
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

from fishstock.presenting import folder, pages, plots
from fishstock.presenting.text import csv_bytes
from fishstock.reading.errors import InputError
from helpers import ROOT


def visible(path):
    return {name: content for name, content in folder.read_tree(path).items() if not name.startswith(".")}


def test_a_rerun_removes_our_stale_files_and_no_others(tmp_path):
    folder.publish(tmp_path, {"a.csv": b"1", "old/b.csv": b"2", "tables/c.csv": b"3"})
    (tmp_path / "tables/mine.csv").write_bytes(b"mine")
    folder.publish(tmp_path, {"a.csv": b"new"})
    assert visible(tmp_path) == {"a.csv": b"new", "tables/mine.csv": b"mine"}
    assert not (tmp_path / "old").exists()


def test_edited_results_are_kept(tmp_path):
    folder.publish(tmp_path, {"a.csv": b"1", "b.csv": b"2"})
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_bytes(b"edited")
    assert folder.publish(tmp_path, {"a.csv": b"new"}) == ["a.edited-1.csv"]
    assert visible(tmp_path) == {"a.csv": b"new", "a.edited-1.csv": b"edited", "b.csv": b"edited"}


@pytest.mark.parametrize("write", [folder.publish, folder.write_new])
def test_a_users_file_in_the_way_stops_everything(tmp_path, write):
    (tmp_path / "report.html").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"report\.html"):
        write(tmp_path, {"a.csv": b"1", "report.html": b"ours"})
    assert visible(tmp_path) == {"report.html": b"mine"}


@pytest.mark.parametrize("failing_move", range(1, 7))
def test_an_interrupt_at_any_move_restores_the_folder(tmp_path, monkeypatch, failing_move):
    folder.publish(tmp_path, {"a.csv": b"1", "stale.csv": b"2"})
    before, moves, replace = folder.read_tree(tmp_path), [], Path.replace

    def interrupted(source, target):
        moves.append(source)
        if len(moves) == failing_move:
            raise KeyboardInterrupt
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        folder.publish(tmp_path, {"a.csv": b"new", "b.csv": b"new"})
    assert folder.read_tree(tmp_path) == before


def test_two_runs_into_one_folder_never_mix(tmp_path):
    script = (
        "import sys, pathlib; from fishstock.presenting import folder\n"
        "out, own = pathlib.Path(sys.argv[1]), sys.argv[2]\n"
        "for _ in range(40):\n"
        "    folder.publish(out, {name: own.encode() for name in [own, *map(str, range(20))]})\n"
        "    with folder.locked(out):\n"
        "        assert len({path.read_bytes() for path in out.glob('[!.]*')}) == 1\n"
    )
    runs = [subprocess.Popen([sys.executable, "-c", script, tmp_path, own]) for own in "ab"]
    assert [run.wait() for run in runs] == [0, 0]
    assert len(visible(tmp_path)) == 21


def test_a_manifest_cannot_reach_outside_the_folder(tmp_path):
    folder.publish(tmp_path / "other", {"a.csv": b"1"})
    digest = json.loads((tmp_path / "other/.fishstock-run.json").read_text())["a.csv"]
    folder.swap(tmp_path / "out", {".fishstock-run.json": json.dumps({"../other/a.csv": digest}).encode()})
    folder.publish(tmp_path / "out", {"b.csv": b"2"})
    assert (tmp_path / "other/a.csv").exists()


def test_inputs_and_the_papers_outputs_are_protected(tmp_path):
    folder.publish(tmp_path, {"tables/days.csv": b"1"})
    with pytest.raises(InputError, match="earlier result"):
        folder.check_destination(tmp_path, [], inputs=[tmp_path / "tables/days.csv"])
    with pytest.raises(InputError, match="papers' own"):
        folder.check_destination(ROOT / "data/derived/ishioka1982", [])


def test_a_users_own_matplotlib_settings_do_not_apply():
    with matplotlib.rc_context({"text.usetex": True}):
        plots.use_style()
        assert not matplotlib.rcParams["text.usetex"]


def test_sentences_are_escaped_apart_from_our_own_markup():
    assert "<li>&lt;b&gt; needs <code>by</code></li>" in pages.fragment("sentences", "Warnings", ["<b> needs `by`"])


def test_csv_is_safe_for_excel():
    assert csv_bytes(["a"], [["=1+1"], ["@x"], ["-2+3"], ["-0.945"], [-1.5]]) == b"a\n'=1+1\n'@x\n'-2+3\n-0.945\n-1.5\n"
    assert csv_bytes(["漁期"], []).startswith(b"\xef\xbb\xbf")


@pytest.mark.filterwarnings("error", "ignore::ResourceWarning")  # from other tests' kernels
def test_japanese_and_dollar_signs_are_drawn_as_text():
    assert plots.png(plots.axes("令和6年 漁獲量", r"$\nonsense{$")).startswith(b"\x89PNG")
