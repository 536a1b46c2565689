"""The answer for a whole table: the stock's size and direction, what that rests on, and where it stands against MSY."""

from math import isfinite, nan

import numpy as np
from scipy.special import stdtr

from fishstock.methods.assessment import Run, mohn_rho
from fishstock.methods.cohort import from_terminal_f
from fishstock.methods.regression import correlation
from fishstock.methods.residuals import find_patterns
from fishstock.methods.tuning import LEAST_F, MOST_F, Tuned
from fishstock.papers.ishioka1985 import _chain
from fishstock.papers.ishioka1985._stock import TableInput
from fishstock.presenting.answer import Answer, interval_text
from fishstock.presenting.text import figure
from fishstock.reading.errors import listing, quoted
from fishstock.reading.parameters import Settings

MEANINGS = {
    "years": "A whole table's years",
    "ssb": "Spawning biomass in each year, in catch units x weight",
    "ssb_lower": "Its lower limit, by resampling the indices",
    "ssb_upper": "Its upper limit",
    "biomass": "Biomass at the start of each year",
    "numbers": "Numbers of all ages at the start of each year, in catch units",
    "recruits": "Numbers at the first age in each year",
    "diagonal_n0": "Each year's recruits if their diagonal is run alone, from terminal_f at the oldest single age",
    "mean_f": "Mean F over mean_f_ages in each year",
    "last_f_at_age": "F at each age in the last year",
    "last_n_at_age": "Numbers at each age at the start of the last year",
    "q": "Each index's catchability",
    "b": "Each index's power of the stock",
    "mohn_rho_ssb": "Mohn's rho for SSB: the peels' mean relative difference from the full run",
    "mohn_rho_f": "Mohn's rho for mean F",
    "mohn_rho_recruits": "Mohn's rho for recruits",
    "last_half_m": "The headline stock at half the M",
    "last_double_m": "The headline stock at twice the M",
    "last_half_f": "The headline stock at half the last year's F, if untuned",
    "last_double_f": "The headline stock at twice that F",
    "msy": "MSY on the Ricker curve, by the chain to suda1970",
    "ssb_msy": "Spawning biomass at MSY",
    "f_msy": "F at MSY, at the most-fished age",
    "mean_f_msy": "F at MSY as a mean over mean_f_ages, to set against mean_f",
    "ssb_ratio": "The last year's SSB over that at MSY",
    "f_ratio": "The last year's mean F over that at MSY",
}
LARGE_RHO, SETTLED, LOW_F, HIGH_F, SIGNIFICANT = 0.2, 0.1, 0.02, 3.0, 0.02


def _direction(sizes: np.ndarray, years: np.ndarray) -> str:
    changes = [
        (sizes[-1] / sizes[-1 - back] - 1, years[-1 - back])
        for back in (1, 5)
        if back < sizes.size and sizes[-1 - back] > 0
    ]
    words = [
        f"{'up' if change > 0 else 'down'} {abs(change):.0%} on {year}"
        if abs(change) >= 0.005
        else f"level with {year}"
        for change, year in changes
    ]
    return f", {' and '.join(words)}" * bool(words)


def _headline(answer: Answer, data: TableInput, settings: Settings) -> None:
    sizes, years, count = data.size(data.run), data.tables.years, len(data.assessment.indices)
    subject = f"The {data.measure_name} in {years[-1]}"
    answer.main = ("ssb", "ssb_lower", "ssb_upper") if data.limits is not None else (data.measure, None, None)
    if not isfinite(sizes[-1]):
        answer.headline = f"{subject} cannot be estimated: the indices drive F to a bound of the search."
        return
    interval = f"; {interval_text(*data.limits[:, -1], settings['confidence'])}" if data.limits is not None else ""  # type: ignore[call-arg]
    anchor = f"{count} {'index' if count == 1 else 'indices'} of abundance"
    if not count:
        anchor = (
            "the terminal F that was given"
            if settings["terminal_f"]
            else "the assumption that F stayed at its recent level"
        )
    answer.headline = f"{subject} was about {figure(sizes[-1])} ({data.unit}{interval}){_direction(sizes, years)}."
    answer.headline += f" Mean F was {figure(data.run.mean_f[-1], 2)}." * isfinite(data.run.mean_f[-1])
    answer.headline += f" This rests on {anchor}, and on M."
    answer.note(data.measure != "ssb", "Spawning biomass needs both `weight` and `maturity`.")


def _what_if(answer: Answer, data: TableInput) -> None:
    answer.values |= {f"last_{name}": data.size(run)[-1] for name, run in data.what_if.items()}

    def pair(kind: str, what: str) -> str:
        values = (answer.values.get(f"last_{word}_{kind}", nan) for word in ("half", "double"))
        half, double = (figure(value) if isfinite(value) else "not estimable" for value in values)
        return f"At half the {what} it was {half}, and at twice the {what} {double}."

    if isfinite(data.size(data.run)[-1]):
        answer.what_if = " ".join([pair("m", "M"), *[pair("f", "terminal F")] * (not data.run.tuned)])


