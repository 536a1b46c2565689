"""One cohort's catches by age or period, for ishioka1985."""

from dataclasses import dataclass

import numpy as np

from fishstock.methods import cohort
from fishstock.papers.mortality import check_mortality, mortality_by_row
from fishstock.reading.calendar import sort_consecutive
from fishstock.reading.errors import InputError
from fishstock.reading.parameters import Settings
from fishstock.reading.table import Table

ANCHORS = ("initial_stock", "terminal_f", "survival")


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

    def run(self, factor: cohort.Factor = "exact") -> cohort.Cohort:
        """The analysis from the anchor. With a known initial stock, an approximation runs back from the exact end."""
        if self.anchor == "terminal_f":
            return cohort.from_terminal_f(self.catch, self.natural, self.value * self.duration[-1], factor)
        if self.anchor == "survival":
            return cohort.from_survival(self.catch, self.natural, self.value, factor=factor)
        exact = cohort.forward(self.catch, self.natural, self.value)
        return (
            exact if factor == "exact" else cohort.backward(self.catch, self.natural, exact.final_stock, factor=factor)
        )


def check(settings: Settings) -> None:
    """Catches alone cannot fix a stock's size: exactly one anchor must."""
    if sum(settings[name] is not None for name in ANCHORS) != 1:
        raise InputError("Give exactly one of `initial_stock`, `terminal_f` and `survival`, such as -p terminal_f 0.5.")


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


def prepare(table: Table, settings: Settings) -> CohortInput:
    """Validate one cohort, and that its anchor can give these catches."""
    step, labels = _order(table)
    catch, duration = table.numbers("catch"), table.numbers("duration", 1.0)
    table.refuse(duration == 0, "duration", "is no length of time. Give one above 0.")
    rate = mortality_by_row(table, settings)
    if rate is None:
        table.log.warnings.append("No natural mortality was given, so M = 0 was used, which understates the stock.")
    natural = duration * (0.0 if rate is None else rate)
    check_mortality(natural.sum())
    anchor = next(name for name in ANCHORS if settings[name] is not None)
    if anchor == "terminal_f" and catch[-1] == 0:
        table.fail(
            len(table) - 1,
            "catch",
            "`terminal_f` needs a last catch above 0. Remove the empty rows at the end.",
        )
    unit = table.sheet.units["catch"] or "catch units"
    prepared = CohortInput(catch, natural, duration, labels, step, unit, anchor, settings[anchor])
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
        raise InputError(f"{anchor}: does not suit {table.sheet.name}, since {error}. Correct it.") from None
    if exact.final_stock == 0:
        raise InputError(f"{anchor}: it leaves no survivors in {table.sheet.name}. Choose a less extreme value.")
    return prepared
