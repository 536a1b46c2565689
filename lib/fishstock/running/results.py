"""What the Python functions return: one season's `Result`, or the `Results` of several."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishstock.presenting.answer import reading_lines, screen_lines
from fishstock.presenting.folder import check_destination
from fishstock.presenting.text import readable_rows
from fishstock.reading.errors import InputError, listing, quoted, suggestion
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log
from fishstock.reading.sources import Source
from fishstock.reading.worksheets import at_home
from fishstock.running import settings_file
from fishstock.running.batches import assess_all
from fishstock.running.delivery import deliver, note_earlier
from fishstock.running.pipeline import Case, explained, fitted, leading
from fishstock.running.report import about, season_files
from fishstock.running.route import Route
from fishstock.running.summaries import MOST_LINES, many_lines, overview, short_frame, summary_axes
from fishstock.tasks.base import Analysis, Drawing, Exhibit

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _deliver(
    route: Route, folder: str | Path, files: dict[str, bytes], cases: Sequence[Case], settings: Settings
) -> Path:
    out = at_home(folder)
    paths = list(dict.fromkeys(case.path for case in cases if case.path is not None))
    files = files | settings_file.written(route, paths, settings, [case.loaded for case in cases if case.loaded], out)
    check_destination(
        out, [], inputs=[*(Path(path) for path in paths if isinstance(path, str | Path)), *route.paths(settings)]
    )
    for line in deliver(route, out, files, [case for case in cases if case.error]):
        print(line)
    return out / "report.html"


class Result(Mapping[str, Any]):
    """The analysis of one season, sample or stock. Jupyter shows its answer in words, with a figure.

    `estimate`, `lower`, `upper` and `unit` are the numbers in the answer's first sentence, before rounding. Use
    `summary()`, `plot()` and `save()` for a table, a figure and a report. Every key of `results.json` can be looked up,
    as in `result["q"]`, and `result.meanings` explains them.
    As an attribute, a result by year, age or index is a labelled Series, as in `result.ssb`.
    """

    def __init__(
        self, paper: Route, inputs: Any, log: Log, settings: Settings, values: dict[str, Any] | None = None
    ) -> None:
        self.inputs = inputs
        self._route = paper  # the argument keeps its released name
        self._log = log
        self._settings = settings
        if not values and (quick := leading(paper, [(inputs, log)], settings)):
            self._lead = quick[0]
        else:
            self._values = (values or explained(paper, self._fit, log, settings)) | about(paper, log, settings)

    @cached_property
    def _values(self) -> dict[str, Any]:
        """What did not lead is worked out when it is first asked for, from inputs that were copied at the call."""
        route, log, settings = self._route, self._log, self._settings
        return explained(route, self._fit, log, settings) | about(route, log, settings)

    def __getstate__(self) -> dict[str, Any]:
        """The fit is made again when it is needed, since it may hold functions that cannot be pickled."""
        kept = {
            name: value for name, value in vars(self).items() if name not in ("_fit", "_exhibits", "_lead", "paths")
        }
        return kept | {"_values": self._values}

    @cached_property
    def _fit(self) -> Any:
        return fitted(self._route, [self.inputs], self._log, self._settings)[0]

    @property
    def _analysis(self) -> Analysis:
        return self._route.task_of(self._log).analysis()

    @property
    def _options(self) -> Any:
        return self._route.options(self._route.task_of(self._log), self._settings)

    @cached_property
    def _exhibits(self) -> dict[str, Exhibit]:
        return self._analysis.tables(self._fit, self._options)

    @property
    def _drawings(self) -> dict[str, Drawing]:
        plain: Drawing = partial(summary_axes, [self._case], self._settings["confidence"])
        return {"overview": plain} | self._analysis.figures(self._fit, self._options, self)

    def __getitem__(self, key: str) -> Any:
        lead = vars(self).get("_lead", {})
        return lead[key] if key in lead else self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._values:
            raise AttributeError(f"the result has no {key!r}. result.summary() shows what it has.")
        value = self._values[key]
        if isinstance(value, list) and key in self._analysis.labels:
            import pandas as pd

            name = self._analysis.labels[key]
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
        return {name: table.frame.copy() for name, table in self._exhibits.items()}

    @cached_property
    def paths(self) -> "pd.DataFrame | None":
        """A forecast's simulated futures, with a row for each path and year. None if there is no forecast."""
        return self._analysis.paths(self._fit, self._options)

    @property
    def models(self) -> dict[str, Any]:
        """The linear regressions, such as "leslie" and "delury", as statsmodels fits them. Try their `summary()`."""
        return self._analysis.models(self._fit, self._options)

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
        return short_frame(self._route, [self._case])

    @property
    def figures(self) -> list[str]:
        """The names of its figures, which `plot` takes."""
        return list(self._drawings)

    def plot(self, name: str = "overview", ax: "Axes | None" = None) -> "Figure":
        """One of its `figures`, as a matplotlib Figure. One that has a single panel can be drawn into your own `ax`."""
        from fishstock.presenting import plots

        drawings = self._drawings
        if name not in drawings:
            raise InputError(f"There is no figure {quoted(name)}. {suggestion(name, drawings)}")
        return plots.for_user(drawings[name], ax)

    def _files(self) -> dict[str, bytes]:
        return season_files(self._route, self._log, self._settings, self._values, self._exhibits, self._drawings)

    def save(self, folder: str | Path) -> Path:
        """Write `report.html`, `results.json`, `settings.yaml`, the tables and the figures. Returns the report's path.

        Earlier results in the folder are replaced. Any other file, and any result that you have edited, is kept.
        """
        return _deliver(self._route, folder, self._files(), [self._case], self._settings)

    def __repr__(self) -> str:
        return "\n".join(screen_lines(self, self._log))

    def _repr_html_(self) -> str:
        from fishstock.presenting import pages, plots

        with plots.styled():
            ax, caption = self._drawings["overview"]()
            return pages.fragment("result", self._values, reading_lines([self._log]), plots.png(ax), caption)


