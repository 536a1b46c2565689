"""What the notebooks of earlier releases need in order to run: their defaults, and the tags of their cells.

A kernel is not told a cell's tags, so `earlier_notebooks.json` has a digest of each tagged cell of commit 91b3b47.
"""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

from fishstock.compendium.sections import reason_to_skip


def _recorded(key: str, part: str) -> dict[str, Any]:
    return json.loads(Path(__file__).with_name("earlier_notebooks.json").read_bytes()).get(key, {}).get(part, {})


def former_defaults(key: str) -> dict[str, Any]:
    """The values in an earlier notebook's parameter cell that are no longer the defaults."""
    return _recorded(key, "defaults")


def skipped_cells(key: str, kinds: Collection[str]) -> dict[str, str]:
    """Why each of its cells is skipped away from the paper's own settings, by the cell's digest."""
    reasons = {tag: reason_to_skip(tag, kinds) for tag in _recorded(key, "cells")}
    cells = _recorded(key, "cells")
    return {cell: reason for tag, reason in reasons.items() if reason for cell in cells[tag].split()}


def former_statuses(key: str) -> dict[tuple[str, str], dict[str, str]]:
    """What the first release expected of the cells that its own calibration put a little differently."""
    found = {}
    for name, fields in _recorded(key, "statuses").items():
        item, cell = name.split("|")
        found[item, cell] = dict(zip(("status", "tolerance", "pinned"), fields.split("|")))
    return found
