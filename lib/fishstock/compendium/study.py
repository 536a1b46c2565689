"""One run of a notebook: its inputs, what it shows, and the files that it leaves."""

import json
import os
import pickle
from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display as ipython_display
from matplotlib.axes import Axes

from fishstock._compat import notebooks as _earlier_notebooks
from fishstock._compat import skipping as shell
from fishstock.compendium import checks
from fishstock.compendium.sections import OF_THE_PAPER, kinds_of, reasons_to_skip
from fishstock.papers import find_paper
from fishstock.presenting import answer as answers
from fishstock.presenting import display, folder, plots
from fishstock.presenting._parts import HasTables, MoreFigures
from fishstock.presenting.locations import IN_CHECKOUT, ROOT
from fishstock.presenting.plots import png
from fishstock.presenting.text import csv_bytes
from fishstock.reading.parameters import clean, reject_unknown
from fishstock.reading.records import Log
from fishstock.running import seasons
from fishstock.running import settings_file as _settings_file
from fishstock.running.delivery import deliver

Number = int | tuple[int, int]
"""A number in the source: 3, or (2, 1) for the first panel of Fig. 2."""


def _handed_over() -> tuple[Any, Log] | None:
    """The season that `fishstock run` has already read, and left in this kernel's own scratch folder."""
    if folder.REDIRECT not in os.environ or not (path := Path(os.environ[folder.REDIRECT], folder.HANDOFF)).exists():
        return None
    loaded = pickle.loads(path.read_bytes())
    path.unlink()
    return loaded


