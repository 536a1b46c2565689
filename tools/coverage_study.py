"""How often does each 95% interval hold the truth? `make coverage` runs this and rewrites docs/coverage.md."""

import zlib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from generated import DOCS, fill
from tqdm import tqdm

from fishstock.methods import depletion, simulate, size_classes
from fishstock.methods.catchability import fit_catchability, profile_exponent, regressors
from fishstock.methods.removal import fit_removal
from fishstock.methods.school_likelihood import fit_likelihood
from fishstock.methods.school_size import SHAPE_INTEGRAL, fit_school_sizes, schools_above
from fishstock.methods.season import raise_hours
from fishstock.presenting import plots
from fishstock.presenting.checks import read_records
from fishstock.presenting.text import markdown_table
from fishstock.reading.locations import ROOT

SEASONS = 2000
TARGET = (93, 97)

# For each estimator: the truth, the estimate, and the lower and upper limit.
Trial = dict[str, tuple[float, float, float, float]]


@dataclass(frozen=True)
class Design:
    """A depletion season. q falls by the share `decline` over it, and the analyst is told M x `told`."""

    n0: int
    q: float
    effort: tuple[float, ...]
    natural_mortality: float
    noise: float = 0.1
    decline: float = 0.0
    told: float = 1.0
    counts: bool = True


DESIGNS = {
    "crab season": Design(7950, 0.00888, (15, 17, 15, 14, 10, 8, 7, 9, 5, 6, 7, 6, 5, 1), 0.005),
    "6 passes": Design(400, 0.3, (1,) * 6, 0.0),
    "30 days": Design(200_000, 0.03, (1,) * 30, 0.01),
}
CRAB = DESIGNS["crab season"]
GRID = {
    f"{name}, noise {noise}": replace(design, noise=noise)
    for name, design in DESIGNS.items()
    for noise in (0, 0.1, 0.3)
}
STRESSES = {
    "crab season as weights": replace(CRAB, counts=False),
    "6 passes, q = 1 (99.8% removed)": replace(DESIGNS["6 passes"], q=1.0),
    "crab season, q = 0.0015 (17% removed)": replace(CRAB, q=0.0015),
    "crab season, q falls by 10%": replace(CRAB, decline=0.1),
    "crab season, q falls by 30%": replace(CRAB, decline=0.3),
    "crab season, true M 0.01, told 0.005": replace(CRAB, natural_mortality=0.01, told=0.5),
    "crab season, true M 0.02, told 0.005": replace(CRAB, natural_mortality=0.02, told=0.25),
    "30 days, true M 0.01, told 0": replace(DESIGNS["30 days"], told=0.0),
}


def depletion_trial(design: Design, rng: np.random.Generator) -> Trial:
    """One simulated season under each depletion estimator."""
    q = design.q * np.linspace(1, 1 - design.decline, len(design.effort))
    season = simulate.removal_season(design.n0, q, design.effort, design.natural_mortality, design.noise, rng)
    told = design.natural_mortality * design.told
    ours, delury, leslie = (
        fit_removal(season, told, design.counts),
        depletion.delury(season, told),
        depletion.leslie(season, told),
    )
    return {
        "recommended": (design.n0, ours.n0, ours.lower, ours.upper),
        "DeLury, t": (design.n0, delury.n0, *delury.t_interval()),
        "Leslie, t": (design.n0, leslie.n0, *leslie.t_interval()),
        "Leslie, Fieller": (design.n0, leslie.n0, *leslie.fieller_interval()),
    }


@cache
def abalone_season() -> tuple[np.ndarray, np.ndarray]:
    """The effort and conditions of July 1985."""
    days = read_records(ROOT / "data/raw/hirayama1989/abalone_1985.csv")
    hours, sampled, fishers, condition = (
        np.array([float(day[name]) for day in days])
        for name in ("sampled_hours", "sampled_fishers", "fishers", "criterion_25")
    )
    return raise_hours(hours, sampled, fishers), condition


def catchability_trial(noise: float, decline: float, rng: np.random.Generator) -> Trial:
    """One abalone season, with nu chosen on the grid. `decline` is a fall in q that A_t does not show."""
    n0, q, exponent = 3700.0, 3.3e-4, 0.8
    effort, condition = abalone_season()
    hidden = np.linspace(1, 1 - decline, effort.size) ** (1 / exponent)
    terms = regressors(simulate.condition_season(n0, q, exponent, effort, condition * hidden, noise, rng), condition)
    fit, profile = fit_catchability(terms), profile_exponent(terms)
    level_limits, q_limits = fit.coefficient_intervals()
    return {
        "N0, Fieller": (n0, fit.n0, *fit.fieller_interval()),
        "nu, profile": (exponent, profile.exponent, profile.lower, profile.upper),
        "q0, t": (q, fit.coefficients[1], *q_limits),
        "q0 N0, t": (q * n0, fit.coefficients[0], *level_limits),
    }


