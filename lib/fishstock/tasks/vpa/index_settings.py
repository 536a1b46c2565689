"""What each index of abundance follows: from its file of settings, or from a Lowestoft survey's own heading."""

import unicodedata
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

import numpy as np

from fishstock.reading.ages import age_of
from fishstock.reading.cells import Cell
from fishstock.reading.errors import InputError, listing, quoted
from fishstock.reading.header_words import text_of
from fishstock.reading.numbers import is_missing, plain
from fishstock.reading.records import Log
from fishstock.reading.table import Table
from fishstock.reading.units import means_weight
from fishstock.tasks.vpa.tables import Tables

LEAST_YEARS = 3

Chosen = dict[str, dict[str, Any]]
"""The fields of an `Index`, by the key of each series that is used."""

_FOLLOWS = {"numbers": "n number numbers 尾数", "biomass": "b biomass 資源量", "ssb": "ssb 親魚量"}
_NEEDS = {"numbers": (), "biomass": ("weight",), "ssb": ("weight", "maturity")}


@dataclass(eq=False)
class Series:
    """One index as its file has it. `survey` names the fleet or the file, and `age` is the one that its label gives."""

    name: str
    survey: str
    table: Table
    age: int | None = None
    rows: list[int] = field(default_factory=list)

    @property
    def is_lowestoft(self) -> bool:
        """Whether its own file says what it follows, and when."""
        return "timing" in self.table


def key_of(name: Cell) -> str:
    """A name as it is compared."""
    return " ".join(unicodedata.normalize("NFKC", text_of(name)).casefold().split())


def _lacking(follows: str, tables: Tables) -> str | None:
    return next((name for name in _NEEDS[follows] if np.isnan(getattr(tables.table, name)).any()), None)


def _ages(choices: Table, at: int, tables: Tables) -> tuple[int, int] | None:
    """A row's first and last age, as columns of the table. None if it gives neither."""
    ages, cells = tables.ages, choices.rows[at].cells
    names = ("age", "age") if not is_missing(cells.get("age", "")) else ("first_age", "last_age")
    if all(is_missing(cells.get(name, "")) for name in names):
        return None
    ends: list[int] = []
    for name, usual in zip(names, (ages[0], ages[-1])):
        cell = cells.get(name, "")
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


def _power(choices: Table, at: int) -> float | None:
    if plain(str(choices.rows[at].cells.get("b"))).lower() == "fit":
        return None
    b = 1.0 if choices.missing("b")[at] else choices.number(at, "b")
    if b == 0:
        choices.fail(at, "b", "with 0 the index would say nothing. Write a number above 0, or fit.")
    return b


def _row(choices: Table, at: int, tables: Tables) -> dict[str, Any]:
    """One row of the settings, as the fields of an `Index`. Its ages are None if the row leaves them blank."""
    word = key_of(choices.rows[at].cells["follows"])
    follows = next((kind for kind, words in _FOLLOWS.items() if word in words.split()), None)
    if follows is None:
        choices.fail(at, "follows", f"{quoted(word)} is not known. Write numbers, biomass or ssb.")
    if name := _lacking(follows, tables):
        choices.fail(at, "follows", f"an index of {follows} needs the {name} at age. Give it with `{name}`.")
    timing = 0.0 if choices.missing("timing")[at] else choices.share(at, "timing")
    if timing > 1:
        choices.fail(at, "timing", f"{timing:g} is above 1. Give the share of the year that has passed.")
    return {"follows": follows, "ages": _ages(choices, at, tables), "timing": timing, "b": _power(choices, at)}


def _own_age(series: Series, tables: Tables) -> tuple[int, int] | None:
    """The column of a series' own age. A survey's single age is not the catches' plus group, so that has none."""
    if series.age is None or not tables.ages[0] <= series.age <= tables.ages[-1] - tables.table.plus_group:
        return None
    column = int(series.age - tables.ages[0])
    return column, column + 1


def _from_settings(choices: Table, found: dict[str, Series], tables: Tables) -> tuple[Chosen, list[Series]]:
    """The series that the settings name, singly or by their survey, and those of them that are outside the ages."""
    chosen: Chosen = {}
    outside, by_label = [], []
    for at, row in enumerate(choices.rows):
        wanted = key_of(row.cells["index"])
        keys = [wanted] if wanted in found else [key for key, one in found.items() if key_of(one.survey) == wanted]
        if not keys:
            names = listing((quoted(one.name) for one in found.values()), 12)
            choices.fail(at, "index", f"there is no index {quoted(text_of(row.cells['index']))}. Use one of {names}.")
        fields = _row(choices, at, tables)
        for key in keys:
            series, ages = found[key], fields["ages"]
            if key in chosen:
                choices.fail(at, "index", f"{quoted(series.name)} appears twice. Give it one row.")
            has_own = series.age is not None and series.age >= 0
            if has_own and (wanted != key or (ages is None and fields["follows"] == "numbers")):
                own = _own_age(series, tables)
                if own is None:
                    outside.append(series)
                if own is None or (ages and not ages[0] <= own[0] < ages[1]):
                    continue
                if wanted == key:
                    by_label.append(quoted(series.name))
                ages = own
            chosen[key] = fields | {"ages": ages or (0, tables.ages.size)}
    if by_label:
        choices.log.add_warning(
            f"The settings give no ages for {listing(by_label, 4)}, so each was taken to follow the age in its name. "
            "Fill in `first_age` and `last_age` to confirm or change that.",
            "vpa.index_ages_assumed",
        )
    return chosen, outside


