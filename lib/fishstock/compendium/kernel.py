"""Execute notebooks through papermill, side by side, in scratch folders and in this very Python."""

import logging
import os
import re
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from tqdm import tqdm

from fishstock.compendium.notebooks import dump
from fishstock.presenting.folder import HANDOFF, REDIRECT, read_tree

# Imports and figures make so many objects that collecting garbage at the usual rate takes a good part of a run.
_LAUNCH = "import gc, runpy; gc.set_threshold(100_000); runpy.run_module('ipykernel_launcher', run_name='__main__')"
_FORGET = "get_ipython().reset()"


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


def _without_outputs(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Papermill would copy and validate the old figures several times, only to replace them."""
    cells = [{**cell, "outputs": []} if cell.cell_type == "code" else cell for cell in notebook.cells]
    return nbformat.from_dict({**notebook, "cells": cells})


def _stopped(error: Exception) -> Outcome:
    return Outcome(error=f"The notebook's kernel stopped: {error}")


class _ThisPython(KernelSpecManager):
    """Ignores every installed kernelspec, since a user's `python3` may be another Python."""

    scratch = ""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        argv = [sys.executable, "-Xfrozen_modules=off", "-c", _LAUNCH, "-f", "{connection_file}"]
        argv.append("--IPKernelApp.log_level=CRITICAL")  # it may log the signal that ends it as an error
        argv.append("--HistoryManager.hist_file=:memory:")
        # The notebooks run side by side, so threads within one only contend.
        env = {REDIRECT: self.scratch, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        env["IPYTHONDIR"] = os.path.join(os.path.dirname(self.scratch), "ipython")  # so no user's startup file runs
        return KernelSpec(argv=argv, env=env, language="python", metadata={"supported_encryption": "curve"})


class _Kernel(AsyncKernelManager):
    """A kernel that runs one notebook after another, since starting one takes longer than most notebooks do."""

    def __init__(self, home: str) -> None:
        specs = _ThisPython()
        specs.scratch = scratch = os.path.join(home, "run")
        for made in (scratch, os.path.join(home, "ipython")):
            os.mkdir(made)
        super().__init__(kernel_spec_manager=specs, transport_encryption="auto")
        self.scratch = Path(scratch)
        self.last_client: Any = None

    def client(self, **options: Any) -> Any:
        """Papermill opens a client for each notebook, and leaves the closing of it to the kernel's owner."""
        self.last_client = super().client(**options)
        return self.last_client

    def _make_ready(self) -> None:
        """Start the kernel, or else remove the last notebook's variables, history and files."""
        if not self.has_kernel:
            # The kernel's own folder is importable, so it must not be one with a user's scripts in it.
            run_sync(self.start_kernel)(cwd=str(self.scratch))
            return
        reply = run_sync(self.last_client.execute_interactive)(_FORGET, silent=True, allow_stdin=False, timeout=60)
        if reply["content"]["status"] != "ok":
            raise RuntimeError("it could not be cleared for the next notebook")
        self.last_client.stop_channels()
        for entry in self.scratch.iterdir():
            if entry.is_dir():
                shutil.rmtree(entry)
            else:
                entry.unlink()

    def run(self, job: Job, tick: Callable[..., None]) -> Outcome:
        """Execute one notebook. After an error the kernel is fit only to be closed."""
        try:
            self._make_ready()
        except (RuntimeError, TimeoutError) as error:
            return _stopped(error)
        import papermill  # only now, so that it loads while the kernel starts

        try:
            if job.handoff:
                (self.scratch / HANDOFF).write_bytes(job.handoff)
            executed = papermill.execute_notebook(
                _without_outputs(job.notebook),
                None,
                parameters=dict(job.parameters),
                kernel_name="python3",
                progress_bar=False,
                km=self,
                coalesce_streams=True,
                on_cell_executed=tick,
            )
        except papermill.PapermillExecutionError as error:
            return Outcome(error=re.sub(r"\x1b\[[\d;]*m", "", f"{error.ename}: {error.evalue}"))
        except RuntimeError as error:  # the kernel died, or never started
            return _stopped(error)
        return Outcome(read_tree(self.scratch), dump(executed))

    def close(self) -> None:
        """End it at once. Its files are written, and a tidy exit takes a while."""
        if self.last_client:
            self.last_client.stop_channels()
        if self.has_kernel:
            run_sync(self.shutdown_kernel)(now=True)


def execute_all(
    jobs: Sequence[Job], description: str, at_once: int | None = None, meanwhile: Callable[[], None] = lambda: None
) -> list[Outcome]:
    """Run the jobs, `at_once` or one per processor, with a progress bar. An interrupt stops every kernel.

    This thread calls `meanwhile`, since it would otherwise only wait.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    cells = sum(bool(job.parameters) + sum(cell.cell_type == "code" for cell in job.notebook.cells) for job in jobs)
    started: list[_Kernel] = []
    stopping = threading.Event()
    waiting, outcomes = iter(range(len(jobs))), [Outcome()] * len(jobs)

    def tick(**_: Any) -> None:
        if stopping.is_set():
            raise RuntimeError("interrupted")
        bar.update()

    def work() -> None:
        """Take jobs until none is left, in a new kernel after each failure."""
        for first in waiting:
            with tempfile.TemporaryDirectory(prefix="fishstock-") as scratch, closing(_Kernel(scratch)) as kernel:
                started.append(kernel)
                for number in chain([first], waiting):
                    if stopping.is_set():
                        return
                    outcomes[number] = kernel.run(jobs[number], tick)
                    if outcomes[number].error:
                        break

    pause = 0.1 if sys.stderr.isatty() else 5
    workers = min(at_once or min(os.cpu_count() or 1, 8), len(jobs))
    with (
        tqdm(total=cells, desc=description, unit="cell", mininterval=pause) as bar,
        ThreadPoolExecutor(workers or 1) as pool,
    ):
        try:
            running = [pool.submit(work) for _ in range(workers)]
            meanwhile()
            for done in as_completed(running):
                done.result()
        except BaseException:
            stopping.set()
            for kernel in started:
                if process := getattr(kernel.provisioner, "process", None):
                    process.kill()
            raise
    return outcomes
