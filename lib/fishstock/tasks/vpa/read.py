"""The tasks of ishioka1985: one cohort, and a whole table of catch at age."""

import re
from collections import defaultdict
from dataclasses import replace

from fishstock.reading import lowestoft as _lowestoft
from fishstock.reading.cross_tables import Cross, cross_records, find_cross_table
from fishstock.reading.errors import Cure, InputError, MissingColumn, quoted
from fishstock.reading.headers import NONE, Header, find_header, means, spelt
from fishstock.reading.parameters import Settings
from fishstock.reading.readings import Reading, Task, reading_of
from fishstock.reading.records import Doubt, Records, records_under, season_columns
from fishstock.reading.sources import Source
from fishstock.reading.views import as_stated
from fishstock.tasks.cohort.read import ADVICE_ONLY
from fishstock.tasks.common.vocabulary import Form
from fishstock.tasks.vpa import files as _files
from fishstock.tasks.vpa.files import CLOCK, COHORT, LONG

_DOWN = {"ages_down": "age", "years_down": "year"}
_YEAR_CLASSES = re.compile(r"year.?class|cohort|brood|年級")
_LENGTHS = re.compile(r"length|\blen\b|\b[cm]m\b|\bsize\b|体長|全長|尾叉長")
_AS_TABLE = Cure({}, "To analyse the whole table", "vpa")


def _view(source: Source, settings: Settings) -> Source:
    """The worksheet of catches, as the user's settings show it."""
    sheet = _files.named_sheet(source, "catch") if settings["sheet"] is None else None
    if sheet:
        source = replace(source, worksheets=sheet.worksheets)
    return as_stated(source, settings, "age")


def _header(source: Source, form: Form, settings: Settings) -> tuple[Header, dict[str, str]]:
    """Weights and maturities are only a help, so doubt about which column holds them must not stop a run.

    It also returns the entries of `columns` that say so.
    """
    given = {name: text for name, text in (settings["columns"] or {}).items() if name in form.names}
    helps = {"weight", "maturity"}
    # The same names may be meant for the files of weights and maturities.
    given = {name: text for name, text in given.items() if name not in helps or settings[name] is None}
    try:
        return find_header(source.worksheets, source.name, [form], given, settings["by"]), {}
    except InputError:
        if given.keys() & helps:
            raise
        without = {name: NONE for name in form.optional if name in {*helps, "stock_weight"}}
        return find_header(source.worksheets, source.name, [form], given | without, settings["by"]), without


def _is_table(header: Header, source: Source, settings: Settings) -> bool:
    """Several ages in each of several years make a table."""
    if not {"year", "age"} <= header.matches.keys():
        return False
    places = [*season_columns(header, source.name, settings["by"]), header.matches["year"][0], header.matches["age"][0]]
    stocks = defaultdict(set)
    for *stock, year, age in zip(*map(header.column, places)):
        if any(map(str.isdigit, year)) and age:
            stocks[tuple(stock)].add((year, age))
    return any(
        all(1 < len({cell[axis] for cell in cells}) < len(cells) for axis in (0, 1)) for cells in stocks.values()
    )


def _propose_cohort(source: Source, settings: Settings) -> Reading:
    if _lowestoft.is_table(source):
        raise MissingColumn(f"{source.name}: it is a Lowestoft table of many cohorts.", "Run `vpa`.", [_AS_TABLE])
    header, without = _header(source, COHORT, settings)
    if not settings["layout"] and _is_table(header, source, settings):
        raise MissingColumn(f"{source.name}: it has several ages in each of several years.", "Run `vpa`.", [_AS_TABLE])
    reading = reading_of("cohort", header, source, settings)
    doubts = []
    cross = None if settings["layout"] else find_cross_table(source)
    if cross and not _YEAR_CLASSES.search(cross.title.lower()[-30:]):
        warning = (
            "This file looks like a table of ages by years, in which "
            f"{quoted(header.cells[header.matches['catch'][0]])} is no cohort: cohorts run along the diagonals. For "
            "the whole table, run `vpa` without `columns`."
        )
        doubts.append(Doubt(warning, [] if settings["columns"] else [_AS_TABLE]))
    return replace(reading, columns={**reading.columns, **without}, doubts=doubts)


def _apply_cohort(source: Source, settings: Settings) -> Records:
    return records_under(source, _header(source, COHORT, settings)[0], settings)


def _check_labels(source: Source, cross: Cross) -> None:
    title = cross.title.lower()
    if _YEAR_CLASSES.search(title[-30:]):
        classes = cross.places if cross.across == "year" else []
        cures = [
            Cure(
                {"columns": {"catch": spelt(cross.header.cells, [at])}},
                f"For the year class {cross.header.cells[at]}",
                "cohort",
            )
            for at in classes[:3]
        ]
        raise InputError(
            f"{source.name}: its labels say year classes, and a table must be by the year of the catch. Rearrange it "
            "or, if each column is a cohort, choose one with `columns`.",
            cures=cures,
        )


