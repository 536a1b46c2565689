"""One cohort's catches by age or period."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fishstock.methods import cohort
from fishstock.reading import lowestoft
from fishstock.reading.ages import is_plus_group
from fishstock.reading.calendar import sort_consecutive
from fishstock.reading.cross_tables import find_cross_table
from fishstock.reading.errors import Caution, Cure, InputError, MissingColumn, listing, quoted
from fishstock.reading.extraction import records_under
from fishstock.reading.header_words import means
from fishstock.reading.readings import Reading, reading_of
from fishstock.reading.records import Doubt, Records
from fishstock.reading.sources import Source
from fishstock.reading.table import Table
from fishstock.reading.units import means_weight
from fishstock.tasks.cohort.options import ANCHORS, ONE_ANCHOR, Options
from fishstock.tasks.common.catch_at_age import COHORT, YEAR_CLASSES, catch_header, is_whole_table, refuse_shares
from fishstock.tasks.common.mortality import check_mortality, mortality_by_row
from fishstock.tasks.common.plus_group import has_plus_group
from fishstock.tasks.common.units import counted_in

_ANY_F = Cure({"terminal_f": 0.5}, "With your own fishing mortality in the last period in place of 0.5")


_AS_TABLE = Cure({}, "To analyse the whole table", "vpa")


@dataclass(frozen=True)
class CohortInput:
    """Catches with `natural` mortality over each whole period, and the one of `ANCHORS` that was given."""

    catch: np.ndarray
    natural: np.ndarray
    duration: np.ndarray
    labels: np.ndarray
    step: str
    unit: str
    anchor: str
    value: float
    plus_group: bool = False
    kinds = ("cohort",)

    def as_columns(self) -> dict[str, Any]:
        """What the estimator is given."""
        return {self.step: [f"{label:g}" for label in self.labels], "catch": self.catch}

    def run(self, factor: cohort.Factor = "exact") -> cohort.Cohort:
        """The analysis from the anchor. With a known initial stock, an approximation runs back from the exact end."""
        if self.anchor == "terminal_f":
            fishing, catch = self.value * self.duration[-1], self.catch.copy()
            # A plus group's catch is that of all its remaining years. This much falls in the first, so N = C Z / F.
            catch[-1] *= -np.expm1(-fishing - self.natural[-1]) if self.plus_group else 1
            return cohort.from_terminal_f(catch, self.natural, fishing, factor)
        if self.anchor == "survival":
            return cohort.from_survival(self.catch, self.natural, self.value, factor=factor)
        exact = cohort.forward(self.catch, self.natural, self.value)
        return (
            exact if factor == "exact" else cohort.backward(self.catch, self.natural, exact.final_stock, factor=factor)
        )


def propose(source: Source, options: Options) -> Reading:
    """One column of catches, in a file that is no table of many cohorts."""
    if lowestoft.is_table(source):
        raise MissingColumn(f"{source.name}: it is a Lowestoft table of many cohorts.", "Run `vpa`.", [_AS_TABLE])
    header, without = catch_header(source, COHORT, options)
    if not options.layout and is_whole_table(header, source, options):
        raise MissingColumn(f"{source.name}: it has several ages in each of several years.", "Run `vpa`.", [_AS_TABLE])
    reading = reading_of("cohort", header, source, options)
    doubts = []
    cross = None if options.layout else find_cross_table(source)
    if cross and not YEAR_CLASSES.search(cross.title.lower()[-30:]):
        warning = (
            "This file looks like a table of ages by years, in which "
            f"{quoted(header.cells[header.matches['catch'][0]])} is no cohort: cohorts run along the diagonals. For "
            "the whole table, run `vpa` without `columns`."
        )
        doubts.append(Doubt(Caution(warning, "cohort.whole_table"), [] if options.columns else [_AS_TABLE]))
    return replace(reading, columns={**reading.columns, **without}, doubts=doubts)


def apply(source: Source, options: Options) -> Records:
    """One row for each age or period."""
    return records_under(source, catch_header(source, COHORT, options)[0], options)


def _order(table: Table) -> tuple[str, np.ndarray]:
    """Sort the rows by whatever tells their order. Returns what a row is called, and each one's number."""
    for name in ("age", "period", "year"):
        if name in table:
            return name, sort_consecutive(table, name)
    if "date" in table:
        table.sort(table.days())
        gaps = np.diff(table.days())
        table.refuse(np.append(False, gaps == 0), "date", "appears twice. Give one row for each period.")
        if "duration" not in table and gaps.size:
            uneven = np.append(False, gaps > 1.5 * gaps.min())
            table.refuse(
                uneven, "date", "follows a longer gap than others. Add the missing rows, or a duration column."
            )
    table.log.notes.append("There is no age or period column, so each row was taken as the next period.")
    return "period", np.arange(1.0, len(table) + 1)


