"""Which of a notebook's cells suit a run. A tag on a heading covers its whole section."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from fishstock.presenting._parts import HasKinds

PAPER_ONLY_TAG = "paper-only"


def outside(cells: Sequence[Mapping[str, Any]], unwanted: Callable[[str], bool]) -> list[bool]:
    """For each cell, whether it is free of unwanted tags, on itself and on the headings above it."""
    kept, closed_at = [], None
    for cell in cells:
        heading = re.match(r"#+ ", "".join(cell["source"])) if cell["cell_type"] == "markdown" else None
        tagged = any(map(unwanted, cell["metadata"].get("tags", [])))
        if heading and (closed_at is None or heading.end() <= closed_at):
            closed_at = heading.end() if tagged else None
        kept.append(closed_at is None and not tagged)
    return kept


def kinds_of(inputs: Any) -> Collection[str]:
    """A paper that takes data of several kinds says, in its inputs' `kinds`, which these are."""
    return inputs.kinds if isinstance(inputs, HasKinds) else ()


def suiting(cells: Sequence[Mapping[str, Any]], kinds: Collection[str]) -> list[bool]:
    """The cells for a user's data: not the paper's own, nor those tagged `for-X` unless X is among its `kinds`."""
    return outside(cells, lambda tag: tag == PAPER_ONLY_TAG or (tag.startswith("for-") and tag[4:] not in kinds))
