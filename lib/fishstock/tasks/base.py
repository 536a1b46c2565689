"""The interface of a task: how its files are read, and how its inputs become an answer and a report."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar, runtime_checkable

from fishstock.presenting.answer import Answer
from fishstock.presenting.locations import ROOT
from fishstock.reading.blocks import within
from fishstock.reading.extraction import read_records
from fishstock.reading.forms import Form
from fishstock.reading.options import CommonOptions
from fishstock.reading.readings import Reading, by_headers
from fishstock.reading.records import Records
from fishstock.reading.sources import Data, Source
from fishstock.reading.table import Table
from fishstock.reading.views import as_stated
from fishstock.tasks.common.faults import Practice

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Chosen = TypeVar("Chosen", bound=CommonOptions)
Inputs = TypeVar("Inputs")
Fit = TypeVar("Fit")

Drawing = Callable[[], tuple["Axes", str]]
"""Draws one figure when it is called, and returns one of its axes and its caption."""


class Exhibit(NamedTuple):
    """A table of a report. `headers` put its columns into words, and one that ends in (%) stands over shares.

    One that only has the numbers behind a figure is saved, and is not `in_report`.
    """

    frame: "pd.DataFrame"
    caption: str
    headers: Mapping[str, str] = MappingProxyType({})
    in_report: bool = True


class Analysis(ABC, Generic[Chosen, Inputs, Fit]):
    """Fits one sample's inputs, and says what the fit means. It needs only `meanings`, `main`, `fit` and `explain`."""

    meanings: ClassVar[Mapping[str, str]]
    """The result keys, each with its meaning."""
    main: ClassVar[tuple[str | None, ...]]
    """The keys of the usual estimate and of its limits."""
    labels: ClassVar[Mapping[str, str]] = {}
    """For each result that is a list, the key that holds its labels."""
    leading: ClassVar[Sequence[str]] = ("overview",)
    """The figures and tables that come first in a report, in their order."""
    named_by: ClassVar[str] = ""
    """The parameter, if any, whose value heads a report in place of the file's name."""
    compared: ClassVar[Mapping[str, Mapping[str, str]]] = {}
    """The columns of a table of many samples, by the key of their estimate."""
    fits_as_arrays: ClassVar[bool] = False
    """Whether `fit_all` is much quicker than fitting one sample at a time."""

    @abstractmethod
    def fit(self, data: Inputs, options: Chosen) -> Fit:
        """All that the answer, the tables and the figures are made from."""

    def fit_all(self, samples: Sequence[Inputs], options: Chosen) -> list[Fit]:
        """The fit of each sample."""
        return [self.fit(data, options) for data in samples]

    @abstractmethod
    def explain(self, fit: Fit, options: Chosen) -> Answer:
        """The results, with the sentences and the warnings that go with them."""

    def lead(self, samples: Sequence[Inputs], options: Chosen) -> list[Answer] | None:
        """Each sample's estimate, its limits and every warning, if those are much quicker to find than the rest."""
        return None

    def paths(self, fit: Fit, options: Chosen) -> "pd.DataFrame | None":
        """Any simulated futures, with a row for each path and year."""
        return None

    def tables(self, fit: Fit, options: Chosen) -> dict[str, Exhibit]:
        """The report's tables, by the names of their CSV files."""
        return {}

    def figures(self, fit: Fit, options: Chosen, results: Mapping[str, Any]) -> dict[str, Drawing]:
        """The report's figures, by the names of their files. The first is the `overview`."""
        return {}

    def models(self, fit: Fit, options: Chosen) -> dict[str, Any]:
        """Each linear regression as statsmodels fits it, with the main one first."""
        return {}

    def next_steps(self, data: Inputs, out: Path) -> list[str]:
        """Lines for the screen, if the files in `out` can feed another task."""
        return []


@runtime_checkable
class Previewable(Protocol):
    """Inputs that `preview` can show."""

    def as_columns(self) -> Mapping[str, Sequence[Any]]:
        """The values that the estimator is given."""


@dataclass(frozen=True, kw_only=True)
class Task(Generic[Chosen, Inputs]):
    """One job, such as removal sampling. This declaration loads nothing slow, so that bad input is refused at once."""

    name: str
    title: str
    purpose: str
    citation: str
    options: type[Chosen]
    layouts: Mapping[str, tuple[Form, ...]]
    """The forms that its data may have, from the most particular to the least, by the name that `layout` takes."""
    prepare: Callable[[Table, Chosen], Inputs]
    """Validates one sample's rows."""
    analysis: Callable[[], Analysis[Chosen, Inputs, Any]]
    """Imports the analysis, which is slow to load."""
    practice: Callable[[], Practice] | None = None
    example: str = ""
    """The arguments of `fishstock run` for its example, whose files are in the folder `examples`."""
    examples: Path = ROOT / "data" / "examples"
    order: int = 99
    """Its place in lists."""

    gather: Callable[[Data, Chosen], Source] | None = None
    """Opens the data, if they can be more than one file."""
    view: Callable[[Source, Chosen], Source] | None = None
    """Applies `cells`, `transpose` and `where`, if they need more than the usual."""
    propose: Callable[[Source, Chosen], Reading] | None = None
    """Finds the reading that the headers and the values agree on, if matching headers is not enough.

    It may raise an `InputError` whose cures are the readings that only the user can confirm. No other step may guess.
    """
    apply: Callable[[Source, Chosen], Records] | None = None
    """Reads the rows, under options that state the reading in full."""
    verify: Callable[[Inputs, bool], None] | None = None
    """Makes the first fit or, if told to, all of them, where a fit that fails counts as bad input."""
    corner: str = "period"
    """What runs across the page in a file that needs `transpose`."""
    second_file: Form | None = None
    further_columns: tuple[str, ...] = ()

    @property
    def forms(self) -> list[Form]:
        """The forms of all its layouts."""
        return [form for forms in self.layouts.values() for form in forms]

    @property
    def column_names(self) -> list[str]:
        """Every name that `columns` may hold."""
        return list(dict.fromkeys([*(name for form in self.forms for name in form.names), *self.further_columns]))

    def proposal(self, source: Source, options: Chosen) -> tuple[Source, Reading]:
        """The file after `cells`, `transpose` and `where`, and this task's reading of it."""
        if self.view:
            view = self.view(source, options)
        else:
            view = as_stated(within(source, options.cells), options.transpose, options.where, self.corner)
        if self.propose:
            return view, self.propose(view, options)
        return view, by_headers(self.layouts, view, options)

    def records(self, view: Source, reading: Reading, options: Chosen) -> Records:
        """The file's data rows, read exactly as the reading says."""
        spelt_out = replace(options, **reading.parameters, before_reading=options)
        if self.apply:
            records = self.apply(view, spelt_out)
        else:
            records = read_records(view, self.layouts[reading.layout], spelt_out)
        log = records.log
        log.reading = reading.parameters | log.reading
        log.notes[:0] = reading.notes
        for doubt in reading.doubts:
            log.doubt(doubt.warning, *doubt.cures, stops=doubt.stops)
        return records