def school_trial(mean_size: float, schools: int, dispersion: float, rng: np.random.Generator) -> Trial:
    """One cruise in the source's thickness classes, with the law cut at a size of 0.05.

    Counts are Poisson, or negative binomial with `dispersion` times that variance.
    """
    edges = np.append(np.arange(0, 21, 2) ** 2 / 8, np.inf)
    per_level = -np.diff(schools_above(np.maximum(edges, 0.05) / mean_size))
    level = schools / per_level.sum()
    expected = level * per_level
    if dispersion > 1:
        expected = rng.gamma(expected / (dispersion - 1), dispersion - 1)
    classes = size_classes.from_edges(edges, rng.poisson(expected))
    equal = size_classes.rebin(classes, 2)
    source, ours = fit_school_sizes(equal, equal.count.sum()), fit_likelihood(classes)
    return {
        "stock, source": (SHAPE_INTEGRAL * level * mean_size, source.stock, *source.interval(source.stock)),
        "m, source": (mean_size, source.mean_size, *source.interval(source.mean_size)),
        "m, likelihood": (mean_size, ours.mean_size, ours.lower, ours.upper),
    }


@dataclass(frozen=True)
class Score:
    """All in per cent. A season with no interval is a miss; width and bias are medians, over the truth."""

    coverage: float
    width: float
    bias: float

    def __str__(self) -> str:
        width = f"{self.width:.0f}" if np.isfinite(self.width) else "∞"
        return f"**{self.coverage:.1f}** / {width} / {self.bias:+.0f}".replace("-0", "0").replace("+0", "0")


def score(name: str, trial: Callable[[np.random.Generator], Trial], seasons: int = SEASONS) -> dict[str, Score]:
    """Run one cell of the study. Its random stream depends only on its name."""
    rng = np.random.default_rng(zlib.crc32(name.encode()))
    trials, scores = [trial(rng) for _ in range(seasons)], {}
    for estimator in trials[0]:
        truth, estimate, lower, upper = np.transpose([one[estimator] for one in trials])
        widths = np.sort(np.nan_to_num((upper - lower) / truth, nan=np.inf, posinf=np.inf))
        covered = np.mean((lower <= truth) & (truth <= upper))
        scores[estimator] = Score(100 * covered, 100 * widths[seasons // 2], 100 * np.nanmedian(estimate / truth - 1))
    return scores


STUDIES = {
    "depletion": {name: partial(depletion_trial, design) for name, design in GRID.items()},
    "stresses": {name: partial(depletion_trial, design) for name, design in STRESSES.items()},
    "catchability": {f"noise {noise}": partial(catchability_trial, noise, 0.0) for noise in (0.05, 0.15, 0.3)}
    | {"noise 0.15, unrecorded 30% fall in q": partial(catchability_trial, 0.15, 0.3)},
    "schools": {
        f"m = {mean}, {schools} schools, dispersion {dispersion}": partial(school_trial, mean, schools, dispersion)
        for dispersion in (1, 4)
        for mean, schools in ((9, 400), (13, 1500), (25, 500))
    },
}


def draw(scores: dict[str, dict[str, Score]]) -> bytes:
    """Coverage in the nine depletion designs."""
    ax, places = plots.axes("Coverage of the 95% interval (%)", ""), np.arange(len(scores))
    ax.axvspan(*TARGET, color=plots.SKY, alpha=0.2, linewidth=0, label="target")
    for style, estimator in enumerate(next(iter(scores.values()))):
        plots.points(
            ax, [cell[estimator].coverage for cell in scores.values()], places + style / 8 - 0.2, estimator, style
        )
    ax.set_yticks(places, list(scores))
    ax.invert_yaxis()
    ax.legend(loc="lower center", bbox_to_anchor=(0.35, 1), ncols=5, columnspacing=0.8, handletextpad=0.2)
    return plots.png(ax)


def main() -> None:
    """Run every cell, and rewrite the page and its figure."""
    with ProcessPoolExecutor() as pool:
        pending = {
            (study, name): pool.submit(score, name, trial)
            for study in STUDIES
            for name, trial in STUDIES[study].items()
        }
        scores: dict[str, dict[str, dict[str, Score]]] = {study: {} for study in STUDIES}
        for (study, name), future in tqdm(pending.items(), unit="cell"):
            scores[study][name] = future.result()
    sections = {
        study: markdown_table(
            ["design", *next(iter(cells.values()))], ([name, *cell.values()] for name, cell in cells.items())
        )
        for study, cells in scores.items()
    }
    ours = {name: cell["recommended"].coverage for name, cell in scores["depletion"].items()}
    missed = [name for name, coverage in ours.items() if not TARGET[0] <= round(coverage, 6) <= TARGET[1]]
    sections["verdict"] = (
        f"The recommended interval covered {min(ours.values()):.1f}% to {max(ours.values()):.1f}%. "
        + (
            f"It **misses** the target of 93-97% in: {'; '.join(missed)}."
            if missed
            else "Every cell meets the target of 93-97%."
        )
    )
    fill("coverage.md", sections)
    (DOCS / "coverage.png").write_bytes(draw(scores["depletion"]))


if __name__ == "__main__":
    main()
