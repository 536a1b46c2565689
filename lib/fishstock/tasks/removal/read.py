"""The choice among the layouts of removal samples."""

from collections.abc import Callable

from fishstock.reading.errors import InputError, MissingColumn
from fishstock.reading.readings import Reading, stated_cure
from fishstock.reading.records import Records
from fishstock.reading.sources import Source
from fishstock.tasks.removal import long, wide
from fishstock.tasks.removal.forms import REMOVAL_LAYOUTS
from fishstock.tasks.removal.options import Options


def proposals(source: Source, options: Options, propose_wide: Callable[[Source, Options], Reading]) -> list[Reading]:
    """The reading with a column for each pass, and that with a column of pass numbers, as far as each is possible."""
    given = options.columns or {}
    proposers: list[Callable[[Source, Options], Reading]] = [propose_wide, long.propose]
    if options.layout == "wide":
        proposers = [propose_wide]
    elif options.layout or given.keys() & {"catch", "period"} or ("pass" in given and "+" not in given["pass"]):
        proposers = [long.propose]
    readings, errors = [], []
    for proposer in proposers:
        try:
            readings.append(proposer(source, options))
        except InputError as error:
            errors.append(error)
    if readings:
        return readings
    lacking = [error for error in errors if isinstance(error, MissingColumn)]
    if len(lacking) < len(errors):
        raise next(error for error in errors if not isinstance(error, MissingColumn))
    best = lacking[-1]
    advice = f"{best.args[1]} Or give each pass a column of its own, headed pass1, pass2 and so on."
    raise MissingColumn(best.finding, advice, [cure for error in lacking for cure in error.cures], best.matched)


def propose(source: Source, options: Options) -> Reading:
    """The one layout that the file can have."""
    readings = proposals(source, options, wide.propose)
    if len(readings) > 1:
        raise InputError(
            f"{source.name}: it has a column of pass numbers, and also columns that are numbered like passes. Choose "
            "with `layout`.",
            cures=[stated_cure(one, f"To read it as {REMOVAL_LAYOUTS[one.layout][0].title}") for one in readings],
        )
    return readings[0]


def apply(source: Source, options: Options) -> Records:
    """One row for each pass of each sample."""
    records = (wide if options.layout == "wide" else long).apply(source, options)
    records.log.role_names = {"period": "pass", "seasons": "samples"}
    return records
