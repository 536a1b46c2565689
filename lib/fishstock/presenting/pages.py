"""HTML, from templates that escape every value: notebook outputs, and the reports."""

import base64
import csv
import html
import io
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from fishstock.presenting.folder import Files
from fishstock.presenting.text import figure
from fishstock.reading.errors import listing
from fishstock.reading.paper import Paper

MOST_ROWS = 70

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


def _table(content: bytes) -> list[list[str]]:
    """A CSV of ours with its numbers rounded for reading. The first column holds labels."""

    def rounded(cell: str) -> str:
        try:
            return figure(float(cell or "nan"))
        except ValueError:
            return cell

    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    return [header, *([row[0], *map(rounded, row[1:])] for row in rows)]


def season_report(paper: Paper, title: str, files: Files) -> bytes:
    """One self-contained page from a notebook's output files: the answer, what was read, then the detail."""
    results = json.loads(files["results.json"])
    settings = results["provenance"]["parameters"] | {"output_dir": None}
    # A report is for sending on, so it does not show the sender's folders.
    settings |= {name: Path(settings[name]).name for name in paper.files(settings)}
    page = _TEMPLATES.get_template("season.html").render(
        paper=paper,
        title=title,
        results=results,
        figures=sorted(results["figures"], key=lambda item: item["file"] != "figures/fit.png"),
        files=files,
        values=[
            (key, figure(results[key]), meaning)
            for key, meaning in results["meanings"].items()
            if not isinstance(results[key], list)
        ],
        tables={table["file"]: _table(files[table["file"]]) for table in results["tables"]},
        settings={name: value for name, value in settings.items() if value is not None},
    )
    return page.encode()


def seasons_report(paper: Paper, seasons: Sequence[Mapping[str, Any]], plot: bytes, caption: str) -> bytes:
    """The page that leads to each season's report."""
    page = _TEMPLATES.get_template("seasons.html")
    return page.render(paper=paper, title="All seasons", seasons=seasons, plot=plot, caption=caption).encode()
