"""The catch advice in words, with its warnings and its comparison with last year's."""

from math import isfinite

import numpy as np

from fishstock.methods.assessment import mohn_rho
from fishstock.presenting.answer import Answer
from fishstock.presenting.text import roughly
from fishstock.tasks.vpa.advice import PROXY_PERCENT, Advice
from fishstock.tasks.vpa.belief import check_forecast
from fishstock.tasks.vpa.fit import TableInput
from fishstock.tasks.vpa.msy import CURVES

MEANINGS = {
    "advice_year": "The year that the catch advice is for: two after the last catches",
    "advised_catch": "The advised catch in that year, in the unit of the spawning biomass",
    "advised_f": "Its mean F",
    "advice_risk": "The chance that the spawning biomass is below the limit a year later, if that catch is taken",
    "assumed_share": "The share of that catch from year classes that have not yet been seen",
    "target_f": "The harvest rule's mean F, before the buffer",
    "ssb_target": "The target spawning biomass",
    "ssb_limit": "The limit spawning biomass",
    "ssb_trigger": "The spawning biomass below which the rule lowers F",
    "ssb_ban": "The spawning biomass below which the rule stops fishing",
    "stochastic_msy": "The greatest mean catch in the long run, with recruitment varying",
    "alpha": "The projection's stock-recruit alpha; if recruitment is constant, the recruits",
    "beta": "Its beta",
    "sigma": "The standard deviation of log recruitment about that curve",
    "autocorrelation": "Its autocorrelation from one year to the next",
    "projected_years": "The years of the projection",
    "projected_recruits": "Recruits in each of those years",
    "projected_mean_f": "Mean F in each",
    "projected_ssb": "Spawning biomass in each",
    "projected_ssb_lower": "Its lower limit",
    "projected_ssb_upper": "Its upper limit",
    "projected_catch": "Catch in each",
    "projected_catch_lower": "Its lower limit",
    "projected_catch_upper": "Its upper limit",
    "p_above_target": "The chance in each that the spawning biomass is above the target",
    "p_below_limit": "The chance in each that it is below the limit",
}
LARGE_RHO, HIGH_RISK, MANY_DROPPED = 0.2, 0.05, 0.05


def compared(new: float, old: float, more: str = "more than", less: str = "less than") -> str:
    """Such as '12% more than'."""
    change = new / old - 1
    if abs(change) < 0.005:
        return "the same as"
    return f"{abs(change):.0%} {more if change > 0 else less}"


def _chance(share: float, advice: Advice) -> str:
    words = "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"
    return f"{words} (from varying recruitment alone)" if advice.dropped in (None, 1) else words


def _basis(data: TableInput, advice: Advice) -> str:
    """Such as 'under the ICES rule, which fishes at the target F'. Without both its levels it is not ICES's."""
    rule, name = advice.rule, "a rule that"
    if data.options.advice == "japan":
        name = "the Japanese rule, which"
    elif rule.ssb_limit and rule.ssb_trigger:
        name = "the ICES rule, which"
    if not rule.buffer * rule.target_f:
        return "since the fishery is closed"
    if advice.is_lowered and not advice.catch:
        return f"under {name} stops fishing, since no catch is small enough to leave the stock above its limit"
    if advice.is_lowered:
        return f"under {name} takes no more than leaves the stock at its limit"
    aim = "the F that gives MSY" if rule.msy else "the target F"
    if rule.is_proxy:
        aim = f"the F that leaves {PROXY_PERCENT}% of unfished spawning per recruit, a proxy for MSY"
    how = f"fishes at {aim}" if rule.buffer == 1 else f"fishes at {rule.buffer:.0%} of {aim}"
    if advice.projection["mean_f"][1] < 0.995 * rule.buffer * rule.target_f:
        how += ", and less while the stock is this low"
    return f"under {name} {how}"


