"""Rows that do not belong in a sum: copies, subtotals without that label, and a second table below the first."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from fishstock.reading.errors import Caution, Cure, counted, listing, quoted
from fishstock.reading.header_words import label_at
from fishstock.reading.numbers import parse_number
from fishstock.reading.rows import NOTE, REPEATED_HEADER, Row
from fishstock.reading.table import Table
from fishstock.reading.totals import ends_with_sum
from fishstock.reading.views import Condition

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
    return [
        Caution(
            f"{warning}. Every row was counted. If the same record was entered twice, delete the copy.",
            "read.copied_rows",
        )
    ]


def _subtotals(table: Table, periods: Sequence[int]) -> list[Row]:
    """The rows whose catch is the sum of the others in their period, if nearly every period has such a row."""
    catches: dict[int, list[tuple[float, Row]]] = defaultdict(list)
    for row, period in zip(table.rows, periods):
        if catch := parse_number(row.cells.get("catch", ""), table.records.decimal or "."):
            catches[period].append((catch, row))
    groups = [group for group in catches.values() if len(group) >= 3]
    found = []
    for group in groups:
        values, rows = zip(*sorted(group, key=lambda one: one[0]))
        if ends_with_sum(values):
            found.append(rows[-1])
    if len(found) < max(3, 0.8 * len(groups)):
        return []
    return found


def doubt_subtotals(table: Table, periods: Sequence[int]) -> None:
    """Warn of such rows. If one label marks them all, offer to leave it out."""
    if not (rows := _subtotals(table, periods)):
        return
    cures = []
    for at in table.records.unused():
        labels = {label_at(row.raw, at) for row in rows}
        if len(labels) == 1 and any(label_at(row.raw, at) not in labels for row in table.rows) and all(labels):
            condition = Condition(table.records.headers[at], tuple(labels), excludes=True)
            cures.append(Cure({"where": str(condition)}, f"If the rows marked {quoted(*labels)} are totals"))
    table.log.doubt(
        f"The catch in rows {listing((row.number for row in rows), 5)} is the sum of the other rows with the same date "
        "or period. If these are totals, the catch was counted twice. Label them Total, or leave them out with "
        "`where`.",
        *cures,
        code="read.subtotals",
    )


def warn_of_second_table(table: Table, periods: Sequence[int]) -> None:
    """Warn if the dates start again below a heading, as they do when one sheet has a table for each site."""
    numbers = [row.number for row in table.rows]
    for number, reason in sorted(table.log.left_out):
        below = bisect(numbers, number)
        if reason in (NOTE, REPEATED_HEADER) and 0 < below < len(numbers) and periods[below] < periods[below - 1]:
            table.log.add_warning(
                f"The count of time starts again below row {number}, and those rows were added to the ones above. If "
                "they are another site or season, name it in a new column, and split them with `by`.",
                "read.second_table",
            )
            return
