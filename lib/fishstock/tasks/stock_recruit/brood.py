"""A salmon run by calendar year and age, rearranged into a brood table: each year's spawners and all their returns."""

from dataclasses import replace

import numpy as np

from fishstock.reading.ages import total_age
from fishstock.reading.dates import year_of
from fishstock.reading.errors import Cure, InputError, listing, quoted
from fishstock.reading.extraction import records_under
from fishstock.reading.forms import Column
from fishstock.reading.header_words import locate_all, spelt
from fishstock.reading.headers import Header, find_header, likeliest_header
from fishstock.reading.readings import Reading, reading_of
from fishstock.reading.records import Records
from fishstock.reading.sources import Source
from fishstock.reading.table import Table
from fishstock.tasks.common.vocabulary import YEARLY, Form
from fishstock.tasks.stock_recruit.options import Options

_OWN = {
    "run": Column("the year's total run: catch plus escapement", "total run, run size"),
    "ages": Column("the columns with the run's numbers or shares by age, as a3+a4+a5 or a1.2+a1.3", ""),
}
RUNS = Form("a run by calendar year and age", ("year", "spawners", "run"), (), YEARLY | _OWN)
NEEDS_RUN = (
    "If each row is a calendar year with its ages, set `layout` to runs, and name the escapement and the whole run in "
    "`columns`. The run may be a sum, as in spawners=weir,run=weir+harvest."
)
NEEDS_AGES = (
    "A year's run holds the offspring of several earlier years. Add its numbers or shares by age, in columns headed "
    "a3, a4 and so on. If all the fish return at one age, head the run recruits, and set `recruit_lag` to that age."
)


def has_run(source: Source) -> bool:
    """Whether a table has a year, an escapement and a total run."""
    return not likeliest_header(source.worksheets, source.name, [RUNS], {}, None).missing


def has_ages(source: Source) -> bool:
    """Whether a table has years, and columns for several ages."""
    header = likeliest_header(source.worksheets, source.name, [RUNS], {}, None)
    return "year" in header.matches and len(_age_columns(header)) > 1


def _age_columns(header: Header) -> list[int]:
    return [at for at, cell in enumerate(header.cells) if total_age(cell)]


def sum_of_ages(header: Header) -> list[Cure]:
    """The returns at each age, offered as the recruits of a table by brood year."""
    ages = _age_columns(header)
    if "brood" not in header.matches or len(ages) < 2:
        return []
    columns = {"recruits": spelt(header.cells, ages)}
    return [Cure({"columns": columns}, "If the columns by age hold the numbers that returned from each brood")]


def _header(source: Source, options: Options) -> tuple[Header, list[int]]:
    given = dict(options.columns or {})
    stated = given.pop("ages", None)
    header = find_header(source.worksheets, source.name, [RUNS], given, options.by)
    if stated:
        ages = [found[0] for found in locate_all(header.cells, stated, "+") if found]
    else:
        ages = _age_columns(header)
    if (
        len(ages) < 2
        or not all(total_age(header.cells[at]) for at in ages)
        or (stated and len(ages) != stated.count("+") + 1)
    ):
        raise InputError(
            f"{source.name}, row {header.row + 1}: a run needs a column for each age, headed as a4 or a1.3, and has "
            f"{header.shown}. Add them, or correct `columns`."
        )
    return header, ages


def propose(source: Source, options: Options) -> Reading:
    """The year, the escapement, the run and its ages."""
    header, ages = _header(source, options)
    reading = reading_of("runs", header, source, options)
    return replace(reading, columns={**reading.columns, "ages": spelt(header.cells, ages)})


def _broods(records: Records, ages: dict[str, int]) -> Records:
    """Recruits of the brood year y are the sum over ages a of run[y + a] x the share of age a in that year."""
    table = Table(records)
    years = [year_of(row.cells["year"]) for row in table.rows]
    table.refuse(np.array([year is None for year in years]), "year", "is not a year. Correct it.")
    table.refuse(
        np.array([year in years[:at] for at, year in enumerate(years)]),
        "year",
        "appears twice. Split the stocks with `by`.",
        table.splits(),
    )
    returns: dict[tuple[int, int], float] = {}
    for at, year in enumerate(years):
        parts = {key: 0.0 if table.missing(key)[at] else table.share(at, key) for key in ages}
        if any(table.missing(name)[at] for name in table.parts("run")) or not sum(parts.values()) or year is None:
            continue
        for key, age in ages.items():
            returned = table.number(at, "run") * parts[key] / sum(parts.values())
            returns[year - age, age] = returns.get((year - age, age), 0.0) + returned
    rows = []
    for row, year in zip(table.rows, years):
        found = [returns.get((year or 0, age)) for age in set(ages.values())]
        recruits = "NA" if None in found else sum(filter(None, found))
        rows.append(
            replace(row, cells={"brood": row.cells["year"], "spawners": row.cells["spawners"], "recruits": recruits})
        )
    return replace(records, rows=rows)


def apply(source: Source, options: Options) -> Records:
    """One row for each brood year. A brood whose returns at some age are not in the file has no recruits."""
    header, places = _header(source, options)
    ages = {f"#{at}": total_age(header.cells[at]) or 0 for at in places}
    header.matches.update({f"#{at}": [at] for at in places})
    records = records_under(source, header, options)
    rows = [row for stock in records.seasons().values() for row in _broods(stock, ages).rows]
    log = records.log
    shown = listing((quoted(header.cells[at]) for at in places), 20)
    named = {"brood": log.columns["year"], "spawners": log.columns["spawners"]}
    named["recruits"] = (
        f"{' + '.join(quoted(log.columns[name]) for name in log.columns if name.startswith('run'))}, divided among "
        f"{shown}"
    )
    log.columns = named | {name: text for name, text in log.columns.items() if name == "seasons"}
    log.derived = ("recruits",)
    log.notes.append(
        f"Each year's run was divided by age, from {min(ages.values())} to {max(ages.values())} years, and credited to "
        "the year in which those fish were spawned."
    )
    return replace(records, rows=rows, units=records.units | {"recruits": records.units["run"]})