def result_of(route: Route, case: Case, settings: Settings) -> Result:
    """One season of a run, with its results if it has them already."""
    assert case.loaded
    data = case.path if isinstance(case.path, Source) else str(case.path)
    own = {**settings, "data": data}
    if case.folder:  # it is one of several
        own["season_name"] = case.season or None
    return Result(route, *case.loaded, own, deepcopy(case.results))


class Results(Mapping[str, Result]):
    """The analyses of several seasons, samples or stocks. Look one up by its name, as in `results["Upper"]`.

    `estimate`, `lower` and `upper` are Series by name. One that could not be analysed is NaN there, and is in `errors`.
    """

    def __init__(self, paper: Route, cases: Sequence[Case], settings: Settings) -> None:
        self._route = paper
        self._settings = settings
        self._found = list(cases)

    @cached_property
    def _cases(self) -> list[Case]:
        """The seasons with all their results, of which the call may have found only those that lead."""
        waiting = [case for case in self._found if case.loaded and "answer" not in case.results and not case.error]
        assess_all(self._route, waiting, self._settings, jobs=1)
        return self._found

    def __getitem__(self, name: str) -> Result:
        case = next((case for case in self._cases if case.name == str(name) and case.results), None)
        if case is None or case.loaded is None:
            raise KeyError(self.errors.get(name) or f"there is no {quoted(name)} among {listing(map(quoted, self))}")
        return result_of(self._route, case, self._settings)

    def __iter__(self) -> Iterator[str]:
        return (case.name for case in self._found if case.results)

    def __len__(self) -> int:
        return sum(bool(case.results) for case in self._found)

    def _series(self, key: str) -> "pd.Series":
        import pandas as pd

        names = pd.Index([case.name for case in self._found], name="season")
        return pd.Series([case.results.get(key) for case in self._found], names, float, key)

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
        return " or ".join(dict.fromkeys(case.results["unit"] for case in self._found if case.results))

    @property
    def errors(self) -> dict[str, str]:
        """Why each one that could not be analysed was refused."""
        return {case.name: case.error for case in self._found if case.error}

    @property
    def warnings(self) -> list[str]:
        """Every refusal, and every reason why an estimate may be wrong, each after its sample's name."""
        return [f"{case.name}: {text}" for case in self._found for text in case.results.get("warnings", [case.error])]

    @property
    def notes(self) -> list[str]:
        """Everything else that is worth knowing, each said once."""
        return list(dict.fromkeys(text for case in self._cases for text in case.results.get("notes", [])))

    def summary(self) -> "pd.DataFrame":
        """A row for each, with its estimate, limits and unit, its other results, and any warnings or error."""
        return short_frame(self._route, self._cases)

    def plot(self, ax: "Axes | None" = None) -> "Figure":
        """Each one's estimate and interval, as a matplotlib Figure, or in your own `ax`."""
        from fishstock.presenting import plots

        return plots.for_user(partial(summary_axes, self._cases, self._settings["confidence"]), ax)

    def save(self, folder: str | Path) -> Path:
        """Write `report.html`, `summary.csv` and `settings.yaml`. Returns the report's path.

        Each season or stock also gets a subfolder with its own report. Removal samples share the one report.
        """
        note_earlier(self._cases, at_home(folder))
        files = overview(self._route, self._cases, self._settings, with_report=True)
        for case in (case for case in self._cases if case.results and not case.brief):
            files |= {f"{case.folder}/{name}": content for name, content in self[case.name]._files().items()}
        return _deliver(self._route, folder, files, self._cases, self._settings)

    def __repr__(self) -> str:
        refused = [f"{name}: not analysed. {error}" for name, error in list(self.errors.items())[:MOST_LINES]]
        return "\n".join([*refused, *many_lines(self._cases, self._settings["confidence"])])

    def _repr_html_(self) -> str:
        from fishstock.presenting import pages

        table = self.summary()
        shown = table.loc[:, :"unit"].assign(warnings=(table["error"] + " " + table["warnings"]).str.strip())
        return pages.fragment("results", list(shown), readable_rows(shown.to_numpy().tolist(), 3))
