"""Every name of the first release still imports, and takes the same arguments in the same order."""

import inspect
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from fishstock._aliases import MOVED

LINES = [line.split() for line in Path(__file__).with_name("released_names.txt").read_text().splitlines()[1:]]
RELEASED = {module: names for module, *names in LINES}


@pytest.mark.parametrize("module", RELEASED)
def test_released_names_import_with_their_arguments(module):
    for entry in RELEASED[module]:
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
