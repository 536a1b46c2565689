"""The tasks of suda1970: spawners and recruits alone, and an age table with or without them."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from fishstock.reading.errors import Cure, InputError, MissingColumn
from fishstock.reading.forms import Form
from fishstock.reading.headers import Header, find_header, likeliest_header, locate_all, spelt
from fishstock.reading.parameters import Settings
from fishstock.reading.readings import Reading, Task, reading_of
from fishstock.reading.records import Records, records_under
from fishstock.reading.sources import Source, open_source
from fishstock.reading.views import conditions, filtered, has_columns, transposed
from fishstock.tasks.common.pairs import PAIRS, stock_columns
from fishstock.tasks.stock_recruit import brood as _brood
from fishstock.tasks.sustainable_yield.read import AGES


def _own_columns(settings: Settings, form: Form) -> dict[str, str]:
    return {name: header for name, header in (settings["columns"] or {}).items() if name in form.names}


def _header(source: Source, form: Form, settings: Settings) -> Header:
    return find_header(source.worksheets, source.name, [form], _own_columns(settings, form), settings["by"])


def _propose_pairs(source: Source, settings: Settings) -> Reading:
    if settings["stock_recruit"]:
        raise MissingColumn(f"{source.name}: with `stock_recruit`, this must be the age table.", "Or leave that out.")
    if settings["layout"] == "runs" or (settings["columns"] or {}).keys() & {"run", "ages"}:
        return _brood.propose(source, settings)
    try:
        header = _header(source, PAIRS, settings)
    except MissingColumn as error:
        with suppress(InputError):
            _brood.propose(source, settings)
            # The run itself is no brood's recruits, so the columns that could stand in for them are not offered.
            error.cures = [Cure({"layout": "runs"}, "If each row is one calendar year's run, with its ages")]
        error.cures = error.cures or _brood.sum_of_ages(
            likeliest_header(source.worksheets, source.name, [PAIRS], {}, None)
        )
        if not error.cures and _brood.has_run(source):
            raise MissingColumn(error.finding, f"{error.args[1]} {_brood.NEEDS_AGES}", (), error.matched) from None
        raise
    return reading_of("pairs", header, source, settings, stock_columns(header))


def _apply_pairs(source: Source, settings: Settings) -> Records:
    if settings["layout"] == "runs":
        return _brood.apply(source, settings)
    return records_under(source, _header(source, PAIRS, settings), settings)


def _pairs_file(settings: Settings) -> Source:
    return open_source(settings["stock_recruit"], {**settings, "sheet": settings["stock_recruit_sheet"]})


def _view_of_ages(source: Source, settings: Settings) -> Source:
    """A condition in `where` applies to whichever of the two files has its column."""
    source = transposed(source, "age") if settings["transpose"] else source
    wanted = conditions(settings.get("where"))
    if wanted and settings["stock_recruit"]:
        pairs = _pairs_file(settings)
        wanted = [one for one in wanted if has_columns(source, one) or not has_columns(pairs, one)]
    return filtered(source, wanted)


def _pairs_beside(settings: Settings) -> tuple[Source, Header]:
    source = _pairs_file(settings)
    source = filtered(source, [one for one in conditions(settings.get("where")) if has_columns(source, one)])
    try:
        return source, _header(source, PAIRS, {**settings, "by": None})
    except MissingColumn as error:  # the age table is not in doubt
        raise InputError(error.message, cures=error.cures) from None


def _propose_ages(source: Source, settings: Settings) -> Reading:
    """`by` may name columns of either file. The other file then serves every stock."""
    if not settings["stock_recruit"]:
        return reading_of("ages", _header(source, AGES, settings), source, settings)
    ages = _header(source, AGES, {**settings, "by": None})
    pairs = _pairs_beside(settings)[1]
    by = settings["by"]
    if by is None:
        by = [spelt(pairs.cells, [at]) for at in stock_columns(pairs)]
    elif isinstance(by, str):
        by = [by] if len(locate_all(ages.cells + pairs.cells, by, ",")) == 1 else [one.strip() for one in by.split(",")]
    return Reading("ages", {**(settings["columns"] or {}), **ages.columns, **pairs.columns}, by, header=ages)


def _apply_ages(source: Source, settings: Settings) -> Records:
    options: dict[str, Any] = {**settings, "columns": _own_columns(settings, AGES)}
    if not settings["stock_recruit"]:
        return records_under(source, _header(source, AGES, settings), options)
    header = _header(source, AGES, {**settings, "by": None})
    other, other_header = _pairs_beside(settings)
    in_ages, in_pairs = (all(locate_all(one.cells, settings["by"], ",")) for one in (header, other_header))
    # A maturity of 0 is real, so the codes in `missing` apply to the spawners and recruits alone.
    ages = records_under(
        source, header, options | {"by": settings["by"] if in_ages or not in_pairs else None, "missing": None}
    )
    pairs = records_under(other, other_header, {**settings, "by": settings["by"] if in_pairs else None})
    if not ages.label_headers:
        stocks = {row.season: row.labels for row in pairs.rows}
        rows = [replace(row, season=name, labels=labels) for name, labels in stocks.items() for row in ages.rows]
        ages = replace(ages, rows=rows, label_headers=pairs.label_headers)
    return replace(ages, companions={"pairs": pairs})


_PAIRED = ("recruitment", "recruit_lag", "first_year", "last_year")
TASKS = (
    Task(
        "sustainable_yield",
        "Sustainable yield and reference points",
        "Yield per recruit, F0.1 and maximum sustainable yield (MSY), from weight and maturity at age",
        {"ages": (AGES,)},
        "suda1970.csv -p natural_mortality 0.25 -p stock_recruit suda1970_recruits.csv",
        (
            "natural_mortality",
            "first_capture_age",
            "plus_group",
            "spawning",
            "f_before_spawning",
            "m_before_spawning",
            "spr_percent",
            "alpha",
            "beta",
            "steepness",
            "r0",
            "stock_recruit",
            "stock_recruit_sheet",
            *_PAIRED,
        ),
        propose=_propose_ages,
        apply=_apply_ages,
        view=_view_of_ages,
        further_columns=PAIRS.names,
    ),
    Task(
        "stock_recruit",
        "Stock and recruitment",
        "Ricker, Beverton-Holt and other stock-recruit curves; for salmon, the escapement that gives MSY",
        {"pairs": (PAIRS,), "runs": (_brood.RUNS,)},
        "suda1970_recruits.csv",
        (*_PAIRED, "recruits_are_adults"),
        corner="year",
        propose=_propose_pairs,
        apply=_apply_pairs,
        further_columns=("ages",),
    ),
)
