"""Time each piece of work beside its baseline. `make bench` runs this and rewrites docs/benchmark.md.

With --full-lattice it times only the source's 2^21 steps, which takes minutes. It needs Linux or macOS.
"""

import argparse
import math
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from importlib.metadata import version
from pathlib import Path
from statistics import median

import nbformat
import numpy as np
from coverage_study import CRAB
from generated import fill
from scipy.optimize import brentq
from tqdm import tqdm

from fishstock.methods import lattice, simulate
from fishstock.methods.catch_equation import exploitation_rate, solve_forward
from fishstock.methods.removal import fit_removal
from fishstock.methods.season import Season
from fishstock.presenting.text import csv_bytes, markdown_table
from fishstock.reading.locations import ROOT

NINE = [lattice.Lattice(2**power, 2**18, 0.02) for power in range(14, 19)]
NINE += [lattice.Lattice(2**17, 2**18, splitting) for splitting in (0.01, 0.03, 0.04, 0.1)]
BASS = ROOT / "data" / "examples" / "ishioka1982.csv"


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median time of some work."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def command(*arguments: object, repeats: int = 3, status: int = 0) -> tuple[float, float]:
    """The median seconds of `python -m ...`, and the peak megabytes of the largest process under it."""
    # A small launcher measures the peak, since a process forked from this one would inherit our own.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "done = subprocess.run(sys.argv[1:], capture_output=True);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, done.returncode)"
    )
    line = [sys.executable, "-c", launcher, sys.executable, "-m", *map(str, arguments)]
    times, peaks, statuses = np.array([subprocess.check_output(line).split() for _ in range(repeats)], dtype=float).T
    if (statuses != status).any():
        raise SystemExit(f"{arguments} exited with {statuses}")
    return float(np.median(times)), peaks.max() / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def row(work: str, ours: float, baseline: float, measured: str, target: str, met: bool) -> list[str]:
    """One line of the main table."""
    times = [f"{value * 1000:.3g} ms" if value < 1 else f"{value:.3g} s" for value in (ours, baseline)]
    return [work, *times, measured, target, "met" if met else "**missed**"]


def solver() -> list[str]:
    """A million catch equations, all of them through both solvers."""
    rng = np.random.default_rng(0)
    fishing, natural = rng.uniform(0.01, 3, 10**6), rng.uniform(0.01, 1, 10**6)
    caught, roots = exploitation_rate(fishing, natural), []

    def shortfall(trial: float, share: float, mortality: float) -> float:
        return share + trial / (trial + mortality) * math.expm1(-trial - mortality)

    ours = seconds(lambda: solve_forward(caught, 1, natural), 5)
    loop = seconds(
        lambda: roots.extend(brentq(shortfall, 0, 10, pair) for pair in zip(caught.tolist(), natural.tolist()))
    )
    assert np.allclose(roots, solve_forward(caught, 1, natural), rtol=1e-8)
    return row("10⁶ catch equations", ours, loop, f"{loop / ours:.0f}× faster", "30×", loop / ours >= 30)


def lattices() -> list[str]:
    """The nine settings on one core, from single fish, for the same number of steps."""
    steps, rng = 1000, np.random.default_rng(0)

    def direct(setting: lattice.Lattice) -> None:
        sizes = np.ones(setting.fish, np.int64)
        for _ in range(round(lattice.BURN_IN / setting.splitting) + steps):
            sizes = lattice.direct_step(sizes, setting, rng)

    lattice.simulate(NINE[0], steps=1)  # compile first
    ours = seconds(lambda: [lattice.simulate(setting, steps=steps) for setting in NINE], 3)
    plain = seconds(lambda: [direct(setting) for setting in NINE])
    return row("Lattice, 2¹⁸ sites", ours, plain, f"{plain / ours:.0f}× faster", "10×", plain / ours >= 10)


def interval() -> list[str]:
    """The crab season's recommended interval, against a parametric bootstrap of the point estimate."""
    rng = np.random.default_rng(0)
    season = Season([946, 1036, 811, 619, 336, 256, 244, 221, 151, 169, 219, 131, 124, 20], CRAB.effort)
    fit = fit_removal(season, 0.005)

    def resampled() -> float:
        draw = simulate.removal_season(round(fit.n0), fit.q, season.effort, 0.005, fit.noise, rng)
        return fit_removal(draw, 0.005, confidence=None).n0

    ours, bootstrap = (
        seconds(lambda: fit_removal(season, 0.005), 51),
        seconds(lambda: [resampled() for _ in range(500)]),
    )
    met = bootstrap / ours >= 20 and ours < 0.02
    return row(
        "Recommended fit and interval", ours, bootstrap, f"{bootstrap / ours:.0f}× faster", "20×, under 20 ms", met
    )


