"""A rerun into the same folder loses nothing without saying so."""

import hashlib
import json
import unicodedata

from fishstock.compendium.checks import read_records
from fishstock.presenting.folder import read_tree, swap
from helpers import BASS, EXAMPLES, TABLES, fishstock, table, write

COHORT = ["ishioka1985", EXAMPLES / "ishioka1985.csv", "-p", "terminal_f", 0.5, "--summary-only"]


def two_sites(folder, last):
    return write(folder, table(site=["north"] * 10 + ["south"] * 10, catch=[*BASS, *BASS[:-1], last], effort=[7] * 20))


def test_another_papers_results_are_moved_aside_each_time(tmp_path, capsys):
    for aside in ("earlier.ishioka1982", "earlier.ishioka1982.2"):
        assert fishstock("run", "ishioka1982", TABLES / "passes_wide.csv", "--out", tmp_path) == 0
        first = {name: (tmp_path / name).read_bytes() for name in ("report.html", "summary.csv", "summary.png")}
        assert fishstock("run", *COHORT, "--out", tmp_path) == 0
        assert f"moved to {tmp_path / aside}" in capsys.readouterr().out
        assert first.items() <= read_tree(tmp_path / aside).items()
    assert "n0_pope" in read_records(tmp_path / "summary.csv")[0] and not (tmp_path / "report.html").exists()


def test_a_failed_season_keeps_its_earlier_results_until_it_succeeds(tmp_path, capsys):
    def run(last, *options):
        return fishstock("run", "ishioka1982", two_sites(tmp_path, last), "--by", "site", "--out", out, *options)

    out = tmp_path / "out"
    assert run(47, "--jobs", 2) == 0
    before, stock = read_tree(out / "south"), read_records(out / "summary.csv")[1]["n0"]
    for _ in range(2):
        assert run("4x", "--summary-only") == 2
        after = read_tree(out / "south")
        assert after["results.json"] == before["results.json"] and "EARLIER.txt" in after
        assert after["report.html"].count(b"from an earlier run") == 1
        assert [(row["season"], row["n0"]) for row in read_records(out / "earlier.csv")] == [("south", stock)]
    shown = capsys.readouterr().out
    assert "marked as earlier" in shown and "Removed" in shown and "north/" in shown
    assert run(47, "--summary-only") == 0
    assert {path.name for path in out.glob("[!.]*")} == {
        "summary.csv",
        "settings.yaml",
    } and "south/" in capsys.readouterr().out


def test_a_folder_of_format_1_is_recognised(tmp_path):
    results = json.dumps({"n0": 1139, "provenance": {"format_version": 1, "notebook": "ishioka1982"}}).encode()
    old = {"results.json": results, "report.html": b"old", "tables/days.csv": b"day"}
    manifest = {name: hashlib.sha256(content).hexdigest() for name, content in old.items()}
    swap(tmp_path, old | {".fishstock-run.json": json.dumps(manifest).encode()})
    assert fishstock("run", *COHORT, "--out", tmp_path) == 0
    assert old.items() <= read_tree(tmp_path / "earlier.ishioka1982").items()


def test_wildcards_are_expanded_and_names_are_composed(tmp_path):
    for name in ("a.csv", unicodedata.normalize("NFD", "ガザミ.csv")):
        write(tmp_path, table(catch=BASS, effort=[7] * 10), name)
    assert fishstock("run", "ishioka1982", tmp_path / "*.csv", "--out", tmp_path / "out", "--summary-only") == 0
    assert [row["season"] for row in read_records(tmp_path / "out/summary.csv")] == ["a", "ガザミ"]