class Study:
    """Reads the notebook's parameters from `namespace` and loads its data.

    With `data=None` the namespace's `paper_settings` apply; their `data` is a path under the data folder.
    Only then, and only if no setting was changed, is `is_paper` true. A notebook that `adapts` runs its sections tagged
    `paper-only` under changed settings too, and skips only those tagged `comparison`. A skipped cell says why.
    Files are held in memory until `finish`, so a run that fails writes nothing.
    """

    def __init__(self, key: str, namespace: Mapping[str, Any], adapts: bool = False) -> None:
        paper_settings = dict(namespace.get("paper_settings", {}))
        paper_data = paper_settings.pop("data", "")
        self.paper, self.raw_folder = find_paper(key), ROOT / "data" / "raw" / key
        parameters = self.paper.parameters
        reject_unknown(shell.injected_names(), parameters)
        given = clean({name: namespace.get(name) for name in parameters}, parameters)
        chosen = {name: value for name, value in given.items() if value != parameters[name].default}
        own_data = given["data"] is not None
        if not adapts and not own_data:
            former = _earlier_notebooks.former_defaults(key)
            chosen = {name: value for name, value in chosen.items() if value != former.get(name)}
        carried = {} if own_data else self._carry_over(paper_settings, chosen)
        self.settings = self.paper.settings(carried | chosen)

        standard = clean(paper_settings, parameters)
        self.changed = [name for name in chosen if name != "output_dir" and chosen[name] != standard[name]]
        self.is_paper = all(parameters[name].keeps_paper for name in self.changed)
        self._adapts = adapts
        self.on_paper_data = self.is_paper or (adapts and not own_data)
        plots.use_style()

        self._data = given["data"] if own_data else ROOT / "data" / paper_data
        self.output_dir = Path(given["output_dir"]).expanduser() if given["output_dir"] else None
        if self.output_dir and folder.REDIRECT not in os.environ:
            paths = self.paper.paths(self.settings)
            folder.check_destination(self.output_dir, ["results.json"], inputs=paths)
        self.inputs, self.log = _handed_over() or seasons.load(self.paper, self._data, self.settings)
        if not self.is_paper and carried:
            kept = ", ".join(f"{name} = {value}" for name, value in carried.items())
            self.log.warnings.append(f"These are the paper's data, so its other settings were kept: {kept}.")
        shell._skip_cells(self._cells_to_skip())
        if not self.on_paper_data:
            display.html("rerun", [self.log, *self.log.others])
        elif not self.is_paper:
            display.html("changed", {name: chosen[name] for name in self.changed})

        self.computed: dict[tuple[str, str], float] = {}
        self._files: dict[str, bytes] = {}
        self._exhibits: dict[str, dict[str, dict[str, Any]]] = {"tables": {}, "figures": {}}
        self._in_tree = not self.changed and not self.output_dir
        self._assessed: tuple[Any, dict[str, Any], dict[str, Any]] = (None, {}, {})

    def _cells_to_skip(self) -> dict[str, str]:
        """The reason for each cell that does not apply to this run, by its digest."""
        if self.is_paper and not self._adapts:
            return {}
        cells, kinds = json.loads(self.paper.notebook.read_bytes())["cells"], kinds_of(self.inputs)
        reasons = reasons_to_skip(cells, kinds, self.on_paper_data, self.is_paper)
        found = {shell._digest("".join(cell["source"])): reason for cell, reason in zip(cells, reasons) if reason}
        if not self._adapts and (earlier := _earlier_notebooks.skipped_cells(self.paper.key, kinds)):
            found = earlier
        if not self.on_paper_data:
            found[shell.PAPER_ONLY] = OF_THE_PAPER
        return found

    def _carry_over(self, paper_settings: Mapping[str, Any], chosen: Mapping[str, Any]) -> dict[str, Any]:
        changed = {name for name in chosen if name not in paper_settings}
        replaced = {name for group in self.paper.alternatives if changed & set(group) for name in group}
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
        if not self.paper.has_part("_inherited"):
            return {}
        published = {(record["item"], record["cell"]): record["printed"] for record in self._published}
        return self.paper.part("_inherited").worked_out(published)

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
            return f"{'figures' if kind == 'figures' else 'data/derived'}/{self.paper.key}/{file}"
        return f"{kind}/{file}" if kind else file

    def _exhibit(
        self, kind: str, name: str | Number, number: Number | None, caption: str, status: str
    ) -> dict[str, Any]:
        """Record a table or figure. Its `item` is empty unless it stands for one of the source's."""
        prefix, suffix = ("table", "csv") if kind == "tables" else ("fig", "png")
        number, item = number if isinstance(name, str) else name, ""
        if number and self.on_paper_data:
            item = f"{prefix}_{number:02}" if isinstance(number, int) else f"{prefix}_{number[0]:02}_{number[1]}"
        if item and (self.is_paper or not isinstance(name, str)):
            stem = item
        else:
            stem = f"extra_{name}" if self._in_tree else str(name)
        file = self._path(kind, f"{stem}.{suffix}")
        self._exhibits[kind][file] = {"file": file, "item": item, "status": status, "caption": caption}
        return self._exhibits[kind][file]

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
    ) -> None:
        """Show and save a table, and hand it to the checks if it is one of the source's.

        `name` is the source's number, or a word for the file name. A table that serves any data has a word,
        and gives the source's as `number`. `headers` are shown in place of the column names, which the CSV keeps.
        A table of our own that holds values from the source's text is `checked_as` that item.
        `scales` multiply some columns for display, to bring them to the unit of their headers. Without `index`, the
        rows' names are saved but not shown.
        """
        exhibit = self._exhibit("tables", name, number, caption, status)
        self._files[exhibit["file"]] = csv_bytes(*display.flatten(frame))
        exhibit["headers"] = dict(headers or {})
        item = exhibit["item"] or checked_as
        differing = self._hand_in(item, frame) if item and status != "input" else {}
        shown = frame.assign(**{column: factor * frame[column] for column, factor in (scales or {}).items()})
        display.show_table(shown, caption, checks.item_title(exhibit["item"]), digits, headers, differing, index)

    def figure(
        self, ax: Axes, name: str | Number, caption: str, status: str = "recomputed", number: Number | None = None
    ) -> None:
        """Show and save the figure of `ax`. It is named as a table is."""
        exhibit = self._exhibit("figures", name, number, caption, status)
        self._files[exhibit["file"]] = display.show_figure(ax, caption, checks.item_title(exhibit["item"]))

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
        self._files[exhibit["file"]] = png(ax)
        self._files[self._path("tables", f"table_{number:02}.csv")] = csv_bytes(*display.flatten(frame))
        differing = self._hand_in(exhibit["item"], frame)
        display.show_table(frame, caption, checks.item_title(exhibit["item"]), digits, headers, differing)

    def explore(
        self,
        draw: Callable[[float], Axes],
        name: str,
        start: float,
        span: tuple[float, float, float],
        caption: str,
    ) -> None:
        """A slider when a person is running the notebook, and otherwise its figure at `start`."""
        if not display.someone_is_watching():
            self.figure(draw(start), "explorer", caption)
            return
        self._files[self._exhibit("figures", "explorer", None, caption, "recomputed")["file"]] = png(draw(start))
        ipython_display(display.slider(draw, name, start, span))
        display.html("caption", "", caption)

    @property
    def results(self) -> dict[str, Any]:
        """The keys of `results.json`. They are computed again only if `inputs` or `settings` were changed."""
        inputs, settings, _ = self._assessed
        if inputs is not self.inputs or settings != self.settings:
            results = answers.assess(self.paper, self.inputs, self.log, self.settings)
            self._assessed = (self.inputs, dict(self.settings), results)
        return self._assessed[2]

    def answer(self, briefly: bool = False) -> None:
        """Show the result, with its warnings and, unless `briefly`, its assumptions and notes."""
        shown: dict[str, Any] = self.results | ({"assumptions": [], "notes": []} if briefly else {})
        display.html("answer", *(shown[key] for key in ("answer", "warnings", "assumptions", "what_if", "notes")))

    def opening(self, name: str = "overview") -> None:
        """Show the result and its main figure, which is saved under `name`."""
        self.answer(briefly=True)
        self.main_figure(name)

    def main_figure(self, name: str = "overview") -> None:
        """Show the figure that sums up the result, and save it under `name`."""
        ax, caption = self.paper.part("figures").main_figure(self.inputs, self.settings, self.results)
        self.figure(ax, name, caption)

    def sheet(self) -> None:
        """Show and save the paper's further figures and all its tables, as its report has them."""
        figures, module = self.paper.part("figures"), answers.topic(self.paper)
        if isinstance(figures, MoreFigures):
            for name, ax, caption in figures.more_figures(self.inputs, self.settings, self.results):
                self.figure(ax, name, caption)
        if isinstance(module, HasTables):
            for name, frame in module.tables(self.inputs).items():
                percents = {column: 100 for column in frame if module.HEADERS.get(column, "").endswith("(%)")}
                self.table(frame, name, module.caption(self.inputs, name), headers=module.HEADERS, scales=percents)

    def check(self) -> None:
        """Compare every printed value with its computed one. Raises if any status has changed."""
        former = {} if self._adapts else _earlier_notebooks.former_statuses(self.paper.key)
        judged = checks.run_checks(self.raw_folder / "published.csv", self.computed, self._from_published, former)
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
            display.html("table", "Values that do not reproduce", "", checks.DEPARTURE_COLUMNS, rows)
        slips = checks.read_records(self.raw_folder / "errata.csv")
        display.html("table", "Equations, labels and statements", "", list(slips[0]), [list(s.values()) for s in slips])

    def finish(self) -> None:
        """Write `results.json` with the tables and figures."""
        about = answers.about(self.paper, self.log, self.settings)
        exhibits = {kind: list(listed.values()) for kind, listed in self._exhibits.items()}
        text = json.dumps(self.results | exhibits | about, indent=1, allow_nan=False)
        files = self._files | {self._path("", "results.json"): text.encode() + b"\n"}
        if redirect := os.environ.get(folder.REDIRECT):
            folder.swap(Path(redirect), files)
        elif self.output_dir:
            files |= _settings_file.written(self.paper, [self._data], self.settings, [self.log], self.output_dir)
            # The notebook that an earlier run left there may be the very one that is running.
            for line in deliver(self.paper, self.output_dir, files, keep=[self.paper.notebook.name]):
                print(line)
        elif self._in_tree and IN_CHECKOUT and Path.cwd().resolve() in (ROOT, ROOT / "notebooks"):
            folder.rewrite_checkout(self.paper.key, files)
        else:
            print("Nothing was saved. Set output_dir to keep the results.")
