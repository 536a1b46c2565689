"""One season's files: its results, the tables and figures that its task lists, and the report that shows them."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fishstock import __version__
from fishstock.presenting.folder import Files
from fishstock.presenting.text import csv_bytes, flatten
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log
from fishstock.running.route import Route
from fishstock.tasks.base import Drawing, Exhibit, Task

FORMAT_VERSION = 1


def about(route: Route, log: Log, settings: Settings) -> dict[str, Any]:
    """The `meanings` of the result keys, and the `provenance` of a run."""
    provenance = {
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "notebook": route.family,
        "task": route.name,
        "input_sha256": log.sha256,
        "parameters": route.with_files(settings, str),
        "inputs": [
            {name: v for name, v in vars(one).items() if name not in ("others", "doubts", "derived")}
            for one in (log, *log.others)
        ],
    }
    return {"meanings": dict(route.meanings), "provenance": provenance}


def listed(file: str, caption: str, **more: Any) -> dict[str, Any]:
    """The entry of a table or a figure in `results.json`."""
    return {"file": file, "item": "", "status": "recomputed", "caption": caption} | more


def results_json(results: Mapping[str, Any]) -> bytes:
    """The content of `results.json`."""
    return json.dumps(results, indent=1, allow_nan=False).encode() + b"\n"


def season_page(route: Route, title: str, files: Files, task: Task) -> bytes:
    """The report on a season's files."""
    from fishstock.presenting.pages import report_page

    # A report is for sending on, so it does not show the sender's folders.
    settings = json.loads(files["results.json"])["provenance"]["parameters"] | {"output_dir": None}
    shown = route.with_files(settings, lambda path: Path(path).name)
    heading = route.title
    if year := json.loads(files["results.json"]).get("advice_year"):
        heading, title = f"{title}: catch advice for {year:.0f}", route.title
    elif settings.get(task.analysis().named_by):
        heading, title = title, route.title
    return report_page(heading, route.citation, title, files, task.analysis().leading, shown)


def season_files(
    route: Route,
    log: Log,
    settings: Settings,
    results: Mapping[str, Any],
    tables: Mapping[str, Exhibit],
    figures: Mapping[str, Drawing],
) -> dict[str, bytes]:
    """`results.json`, `report.html`, and a file for each table and figure."""
    from fishstock.presenting import plots

    files: dict[str, bytes] = {}
    entries: dict[str, list[dict[str, Any]]] = {"tables": [], "figures": []}
    for name, table in tables.items():
        files[f"tables/{name}.csv"] = csv_bytes(*flatten(table.frame))
        entries["tables"].append(
            listed(f"tables/{name}.csv", table.caption, headers=dict(table.headers), in_report=table.in_report)
        )
    with plots.styled():
        for name, draw in figures.items():
            ax, caption = draw()
            files[f"figures/{name}.png"] = plots.png(ax)
            entries["figures"].append(listed(f"figures/{name}.png", caption))
    files["results.json"] = results_json({**results, **entries})
    title = Path(settings["data"]).name if isinstance(settings["data"], str) else log.file
    title = settings.get(route.task_of(log).analysis().named_by) or title
    if settings["season_name"]:
        title += f", {log.columns.get('seasons', 'season')} {settings['season_name']}"
    return files | {"report.html": season_page(route, title, files, route.task_of(log))}


def with_notebook(files: Files, drawn: Files) -> dict[str, bytes]:
    """A season's files with those that its notebook has `drawn`, which `results.json` lists after the report's own."""
    results = json.loads(files["results.json"])
    theirs = json.loads(drawn["results.json"]) if "results.json" in drawn else results
    for kind in ("tables", "figures"):
        results[kind] = list({entry["file"]: entry for entry in results[kind] + theirs[kind]}.values())
    return {**files, **drawn, "report.html": files["report.html"], "results.json": results_json(results)}
