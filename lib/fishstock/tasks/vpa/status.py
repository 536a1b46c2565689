"""The answer for a whole table: the stock's size and status, what those rest on, and any catch advice."""

from math import isfinite, nan

import numpy as np

from fishstock.methods.cohort import from_terminal_f
from fishstock.presenting.answer import Answer, estimate_text, halved_and_doubled, one_value
from fishstock.presenting.text import roughly
from fishstock.reading.errors import listing, quoted
from fishstock.tasks.vpa import advice_answer, diagnostics, msy
from fishstock.tasks.vpa.advice import Advice
from fishstock.tasks.vpa.advice_answer import compared
from fishstock.tasks.vpa.belief import doubt_of_f, doubt_of_msy
from fishstock.tasks.vpa.fit import TableInput
from fishstock.tasks.vpa.msy import CURVES, Reference
from fishstock.tasks.vpa.options import Options

MEANINGS = {
    "years": "A whole table's years",
    "ssb": "Spawning biomass in each year, in the unit of the catch times that of the weights",
    "ssb_lower": "Its lower limit, by resampling whole years of the indices",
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
    "mohn_rho_ssb": "Mohn's rho for the spawning biomass: the mean relative error of the shortened runs",
    "mohn_rho_f": "Mohn's rho for mean F",
    "mohn_rho_recruits": "Mohn's rho for recruits",
    "last_half_m": "The last year's stock at half the M",
    "last_double_m": "The last year's stock at twice the M",
    "last_half_f": "The last year's stock at half the last year's F, if untuned",
    "last_double_f": "The last year's stock at twice that F",
    "msy": "MSY at equilibrium on the chosen curve; with advice, the stochastic MSY",
    "ssb_msy": "Spawning biomass at MSY",
    "f_msy": "F at MSY, at the most-fished age",
    "mean_f_msy": "F at MSY as a mean over mean_f_ages, to set against mean_f",
    "ssb_ratio": "The last year's SSB over that at MSY",
    "f_ratio": "The last year's mean F over that at MSY",
    "ages": "The table's ages",
    "index_names": "The names of the indices, in the order of q and b",
    "catch": "The catch in each year: in weight, or in numbers if there are no weights",
    "curves": "The stock-recruit curves that fit about equally well and give an MSY, with the chosen one first",
    "ssb_ratio_by_curve": "The last year's spawning biomass over that at MSY, under each of those curves",
    "f_ratio_by_curve": "The last year's mean F over that at MSY, under each",
    **advice_answer.MEANINGS,
}


def _when(data: TableInput) -> str:
    is_later = data.measure == "ssb" and any(np.any(share) for share in data.assessment.before_spawning)
    year = data.tables.years[-1]
    return f"at spawning time in {year}" if is_later else f"at the start of {year}"


def _headline(answer: Answer, data: TableInput, options: Options) -> None:
    size = data.size(data.run)[-1]
    subject = f"The {data.measure_name} {_when(data)}"
    answer.main = ("ssb", "ssb_lower", "ssb_upper") if data.limits is not None else (data.measure, None, None)
    if not isfinite(size):
        answer.headline = f"{subject} cannot be estimated, because the indices drive F to a bound of the search."
        return
    limits = (nan, nan) if data.limits is None else data.limits[:, -1]
    answer.headline = f"{subject} was about {estimate_text((size, *limits), data.unit, options.confidence)}."
    answer.note(data.measure != "ssb", "The spawning biomass needs both `weight` and `maturity`.")
    answer.note(
        (
            data.measure != "numbers"
            and not options.biomass_unit
            and (data.unit.split()[-1] not in ("t", "kg", "g") or "×" in data.unit)
        ),
        "Biomass is in the unit of the catch numbers times that of the weights, so thousands of fish and kg give "
        "tonnes. To have it named, state both units in the files' headers or titles, or set `biomass_unit`.",
    )