def _refuse_lengths(name: str, words: str) -> None:
    if _LENGTHS.search(words.lower()) and not re.search(r"\bages?\b|年齢", words.lower()):
        raise InputError(
            f"{name}: {quoted(words)} says that these are length classes, and a VPA needs ages. Convert the catch to "
            "ages with an age-length key first."
        )


def _propose_table(source: Source, settings: Settings) -> Reading:
    layout, given = settings["layout"], settings["columns"] or {}
    if _lowestoft.is_table(source) and layout != "long":
        if layout == "ages_down":
            raise InputError(f"{source.name}: a Lowestoft table has its years down. Leave `layout` out.")
        return Reading("years_down", given)
    if layout != "long" and (layout or "catch" not in given):
        if cross := find_cross_table(source, "age", _DOWN.get(layout, "")):
            if not layout:
                _check_labels(source, cross)
            by = [spelt(cross.header.cells, [at]) for at in season_columns(cross.header, source.name, settings["by"])]
            return Reading(f"{cross.down}s_down", given, by, header=cross.header)
        if layout:
            way = "ages down the side and years" if layout == "ages_down" else "years down the side and ages"
            raise InputError(
                f"{source.name}: no table was found with {way} across the top. Correct `layout`, or the labels."
            )
    try:
        header, without = _header(source, LONG, settings)
    except MissingColumn as error:
        advice = f"{error.args[1]} Or put years such as 2024 along one edge of the table, and ages along the other."
        raise MissingColumn(error.finding, advice, error.cures, error.matched) from None
    if not layout and not _is_table(header, source, settings):
        raise MissingColumn(f"{source.name}: it does not have several ages in each of several years.", "Run `cohort`.")
    reading = reading_of("long", header, source, settings)
    return replace(reading, columns={**reading.columns, **without})


def _apply_table(source: Source, settings: Settings) -> Records:
    if settings["layout"] == "long":
        records = records_under(source, _header(source, LONG, settings)[0], settings)
        _refuse_lengths(source.name, records.log.columns["age"])
    elif not (records := _lowestoft.read_table(source, "catch")):  # type: ignore[assignment]
        cross = find_cross_table(source, "age", _DOWN[settings["layout"]])
        assert cross
        records = cross_records(source, cross, "catch", settings)
        _refuse_lengths(source.name, cross.header.cells[cross.edge])
    _refuse_lengths(source.name, records.units.get("title", ""))
    if "year" not in records.log.columns:
        raise InputError(
            f"{source.name}: it has one row for all years, and catches need a row for each. Give the file of catches."
        )
    companions, late = _files.companions(source, settings), settings["late_survey"]
    if "indices" in companions:
        # With the paper's key, earlier releases left such a survey out, and so it still does.
        records.log.reading["late_survey"] = settings["task"] == "vpa" if late is None else late
    return replace(records, companions=companions)


def prefer(readings: list[Reading], settings: Settings) -> Reading:
    """A table wins over a column of catches, unless that column comes first and is no total: it was a cohort before."""
    cohort, table = readings
    assert cohort.header
    at = cohort.header.matches["catch"][0]
    header = cohort.header.cells[at]
    is_catch = means(header, "catch", COHORT, surely=True) and not re.search(r"total|sum|計|総", header.lower())
    is_first = (
        table.header and table.layout == "ages_down" and at not in table.header.used and at < max(table.header.used)
    )
    has_tables = any(settings[name] for name in ("indices", "weight", "maturity"))
    return cohort if is_catch and is_first and not has_tables else table


_TABLE = Form("catch by age and year, as a table", (), ())
TASKS = (
    Task(
        "cohort",
        "Cohort analysis",
        "The size of one year class, and its fishing mortality, from its catches (cohort analysis)",
        {"cohort": (COHORT,)},
        "ishioka1985.csv -p natural_mortality 0.2 -p terminal_f 0.5",
        ("natural_mortality", "initial_stock", "terminal_f", "survival", "plus_group"),
        propose=_propose_cohort,
        apply=_apply_cohort,
        view=_view,
    ),
    Task(
        "vpa",
        "Stock assessment by virtual population analysis",
        "Spawning biomass, stock status and catch advice from catch at age (virtual population analysis, VPA)",
        {"long": (LONG,), "ages_down": (_TABLE,), "years_down": (_TABLE,)},
        "-f stock.yaml",
        (
            *_files.COMPANIONS,
            "terminal_f",
            "plus_group",
            "equation",
            "plus_age",
            "first_year",
            "last_year",
            "oldest_f_ratio",
            "terminal_years",
            "late_survey",
            "tuning",
            "index_variance",
            "ridge",
            "peels",
            "mean_f_ages",
            "bootstrap",
            "recruitment",
            "advice",
            *ADVICE_ONLY,
        ),
        propose=_propose_table,
        apply=_apply_table,
        view=_view,
        further_columns=(*_files.LONG_INDICES.names, *_files.INDEX_SETTINGS.names, *_files.BIOLOGY, *CLOCK),
    ),
)
