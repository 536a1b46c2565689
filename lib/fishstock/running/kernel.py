"""Execute notebooks through papermill, side by side, each in a scratch folder and in this very Python."""

import logging
import os
import re
import sys
import tempfile
import threading
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import compress, groupby
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from tqdm import tqdm

from fishstock.presenting._sections import outside, reasons_to_skip
from fishstock.presenting.folder import HANDOFF, REDIRECT, read_tree

# Imports and figures make so many objects that collecting garbage at the usual rate takes a good part of a run.
_LAUNCH = "import gc, runpy; gc.set_threshold(100_000); runpy.run_module('ipykernel_launcher', run_name='__main__')"


@dataclass(frozen=True)
class Job:
    """A notebook and the parameters to inject. `handoff` is its pickled inputs, if they are already read."""

    notebook: nbformat.NotebookNode
    parameters: Mapping[str, Any] = field(default_factory=dict)
    handoff: bytes = b""


@dataclass(frozen=True)
class Outcome:
    """The files that a notebook wrote and the notebook itself, or else its error."""

    files: dict[str, bytes] = field(default_factory=dict)
    notebook: bytes = b""
    error: str = ""


def load(path: Path, without_tag: str = "") -> nbformat.NotebookNode:
    """A notebook, less the cells and sections that have a tag."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = list(compress(notebook.cells, outside(notebook.cells, lambda tag: tag == without_tag)))
    return notebook


def _left_out(cells: Sequence[nbformat.NotebookNode], reason: str) -> nbformat.NotebookNode:
    """A note that stands in place of some cells."""
    titles = [f"“{cell.source.splitlines()[0][3:]}”" for cell in cells if cell.source.startswith("## ")]
    note = f"A passage is left out here, because {reason}."
    if titles:
        note += f" It includes {', '.join(titles)}."
    return nbformat.v4.new_markdown_cell(f"*{note}*", id=cells[0].id)


def load_for(path: Path, kinds: Collection[str]) -> nbformat.NotebookNode:
    """A notebook for a user's data of these `kinds`. A note takes the place of whatever does not suit them."""
    notebook = load(path)
    kept: list[nbformat.NotebookNode] = []
    for reason, run in groupby(zip(notebook.cells, reasons_to_skip(notebook.cells, kinds)), lambda pair: pair[1]):
        cells = [cell for cell, _ in run]
        kept += [_left_out(cells, reason)] if reason else cells
    if "opening" in kept[0].metadata.get("tags", []):  # below its title, it gives the paper's result
        kept[0].source = kept[0].source.splitlines()[0]
    notebook.cells = kept
    return notebook


def dump(notebook: nbformat.NotebookNode) -> bytes:
    """A notebook's bytes, without the times and versions that would differ from run to run."""
    notebook.metadata = {"kernelspec": notebook.metadata["kernelspec"], "language_info": {"name": "python"}}
    for cell in notebook.cells:
        cell.metadata = {name: v for name, v in cell.metadata.items() if v and name not in ("papermill", "execution")}
    return (nbformat.writes(nbformat.from_dict(notebook)) + "\n").encode()


def _manager_class(scratch: str, started: list[AsyncKernelManager]) -> type[AsyncKernelManager]:
    """A manager that ignores every installed kernelspec, since a user's `python3` may be another Python."""

    class ThisPython(KernelSpecManager):
        def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
            argv = [sys.executable, "-Xfrozen_modules=off", "-c", _LAUNCH, "-f", "{connection_file}"]
            argv.append("--IPKernelApp.log_level=CRITICAL")  # it may log the signal that ends it as an error
            # The notebooks run side by side, so threads within one only contend.
            env = {REDIRECT: scratch, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
            return KernelSpec(argv=argv, env=env, language="python", metadata={"supported_encryption": "curve"})

    class Manager(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            super().__init__(kernel_spec_manager=ThisPython(), transport_encryption="auto", **options)
            started.append(self)

    return Manager


def _execute(job: Job, started: list[AsyncKernelManager], tick: Callable[..., None]) -> Outcome:
    with tempfile.TemporaryDirectory(prefix="fishstock-") as scratch:
        if job.handoff:
            Path(scratch, HANDOFF).write_bytes(job.handoff)
        try:
            executed = papermill.execute_notebook(
                job.notebook,
                None,
                parameters=dict(job.parameters),
                kernel_name="python3",
                progress_bar=False,
                kernel_manager_class=_manager_class(scratch, started),
                # The kernel's own folder is importable, so it must not be one with a user's scripts in it.
                resources={"metadata": {"path": scratch}},
                coalesce_streams=True,
                shutdown_kernel="immediate",  # its files are written, and a tidy exit takes a while
                on_cell_executed=tick,
            )
        except papermill.PapermillExecutionError as error:
            return Outcome(error=re.sub(r"\x1b\[[\d;]*m", "", f"{error.ename}: {error.evalue}"))
        except RuntimeError as error:  # the kernel died, or never started
            return Outcome(error=f"The notebook's kernel stopped: {error}")
        return Outcome(read_tree(Path(scratch)), dump(executed))


def execute_all(jobs: Sequence[Job], description: str, at_once: int | None = None) -> list[Outcome]:
    """Run the jobs, `at_once` or one per processor, with a progress bar. An interrupt stops every kernel."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    cells = sum(bool(job.parameters) + sum(cell.cell_type == "code" for cell in job.notebook.cells) for job in jobs)
    started: list[AsyncKernelManager] = []
    stopping = threading.Event()

    def tick(**_: Any) -> None:
        if stopping.is_set():
            raise RuntimeError("interrupted")
        bar.update()

    pause = 0.1 if sys.stderr.isatty() else 5
    with (
        tqdm(total=cells, desc=description, unit="cell", mininterval=pause) as bar,
        ThreadPoolExecutor(at_once or min(os.cpu_count() or 1, 8)) as pool,
    ):
        try:
            return list(pool.map(lambda job: _execute(job, started, tick), jobs))
        except BaseException:
            stopping.set()
            pool.shutdown(wait=False, cancel_futures=True)
            for manager in started:
                if process := getattr(manager.provisioner, "process", None):
                    process.kill()
            raise
