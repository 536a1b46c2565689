"""HTML, from templates that escape every value: notebook outputs, and the reports."""

import base64
import csv
import html
import io
import json
import re
from collections.abc import Mapping, Sequence
from itertools import compress
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from fishstock.presenting.answer import last
from fishstock.presenting.folder import Files
from fishstock.presenting.text import figure, readable_rows
from fishstock.reading.errors import listing
from fishstock.reading.paper import Paper

MOST_ROWS = 70
_HEADLINE = ("Estimate", "Lower limit", "Upper limit")

_TEMPLATES = Environment(
    loader=PackageLoader("fishstock.presenting"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(figure=figure, listing=listing, base64=lambda image: base64.b64encode(image).decode())
# Our sentences put parameter names in backticks. The text is escaped before the tags go in.
_TEMPLATES.filters["sentence"] = lambda text: Markup(re.sub(r"`(\w+)`", r"<code>\1</code>", html.escape(text)))
_TEMPLATES.filters["wordy_columns"] = lambda rows: {
    n for row in rows for n, cell in enumerate(row, 1) if len(cell) > 24
}
_TEMPLATES.globals["most_rows"] = MOST_ROWS


def fragment(name: str, *values: Any) -> str:
    """One macro of `parts.html`."""
    return str(getattr(_TEMPLATES.get_template("parts.html").module, name)(*values)).strip()


def _table(content: bytes, headers: Mapping[str, str]) -> list[list[str]]:
    """A CSV of ours with its headers in words and its numbers rounded for reading. The first column holds labels."""

    def parsed(cell: str) -> float | str:
        try:
            return float(cell or "nan")
        except ValueError:
            return cell

    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    return [
        [headers.get(key, key) for key in header],
        *readable_rows([[row[0], *map(parsed, row[1:])] for row in rows]),
    ]


def season_report(paper: Paper, title: str, files: Files) -> bytes:
    """One self-contained page from a notebook's output files: the answer, what was read, then the detail."""
    results = {"what_if": "", "notes": []} | json.loads(files["results.json"])
    settings = results["provenance"]["parameters"] | {"output_dir": None}
    # A report is for sending on, so it does not show the sender's folders.
    settings |= {name: Path(settings[name]).name for name in paper.files(settings)}
    page = _TEMPLATES.get_template("season.html").render(
        paper=paper,
        title=title,
        results=results,
        figures=results["figures"],
        files=files,
        values=[
            (key, figure(results[key]), meaning)
            for key, meaning in results["meanings"].items()
            if isinstance(results[key], float | int)
        ],
        tables={table["file"]: _table(files[table["file"]], table.get("headers", {})) for table in results["tables"]},
        settings={name: value for name, value in settings.items() if value is not None},
    )
    return page.encode()


def seasons_report(paper: Paper, seasons: Sequence[Mapping[str, Any]], plot: bytes, caption: str) -> bytes:
    """The page that leads to each season's report."""
    answered = [season for season in seasons if season["results"]]
    module = paper.part("answer")
    keys = [season["results"].get("headline_keys", module.MAIN) for season in seasons]
    # Seasons may differ in what their headline is. Only if all are of one kind can that kind's own columns serve.
    kinds = [getattr(module, "COMPARED", {}).get(own[0], {}) for own, season in zip(keys, seasons) if season["results"]]
    header, keys = (kinds[0].values(), [kinds[0]] * len(keys)) if kinds and all(kinds) else (_HEADLINE, keys)
    values = [[last(season["results"].get(key)) for key in own] for own, season in zip(keys, seasons)]
    is_filled = [any(value is not None for value in column) for column in zip(*values)]
    cells = readable_rows([list(compress(row, is_filled)) for row in values], 3)
    logs = [season["loaded"][1] for season in answered if season.get("loaded")]

    def common(kind: str) -> list[str]:
        lists = [season["results"].get(kind, []) for season in answered]
        return [text for text in (lists[0] if lists else []) if all(text in others for others in lists)]

    page = _TEMPLATES.get_template("seasons.html").render(
        paper=paper,
        title=listing(dict.fromkeys(log.file for log in logs), 3) or "All seasons",
        rows=zip(seasons, cells or [[]] * len(seasons)),
        header=list(compress(header, is_filled)),
        plot=plot,
        caption=caption,
        read=list(dict.fromkeys(one.summary for log in logs for one in (log, *log.others))),
        left_out=sorted({(log.file, *entry) for log in logs for entry in log.left_out}),
        shared={kind: common(kind) for kind in ("warnings", "notes", "assumptions")},
    )
    return page.encode()
