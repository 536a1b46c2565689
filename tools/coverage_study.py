"""How often does each 95% interval hold the truth? `make coverage` runs this and rewrites docs/coverage.md."""

import os
import re
import sys
import zlib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing import get_context

import numpy as np
import trials
from generated import DOCS, fill
from tqdm import tqdm
from trials import Design, Survey, Trial

from fishstock.presenting import plots
from fishstock.presenting.text import markdown_table
from fishstock.tasks import TASKS

CRAB = Design(7950, 0.00888, (15, 17, 15, 14, 10, 8, 7, 9, 5, 6, 7, 6, 5, 1), 0.005)
MONTH = Design(200_000, 0.03, (1,) * 30, 0.01)
SEASONS = {"crab season": CRAB, "6 passes": Design(400, 0.3, (1,) * 6, 0.0), "30 days": MONTH}
FAULTS = {
    "runs of good days": {"rho": 0.5},
    "q falls 30%": {"decline": 0.3},
    "20% more arrive": {"arriving": 0.2},
    "M is twice what is told": {"told": 0.5},
}
STRESSES = {
    f"{name}, {fault}": replace(design, natural_mortality=design.natural_mortality / change.get("told", 1), **change)
    for fault, change in FAULTS.items()
    for name, design in (("crab season", CRAB), ("30 days", MONTH))
} | {
    "crab season as weights": replace(CRAB, unit="weight"),
    "crab season, 17% removed": replace(CRAB, q=0.0015),
    "6 passes, 99.8% removed": replace(SEASONS["6 passes"], q=1.0),
}
SAMPLE, TUNED = Design(200, 0.7, (1,) * 3, 0.0, noise=0.0), {"tuning": "all"}
TOGETHER = Survey(correlation=0.5)
SAMPLES = {
    "3 passes, 200 fish": SAMPLE,
    "3 passes, 40 fish": replace(SAMPLE, n0=40),
    "2 passes, 200 fish": replace(SAMPLE, effort=(1, 1)),
    "3 passes, noise 0.1": replace(SAMPLE, noise=0.1),
    "3 passes, 1,000 fish, noise 0.1": replace(SAMPLE, n0=1000, noise=0.1),
    "3 passes, q falls 30%": replace(SAMPLE, decline=0.3),
}

