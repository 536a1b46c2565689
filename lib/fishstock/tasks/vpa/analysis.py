"""The analysis of a whole table: its answer, its tables and its figures."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishstock.presenting.answer import Answer
from fishstock.tasks.base import Analysis, Drawing, Exhibit
from fishstock.tasks.vpa import msy, result_tables, status
from fishstock.tasks.vpa.fit import TableInput
from fishstock.tasks.vpa.options import Options

if TYPE_CHECKING:
    import pandas as pd

_BY_YEAR = ("ssb", "ssb_lower", "ssb_upper", "biomass", "numbers", "recruits", "diagonal_n0", "mean_f", "catch")
LABELS = {
    **dict.fromkeys(_BY_YEAR, "years"),
    **dict.fromkeys(("last_f_at_age", "last_n_at_age"), "ages"),
    **dict.fromkeys(("q", "b"), "index_names"),
    **dict.fromkeys(("ssb_ratio_by_curve", "f_ratio_by_curve"), "curves"),
    **{
        key: "projected_years"
        for key in status.MEANINGS
        if key.startswith(("projected_", "p_")) and key != "projected_years"
    },
}


class VpaAnalysis(Analysis[Options, TableInput, TableInput]):
    """A VPA that fails counts as bad input, so the inputs come with their fit already made."""

    meanings, main, labels = status.MEANINGS, ("ssb", "ssb_lower", "ssb_upper"), LABELS
    leading = ("assumptions", "reference_points", "options", "overview", "kobe", "by_year")
    named_by = "stock_name"

    def fit(self, data: TableInput, options: Options) -> TableInput:
        return data

    def explain(self, fit: TableInput, options: Options) -> Answer:
        return status.explain(fit, options)

    def lead(self, samples: Sequence[TableInput], options: Options) -> list[Answer]:
        return [status.explain(data, options, in_full=False) for data in samples]

    def paths(self, fit: TableInput, options: Options) -> "pd.DataFrame | None":
        return result_tables.paths(fit) if options.advice else None

    def tables(self, fit: TableInput, options: Options) -> dict[str, Exhibit]:
        return result_tables.tables(fit)

    def figures(self, fit: TableInput, options: Options, results: Mapping[str, Any]) -> dict[str, Drawing]:
        from fishstock.tasks.vpa.figures import drawings

        return drawings(fit, results, options.confidence)

    def next_steps(self, data: TableInput, out: Path) -> list[str]:
        if data.advice or msy.obstacle(data) or not (line := msy.command(data, out)):
            return []
        return [f"For catch advice, set `advice` to japan or ices. For more reference points, run:\n  {line}"]