def _trend(data: TableInput) -> str:
    sizes, years = data.size(data.run), data.tables.years
    backs = [back for back in (1, 5) if back < sizes.size and sizes[-1 - back] > 0]
    changes = " and ".join(f"{compared(sizes[-1], sizes[-1 - back])} in {years[-1 - back]}" for back in backs)
    sentence = f"The {data.measure_name} in {years[-1]} was {changes}." if changes else ""
    if isfinite(data.run.mean_f[-1]):
        sentence += f" Mean fishing mortality (F) was {roughly(data.run.mean_f[-1], 2)} per year."
    return sentence


def _sensitivity(answer: Answer, data: TableInput) -> None:
    answer.values |= {f"last_{name}": data.size(run)[-1] for name, run in data.what_if.items()}
    if not isfinite(data.size(data.run)[-1]):
        return

    def pair(kind: str) -> list[float]:
        return [answer.values.get(f"last_{word}_{kind}", nan) for word in ("half", "double")]

    subject = f"the {data.measure_name}"
    sentences = [_trend(data), "The estimate depends on natural mortality (M)."]
    sentences.append(halved_and_doubled("M", one_value(data.tables.table.natural), subject, pair("m"), data.unit))
    if not data.run.tuned:
        sentences.append(halved_and_doubled("the last year's F", None, subject, pair("f"), data.unit))
    answer.brief = sentences[-1]
    if data.options.jackknife:
        sizes = {name: data.size(run)[-1] for name, run in data.jackknife.items()}
        each = (
            f"{roughly(sizes[name]) if isfinite(sizes.get(name, nan)) else 'unknown'} without {quoted(name)}"
            for name in data.surveys
        )
        answer.brief = f"The {data.measure_name} would be {listing(each)}."
        sentences.append(answer.brief)
    answer.what_if = " ".join(sentences).strip()


def _diagonals(data: TableInput, terminal_f: float) -> list[float]:
    """Each complete cohort as the analysis of one cohort finds it. An age marked as a plus group is left off."""
    table, ages = data.tables.table, np.arange(data.tables.ages.size - data.tables.marked_plus)
    found = [nan] * data.tables.years.size
    for first in range(len(found) - ages.size + 1):
        if (catch := table.catch[first + ages, ages])[-1] > 0:
            found[first] = from_terminal_f(catch, table.natural[first + ages, ages], terminal_f).n0
    return found


def _relative(fishing: float) -> str:
    """A ratio of fishing mortalities, such as '30% above' or '4.7 times'."""
    if fishing < 2:
        return compared(fishing, 1, "above", "below")
    return f"{roughly(fishing, 2)} times"


def _share(ratio: float) -> str:
    return f"{ratio:.0%} of" if ratio < 2 else f"{roughly(ratio, 2)} times"


def _against(stock: float, fishing: float, level: str, own_level: str) -> str:
    """Such as '19% of the level that ..., and fishing mortality is 30% above its MSY level'."""
    return f"{_share(stock)} {level}, and fishing mortality is {_relative(fishing)} {own_level}"


def _ratios(data: TableInput, found: Reference) -> tuple[float, float]:
    return data.run.ssb[-1] / found.ssb, data.run.mean_f[-1] / found.mean_f


def _rival_curves(answer: Answer, data: TableInput) -> bool:
    """Give the status under each curve that fits about as well. Returns whether they tell different stories."""
    first, *others = data.references
    rivals = [one for one in data.references if not (one.problem or one.disbelief)]
    if not others or not rivals:
        return False
    ratios = np.array([_ratios(data, one) for one in rivals])
    answer.values.update(
        curves=[one.curve for one in rivals], ssb_ratio_by_curve=ratios[:, 0], f_ratio_by_curve=ratios[:, 1]
    )
    each = [
        f"With {CURVES[one.curve]} recruitment there is no {'' if one.problem else 'usable '}MSY."
        if one.problem or one.disbelief
        else f"With {CURVES[one.curve]} recruitment the spawning biomass is "
        f"{_against(*_ratios(data, one), 'its MSY level', 'its own')}."
        for one in ([] if first.problem or first.disbelief else [first]) + others
    ]
    text = f"The data cannot tell the stock-recruit curves apart. {' '.join(each)}"
    other_side = bool(((ratios > 1) != (ratios[0] > 1)).any())
    if other_side and not (first.problem or first.disbelief):
        rest = " ".join(each[1:])
        answer.add_warning(f"{rest} Report each curve, or choose one with `recruitment`.", "vpa.curves_disagree")
    answer.what_if += f" {text}"
    return other_side or bool((ratios.max(0) > 2 * ratios.min(0)).any())