def notebooks(scratch: Path) -> list[list[str]]:
    """The two commands, against papermill on a notebook that only imports."""
    imports = nbformat.v4.new_code_cell("import pandas, matplotlib.pyplot, statsmodels.api")
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(
        nbformat.v4.new_notebook(cells=[imports], metadata={"kernelspec": kernel}), scratch / "imports.ipynb"
    )
    base, _ = command("papermill", scratch / "imports.ipynb", scratch / "imported.ipynb")
    run, _ = command("fishstock", "run", "ishioka1982", BASS, "--out", scratch / "run")
    whole, peak = command("fishstock", "reproduce", "--out", scratch / "papers")
    measured, met = f"{whole / base:.1f}× as long, {peak:.0f} MB", whole <= 12 * base and peak < 600
    return [
        row("`fishstock run`, one season", run, base, f"{run / base:.1f}× as long", "at most 3×", run <= 3 * base),
        row("`fishstock reproduce`", whole, base, measured, "at most 12×, 600 MB", met),
    ]


def scaling(scratch: Path) -> str:
    """A season of 30 days, and longer ones that remove the same share; then logbooks, and many seasons."""
    rng, path, rows = np.random.default_rng(0), scratch / "season.csv", []

    def measure(name: str, lines: list[tuple[object, ...]], *options: str, status: int = 0) -> None:
        path.write_bytes(csv_bytes(("season", "date", "catch", "effort"), lines))
        run = ("fishstock", "run", "ishioka1982", path, "--out", scratch / "scaled", *options)
        taken, peak = command(*run, repeats=1, status=status)
        rows.append([name, f"{len(lines):,}", f"{taken:.1f} s", f"{peak:.0f} MB"])

    def season(name: object, days: int) -> list[tuple[object, ...]]:
        made = simulate.removal_season(1000 * days, 0.1 / days, rng.integers(5, 15, days), 0, 0.1, rng)
        return [
            (name, date(2000, 1, 1) + timedelta(day), *pair) for day, pair in enumerate(zip(made.catch, made.effort))
        ]

    for times in (1, 10, 100):
        measure(f"One season, {times}× the usual length", season("a", 30 * times))
    for boats in (600, 6000):
        measure(f"A logbook of {boats:,} rows a day", season("a", 30) * boats)
    many = [line for name in range(1000) for line in season(name, 30)]
    measure("1,000 seasons, `--summary-only` (target: 30 s)", many, "--by", "season", "--summary-only")
    measure("A negative catch (target: 2 s)", [*season("a", 30), ("a", "2000-02-01", -1, 1)], status=2)
    measure("Past the limit on rows", season("a", 30) * 7000, status=2)
    return markdown_table(["input", "rows", "time", "largest process"], rows)


def lattice_accuracy() -> str:
    """The default run's time and scatter, over ten seeds."""
    means: list[list[float]] = []
    taken = seconds(lambda: means.append([run.mean_size for run in lattice.simulate_all(NINE, len(means))]), 10)
    worst = 100 * np.abs(means / np.mean(means, axis=0) - 1).max()
    return (
        f"At the default length the nine settings take {taken:.1f} s. "
        f"Over ten seeds, no run was more than {worst:.2f}% from its setting's mean size."
    )


def hardware() -> str:
    """The processor and the main versions."""
    info = Path("/proc/cpuinfo")
    names = (
        [line.split(":")[1].strip() for line in info.read_text().splitlines() if "model name" in line]
        if info.exists()
        else []
    )
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    machine = f"{os.cpu_count()} cores of {names[0] if names else platform.machine()}, {platform.system()}"
    return f"Measured on {machine}, with Python {platform.python_version()}, {versions}."


def main() -> None:
    """Measure, and rewrite the page."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full-lattice", action="store_true")
    if parser.parse_args().full_lattice:
        with tqdm(total=9 * 2**21, unit="step", mininterval=5) as bar:
            taken = seconds(lambda: lattice.simulate_all(NINE, 0, 2**21, bar.update))
        fill("benchmark.md", {"full": f"At the source's 2²¹ steps they take {taken / 60:.1f} minutes (target: 15)."})
        return
    with tempfile.TemporaryDirectory() as folder:
        rows = [solver(), lattices(), interval(), *notebooks(Path(folder))]
        table = markdown_table(["work", "ours", "baseline", "measured", "target", "result"], rows)
        fill(
            "benchmark.md",
            {"targets": table, "scaling": scaling(Path(folder)), "lattice": lattice_accuracy(), "hardware": hardware()},
        )


if __name__ == "__main__":
    main()
