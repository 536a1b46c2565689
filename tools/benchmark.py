"""Time each piece of work beside its baseline. `make bench` runs this and rewrites docs/benchmark.md.

With --full-lattice it times only the source's 2^21 steps, and with --unpinned only a plain `pip install`, which needs
a network. With --calls it times only the Python calls. It needs Linux or macOS.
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

import benchmark_calls
import nbformat
import numpy as np
from coverage_study import CRAB
from generated import fill
from scipy.optimize import brentq, minimize_scalar
from scipy.special import stdtrit
from tqdm import tqdm

import fishstock
from fishstock.methods import cohort, lattice, simulate
from fishstock.methods.assessment import Assessment
from fishstock.methods.catch_equation import exploitation_rate, solve_forward
from fishstock.methods.removal import fit_removal
from fishstock.methods.season import Season
from fishstock.methods.simulated_stock import NATURAL_MORTALITY, SimulatedStock, rise_and_fall, simulate_stock
from fishstock.methods.stochastic_msy import stochastic_msy
from fishstock.methods.tuning import Index
from fishstock.presenting.locations import ROOT
from fishstock.presenting.text import csv_bytes, markdown_table
from fishstock.tasks.vpa import advice as advising
from fishstock.tasks.vpa import msy

NINE = [lattice.Lattice(2**power, 2**18, 0.02) for power in range(14, 19)]
NINE += [lattice.Lattice(2**17, 2**18, splitting) for splitting in (0.01, 0.03, 0.04, 0.1)]
BASS = ROOT / "data" / "examples" / "ishioka1982.csv"
VPA = ROOT / "data" / "examples" / "vpa"
# The size of a real assessment: years, and the last of them that have surveys.
YEARS, SURVEYED = 48, 20


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median time of some work."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def command(*arguments: object, status: int = 0, python: object = sys.executable) -> tuple[float, float]:
    """The seconds of `python -m ...`, and the peak megabytes of the largest process under it."""
    # A small launcher measures the peak, since a process forked from this one would inherit our own.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "done = subprocess.run(sys.argv[1:], capture_output=True);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, done.returncode)"
    )
    line = [sys.executable, "-c", launcher, *map(str, (python, "-m", *arguments))]
    taken, peak, exited = map(float, subprocess.check_output(line).split())
    if exited != status:
        raise SystemExit(f"{arguments} exited with {exited:g}")
    return taken, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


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


def scipy_fit(season: Season, natural: float, weights: np.ndarray, widening: float) -> tuple[float, float, float]:
    """The same weighted fit and profile interval from SciPy's solvers, which are handed our final weights."""

    def residuals(alive: np.ndarray, log_q: float) -> np.ndarray:
        return np.sqrt(weights) * (season.catch - alive * exploitation_rate(np.exp(log_q) * season.effort, natural))

    def profile(stock: float) -> float:
        alive = cohort.forward(season.catch, natural, stock).stock
        return minimize_scalar(lambda log_q: (residuals(alive, log_q) ** 2).sum(), bounds=(-9, -2)).fun

    total, freedom = season.catch.sum(), season.catch.size - 2
    best = minimize_scalar(profile, bounds=(1.1 * total, 10 * total))
    threshold = best.fun * (1 + widening * stdtrit(freedom, 0.975) ** 2 / freedom)
    lower, upper = (brentq(lambda stock: profile(stock) - threshold, best.x, end * total) for end in (1.1, 10))
    return best.x, lower, upper


def interval() -> list[str]:
    """The crab season's recommended fit and interval, against one round of the same work in SciPy."""
    season = Season([946, 1036, 811, 619, 336, 256, 244, 221, 151, 169, 219, 131, 124, 20], CRAB.effort)
    fit = fit_removal(season, 0.005)
    assert fit.weights is not None
    assert np.allclose(scipy_fit(season, 0.005, fit.weights, fit.widening), (fit.n0, fit.lower, fit.upper), rtol=0.002)
    ours = seconds(lambda: fit_removal(season, 0.005), 51)
    plain = seconds(lambda: scipy_fit(season, 0.005, fit.weights, fit.widening), 11)
    return row("Recommended fit and interval", ours, plain, f"{plain / ours:.1f}× faster", "4 ms", ours <= 0.004)


def long_run_msy() -> list[str]:
    """The stochastic MSY of the example stock: 1,000 paths of 100 years for each F that is tried."""
    data = fishstock.vpa(VPA, tuning="all", bootstrap=0, advice="japan", simulations=100).inputs
    life, start = msy.biology(data), advising._state(data, data.run.history)
    taken = seconds(lambda: stochastic_msy(life, data.advice.recruits.model, start, np.random.default_rng(0)), 5)
    return ["Stochastic MSY", f"{taken * 1000:.3g} ms", "–", "–", "1 s", "met" if taken < 1 else "**missed**"]


