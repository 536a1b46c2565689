"""School sizes, singly or counted in classes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fishstock.methods import size_classes
from fishstock.methods.size_classes import SizeClasses
from fishstock.reading.errors import Cure, InputError
from fishstock.reading.table import Table
from fishstock.tasks.schools import tally
from fishstock.tasks.schools.options import Options

# The source scales thicknesses of 0-20 m to sizes of 0-50, so its unit school is sqrt(8) m thick.
UNIT_THICKNESS = 8**0.5
MOST_CLASSES = 20_000
LEAST_SCHOOLS = 10
# The law is for schools of many fish. Whole counts with a mean size below this are too coarse for it.
SMALL_GROUPS = 5


@dataclass(frozen=True)
class SchoolInput:
    """The classes as `counted`, for the likelihood, and in `equal` widths, for the regression.

    `sizes` are the single schools, if the file has them.
    """

    counted: SizeClasses
    equal: SizeClasses
    class_width: float
    dropped: float
    unit: str
    sizes: np.ndarray | None = None

    def as_columns(self) -> dict[str, Any]:
        """What the estimator is given."""
        if self.sizes is not None:
            return {"size": self.sizes}
        return {"lower": self.counted.lower, "upper": self.counted.upper, "count": self.counted.count}


def _read_classes(table: Table) -> SizeClasses:
    if "size" in table:
        lower_name = upper_name = "size"
        lower, upper, are_whole = tally.class_limits(table)
    else:
        lower_name, upper_name = "lower", "upper"
        lower, upper, are_whole = table.steps("lower"), table.upper_limits("upper"), False
    order = np.argsort(lower, kind="stable")
    table.sort(lower)
    lower, upper, count = lower[order], upper[order], table.numbers("count")
    table.refuse(upper <= lower, upper_name, "is not above the lower limit. Correct it.")
    table.refuse(
        np.append(np.isinf(upper[:-1]), False), upper_name, "is open-ended, but only the last can be. Fill it in."
    )
    before = np.append(lower[0], upper[:-1])
    table.refuse(
        lower < before, lower_name, "overlaps the class before. Correct it, or split surveys with `by`.", table.splits()
    )
    table.refuse(
        lower > before, lower_name, "leaves a gap. Start each class where the last ends; an empty one has count 0."
    )
    table.require(int(((count > 0) & np.isfinite(upper)).sum()), 3, "closed classes with schools in them")
    if (count != count.round()).any():
        table.log.add_warning(
            "The counts are not whole. The likelihood's interval and test need numbers of schools.",
            "schools.counts_not_whole",
        )
    classes = SizeClasses(lower, upper, count)
    if are_whole and classes.mean_size < SMALL_GROUPS:
        table.log.add_warning(
            "Niwa's law of school sizes does not describe groups as small as these. Give each size its own row, and "
            "the mean size will be taken straight from the groups.",
            "schools.small_groups",
        )
    return classes


def _width(table: Table, given: float | None, mean_size: float, largest: float, whole: bool) -> float:
    width = given or size_classes.choose_width(mean_size, whole)
    if largest / width > MOST_CLASSES:
        raise InputError(
            f"class_width: {width:g} makes over {MOST_CLASSES:,} classes of {table.records.name}. Widen it."
        )
    if not given:
        table.log.notes.append(f"The class width is {width:g}, about a sixth of the mean size; `class_width` sets it.")
    return width


def _single_sizes(table: Table, options: Options) -> np.ndarray:
    sizes = table.numbers("size")
    if empty := int((sizes == 0).sum()):
        table.log.notes.append(f"A size of 0 is no school, so such rows were left out: {empty} of them.")
        table.keep(sizes > 0, "a size of 0")
        sizes = sizes[sizes > 0]
    is_stated = options.layout or "count" in (options.columns or {})
    if not is_stated and len(table) > 1:
        tally.ask_about_counts(table, sizes)
    if "count" in table:
        sizes = np.repeat(sizes, tally.whole_counts(table))
    # A short table of counts has enough schools, so that question comes before the refusal of too few rows.
    if sizes.size < LEAST_SCHOOLS:
        table.log.stop_if_in_doubt(table.records.name)
    table.require(sizes.size, LEAST_SCHOOLS, "schools")
    return sizes


def prepare(table: Table, options: Options) -> SchoolInput:
    """Validate one survey."""
    thickness = options.measure == "thickness"

    def as_size(values: np.ndarray) -> np.ndarray:
        return size_classes.size_from_thickness(values, UNIT_THICKNESS) if thickness else values

    name = "size" if "size" in table else "lower"
    if not thickness and any(word in table.log.columns[name].lower() for word in ("thick", "厚")):
        table.fail(
            0,
            name,
            "the header says thickness. Set `measure` to thickness, or rename the column.",
            [Cure({"measure": "thickness"}, "If these are thicknesses in metres")],
        )
    unit = "unit schools" if thickness else table.records.units[name] or "size units"
    if thickness:
        table.log.notes.append(
            "A school's size is taken to grow as its thickness squared. A unit school is one that is 2.8 m thick."
        )
    if "size" in table and not ("count" in table and tally.has_classes(table)):
        sizes = as_size(_single_sizes(table, options))
        whole = bool((sizes == sizes.round()).all())
        width = _width(table, options.class_width, sizes @ sizes / sizes.sum(), sizes.max(), whole)
        return SchoolInput(
            size_classes.geometric_classes(sizes), size_classes.count_sizes(sizes, width), width, 0, unit, sizes
        )
    raw = _read_classes(table)
    counted = SizeClasses(as_size(raw.lower), as_size(raw.upper), raw.count)
    is_open = np.isinf(counted.upper)
    width = _width(table, options.class_width, counted.mean_size, counted.upper[~is_open].max(), False)
    return SchoolInput(counted, size_classes.rebin(counted, width), width, counted.count[is_open].sum(), unit)