def _anchor(table: Table, options: Options) -> str:
    """Catches alone cannot fix a cohort's size."""
    if (anchor := next((name for name in ANCHORS if getattr(options, name) is not None), None)) is None:
        raise InputError(
            f"{table.records.name}: catches alone cannot fix a cohort's size. {ONE_ANCHOR}", cures=[_ANY_F]
        )
    return anchor


def _trim(table: Table, step: str, labels: np.ndarray) -> np.ndarray:
    """Leave out the rows at either end whose catch is not known, as with a cohort that is still being fished."""
    known = np.flatnonzero(~table.missing("catch"))
    if not known.size:
        return labels
    inside = (np.arange(len(table)) >= known[0]) & (np.arange(len(table)) <= known[-1])
    if not inside.all():
        table.log.notes.append(
            f"There is no catch for {step} {listing(f'{label:g}' for label in labels[~inside])}, so the cohort "
            f"runs from {labels[known[0]]:g} to {labels[known[-1]]:g}."
        )
        table.keep(inside, "having no catch")
    return labels[inside]


def _numbers(table: Table, step: str) -> tuple[np.ndarray, str]:
    """The catch in numbers, and its unit. Fish grow, so the bookkeeping does not hold for weights."""
    catch, unit = table.numbers("catch"), table.records.units["catch"]
    if not means_weight(f"{table.log.columns['catch']} {unit}"):
        return catch, unit or "catch units"
    if "weight" in table:
        weight = table.numbers("weight")
        table.refuse((weight == 0) & (catch > 0), "weight", "cannot turn the catch into numbers. Give one above 0.")
        table.log.notes.append("The catches are weights, and were divided by the mean weights to give numbers.")
        return catch / np.where(weight > 0, weight, 1), counted_in(unit, table.records.units["weight"])
    (table.log.notes if step == "period" else table.log.warnings).append(
        Caution(
            "The catches are weights, and cohort analysis needs numbers: the result holds only if the fish do not "
            "grow. "
            "Give the catch in numbers, or add a column of mean weight.",
            "cohort.weights",
        )
    )
    return catch, unit or "weight units"


def _plus_group(table: Table, options: Options) -> bool:
    marked = "age" in table and is_plus_group(table.rows[-1].cells["age"])
    plus_group = has_plus_group(marked, options.plus_group)
    if plus_group and options.terminal_f is None:
        table.log.add_warning(
            "The last age is a plus group, but was taken as one year. Use `terminal_f`, which allows for it.",
            "cohort.plus_group",
        )
    elif plus_group:
        table.log.notes.append("The last age is a plus group, fished at `terminal_f` until none are left: N = C Z / F.")
    return plus_group


def prepare(table: Table, options: Options) -> CohortInput:
    """Validate one cohort, and that its anchor can give these catches."""
    anchor = _anchor(table, options)
    step, labels = _order(table)
    if step == "age" and "year" in table and len(table) > 1 and len({row.cells["year"] for row in table.rows}) == 1:
        table.log.add_warning(
            "Every age has the same year. Unless that is the year class, these are different cohorts, and the result "
            "holds only if recruitment never varied. Give several years, without `by`, for a VPA of the whole table.",
            "cohort.one_year",
        )
    labels = _trim(table, step, labels)
    (catch, unit), duration = _numbers(table, step), table.numbers("duration", 1.0)
    if catch.size > 2 and (catch != catch.round()).any():
        refuse_shares(table, catch.sum(keepdims=True), "the catches")
    if "age" not in table and any(means(header, "length", COHORT) for header in table.log.ignored_columns):
        table.log.add_warning(
            "The file has lengths and no ages, and its rows were taken as equal periods. Length classes are not: "
            "convert the catch to ages first.",
            "cohort.lengths",
        )
    table.refuse(duration == 0, "duration", "is no length of time. Give one above 0.")
    rate = mortality_by_row(table, options.natural_mortality)
    if rate is None:
        table.log.add_warning(
            "No natural mortality was given, so M = 0 was used, which understates the stock. Set `natural_mortality`.",
            "cohort.no_mortality",
        )
    natural = duration * (0.0 if rate is None else rate)
    check_mortality(natural.sum())
    if anchor == "terminal_f" and catch[-1] == 0:
        table.fail(
            len(table) - 1,
            "catch",
            "`terminal_f` needs a last catch above 0. Remove the empty rows at the end.",
        )
    prepared = CohortInput(
        catch, natural, duration, labels, step, unit, anchor, getattr(options, anchor), _plus_group(table, options)
    )
    try:
        exact = prepared.run()
    except cohort.StockExhausted as error:
        enough = cohort.minimum_stock(catch, natural)
        table.fail(
            error.period,
            "catch",
            f"the stock runs out: {error}. Raise `initial_stock` above about {enough:.6g}.",
        )
    except ValueError as error:
        raise InputError(f"{anchor}: does not suit {table.records.name}, since {error}. Correct it.") from None
    if exact.final_stock == 0:
        raise InputError(f"{anchor}: it leaves no survivors in {table.records.name}. Choose a less extreme value.")
    return prepared