def stock(times: int = 1) -> SimulatedStock:
    """Six ages with five surveys, over `times` the usual years."""
    return simulate_stock(np.tile(rise_and_fall(YEARS), times), np.random.default_rng(0))


def tuned_fit(times: int = 1) -> float:
    """The seconds that it takes to tune every age's F, from all the starts."""
    made, rows = stock(times), np.arange((YEARS - SURVEYED) * times, YEARS * times)
    indices = [Index(str(age), rows, made.survey[rows, age], ages=(age, age + 1)) for age in range(5)]
    return seconds(Assessment(made.truth.table, indices=indices, all_ages=True).run, 9)


def whole_table(scratch: Path, times: int = 1) -> list[object]:
    """The command for a tuned run with 5 peels and 200 draws."""
    made, first = stock(times), (YEARS - SURVEYED) * times
    table, cells = made.truth.table, list(np.ndindex(made.survey.shape))
    files = {
        "data": [
            ("year", "age", "catch", "weight", "maturity"),
            *((y + 1, a + 1, table.catch[y, a], table.weight[y, a], table.maturity[y, a]) for y, a in cells),
        ],
        "indices": [
            ("index", "year", "value"),
            *((f"age {a + 1}", y + 1, made.survey[y, a]) for y, a in cells if y >= first and a < 5),
        ],
        "index_settings": [
            ("index", "follows", "first_age", "last_age"),
            *((f"age {age}", "numbers", age, age) for age in range(1, 6)),
        ],
    }
    words: list[object] = ["fishstock", "run", "ishioka1985", scratch / "data.csv", "--out", scratch / "table"]
    for name, (header, *lines) in files.items():
        (scratch / f"{name}.csv").write_bytes(csv_bytes(header, lines))
        if name != "data":
            words += ["-p", name, scratch / f"{name}.csv"]
    return [*words, "-p", "natural_mortality", NATURAL_MORTALITY, "-p", "tuning", "all", "-p", "peels", 5]


def season(name: object, days: int, rng: np.random.Generator) -> list[tuple[object, ...]]:
    """Rows that remove about the same share, however many days they are."""
    made = simulate.removal_season(1000 * days, 0.1 / days, rng.integers(5, 15, days), 0.1 / days, 0.1, rng)
    return [(name, date(2000, 1, 1) + timedelta(day), *pair) for day, pair in enumerate(zip(made.catch, made.effort))]


def seasons(scratch: Path, lines: list[tuple[object, ...]]) -> list[object]:
    """The command for those rows."""
    (path := scratch / "seasons.csv").write_bytes(csv_bytes(("season", "date", "catch", "effort"), lines))
    return ["fishstock", "run", "ishioka1982", path, "--out", scratch / "seasons", "-p", "natural_mortality", 0.003]


def samples(scratch: Path, count: int, rng: np.random.Generator) -> list[object]:
    """The command for a sheet of three-pass samples."""
    catches = [rng.multinomial(stock, [0.5, 0.25, 0.125, 0.125])[:3] for stock in rng.integers(30, 500, count)]
    lines = [(f"site {number}", *catch) for number, catch in enumerate(catches)]
    (path := scratch / "samples.csv").write_bytes(csv_bytes(("site", "pass1", "pass2", "pass3"), lines))
    return ["fishstock", "run", "removal", path, "--out", scratch / "samples"]


def commands(scratch: Path) -> list[list[str]]:
    """Each command, in turn with the floor: papermill on a notebook that only imports."""
    imports = nbformat.v4.new_code_cell("import pandas, matplotlib.pyplot, statsmodels.api")
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(
        nbformat.v4.new_notebook(cells=[imports], metadata={"kernelspec": kernel}), scratch / "imports.ipynb"
    )
    rng, rows = np.random.default_rng(0), []
    many = seasons(scratch, [line for name in range(1000) for line in season(name, 30, rng)])
    work: dict[str, tuple[float, list[object]]] = {
        "One season with its report": (1.5, ["fishstock", "run", "ishioka1982", BASS, "--out", scratch / "run"]),
        "1,000 seasons, `--summary-only`": (1.2, [*many, "--by", "season", "--summary-only"]),
        "10,000 removal samples, `--summary-only`": (2, [*samples(scratch, 10_000, rng), "--summary-only"]),
        "A tuned table with 5 peels, 200 refits and advice": (2.5, [*whole_table(scratch), "-p", "advice", "japan"]),
        "`fishstock reproduce`": (5, ["fishstock", "reproduce", "--out", scratch / "papers"]),
    }
    for name, (most, words) in work.items():
        bare = ["papermill", scratch / "imports.ipynb", scratch / "imported.ipynb"]
        turns = np.array([[command(*one) for one in (bare, words)] for _ in range(5 if most > 3 else 7)])
        (floor, taken), peak = np.median(turns[..., 0], axis=0), turns[:, 1, 1].max()
        measured, met = f"{taken / floor:.2f}× as long, {peak:.0f} MB", taken <= most * floor and peak < 600
        rows.append(row(name, taken, floor, measured, f"{most:g}×, 600 MB", met))
    return rows


