"""The book's sliders: every frame of each explorer is drawn beforehand, so that they need no kernel and no network."""

import json
from pathlib import Path

import nbformat
import numpy as np
from markupsafe import Markup

from fishstock.papers import PAPERS
from fishstock.presenting import plots
from fishstock.presenting.display import Explorer

# docs/static/sliders.js brings it to life. Without scripts, the starting frame still shows.
_SLIDER = Markup(
    '<div class="slider" data-frames="{frames}"><img src="{source}" alt="{caption}" width="726" height="440">'
    '<label hidden>{name} <input type="range" min="0" max="{last}" value="{start}" autocomplete="off">'
    "<output>{value}</output></label></div>"
)


def _slider(key: str, explorer: Explorer) -> tuple[str, dict[str, bytes]]:
    low, high, step = explorer.span
    values = np.arange(low, high + step / 2, step).round(9) + 0.0
    images, frames = {}, []
    for number, value in enumerate(values.tolist()):
        ax, name = explorer.draw(value), f"_images/{key}_slider_{number:02}.png"
        images[name] = plots.png(ax)
        frames.append({"source": f"../{name}", "value": f"{value:g}", "title": ax.get_title(loc="left")})
    start = int(np.abs(values - explorer.start).argmin())
    fields = {"name": explorer.name, "caption": explorer.caption, "start": start, "last": len(frames) - 1}
    return str(_SLIDER.format(frames=json.dumps(frames), **fields, **frames[start])), images


def add_sliders(source: Path) -> dict[str, bytes]:
    """In a staged copy of the notebooks, put a slider in place of each explorer's figure. Returns the frames."""
    images: dict[str, bytes] = {}
    plots.use_style()
    for paper in PAPERS.values():
        notebook = nbformat.read(path := source / "notebooks" / paper.notebook.name, as_version=4)
        for cell in (cell for cell in notebook.cells if "explorer" in cell.metadata.get("tags", [])):
            page, frames = _slider(paper.key, paper.part("figures").explorer())
            cell.outputs[0] = nbformat.v4.new_output("display_data", {"text/html": page})
            images |= frames
        nbformat.write(notebook, path)
    return images
