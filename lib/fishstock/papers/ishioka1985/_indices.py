"""Indices of abundance, with what each one follows."""

import unicodedata
from typing import Any

import numpy as np

from fishstock.methods.tuning import Index
from fishstock.papers.ishioka1985._tables import Tables, labels
from fishstock.reading._cross_tables import age_of
from fishstock.reading.errors import InputError, listing, quoted
from fishstock.reading.headers import text_of
from fishstock.reading.numbers import is_missing, parse_number, plain
from fishstock.reading.table import Table
from fishstock.reading.worksheets import Cell

_FOLLOWS = {"numbers": "n number numbers 尾数", "biomass": "b biomass 資源量", "ssb": "ssb 親魚量"}
LEAST_YEARS = 3


def _key(name: Cell) -> str:
    return " ".join(unicodedata.normalize("NFKC", text_of(name)).casefold().split())


def _values(table: Table, rows: list[int], years: np.ndarray) -> dict[int, float]:
    """One index by year. A value that is blank or not above 0 is missing."""
    found: dict[int, float] = {}
    for at in rows:
        names = ["value", *["effort"] * ("effort" in table)]
        cells = [table.rows[at].cells[name] for name in names]
        numbers = [parse_number(cell, table.records.decimal or ".") for cell in cells]
        if any(map(is_missing, cells)) or any(number is not None and number <= 0 for number in numbers):
            continue
        if years[at] in found:
            table.fail(
                at, "value", f"{quoted(text_of(table.rows[at].cells['index']))} has {years[at]} twice. Give it once."
            )
        found[int(years[at])] = table.number(at, "value") / (table.number(at, "effort") if "effort" in table else 1)
    return found


def _ages(choices: Table, at: int, tables: Tables) -> tuple[int, int]:
    """A row's first and last age, as columns of the table."""
    ages = tables.ages
    ends: list[int] = []
    for name, usual in (("first_age", ages[0]), ("last_age", ages[-1])):
        cell = choices.rows[at].cells.get(name, "")
        age = usual if is_missing(cell) else age_of(cell)
        if age is None or not ages[0] <= age <= ages[-1] or age < max(ends, default=age):
            choices.fail(
                at,
                name,
                f"{quoted(text_of(cell))} does not fit. Give ages from {ages[0]} to {ages[-1]}, the younger first, "
                "or leave it blank.",
            )
        ends.append(age)
    return int(ends[0] - ages[0]), int(ends[1] - ages[0] + 1)


def _chosen(choices: Table, at: int, tables: Tables) -> dict[str, Any]:
    """One row of the settings, as the fields of an `Index`."""
    cells = choices.rows[at].cells
    word = _key(cells["follows"])
    follows = next((kind for kind, words in _FOLLOWS.items() if word in words.split()), None)
    if follows is None:
        choices.fail(at, "follows", f"{quoted(word)} is not known. Write numbers, biomass or ssb.")
    for name in {"numbers": (), "biomass": ("weight",), "ssb": ("weight", "maturity")}[follows]:
        if np.isnan(getattr(tables.table, name)).any():
            choices.fail(at, "follows", f"an index of {follows} needs the {name} at age. Give it with `{name}`.")
    timing = 0.0 if choices.missing("timing")[at] else choices.number(at, "timing")
    if timing > 1:
        choices.fail(at, "timing", f"{timing:g} is above 1. Give the share of the year that has passed.")
    b = (
        None
        if plain(str(cells.get("b"))).lower() == "fit"
        else 1.0
        if choices.missing("b")[at]
        else choices.number(at, "b")
    )
    if b == 0:
        choices.fail(at, "b", "with 0 the index would say nothing. Write a number above 0, or fit.")
    return {"follows": follows, "ages": _ages(choices, at, tables), "timing": timing, "b": b}


