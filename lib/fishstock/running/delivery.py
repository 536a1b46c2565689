"""Put a run's files into its output folder, and keep or account for all that an earlier run left there."""

import csv
import io
import json
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from pathlib import Path

from fishstock.presenting import folder
from fishstock.presenting.text import csv_bytes
from fishstock.reading.errors import listing
from fishstock.running.pipeline import Case
from fishstock.running.route import Route
from fishstock.tasks import TASKS

EARLIER = "These results are from an earlier run. This season failed when it was last run."
_BANNER = f'<body>\n<p class="warnings"><strong>{EARLIER}</strong></p>'.encode()


def _rows(path: Path) -> Iterator[dict[str, str]]:
    return csv.DictReader(io.StringIO(path.read_bytes().decode("utf-8-sig", "replace")))


def _earlier_family(out: Path, owned: Collection[str], route: Route) -> str:
    """Whose results the folder holds: as its results.json says or, failing that, as its summary's columns do."""
    routes = [route, *map(route.named, TASKS)]
    for name in (name for name in owned if Path(name).name == "results.json"):
        try:
            family = json.loads((out / name).read_bytes())["provenance"]["notebook"]
            return family if family in [one.family for one in routes] else "results"
        except (ValueError, LookupError, TypeError):  # it was edited
            continue
    if "summary.csv" not in owned:
        return route.family
    header = next(_rows(out / "summary.csv"), {}).keys()
    # The first few result keys never change, and no two families share them.
    return next((one.family for one in routes if set(list(one.meanings)[:5]) <= header), "results")


def _earlier_folders(owned: Collection[str], failed: Sequence[Case], fresh: Collection[str]) -> set[str]:
    """The folders of the seasons that now fail. A whole file that fails has many."""
    exact = {case.folder for case in failed}
    whole = tuple(f"{case.folder}_" for case in failed if not case.season)
    folders = {name.split("/")[0] for name in owned if name.endswith("/results.json") and name not in fresh}
    return {name for name in folders if name in exact or name.startswith(whole)}


def _earlier_rows(out: Path, owned: Collection[str], failed: Sequence[Case]) -> list[dict[str, str]]:
    """Those seasons' last good rows of the summary."""
    names = {case.name for case in failed}
    files = tuple(f"{case.name} " for case in failed if not case.season)
    rows = (row for table in ("earlier.csv", "summary.csv") if table in owned for row in _rows(out / table))
    earlier = {row.get("season") or "": row for row in rows if not row.get("error")}
    return [row for name, row in earlier.items() if names & {name, name.removeprefix("'")} or name.startswith(files)]


def _mark_as_earlier(
    out: Path, owned: Collection[str], failed: Sequence[Case], fresh: Collection[str]
) -> tuple[list[str], dict[str, bytes]]:
    """The failed seasons' earlier files, and the new files that mark them."""
    folders = _earlier_folders(owned, failed, fresh)
    marks = {f"{name}/EARLIER.txt": f"{EARLIER}\n".encode() for name in folders}
    for report in (f"{name}/report.html" for name in folders):
        if report in owned and _BANNER not in (page := (out / report).read_bytes()):
            marks[report] = page.replace(b"<body>", _BANNER, 1)
    if kept := _earlier_rows(out, owned, failed):
        marks["earlier.csv"] = csv_bytes(list(kept[-1]), ([row.get(key) for key in kept[-1]] for row in kept))
    return [name for name in owned if name.split("/")[0] in folders], marks


def _describe(removed: list[str], fresh: Collection[str], out: Path) -> str:
    """Every removed file, with a folder that went whole named once."""
    remaining = {name.split("/")[0] for name in fresh}
    names = dict.fromkeys(name if (top := name.split("/")[0]) in {name, *remaining} else f"{top}/" for name in removed)
    return f"Removed from {out}, since this run does not make them: {listing(names, len(names))}"


def note_earlier(cases: Sequence[Case], out: Path) -> None:
    """Mark each failed season that has a report from an earlier run."""
    owned = folder.owned_files(out)
    for case in cases:
        case.earlier = bool(case.error) and f"{case.folder}/report.html" in owned


def deliver(
    route: Route, out: Path, files: folder.Files, failed: Sequence[Case] = (), keep: Collection[str] = ()
) -> list[str]:
    """Publish the files, and return a line on each thing that was moved, kept or removed."""
    lines: list[str] = []
    marks: dict[str, bytes] = {}
    folder.check_destination(out, [])
    with folder.locked(out):
        owned, aside = folder.owned_files(out), ""
        if (key := _earlier_family(out, owned, route)) != route.family:
            options = (f"earlier.{key}.{number}" if number > 1 else f"earlier.{key}" for number in count(1))
            aside = next(option for option in options if not (out / option).exists())
            lines.append(f"{out} held another paper's results. They were moved to {out / aside}")
        elif failed:
            keep, marks = _mark_as_earlier(out, owned, failed, files)
            if places := sorted({name.split("/")[0] for name in marks}):
                lines.append(f"The failed seasons' earlier results were kept, marked as earlier: {listing(places)}")

        def report(removed: list[str]) -> None:
            if removed:
                lines.append(_describe(removed, [*files, *keep], out))

        edited = folder.publish(out, {**files, **marks}, keep=keep, aside=aside, removed=report)
    return lines + [f"An earlier result had been edited, and was kept as {out / name}" for name in edited]
