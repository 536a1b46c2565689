"""The worksheets of an xlsx, xls or ods workbook, with its merged cells, hidden rows and unsaved formulas."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from fishstock.reading.cells import (
    INVISIBLE,
    MAX_CELLS,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    Cell,
    Unsaved,
    Worksheet,
    too_large,
)
from fishstock.reading.errors import Cure, InputError, listing, quoted

# openpyxl makes an object of every merged cell, and is slow about it.
MAX_MERGED_CELLS = 200_000
_HYPERLINKS = re.compile(rb"<(\w+:|)hyperlinks\b[^>]*(?<!/)>.*</\1hyperlinks>", re.DOTALL)

Stored = dict[int, dict[int, Cell]]
"""The cells that hold something, by row and then column, from 0."""
Sheets = Iterator[tuple[Worksheet, bool]]
"""Each worksheet, and whether it is visible."""


def _cell(value: Any, number_format: str = "") -> Cell:
    if isinstance(value, datetime.datetime):
        return value.date()
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A per cent sign that is quoted or escaped is only a label, and does not scale the value.
        is_share = "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
        return f"{value * 100:.12g}%" if is_share else float(value)
    if isinstance(value, datetime.date):
        return value
    return "" if value is None else str(value).translate(INVISIBLE).strip()


def _worksheet(
    kind: str, title: str, stored: Stored, merges: Iterable[tuple[int, int, int]], hidden: Iterable[int]
) -> Worksheet:
    """`merges` give each merged range's first row, last row and first column."""
    merged = {
        (row, column): stored.get(first, {}).get(column, "")
        for first, last, column in merges
        for row in range(first + 1, last + 1)
    }
    rows = (stored.get(index, {}) for index in range(max(stored, default=-1) + 1))
    dense = ([row.get(column, "") for column in range(max(row, default=-1) + 1)] for row in rows)
    return Worksheet(dense, kind, sheet=title, merged=merged, hidden=set(hidden))


