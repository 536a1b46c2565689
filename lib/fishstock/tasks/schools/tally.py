"""A frequency table: each row has a size, or a class such as 6-10, and the number of schools of that size."""

import re
from dataclasses import replace

import numpy as np

from fishstock.reading.errors import Cure, MissingColumn, quoted
from fishstock.reading.header_words import NONE, label_at, means, spelt, text_of
from fishstock.reading.headers import Header, likeliest_header
from fishstock.reading.numbers import parse_number, plain
from fishstock.reading.readings import Reading, by_headers
from fishstock.reading.sources import Source
from fishstock.reading.table import Table
from fishstock.tasks.common.vocabulary import Form
from fishstock.tasks.schools.options import Options

SINGLE = Form("single schools", ("size",))
TALLY = Form("a frequency table of sizes", ("size", "count"))
LAYOUTS = {"classes": (Form("classes", ("lower", "upper", "count")),), "single": (SINGLE,), "tally": (TALLY,)}
MOST_SCHOOLS = 1_000_000
_NUMBER = r"\d[\d.,]*"
_CLASSES = (
    re.compile(rf"(?P<lower>{_NUMBER}) ?(?:[-–—~〜]|to) ?(?P<upper>{_NUMBER})"),
    re.compile(rf"(?:>=|≥|≧) ?(?P<lower>{_NUMBER})"),
    re.compile(rf"(?P<lower>{_NUMBER}) ?(?:\+|以上)"),
    re.compile(rf"(?P<above>>) ?(?P<lower>{_NUMBER})"),
    re.compile(rf"(?:<=|≤|≦) ?(?P<upper>{_NUMBER})"),
    re.compile(rf"(?P<below><) ?(?P<upper>{_NUMBER})"),
)


def _class_parts(text: str) -> dict[str, str]:
    """The limits in a class's label. Nothing, if the text is no class."""
    for pattern in _CLASSES:
        if found := pattern.fullmatch(plain(text)):
            return found.groupdict()
    return {}


def _holds_classes(header: Header, at: int) -> bool:
    return sum(bool(_class_parts(cell)) for cell in header.top_of(at)) > 1


def _class_columns(source: Source) -> list[Cure]:
    """Each column whose values are written as classes, offered as the size."""
    header = likeliest_header(source.worksheets, source.name, [SINGLE], {}, None)
    return [
        Cure({"layout": "tally", "columns": {"size": spelt(header.cells, [at])}}, f"If {quoted(cell)} is the size")
        for at, cell in enumerate(header.cells)
        if _holds_classes(header, at)
    ]


def propose(source: Source, options: Options) -> Reading:
    """Classes or single schools. A table is a tally only if the user says so, or its sizes are written as classes."""
    if options.layout or (options.columns or {}).get("count", NONE) != NONE:
        return by_headers(LAYOUTS, source, options)
    try:
        reading = by_headers({name: LAYOUTS[name] for name in ("classes", "single")}, source, options)
    except MissingColumn as error:
        error.cures[:0] = _class_columns(source)
        raise
    header = reading.header
    if reading.layout == "single" and header and _holds_classes(header, header.matches["size"][0]):
        return by_headers(LAYOUTS, source, replace(options, layout="tally"))
    return reading


def ask_about_counts(table: Table, sizes: np.ndarray) -> None:
    """If an unused column could count the schools of each size, the rows may not be single schools."""
    are_rising = (np.diff(sizes) > 0).all()
    are_distinct = np.unique(sizes).size == sizes.size
    cures = []
    for at in table.records.unused():
        header = table.records.headers[at]
        values = [parse_number(label_at(row.raw, at), table.records.decimal or ".") for row in table.rows]
        counts = np.array([value or 0.0 for value in values])
        if counts.max() <= 1 or (np.diff(counts) == 1).all():
            continue
        is_named = means(header, "count", TALLY, surely=not are_distinct)
        falls_with_size = are_rising and (counts == counts.round()).all() and counts[-1] < counts.max() / 2
        if is_named or falls_with_size:
            parameters = {"layout": "tally", "columns": {"count": spelt(table.records.headers, [at])}}
            cures.append(Cure(parameters, f"If {quoted(header)} is the number of schools of each size"))
    if cures:
        table.log.doubt(
            "Each row was taken as one school, but another column could hold the number of schools of each size. Say "
            "which is right with `layout`.",
            *cures,
            Cure({"layout": "single"}, "If each row is one school"),
            stops=True,
            code="schools.maybe_a_tally",
        )


def has_classes(table: Table) -> bool:
    """Whether any size is written as a class."""
    return any(_class_parts(text_of(row.cells["size"])) for row in table.rows)


def whole_counts(table: Table) -> np.ndarray:
    """The number of schools of each row's size."""
    count = table.numbers("count")
    table.refuse(count != count.round(), "count", "is not a whole number of schools. Give counts, not shares.")
    table.refuse(
        np.cumsum(count) > MOST_SCHOOLS,
        "count",
        f"brings the total above {MOST_SCHOOLS:,} schools. Group the sizes in classes, such as 0-5 and 5-10.",
    )
    table.log.notes.append(f"Each size was counted as often as its row says, which makes {count.sum():,.0f} schools.")
    return count.astype(int)


def _limits(table: Table, index: int) -> tuple[float, float, bool, bool]:
    """One row's limits as written, and whether each is marked as lying outside the class, as in >20."""
    parts = _class_parts(text_of(table.rows[index].cells["size"]))
    if not parts:
        size = table.number(index, "size")
        return size, size, False, False
    mark = table.records.decimal or "."
    lower = parse_number(parts.get("lower", "0"), mark)
    upper = parse_number(parts["upper"], mark) if "upper" in parts else np.inf
    if lower is None or upper is None:
        table.fail(index, "size", f"the class does not fit the decimal mark '{mark}'. Retype it, or set `decimal`.")
    return lower, upper, "above" in parts, "below" in parts


def class_limits(table: Table) -> tuple[np.ndarray, np.ndarray, bool]:
    """Each row's lower and upper limit, and whether the classes hold whole sizes, as 1-5 and 6-10 do.

    A whole size stands for everything within a half of it, so that such classes adjoin.
    """
    lower, upper, above, below = map(np.array, zip(*(_limits(table, index) for index in range(len(table)))))
    are_whole = (np.append(lower, upper) == np.append(lower, upper).round()).all()
    closed = np.isfinite(upper) & ~below
    if not are_whole or np.isin(upper[closed], lower[np.isfinite(upper) & (lower < upper)]).any():
        return lower, upper, False
    table.log.notes.append("The classes hold whole sizes, so one such as 6-10 was taken to run from 5.5 to 10.5.")
    return np.maximum(lower + above - 0.5, 0), upper - below + 0.5, True
