"""HTML, from templates that escape every value: notebook outputs, and the reports."""

import base64
import csv
import html
import io
import json
import math
import re
from collections.abc import Mapping, Sequence
from itertools import compress
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from fishstock.presenting.answer import ESTIMATE_KEYS, last, reading_lines
from fishstock.presenting.folder import Files
from fishstock.presenting.text import figure, readable_rows, roughly
from fishstock.reading.errors import listing

MOST_ROWS = 70
_HEADLINE = ("Estimate", "Lower limit", "Upper limit")

_TEMPLATES = Environment(
    loader=PackageLoader("fishstock.presenting"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(
    figure=figure, roughly=roughly, listing=listing, base64=lambda image: base64.b64encode(image).decode()
)
# Our sentences put parameter names in backticks. The text is escaped before the tags go in.
_TEMPLATES.filters["sentence"] = lambda text: Markup(re.sub(r"`(\w+)`", r"<code>\1</code>", html.escape(text)))
_TEMPLATES.filters["wordy_columns"] = lambda rows: {
    n for row in rows for n, cell in enumerate(row, 1) if len(cell) > 24
}
_TEMPLATES.globals["most_rows"] = MOST_ROWS


def fragment(name: str, *values: Any) -> str:
    """One macro of `parts.html`."""
    return str(getattr(_TEMPLATES.get_template("parts.html").module, name)(*values)).strip()


def _table(content: bytes, headers: Mapping[str, str], digits: int) -> list[list[str]]:
    """A CSV of ours with its headers in words and its numbers rounded. Labels and years stay as they are."""

    def parsed(cell: str) -> float | str:
        try:
            return float(cell or "nan")
        except ValueError:
            return cell

    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    words = [headers.get(key, key) for key in header]
    labels = 2 if header[1:2] == ["year"] else 1
    columns: list[list[Any]] = [
        [headers.get(row[at], row[at]) if header[0] == "option" else row[at] for row in rows] for at in range(labels)
    ]
    shown = words[:labels]
    for at, word in enumerate(words[labels:], labels):
        values = [parsed(row[at]) for row in rows]
        if all(isinstance(value, float) and math.isnan(value) for value in values) and rows:  # nothing in it is known
            continue
        if word.endswith("(%)"):
            values = [round(100 * value, 0) if isinstance(value, float) else value for value in values]
        if word == "Value":  # each row has a unit of its own
            values = [roughly(value) if isinstance(value, float) else value for value in values]
        columns.append(values)
        shown.append(word)
    return [shown, *readable_rows(list(zip(*columns)), digits)]


def _shown_setting(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name}={one}" for name, one in value.items())
    if isinstance(value, list):
        return ", ".join(map(str, value)) or "none"
    return str(value)


def report_page(
    heading: str, byline: str, title: str, files: Files, order: Sequence[str], settings: Mapping[str, Any]
) -> bytes:
    """One self-contained page from a run's files: the answer and the exhibits named in `order`, then the detail."""
    results = {"what_if": "", "notes": [], "advice": ""} | json.loads(files["results.json"])
    exhibits = []
    for kind in ("figures", "tables"):
        for item in (item for item in results[kind] if item.get("in_report", True)):
            name = Path(item["file"]).stem
            exhibit = {"name": name, "caption": item["caption"], "leads": name in order, "image": b"", "rows": []}
            if kind == "figures":
                exhibit["image"] = files[item["file"]]
            else:
                exhibit["rows"] = _table(files[item["file"]], item.get("headers", {}), 3 if name in order else 4)
            exhibits.append(exhibit)
    leading = sorted((one for one in exhibits if one["leads"]), key=lambda one: order.index(one["name"]))
    page = _TEMPLATES.get_template("season.html").render(
        heading=heading,
        byline=byline,
        title=title,
        results=results,
        front=leading[: next((at + 1 for at, one in enumerate(leading) if one["image"]), 1)],
        leading=leading,
        figures=[one for one in exhibits if one["image"] and not one["leads"]],
        tables=[one for one in exhibits if one["rows"] and not one["leads"]],
        values=[
            (key, f"{results[key]:.0f}" if key.endswith("_year") else figure(results[key]), meaning)
            for key, meaning in results["meanings"].items()
            if isinstance(results[key], float | int)
        ],
        settings={name: _shown_setting(value) for name, value in settings.items() if value is not None},
    )
    return page.encode()


def index_page(
    heading: str,
    byline: str,
    seasons: Sequence[Mapping[str, Any]],
    compared: Mapping[str, Mapping[str, str]],
    plot: bytes,
    caption: str,
) -> bytes:
    """The page that leads to each season's report. `compared` has its columns, by the key of their estimate."""
    answered = [season for season in seasons if season["results"]]
    keys = [season["results"].get("headline_keys", ESTIMATE_KEYS[:3]) for season in seasons]
    # Seasons may differ in what their headline is. Only if all are of one kind can that kind's own columns serve.
    kinds = [compared.get(own[0], {}) for own, season in zip(keys, seasons) if season["results"]]
    header, keys = (kinds[0].values(), [kinds[0]] * len(keys)) if kinds and all(kinds) else (_HEADLINE, keys)
    values = [[last(season["results"].get(key)) for key in own] for own, season in zip(keys, seasons)]
    is_filled = [any(value is not None for value in column) for column in zip(*values)]
    cells = readable_rows([list(compress(row, is_filled)) for row in values], 3)
    logs = [season["loaded"][1] for season in answered if season.get("loaded")]

    def common(kind: str) -> list[str]:
        lists = [season["results"].get(kind, []) for season in answered]
        return [text for text in (lists[0] if lists else []) if all(text in others for others in lists)]

    page = _TEMPLATES.get_template("seasons.html").render(
        heading=heading,
        byline=byline,
        title=listing(dict.fromkeys(log.file for log in logs), 3) or "All seasons",
        rows=zip(seasons, cells or [[]] * len(seasons)),
        header=list(compress(header, is_filled)),
        plot=plot,
        answered=len(answered),
        warned=sum(bool(season["results"].get("warnings")) for season in answered),
        count=len(seasons),
        estimates=sorted(value for season in answered if (value := season["results"].get("estimate")) is not None),
        unit=" or ".join(dict.fromkeys(season["results"].get("unit", "") for season in answered)),
        caption=caption,
        read=reading_lines(logs),
        shared={kind: common(kind) for kind in ("warnings", "notes", "assumptions")},
    )
    return page.encode()
