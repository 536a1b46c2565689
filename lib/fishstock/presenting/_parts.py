"""What a paper's folder provides, beyond its `PAPER`. `Paper.part` finds these modules by name, and loads them late.

Only `Answers` is required. The others are found with `isinstance`, so a paper provides those that suit it.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from fishstock.presenting.answer import Answer


class Answers(Protocol):
    """The module `answer`. `MEANINGS` has its result keys, and `MAIN` those of its usual estimate and limits."""

    MEANINGS: Mapping[str, str]
    MAIN: tuple[str | None, ...]

    def assess(self, data: Any, settings: Settings) -> "Answer":
        """One season's results and sentences."""


@runtime_checkable
class AnswersTogether(Protocol):
    """An `answer` module that can fit many seasons as one array."""

    def assess_all(self, seasons: Sequence[Any], settings: Settings) -> list["Answer"]:
        """Each season's answer."""


@runtime_checkable
class HasTables(Protocol):
    """An `answer` module with results that are tables. `HEADERS` puts their columns into words."""

    HEADERS: Mapping[str, str]

    def tables(self, data: Any) -> dict[str, "pd.DataFrame"]:
        """The tables, by the names of their CSV files."""

    def caption(self, data: Any, name: str) -> str:
        """The caption of one of them."""


@runtime_checkable
class HasSeries(Protocol):
    """An `answer` module with results that are lists. `LABELS` names the key that holds each one's labels."""

    LABELS: Mapping[str, str]


@runtime_checkable
class HasModels(Protocol):
    """An `answer` module that fits linear regressions."""

    def models(self, data: Any, settings: Settings) -> dict[str, Any]:
        """Each one as statsmodels fits it, with the main one first."""


@runtime_checkable
class HasNextSteps(Protocol):
    """An `answer` module whose output feeds another task."""

    def next_steps(self, loaded: tuple[Any, Log], out: Path) -> list[str]:
        """Lines for the screen."""


@runtime_checkable
class ComparesSamples(Protocol):
    """An `answer` module with its own columns for a table of many samples, by the key of their estimate."""

    COMPARED: Mapping[str, Mapping[str, str]]


@runtime_checkable
class LeadsReport(Protocol):
    """An `answer` module that names the figures and tables that come first in a report, in their order."""

    LEADING: Sequence[str]


class Figures(Protocol):
    """The module `figures`."""

    def main_figure(self, data: Any, settings: Settings, results: Mapping[str, Any]) -> tuple["Axes", str]:
        """The figure that shows the answer, and its caption."""


@runtime_checkable
class MoreFigures(Protocol):
    """A `figures` module with further figures for a report."""

    def more_figures(
        self, data: Any, settings: Settings, results: Mapping[str, Any]
    ) -> Iterator[tuple[str, "Axes", str]]:
        """Each one's name, axes and caption."""


@runtime_checkable
class HasKinds(Protocol):
    """Inputs that say which of a notebook's `for-X` sections suit them."""

    kinds: Any


@runtime_checkable
class Previewable(Protocol):
    """Inputs that `preview` can show."""

    def as_columns(self) -> Mapping[str, Sequence[Any]]:
        """The values that the estimator is given."""