def scaling(scratch: Path) -> str:
    """Longer seasons, logbooks and tables, and two refusals."""
    rng, rows = np.random.default_rng(0), []

    def measure(name: str, words: list[object], status: int = 0) -> None:
        taken, peak = command(*words, status=status)
        rows.append([name, f"{taken:.1f} s", f"{peak:.0f} MB"])

    for days in (30, 300, 3000):
        measure(f"One season of {days:,} days", seasons(scratch, season("a", days, rng)))
    for boats in (600, 6000):
        measure(f"A logbook of {30 * boats:,} rows", seasons(scratch, season("a", 30, rng) * boats))
    for times in (1, 10):
        name = f"A tuned table of {YEARS * times} years, whose fit alone takes {tuned_fit(times) * 1000:.0f} ms"
        measure(name, whole_table(scratch, times))
    for paths in (5000, 50_000):
        advice = ["-p", "advice", "japan", "-p", "simulations", paths]
        measure(f"The table of {YEARS} years, with advice on {paths:,} paths", [*whole_table(scratch), *advice])
    measure("`fishstock preview` of one season", ["fishstock", "preview", BASS])
    measure("A negative catch", seasons(scratch, [*season("a", 30, rng), ("a", "2000-02-01", -1, 1)]), 2)
    measure("Past the limit on rows", seasons(scratch, season("a", 30, rng) * 7000), 2)
    return markdown_table(["input", "time", "largest process"], rows)


def unpinned(scratch: Path) -> str:
    """One season with the newest packages, in turn with the pinned ones."""
    python = scratch / "venv" / "bin" / "python"
    subprocess.run([sys.executable, "-m", "venv", scratch / "venv"], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", ROOT], check=True)
    run = ("fishstock", "run", "ishioka1982", BASS, "--out", scratch / "run")
    pairs = [[command(*run, python=one)[0] for one in (python, sys.executable)] for _ in range(6)]
    plain, pinned = np.median(pairs[1:], axis=0)  # the first run builds the font cache
    verdict = "meets" if plain <= 1.15 * pinned else "**misses**"
    return (
        f"After a plain `pip install`, one season takes {plain:.2f} s, against {pinned:.2f} s with the pins. "
        f"That is {plain / pinned:.2f}× as long, which {verdict} the target of 1.15×."
    )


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
    parser.add_argument("--unpinned", action="store_true")
    parser.add_argument("--calls", action="store_true")
    options = parser.parse_args()
    if options.full_lattice:
        with tqdm(total=9 * 2**21, unit="step", mininterval=5) as bar:
            taken = seconds(lambda: lattice.simulate_all(NINE, 0, 2**21, bar.update))
        fill("benchmark.md", {"full": f"At the source's 2²¹ steps they take {taken / 60:.1f} minutes (target: 15)."})
        return
    with tempfile.TemporaryDirectory() as folder:
        if options.unpinned:
            fill("benchmark.md", {"unpinned": unpinned(Path(folder))})
            return
        header = ["call", "ours", benchmark_calls.RELEASE, "measured", "target", "result", "time on 10× the data"]
        fill("benchmark.md", {"calls": markdown_table(header, benchmark_calls.rows(ROOT, Path(folder)))})
        if options.calls:
            return
        fit = tuned_fit()
        tuned = ["A tuned fit", f"{fit * 1000:.3g} ms", "–", "–", "100 ms", "met" if fit <= 0.1 else "**missed**"]
        rows = [solver(), lattices(), interval(), tuned, long_run_msy(), *commands(Path(folder))]
        table = markdown_table(["work", "ours", "baseline", "measured", "target", "result"], rows)
        fill(
            "benchmark.md",
            {"targets": table, "scaling": scaling(Path(folder)), "lattice": lattice_accuracy(), "hardware": hardware()},
        )


if __name__ == "__main__":
    main()
