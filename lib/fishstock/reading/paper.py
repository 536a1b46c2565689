"""What a paper declares about itself, and the steps from a file to its validated inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from fishstock.reading._sources import Data, Source, open_source
from fishstock.reading.dates import ORDERS
from fishstock.reading.errors import InputError, listing, quoted, suggestion
from fishstock.reading.forms import Form
from fishstock.reading.locations import ROOT
from fishstock.reading.parameters import (
    SHARE,
    Parameter,
    Settings,
    choice,
    clean,
    headers,
    label,
    mapping,
    number,
    source,
    text,
)
from fishstock.reading.records import Log, Records, read_records
from fishstock.reading.table import Table

COMMON = {
    "data": Parameter(
        "a text file, a workbook or a DataFrame", source, absent="the paper's data and settings", takes_file=True
    ),
    "output_dir": Parameter("the folder for results", text, absent="nothing is written for your own data"),
    "columns": Parameter("our name to your header, as catch=Landings,effort=Boats", mapping, absent="usual names"),
    "sheet": Parameter("a worksheet's name, or its number from 1", text, absent="the one with such data"),
    "encoding": Parameter("a text file's encoding, such as cp932", text, absent="detected"),
    "decimal": Parameter("the decimal mark, . or ,", choice(".", ","), absent="detected"),
    "by": Parameter("the header, or headers, of the columns that name each row's season", headers, absent="one season"),
    "season_name": Parameter("which value of `by` to analyse", label, absent="fishstock run does all"),
    "confidence": Parameter("the level of every interval, as a share", SHARE, 0.95),
    "seed": Parameter("the seed of any simulation", number(0, 2**32, whole=True), 0, keeps_paper=True),
}
DATED = {
    "date_order": Parameter("the order in dates such as 02/10/24: dmy, mdy or ymd", choice(*ORDERS), absent="detected"),
    "default_year": Parameter(
        "the year of dates that have none", number(1000, 9999, whole=True), absent="asked for if it matters"
    ),
}


@dataclass(frozen=True)
class Paper:
    """One source and its notebook. `forms` run from the most particular layout to the least.

    `order` is its place in the course. Giving one of a group of `alternatives` replaces the paper's own choice.
    `read` is for a paper whose files come in shapes that must be told apart or rearranged first.
    Each of `more_examples` is a file in the examples folder, with its options.
    """

    key: str
    topic: str
    title: str
    authors: str
    forms: tuple[Form, ...]
    own_parameters: Mapping[str, Parameter]
    prepare: Callable[[Table, Settings], Any]
    example_options: str
    check: Callable[[Settings], None] = lambda settings: None
    second_file: Form | None = None
    order: int = 99
    alternatives: tuple[tuple[str, ...], ...] = ()
    read: Callable[[Source, Settings], Records] | None = None
    more_examples: tuple[str, ...] = ()

    @property
    def notebook(self) -> Path:
        """The committed notebook."""
        return ROOT / "notebooks" / f"{self.key}_{self.topic}.ipynb"

    @property
    def layouts(self) -> tuple[Form, ...]:
        """The forms of all its files."""
        return (*self.forms, self.second_file) if self.second_file else self.forms

    @property
    def parameters(self) -> dict[str, Parameter]:
        """Its own parameters and the common ones."""
        return {**self.own_parameters, **COMMON}

    def part(self, name: str) -> ModuleType:
        """A module in the paper's folder, such as `answer`. They are imported late, being slow."""
        return import_module(f"fishstock.papers.{self.key}.{name}")

    def has_part(self, name: str) -> bool:
        """Whether its folder has such a module."""
        return find_spec(f"fishstock.papers.{self.key}.{name}") is not None

    def files(self, settings: Settings) -> dict[str, Any]:
        """The parameters that were given a file or a DataFrame."""
        names = (name for name, parameter in self.parameters.items() if parameter.takes_file)
        return {name: settings[name] for name in names if isinstance(settings.get(name), str | Source)}

    def settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Validated parameters, each alone and all together."""
        settings = clean(given, self.parameters)
        self.check(settings)
        return settings

    def sheet(self, path: Data, settings: Settings) -> Records:
        """A file's data rows."""
        known = list(dict.fromkeys(name for form in self.layouts for name in form.names))
        for name in (settings["columns"] or {}).keys() - known:
            raise InputError(f"columns: {quoted(name)} is not one of our names. {suggestion(name, known)}")
        source = open_source(path, settings)
        return self.read(source, settings) if self.read else read_records(source, self.forms, settings)

    def inputs(self, sheet: Records, settings: Settings) -> tuple[Any, Log]:
        """One season's validated input for the methods, and the account of how it was read."""
        table = Table(sheet)
        return self.prepare(table, settings), table.log

    def pick(self, records: Records, settings: Settings) -> Records:
        """A file's only season, or the one that `season_name` picks out."""
        seasons, wanted = records.seasons(), settings["season_name"]
        if wanted and not records.label_headers and len(seasons) == 1:
            raise InputError("season_name: also set `by`, the column that holds it.")
        if not wanted and len(seasons) == 1:
            return next(iter(seasons.values()))
        if wanted not in seasons:
            raise InputError(
                f"season_name: {records.name} has {listing(map(quoted, seasons))}. Set it to one of them. "
                "For all of them, use fishstock.assess_many or fishstock run."
            )
        return seasons[wanted]

    def load(self, path: Data, settings: Settings) -> tuple[Any, Log]:
        """The inputs from a file: all of it, or the season that `by` and `season_name` pick out."""
        return self.inputs(self.pick(self.sheet(path, settings), settings), settings)
