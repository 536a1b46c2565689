"""The scorecard and the status page, made from the checks that the notebooks wrote."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from fishstock.compendium.checks import (
    DEPARTURE_COLUMNS,
    STATUSES,
    count_faults,
    departures,
    item_title,
    key_to,
    read_records,
    tally,
)
from fishstock.papers import PUBLICATIONS
from fishstock.presenting.locations import ROOT
from fishstock.presenting.text import markdown_table

_INTRODUCTION = """# What reproduces

`fishstock reproduce` generates this page from the checks. [How the checks work](checks.md) has the
rules. A figure is *recomputed* from printed data, *simulated* afresh, *partial* where some of its data are
not printed, or *redrawn* from the text. No figure was compared with the original's image.
"""


def _checks(tree: Path, key: str) -> list[dict[str, str]]:
    return read_records(tree / "data" / "derived" / key / "checks.csv")


def scorecard(tree: Path, keys: Iterable[str] = PUBLICATIONS) -> list[list[object]]:
    """A header, then each paper's count of printed values by status and of its faults, then the totals."""
    counts = {key: [*tally(_checks(tree, key)), count_faults(_checks(tree, key))] for key in keys}
    counts["all"] = [sum(column) for column in zip(*counts.values())]
    return [
        ["source", "published values", *STATUSES, "faults"],
        *([key, sum(row[:-1]), *row] for key, row in counts.items()),
    ]


def scorecard_text(tree: Path) -> str:
    """The scorecard as Markdown, with what each status means."""
    header, *rows = scorecard(tree)
    statuses = Counter(row[1] for key in PUBLICATIONS for row in _exhibits(tree, key) if row[0].startswith("Fig"))
    key = [f"- {key_to([status])}" for status in STATUSES]
    key.append("- Faults: the number of distinct causes behind the errata and the inferred values.")
    figures = (
        f"Of the {statuses.total()} figures, {statuses['partial']} are only partly redrawn, because some of their data "
        f"were not published. Another {statuses['redrawn']} are diagrams or maps that we redrew from the text."
    )
    return "\n".join([markdown_table(header, rows), "", *key, "", figures])


def _exhibits(tree: Path, key: str) -> list[list[str]]:
    results = json.loads((tree / "data" / "derived" / key / "results.json").read_bytes())
    checks, rows = _checks(tree, key), {}
    for exhibit in sorted(results["tables"], key=lambda e: e["item"]) + sorted(
        results["figures"], key=lambda e: e["item"]
    ):
        if item := "_".join(exhibit["item"].split("_")[:2]):
            counts = tally([check for check in checks if check["item"] == item])
            values = ", ".join(f"{count} {status}" for count, status in zip(counts, STATUSES) if count)
            rows[item] = [
                item_title(item),
                exhibit["status"],
                values or "–",
                re.split(r"(?<!Fig)(?<!eq)\. ", exhibit["caption"])[0].rstrip("."),
            ]
    return list(rows.values())


def status_page(tree: Path) -> str:
    """Every table and figure with its status, and every erratum with its evidence, as Markdown."""
    parts = [_INTRODUCTION, scorecard_text(tree)]
    for key, paper in PUBLICATIONS.items():
        raw = ROOT / "data" / "raw" / key
        slips = read_records(raw / "errata.csv")
        own = departures(raw / "published.csv", ("erratum", "inferred", "unexplained", "unprinted"))
        inherited = departures(raw / "published.csv", ["inherited"])
        parts += [
            f"## {paper.authors}",
            markdown_table(["item", "status", "published values", "content"], _exhibits(tree, key)),
            f"### Values that do not reproduce in {key}",
            markdown_table(DEPARTURE_COLUMNS, own) if own else "None.",
            f"### Values that follow from other published values in {key}",
            markdown_table(DEPARTURE_COLUMNS, inherited) if inherited else "None.",
            f"### Equations, labels and statements in {key}",
            markdown_table(list(slips[0]), (slip.values() for slip in slips)),
        ]
    return "\n\n".join(part.strip() for part in parts) + "\n"