def _headline(answer: Answer, data: TableInput, advice: Advice) -> None:
    last, limit = data.tables.years[-1], advice.rule.ssb_limit
    amount = f"{roughly(advice.catch)} {data.unit}, {compared(advice.catch, data.catch[-1])} in {last}"
    answer.advice = (
        f"The advised catch for {advice.year} is {amount if advice.catch else 'zero'}, {_basis(data, advice)}. It "
        f"assumes a catch of {roughly(advice.projection['catch'][0])} {data.unit} in {last + 1}."
    )
    if isfinite(advice.risk):
        answer.advice += (
            f" The chance that the spawning biomass is below its limit of {roughly(limit)} {data.unit} in "
            f"{advice.year + 1} is then {_chance(advice.risk, advice)}."
        )
    else:
        answer.advice += " No limit for the spawning biomass is known, so no risk is given."
    answer.headline += f" {answer.advice}"
    answer.note(
        data.options.advice == "ices" and not (limit and advice.rule.ssb_trigger),
        "ICES's own rule needs both `ssb_limit` and `ssb_trigger`.",
    )


def _why_changed(data: TableInput, advice: Advice) -> str:
    """The old last year's revision, and what moved the advice: the stock that is expected, and the F applied to it."""
    old = advice.previous
    assert old
    years, unit = data.tables.years.tolist(), data.unit
    ssb = dict(zip([*years, *advice.projection["year"].tolist()], [*data.run.ssb, *advice.projection["ssb"]]))
    was = old.series["ssb"][old.last_year]
    revised = f"the spawning biomass in {old.last_year} is not among this run's years"
    if old.last_year in ssb:
        revised = (
            f"the spawning biomass in {old.last_year} is now put at {roughly(ssb[old.last_year])} {unit}, "
            f"{compared(ssb[old.last_year], was)} the {roughly(was)} {unit} estimated then"
        )
    catch, fishing, year = (old.values[key] for key in ("advised_catch", "advised_f", "advice_year"))
    if catch is None or fishing is None or year is None:
        return f"Compared with the previous run, which gave no advice, {revised}."
    change = f"{compared(advice.catch, catch)} the {roughly(catch)} {unit}" if catch else "to be set against no catch"
    sentence = f"Compared with the previous run, {revised}, and the advice is {change} advised for {year:.0f}."
    now_f, expected = advice.projection["mean_f"][1], old.series["ssb"].get(int(year))
    if not expected:
        return sentence
    stock = (
        f"the spawning biomass expected in {advice.year} is {compared(ssb[advice.year], expected)} was expected for "
        f"{year:.0f}"
    )
    rate = f"the rule's F is {roughly(now_f, 2)}, against {roughly(fishing, 2)}"
    target = old.values["target_f"]
    if target and abs(advice.rule.target_f / target - 1) >= 0.01:
        rate += f", with the target F re-estimated from {roughly(target, 2)} to {roughly(advice.rule.target_f, 2)}"
    by_rate = abs(np.log((now_f + 1e-9) / (fishing + 1e-9))) > abs(np.log(ssb[advice.year] / expected))
    main, other = (rate, stock) if by_rate else (stock, rate)
    return f"{sentence} The main reason is that {main}. Also, {other}."


def _warn_of_inputs(answer: Answer, data: TableInput, advice: Advice) -> None:
    answer.warn(
        not data.run.tuned,
        "The advice rests on an untuned VPA, so it follows from the last year's F that was assumed. Its chances and "
        "intervals allow for varying recruitment alone.",
        "advice.untuned",
    )
    rho = mohn_rho(data.run.ssb, [run.ssb for run in data.peels.values() if not isinstance(run, str)])
    answer.warn(
        abs(rho) > LARGE_RHO,
        "The advice inherits the retrospective pattern, so the advised catch is probably too "
        f"{'high' if rho > 0 else 'low'}.",
        "advice.retrospective",
    )
    answer.warn(
        advice.assumed_share > 0.5 and advice.catch,
        f"{advice.assumed_share:.0%} of the advised catch comes from year classes that have not been seen yet, so it "
        "rests mostly on the recruitment that was assumed.",
        "advice.unseen_recruits",
    )
    answer.warn(
        (advice.dropped or 0) > MANY_DROPPED,
        f"In {advice.dropped or 0:.0%} of the bootstrap refits F ran to 0, and those were dropped. The stock may be "
        "larger than the intervals allow. Set `tuning` to terminal, or add indices.",
        "advice.dropped_refits",
    )


