"""Which of a notebook's cells suit a run. A tag on a heading covers its whole section."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from fishstock.presenting._parts import HasKinds

PAPER_ONLY_TAG, COMPARISON_TAG, OWN_DATA_TAG = "paper-only", "comparison", "for-own"
OF_THE_PAPER = "it is about the paper's own data and settings"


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


def reason_to_skip(tag: str, kinds: Collection[str], on_paper_data: bool = False, is_paper: bool = False) -> str:
    """Why a cell with this tag does not apply to a run, or "" if it does. `is_paper` means that nothing was changed."""
    if tag == OWN_DATA_TAG:
        return "it is for your own data" if on_paper_data else ""
    if tag.startswith("for-") and tag[4:] not in kinds:
        return f"it is for data of another kind ({tag[4:]})"
    if tag in (PAPER_ONLY_TAG, COMPARISON_TAG) and not on_paper_data:
        return OF_THE_PAPER
    if tag == COMPARISON_TAG and not is_paper:
        return "it compares our results with the published ones, and you have changed a parameter"
    return ""


def reasons_to_skip(
    cells: Sequence[Mapping[str, Any]], kinds: Collection[str], on_paper_data: bool = False, is_paper: bool = False
) -> list[str]:
    """That reason for each cell of a notebook."""
    found = [""] * len(cells)
    for tag in sorted({tag for cell in cells for tag in cell["metadata"].get("tags", [])}):
        if reason := reason_to_skip(tag, kinds, on_paper_data, is_paper):
            found = [old if kept else reason for old, kept in zip(found, outside(cells, tag.__eq__))]
    return found
