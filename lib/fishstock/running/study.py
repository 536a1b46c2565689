"""One run of a notebook: its inputs, what it shows, and the files that it leaves."""

import json
import os
import pickle
from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import cached_property
from itertools import compress
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display as ipython_display
from matplotlib.axes import Axes

from fishstock.papers import find_paper
from fishstock.presenting import answer as answers
from fishstock.presenting import checks, display, folder, plots, shell
from fishstock.presenting._parts import HasTables, MoreFigures
from fishstock.presenting._sections import kinds_of, suiting
from fishstock.presenting.plots import png
from fishstock.presenting.text import csv_bytes
from fishstock.reading.locations import IN_CHECKOUT, ROOT
from fishstock.reading.parameters import clean, reject_unknown
from fishstock.reading.records import Log
from fishstock.running import _settings_file, seasons
from fishstock.running._delivery import deliver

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
    Only then, and only if no setting was changed, is `is_paper` true. Otherwise the sections that are tagged
    `paper-only`, or are for another kind of data, are skipped.
    Files are held in memory until `finish`, so a run that fails writes nothing.
    """

    def __init__(self, key: str, namespace: Mapping[str, Any]) -> None:
        paper_settings = dict(namespace.get("paper_settings", {}))
        paper_data = paper_settings.pop("data", "")
        self.paper, self.raw_folder = find_paper(key), ROOT / "data" / "raw" / key
        parameters = self.paper.parameters
        reject_unknown(shell.injected_names(), parameters)
        given = clean({name: namespace.get(name) for name in parameters}, parameters)
        chosen = {name: value for name, value in given.items() if value != parameters[name].default}
        own_data = given["data"] is not None
        carried = {} if own_data else self._carry_over(paper_settings, chosen)
        self.settings = self.paper.settings(carried | chosen)

        standard = clean(paper_settings, parameters)
        self.changed = [name for name in chosen if name != "output_dir" and chosen[name] != standard[name]]
        self.is_paper = all(parameters[name].keeps_paper for name in self.changed)
        shell.skip_paper_cells(not self.is_paper)
        plots.use_style()

        data = given["data"] if own_data else ROOT / "data" / paper_data
        self._data = data
        self.output_dir = Path(given["output_dir"]).expanduser() if given["output_dir"] else None
        if self.output_dir and folder.REDIRECT not in os.environ:
            paths = self.paper.paths(self.settings)
            folder.check_destination(self.output_dir, ["results.json"], inputs=paths)
        self.inputs, self.log = _handed_over() or seasons.load(self.paper, data, self.settings)
        if not self.is_paper and carried:
            kept = ", ".join(f"{name} = {value}" for name, value in carried.items())
            self.log.warnings.append(f"These are the paper's data, so its other settings were kept: {kept}.")
        if not self.is_paper:
            shell.skip_paper_cells(True, self._unsuited_cells())
            display.html("rerun", [self.log, *self.log.others])

        self.computed: dict[tuple[str, str], float] = {}
        self._files: dict[str, bytes] = {}
        self._exhibits: dict[str, dict[str, dict[str, Any]]] = {"tables": {}, "figures": {}}
        self._in_tree = not self.changed and not self.output_dir
        self._assessed: tuple[Any, dict[str, Any], dict[str, Any]] = (None, {}, {})

    def _unsuited_cells(self) -> set[str]:
        cells = json.loads(self.paper.notebook.read_bytes())["cells"]
        sources, suits = ["".join(cell["source"]) for cell in cells], suiting(cells, kinds_of(self.inputs))
        return set(sources) - set(compress(sources, suits))

    def _carry_over(self, paper_settings: Mapping[str, Any], chosen: Mapping[str, Any]) -> dict[str, Any]:
        changed = {name for name in chosen if name not in paper_settings}
        replaced = {name for group in self.paper.alternatives if changed & set(group) for name in group}
        return {name: value for name, value in paper_settings.items() if name not in {*chosen, *replaced}}

    @cached_property
    def _published(self) -> list[dict[str, str]]:
        return checks.read_records(self.raw_folder / "published.csv") if self.is_paper else []

    def raw(self, name: str, **options: Any) -> pd.DataFrame:
        """One of the paper's input files. `options` go to `pandas.read_csv`."""
        return pd.read_csv(self.raw_folder / name, **options)

    def printed(self, item: str) -> pd.DataFrame:
        """A printed table, for a calibration or a diagnostic that says so. Never for the value it checks."""
        records = [r for r in self._published if r["item"] == item]
        columns: dict[str, dict[str, float]] = {}
        for record in records:
            row, _, column = record["cell"].rpartition("/")
            columns.setdefault(column, {})[row] = float(record["printed"])
        return pd.DataFrame(columns)

    def _hand_in(self, item: str, values: Mapping[str, Any] | pd.DataFrame) -> dict[str, checks.Check]:
        """Keep computed values for the checks, and return the checks of those that differ from the print."""
        if isinstance(values, pd.DataFrame):
            values = {f"{row}/{column}": value for column in values for row, value in values[column].items()}
        numbers = {cell: float(value) for cell, value in values.items() if isinstance(value, Real)}
        self.computed |= {(item, cell): value for cell, value in numbers.items()}
        records = (record for record in self._published if record["item"] == item and record["cell"] in numbers)
        judged = (checks.judge(record, numbers[record["cell"]]) for record in records)
        return {check.cell: check for check in judged if check.status != "exact"}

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
        if number and self.is_paper:
            item = f"{prefix}_{number:02}" if isinstance(number, int) else f"{prefix}_{number[0]:02}_{number[1]}"
        extra = "extra_" if self._in_tree else ""
        file = self._path(kind, f"{item or extra + str(name)}.{suffix}")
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
    ) -> None:
        """Show and save a table, and hand it to the checks if it is one of the source's.

        `name` is the source's number, or a word for the file name. A table that serves any data has a word,
        and gives the source's as `number`. `headers` are shown in place of the column names, which the CSV keeps.
        A table of our own that holds values from the source's text is `checked_as` that item.
        `scales` multiply some columns for display, to bring them to the unit of their headers.
        """
        exhibit = self._exhibit("tables", name, number, caption, status)
        self._files[exhibit["file"]] = csv_bytes(*display.flatten(frame))
        exhibit["headers"] = dict(headers or {})
        item = exhibit["item"] or checked_as
        differing = self._hand_in(item, frame) if item and status != "input" else {}
        shown = frame.assign(**{column: factor * frame[column] for column, factor in (scales or {}).items()})
        display.show_table(shown, caption, checks.item_title(exhibit["item"]), digits, headers, differing)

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
        """A static figure at `start`, and below it a slider when a person is running the notebook."""
        self.figure(draw(start), "explorer", caption)
        if display.someone_is_watching():
            ipython_display(display.slider(draw, name, start, span))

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
        judged = checks.run_checks(self.raw_folder / "published.csv", self.computed)
        self._files[self._path("", "checks.csv")] = csv_bytes(checks.COLUMNS, (check.row() for check in judged))
        records = [asdict(check) for check in judged]
        items = sorted({check.item for check in judged}, key=lambda item: (item == "text", item[0] == "f", item))
        counts = {checks.item_title(item): checks.tally([r for r in records if r["item"] == item]) for item in items}
        frame = pd.DataFrame(counts | {"All": checks.tally(records)}, index=checks.STATUSES).T
        display.show_table(frame, "The number of printed values with each status.", "Printed against reproduced")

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
