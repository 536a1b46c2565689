"""What a workbook can hide: merged headers, formulas with no value, filtered rows, and sheer size."""

import io
import zipfile

import openpyxl
import pytest
from pytest import approx

from fishstock import InputError, assess
from fishstock.reading import workbooks
from helpers import BASS, ROOT, warned, write

ROWS = [[day, catch, 7] for day, catch in enumerate(BASS, 1)]
HEADER = ["day", "catch", "effort"]


def saved(rows, edit=lambda sheet: None):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save(buffer)
    return buffer.getvalue()


def stock(tmp_path, content, **given):
    return assess("ishioka1982", write(tmp_path, content, "data.xlsx"), **given)


@pytest.mark.parametrize("parts", [("males", "females"), ("雄", "雌")])
def test_a_merged_header_over_two_columns_stops_and_its_advice_gives_the_whole(tmp_path, parts):
    rows = [["day", "Catch", None, "effort"], [None, *parts], *([d, c // 2, c - c // 2, e] for d, c, e in ROWS)]
    content = saved(rows, lambda sheet: sheet.merge_cells("B1:C1"))
    with pytest.raises(InputError, match=rf"(?s){parts[0]}.*{parts[1]}.*'catch': '.*\+"):
        stock(tmp_path, content)
    assert stock(tmp_path, content, columns="catch=2+3")["n0"] == approx(1139, abs=0.5)


@pytest.mark.parametrize("at", [3, 9])
def test_a_row_of_unsaved_formulas_is_not_dropped(tmp_path, at):
    rows = [[f"={value}" for value in row] if number == at else row for number, row in enumerate(ROWS)]
    with pytest.raises(InputError, match=rf"row {at + 2}: .*no saved value"):
        stock(tmp_path, saved([HEADER, *rows]))


def test_hidden_rows_are_counted_with_a_warning(tmp_path):
    results = stock(tmp_path, saved([HEADER, *ROWS], lambda sheet: sheet.row_dimensions.group(3, 4, hidden=True)))
    assert warned(results, "2 hidden or filtered rows") and results["total_catch"] == sum(BASS)


@pytest.mark.parametrize(
    "addition",
    [b'<mergeCells><mergeCell ref="E1:H1048576"/></mergeCells>', b"<c ></c>" * (workbooks.MAX_CELLS + 1)],
    ids=["merged", "cells"],
)
def test_the_limits_hold_before_loading(tmp_path, monkeypatch, addition):
    with zipfile.ZipFile(io.BytesIO(saved([HEADER, *ROWS]))) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as book:
        for name, part in parts.items():
            book.writestr(name, part.replace(b"</sheetData>", b"</sheetData>" + addition))
    monkeypatch.setattr(openpyxl, "load_workbook", None)
    with pytest.raises(InputError, match="past the limit"):
        stock(tmp_path, buffer.getvalue())


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_and_open_formats(suffix):
    """Each has the bass by date from 1 October, with a title, the third row of data hidden, and a sheet of notes."""
    results = assess("ishioka1982", ROOT / "tests" / "data" / f"bass.{suffix}")
    assert results["n0"] == approx(1139, abs=0.5) and "2024-10-01" in results["answer"]
    assert warned(results, "(row 5)")
