"""How an age table is read, with any second file of spawners and recruits beside it."""

from dataclasses import replace

from fishstock.reading.blocks import within
from fishstock.reading.errors import InputError, MissingColumn
from fishstock.reading.extraction import records_under
from fishstock.reading.header_words import locate_all, spelt
from fishstock.reading.headers import Header
from fishstock.reading.readings import Reading, reading_of
from fishstock.reading.records import Records
from fishstock.reading.sources import Source, open_source
from fishstock.reading.views import conditions, filtered, has_columns, transposed
from fishstock.tasks.common.pairs import PAIRS, own_columns, own_header, stock_columns
from fishstock.tasks.sustainable_yield.options import Options
from fishstock.tasks.sustainable_yield.read import AGES


def _pairs_file(options: Options) -> Source:
    assert options.stock_recruit
    return open_source(options.stock_recruit, options.stock_recruit_sheet, options.encoding)


def view(source: Source, options: Options) -> Source:
    """A condition in `where` applies to whichever of the two files has its column."""
    source = within(source, options.cells)
    source = transposed(source, "age") if options.transpose else source
    wanted = conditions(options.where)
    if wanted and options.stock_recruit:
        pairs = _pairs_file(options)
        wanted = [one for one in wanted if has_columns(source, one) or not has_columns(pairs, one)]
    return filtered(source, wanted)


def _pairs_beside(options: Options) -> tuple[Source, Header]:
    source = _pairs_file(options)
    source = filtered(source, [one for one in conditions(options.where) if has_columns(source, one)])
    try:
        return source, own_header(source, PAIRS, replace(options, by=None))
    except MissingColumn as error:  # the age table is not in doubt
        raise InputError(error.message, cures=error.cures) from None


def propose(source: Source, options: Options) -> Reading:
    """`by` may name columns of either file. The other file then serves every stock."""
    if not options.stock_recruit:
        return reading_of("ages", own_header(source, AGES, options), source, options)
    ages = own_header(source, AGES, replace(options, by=None))
    pairs = _pairs_beside(options)[1]
    by = options.by
    if by is None:
        by = [spelt(pairs.cells, [at]) for at in stock_columns(pairs)]
    elif isinstance(by, str):
        by = [by] if len(locate_all(ages.cells + pairs.cells, by, ",")) == 1 else [one.strip() for one in by.split(",")]
    return Reading("ages", {**(options.columns or {}), **ages.columns, **pairs.columns}, by, header=ages)


def apply(source: Source, options: Options) -> Records:
    """The age table of each stock, with its pairs as a companion."""
    own = replace(options, columns=own_columns(options, AGES))
    if not options.stock_recruit:
        return records_under(source, own_header(source, AGES, options), own)
    header = own_header(source, AGES, replace(options, by=None))
    other, other_header = _pairs_beside(options)
    in_ages, in_pairs = (all(locate_all(one.cells, options.by, ",")) for one in (header, other_header))
    # A maturity of 0 is real, so the codes in `missing` apply to the spawners and recruits alone.
    ages = records_under(source, header, replace(own, by=options.by if in_ages or not in_pairs else None, missing=None))
    pairs = records_under(other, other_header, replace(options, by=options.by if in_pairs else None))
    if not ages.label_headers:
        stocks = {row.season: row.labels for row in pairs.rows}
        rows = [replace(row, season=name, labels=labels) for name, labels in stocks.items() for row in ages.rows]
        ages = replace(ages, rows=rows, label_headers=pairs.label_headers)
    return replace(ages, companions={"pairs": pairs})