def _equilibrium_status(answer: Answer, data: TableInput) -> None:
    found = data.references[0]
    differ = _rival_curves(answer, data)
    if found.problem:
        answer.notes.insert(0, f"There is no MSY, and so no Kobe plot: {found.problem}.")
        return
    stock, fishing = _ratios(data, found)
    answer.values.update(msy=found.msy, ssb_msy=found.ssb, f_msy=found.fishing, mean_f_msy=found.mean_f)
    if found.disbelief:
        answer.headline += " There is no usable maximum sustainable yield (MSY), so no status is given."
        answer.add_warning(found.disbelief, "doubt.msy")
        return
    answer.values.update(ssb_ratio=stock, f_ratio=fishing)
    level = "the level that gives the maximum sustainable yield (MSY)"
    answer.headline += f" That is {_against(stock, fishing, level, 'its MSY level')}."
    if doubt := "other stock-recruit curves fit as well and give another" if differ else found.doubt:
        answer.headline += f" This status is doubtful, because {doubt}."
    answer.what_if += f" With {CURVES[found.curve]} recruitment, MSY is about {roughly(found.msy)} {data.unit} a year."


def _depletion(data: TableInput) -> str:
    """How low the stock is when the rule has no level of its own: against MSY, or else against its own past."""
    found, ssb = data.references[0], data.run.ssb
    if found.problem or found.disbelief:
        return (
            f"That is {ssb[-1] / np.nanmax(ssb):.0%} of its highest level, in {data.tables.years[np.nanargmax(ssb)]}."
        )
    return f"That is {_share(ssb[-1] / found.ssb)} the level that gives MSY on the {CURVES[found.curve]} curve."


def _advised_status(answer: Answer, data: TableInput, advice: Advice) -> None:
    """With advice, the status is set against the advice's own reference points, so that a report has one MSY."""
    rule, ssb = advice.rule, data.run.ssb[-1]
    fishing, level = data.run.mean_f[-1] / (rule.target_f or nan), rule.ssb_target or rule.ssb_trigger or rule.ssb_limit
    if rule.msy:
        peak = rule.msy.fishing * msy.biology(data).selectivity.max()
        answer.values.update(msy=rule.msy.msy, ssb_msy=rule.msy.ssb, mean_f_msy=rule.msy.fishing, f_msy=peak)
    disbelief = (
        doubt_of_msy(data, rule.msy.msy, rule.target_f) if rule.msy else doubt_of_f(data, "The target F", rule.target_f)
    )
    if disbelief:
        answer.headline += " The reference points do not fit the stock's history, so no status is given."
        answer.add_warning(disbelief, "doubt.msy")
        return
    answer.values.update(f_ratio=fishing, ssb_ratio=ssb / rule.ssb_target if rule.ssb_target else None)
    if not rule.target_f:
        answer.headline += f" {_depletion(data)}"
        return
    if level is None:
        answer.headline += f" {_depletion(data)} Fishing mortality is {_relative(fishing)} its target."
        return
    name = "the target" if rule.ssb_target else "the trigger level" if rule.ssb_trigger else "the limit"
    if rule.msy and rule.ssb_target == rule.msy.ssb:
        name = "the level that gives the maximum sustainable yield (MSY)"
    answer.headline += (
        f" That is {_against(ssb / level, fishing, name, 'its MSY level' if rule.msy else 'its target')}."
    )