def _diagonals(data: TableInput, terminal_f: float) -> list[float]:
    """Each complete cohort as the analysis of one cohort finds it. An age marked as a plus group is left off."""
    table, ages = data.tables.table, np.arange(data.tables.ages.size - data.tables.marked_plus)
    found = [nan] * data.tables.years.size
    for first in range(len(found) - ages.size + 1):
        if (catch := table.catch[first + ages, ages])[-1] > 0:
            found[first] = from_terminal_f(catch, table.natural[first + ages, ages], terminal_f).n0
    return found


def _untuned(answer: Answer, data: TableInput, settings: Settings) -> None:
    moved = np.abs(data.size(data.what_if["half_f"]) - data.size(data.run)) > SETTLED * data.size(data.run)
    first = data.tables.years[moved.argmax()] if moved.any() else data.tables.years[-1]
    answer.warnings.append(
        f"No index tunes this run, so its last years mostly reflect the terminal F that is assumed: halving it moves "
        f"the stock by over {SETTLED:.0%} from {first} on. Give `indices` before quoting those years."
    )
    if isinstance(settings["terminal_f"], float):
        answer.values["diagonal_n0"] = _diagonals(data, settings["terminal_f"])
    oldest = data.run.history.fishing[-1, -1]
    answer.warn(
        settings["terminal_f"] is None and oldest < LOW_F,
        f"The terminal F was solved as {oldest:.2g}, so near 0 that it is no real solution. Give `terminal_f`.",
    )


def _check_search(answer: Answer, data: TableInput, tuned: Tuned) -> None:
    cure = (
        "Set `ridge` (try 0.1) or `tuning` to terminal, or add an index of those ages."
        if data.assessment.all_ages
        else "Check that the indices follow the stock, and what `index_settings` says of them."
    )
    for side, value in ((-1, LEAST_F), (1, MOST_F)):
        ages = [label for label, bound in zip(data.age_labels, tuned.bound) if bound == side]
        advice = cure.replace("Set `ridge` (try 0.1) or", "Set") if side < 0 else cure
        answer.warn(
            ages,
            f"The last year's F ran to a bound of the search ({value:g}) at age {listing(ages)}. That is no "
            f"solution, so whatever rests on it is left out. {advice}",
        )
    apart = (np.abs(np.log(tuned.rivals / tuned.terminal_f)) > 0.05).any(0)
    ages = [label for label, differs in zip(data.age_labels, apart) if differs]
    answer.warn(
        ages,
        f"The starts of the search disagree about the last year's F at age {listing(ages)}, and fit about equally "
        "well, so the indices do not settle it. Add an index of those ages"
        + ", or set `tuning` to terminal." * data.assessment.all_ages
        + "." * (not data.assessment.all_ages),
    )
    answer.warn(
        not tuned.bound.any() and tuned.terminal_f.max() < LOW_F,
        f"The last year's F is at most {tuned.terminal_f.max():.2g}, so the catches hardly fix the stock's size. "
        "Quote only its trend.",
    )


def _tuned(answer: Answer, data: TableInput, tuned: Tuned, settings: Settings) -> None:
    _check_search(answer, data, tuned)
    if not (tuned.bound < 0).any() or np.isfinite(data.run.ssb[-1]):
        answer.values.update(q=[fit.q for fit in tuned.fits], b=[fit.b for fit in tuned.fits])
    drifting = [
        quoted(fit.index.name)
        for fit in tuned.fits
        if _drift_p(fit.index.rows, fit.residuals) * len(tuned.fits) < SIGNIFICANT
    ]
    answer.warn(
        drifting,
        f"The residuals of {listing(drifting, 4)} drift over the years, as if catchability, M or the catch records "
        "had changed. The interval does not allow for that: look at their figure, and at the `peels`.",
    )
    contrary = [quoted(fit.index.name) for fit in tuned.fits if fit.b <= 0]
    answer.warn(
        contrary,
        f"The fitted b of {listing(contrary)} is not above 0, so it falls as the stock rises. Fix its b, or "
        "leave it out.",
    )
    latest = max(int(fit.index.rows.max()) for fit in tuned.fits)
    answer.warn(
        latest < data.tables.years.size - 3,
        f"The indices end in {data.tables.years[latest]}, so they say little of the last years. Add later values.",
    )
    if not data.assessment.all_ages:
        answer.assumptions.append(
            "Only the level of the last year's F is estimated. Its pattern by age is assumed, and no interval covers "
            "that; `tuning` set to all estimates it too."
        )
    if data.limits is not None:
        answer.values.update(ssb_lower=data.limits[0], ssb_upper=data.limits[1])
        answer.warn(
            data.limits[1, -1] == np.inf,
            "The indices do not bound the spawning biomass from above. Quote the lower limit.",
        )
        answer.assumptions.append(
            f"The interval comes from {settings['bootstrap']} refits to resampled index residuals. It assumes "
            "exact catches, a known M and constant catchability."
            + " A ridge shifts it upward."
            * bool(settings["ridge"])
        )


