"""The checks of a VPA: whether its last years can be trusted, and what to do if not."""

from math import isfinite, nan

import numpy as np
from scipy.special import stdtr

from fishstock.methods.assessment import Run, mohn_rho
from fishstock.methods.regression import correlation
from fishstock.methods.residuals import find_patterns
from fishstock.methods.tuning import LEAST_F, MOST_F, Tuned
from fishstock.presenting.answer import Answer
from fishstock.presenting.text import roughly
from fishstock.reading.errors import listing, quoted
from fishstock.tasks.vpa.fit import TableInput

LARGE_RHO, SETTLED, LOW_F, HIGH_F, SIGNIFICANT = 0.2, 0.1, 0.02, 3.0, 0.02
# The ratio at which the two tunings disagree, and the share of the stock that may lie at ages that no survey sees.
DISAGREE, MOSTLY_UNSEEN = 1.25, 0.5
# The share by which a survey after the last catches may move the estimate without a warning.
MOVED = 0.02


def _ages(data: TableInput, which: np.ndarray) -> str:
    return listing(label for label, is_so in zip(data.age_labels, which) if is_so)


def check_untuned(answer: Answer, data: TableInput) -> None:
    """Without an index, the last years are an assumption."""
    moved = np.abs(data.size(data.rival_runs["half_f"]) - data.size(data.run)) > SETTLED * data.size(data.run)
    first = data.tables.years[moved.argmax()] if moved.any() else data.tables.years[-1]
    answer.add_warning(
        "No survey index tunes this run, so its last years mostly reflect the terminal F that is assumed. Halving "
        f"that F moves the stock by over {SETTLED:.0%} from {first} on. Give `indices` before you report those years.",
        "vpa.untuned",
    )
    oldest = data.run.history.fishing[-1, -1]
    answer.warn(
        data.options.terminal_f is None and oldest < LOW_F,
        f"The terminal F was solved as {oldest:.2g}, so near 0 that it is no real solution. Give `terminal_f`.",
        "vpa.terminal_f_near_zero",
    )


def _check_search(answer: Answer, data: TableInput, tuned: Tuned) -> None:
    all_ages = data.assessment.all_ages
    for side, value in ((-1, LEAST_F), (1, MOST_F)):
        cure = "Check that the indices follow the stock, and what `index_settings` says of them."
        if all_ages:
            cure = "Set `tuning` to terminal, or add an index of those ages."
        if all_ages and side > 0:
            cure += " A `ridge` of 0.1 may also help."
        answer.warn(
            (tuned.bound == side).any(),
            f"The last year's F ran to a bound of the search ({value:g}) at age {_ages(data, tuned.bound == side)}. "
            f"That is no solution, so whatever rests on it is left out. {cure}",
            "vpa.f_at_bound",
        )
    apart = (np.abs(np.log(tuned.rivals / tuned.terminal_f)) > 0.05).any(0)
    cure = "Add an index of those ages, or set `tuning` to terminal." if all_ages else "Add an index of those ages."
    answer.warn(
        apart.any(),
        f"Searches from different starting values disagree about the last year's F at age {_ages(data, apart)}, and "
        f"fit about equally well, so the indices do not settle it. {cure}",
        "vpa.rival_solutions",
    )
    answer.warn(
        not tuned.bound.any() and tuned.terminal_f.max() < LOW_F,
        f"The last year's F is at most {tuned.terminal_f.max():.2g}, so the catches hardly fix the stock's size. "
        "Report only its trend.",
        "vpa.low_f",
    )


def _check_unseen(answer: Answer, data: TableInput) -> None:
    run, table = data.run, data.tables.table
    assert run.tuning
    if data.assessment.all_ages and (unseen := run.tuning.unseen).any():
        answer.add_warning(
            f"No index has seen the fish that were aged {_ages(data, unseen)} in the last year, so their F was not "
            "estimated but set to its recent mean. The last recruits, mean F and any forecast rest on that assumption.",
            "vpa.f_not_estimated",
        )
    surveyed = np.zeros(data.tables.ages.size, dtype=bool)
    for index in data.assessment.indices:
        surveyed[slice(*index.ages)] = True
    older = np.arange(surveyed.size) > np.flatnonzero(surveyed)[-1]
    per_fish = {"numbers": 1.0, "biomass": table.weight[-1], "ssb": (table.weight * table.maturity)[-1]}[data.measure]
    amounts = np.nan_to_num(run.history.numbers[-1] * per_fish)
    share = amounts[older].sum() / (amounts.sum() or 1)
    oldest_seen = int(data.tables.ages[surveyed][-1])
    answer.warn(
        share > MOSTLY_UNSEEN,
        f"{share:.0%} of the last year's {data.measure_name} is at ages above {oldest_seen}, which no survey sees. If "
        f"their F is too low, the stock is far overstated. Pool them with `plus_age` {oldest_seen + 1}, and compare.",
        "vpa.unseen_ages",
    )


