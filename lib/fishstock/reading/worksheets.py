"""A file's bytes to worksheets of cells: encodings, delimiters, and the limits on size."""

import codecs
import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from fishstock.reading.cells import (
    DELIMITERS,
    HEADER_SEARCH_ROWS,
    INVISIBLE,
    MAX_BYTES,
    MAX_CELLS,
    MAX_ROWS,
    SPACES,
    Cell,
    Worksheet,
    too_large,
)
from fishstock.reading.errors import InputError, quoted
from fishstock.reading.workbooks import read_workbook

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text that happens to decode as Japanese gives lone rare kanji, and none of these.
_JAPANESE = re.compile(r"[ぁ-んァ-ヶ０-９年月日計尾隻\u3000]|[一-龥]{2}")
_WORD = re.compile(r'"[^"]*"|\S+(?: [(\[（][^)\]）]*[)\]）])?')


def at_home(path: str | Path) -> Path:
    """The path with ~ as the home folder. Excel's ~$season.xlsx is just a name."""
    return Path(os.path.expanduser(path))


def read_bytes(path: Path) -> bytes:
    """The file's content, or the reason why it cannot be had."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name the data files in it.")
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its permissions.") from None
    if len(content) > MAX_BYTES:
        raise too_large(path.name, f"{MAX_BYTES // 10**6} MB")
    if not content.strip():
        raise InputError(f"{path.name}: the file is empty. It needs a header row and the data.")
    return content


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
                return text.translate(INVISIBLE), codec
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


def _spaced_rows(text: str) -> list[list[Cell]]:
    """Text aligned with spaces. A unit in brackets stays with its header, and so does a word one space away."""
    lines = text.splitlines()
    rows: list[list[Cell]] = [[word.strip('"') for word in _WORD.findall(line)] for line in lines]
    ((usual, _),) = Counter(map(len, filter(None, rows))).most_common(1) or [(0, 0)]
    for index, line in enumerate(lines[:HEADER_SEARCH_ROWS]):
        if len(rows[index]) != usual and len(wide := re.split(r"\s{2,}|\t", line.strip())) == usual:
            rows[index] = list(wide)
    return rows


def candidates(content: bytes, name: str, sheet: str | None, encoding: str | None) -> list[Worksheet]:
    """Every worksheet, or the text under every delimiter. The headers decide which is the table."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(content, name, sheet)
    text, codec = decode(content, name, encoding)
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise too_large(name, f"{MAX_ROWS:,} rows")
    if max(map(text.count, DELIMITERS)) > MAX_CELLS:
        raise too_large(name, f"{MAX_CELLS:,} cells")
    found = [Worksheet(_text_rows(text, mark, name), codec, mark) for mark in DELIMITERS]
    if re.search(r"[\d\"][ \u3000]+[-\d\"]", text[:50_000]):
        if len(re.findall(r"\s+", text)) > MAX_CELLS:
            raise too_large(name, f"{MAX_CELLS:,} cells")
        found.append(Worksheet(iter(_spaced_rows(text)), codec, SPACES))
    return found