def _drift_p(rows: np.ndarray, residuals: np.ndarray) -> float:
    """The p-value of a straight trend or a bend, whichever is clearer."""
    if not isfinite(bend := find_patterns(rows, residuals).trend_p):
        return nan
    r, freedom = correlation(rows.astype(float), residuals), rows.size - 2
    return 2 * min(bend, 2 * stdtr(freedom, -abs(r) * np.sqrt(freedom / (1 - r**2 + 1e-12))))


def _peels(answer: Answer, data: TableInput) -> None:
    runs = [run for run in data.peels.values() if isinstance(run, Run)]
    for key, name in (("ssb", "ssb"), ("f", "mean_f"), ("recruits", "recruits")):
        answer.values[f"mohn_rho_{key}"] = mohn_rho(getattr(data.run, name), [getattr(run, name) for run in runs])
    for reason in dict.fromkeys(run for run in data.peels.values() if isinstance(run, str)):
        years = listing(year for year, run in data.peels.items() if run == reason)
        answer.warnings.append(
            f"The peel to {years} failed, since {reason}. Mohn's rho leaves it out, and may flatter the run. Try "
            "fewer `peels`."
        )
    rho = mohn_rho(data.size(data.run), [data.size(run) for run in runs])
    answer.warn(
        abs(rho) > LARGE_RHO,
        f"In {len(runs)} peels the last year's {data.measure_name} came out {abs(rho):.0%} too "
        f"{'high' if rho > 0 else 'low'} on average (Mohn's rho {rho:.2f}). Expect this year's to be revised likewise.",
    )


def _against_msy(answer: Answer, data: TableInput, settings: Settings) -> None:
    found = _chain.reference(data, settings)
    if found.problem:
        answer.notes.insert(0, f"There is no MSY, and so no Kobe plot: {found.problem}.")
        return
    stock, fishing = data.run.ssb[-1] / found.ssb, data.run.mean_f[-1] / found.mean_f
    answer.values.update(msy=found.msy, ssb_msy=found.ssb, f_msy=found.fishing, mean_f_msy=found.mean_f)
    answer.values.update(ssb_ratio=stock, f_ratio=fishing)
    answer.what_if += (
        f" On a Ricker curve MSY is {figure(found.msy)}: SSB is {stock:.2f} times its level at MSY, and F "
        f"{fishing:.2f} times."
    )
    answer.what_if += " That MSY is doubtful: see the notes." * bool(found.doubts)
    answer.notes[:0] = [f"About MSY: {doubt}" for doubt in found.doubts]


def assess(data: TableInput, settings: Settings) -> Answer:
    """Put a whole table's analysis into keys and sentences."""
    answer, run, table = Answer(), data.run, data.tables.table
    answer.values.update(years=data.tables.years, ssb=run.ssb, biomass=run.history.biomass, recruits=run.recruits)
    answer.values.update(numbers=run.history.numbers.sum(1), mean_f=run.mean_f)
    answer.values.update(last_f_at_age=run.history.fishing[-1], last_n_at_age=run.history.numbers[-1])
    answer.values = {key: values for key, values in answer.values.items() if np.isfinite(values).any()}
    low, high = table.natural.min(), table.natural.max()
    ages = data.age_labels[slice(*data.assessment.mean_f_ages)]
    ratio = f"{table.oldest_f_ratio:g} times " * (table.oldest_f_ratio != 1)
    answer.assumptions += [
        f"Catches are exact and follow {table.equation.title()}'s equation. M is "
        f"{low:.3g}{f' to {high:.3g}' * bool(high > low)} per year.",
        f"Age {data.tables.ages[-1]} {'includes all older fish' if table.plus_group else 'is the last'}, and its F "
        f"is {ratio}that of the age before. Mean F is over ages {ages[0]} to {ages[-1]}.",
    ]
    _headline(answer, data, settings)
    _what_if(answer, data)
    if run.tuned:
        _tuned(answer, data, run.tuned, settings)
    else:
        _untuned(answer, data, settings)
    highest = np.nan_to_num(run.history.fishing[-1]).max()
    answer.warn(
        highest > HIGH_F,
        f"The last year's F reaches {highest:.3g}, which takes nearly every fish. Check that year's catches"
        + ", or set a `ridge`." * bool(run.tuned)
        + "." * (not run.tuned),
    )
    _peels(answer, data)
    _against_msy(answer, data, settings)
    return answer
