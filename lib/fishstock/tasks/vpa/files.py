"""The tables that go with a stock's catches: which file or worksheet holds each, and in what layout."""

import re
from dataclasses import replace

from fishstock.reading import lowestoft as _lowestoft
from fishstock.reading.cross_tables import cross_records, find_cross_table
from fishstock.reading.errors import InputError, MissingColumn, listing, quoted
from fishstock.reading.forms import Column
from fishstock.reading.headers import likeliest_header, locate_all, means, split_header
from fishstock.reading.parameters import Settings, as_list
from fishstock.reading.records import Records, read_records
from fishstock.reading.sources import Source, open_source
from fishstock.tasks.common.vocabulary import COLUMNS, YEARLY, Form

CLOCK = ("age", "period", "year", "date", "natural_mortality", "duration")
# R's FLR heads the values of any table "data".
_CATCH = replace(COLUMNS["catch"], fallbacks=f"{COLUMNS['catch'].fallbacks}, data")
COHORT = Form("catch by age or period", ("catch",), (*CLOCK, "weight", "maturity"), YEARLY | {"catch": _CATCH})
LONG = Form(
    "catch by year and age, one row for each",
    ("catch", "year", "age"),
    ("natural_mortality", "weight", "stock_weight", "maturity"),
    COHORT.vocabulary,
)
LONG_INDICES = Form("indices, one row for each value", ("index", "year", "value"), (), YEARLY)
INDEX_SETTINGS = Form("index settings", ("index", "follows"), ("first_age", "last_age", "age", "timing", "b"))
BIOLOGY = ("natural_mortality", "weight", "maturity", "catch_weight", "f_before_spawning", "m_before_spawning")
COMPANIONS = (*BIOLOGY, "indices", "index_settings")

_VOCABULARY = YEARLY | {
    "catch_weight": Column(
        "mean weight in the catch", "catch wt, cw, weca, wcatch, 漁獲物体重", COLUMNS["weight"].names + ", weight, wt"
    ),
    "f_before_spawning": Column("the share of F before spawning", "pf, fprop, harvest spwn", "share"),
    "m_before_spawning": Column("the share of M before spawning", "pm, mprop, m spwn", "share"),
}
_SHEETS = {
    "catch": "catch at age|catch numbers|cn|年齢別漁獲尾数",
    "natural_mortality": "mortality",
    "weight": "weights|sw|west|stock weights?|年齢別平均体重|年齢別体重",
    "maturity": "年齢別成熟率|年齢別成熟割合",
    "catch_weight": "catch weights",
    "indices": "indices|index|indexes|surveys?|cpue|指標値|資源量指標値",
    "index_settings": "index settings?",
}


def named_sheet(source: Source, name: str) -> Source | None:
    """The worksheet whose title says that it holds `name`, as a source of its own."""
    book = source.worksheets[0].book if source.worksheets else []
    form = Form("sheets", (), (), _VOCABULARY)
    titles = {grid.sheet: split_header(grid.sheet)[0] for grid in book}

    def is_for(title: str, role: str) -> bool:
        is_usual = means(title, role, form, surely=role == "catch_weight")
        return is_usual or bool(re.fullmatch(_SHEETS.get(role, "$^"), titles[title]))

    found = [grid for grid in book if is_for(grid.sheet, name)]
    if name in ("catch", "weight"):  # the weights in the catch serve as the stock's only if there are no others
        own = [grid for grid in found if not is_for(grid.sheet, "catch_weight")]
        found = own or (found if name == "weight" else [])
    elif name == "catch_weight":
        found = [
            grid
            for grid in found
            if not re.fullmatch(r"weights?|wt|.*mean.*|.*体重", titles[grid.sheet]) or "漁獲" in grid.sheet
        ]
    found = [grid for grid in found if titles[grid.sheet] == name.replace("_", " ")] or found
    if len(book) == 1 or not found or (len(found) > 1 and name == "catch"):
        return None
    if len(found) > 1:
        raise InputError(
            f"{source.name}: the sheets {listing(quoted(grid.sheet) for grid in found)} could each hold the "
            f"{name.replace('_', ' ')}. Rename the right one to {name}."
        )
    return Source(
        f"{source.name}, sheet {found[0].sheet}", source.sha256, found, notes=source.notes if name == "catch" else ()
    )


def _long(source: Source, form: Form, settings: Settings) -> Records:
    """A table with named columns. Of `columns` and `by`, it takes the parts that name its own headers."""
    cells = likeliest_header(source.worksheets, source.name, [form], {}, None).cells
    stated = {name: text for name, text in settings["columns"].items() if name in settings["stated"]}
    given = {
        name: text
        for name, text in stated.items()
        if name in form.names and all(locate_all(cells, text, "+")) and text[0] != "#"
    }
    by = settings["by"] if all(locate_all(cells, settings["by"], ",")) else None
    return read_records(source, [form], {"decimal": settings["decimal"], "columns": given, "by": by})


def _biology(source: Source, name: str, settings: Settings) -> Records:
    if found := _lowestoft.read_table(source, name):
        return found
    if cross := find_cross_table(source):
        return cross_records(source, cross, name, {"decimal": settings["decimal"]})
    # In a file that was given as the weights, a column of stock weights or of plain values is the weight.
    own = replace(_VOCABULARY[name], fallbacks=f"{_VOCABULARY[name].fallbacks}, value, data, 値")
    optional = ("year", "stock_weight") if name == "weight" else ("year",)
    return _long(source, Form("by age", ("age", name), optional, _VOCABULARY | {name: own}), settings)


def _indices(source: Source, settings: Settings) -> Records:
    if surveys := _lowestoft.read_surveys(source):
        return surveys
    try:
        records = _long(source, LONG_INDICES, settings)
        years, names = ({row.cells[name] for row in records.rows} for name in ("year", "index"))
        if len(years) < len(records.rows) or len(names) == 1:
            return records
    except MissingColumn:
        pass
    if cross := find_cross_table(source, "index"):
        return cross_records(source, cross, "value", {"decimal": settings["decimal"]})
    raise InputError(f"{source.name}: no years were found. Give a column of years, and a named column for each index.")


def _sources(name: str, main: Source, settings: Settings) -> list[Source]:
    """From the parameter if it is given, and else from the stock's folder or the main workbook's sheet of that name."""
    if settings.get(name) is None:
        sheet = named_sheet(main, name)
        return main.beside.get(name) or ([sheet] if sheet else [])
    files = [one for one in as_list(settings[name]) if isinstance(one, str | Source)]
    opened = [open_source(one, {"encoding": settings["encoding"]}) for one in files]
    return [named_sheet(source, name) or source for source in opened]


def companions(main: Source, settings: Settings) -> dict[str, Records]:
    """Each table that goes with the catches, by its parameter. Survey files after the first are numbered."""
    found = {}
    for name in COMPANIONS:
        for number, source in enumerate(_sources(name, main, settings)):
            if name == "indices":
                found[f"indices {number}" if number else name] = _indices(source, settings)
            elif name == "index_settings":
                found[name] = _long(source, INDEX_SETTINGS, settings)
            else:
                found[name] = _biology(source, name, settings)
    return found
