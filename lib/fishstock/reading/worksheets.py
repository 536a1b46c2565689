"""A file's bytes to a grid of cells: encodings, delimiters, workbooks, and the limits on size."""

import codecs
import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from fishstock.reading.errors import InputError, listing, quoted

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 200_000
MAX_CELLS = 5_000_000
HEADER_SEARCH_ROWS = 200
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}

Cell = str | float | datetime.date
"""Text is stripped, and an empty cell is the empty string."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text that happens to decode as Japanese gives lone rare kanji, and none of these.
_JAPANESE = re.compile(r"[ぁ-んァ-ヶ０-９年月日計尾隻\u3000]|[一-龥]{2}")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\x1a"))


@dataclass
class Worksheet:
    """One way to see a file as cells: a worksheet, or the text split at one delimiter.

    `rows` is lazy, so that only the top of a rejected candidate is ever parsed. `merged` gives the value of
    each cell that a merged range covers, by (row, column).
    """

    rows: Iterator[list[Cell]]
    encoding: str = ""
    delimiter: str = ""
    sheet: str = ""
    merged: dict[tuple[int, int], Cell] = field(default_factory=dict)
    top: list[list[Cell]] = field(init=False)

    def __post_init__(self) -> None:
        self.top = list(islice(self.rows, HEADER_SEARCH_ROWS))


def read_bytes(path: Path) -> bytes:
    """The file's content, or the reason why it cannot be had."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name the CSV or xlsx files in it.")
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its permissions.") from None
    if len(content) > MAX_BYTES:
        raise _too_large(path.name, f"{MAX_BYTES // 10**6} MB")
    if not content.strip():
        raise InputError(f"{path.name}: the file is empty. It needs a header row and the data.")
    return content


def _too_large(name: str, limit: str) -> InputError:
    return InputError(f"{name}: the file is past the limit of {limit}. Split it, or sum it by day first.")


def decode(content: bytes, name: str, encoding: str | None) -> tuple[str, str]:
    """The text and its encoding: a byte-order mark, the one given, UTF-8, Japanese, and last cp1252."""
    marked = next((codec for mark, codec in _MARKS if content.startswith(mark)), None)
    if not (marked or encoding) and content.count(0) > len(content) / 8:
        marked = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    known = marked or encoding
    for codec in [known] if known else ["utf-8", "iso2022_jp", "euc_jp", "cp932", "cp1252"]:
        try:
            # What Japanese Windows calls Shift-JIS is the larger cp932.
            text = content.decode("cp932" if codecs.lookup(codec).name == "shift_jis" else codec)
        except UnicodeError:
            continue
        except LookupError:
            raise InputError(f"encoding: {quoted(codec)} is not known. Try utf-8, cp932 or cp1252.") from None
        if known or codec == "cp1252" or (codec == "utf-8" and "\x1b$" not in text) or _JAPANESE.search(text):
            if "\0" not in text:
                return text.translate(_INVISIBLE), codec
            break
    tried = f"as {known}" if known else "as text or as a workbook"
    raise InputError(f"{name}: cannot be read {tried}. Save it as CSV (UTF-8) or xlsx, or set `encoding`.")


def _text_rows(text: str, delimiter: str, name: str) -> Iterator[list[Cell]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield [cell.strip() for cell in row]
    except csv.Error:
        raise InputError(f"{name}, row {reader.line_num}: a quotation mark is not closed. Close it.") from None


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.date()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value * 100:.12g}%" if "%" in cell.number_format else float(value)
    if isinstance(value, datetime.date):
        return value
    return "" if value is None else str(value).translate(_INVISIBLE).strip()


def _worksheet(sheet: Any) -> Worksheet:
    # Walking the stored cells avoids the millions of blanks up to one stray formatted cell.
    stored: dict[int, dict[int, Cell]] = {}
    for (row, column), cell in sheet._cells.items():
        if cell.value is not None:
            stored.setdefault(row - 1, {})[column - 1] = _cell(cell)
    merged = {
        (row - 1, area.min_col - 1): stored.get(area.min_row - 1, {}).get(area.min_col - 1, "")
        for area in sheet.merged_cells.ranges
        for row in range(area.min_row + 1, area.max_row + 1)
    }
    rows = (stored.get(index, {}) for index in range(max(stored, default=-1) + 1))
    dense = ([row.get(column, "") for column in range(max(row, default=-1) + 1)] for row in rows)
    return Worksheet(dense, sheet=sheet.title, merged=merged)


def _workbook(content: bytes, name: str, sheet: str | None) -> list[Worksheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise _too_large(name, f"{MAX_UNPACKED_BYTES // 10**6} MB when unpacked")
            parts = [archive.read(part) for part in archive.namelist() if "worksheets/" in part]
        if any(part.count(b"</row>") > MAX_ROWS for part in parts):
            raise _too_large(name, f"{MAX_ROWS:,} rows")
        from openpyxl import load_workbook

        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, not values
            sheets = load_workbook(io.BytesIO(content), data_only=True).worksheets
    except InputError:
        raise
    except Exception:  # openpyxl has no one error for a damaged file
        raise InputError(f"{name}: not a readable xlsx workbook. Save it again as xlsx or CSV.") from None
    if sheet is None:
        return [_worksheet(one) for one in sheets if one.sheet_state == "visible"]
    chosen = [one for one in sheets if one.title.strip().casefold() == sheet.strip().casefold()]
    if not chosen and sheet.isdecimal() and 1 <= int(sheet) <= len(sheets):
        chosen = [sheets[int(sheet) - 1]]
    if not chosen:
        titles = listing(quoted(one.title) for one in sheets)
        raise InputError(f"{name}: no sheet {quoted(sheet)}. Set `sheet` to a name, or a number from 1: {titles}.")
    return [_worksheet(chosen[0])]


def candidates(content: bytes, name: str, sheet: str | None, encoding: str | None) -> list[Worksheet]:
    """Every worksheet, or the text under every delimiter. The headers decide which is the table."""
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content, name, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: this is an old .xls file, or has a password. Save it as plain xlsx or CSV.")
    text, codec = decode(content, name, encoding)
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise _too_large(name, f"{MAX_ROWS:,} rows")
    if max(map(text.count, DELIMITERS)) > MAX_CELLS:
        raise _too_large(name, f"{MAX_CELLS:,} cells")
    return [Worksheet(_text_rows(text, delimiter, name), codec, delimiter) for delimiter in DELIMITERS]
