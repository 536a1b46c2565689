"""The layouts of a table of catch at age."""

import re
from dataclasses import replace

from fishstock.reading import lowestoft
from fishstock.reading.cross_tables import Cross, cross_records, find_cross_table
from fishstock.reading.errors import Cure, InputError, MissingColumn, quoted
from fishstock.reading.extraction import records_under, season_columns
from fishstock.reading.header_words import spelt
from fishstock.reading.headers import Header
from fishstock.reading.readings import Reading, reading_of
from fishstock.reading.records import Records
from fishstock.reading.sources import Source
from fishstock.tasks.common.catch_at_age import YEAR_CLASSES, catch_header, catch_sheet, is_whole_table
from fishstock.tasks.vpa import files
from fishstock.tasks.vpa.files import LONG
from fishstock.tasks.vpa.options import Options

_DOWN = {"ages_down": "age", "years_down": "year"}
_LENGTHS = re.compile(r"length|\blen\b|\b[cm]m\b|\bsize\b|体長|全長|尾叉長")


def _check_labels(source: Source, cross: Cross) -> None:
    title = cross.title.lower()
    if YEAR_CLASSES.search(title[-30:]):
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


def _long_header(source: Source, options: Options) -> tuple[Header, dict[str, str]]:
    in_files = {"weight": options.weight, "maturity": options.maturity}
    return catch_header(source, LONG, options, [name for name, file in in_files.items() if file is not None])


def propose(source: Source, options: Options) -> Reading:
    """A Lowestoft table, a table of years by ages, or one row for each year and age."""
    layout, given = options.layout, options.columns or {}
    if lowestoft.is_table(source) and layout != "long":
        if layout == "ages_down":
            raise InputError(f"{source.name}: a Lowestoft table has its years down. Leave `layout` out.")
        return Reading("years_down", given)
    if layout != "long" and (layout or "catch" not in given):
        if cross := find_cross_table(source, "age", _DOWN.get(layout or "", "")):
            if not layout:
                _check_labels(source, cross)
            by = [spelt(cross.header.cells, [at]) for at in season_columns(cross.header, source.name, options.by)]
            return Reading(f"{cross.down}s_down", given, by, header=cross.header)
        if layout:
            way = "ages down the side and years" if layout == "ages_down" else "years down the side and ages"
            raise InputError(
                f"{source.name}: no table was found with {way} across the top. Correct `layout`, or the labels."
            )
    try:
        header, without = _long_header(source, options)
    except MissingColumn as error:
        advice = f"{error.args[1]} Or put years such as 2024 along one edge of the table, and ages along the other."
        raise MissingColumn(error.finding, advice, error.cures, error.matched) from None
    if not layout and not is_whole_table(header, source, options):
        raise MissingColumn(f"{source.name}: it does not have several ages in each of several years.", "Run `cohort`.")
    reading = reading_of("long", header, source, options)
    return replace(reading, columns={**reading.columns, **without})


def apply(source: Source, options: Options) -> Records:
    """One row for each year and age, with the stock's other tables as companions."""
    if options.layout == "long":
        records = records_under(source, _long_header(source, options)[0], options)
        _refuse_lengths(source.name, records.log.columns["age"])
    elif not (records := lowestoft.read_table(source, "catch")):  # type: ignore[assignment]
        cross = find_cross_table(source, "age", _DOWN[str(options.layout)])
        assert cross
        records = cross_records(source, cross, "catch", options)
        _refuse_lengths(source.name, cross.header.cells[cross.edge])
    _refuse_lengths(source.name, records.units.get("title", ""))
    if "year" not in records.log.columns:
        raise InputError(
            f"{source.name}: it has one row for all years, and catches need a row for each. Give the file of catches."
        )
    companions = files.companions(source, options)
    for number, part in enumerate(source.beside.get("catch", []), 2):
        view = catch_sheet(part, options)
        companions[f"catch {number}"] = apply(
            view,
            replace(options, **propose(view, replace(options, layout=None, columns=options.stated.columns)).parameters),
        )
    if "indices" in companions:
        records.log.reading["late_survey"] = options.late_survey is not False
    return replace(records, companions=companions)