def _from_heading(series: Series, tables: Tables) -> dict[str, Any] | None:
    """A Lowestoft fleet's age follows numbers, and its age of -1 follows the spawning biomass."""
    table, at = series.table, series.rows[0]
    timing = table.rows[at].cells["timing"]
    is_biomass = series.age == -1
    ages = (0, tables.ages.size) if is_biomass else _own_age(series, tables)
    if ages is None or (is_biomass and _lacking("ssb", tables)):
        return None
    if not isinstance(timing, float) or not 0 <= timing <= 1:
        table.fail(at, "value", f"the start and end of {quoted(series.name)} are not shares of the year. Correct them.")
    if is_biomass:
        table.log.add_warning(
            f"The fleet {quoted(series.survey)} has ages of -1, and was used as an index of spawning biomass. If it "
            "follows something else, or should be left out, list the indices to use in `index_settings`.",
            "vpa.index_taken_as_ssb",
        )
    return {"follows": "ssb" if is_biomass else "numbers", "ages": ages, "timing": timing}


def _template(found: list[Series], tables: Tables) -> InputError:
    """A start for the settings, with only what the files themselves show."""
    lines = ["index,follows,first_age,last_age,timing,b"]
    for series in found[:40]:
        name = '"' + series.name.replace('"', '""') + '"' if {",", '"'} & set(series.name) else series.name
        if series.age is None:
            lines.append(f"{name},,,,,")
        elif _own_age(series, tables):
            in_weight = means_weight(f"{series.name} {series.table.records.units.get('title', '')}")
            lines.append(f"{name},{'' if in_weight else 'numbers'},{series.age},{series.age},,")
    return InputError(
        f"{found[0].table.records.name}: say what each index follows, in a file given with `index_settings`. Start "
        "from the lines below. Set follows to numbers, biomass or ssb (spawning biomass), and timing to the share of "
        "the year that has passed at the survey. Blank ages mean all ages.\n" + "\n".join(lines)
    )


def _report_unused(log: Log, unused: list[Series], used: list[Series]) -> None:
    for series in unused:
        twins = (one for one in used if SequenceMatcher(None, key_of(one.name), key_of(series.name)).ratio() > 0.85)
        twin = next((one for one in twins if len(series.rows) < LEAST_YEARS < len(one.rows)), None)
        if twin:
            years = listing(text_of(series.table.rows[at].cells["year"]) for at in series.rows)
            log.add_warning(
                f"The value of {quoted(series.name)} in {years} was not used. If it belongs to {quoted(twin.name)}, "
                "spell the names alike.",
                "vpa.index_misspelt",
            )
    if unused:
        log.notes.append(
            "These indices are not in the settings, and were not used: "
            f"{listing((quoted(one.name) for one in unused), 20)}."
        )


def choose(catches: Table, found: dict[str, Series], tables: Tables) -> Chosen:
    """The series to use, in the order of their settings or of the survey files."""
    chosen: Chosen = {}
    outside: list[Series] = []
    if has_settings := "index_settings" in catches.records.companions:
        choices = Table(catches.records.companions["index_settings"])
        catches.log.others.append(choices.log)
        chosen, outside = _from_settings(choices, found, tables)
    described = {id(found[key].table) for key in chosen}
    unused = []
    for key, series in found.items():
        if key in chosen or series in outside:
            continue
        if not series.is_lowestoft and not has_settings:
            raise _template([one for one in found.values() if not one.is_lowestoft], tables)
        if not series.is_lowestoft or id(series.table) in described:
            unused.append(series)
        elif fields := _from_heading(series, tables):
            chosen[key] = fields
        else:
            outside.append(series)
    if not chosen:
        raise _template(list(found.values()), tables)
    _report_unused(catches.log, unused, [found[key] for key in chosen])
    if outside:
        years = sorted({text_of(one.table.rows[at].cells["year"]) for one in outside for at in one.rows})
        catches.log.add_warning(
            f"The indices {listing((quoted(one.name) for one in outside), 12)} ({years[0]} to {years[-1]}) were not "
            f"used, since they are not of a single age from {tables.ages[0]} to "
            f"{tables.ages[-1] - tables.table.plus_group}. To use one, say what it follows in `index_settings`.",
            "vpa.index_unused",
        )
    return chosen