def _from_settings(choices: Table, names: dict[str, str], tables: Tables) -> dict[str, dict[str, Any]]:
    chosen = {}
    for at, row in enumerate(choices.rows):
        if (key := _key(row.cells["index"])) not in names:
            choices.fail(
                at,
                "index",
                f"there is no index {quoted(text_of(row.cells['index']))}. Use one of "
                f"{listing(map(quoted, names.values()), 12)}.",
            )
        if key in chosen:
            choices.fail(at, "index", f"{quoted(names[key])} appears twice. Give it one row.")
        chosen[key] = _chosen(choices, at, tables)
    return chosen


def _from_surveys(table: Table, rows: dict[str, list[int]], tables: Tables) -> dict[str, dict[str, Any]]:
    """A survey's single age is not the catches' plus group, so only the ages below that are used."""
    chosen, oldest = {}, tables.ages[-1] - tables.table.plus_group
    for key, (at, *_) in rows.items():
        cells = table.rows[at].cells
        if tables.ages[0] <= (age := int(float(str(cells["age"])))) <= oldest:
            if not isinstance(cells["timing"], float) or not 0 <= cells["timing"] <= 1:
                table.fail(
                    at,
                    "value",
                    f"the start and end of {quoted(cells['index'])} are not shares of the year. Correct them.",
                )
            column = int(age - tables.ages[0])
            chosen[key] = {"ages": (column, column + 1), "timing": cells["timing"]}
    return chosen


def read_indices(catches: Table, tables: Tables) -> list[Index]:
    """The indices that are used, in the order of their settings or of the survey file."""
    files = catches.records.companions
    if "indices" not in files:
        if "index_settings" in files:
            raise InputError("index_settings: there are no indices for it to describe. Give them with `indices`.")
        return []
    table = Table(files["indices"])
    file, years = table.records.name, labels(table, "year")
    catches.log.others.append(table.log)
    rows: dict[str, list[int]] = {}
    for at, row in enumerate(table.rows):
        rows.setdefault(_key(row.cells["index"]), []).append(at)
    names = {key: text_of(table.rows[own[0]].cells["index"]) for key, own in rows.items()}
    if "index_settings" in files:
        choices = Table(files["index_settings"])
        catches.log.others.append(choices.log)
        chosen = _from_settings(choices, names, tables)
    elif "timing" in table:
        chosen = _from_surveys(table, rows, tables)
    else:
        chosen = {}
    if not chosen:
        template = "\n".join(
            f"{name if ',' not in name else chr(34) + name + chr(34)},numbers,,,0,1"
            for name in list(names.values())[:20]
        )
        raise InputError(
            f"{file}: say what each index follows, in a file given with `index_settings`. Start from this, and set "
            "follows to numbers, biomass or ssb (blank ages mean "
            f"all):\nindex,follows,first_age,last_age,timing,b\n{template}"
        )
    unused = [quoted(name) for key, name in names.items() if key not in chosen]
    table.log.notes += [f"These indices were not used: {listing(unused)}."] * bool(unused)

    indices, outside = [], set()
    for key, fields in chosen.items():
        values = _values(table, rows[key], years)
        inside = sorted(values.keys() & set(tables.years.tolist()))
        outside |= values.keys() - set(inside)
        if len(inside) < (least := LEAST_YEARS + (fields.get("b", 1) is None)):
            raise InputError(
                f"{file}: the index {quoted(names[key])} overlaps the catches ({tables.years[0]} to "
                f"{tables.years[-1]}) in too few "
                f"years: {len(inside)}, where {least} are needed. Correct its years, or leave it out of "
                "`index_settings`."
            )
        index = Index(
            names[key], np.array(inside) - tables.years[0], np.array([values[year] for year in inside]), **fields
        )
        output = tables.table.weight * (tables.table.maturity if index.follows == "ssb" else 1)
        if index.follows != "numbers" and not output[index.rows, slice(*index.ages)].any(1).all():
            raise InputError(
                f"{file}: the ages of the index {quoted(index.name)} have no {index.follows} in some year. Correct "
                "`index_settings`."
            )
        indices.append(index)
    table.log.notes += [
        f"Years beyond the catches were left out of the other tables: {listing(sorted(outside), 4)}."
    ] * bool(outside)
    return indices