def _check_size(name: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS:
        raise too_large(name, f"{MAX_ROWS:,} rows")
    if cells > MAX_CELLS:
        raise too_large(name, f"{MAX_CELLS:,} cells")


def _unsaved(values: Any, formulas: Any, never_calculated: bool) -> dict[tuple[int, int], Unsaved]:
    """A script that writes formulas leaves their values empty, or sets them all to 0."""
    found = {place: values.cell(*place) for place, cell in formulas._cells.items() if cell.data_type == "f"}
    placeholders = never_calculated and not any(cell.value for cell in found.values())
    return {
        place: Unsaved(formula if isinstance(formula := formulas.cell(*place).value, str) else "=...")
        for place, cell in found.items()
        if placeholders or (cell.value is None and cell.data_type not in ("s", "str"))
    }


def _without_hyperlinks(archive: zipfile.ZipFile) -> bytes:
    """The workbook less its hyperlinks, since openpyxl makes an object for every cell that one covers."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            copy.writestr(name, _HYPERLINKS.sub(b"", part) if "worksheets/" in name else part)
    return buffer.getvalue()


def _xlsx(content: bytes, name: str, archive: zipfile.ZipFile) -> Sheets:
    from openpyxl import load_workbook
    from openpyxl.utils import range_boundaries

    parts = [archive.read(part) for part in archive.namelist() if "worksheets/" in part]
    cells = sum(part.count(b"<c ") + part.count(b"<c>") + part.count(b":c ") for part in parts)
    _check_size(name, max(part.count(b"row>") for part in parts), cells)
    areas = [area.decode() for part in parts for area in re.findall(rb'mergeCell ref="([^"]+)"', part)]
    corners = map(range_boundaries, areas)
    if sum((right - left + 1) * (bottom - top + 1) for left, top, right, bottom in corners) > MAX_MERGED_CELLS:
        raise InputError(f"{name}: the file is past the limit of {MAX_MERGED_CELLS:,} merged cells. Unmerge them.")
    if any(b"hyperlinks" in part for part in parts):
        content = _without_hyperlinks(archive)
    book = load_workbook(io.BytesIO(content), data_only=True)
    has_formulas = any(re.search(rb"[<:]f[ >]", part) for part in parts)
    formulas = load_workbook(io.BytesIO(content)) if has_formulas else None
    never_calculated = any(b'fullCalcOnLoad="1"' in archive.read(p) for p in archive.namelist() if "workbook.xml" in p)
    for sheet in book.worksheets:
        # Walking the stored cells avoids the millions of blanks up to one stray formatted cell.
        found = {
            at: _cell(cell.value, cell.number_format) for at, cell in sheet._cells.items() if cell.value is not None
        }
        found |= _unsaved(sheet, formulas[sheet.title], never_calculated) if formulas else {}
        stored: Stored = {}
        for (row, column), cell in found.items():
            stored.setdefault(row - 1, {})[column - 1] = cell
        _check_size(name, max(stored, default=0), sum(map(max, stored.values())))
        merges = ((area.min_row - 1, area.max_row - 1, area.min_col - 1) for area in sheet.merged_cells.ranges)
        hidden = (row - 1 for row, size in sheet.row_dimensions.items() if size.hidden)
        yield _worksheet("xlsx", sheet.title, stored, merges, hidden), sheet.sheet_state == "visible"


def _xls(content: bytes, name: str) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def read(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN):
            return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else str(bool(cell.value))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _cell(cell.value, style.format_str if style else "")

    for sheet in book.sheets():
        _check_size(name, sheet.nrows, sum(map(sheet.row_len, range(sheet.nrows))))
        stored = {row: dict(enumerate(map(read, sheet.row(row)))) for row in range(sheet.nrows)}
        merges = ((first, min(end, sheet.nrows) - 1, column) for first, end, column, _ in sheet.merged_cells)
        hidden = (row for row, info in sheet.rowinfo_map.items() if info.hidden)
        yield _worksheet("xls", sheet.name, stored, merges, hidden), not sheet.visibility


def _attribute(tag: str, name: str) -> int:
    found = re.search(rf'{name}="(\d+)"', tag)
    return int(found[1]) if found else 1


def _ods_layout(table: str, name: str) -> tuple[list[tuple[int, int, int]], list[int], dict[tuple[int, int], Cell]]:
    """A table's merges, hidden rows, per cent cells and unsaved formulas, which calamine does not report.

    It also checks the table's size.
    """
    merges = []
    special: dict[tuple[int, int], Cell] = {}
    hidden: list[int] = []
    row = following = column = widest = 0
    concealed = False
    for tag in re.findall(r"<table:(?:table-row|table-cell|covered-table-cell)(?=[ />])[^>]*>(?:\s*<text:p)?", table):
        if tag.startswith("<table:table-row"):
            row, column = following, 0
            following += _attribute(tag, "rows-repeated")
            concealed = bool(re.search(r'visibility="(collapse|filter)"', tag))
            continue
        span = _attribute(tag, "columns-repeated")
        if "value-type=" in tag:
            widest = max(widest, column + span)
            _check_size(name, following, following * widest)
            merges.append((row, min(row + _attribute(tag, "rows-spanned") - 1, MAX_ROWS), column))
            if concealed:
                hidden += range(row, following)
            if 'value-type="percentage"' in tag and (share := re.search(r'office:value="([^"]+)"', tag)):
                places = product(range(row, following), range(column, column + span))
                special |= dict.fromkeys(places, _cell(float(share[1]), "%"))
        # A formula that gave empty text has an empty paragraph. One that was never calculated has none.
        elif "table:formula=" in tag and not tag.endswith("<text:p"):
            special[row, column] = Unsaved("=...")
        column += span
    return merges, hidden, special


def _ods(content: bytes, name: str, archive: zipfile.ZipFile) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    layouts = [_ods_layout(table, name) for table in archive.read("content.xml").decode().split("<table:table ")[1:]]
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about, (merges, hidden, special) in zip(book.sheets_metadata, layouts):
        rows = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        stored = {index: dict(enumerate(map(_cell, row))) for index, row in enumerate(rows)}
        for (row, column), cell in special.items():
            stored.setdefault(row, {})[column] = cell
        yield _worksheet("ods", about.name, stored, merges, hidden), about.visible == SheetVisibleEnum.Visible


def _all_sheets(content: bytes, name: str) -> list[tuple[Worksheet, bool]]:
    if not content.startswith(b"PK"):
        return list(_xls(content, name))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large(name, f"{MAX_UNPACKED_BYTES // 10**6} MB when unpacked")
        return list((_ods if "content.xml" in archive.namelist() else _xlsx)(content, name, archive))


def read_workbook(content: bytes, name: str, sheet: str | None) -> list[Worksheet]:
    """The visible worksheets, or the one that `sheet` names or numbers."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, not values
            sheets = _all_sheets(content, name)
    except InputError:
        raise
    except Exception:  # the libraries have no one error for a damaged file
        raise InputError(
            f"{name}: not a readable xlsx, xls or ods workbook. Remove any password, and save it again as xlsx or CSV."
        ) from None
    shown = [one for one, visible in sheets if visible]
    for one, _ in sheets:
        one.book = shown
    if sheet is None:
        return shown
    chosen = [one for one, _ in sheets if one.sheet.strip().casefold() == sheet.strip().casefold()]
    if not chosen and sheet.isdecimal() and 1 <= int(sheet) <= len(sheets):
        chosen = [sheets[int(sheet) - 1][0]]
    if not chosen:
        titles = listing(quoted(one.sheet) for one, _ in sheets)
        raise InputError(
            f"{name}: no sheet {quoted(sheet)}. Set `sheet` to a name, or a number from 1: {titles}.",
            cures=[Cure({"sheet": one.sheet}, f"To read the sheet {quoted(one.sheet)}") for one in shown],
        )
    return chosen[:1]
