"""The tables that go with a stock's catches: which file or worksheet holds each, and in what layout."""

import re
from dataclasses import replace

from fishstock.reading import lowestoft
from fishstock.reading.cross_tables import cross_records, find_cross_table
from fishstock.reading.errors import InputError, MissingColumn
from fishstock.reading.extraction import read_records
from fishstock.reading.header_words import label_at, locate_all, text_of
from fishstock.reading.headers import likeliest_header
from fishstock.reading.options import CommonOptions
from fishstock.reading.parameters import as_list
from fishstock.reading.records import Records
from fishstock.reading.sources import Source, open_source
from fishstock.tasks.common.catch_at_age import COHORT
from fishstock.tasks.common.stock_files import STOCK_COLUMNS, named_sheet
from fishstock.tasks.common.vocabulary import YEARLY, Form, is_headed
from fishstock.tasks.vpa.options import Options

LONG = Form(
    "catch by year and age, one row for each",
    ("catch", "year", "age"),
    ("natural_mortality", "weight", "stock_weight", "maturity"),
    COHORT.vocabulary,
)
LONG_INDICES = Form("indices, one row for each value", ("index", "year", "value"), (), YEARLY)
INDEX_SETTINGS = Form("index settings", ("index", "follows"), ("first_age", "last_age", "age", "timing", "b"))
BIOLOGY = ("natural_mortality", "weight", "maturity", "catch_weight", "f_before_spawning", "m_before_spawning")
_DECIMAL_YEAR = re.compile(r"(\d{4})[.,](\d+)")
COMPANIONS = (*BIOLOGY, "indices", "index_settings")


def _long(source: Source, form: Form, options: Options) -> Records:
    """A table with named columns. Of `columns` and `by`, it takes the parts that name its own headers."""
    cells = likeliest_header(source.worksheets, source.name, [form], {}, None).cells
    stated = {name: text for name, text in (options.columns or {}).items() if name in (options.stated.columns or {})}
    given = {
        name: text
        for name, text in stated.items()
        if name in form.names and all(locate_all(cells, text, "+")) and text[0] != "#"
    }
    by = options.by if all(locate_all(cells, options.by, ",")) else None
    return read_records(source, [form], CommonOptions(decimal=options.decimal, columns=given, by=by))


def _biology(source: Source, name: str, options: Options) -> Records:
    if found := lowestoft.read_table(source, name):
        return found
    if cross := find_cross_table(source):
        return cross_records(source, cross, name, CommonOptions(decimal=options.decimal))
    # In a file that was given as the weights, a column of stock weights or of plain values is the weight.
    own = replace(STOCK_COLUMNS[name], fallbacks=f"{STOCK_COLUMNS[name].fallbacks}, value, data, 値")
    optional = ("year", "stock_weight") if name == "weight" else ("year",)
    return _long(source, Form("by age", ("age", name), optional, STOCK_COLUMNS | {name: own}), options)


def _indices(source: Source, options: Options) -> Records:
    """A year such as 2001.75 gives its rows the `fraction` of the year that has passed."""
    if surveys := lowestoft.read_surveys(source):
        return surveys
    fractions, grids = {}, []
    for grid in source.worksheets:
        header = next((row for row in grid.top if any(is_headed(text_of(cell), "year") for cell in row)), [])
        at = next((at for at, cell in enumerate(header) if is_headed(text_of(cell), "year")), None)
        rows = [list(row) for row in grid.all_rows] if at is not None else []
        for number, row in enumerate(rows, 1):
            if at is not None and (found := _DECIMAL_YEAR.fullmatch(label_at(row, at))):
                row[at], fractions[number] = found[1], float(f"0.{found[2]}")
        grids.append(replace(grid, rows=iter(rows)) if rows else grid)
    if not any(fractions.values()):
        return _in_whole_years(source, options)
    records = _in_whole_years(replace(source, worksheets=grids), options)
    for record in records.rows:
        record.cells["fraction"] = fractions.get(record.number, 0.0)
    return records


def _in_whole_years(source: Source, options: Options) -> Records:
    try:
        records = _long(source, LONG_INDICES, options)
        years, names = ({row.cells[name] for row in records.rows} for name in ("year", "index"))
        if len(years) < len(records.rows) or len(names) == 1:
            return records
    except MissingColumn:
        pass
    if cross := find_cross_table(source, "index"):
        return cross_records(source, cross, "value", CommonOptions(decimal=options.decimal))
    raise InputError(f"{source.name}: no years were found. Give a column of years, and a named column for each index.")


def _sources(name: str, main: Source, options: Options) -> list[Source]:
    """From the parameter if it is given, and else from the stock's folder or the main workbook's sheet of that name."""
    if getattr(options, name) is None:
        sheet = named_sheet(main, name)
        return main.beside.get(name) or ([sheet] if sheet else [])
    files = [one for one in as_list(getattr(options, name)) if isinstance(one, str | Source)]
    opened = [open_source(one, encoding=options.encoding) for one in files]
    return [named_sheet(source, name) or source for source in opened]


def companions(main: Source, options: Options) -> dict[str, Records]:
    """Each table that goes with the catches, by its parameter. Survey files after the first are numbered."""
    found = {}
    for name in COMPANIONS:
        for number, source in enumerate(_sources(name, main, options)):
            if name == "indices":
                found[f"indices {number}" if number else name] = _indices(source, options)
            elif name == "index_settings":
                found[name] = _long(source, INDEX_SETTINGS, options)
            else:
                found[name] = _biology(source, name, options)
    return found