def _check_late_survey(answer: Answer, data: TableInput) -> None:
    without = data.rival_runs.get("no_late_survey")
    size, theirs = data.size(data.run)[-1], data.size(without)[-1] if without else nan
    answer.warn(
        abs(size / theirs - 1) > MOVED,
        f"The survey of {data.tables.years[-1] + 1}, which came after the last catches, moves the estimate from "
        f"{roughly(theirs)} to {roughly(size)} {data.unit}. It was used on the assumption that F stayed as it was. To "
        "leave it out, set `late_survey` to false.",
        "vpa.late_survey",
    )


def _tunings_disagree(answer: Answer, data: TableInput) -> bool:
    other = data.rival_runs.get("other_tuning")
    size, theirs = data.size(data.run)[-1], data.size(other)[-1] if other else nan
    disagree = bool(abs(np.log(theirs / size)) > np.log(DISAGREE))
    name = "terminal" if data.assessment.all_ages else "all"
    answer.warn(
        disagree,
        f"The two ways of tuning disagree: with `tuning` set to {name}, the {data.measure_name} would be "
        f"{roughly(theirs)} {data.unit}. Either the pattern of F by age has changed lately, which terminal tuning "
        "cannot follow, or the indices say too little of some ages. Compare the residuals of both runs.",
        "vpa.tunings_disagree",
    )
    return disagree


def _drift_p(rows: np.ndarray, residuals: np.ndarray) -> float:
    """The p-value of a straight or a curved trend, whichever is clearer."""
    if not isfinite(curved := find_patterns(rows, residuals).trend_p):
        return nan
    r, freedom = correlation(rows.astype(float), residuals), rows.size - 2
    return 2 * min(curved, 2 * stdtr(freedom, -abs(r) * np.sqrt(freedom / (1 - r**2 + 1e-12))))


def check_tuned(answer: Answer, data: TableInput, tuned: Tuned) -> None:
    """The search, the ages that the indices miss, and the indices' residuals."""
    _check_search(answer, data, tuned)
    _check_unseen(answer, data)
    _check_late_survey(answer, data)
    causes = "catchability, M or the catch records"
    if _tunings_disagree(answer, data) and not data.assessment.all_ages:
        causes = "the pattern of F by age (see `tuning`), or else catchability, M or the catch records,"
    drifting = [
        quoted(fit.index.name)
        for fit in tuned.fits
        if _drift_p(fit.index.rows, fit.residuals) * len(tuned.fits) < SIGNIFICANT
    ]
    answer.warn(
        drifting,
        f"The residuals of {listing(drifting, 4)} drift over the years, as if {causes} had changed. The confidence "
        "interval does not allow for that. Look at their figure, and run a retrospective analysis with `peels`.",
        "vpa.index_drift",
    )
    contrary = [quoted(fit.index.name) for fit in tuned.fits if fit.b <= 0]
    answer.warn(
        contrary,
        f"The fitted b of {listing(contrary)} is not above 0, so that index falls as the stock rises. Fix its b, or "
        "leave it out.",
        "vpa.contrary_index",
    )
    latest = max(int(fit.index.rows.max()) for fit in tuned.fits)
    if latest < data.tables.years.size - 3:
        answer.add_warning(
            f"The indices end in {data.tables.years[latest]}, so they say little of the last years. Add later values.",
            "vpa.indices_end_early",
        )


def check_last_f(answer: Answer, data: TableInput) -> None:
    """An F that takes nearly every fish is more often an error than a fact."""
    highest = np.nan_to_num(data.run.history.fishing[-1]).max()
    cure = "Check that year's catches, or set a `ridge`." if data.run.tuned else "Check that year's catches."
    answer.warn(
        highest > HIGH_F,
        f"The last year's F reaches {highest:.3g}, which takes nearly every fish. {cure}",
        "vpa.high_f",
    )


def check_peels(answer: Answer, data: TableInput) -> None:
    """Mohn's rho, and any peel that failed."""
    runs = [run for run in data.peels.values() if isinstance(run, Run)]
    for key, name in (("ssb", "ssb"), ("f", "mean_f"), ("recruits", "recruits")):
        answer.values[f"mohn_rho_{key}"] = mohn_rho(getattr(data.run, name), [getattr(run, name) for run in runs])
    for reason in dict.fromkeys(run for run in data.peels.values() if isinstance(run, str)):
        years = listing(year for year, run in data.peels.items() if run == reason)
        answer.add_warning(
            f"In the retrospective analysis, the run that ends in {years} failed, since {reason}. Mohn's rho leaves it "
            "out, and so may flatter the assessment. Try fewer `peels`.",
            "vpa.failed_peel",
        )
    rho = mohn_rho(data.size(data.run), [data.size(run) for run in runs])
    answer.warn(
        abs(rho) > LARGE_RHO,
        f"When the assessment is repeated without its last years, it puts the final {data.measure_name} "
        f"{abs(rho):.0%} too {'high' if rho > 0 else 'low'} on average (Mohn's rho is {rho:.2f}). Expect this year's "
        "estimate to be revised in the same way.",
        "vpa.retrospective",
    )
