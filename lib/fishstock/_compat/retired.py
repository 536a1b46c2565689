"""Released functions that nothing in the library calls, or that now take other arguments."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fishstock import cli
from fishstock._compat.paper import Paper
from fishstock._compat.routes import find_route
from fishstock.presenting.answer import catch_sentence
from fishstock.presenting.folder import Files
from fishstock.presenting.text import csv_bytes, roughly
from fishstock.reading import extraction
from fishstock.reading.forms import Form
from fishstock.reading.headers import Header
from fishstock.reading.options import CommonOptions
from fishstock.reading.parameters import Parameter, Settings
from fishstock.reading.records import Log, Records
from fishstock.reading.sources import Data, Source
from fishstock.reading.table import Table
from fishstock.running import pipeline, practice, summaries
from fishstock.running.commands import Command
from fishstock.running.pipeline import Case
from fishstock.running.report import season_page
from fishstock.running.route import RUN_PARAMETERS, Route
from fishstock.running.run import run
from fishstock.tasks.common import mortality

NOTE_ROOM = 200


def stock_sentence(when: str, n0: float, unit: str, interval: str, caught: float) -> str:
    """The answer of a depletion estimate, from an interval that is already in words."""
    return f"The stock {when} was about {roughly(n0)} {unit} ({interval}). {catch_sentence(caught, n0, unit)}"


KEY_COLUMNS = ("file", "true_n0", "true_q", "natural_mortality", "n0", "n0_lower", "n0_upper", "delury_n0")


def read_records(path: Data, forms: Sequence[Form], options: Mapping[str, Any]) -> Records:
    return extraction.read_records(path, forms, CommonOptions.from_settings(options))


def records_under(source: Source, header: Header, options: Mapping[str, Any], labels: Sequence[int] = ()) -> Records:
    return extraction.records_under(source, header, CommonOptions.from_settings(options), labels)


def find_dates(header: Header, name: str, options: Mapping[str, Any]) -> list[str]:
    return extraction.find_dates(header, name, CommonOptions.from_settings(options))


def mortality_by_row(table: Table, settings: Settings) -> Any:
    return mortality.mortality_by_row(table, settings["natural_mortality"])


def topic(paper: Paper) -> Any:
    return paper.part("answer")


def assess_together(paper: Route, loaded: Sequence[tuple[Any, Log]], settings: Settings) -> list[dict[str, Any]]:
    return pipeline.assess_together(paper, loaded, settings)


def assess(paper: Route, inputs: Any, log: Log, settings: Settings) -> dict[str, Any]:
    return assess_together(paper, [(inputs, log)], settings)[0]


def season_report(paper: Route, title: str, files: Files, with_notebook: bool = True) -> bytes:
    return season_page(find_route(paper.name), title, files, paper.open_tasks[-1])


def seasons_report(paper: Route, seasons: Sequence[Mapping[str, Any]], plot: bytes, caption: str) -> bytes:
    from fishstock.presenting.pages import index_page

    route = find_route(paper.name)
    return index_page(route.title, route.citation, seasons, route.open_tasks[0].analysis().compared, plot, caption)


def summary_csv(paper: Route, cases: Sequence[Case]) -> bytes:
    return csv_bytes(*summaries.summary_table(paper, cases))


def summary_plot(paper: Route, cases: Sequence[Case], confidence: float) -> tuple[bytes, str]:
    return summaries.summary_plot(cases, confidence)


def parameters_of(paper: Paper) -> dict[str, Parameter]:
    return {**paper.listed_parameters, **RUN_PARAMETERS}


def copy_example(paper: Paper, out: Path) -> str:
    return cli.example(find_route(paper.name), out)


def write_practice(students: int, seed: int, out: Path, key: str | None = None, faults: bool = False) -> str:
    return practice.write_practice(students, seed, out, find_route(key or "ishioka1982"), faults)


def rerun(
    paper: Paper,
    paths: Sequence[Path],
    out: Path,
    given: Mapping[str, Any],
    summary_only: bool,
    jobs: int | None = None,
    command: Command | None = None,
) -> int:
    route = find_route(paper.name)
    return run(route, paths, out, given, summary_only, jobs, command, cli.notebooks_for(route, out, jobs))
