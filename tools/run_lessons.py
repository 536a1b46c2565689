"""Run the lessons and the tasks' notebooks, and save their outputs. `make course` runs this; 03 picks a lesson."""

import base64
import sys
import time

import nbformat
from nbclient import NotebookClient
from sliders import lesson_slider

from fishstock.compendium.course import LESSONS
from fishstock.compendium.notebooks import TASK_NOTEBOOKS, dump


def run(notebook: nbformat.NotebookNode) -> None:
    """A slider cannot be saved, so its first frame stands in for it until a reader runs the cell."""
    client = NotebookClient(notebook, resources={"metadata": {"path": LESSONS[0].parent}}, timeout=120)
    client.coalesce_streams = True
    client.widget_registry = {}  # the client's replies to a widget can make the kernel miss the next cell
    client.execute()
    for cell, following in zip(notebook.cells, notebook.cells[1:]):
        if "slider" in cell.metadata.get("tags", []):
            slider = lesson_slider(notebook)
            image = base64.b64encode(slider.frame(slider.start)[0]).decode()
            cell.outputs = [nbformat.v4.new_output("display_data", {"image/png": image, "text/plain": "<slider>"})]
        if following.source.startswith("*Figure"):
            caption = " ".join(following.source.split("*")[1].split())
            cell.metadata["mystnb"] = {"image": {"alt": caption}}


def main() -> None:
    """Rewrite each notebook whose name starts as an argument does."""
    for path in [*LESSONS, *sorted(TASK_NOTEBOOKS.glob("*.ipynb"))]:
        if path.name.startswith(tuple(sys.argv[1:]) or ""):
            notebook, start = nbformat.read(path, as_version=4), time.perf_counter()
            run(notebook)
            path.write_bytes(dump(notebook))
            print(f"{path.name}: {time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    main()
