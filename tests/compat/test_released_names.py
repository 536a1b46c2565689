"""Every name that was public in a release still imports, and takes the same arguments."""

import inspect
from functools import reduce
from importlib import import_module

import pytest

from helpers import RELEASED

ENTRIES = {}
for file in sorted(RELEASED.glob("names_*.txt")):
    for line in file.read_text().splitlines()[1:]:
        module, *entries = line.split()
        ENTRIES.setdefault(module, []).extend(entries)


@pytest.mark.parametrize("module", sorted(ENTRIES))
def test_released_names_import_with_their_arguments(module):
    import_module(module)
    for entry in ENTRIES[module]:
        name, called, arguments = entry.rstrip(")").partition("(")
        found = reduce(getattr, name.split("."), import_module(module))
        if not called:
            continue
        old = arguments.split(",") if arguments else []
        now = [one for one in inspect.signature(found).parameters.values() if one.name != "self"]
        now = [one for one in now if one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL)]
        by_keyword = {one.name for one in now if one.kind is one.KEYWORD_ONLY}
        in_order = [name for name in old if name not in by_keyword]
        assert [one.name for one in now[: len(in_order)]] == in_order, entry
        assert all(one.default is not one.empty for one in now if one.name not in old), entry


def test_old_submodules_import_from_their_old_packages():
    from fishstock.presenting.answers import depletion
    from fishstock.reading.inputs import cohort

    assert "delury_n0" in depletion.MEANINGS and "terminal_f" in cohort.ANCHORS
