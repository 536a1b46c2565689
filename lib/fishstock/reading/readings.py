"""A reading of a file: its layout, the role of each column, and the columns that name its samples."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fishstock.reading.errors import Cure, InputError
from fishstock.reading.extraction import find_dates, season_columns
from fishstock.reading.forms import TIME_COLUMNS, Form
from fishstock.reading.header_words import NONE, label_at, means, spelt
from fishstock.reading.headers import Header, find_header
from fishstock.reading.options import CommonOptions
from fishstock.reading.records import Doubt
from fishstock.reading.sources import Source


@dataclass(frozen=True)
class Reading:
    """One complete way to read a file: its layout, each column's role, and the columns that name the samples.

    `notes` and `doubts` say what was assumed in proposing it. `header` is the row that it was proposed from.
    """

    layout: str
    columns: Mapping[str, str] = field(default_factory=dict)
    by: Sequence[str] = ()
    notes: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()
    header: Header | None = field(default=None, compare=False, repr=False)

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters that state it."""
        return {"layout": self.layout, "columns": dict(self.columns), "by": list(self.by)}


def reading_of(
    layout: str, header: Header, source: Source, options: CommonOptions, labels: Sequence[int] = ()
) -> Reading:
    """The reading that a matched header stands for. `labels` name the samples, unless the user's `by` does."""
    notes = find_dates(header, source.name, options)
    if options.by is not None:
        labels = season_columns(header, source.name, options.by)
    columns = {**(options.columns or {}), **header.columns}
    # An optional column that was passed over must stay so once the others are stated.
    unused = [cell for at, cell in enumerate(header.cells) if at not in {*header.used, *labels}]
    for name in header.form.optional:
        if name not in {*columns, *TIME_COLUMNS} and any(means(cell, name, header.form) for cell in unused):
            columns[name] = NONE
    return Reading(layout, columns, [spelt(header.cells, [at]) for at in labels], notes, header=header)


def stated_cure(reading: Reading, when: str) -> Cure:
    """A reading, offered as the settings that select it."""
    return Cure({name: value for name, value in reading.parameters.items() if value}, when)


def by_headers(layouts: Mapping[str, tuple[Form, ...]], source: Source, options: CommonOptions) -> Reading:
    """Propose the first of the layouts, or the one stated, for which the file has every column."""
    names = {form: name for name, forms in layouts.items() for form in forms if options.layout in (None, name)}
    header = find_header(source.worksheets, source.name, list(names), options.columns or {}, options.by)
    return reading_of(names[header.form], header, source, options)


def refuse_if_sideways(forms: Sequence[Form], source: Source) -> None:
    """Stop if the names of a form's columns stand one above another at the left of the table."""
    for grid in source.worksheets:
        firsts = [next((label_at(row, at) for at in (0, 1) if label_at(row, at)), "") for row in grid.top if row[2:]]
        for form in forms:
            if sum(any(means(cell, name, form) for cell in firsts[:40]) for name in form.required) >= 2:
                raise InputError(
                    f"{source.name}: the names of the quantities run down the first column, and the reader needs them "
                    "in a header row. Set `transpose` to swap the rows and columns.",
                    cures=[Cure({"transpose": True}, "To swap them")],
                ) from None
