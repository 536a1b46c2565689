"""Files as they are really saved must read as the clean one does."""

import io
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock.papers import PAPERS
from fishstock.reading import worksheets
from fishstock.reading.errors import InputError
from helpers import load, table, write

DAYS = [date(2024, 10, day) for day in (2, 3, 4, 13)]
CATCH, EFFORT = [1946.5, 1036, 811, 619], [15, 17.5, 15, 14]
CLEAN = table(date=DAYS, catch=CATCH, effort=EFFORT)
BODY = CLEAN.split("\n", 1)[1]
JAPANESE = "令和6年度 ガザミ漁獲成績\n\n日付,漁獲量（kg）,努力量,備考\n" + BODY + "合　計,4412.5,61.5\n※ 速報値\n"
GERMAN = "Datum;Catch;Effort;Größe\n" + "".join(
    f"{day:%d.%m.%Y};{catch};{effort};é\n"
    for day, catch, effort in zip(DAYS, ["1.946,5", "1.036", "811", "619"], ["15", "17,5", "15", "14"])
)


def workbook(merge=None, **sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if merge:
        sheet.merge_cells(merge)
    book.save(buffer)
    return buffer.getvalue()


ROWS = [["Date", "Catch", "Effort"], *zip(DAYS, CATCH, EFFORT)]
FORMS = {
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    **{codec: JAPANESE.encode(codec) for codec in ("utf-8", "cp932", "euc_jp", "iso2022_jp")},
    "German": GERMAN.encode("cp1252"),
    "thousands": CLEAN.replace("1946.5", '"1,946.5"').replace("1036", "1 036"),
    "full width": CLEAN.translate({code: code + 0xFEE0 for code in b"0123456789.-"}),
    "title, margins and notes": "Catch\n,,\n"
    + "".join(f",{line},\n\n" for line in CLEAN.split())
    + ",Source: us, 2024\n",
    "labelled total": CLEAN + "Total (4 days),4412.5,61.5\nMean,1103,15\n",
    "total in the middle": CLEAN.replace("2024-10-13", "10月小計,3793.5,47.5\n2024-10-13"),
    "unlabelled total": CLEAN + ",4412.5,61.5\n",
    "remarks that sound like totals": table(
        date=DAYS, catch=CATCH, effort=EFFORT, sea=["average", "total", "平均", ""]
    ),
    "units in headers": " DATE ,Total Catch [kg],effort_hours\n" + BODY,
    "units in cells": table(date=DAYS, catch=[f"{c} kg" for c in CATCH], effort=[f"{e}隻" for e in EFFORT]),
    "units in a row": "date,catch,effort\n,kg,-\n" + BODY,
    "repeated header": CLEAN.replace("2024-10-13", "date,catch,effort\n2024-10-13"),
    "dates under any header": "when,landings,boats\n" + BODY,
    "dates under day": "day,catch,effort\n" + BODY,
    "dates not filled in": CLEAN + "2024-10-14,,\n2024-10-15,,\n",
    "aligned with spaces": "".join(f"{a!s:<12}{b:>9}{c:>8}\n" for a, b, c in ROWS),
    "backwards": table(date=DAYS[::-1], catch=CATCH[::-1], effort=EFFORT[::-1]),
    "split date": table(年=[2024] * 4, 月=[10] * 4, 日=[2, 3, 4, 13], catch=CATCH, effort=EFFORT),
    "logbook": "date,boat,catch,effort\n2024-10-02,A,946.5,10\n2024-10-02,B,1000,5\n2024-10-02,小計,1946.5,15\n"
    + "".join(f"{day},A,{catch},{effort}\n" for day, catch, effort in ROWS[2:]),
    "workbook": workbook(notes=[["Read me"]], data=[["Title"], [], *ROWS, ["合計", "=SUM(B4:B7)", "=SUM(C4:C7)"]]),
    "merged dates": workbook("A2:A3", data=[ROWS[0], [DAYS[0], 946.5, 10], [None, 1000, 5], *ROWS[2:]]),
}
DATE_STYLES = [
    *(f"{{0:{style}}}".format for style in ("%Y/%m/%d", "%Y.%m.%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", "%Y%m%d")),
    *(f'"{{0:{style}}}"'.format for style in ("%B %d, %Y", "%a %d %B %Y", "%Y-%m-%dT08:30:00+09:00")),
    lambda day: f"2024年10月{day.day}日(水)",
    lambda day: f"令和6年10月{day.day}日",
    lambda day: f"R6.10.{day.day}",
    lambda day: 45565 + day.day,
]
FORMS |= {
    f"dates as {style(DAYS[0])}": table(date=map(style, DAYS), catch=CATCH, effort=EFFORT) for style in DATE_STYLES
}


def assert_is_the_clean_season(inputs):
    assert inputs.labels == [day.isoformat() for day in DAYS]
    assert (inputs.season.catch.tolist(), inputs.season.effort.tolist()) == (CATCH, EFFORT)
    assert inputs.season.time.tolist() == [0, 1, 2, 11]


@pytest.mark.parametrize("form", FORMS)
def test_every_saved_form_reads_the_same(tmp_path, form):
    assert_is_the_clean_season(load("ishioka1982", write(tmp_path, FORMS[form]))[0])


def test_the_log_says_what_was_read(tmp_path):
    inputs, log = load("ishioka1982", write(tmp_path, FORMS["cp932"]))
    assert (log.format, log.columns["catch"], log.rows_used) == ("cp932 text with commas", "漁獲量（kg）", 4)
    assert [row for row, _ in log.left_out] == [1, 8, 9] and log.ignored_columns == ["備考"]
    assert (inputs.unit, inputs.counts) == ("kg", False)
    assert "5 rows were summed into 4 days." in load("ishioka1982", write(tmp_path, FORMS["logbook"]))[1].notes
    assert load("ishioka1982", write(tmp_path, FORMS["German"]))[1].ignored_columns == ["Größe"]


@pytest.mark.parametrize(
    ("content", "parameter", "value"),
    [
        (table(date=DAYS, catch=CATCH, 漁獲尾数=[1] * 4, effort=EFFORT), "columns", "catch=catch"),
        (table(date=DAYS, kept=CATCH, gear=EFFORT), "columns", '{"catch": "kept", "effort": 3}'),
        (workbook(a=[ROWS[0], ROWS[1]], b=ROWS), "sheet", "b"),
        (workbook(a=[ROWS[0], ROWS[1]], b=ROWS), "sheet", 2),
        (JAPANESE.replace("※", "").encode("gbk"), "encoding", "gbk"),
    ],
)
def test_doubt_names_the_parameter_that_settles_it(tmp_path, content, parameter, value):
    path = write(tmp_path, content)
    with pytest.raises(InputError, match=f"`{parameter}`"):
        load("ishioka1982", path)
    assert_is_the_clean_season(load("ishioka1982", path, **{parameter: value})[0])


def test_a_year_is_asked_for_only_where_it_matters(tmp_path):
    path = write(tmp_path, table(date=[f"10月{day.day}日" for day in DAYS], catch=CATCH, effort=EFFORT))
    assert load("ishioka1982", path)[0].season.time.tolist() == [0, 1, 2, 11]
    assert_is_the_clean_season(load("ishioka1982", path, default_year=2024)[0])
    path = write(tmp_path, table(date=["27 Feb", "28 Feb", "1 Mar"], catch=[9, 6, 4], effort=[1] * 3))
    with pytest.raises(InputError, match="`default_year`"):
        load("ishioka1982", path)
    assert [load("ishioka1982", path, default_year=year)[0].season.time[-1] for year in (2023, 2024)] == [2, 3]


def test_day_against_month_is_never_guessed(tmp_path):
    path = write(tmp_path, table(date=["02/10/2024", "03/10/2024", "04/10/2024"], catch=[9, 6, 4], effort=[1] * 3))
    with pytest.raises(InputError, match=r"row 2.*`date_order`"):
        load("ishioka1982", path)
    assert load("ishioka1982", path, date_order="dmy")[0].labels[1] == "2024-10-03"
    assert load("ishioka1982", path, date_order="mdy")[0].labels[1] == "2024-03-10"


def test_a_mark_that_could_be_decimal_or_thousands_is_never_guessed(tmp_path):
    path = write(tmp_path, "catch;effort\n1.036;2\n811;2\n619;2\n")
    with pytest.raises(InputError, match="`decimal`"):
        load("ishioka1982", path)
    assert [load("ishioka1982", path, decimal=mark)[0].season.catch[0] for mark in ",."] == [1036, 1.036]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("811", "-811"), "row 4, column 'catch': '-811' is negative"),
        (CLEAN.replace("811", "lots"), "row 4, column 'catch': 'lots' is not a number"),
        (CLEAN.replace("811", "81¹"), "row 4, column 'catch'.* not a number"),
        (CLEAN.replace("811", "0.8 t"), "row 4, column 'catch'.* not a number"),
        (CLEAN.replace("811", "8%"), "row 4, column 'catch'.* not a number"),
        (CLEAN.replace("811", "1e99"), "row 4, column 'catch'.* outside"),
        (CLEAN.replace("811,15", ","), "row 4, column 'effort': the value is missing"),
        (CLEAN.replace("619", ""), "row 5, column 'catch': the value is missing"),
        (CLEAN.replace("811,15", "811,0"), "row 4, column 'effort'.* has a catch"),
        (CLEAN.replace("2024-10-04", ""), "row 4, column 'date': the date is missing"),
        (CLEAN.replace("10-04", "10-32"), "row 4, column 'date'.* not a date"),
        (CLEAN.replace("1036", "1,036"), "row 3: it has 4 cells"),
        (CLEAN.replace("811", '"8,5"'), "row 4, column 'catch'.* decimal mark"),
        ("catch,effort\n9,1\nbad,day\n6,1\n4,1\n", "row 3, column 'effort'"),
        ("catch,effort\n9,1\n6,1\n5,1\n#DIV/0!,#DIV/0!\n", "row 5"),
        ("day,catch,effort\n30,9,1\n31,6,1\n1,5,1\n2,3,1\n", "row 4.* starts the count again"),
        ("catch,effort\n9,1\n6,2\n", "too few rows"),
        ("catch,effort\n", "no data rows"),
        ("9,1\n6,1\n4,1\n", "no header row"),
        (" \n", "empty"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "not a readable xlsx, xls or ods"),
        (workbook(data=ROWS)[:200], "not a readable xlsx"),
        (workbook(data=[*ROWS, [datetime(2024, 10, 14), "=1+1", 1]]), "row 6: column 'Catch' has a formula"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_bad_input_names_the_file_row_and_column(tmp_path, content, message):
    with pytest.raises(InputError, match=f"^data.csv.*{message}"):
        load("ishioka1982", write(tmp_path, content))


@pytest.mark.parametrize(
    ("rows", "filler"), [(worksheets.MAX_ROWS + 1, "1,1\n"), (1, "1" * worksheets.MAX_BYTES)], ids=["rows", "bytes"]
)
def test_files_past_the_limits_are_refused(tmp_path, rows, filler):
    with pytest.raises(InputError, match="past the limit"):
        load("ishioka1982", write(tmp_path, "catch,effort\n" + filler * rows))


@pytest.mark.parametrize(("header", "line"), [("size", "{},5"), ("size (t),", "{}.5,")])
def test_a_single_column_is_not_split_at_the_wrong_mark(tmp_path, header, line):
    inputs, _ = load("niwa2004", write(tmp_path, "\n".join([header, *map(line.format, range(12))])), class_width=0.5)
    assert inputs.equal.count.tolist() == [0, 1] * 12


@pytest.mark.parametrize(
    "clock",
    [{"pass": [2, 1, 3, 5]}, {"year": [2002, 2001, 2003, 2005]}, {"年": [2023] * 2 + [2024] * 2, "月": [12, 11, 1, 3]}],
)
def test_periods_months_and_years_are_sorted_and_keep_their_gaps(tmp_path, clock):
    season = load("ishioka1982", write(tmp_path, table(**clock, catch=[7, 9, 5, 3], effort=[1] * 4)))[0].season
    assert (season.catch.tolist(), season.time.tolist()) == ([9, 7, 5, 3], [0, 1, 2, 4])


def test_seasons_are_not_pooled_silently(tmp_path):
    rows = {"catch": [9, 7, 5] * 2, "effort": [1] * 6}
    path = write(tmp_path, table(species="aaabbb", **rows))
    assert "pooled" in load("ishioka1982", path)[1].warnings[0]
    assert not load("ishioka1982", path, by="species", season_name="b")[1].warnings
    with pytest.raises(InputError, match=r"row 5.*`by`"):
        load("ishioka1982", write(tmp_path, table(year=[2023] * 3 + [2024] * 3, day=[1, 2, 3] * 2, **rows)))


def test_a_closed_day_keeps_its_place_in_time(tmp_path):
    path = write(tmp_path, "catch,effort,note\n9,1,\n,,休漁\n0,0,\n6,1,\n4,1,\n")
    assert load("ishioka1982", path)[0].season.effort.tolist() == [1, 0, 0, 1, 1]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"natural_mortalty": 0.1}, "Did you mean 'natural_mortality'"),
        ({"natural_mortality": -1}, "at least 0"),
        ({"natural_mortality": "nan"}, "must be a number"),
        ({"natural_mortality": 9}, "no fish would survive"),
        ({"confidence": 95}, "below 1"),
        ({"timing": "end"}, "'mid', 'start'"),
        ({"natural_mortality_range": "0.2,0.1"}, "lower first"),
        ({"start": "2025-01-01"}, "no row lies between"),
        ({"exclude": "2024-10-05"}, "not among the rows"),
        ({"columns": "cath=x"}, "Did you mean 'catch'"),
        ({"columns": "catch=x"}, "no header 'x'"),
        ({"encoding": "klingon"}, "not known"),
    ],
)
def test_bad_parameters_are_named(tmp_path, given, message):
    with pytest.raises(InputError, match=message):
        load("ishioka1982", write(tmp_path, CLEAN), **given)


