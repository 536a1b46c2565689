"""What the Python functions return: one season's `Result`, or the `Results` of several."""

import json
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from fishstock._compat.paper import Paper
from fishstock.papers import find_paper
from fishstock.presenting import answer
from fishstock.presenting._parts import Figures, HasModels, HasSeries, HasTables, MoreFigures
from fishstock.presenting.folder import check_destination
from fishstock.reading.errors import listing, quoted
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log
from fishstock.running import settings_file as _settings_file
from fishstock.running import summaries as summary
from fishstock.running.delivery import deliver
from fishstock.running.pipeline import Case

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def summary_frame(paper: Paper, cases: Sequence[Case]) -> "pd.DataFrame":
    """The table that `summary.csv` would hold."""
    import pandas as pd

    header, rows = summary.summary_table(paper, cases)
    table = pd.DataFrame(rows, columns=header)
    for name in ("warnings", "notes"):
        table[name] = [" ".join(sentences or []) for sentences in table[name]]
    numbers = [*answer.topic(paper).MEANINGS, *answer.ESTIMATE_KEYS[:3]]
    return table.astype({name: float for name in numbers if table[name].isna().all()})


def _short_frame(paper: Paper, cases: Sequence[Case]) -> "pd.DataFrame":
    """That table with the estimate first, and without the results that are empty or are series."""
    table = summary_frame(paper, cases)
    keys = answer.topic(paper).MEANINGS
    single = [key for key in keys if any(isinstance(case.results.get(key), float | str) for case in cases)]
    first = ["season", *answer.ESTIMATE_KEYS, *single]
    return table[first + [name for name in table if name not in first and name not in keys]]


def _deliver(
    paper: Paper, folder: str | Path, files: dict[str, bytes], cases: Sequence[Case], settings: Settings
) -> Path:
    out = Path(folder).expanduser()
    paths = list(dict.fromkeys(case.path for case in cases if case.path is not None))
    files = files | _settings_file.written(
        paper, paths, settings, [case.loaded[1] for case in cases if case.loaded], out
    )
    check_destination(
        out, [], inputs=[*(Path(path) for path in paths if isinstance(path, str | Path)), *paper.paths(settings)]
    )
    for line in deliver(paper, out, files):
        print(line)
    return out / "report.html"


