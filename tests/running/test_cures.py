"""The commands that a refusal offers lead to the right value."""

import shlex

import pytest
from pytest import approx

from fishstock import InputError, assess
from fishstock.compendium.checks import read_records
from helpers import TABLES, write
from helpers import fishstock as command


@pytest.mark.usefixtures("among_layouts")
@pytest.mark.parametrize(
    ("arguments", "key", "expected"),
    [
        ("ishioka1982 passes_headers_twice.csv", "estimate", [83, 63]),
        ("ishioka1982 third_pass_misspelt.csv", "estimate", [108, 63]),
        ("ishioka1982 site_1_2_3.csv", "estimate", [83, 63]),
        ("ishioka1982 season_catch1_catch2.csv", "estimate", [1139]),
        ("ishioka1982 length_frequency.csv", "estimate", [165]),
        ("ishioka1982 ../tables/pass_header_unknown.csv", "estimate", [35, 24]),
        ("ishioka1982 ../tables/passes_headed_1_2_3.csv", "estimate", [67, 49, 52, 32]),
        ("removal ../tables/passes_among_other_rows.csv", "estimate", [40]),
        ("stock_recruit ../tables/lag_in_a_column.csv", "alpha", [3.064]),
        ("suda1970 ../tables/stock_name_as_spawners.csv", "alpha", [4.247, 2.565]),
        ("suda1970 ../tables/pairs_asked_for_age.csv", "alpha", [4.247]),
        ("suda1970 ../tables/zero_for_not_yet_returned.csv", "alpha", [4.135]),
        ("suda1970 ../tables/years_across.csv", "alpha", [4.247]),
        ("suda1970 ../tables/ages_across.csv", "f_01", [0.4285]),
        ("suda1970 ../tables/unmarked_plus_group.csv", "f_01", [0.2893]),
    ],
)
def test_the_first_command_that_is_printed_gives_the_right_value(tmp_path, capsys, arguments, key, expected):
    assert command("run", *arguments.split(), "--out", tmp_path / "v$HOME `x`", "--summary-only") in (0, 2)
    shown = capsys.readouterr()
    second = next(line for line in (shown.err + shown.out).splitlines() if line.startswith("  fishstock run"))
    assert f"'{tmp_path}/v$HOME `x`'" in second
    assert command(*shlex.split(second)[1:]) == 0
    rows = read_records(tmp_path / "v$HOME `x`" / "summary.csv")
    assert [float(row[key]) for row in rows][: len(expected)] == approx(expected, rel=5e-4)


@pytest.mark.parametrize(
    ("key", "name", "other"),
    [("ishioka1982", "matrix_ages_down.csv", "vpa"), ("niwa2004", "pairs_alone.csv", "stock_recruit")],
)
def test_a_file_for_another_paper_names_that_command(key, name, other):
    with pytest.raises(InputError, match=rf"fishstock\.{other}\(") as refusal:
        assess(key, TABLES / name)
    assert "columns=" not in str(refusal.value)


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("ishioka1982", "catch (cumulative),effort\n9,1\n15,1\n19,1\n"),
        ("ishioka1982", "cumulative catch,effort\n9,1\n15,1\n19,1\n"),
        ("suda1970", "ssb,recruits (ln)\n9,1\n15,2\n19,2\n"),
        ("suda1970", "year,2001,2002,2003\nSSB,900,1900,2000\nRec,872,1394,1446\n"),
        ("ishioka1985", "year,g1,g2,g3\n2001,9,5,2\n2002,8,6,1\n"),
    ],
)
def test_a_refusal_does_not_advise_a_way_to_a_wrong_number(tmp_path, key, text):
    with pytest.raises(InputError) as refusal:
        assess(key, write(tmp_path, text))
    assert "columns=" not in str(refusal.value) and "fishstock run" not in str(refusal.value)
