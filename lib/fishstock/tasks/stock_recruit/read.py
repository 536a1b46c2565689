"""Spawners and recruits with no age table: as pairs, or as a salmon run by year and age."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from fishstock.reading.errors import Cure, InputError, MissingColumn
from fishstock.reading.extraction import records_under
from fishstock.reading.headers import likeliest_header
from fishstock.reading.readings import Reading, reading_of
from fishstock.reading.records import Records
from fishstock.reading.sources import Source
from fishstock.reading.table import Table
from fishstock.tasks.common.pairs import PAIRS, Pairs, own_header, read_pairs, stock_columns
from fishstock.tasks.stock_recruit import brood
from fishstock.tasks.stock_recruit.options import Options


@dataclass(frozen=True)
class PairsInput:
    """Spawners and recruits with no age table, which give a curve. They give a yield too if they are `adults`."""

    pairs: Pairs
    adults: bool = False
    unit: str = ""
    kinds = ("pairs",)

    def as_columns(self) -> dict[str, Any]:
        """What the estimator is given."""
        years = {} if self.pairs.years is None else {"year of spawning": [f"{year:g}" for year in self.pairs.years]}
        return years | {"spawners": self.pairs.spawners, "recruits": self.pairs.recruits}


def propose(source: Source, options: Options) -> Reading:
    """Pairs, unless the user says that the rows are runs."""
    if options.layout == "runs" or (options.columns or {}).keys() & {"run", "ages"}:
        return brood.propose(source, options)
    try:
        header = own_header(source, PAIRS, options)
    except MissingColumn as error:
        with suppress(InputError):
            brood.propose(source, options)
            # The run itself is no brood's recruits, so the columns that could stand in for them are not offered.
            error.cures = [Cure({"layout": "runs"}, "If each row is one calendar year's run, with its ages")]
        error.cures = error.cures or brood.sum_of_ages(
            likeliest_header(source.worksheets, source.name, [PAIRS], {}, None)
        )
        if not any(cure.likely for cure in error.cures) and brood.has_ages(source):
            raise MissingColumn(error.finding, f"{error.args[1]} {brood.NEEDS_RUN}", (), error.matched) from None
        if not error.cures and brood.has_run(source):
            raise MissingColumn(error.finding, f"{error.args[1]} {brood.NEEDS_AGES}", (), error.matched) from None
        raise
    return reading_of("pairs", header, source, options, stock_columns(header))


def apply(source: Source, options: Options) -> Records:
    """One row for each year of spawning."""
    if options.layout == "runs":
        return brood.apply(source, options)
    return records_under(source, own_header(source, PAIRS, options), options)


def are_adults(table: Table, options: Options) -> bool:
    """Whether the recruits are returning adults, in the spawners' own unit."""
    if options.recruits_are_adults is not None:
        return options.recruits_are_adults
    spawners, recruits = (table.log.columns[name].lower() for name in ("spawners", "recruits"))
    says_so = re.search(r"\besc|escapement", spawners) or re.search(r"return|回帰", recruits)
    is_other = re.search(r"smolt|juven|fry|parr|age|歳", recruits) or re.search(r"egg|ssb|biomass", spawners)
    units = table.records.units
    same_unit = units["spawners"].lower() == units["recruits"].lower()
    return table.log.reading.get("layout") == "runs" or bool(says_so and same_unit and not is_other)


def prepare(table: Table, options: Options) -> PairsInput:
    """Validate one stock's pairs."""
    adults = table.log.reading["recruits_are_adults"] = are_adults(table, options)
    return PairsInput(read_pairs(table, options), adults, table.records.units["spawners"])
