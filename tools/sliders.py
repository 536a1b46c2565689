"""The book's sliders: every frame of each is drawn beforehand, so that they need no kernel and no network."""

import contextlib
import inspect
import io
import json
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest import mock

import matplotlib
import matplotlib.pyplot as plt
import nbformat
import numpy as np
from markupsafe import Markup

from fishstock.compendium.course import LESSONS
from fishstock.papers import PUBLICATIONS
from fishstock.presenting import plots
from fishstock.presenting.display import Explorer
from fishstock.presenting.locations import ROOT

# docs/static/sliders.js brings it to life. Without scripts, the starting frame still shows.
_SLIDER = Markup(
    '<div class="slider" data-frames="{frames}"><img src="{source}" alt="{title}">'
    '<label hidden>{name} <input type="range" min="0" max="{last}" value="{start}" autocomplete="off">'
    "<output>{value}</output></label></div>"
)


@dataclass(frozen=True)
class Slider:
    """`frame` gives the PNG and the title for one value, and `span` is the (low, high, step)."""

    name: str
    start: float
    span: tuple[float, float, float]
    frame: Callable[[float], tuple[bytes, str]]


def _paper_slider(explorer: Explorer) -> Slider:
    def frame(value: float) -> tuple[bytes, str]:
        ax = explorer.draw(value)
        return plots.png(ax), ax.get_title(loc="left")

    return Slider(explorer.name, explorer.start, explorer.span, frame)


def lesson_slider(notebook: nbformat.NotebookNode) -> Slider:
    """Run a lesson here as far as its slider, and take the function that `interact` was given."""
    plt.switch_backend("agg")
    found: dict[str, Any] = {}

    def interact(**spans: tuple[float, float, float]) -> Callable[[Callable[..., None]], None]:
        return lambda draw: found.update(draw=draw, spans=spans)

    namespace: dict[str, Any] = {}
    with (
        matplotlib.rc_context(matplotlib.rcParamsDefault),
        contextlib.chdir(LESSONS[0].parent),
        contextlib.redirect_stdout(io.StringIO()),
        mock.patch("ipywidgets.interact", interact),
        mock.patch.object(plt, "show", plt.close),
    ):
        for cell in notebook.cells:
            if cell.cell_type == "code" and not found:
                exec(cell.source, namespace)
        style = {name: value for name, value in matplotlib.rcParams.items() if name != "backend"}

    def frame(value: float) -> tuple[bytes, str]:
        with matplotlib.rc_context(style), mock.patch.object(plt, "show"):
            plt.figure(layout="constrained")
            found["draw"](value)
            title, image = plt.gca().get_title(), io.BytesIO()
            plt.savefig(image, format="png", dpi=90, metadata={"Software": None})
            plt.close()
        return image.getvalue(), title

    ((name, span),) = found["spans"].items()
    return Slider(name, inspect.signature(found["draw"]).parameters[name].default, span, frame)


def _page(slider: Slider, stem: str, root: str) -> tuple[str, dict[str, bytes]]:
    """The slider's HTML and its frames. `root` is the way from its page up to the book's first."""
    low, high, step = slider.span
    values = np.arange(low, high + step / 2, step, dtype=type(step)).round(9) + 0
    images, frames = {}, []
    for number, value in enumerate(values.tolist()):
        name = f"_images/{stem}_slider_{number:02}.png"
        images[name], title = slider.frame(value)
        frames.append({"source": f"{root}/{name}", "value": f"{value:g}", "title": title})
    start = int(np.abs(values - slider.start).argmin())
    fields = {"name": slider.name, "start": start, "last": len(frames) - 1}
    return str(_SLIDER.format(frames=json.dumps(frames), **fields, **frames[start])), images


def add_sliders(source: Path) -> dict[str, bytes]:
    """In a staged copy of the notebooks, put a working slider in place of each one's picture. Returns the frames."""
    images: dict[str, bytes] = {}
    papers = {paper.notebook: paper for paper in PUBLICATIONS.values()}
    for original in [*papers, *LESSONS]:
        notebook = nbformat.read(path := source / original.relative_to(ROOT), as_version=4)
        if original in papers:
            paper = papers[original]
            page, frames = _page(
                _paper_slider(import_module(f"fishstock.papers.{paper.key}.figures").explorer()), paper.key, ".."
            )
        else:
            page, frames = _page(lesson_slider(notebook), f"lesson_{original.stem}", "../..")
        (cell,) = (cell for cell in notebook.cells if {"explorer", "slider"} & set(cell.metadata.get("tags", [])))
        cell.outputs[0] = nbformat.v4.new_output("display_data", {"text/html": page})
        images |= frames
        nbformat.write(notebook, path)
    return images