class Result(Mapping[str, Any]):
    """The analysis of one season, sample or stock. Jupyter shows its answer in words, with a figure.

    `estimate`, `lower`, `upper` and `unit` are the numbers in the answer's first sentence, before rounding. Use
    `summary()`, `plot()` and `save()` for a table, a figure and a report. Every key of `results.json` can be looked up,
    as in `result["q"]`. As an attribute, a result by year, age or index is a labelled Series, as in `result.ssb`.
    """

    def __init__(
        self, paper: Paper, inputs: Any, log: Log, settings: Settings, values: dict[str, Any] | None = None
    ) -> None:
        self.inputs = inputs
        self._name = paper.name  # a paper holds functions that cannot be pickled
        self._log = log
        self._settings = settings
        self._values = (values or answer.assess(paper, inputs, log, settings)) | answer.about(paper, log, settings)

    @property
    def _paper(self) -> Paper:
        return find_paper(self._name)

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._values:
            raise AttributeError(f"the result has no {key!r}. result.summary() shows what it has.")
        value, module = self._values[key], answer.topic(self._paper)
        if isinstance(value, list) and isinstance(module, HasSeries) and key in module.LABELS:
            import pandas as pd

            name = module.LABELS[key]
            labels = [int(one) if isinstance(one, float) and one == int(one) else one for one in self._values[name]]
            return pd.Series(value, pd.Index(labels, name=name.split("_")[-1].removesuffix("s")), float, key)
        return value

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._ipython_key_completions_()})

    def _ipython_key_completions_(self) -> list[str]:
        return [key for key, value in self._values.items() if value is not None]

    @property
    def estimate(self) -> float | None:
        """The main estimate, or None if the data give none."""
        return self["estimate"]

    @property
    def lower(self) -> float | None:
        """Its lower confidence limit, or None if the method gives no interval."""
        return self["lower"]

    @property
    def upper(self) -> float | None:
        """Its upper confidence limit, or None if there is no interval or the data set no upper limit."""
        return self["upper"]

    @property
    def unit(self) -> str:
        """The unit of those three numbers."""
        return self["unit"]

    @property
    def warnings(self) -> list[str]:
        """The reasons why the estimate may be wrong."""
        return self["warnings"]

    @property
    def notes(self) -> list[str]:
        """Everything else that is worth knowing."""
        return self["notes"]

    @cached_property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """The results that are tables, by the names of their CSV files."""
        module = answer.topic(self._paper)
        return module.tables(self.inputs) if isinstance(module, HasTables) else {}

    @property
    def models(self) -> dict[str, Any]:
        """The linear regressions, such as "leslie" and "delury", as statsmodels fits them. Try their `summary()`."""
        module = answer.topic(self._paper)
        return module.models(self.inputs, self._settings) if isinstance(module, HasModels) else {}

    @property
    def model(self) -> Any:
        """The first of `models`, or None if the method has no linear regression."""
        return next(iter(self.models.values()), None)

    @property
    def _case(self) -> Case:
        return Case(
            self._settings["season_name"] or self._log.file,
            self._settings["data"],
            loaded=(self.inputs, self._log),
            results=self._values,
        )

    def summary(self) -> "pd.DataFrame":
        """One row with the estimate, its limits and unit, every other result that is one number, and any warnings."""
        return _short_frame(self._paper, [self._case])

    def _main_figure(self) -> tuple["Axes", str]:
        if not self._paper.has_part("figures"):
            return summary.summary_axes([self._case], self._settings["confidence"])
        return cast(Figures, self._paper.part("figures")).main_figure(self.inputs, self._settings, self)

    def plot(self) -> "Figure":
        """The main figure, as a matplotlib Figure that you can change or save."""
        from fishstock.presenting import plots

        with plots.styled():
            return cast("Figure", self._main_figure()[0].figure)

    def _files(self) -> dict[str, bytes]:
        from fishstock.presenting import pages, plots
        from fishstock.presenting.text import csv_bytes, flatten

        paper, module = self._paper, answer.topic(self._paper)
        files: dict[str, bytes] = {}
        listed: dict[str, list[dict[str, Any]]] = {"tables": [], "figures": []}

        def add(kind: str, name: str, content: bytes, caption: str, **more: Any) -> None:
            files[f"{kind}/{name}"] = content
            listed[kind].append(
                {"file": f"{kind}/{name}", "item": "", "status": "recomputed", "caption": caption, **more}
            )

        with plots.styled():
            ax, caption = self._main_figure()
            add("figures", "overview.png", plots.png(ax), caption)
            figures = paper.part("figures") if paper.has_part("figures") else None
            if isinstance(figures, MoreFigures):
                for name, ax, caption in figures.more_figures(self.inputs, self._settings, self):
                    add("figures", f"{name}.png", plots.png(ax), caption)
        for name, frame in self.tables.items():
            assert isinstance(module, HasTables)
            add(
                "tables",
                f"{name}.csv",
                csv_bytes(*flatten(frame)),
                module.caption(self.inputs, name),
                headers=dict(module.HEADERS),
            )
        files["results.json"] = json.dumps(self._values | listed, indent=1, allow_nan=False).encode() + b"\n"
        return files | {"report.html": pages.season_report(paper, self._case.name, files, with_notebook=False)}

    def save(self, folder: str | Path) -> Path:
        """Write `report.html`, `results.json`, `settings.yaml`, the tables and the figures. Returns the report's path.

        Earlier results in the folder are replaced. Any other file, and any result that you have edited, is kept.
        """
        return _deliver(self._paper, folder, self._files(), [self._case], self._settings)

    def __repr__(self) -> str:
        return "\n".join(answer.screen_lines(self, self._log))

    def _repr_html_(self) -> str:
        from fishstock.presenting import pages, plots

        with plots.styled():
            ax, caption = self._main_figure()
            return pages.fragment("result", self._values, answer.reading_lines([self._log]), plots.png(ax), caption)