def _assumptions(data: TableInput, options: Options) -> list[str]:
    table, ages = data.tables.table, data.age_labels[slice(*data.assessment.mean_f_ages)]
    low, high = table.natural.min(), table.natural.max()
    mortality = f"{low:.3g} to {high:.3g}" if high > low else f"{low:.3g}"
    ratio = "the same as" if table.oldest_f_ratio == 1 else f"{table.oldest_f_ratio:g} times"
    found = [
        f"The catches are exact and follow {table.equation.title()}'s equation. Natural mortality is {mortality} per "
        "year.",
        f"Age {data.tables.ages[-1]} {'includes all older fish' if table.plus_group else 'is the last'}, and its F "
        f"is {ratio} that of the age before. Mean F is over ages {ages[0]} to {ages[-1]}.",
    ]
    if data.measure == "ssb" and any(np.any(share) for share in data.assessment.before_spawning):
        found.append("The spawning biomass is measured at spawning time, after the shares of F and M that were given.")
    elif data.measure == "ssb":
        found.append(
            "The spawning biomass is measured at the start of the year (1 January for a calendar year). If the fish "
            "spawn later, give `f_before_spawning` and `m_before_spawning`."
        )
    if data.measure != "numbers" and data.tables.catch_weight is None:
        found.append(
            "The yield uses the weights in the stock, since no `catch_weight` was given. If caught fish are heavier, "
            "it is understated."
        )
    elif data.measure != "numbers":
        found.append("The yield uses the weights in the catch, and the biomass those in the stock.")
    if not data.run.tuned:
        found.append(
            "The last year's F was given." if options.terminal_f else "The last year's F stayed at its recent level."
        )
        return found
    found.append(
        f"The last year's F is tuned to {len(data.assessment.indices)} series of abundance, each with constant "
        "catchability."
    )
    if not data.assessment.all_ages:
        found.append(
            "Only the level of the last year's F is estimated. Its pattern by age is assumed, and the confidence "
            "interval does not cover that. With `tuning` set to all, the pattern is estimated too."
        )
    if data.limits is not None:
        found.append(
            f"The confidence interval comes from {options.bootstrap} refits to resampled years of the indices. It "
            "takes the catches and M as known."
        )
        if options.ridge:
            found.append("The ridge penalty shifts the estimate and its interval upward.")
    return found


def _series(data: TableInput) -> dict[str, np.ndarray]:
    run = data.run
    found = {"years": data.tables.years, "ages": data.tables.ages, "catch": data.catch, "ssb": run.ssb}
    found |= {"biomass": run.history.biomass, "numbers": run.history.numbers.sum(1), "recruits": run.recruits}
    found |= {"mean_f": run.mean_f, "last_f_at_age": run.history.fishing[-1], "last_n_at_age": run.history.numbers[-1]}
    if data.limits is not None:
        found |= {"ssb_lower": data.limits[0], "ssb_upper": data.limits[1]}
    return {key: values for key, values in found.items() if np.isfinite(values).any()}


def explain(data: TableInput, options: Options, in_full: bool = True) -> Answer:
    """Put a whole table's analysis into keys and sentences. The sensitivity checks are made only `in_full`."""
    answer, run = Answer(dict(_series(data)), assumptions=_assumptions(data, options), unit=data.unit), data.run
    _headline(answer, data, options)
    if in_full:
        _sensitivity(answer, data)
    if run.tuned:
        diagnostics.check_tuned(answer, data, run.tuned)
        answer.values["index_names"] = [fit.index.name for fit in run.tuned.fits]
        if not (run.tuned.bound < 0).any() or np.isfinite(run.ssb[-1]):
            answer.values.update(q=[fit.q for fit in run.tuned.fits], b=[fit.b for fit in run.tuned.fits])
        answer.warn(
            data.limits is not None and data.limits[1, -1] == np.inf,
            "The indices set no upper limit on the spawning biomass. Report the lower confidence limit.",
            "fit.no_upper_limit",
        )
    else:
        diagnostics.check_untuned(answer, data)
        if isinstance(options.terminal_f, float):
            answer.values["diagonal_n0"] = _diagonals(data, options.terminal_f)
    diagnostics.check_last_f(answer, data)
    diagnostics.check_peels(answer, data)
    if data.advice:
        _advised_status(answer, data, data.advice)
        advice_answer.add_advice(answer, data, data.advice)
    else:
        _equilibrium_status(answer, data)
    return answer