# Each study's number of data sets, and its cells.
STUDIES: dict[str, tuple[int, dict[str, Callable[[np.random.Generator], Trial]]]] = {
    "depletion": (
        2000,
        {
            f"{name}, noise {noise}": partial(trials.season, replace(design, noise=noise))
            for name, design in SEASONS.items()
            for noise in (0, 0.1, 0.3)
        },
    ),
    "stresses": (2000, {name: partial(trials.season, design) for name, design in STRESSES.items()}),
    "passes": (2000, {name: partial(trials.passes, design) for name, design in SAMPLES.items()}),
    "catchability": (
        1000,
        {f"20 days, noise {noise}": partial(trials.conditions, 20, 0.6, noise, 0) for noise in (0.05, 0.15, 0.3)}
        | {
            "10 days": partial(trials.conditions, 10, 0.6, 0.15, 0),
            "85% removed": partial(trials.conditions, 20, 0.85, 0.15, 0),
            "q falls 30%, unrecorded": partial(trials.conditions, 20, 0.6, 0.15, 0.3),
        },
    ),
    "schools": (
        1000,
        {
            f"{count} schools, {name}": partial(trials.schools, count, half_seen)
            for name, half_seen in (("all seen", 0), ("small ones skipped", 5))
            for count in (30, 100, 300)
        },
    ),
    "cruises": (
        1000,
        {
            f"m = {mean}, {count} schools, dispersion {dispersion}": partial(trials.cruise, mean, count, dispersion)
            for dispersion in (1, 4)
            for mean, count in ((9, 400), (25, 500))
        },
    ),
    "yield": (
        1000,
        {
            "30 years, sigma 0.4": partial(trials.yields, 30, 0.4, 0, "ricker"),
            "15 years, sigma 0.4": partial(trials.yields, 15, 0.4, 0, "ricker"),
            "30 years, sigma 0.6, in runs": partial(trials.yields, 30, 0.6, 0.5, "ricker"),
            "30 years, truly Beverton-Holt": partial(trials.yields, 30, 0.4, 0, "beverton_holt"),
        },
    ),
    "slips": (
        1000,
        {
            "sound": partial(trials.slips, ""),
            "one catch ten times too large": partial(trials.slips, "too large"),
            "one catch ten times too small": partial(trials.slips, "too small"),
            "later effort eight times too large": partial(trials.slips, "unit of effort"),
        },
    ),
    "hyperstable": (1000, {f"power {power}": partial(trials.hyperstable, power) for power in (0.7, 0.5)}),
    "vpa": (
        400,
        {
            "every age tuned, 5 peels": partial(trials.whole_table, TUNED | {"peels": 5}, Survey(), 0),
            "every age tuned, ages err together": partial(trials.whole_table, TUNED, TOGETHER, 0),
            "oldest age tuned": partial(trials.whole_table, {"terminal_f": 0.3}, Survey(), 0),
            "oldest age tuned, ages err together": partial(trials.whole_table, {"terminal_f": 0.3}, TOGETHER, 0),
            "ridge 0.3": partial(trials.whole_table, TUNED | {"ridge": 0.3}, Survey(), 0),
            "10 years at log-SD 0.35, ages err together": partial(
                trials.whole_table, TUNED, replace(TOGETHER, years=10, log_sd=0.35), 0
            ),
            "autocorrelated years, ages err together": partial(
                trials.whole_table, TUNED, replace(TOGETHER, rho=0.5), 0
            ),
            "catches with noise 0.2": partial(trials.whole_table, TUNED, Survey(), 0.2),
            "survey q creeps 3% a year": partial(trials.whole_table, TUNED, Survey(creep=0.03), 0),
        },
    ),
    "believable": (
        200,
        {task: partial(trials.sound, task, {}) for task in TASKS if task != "vpa"}
        | {"vpa": partial(trials.sound_stock, {})}
        | {
            f"vpa, advice {rule}": partial(trials.sound_stock, {"advice": rule, "simulations": 100})
            for rule in ("ices", "japan")
        },
    ),
    "forecast": (
        400,
        {"ages err apart": partial(trials.forecast, Survey()), "ages err together": partial(trials.forecast, TOGETHER)},
    ),
}

# What is asked, of which study's cells and column, and the range that meets it.
TARGETS = [
    ("Warnings: sound seasons", "depletion", r"noise 0(\.1)?$", "warned", 0, 15),
    ("Warnings: sound removal samples", "passes", "3 passes, 200", "warned", 0, 15),
    ("Warnings: sound seasons with a condition", "catchability", r"20 days, noise 0\.[01]5", "warned", 0, 15),
    ("Warnings: sound surveys of schools", "schools", "[13]00 schools, all", "warned", 0, 15),
    ("Warnings: sound stock-recruit series", "yield", r"30 years, sigma 0\.4", "warned", 0, 15),
    ("Warnings: sound tuned tables", "vpa", "peels|oldest age tuned$", "warned", 0, 15),
    ("Warnings: sound seasons of any length", "slips", "sound", "warned", 0, 15),
    ("One catch mistyped tenfold: a warning names its row", "slips", "ten times", "row named", 95, 100),
    ("Depletion, model true", "depletion", "", "recommended", 93, 98),
    ("Depletion, runs of good days", "stresses", "runs", "recommended", 90, 100),
    ("Depletion, q falls 30%: the sensitivity check", "stresses", "q falls", "if q fell", 92, 100),
    ("Depletion, 20% more arrive: a warning names a day", "stresses", "arrive", "day named", 60, 100),
    ("Daily catchability: the stock", "catchability", "days|removed", "stock", 93, 97),
    ("Daily catchability: the exponent", "catchability", "days|removed", "exponent", 93, 97),
    ("30 schools: the direct density", "schools", "^30 ", "direct density", 92, 100),
    ("Small schools skipped: the corrected mean size", "schools", "skipped", "corrected mean size", 93, 100),
    ("MSY, with recruits in runs", "yield", "runs", "MSY", 90, 100),
    ("Removal of 1,000 fish: the interval for varying capture", "passes", "1,000", "if capture varies", 92, 100),
    ("VPA, every age tuned", "vpa", "^every", "last SSB", 92, 97),
    ("VPA, its other designs", "vpa", "oldest|ridge|10 years|autocorrelated|catches", "last SSB", 90, 100),
    ("Spawning biomass three years ahead", "forecast", "", "from the refits", 90, 100),
]


