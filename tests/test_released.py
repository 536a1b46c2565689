"""Every released name still imports and takes the same arguments, and released runs still give their results."""

import inspect
import json
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from fishstock._aliases import MOVED
from fishstock.presenting.checks import read_records
from helpers import EXAMPLES, fishstock

HERE = Path(__file__).parent
RESULTS = json.loads((HERE / "released_results.json").read_text())


def names_in(file):
    return {module: names for module, *names in map(str.split, (HERE / file).read_text().splitlines()[1:])}


RELEASED, SECOND = names_in("released_names.txt"), names_in("released_names_2.txt")


@pytest.mark.parametrize("module", sorted({*RELEASED, *SECOND}))
def test_released_names_import_with_their_arguments(module):
    import_module(module)
    for entry in RELEASED.get(module, []) + SECOND.get(module, []):
        name, called, arguments = entry.rstrip(")").partition("(")
        found = reduce(getattr, name.split("."), import_module(module))
        if called:
            old = arguments.split(",") if arguments else []
            now = [one for one in inspect.signature(found).parameters.values() if one.name != "self"]
            now = [one for one in now if one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL)]
            assert [one.name for one in now[: len(old)]] == old, entry
            assert all(one.default is not one.empty for one in now[len(old) :]), entry


@pytest.mark.parametrize("old", sorted(MOVED.keys() - {"running.course"}))
def test_an_alias_is_the_same_object_as_its_new_name(old):
    words = MOVED[old].split()
    homes = [vars(import_module(f"fishstock.{word}")) for word in words if "=" not in word]
    renamed = dict(word.split("=") for word in words if "=" in word)
    for name in {entry.split("(")[0].split(".")[0] for entry in RELEASED[f"fishstock.{old}"]}:
        assert any(
            getattr(import_module(f"fishstock.{old}"), name) is home.get(renamed.get(name, name)) for home in homes
        )


def test_old_submodules_import_from_their_old_packages():
    from fishstock.presenting.answers import depletion
    from fishstock.reading.inputs import cohort

    assert "delury_n0" in depletion.MEANINGS and "terminal_f" in cohort.ANCHORS


@pytest.mark.parametrize(("release", "line"), [(release, line) for release in RESULTS for line in RESULTS[release]])
def test_released_runs_give_their_results(release, line, tmp_path, monkeypatch):
    """These are the first rows of summary.csv as each release wrote them, less the corrections in docs/upgrading.md."""
    monkeypatch.chdir(EXAMPLES)
    assert fishstock("run", *line.split(), "--out", tmp_path, "--summary-only") == 0
    row, pinned = read_records(tmp_path / "summary.csv")[0], RESULTS[release][line]
    assert {key: float(row[key].split()[-1]) for key in pinned} == pytest.approx(pinned, rel=1e-4, abs=1e-9)