@given(
    st.lists(st.tuples(st.integers(0, 10**7), st.integers(1, 999)), min_size=3, max_size=8),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp932", "euc_jp"]),
    st.sampled_from([(",", ".", ","), (";", ",", "."), ("\t", ".", ""), (";", ",", " ")]),
    st.randoms(use_true_random=False),
)
def test_any_numbers_survive_any_convention(tmp_path, rows, codec, marks, random):
    delimiter, decimal, group = marks
    spelt = [f'"{cents / 100:,.2f}"'.translate({44: group, 46: decimal}) for cents, _ in rows]
    lines = [f"{DAYS[0] + timedelta(i)}{delimiter}{spelt[i]}{delimiter}{effort}" for i, (_, effort) in enumerate(rows)]
    random.shuffle(lines)
    text = "\r\n".join([delimiter.join(["日付", "漁獲量", "努力量"]), *lines])
    season = load("ishioka1982", write(tmp_path, text.encode(codec)))[0].season
    assert np.column_stack([np.round(100 * season.catch), season.effort]).tolist() == [list(row) for row in rows]


@given(st.sampled_from(list(PAPERS)), st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path, key, data):
    content = bytearray((PAPERS[key].notebook.parents[1] / "data" / "examples" / f"{key}.csv").read_bytes()[:400])
    for _ in range(3):
        at = data.draw(st.integers(0, len(content) - 1))
        content[at : at + data.draw(st.integers(0, 6))] = data.draw(st.text('09,;.-"\n%e合計 /', max_size=4)).encode()
    given = {"ishioka1985": {"terminal_f": 0.5}, "suda1970": {"natural_mortality": 0.2}}.get(key, {})
    try:
        assert load(key, write(tmp_path, bytes(content)), **given)[1].rows_used > 0
    except InputError as error:
        assert "\n" not in str(error) and len(str(error)) < 600