@dataclass(frozen=True)
class Score:
    """In per cent. `share` is an interval's coverage, or how often an event happened. Width and bias are medians."""

    share: float
    width: float | None = None
    bias: float = 0.0

    def __str__(self) -> str:
        if self.width is None:
            return f"{self.share:.1f}"
        width = f"{self.width:.0f}" if np.isfinite(self.width) else "∞"
        return f"**{self.share:.1f}** / {width} / {self.bias:+z.0f}".replace("+0", "0").replace("+nan", "–")


def score(name: str, trial: Callable[[np.random.Generator], Trial], count: int) -> dict[str, Score]:
    """Run one cell of the study. Its random stream depends only on its name. No interval counts as a miss."""
    rng = np.random.default_rng(zlib.crc32(name.encode()))
    outcomes, scores = [trial(rng) for _ in range(count)], {}
    for column in outcomes[0]:
        values = np.array([one[column] for one in outcomes])
        if values.ndim == 1:
            scores[column] = Score(100 * values.mean())
            continue
        truth, estimate, lower, upper = values.T
        widths = np.sort(np.nan_to_num((upper - lower) / truth, nan=np.inf, posinf=np.inf))
        errors = (estimate / truth - 1)[np.isfinite(estimate)]
        covered = np.mean((lower <= truth) & (truth <= upper))
        scores[column] = Score(
            100 * covered, 100 * widths[count // 2], 100 * np.median(errors) if errors.size else np.nan
        )
    return scores


Scores = dict[str, dict[str, Score]]
"""One study's, by cell and column."""


def verdicts(scores: dict[str, Scores]) -> str:
    """Each target beside the range that was measured."""
    rows = []
    for title, study, pattern, column, low, high in TARGETS:
        shares = {name: cell[column].share for name, cell in scores[study].items() if re.search(pattern, name)}
        missed = [name for name, share in shares.items() if not low <= round(share, 6) <= high]
        target = f"at most {high}" if not low else f"at least {low}" if high == 100 else f"{low} to {high}"
        measured = " to ".join(dict.fromkeys(f"{pick(shares.values()):.1f}" for pick in (min, max)))
        rows.append([title, target, measured, f"**missed**: {'; '.join(missed)}" if missed else "met"])
    return markdown_table(["case", "target (%)", "measured (%)", "verdict"], rows)


def draw(scores: Scores) -> bytes:
    """Coverage in the nine depletion designs."""
    ax, places = plots.axes("Coverage of the 95% interval (%)", ""), np.arange(len(scores))
    ax.axvspan(93, 98, color=plots.SKY, alpha=0.2, linewidth=0, label="target")
    for style, column in enumerate(("recommended", "DeLury, t", "Leslie, Fieller")):
        plots.points(ax, [cell[column].share for cell in scores.values()], places + (style - 1) / 6, column, style)
    ax.set_yticks(places, list(scores))
    ax.invert_yaxis()
    ax.legend(loc="lower center", bbox_to_anchor=(0.35, 1), ncols=5, columnspacing=0.8, handletextpad=0.2)
    return plots.png(ax)


def main() -> None:
    """Run every cell, or those of the studies that are named, and rewrite the page and its figure."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    scores: dict[str, Scores] = {study: {} for study in sys.argv[1:] or STUDIES}
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        pending = {
            (study, name): pool.submit(score, name, trial, count)
            for study, (count, cells) in STUDIES.items()
            for name, trial in cells.items()
            if study in scores
        }
        for (study, name), future in tqdm(pending.items(), unit="cell", mininterval=5):
            scores[study][name] = future.result()
    sections = {} if sys.argv[1:] else {"verdict": verdicts(scores)}
    for study, cells in scores.items():
        header = [f"{STUDIES[study][0]:,} data sets each", *next(iter(cells.values()))]
        sections[study] = markdown_table(header, ([name, *cell.values()] for name, cell in cells.items()))
    fill("coverage.md", sections)
    if "depletion" in scores:
        (DOCS / "coverage.png").write_bytes(draw(scores["depletion"]))


if __name__ == "__main__":
    main()