class Results(Mapping[str, Result]):
    """The analyses of several seasons, samples or stocks. Look one up by its name, as in `results["Upper"]`.

    `estimate`, `lower` and `upper` are Series by name. One that could not be analysed is NaN there, and is in `errors`.
    """

    def __init__(self, paper: Paper, cases: Sequence[Case], settings: Settings) -> None:
        self._name = paper.name
        self._cases = list(cases)
        self._settings = settings

    def __getitem__(self, name: str) -> Result:
        case = next((case for case in self._cases if case.name == str(name) and case.results), None)
        if case is None or case.loaded is None:
            raise KeyError(self.errors.get(name) or f"there is no {quoted(name)} among {listing(map(quoted, self))}")
        settings = {**self._settings, "data": case.path, "season_name": case.season or None}
        return Result(find_paper(self._name), *case.loaded, settings, deepcopy(case.results))

    def __iter__(self) -> Iterator[str]:
        return (case.name for case in self._cases if case.results)

    def __len__(self) -> int:
        return sum(bool(case.results) for case in self._cases)

    def _series(self, key: str) -> "pd.Series":
        import pandas as pd

        names = pd.Index([case.name for case in self._cases], name="season")
        return pd.Series([case.results.get(key) for case in self._cases], names, float, key)

    @property
    def estimate(self) -> "pd.Series":
        """Each one's main estimate."""
        return self._series("estimate")

    @property
    def lower(self) -> "pd.Series":
        """Each one's lower confidence limit."""
        return self._series("lower")

    @property
    def upper(self) -> "pd.Series":
        """Each one's upper confidence limit. It is NaN where there is none."""
        return self._series("upper")

    @property
    def unit(self) -> str:
        """The unit of those numbers. If it differs between them, `summary()` has each one's."""
        return " or ".join(dict.fromkeys(case.results["unit"] for case in self._cases if case.results))

    @property
    def errors(self) -> dict[str, str]:
        """Why each one that could not be analysed was refused."""
        return {case.name: case.error for case in self._cases if case.error}

    @property
    def warnings(self) -> list[str]:
        """Every refusal, and every reason why an estimate may be wrong, each after its sample's name."""
        return [f"{case.name}: {text}" for case in self._cases for text in case.results.get("warnings", [case.error])]

    @property
    def notes(self) -> list[str]:
        """Everything else that is worth knowing, each said once."""
        return list(dict.fromkeys(text for case in self._cases for text in case.results.get("notes", [])))

    def summary(self) -> "pd.DataFrame":
        """A row for each, with its estimate, limits and unit, its other results, and any warnings or error."""
        return _short_frame(find_paper(self._name), self._cases)

    def plot(self) -> "Figure":
        """Each one's estimate and interval, as a matplotlib Figure that you can change or save."""
        from fishstock.presenting import plots

        with plots.styled():
            return cast("Figure", summary.summary_axes(self._cases, self._settings["confidence"])[0].figure)

    def save(self, folder: str | Path) -> Path:
        """Write `report.html`, `summary.csv` and `settings.yaml`. Returns the report's path.

        Each season or stock also gets a subfolder with its own report. Removal samples share the one report.
        """
        paper = find_paper(self._name)
        files = summary.overview(paper, self._cases, self._settings, with_report=True)
        for case in (case for case in self._cases if case.results and not case.brief):
            files |= {f"{case.folder}/{name}": content for name, content in self[case.name]._files().items()}
        return _deliver(paper, folder, files, self._cases, self._settings)

    def __repr__(self) -> str:
        refused = [f"{name}: not analysed. {error}" for name, error in list(self.errors.items())[: summary.MOST_LINES]]
        return "\n".join([*refused, *summary.many_lines(self._cases, self._settings["confidence"])])
