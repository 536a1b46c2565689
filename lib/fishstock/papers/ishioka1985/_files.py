"""Which files and worksheets hold a stock's tables, and which shape each has."""

import re
from dataclasses import replace
from typing import Any

from fishstock.papers.vocabulary import COLUMNS, YEARLY, Form
from fishstock.reading import _lowestoft
from fishstock.reading._cross_tables import read_cross_table
from fishstock.reading._sources import Source, open_source
from fishstock.reading.errors import InputError, MissingColumn, quoted
from fishstock.reading.headers import find_header, locate_all, means, split_header
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Records, read_records

_CLOCK = ("age", "period", "year", "date", "natural_mortality", "duration")
# R's FLR heads the values of any table "data".
_CATCH = replace(COLUMNS["catch"], fallbacks=f"{COLUMNS['catch'].fallbacks}, data")
COHORT = Form("catch by age or period", ("catch",), (*_CLOCK, "weight", "maturity"), YEARLY | {"catch": _CATCH})
LONG_INDICES = Form("indices, a row a value", ("index", "year", "value"), (), YEARLY)
INDEX_SETTINGS = Form("index settings", ("index", "follows"), ("first_age", "last_age", "timing", "b"))
BIOLOGY = ("natural_mortality", "weight", "maturity")
COMPANIONS = (*BIOLOGY, "indices", "index_settings")

_SHEETS = {
    "catch": "catch at age|catch numbers|cn|年齢別漁獲尾数",
    "natural_mortality": "mortality",
    "weight": "weights|sw|年齢別平均体重|年齢別体重",
    "maturity": "年齢別成熟率|年齢別成熟割合",
    "indices": "indices|index|indexes|surveys?|cpue|指標値|資源量指標値",
    "index_settings": "index settings?",
}


def _named_sheet(source: Source, name: str) -> Source | None:
    """The worksheet whose title says that it holds `name`, as a source of its own."""
    found = [
        grid
        for grid in source.worksheets
        if grid.sheet and (re.fullmatch(_SHEETS[name], split_header(grid.sheet)[0]) or means(grid.sheet, name, COHORT))
    ]
    found = [grid for grid in found if split_header(grid.sheet)[0] == name.replace("_", " ")] or found
    if len(found) != 1 or len(source.worksheets) == 1:
        return None
    return replace(source, name=f"{source.name}, sheet {found[0].sheet}", worksheets=found)


def _long(source: Source, forms: list[Form], settings: Settings) -> Records:
    """A companion with named columns. It has its own part of `columns`, and `by` only if it has those headers."""
    given = {name: header for name, header in (settings["columns"] or {}).items() if name in forms[0].required[1:]}
    header = find_header(source.worksheets, source.name, forms, given, None)
    by = settings["by"] if all(locate_all(header.cells, settings["by"], ",")) else None
    return read_records(source, forms, {**settings, "columns": given, "by": by})


def _biology(source: Source, name: str, settings: Settings) -> Records:
    options: dict[str, Any] = {"decimal": settings["decimal"]}
    if found := _lowestoft.read_table(source, name) or read_cross_table(source, name, options):
        return found
    # In a file that was given as the weights, a column of stock weights or of plain values is the weight.
    own = replace(COLUMNS[name], fallbacks=f"{COLUMNS[name].fallbacks}, value, data, 値")
    return _long(source, [Form("by age", ("age", name), ("year",), YEARLY | {name: own})], settings)


def _indices(source: Source, settings: Settings) -> Records:
    if surveys := _lowestoft.read_surveys(source):
        return surveys
    try:
        records = _long(source, [LONG_INDICES], settings)
        if (
            len({row.cells["year"] for row in records.rows}) < len(records.rows)
            or len({row.cells["index"] for row in records.rows}) == 1
        ):
            return records
    except MissingColumn:
        pass
    if wide := read_cross_table(source, "value", {"decimal": settings["decimal"]}, by_name=True):
        return wide
    raise InputError(f"{source.name}: no years were found. Give a column of years, and a named column for each index.")


def _companion(name: str, main: Source, settings: Settings) -> Records | None:
    """From the parameter if it is given, and else from the main workbook's sheet of that name."""
    if isinstance(settings[name], str | Source):
        opened = open_source(settings[name], {"encoding": settings["encoding"]})
        source: Source | None = _named_sheet(opened, name) or opened
    else:
        source = _named_sheet(main, name) if settings[name] is None else None
    if source is None:
        return None
    if name == "index_settings":
        return _long(source, [INDEX_SETTINGS], settings)
    return _indices(source, settings) if name == "indices" else _biology(source, name, settings)


def _by_rows(source: Source, settings: Settings) -> Records:
    """Weights and maturities are only a help, so doubt about which column holds them must not stop a run."""
    try:
        return read_records(source, [COHORT], settings)
    except InputError:
        if (settings["columns"] or {}).keys() & {"weight", "maturity"}:
            raise
        return read_records(source, [replace(COHORT, optional=_CLOCK)], settings)


def _catch(source: Source, settings: Settings) -> Records:
    crossed = _lowestoft.read_table(source, "catch") or read_cross_table(source, "catch", settings)
    if not crossed:
        return _by_rows(source, settings)
    has_cohorts = bool(re.search(r"year.?class|cohort|brood|年級", crossed.units["title"].lower()[-30:]))
    if "catch" not in (settings["columns"] or {}):
        if has_cohorts:
            raise InputError(
                f"{source.name}: its labels say year classes, and a table must be by the year of the catch. Rearrange "
                'it or, if each column is a cohort, take one with -p columns "catch=HEADER".'
            )
        return crossed
    records = _by_rows(source, settings)
    if not has_cohorts:
        records.log.warnings.append(
            f"This file looks like a table of ages by years, in which {quoted(records.log.columns['catch'])} is no "
            "cohort: cohorts run along the diagonals. Leave `columns` out to analyse the whole table."
        )
    return records


def is_table(records: Records) -> bool:
    """Several ages in each of several years make a table."""
    if not {"year", "age"} <= records.log.columns.keys():
        return False
    cells = {(row.cells["year"], row.cells["age"]) for row in records.rows}
    return all(1 < len({cell[axis] for cell in cells}) < len(cells) for axis in (0, 1))


def read(source: Source, settings: Settings) -> Records:
    """The catches and, if they make a table, whatever goes with it."""
    try:
        records = _catch(_named_sheet(source, "catch") or source, settings)
    except MissingColumn as error:
        table = "For a whole table, put years such as 2024 along one edge, and ages along the other."
        raise MissingColumn(error.finding, f"{error.args[1]} {table}") from None
    if not is_table(records):
        return records
    found = {name: _companion(name, source, settings) for name in COMPANIONS}
    return replace(records, companions={name: own for name, own in found.items() if own})