def _warn_of_recruits(answer: Answer, data: TableInput, advice: Advice) -> None:
    recruits, rule = advice.recruits, advice.rule
    answer.warn(
        recruits.problem,
        f"There is no MSY, since {recruits.problem}. Recruitment was held constant instead.",
        "advice.no_msy",
    )
    answer.warn(
        recruits.break_at_end,
        "The hockey stick bends at an end of the observed spawning biomass, so the data do not show where recruitment "
        "starts to fall. Reference points that rest on it are weakly founded.",
        "advice.break_at_end",
    )
    answer.warn(
        (rule.ssb_target or 0) > np.nanmax(data.run.ssb),
        "The target spawning biomass is above any that has been observed, so it is an extrapolation.",
        "advice.target_extrapolated",
    )
    signs = np.sign(recruits.residuals[-5:].round(9))
    answer.warn(
        signs.size == 5 and abs(signs.sum()) == 5,
        f"The last five recruitments were all {'above' if signs.sum() > 0 else 'below'} the level that the projection "
        "assumes. If that is a lasting change, fit only the recent years with `recruit_years`.",
        "advice.recruitment_shift",
    )


def _warn_of_risks(answer: Answer, data: TableInput, advice: Advice) -> None:
    is_japan, above = data.options.advice == "japan", advice.projection["p_above_target"][-1]
    if advice.risk > HIGH_RISK and advice.catch:
        options = "the table of buffers" if is_japan else "the options `limit` and `zero`"
        answer.add_warning(f"The risk to the limit is above the usual 5%. See {options}.", "advice.high_risk")
    answer.warn(
        is_japan and above < 0.5,
        f"The chance of being above the target in {advice.projection['year'][-1]} is only "
        f"{_chance(np.nan_to_num(above), advice)}. See the table of buffers.",
        "advice.target_missed",
    )


def add_advice(answer: Answer, data: TableInput, advice: Advice) -> None:
    """Put the advice into an assessment's keys and sentences."""
    rule, model, found = advice.rule, advice.recruits.model, advice.projection
    answer.values.update(advice_year=advice.year, advised_catch=advice.catch, advised_f=found["mean_f"][1])
    answer.values.update(advice_risk=advice.risk, assumed_share=advice.assumed_share, projected_years=found["year"])
    answer.values |= {
        name: getattr(rule, name) for name in ("target_f", "ssb_target", "ssb_limit", "ssb_trigger", "ssb_ban")
    }
    answer.values.update(
        stochastic_msy=rule.msy.msy if rule.msy else None, sigma=model.sigma, autocorrelation=model.autocorrelation
    )
    answer.values |= {name: getattr(model.curve, name, None) for name in ("alpha", "beta")}
    for name, values in found.items():
        if np.isfinite(values).any():
            answer.values[name if name in MEANINGS else f"projected_{name}"] = values
    _headline(answer, data, advice)
    if advice.previous:
        answer.brief = _why_changed(data, advice)
        answer.what_if = f"{answer.brief} {answer.what_if}"
    check_forecast(answer, data, found["catch"][0], advice.catch)
    _warn_of_risks(answer, data, advice)
    _warn_of_inputs(answer, data, advice)
    _warn_of_recruits(answer, data, advice)
    form = advice.recruits.form
    recruits = "is constant" if form == "constant" else f"follows the {CURVES[form]} curve"
    answer.assumptions += [
        f"In {advice.year - 1}, the year before the advice, mean F is {roughly(advice.intermediate_f, 2)}, which takes "
        f"{roughly(found['catch'][0])} {data.unit}. Weights, "
        f"maturity, M and the pattern of F by age stay at their means over the last {data.assessment.terminal_years} "
        "years.",
        f"Future recruitment {recruits}, with a standard deviation of {model.sigma:.2f} on the log scale and an "
        f"autocorrelation of {model.autocorrelation:.2f}.",
        "Reference points that are computed here are not agreed ones. The rule is tested as if the stock were known "
        "exactly each year, which flatters it.",
    ]
