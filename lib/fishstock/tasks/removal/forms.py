"""The layouts of removal samples, and the labels of their passes."""

from functools import lru_cache

from fishstock.reading.ages import bare_step
from fishstock.reading.cells import Cell
from fishstock.reading.numbers import parse_number
from fishstock.tasks.common.vocabulary import Form

PASSES = Form("removal samples, one row for each pass", ("pass", "catch"), ("effort", "area"))
FISH = Form("removal samples, one row for each fish", ("pass",), ("effort", "area"))
WIDE = Form("removal samples, one column for each pass", ("pass",), ("effort", "area"))
REMOVAL_LAYOUTS = {"wide": (WIDE,), "passes": (PASSES,), "fish": (FISH,)}

MOST_PASSES = 100


@lru_cache(maxsize=4096)
def pass_number(cell: Cell) -> int | None:
    """The pass that a label such as 2, P2 or 'second' names. None if it names none."""
    number = parse_number(bare_step(cell), ".")
    if number is None or number != int(number) or not 1 <= number <= MOST_PASSES:
        return None
    return int(number)
