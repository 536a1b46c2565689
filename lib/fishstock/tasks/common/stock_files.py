"""The tables of a stock, and the names of the files and worksheets that hold them."""

import re
from typing import NamedTuple

from fishstock.reading.errors import InputError, listing, quoted
from fishstock.reading.forms import Column
from fishstock.reading.header_words import means, split_header
from fishstock.reading.sources import Source
from fishstock.tasks.common.vocabulary import COLUMNS, YEARLY, Form

STOCK_COLUMNS = YEARLY | {
    "catch_weight": Column(
        "mean weight in the catch", "catch wt, cw, weca, wcatch, 漁獲物体重", COLUMNS["weight"].names + ", weight, wt"
    ),
    "f_before_spawning": Column("the share of F before spawning", "pf, fprop, harvest spwn", "share"),
    "m_before_spawning": Column("the share of M before spawning", "pm, mprop, m spwn", "share"),
}


class Role(NamedTuple):
    """What one table holds, and the patterns of its usual names as a file and as a worksheet."""

    what: str
    files: str
    sheets: str = "$^"


ROLES = {
    "catch": Role(
        "the catch in numbers",
        "cn|canum|caa|catage|catch|catch at age|catch numbers",
        "catch at age|catch numbers|cn|canum|caa|catage|年齢別漁獲尾数",
    ),
    "catch_weight": Role("the weights in the catch", "cw|weca|wcatch|catch weights?", "catch weights"),
    "weight": Role(
        "the weights in the stock",
        "sw|west|wstock|waa|weights?|stock weights?",
        "weights|sw|west|stock weights?|年齢別平均体重|年齢別体重",
    ),
    "natural_mortality": Role("natural mortality", "nm|natmor|natmort|m|natural mortality", "mortality"),
    "maturity": Role("maturity", "mo|matprop|maa|mat|maturity", "年齢別成熟率|年齢別成熟割合"),
    "f_before_spawning": Role("the share of F before spawning", "pf|fprop|propf|f before spawning"),
    "m_before_spawning": Role("the share of M before spawning", "pm|mprop|propm|m before spawning"),
    "indices": Role(
        "the surveys",
        "ef|tun|tuning|fleets?|indices|surveys?( (?!settings$).*|\\d+)?",
        "indices|index|indexes|surveys?|cpue|指標値|資源量指標値",
    ),
    "index_settings": Role("what each survey follows", "(index|survey) settings", "index settings?"),
}
"""By their parameters, and in the order of a Lowestoft index file."""


def named_sheet(source: Source, name: str) -> Source | None:
    """The worksheet whose title says that it holds `name`, as a source of its own."""
    book = source.worksheets[0].book if source.worksheets else []
    form = Form("sheets", (), (), STOCK_COLUMNS)
    titles = {grid.sheet: split_header(grid.sheet)[0] for grid in book}

    def is_for(title: str, role: str) -> bool:
        is_usual = means(title, role, form, surely=role == "catch_weight")
        return is_usual or bool(re.fullmatch(ROLES[role].sheets, titles[title]))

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
    if name == "catch":
        found = [grid for grid in found if re.fullmatch(ROLES[name].sheets, titles[grid.sheet])] or found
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
