"""Catches by age, as `cohort` and `vpa` both read them, and what tells one cohort from a whole table."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fishstock.reading.blocks import within
from fishstock.reading.errors import InputError
from fishstock.reading.extraction import season_columns
from fishstock.reading.header_words import NONE
from fishstock.reading.headers import Header, find_header
from fishstock.reading.options import CommonOptions
from fishstock.reading.sources import Source
from fishstock.reading.table import Table
from fishstock.reading.views import as_stated
from fishstock.tasks.common.stock_files import named_sheet
from fishstock.tasks.common.vocabulary import COLUMNS, YEARLY, Form

CLOCK = ("age", "period", "year", "date", "natural_mortality", "duration")
# R's FLR heads the values of any table "data".
_CATCH = replace(COLUMNS["catch"], fallbacks=f"{COLUMNS['catch'].fallbacks}, data")
COHORT = Form("catch by age or period", ("catch",), (*CLOCK, "weight", "maturity"), YEARLY | {"catch": _CATCH})
YEAR_CLASSES = re.compile(r"year.?class|cohort|brood|年級")


def catch_sheet(source: Source, options: CommonOptions) -> Source:
    """The worksheet of catches, as the user's settings show it."""
    sheet = named_sheet(source, "catch") if options.sheet is None else None
    if sheet:
        source = replace(source, worksheets=sheet.worksheets)
    return as_stated(within(source, options.cells), options.transpose, options.where, "age")


def catch_header(
    source: Source, form: Form, options: CommonOptions, elsewhere: Collection[str] = ()
) -> tuple[Header, dict[str, str]]:
    """Weights and maturities are only a help, so doubt about which column holds them must not stop a run.

    It also returns the entries of `columns` that say so. The tables named in `elsewhere` have files of their own.
    """
    given = {name: text for name, text in (options.columns or {}).items() if name in form.names}
    helps = {"weight", "maturity"}
    given = {name: text for name, text in given.items() if name not in elsewhere}
    try:
        return find_header(source.worksheets, source.name, [form], given, options.by), {}
    except InputError:
        if given.keys() & helps:
            raise
        without = {name: NONE for name in form.optional if name in {*helps, "stock_weight"}}
        return find_header(source.worksheets, source.name, [form], given | without, options.by), without


def is_whole_table(header: Header, source: Source, options: CommonOptions) -> bool:
    """Several ages in each of several years make a table."""
    if not {"year", "age"} <= header.matches.keys():
        return False
    places = [*season_columns(header, source.name, options.by), header.matches["year"][0], header.matches["age"][0]]
    stocks = defaultdict(set)
    for *stock, year, age in zip(*map(header.column, places)):
        if any(map(str.isdigit, year)) and age:
            stocks[tuple(stock)].add((year, age))
    return any(
        all(1 < len({cell[axis] for cell in cells}) < len(cells) for axis in (0, 1)) for cells in stocks.values()
    )


def refuse_shares(table: Table, totals: np.ndarray, what: str) -> None:
    """Stop if catches add up to 1, or in each of several years to 100, as proportions do."""
    for whole in (1, 100) if totals.size > 1 else (1,):
        if np.allclose(totals, whole, rtol=0.02 if totals.size > 1 else 0.005):
            raise InputError(
                f"{table.records.name}: {what} add up to {whole}, so they are proportions, and numbers of fish are "
                "needed. Multiply them by the number of fish caught."
            )
