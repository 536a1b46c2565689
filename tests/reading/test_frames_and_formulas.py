"""DataFrames as pandas makes them, and workbooks with formulas and hyperlinks."""

import pandas as pd
import pytest
from pytest import approx

import fishstock
from helpers import warned

M = {"natural_mortality": 0.3, "bootstrap": 0}


@pytest.mark.usefixtures("among_layouts")
def test_empty_formulas_and_a_hyperlink_over_whole_columns_are_no_obstacle():
    assert fishstock.depletion("empty_formulas.ods").estimate == fishstock.depletion("column_hyperlink.xlsx").estimate


@pytest.mark.usefixtures("among_layouts")
def test_frames_as_pandas_makes_them():
    catch = pd.read_csv("catch.csv", index_col=0)
    long = catch.stack().rename("n").rename_axis(["year", "age"]).reset_index()
    margins = long.pivot_table(index="year", columns="age", values="n", aggfunc="sum", margins=True)
    dated = catch.set_axis(pd.to_datetime(catch.index.astype(str)))
    for frame in (catch.rename_axis(None), catch.set_axis(range(2015, 2025)), margins, dated):
        assert fishstock.vpa(frame, terminal_f=0.5, **M).estimate == approx(3982, abs=0.6)
    days = pd.DataFrame({"catch": [131, 99, 69, 56, 42], "effort": 7}, index=[1, 2, 5, 6, 9])
    assert warned(fishstock.depletion(days, natural_mortality=0.02), "rename_axis")
