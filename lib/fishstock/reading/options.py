"""The parameters that every task takes. A task's own `Options` class adds its others."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Self

from fishstock.reading.blocks import cell_range
from fishstock.reading.dates import ORDERS
from fishstock.reading.parameters import (
    SHARE,
    Parameter,
    Settings,
    choice,
    flag,
    headers,
    items,
    label,
    mapping,
    number,
    option,
    row_filter,
    text,
)


@dataclass(frozen=True, kw_only=True)
class CommonOptions:
    """How a file is read, and the level and the seed of the analysis.

    A field that is declared with `option` is a parameter: the help, the reference and the validation follow from it.
    """

    columns: Mapping[str, str] | None = option(
        None, "which of your headers holds what, as catch=Landings,effort=Boats", mapping, "usual names"
    )
    layout: str | None = option(None, "how the table is arranged", text, "the one that its headers fit")
    where: str | None = option(
        None, "the rows to use, as Method=Depletion,Year=2023|2024 or Gear!=seine", row_filter, "all", selects=True
    )
    missing: list[str] | None = option(
        None, "values that mean 'not known', as -1,0", items, "only blanks, NA and the like"
    )
    transpose: bool = option(False, "whether to swap the rows and columns first", flag)
    sheet: str | None = option(
        None, "a worksheet's name, or its number from 1", text, "the one with such data", selects=True
    )
    cells: str | None = option(
        None, "the block of the sheet to read, as A8:K14, or A8:K to the end", cell_range, "all", selects=True
    )
    encoding: str | None = option(None, "a text file's encoding, such as cp932", text, "detected")
    decimal: str | None = option(None, "the decimal mark, . or ,", choice(".", ","), "detected")
    by: str | list[str] | None = option(
        None,
        "the columns that name each row's season, sample or stock; none pools them",
        headers,
        "those that clearly do",
    )
    season_name: str | None = option(None, "which value of `by` to analyse", label, "all of them", selects=True)
    confidence: float = option(0.95, "the level of every confidence interval, as a share", SHARE)
    seed: int = option(0, "the seed of any simulation", number(0, 2**32, whole=True), keeps_paper=True)

    # These are parameters only of a task that reads dates.
    date_order: str | None = None
    default_year: int | None = None

    # Once a proposed reading has filled in `columns` and `by`, this has the options as the user gave them.
    before_reading: "CommonOptions | None" = None

    @classmethod
    @cache
    def parameters(cls) -> dict[str, Parameter]:
        """Each parameter by its name, with the class's own before those that it inherits."""
        found: dict[str, Parameter] = {}
        for base in cls.__mro__:
            for name in inspect.get_annotations(base):
                if parameter := vars(base)["__dataclass_fields__"][name].metadata.get("parameter"):
                    found.setdefault(name, parameter)
        return found

    @classmethod
    def from_settings(cls, settings: Settings) -> Self:
        """The options among validated settings, which may hold other parameters too."""
        return cls(**{name: settings[name] for name in settings.keys() & cls.__dataclass_fields__.keys()})

    @property
    def stated(self) -> "CommonOptions":
        """What the user stated, without anything that was detected."""
        return self.before_reading or self

    def check(self) -> None:
        """Raise `InputError` if values that are each valid do not go together."""


@dataclass(frozen=True, kw_only=True)
class DatedOptions(CommonOptions):
    """The further parameters of a task that reads dates."""

    date_order: str | None = option(
        None, "the order in dates such as 02/10/24: dmy, mdy or ymd", choice(*ORDERS), "detected"
    )
    default_year: int | None = option(
        None, "the year of dates that have none", number(1000, 9999, whole=True), "asked for if it matters"
    )
