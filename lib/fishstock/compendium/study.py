"""One run of a notebook: its inputs, what it shows, and the files that it leaves."""

import ast
import os
import pickle
from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict
from functools import cached_property
from importlib import import_module
from importlib.util import find_spec
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd
from IPython import get_ipython
from IPython.display import display as ipython_display
from matplotlib.axes import Axes

from fishstock._compat.routes import find_route
from fishstock.compendium import checks
from fishstock.papers import PUBLICATIONS
from fishstock.presenting import display, folder, plots
from fishstock.presenting.answer import reading_lines
from fishstock.presenting.locations import ROOT
from fishstock.presenting.text import csv_bytes, flatten
from fishstock.reading.parameters import Settings, clean, reject_unknown
from fishstock.reading.records import Log
from fishstock.reading.worksheets import at_home
from fishstock.running import settings_file
from fishstock.running.delivery import deliver
from fishstock.running.offers import load
from fishstock.running.report import results_json, with_notebook
from fishstock.running.results import Result

Number = int | tuple[int, int]
"""A number in the source: 3, or (2, 1) for the first panel of Fig. 2."""


def injected_names() -> list[str]:
    """The parameters that papermill was given. It only warns of one that the notebook does not have."""
    history = shell.history_manager.input_hist_raw if (shell := get_ipython()) else []
    cells = [source for source in history if source.startswith("# Parameters\n")][-1:]
    statements = [statement for source in cells for statement in ast.parse(source).body]
    return [ast.unparse(statement.targets[0]) for statement in statements if isinstance(statement, ast.Assign)]


def _handed_over() -> tuple[Any, Log] | None:
    """The season that `fishstock run` has already read, and left in this kernel's own scratch folder."""
    if folder.REDIRECT not in os.environ or not (path := Path(os.environ[folder.REDIRECT], folder.HANDOFF)).exists():
        return None
    loaded = pickle.loads(path.read_bytes())
    path.unlink()
    return loaded


