"""Rows that were entered or pasted twice, and that a sum would count twice."""

from collections import Counter
from collections.abc import Hashable, Sequence

from fishstock.reading.errors import counted, listing
from fishstock.reading.rows import Row

# Two fish or two trips can be alike by chance. This many in the same order hardly can.
_BLOCK = 5


def _in_blocks(rows: Sequence[Row]) -> list[tuple[Row, Row]]:
    """Each copy with its original, in the blocks of consecutive rows that stand exactly twice."""
    contents = [tuple(row.raw) for row in rows]
    times = Counter(contents)
    firsts: dict[Hashable, int] = {}
    blocks: list[list[tuple[int, int]]] = []
    for at, content in enumerate(contents):
        original = firsts.setdefault(content, at)
        if original == at or times[content] != 2:
            continue
        if blocks and blocks[-1][-1] == (at - 1, original - 1):
            blocks[-1].append((at, original))
        else:
            blocks.append([(at, original)])
    return [(rows[at], rows[original]) for block in blocks if len(block) >= _BLOCK for at, original in block]


def _whole_copy(rows: Sequence[Row]) -> list[tuple[Row, Row]]:
    """Each copy with its original, if the second half of the rows repeats the first."""
    half = len(rows) // 2
    pairs = list(zip(rows[half:], rows[:half]))
    if len(rows) % 2 or any(copy.raw != original.raw for copy, original in pairs):
        return []
    if len({tuple(row.raw) for row in rows}) < _BLOCK:
        return []
    return pairs


def _within_periods(rows: Sequence[Row], periods: Sequence[int]) -> list[tuple[Row, Row]]:
    """Each copy with its original, if the table would have one row for each period without the copies."""
    firsts: dict[int, Row] = {}
    pairs = []
    for row, period in zip(rows, periods):
        original = firsts.setdefault(period, row)
        if row.raw != original.raw:
            return []
        if row.number != original.number:
            pairs.append((row, original))
    return pairs


def copy_warnings(rows: Sequence[Row], periods: Sequence[int] = ()) -> list[str]:
    """A warning, if some rows repeat others in every cell. `periods` has each row's period, if rows are totals."""
    pairs = _within_periods(rows, periods) or _whole_copy(rows) or _in_blocks(rows)
    if not pairs:
        return []
    copy, original = pairs[0]
    warning = f"Row {copy.number} is the same as row {original.number} in every cell"
    if len(pairs) > 1:
        numbers = listing((copy.number for copy, _ in pairs), 5)
        warning += f", and in all {counted(len(pairs), 'row')} repeat earlier ones (rows {numbers})"
    return [f"{warning}. Every row was counted. If the same record was entered twice, delete the copy."]
