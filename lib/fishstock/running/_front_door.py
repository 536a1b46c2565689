"""`fishstock.assess` and `fishstock.assess_many`: the command's answers, with no kernel and no files."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fishstock.papers import find_paper
from fishstock.presenting import answer
from fishstock.reading.errors import InputError
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log
from fishstock.running import seasons

if TYPE_CHECKING:
    import pandas as pd


class Result(Mapping[str, Any]):
    """One season's results, under the keys of `results.json`. Jupyter shows the answer with its main figure."""

    def __init__(self, paper: Paper, inputs: Any, log: Log, settings: Settings) -> None:
        self.inputs, self._paper, self._log, self._settings = inputs, paper, log, settings
        self._values = answer.assess(paper, inputs, log, settings) | answer.about(paper, log, settings)

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    @property
    def warnings(self) -> list[str]:
        """The reasons why the headline may be wrong."""
        return self["warnings"]

    @property
    def notes(self) -> list[str]:
        """Everything else that is worth knowing."""
        return self["notes"]

    @cached_property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """The results that are tables, by the names of their CSV files. Most answers have none."""
        module = answer.topic(self._paper)
        return module.tables(self.inputs) if hasattr(module, "tables") else {}

    def __repr__(self) -> str:
        return "\n".join(answer.screen_lines(self, self._log))

    def _repr_html_(self) -> str:
        import matplotlib

        from fishstock.presenting.pages import fragment

        image, caption = b"", ""
        with matplotlib.rc_context():  # the caller's own plots keep their style
            from fishstock.presenting import plots

            plots.use_style()
            if self._paper.has_part("figures"):
                ax, caption = self._paper.part("figures").main_figure(self.inputs, self._settings, self)
                image = plots.png(ax)
        return fragment("result", self._values, [log.summary for log in (self._log, *self._log.others)], image, caption)


def _settings(paper: Paper, data: Any, parameters: Mapping[str, Any]) -> dict[str, Any]:
    if "output_dir" in parameters:
        raise InputError("output_dir: this writes no files. For a report, use the command: fishstock run.")
    settings = paper.settings({**parameters, "data": data})
    if settings["data"] is None:
        raise InputError("data: give a file's name or a DataFrame.")
    return settings


def assess(key: str, data: Any, **parameters: Any) -> Result:
    """Analyse one season, from a file or a DataFrame, with the method of the paper `key`.

    The parameters are those that `fishstock list KEY` shows. Any that takes a file takes a DataFrame too.
    Bad or ambiguous input raises `InputError`.
    """
    paper = find_paper(key)
    settings = _settings(paper, data, parameters)
    return Result(paper, *seasons.load(paper, settings["data"], settings), settings)


def assess_many(key: str, data: Any, by: str | Sequence[str] | None = None, **parameters: Any) -> "pd.DataFrame":
    """Analyse each value of the column or columns `by`, and return the table that `summary.csv` would hold.

    `data` may be a list of files or DataFrames. A bad season fills its `error` and does not stop the others; if
    none can be analysed, `InputError` is raised.
    """
    import pandas as pd

    from fishstock.running import summary

    paper, several = find_paper(key), list(data) if isinstance(data, list | tuple) else [data]
    each = [_settings(paper, one, {**parameters, "by": by}) for one in several or [None]]
    cases = seasons.find_cases(paper, seasons.expand([one["data"] for one in each]), each[0])
    if all(case.error for case in cases):
        raise InputError(cases[0].error)
    summary.assess_all(paper, [case for case in cases if not case.error], each[0], jobs=1)
    header, rows = summary.summary_table(paper, cases)
    table = pd.DataFrame(rows, columns=header)
    for name in ("warnings", "notes"):
        table[name] = [" ".join(sentences or []) for sentences in table[name]]
    return table.astype({name: float for name in answer.topic(paper).MEANINGS if table[name].isna().all()})