class Study:
    """Reads a notebook's parameters from `namespace`, and loads its data.

    `on_paper_data` is true if `data` is None, and `is_paper` only if no setting was changed either. On other data, a
    parameter that still has the paper's value is set aside, unless papermill was given it or `keep` names it.
    Files are held in memory until `finish`, so a run that fails writes nothing.
    """

    def __init__(self, key: str, namespace: Mapping[str, Any], keep: Collection[str] = ()) -> None:
        self.route, self.publication = find_route(key), PUBLICATIONS[key]
        self.raw_folder = ROOT / "data" / "raw" / key
        parameters, (paper_data, paper_settings) = self.route.parameters, self._of_the_paper(namespace)
        reject_unknown(injected_names(), parameters)
        given, standard = (
            clean({name: one.get(name) for name in parameters}, parameters) for one in (namespace, paper_settings)
        )
        chosen = self._chosen(given, standard, {*keep, *injected_names()})
        own_data = given["data"] is not None
        carried = {} if own_data else self._carry_over(paper_settings, chosen)
        self.settings = self.route.settings(carried | chosen)
        self.changed = [name for name in chosen if name != "output_dir" and chosen[name] != standard[name]]
        self.is_paper = all(parameters[name].keeps_paper for name in self.changed)
        self.on_paper_data = not own_data

        plots.use_style()
        self._data = given["data"] if own_data else ROOT / "data" / paper_data
        self.output_dir = at_home(given["output_dir"]) if given["output_dir"] else None
        if self.output_dir and folder.REDIRECT not in os.environ:
            folder.check_destination(self.output_dir, ["results.json"], inputs=self.route.paths(self.settings))
        self.inputs, self.log = _handed_over() or load(self.route, self._data, self.settings)
        if not self.is_paper and carried:
            kept = ", ".join(f"{name} = {value}" for name, value in carried.items())
            self.log.add_warning(
                f"These are the paper's data, so its other settings were kept: {kept}.", "settings.paper_kept"
            )

        self.computed: dict[tuple[str, str], float] = {}
        self._files: dict[str, bytes] = {}
        self._exhibits: dict[str, dict[str, dict[str, Any]]] = {"tables": {}, "figures": {}}
        self._in_tree = not self.changed and not self.output_dir
        self._result: Result | None = None
        self._set_aside = [
            name for name in paper_settings if own_data and name not in chosen and given[name] == standard[name]
        ]
        self._elsewhere: Result | None = None
        """The answer for data that the paper's method does not suit."""
        self._begin()

    def _of_the_paper(self, namespace: Mapping[str, Any]) -> tuple[str, Mapping[str, Any]]:
        """The paper's file, and its settings."""
        return self.publication.data, self.publication.settings

    def _chosen(self, given: Settings, standard: Settings, stated: Collection[str]) -> dict[str, Any]:
        """The parameters that the user has set."""
        return {
            name: value
            for name, value in given.items()
            if value != self.route.parameters[name].default and (value != standard[name] or name in stated)
        }

    def _begin(self) -> None:
        """Say whose data these are. For a user's own, give their answer at once."""
        if self.on_paper_data:
            changed = {name: self.settings[name] for name in self.changed}
            display.html("of_the_paper", self.publication.authors, {} if self.is_paper else changed)
            return
        task = self.route.task_of(self.log).name
        pointer = "" if self.publication.suits(self.inputs) else task
        display.html("your_data", self.results, reading_lines([self.log]), self.log.file, self._set_aside, pointer)
        self.main_figure()
        if pointer:
            self._elsewhere, self.on_paper_data = self.result, True
            self.settings = self.route.settings(self.publication.settings)
            self.inputs, self.log = load(self.route, ROOT / "data" / self.publication.data, self.settings)

    def _carry_over(self, paper_settings: Mapping[str, Any], chosen: Mapping[str, Any]) -> dict[str, Any]:
        changed = {name for name in chosen if name not in paper_settings}
        replaced = {name for group in self.publication.alternatives if changed & set(group) for name in group}
        return {name: value for name, value in paper_settings.items() if name not in {*chosen, *replaced}}

    @cached_property
    def _published(self) -> list[dict[str, str]]:
        return checks.read_records(self.raw_folder / "published.csv") if self.on_paper_data else []

    def raw(self, name: str, **options: Any) -> pd.DataFrame:
        """One of the paper's input files. `options` go to `pandas.read_csv`."""
        return pd.read_csv(self.raw_folder / name, **options)

    def _as_frame(self, item: str, statuses: Collection[str]) -> pd.DataFrame:
        columns: dict[str, dict[str, float]] = {}
        for record in self._published:
            if record["item"] == item and record["status"] in statuses:
                row, _, column = record["cell"].rpartition("/")
                columns.setdefault(column, {})[row] = float(record["printed"])
        return pd.DataFrame(columns)

    def printed(self, item: str) -> pd.DataFrame:
        """A published table, for a diagnosis that says so. Never for the value that it checks."""
        return self._as_frame(item, checks.STATUSES)

    def targets(self, item: str) -> pd.DataFrame:
        """The cells of a published table that a calibration may be fitted to: those with the status `calibrated`."""
        return self._as_frame(item, ["calibrated"])

    @cached_property
    def _from_published(self) -> dict[tuple[str, str], float]:
        """Each published value that follows from others, worked out from those."""
        module = f"fishstock.papers.{self.publication.key}.inherited"
        if not find_spec(module):
            return {}
        published = {(record["item"], record["cell"]): record["printed"] for record in self._published}
        return import_module(module).worked_out(published)

    def _hand_in(self, item: str, values: Mapping[str, Any] | pd.DataFrame) -> dict[str, checks.Check]:
        """Keep computed values for the checks, and return the checks of those that differ from the print."""
        if isinstance(values, pd.DataFrame):
            values = {f"{row}/{column}": value for column in values for row, value in values[column].items()}
        numbers = {cell: float(value) for cell, value in values.items() if isinstance(value, Real)}
        self.computed |= {(item, cell): value for cell, value in numbers.items()}
        if not self.is_paper:
            return {}
        records = (record for record in self._published if record["item"] == item and record["cell"] in numbers)
        judged = (
            checks.judge(one, numbers[one["cell"]], self._from_published.get((item, one["cell"]))) for one in records
        )
        return {check.cell: check for check in judged if not check.agrees}

    def compare(self, item: str, values: Mapping[str, Any] | pd.DataFrame, show: bool = True) -> None:
        """Hand computed values to the checks, and `show` any that differ. A table's cells are named row/column."""
        differing = self._hand_in(item, values)
        differing = differing if show else {}
        display.show_values({cell: check.computed for cell, check in differing.items()}, 4, differing)

    def report(self, item: str, values: dict[str, Any], digits: int = 4) -> None:
        """Show a few named numbers, each with the printed one if that differs, and hand them to the checks."""
        display.show_values(values, digits, self._hand_in(item, values))

    def _path(self, kind: str, file: str) -> str:
        """Where a table, a figure or (with no `kind`) another file goes, within the output."""
        if self._in_tree:
            return f"{'figures' if kind == 'figures' else 'data/derived'}/{self.publication.key}/{file}"
        return f"{kind}/{file}" if kind else file

    def _exhibit(
        self, kind: str, name: str | Number, number: Number | None, caption: str, status: str
    ) -> dict[str, Any]:
        """Describe a table or figure. Its `item` is empty unless it stands for one of the source's."""
        prefix, suffix = ("table", "csv") if kind == "tables" else ("fig", "png")
        number, item = number if isinstance(name, str) else name, ""
        if number:
            item = f"{prefix}_{number:02}" if isinstance(number, int) else f"{prefix}_{number[0]:02}_{number[1]}"
        if item and (self.is_paper or not isinstance(name, str)):
            stem = item
        else:
            stem = f"extra_{name}" if self._in_tree else str(name)
        return {"file": self._path(kind, f"{stem}.{suffix}"), "item": item, "status": status, "caption": caption}

    def _keep(self, kind: str, exhibit: dict[str, Any], content: bytes, general: bool) -> None:
        """A user's results have only what was made from their data."""
        if not self._elsewhere and (self.on_paper_data or not general):
            self._exhibits[kind][exhibit["file"]] = exhibit
            self._files[exhibit["file"]] = content

    def _label(self, exhibit: Mapping[str, Any], general: bool) -> str:
        """Such as 'Fig. 2'. In a run on a user's data, it says whose data it shows."""
        title = checks.item_title(exhibit["item"])
        if self.on_paper_data and not self._elsewhere:
            return title
        if general or self._elsewhere:
            return f"{title} of the paper, not your data" if title else "Not your data"
        return f"{title}, for your data" if title else "Your data"

    def table(
        self,
        frame: pd.DataFrame,
        name: str | int,
        caption: str,
        status: str = "recomputed",
        number: int | None = None,
        digits: int = 4,
        headers: Mapping[str, str] | None = None,
        checked_as: str = "",
        scales: Mapping[str, float] | None = None,
        index: bool = True,
        general: bool = False,
    ) -> None:
        """Show and save a table, and hand it to the checks if it is one of the source's.

        `name` is the source's number, or a word for the file name. A table that serves any data has a word,
        and gives the source's as `number`. `headers` are shown in place of the column names, which the CSV keeps.
        A table of our own that holds values from the source's text is `checked_as` that item.
        `scales` multiply some columns for display, to bring them to the unit of their headers. Without `index`, the
        rows' names are saved but not shown. A `general` table, or one that has only a number, does not depend on
        `data`, and so is never saved among a user's results.
        """
        exhibit = self._exhibit("tables", name, number, caption, status)
        exhibit["headers"], general = dict(headers or {}), general or not isinstance(name, str)
        self._keep("tables", exhibit, csv_bytes(*flatten(frame)), general)
        item = exhibit["item"] or checked_as
        differing = self._hand_in(item, frame) if item and status != "input" else {}
        shown = frame.assign(**{column: factor * frame[column] for column, factor in (scales or {}).items()})
        display.show_table(shown, caption, self._label(exhibit, general), digits, headers, differing, index)

    def figure(
        self,
        ax: Axes,
        name: str | Number,
        caption: str,
        status: str = "recomputed",
        number: Number | None = None,
        general: bool = False,
    ) -> None:
        """Show and save the figure of `ax`. It is named as a table is."""
        exhibit = self._exhibit("figures", name, number, caption, status)
        general = general or not isinstance(name, str)
        self._keep("figures", exhibit, display.show_figure(ax, caption, self._label(exhibit, general)), general)

    def tabular_figure(
        self,
        frame: pd.DataFrame,
        ax: Axes,
        number: int,
        caption: str,
        status: str,
        digits: int = 4,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        """A table that the source numbers as a figure: shown and checked as a table, and saved as a plot too."""
        exhibit = self._exhibit("figures", number, None, caption, status)
        self._keep("figures", exhibit, plots.png(ax), general=True)
        if self.on_paper_data:
            self._files[self._path("tables", f"table_{number:02}.csv")] = csv_bytes(*flatten(frame))
        differing = self._hand_in(exhibit["item"], frame)
        display.show_table(frame, caption, self._label(exhibit, True), digits, headers, differing)

    def explore(
        self,
        draw: Callable[[float], Axes],
        name: str,
        start: float,
        span: tuple[float, float, float],
        caption: str,
        general: bool = False,
    ) -> None:
        """A slider when a person is running the notebook, and otherwise its figure at `start`."""
        if not display.someone_is_watching():
            self.figure(draw(start), "explorer", caption, general=general)
            return
        self._keep(
            "figures",
            self._exhibit("figures", "explorer", None, caption, "recomputed"),
            plots.png(draw(start)),
            general,
        )
        ipython_display(display.slider(draw, name, start, span))
        display.html("caption", "", caption)

    @property
    def result(self) -> Result:
        """The task's own analysis of these data. It is made again only if `inputs` or `settings` were changed."""
        if not self._result or self._result.inputs is not self.inputs or self._result._settings != self.settings:
            self._result = Result(self.route, self.inputs, self.log, dict(self.settings))
        return self._result

    @property
    def fit(self) -> Any:
        """What the task fitted to get that result."""
        return self.result._fit

    @property
    def results(self) -> dict[str, Any]:
        """The keys of `results.json`."""
        return dict(self.result)

    def answer(self, briefly: bool = False) -> None:
        """Show the result, with its warnings and, unless `briefly`, its assumptions and notes."""
        shown: dict[str, Any] = dict(self._elsewhere or self.result) | (
            {"assumptions": [], "notes": []} if briefly else {}
        )
        display.html("answer", *(shown[key] for key in ("answer", "warnings", "assumptions", "what_if", "notes")))

    def main_figure(self, name: str = "overview", drawing: str = "overview") -> None:
        """Show the figure that sums up the result, or another `drawing` of it, and save it under `name`."""
        ax, caption = self.result._drawings[drawing]()
        self.figure(ax, name, caption)

    def _judged(self) -> list[checks.Check]:
        return checks.run_checks(self.raw_folder / "published.csv", self.computed, self._from_published)

    def check(self) -> None:
        """Compare every printed value with its computed one. Raises if any status has changed."""
        judged = self._judged()
        self._files[self._path("", "checks.csv")] = csv_bytes(checks.COLUMNS, (check.row() for check in judged))
        records = [asdict(check) for check in judged]
        items = sorted({check.item for check in judged}, key=lambda item: (item == "text", item[0] == "f", item))
        counts = {checks.item_title(item): checks.tally([r for r in records if r["item"] == item]) for item in items}
        frame = pd.DataFrame(counts | {"All": checks.tally(records)}, index=checks.STATUSES).T
        caption = f"The number of published values with each status. {checks.key_to(frame.columns[frame.any()])}"
        display.show_table(frame.loc[:, frame.any()], caption, "Published against reproduced")

    def errata(self) -> None:
        """Show the values that do not reproduce, and the slips in equations and wording."""
        if rows := checks.departures(self.raw_folder / "published.csv"):
            display.html("table", "Values that differ from ours", "", checks.DEPARTURE_COLUMNS, rows)
        slips = checks.read_records(self.raw_folder / "errata.csv")
        display.html("table", "Equations, labels and statements", "", list(slips[0]), [list(s.values()) for s in slips])

    def _all_files(self) -> dict[str, bytes]:
        """What the notebook drew and, on a user's data, the task's own report. The command makes that itself."""
        exhibits = {kind: list(listed.values()) for kind, listed in self._exhibits.items()}
        result = self._elsewhere or self.result
        values = {key: value for key, value in result.items() if key not in ("meanings", "provenance")}
        files = self._files | {self._path("", "results.json"): results_json(values | exhibits | dict(result))}
        if folder.REDIRECT in os.environ or result._settings["data"] is None:
            return files
        return with_notebook(result._files(), files)

    def finish(self) -> None:
        """Write the results, the tables and the figures into `output_dir`, if there is one."""
        if redirect := os.environ.get(folder.REDIRECT):
            folder.swap(Path(redirect), self._all_files())
        elif self.output_dir:
            result = self._elsewhere or self.result
            repeat = settings_file.written(
                self.route, [self._data], result._settings, [(result.inputs, result._log)], self.output_dir
            )
            # The notebook that an earlier run left there may be the very one that is running.
            for line in deliver(
                self.route, self.output_dir, self._all_files() | repeat, keep=[self.publication.notebook.name]
            ):
                print(line)
        elif not self._in_tree:
            print("Nothing was saved. Set output_dir to keep the results.")
