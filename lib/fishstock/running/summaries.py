"""Results across seasons: as `summary.csv`, as a plot, on the screen and as a page."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock.presenting.answer import ESTIMATE_KEYS, brief_reading, estimate_text, reading_lines
from fishstock.presenting.text import csv_bytes
from fishstock.reading.errors import counted
from fishstock.reading.parameters import Settings
from fishstock.running.pipeline import Case
from fishstock.running.route import Route

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

MOST_LINES = 10
_QUANTITIES = {"f_01": "F0.1 is ", "msy": "MSY is ", "alpha": "alpha is ", "ssb": "the spawning biomass is "}


def summary_table(route: Route, cases: Sequence[Case]) -> tuple[list[str], list[list[Any]]]:
    """A header, and one row a season. Where several columns name the seasons, each has a column too."""
    labels = list(dict.fromkeys(header for case in cases if len(case.labels) > 1 for header in case.labels if header))
    own = route.summary_columns([])
    named = {f"{label} (label)" if label in own else label: label for label in labels}
    header, rows = route.summary_columns(list(named)), []
    for case in cases:
        values = {**case.results, "season": case.name, "error": case.error}
        values |= {name: case.labels.get(label) for name, label in named.items()}
        rows.append(list(map(values.get, header)))
    return header, rows


def summary_axes(cases: Sequence[Case], confidence: float) -> tuple["Axes", str]:
    """The estimate in each season, and the figure's caption."""
    from fishstock.presenting import plots  # --summary-only has no need of matplotlib

    unit = Counter(case.results["unit"] for case in cases if case.results).most_common(1)[0][0]
    label = textwrap.fill(f"Estimate ({unit})" if unit else "Estimate", 36)
    ax, places = plots.axes("Season or sample", label), range(len(cases))
    values = np.array([[case.results.get(key) for key in ESTIMATE_KEYS[:3]] for case in cases], dtype=float)
    plots.intervals(ax, places, values[:, 0], values[:, 1:])
    plots.name_ticks(ax, places, [case.name for case in cases], most=30)
    # One interval with a far upper limit must not flatten all the rest.
    highest = 3 * np.nan_to_num(values[:, 0]).max() or np.inf
    ax.set(xlim=(-0.5, len(cases) - 0.5), ylim=(0, min(ax.get_ylim()[1], highest)))
    caption = "The estimate in each season or sample. A gap marks one that has no estimate."
    if np.isfinite(values[:, 1]).any():
        caption += f" The bars are {100 * confidence:g}% confidence intervals, and a dotted bar has no upper limit."
    return ax, caption


def summary_plot(cases: Sequence[Case], confidence: float) -> tuple[bytes, str]:
    """That figure as a PNG, and its caption."""
    from fishstock.presenting import plots

    with plots.styled():
        ax, caption = summary_axes(cases, confidence)
        return plots.png(ax), caption


def _one_line(case: Case, confidence: float) -> str:
    estimate, lower, upper, unit = (case.results[key] for key in ESTIMATE_KEYS)
    words = "there is no estimate"
    if estimate is not None:
        values = (estimate, np.nan if lower is None else lower, np.inf if upper is None else upper)
        words = (
            _QUANTITIES.get(case.results.get("headline_keys", [""])[0], "")
            + "about "
            + estimate_text(values, unit, confidence, whole=estimate == int(estimate))
        )
    return f"{case.name}: {words}{'; see the warnings' if case.results['warnings'] else ''}."


def many_lines(cases: Sequence[Case], confidence: float, verbose: bool = False) -> list[str]:
    """Several seasons' answers as a terminal shows them, with all that was done to their data."""
    answered = [case for case in cases if case.results]
    logs = [case.loaded[1] for case in answered if case.loaded]
    lines = [_one_line(case, confidence) for case in answered[:MOST_LINES]]
    if len(answered) > MOST_LINES:
        lines.append(f"The summary has these and {len(answered) - MOST_LINES:,} more.")
    every = [one for log in logs for one in (log, *log.others)]
    # What was done to the data comes before what the fits found.
    doubts = {text for log in every for text in log.warnings}
    warnings = Counter(text for case in answered for text in case.results["warnings"]).most_common()
    warnings.sort(key=lambda one: one[0] not in doubts)
    notes = Counter(text for log in every for text in dict.fromkeys(log.notes) if verbose).most_common()
    for kind, texts, most in (("Warning", warnings, min(len(doubts), MOST_LINES) + 3), ("Note", notes, MOST_LINES)):
        for text, times in texts[:most]:
            lines.append(
                f"{kind}: {text}" if times >= len(answered) else f"{kind}, for {times:,} of {len(answered):,}: {text}"
            )
        if len(texts) > most:
            lines.append(f"The summary has {counted(len(texts) - most, f'other {kind.lower()}')}.")
    return lines + (reading_lines if verbose else brief_reading)(logs)[: 4 * MOST_LINES]


def overview(route: Route, cases: Sequence[Case], settings: Settings, with_report: bool) -> dict[str, bytes]:
    """The files that cover all the seasons."""
    files = {"summary.csv": csv_bytes(*summary_table(route, cases))}
    if with_report:
        from fishstock.presenting.pages import index_page

        plot, caption = summary_plot(cases, settings["confidence"])
        compared = route.open_tasks[0].analysis().compared
        files |= {
            "summary.png": plot,
            "report.html": index_page(route.title, route.citation, list(map(vars, cases)), compared, plot, caption),
        }
    return files


def summary_frame(route: Route, cases: Sequence[Case]) -> "pd.DataFrame":
    """The table that `summary.csv` would hold."""
    import pandas as pd

    header, rows = summary_table(route, cases)
    table = pd.DataFrame(rows, columns=header)
    for name in ("warnings", "notes", "warning_codes"):
        table[name] = [" ".join(sentences or []) for sentences in table[name]]
    numbers = [*route.meanings, *ESTIMATE_KEYS[:3]]
    return table.astype({name: float for name in numbers if table[name].isna().all()})


def short_frame(route: Route, cases: Sequence[Case]) -> "pd.DataFrame":
    """That table with the estimate first, and without the results that are empty or are series."""
    table = summary_frame(route, cases)
    keys = route.meanings
    single = [key for key in keys if any(isinstance(case.results.get(key), float | str) for case in cases)]
    labels = [name for name in table if name not in route.summary_columns([])]
    first = ["season", *labels, *ESTIMATE_KEYS, *single]
    return table[first + [name for name in table if name not in first and name not in keys]]
