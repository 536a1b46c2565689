"""Catch advice: the reference points, the projection under the harvest rule, and the options beside it.

The last year of catches is Y. Y + 1 is the intermediate year, and Y + 2 the advice year.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf, nan

import numpy as np
import scipy  # its parts load on first use, which keeps the reader quick to start
from tqdm import tqdm

from fishstock.methods import equilibrium
from fishstock.methods.assessment import reach
from fishstock.methods.projection import (
    Biology,
    Paths,
    Policy,
    State,
    fixed_catch,
    fixed_f,
    harvest_rule,
    project,
    sparing_the_limit,
    with_recruits,
)
from fishstock.methods.recruitment import Curve
from fishstock.methods.stochastic_msy import StochasticMsy, stochastic_msy
from fishstock.methods.tuning import MOST_F
from fishstock.methods.vpa import History, age_one_year, back_calculate
from fishstock.presenting.text import roughly
from fishstock.reading.errors import Cure, InputError
from fishstock.tasks.vpa import msy
from fishstock.tasks.vpa.belief import refuse_other_scales
from fishstock.tasks.vpa.future_recruits import FutureRecruits, future_recruits
from fishstock.tasks.vpa.previous import Previous, read_previous
from fishstock.tasks.vpa.stock import AssessedTable

PROXY_PERCENT, SIMULATIONS = 40, 5000
BUFFERS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5)
Row = dict[str, float]


@dataclass(frozen=True)
class Rule:
    """The harvest rule and its reference points. `msy` is the stochastic MSY, if they came from one."""

    target_f: float
    buffer: float
    ssb_target: float | None
    ssb_limit: float | None
    ssb_trigger: float | None
    ssb_ban: float
    msy: StochasticMsy | None
    is_proxy: bool

    @property
    def policy(self) -> Policy:
        """The rule as a projection takes it."""
        return harvest_rule(self.buffer * self.target_f, self.ssb_trigger, self.ssb_ban)


@dataclass(frozen=True)
class Advice:
    """`projection` has the series from Y + 1, and `options` and `buffers` the rows of those tables.

    `risk` is the chance that the spawning biomass in Y + 3 is below the limit if the advised catch is taken, and
    `assumed_share` the share of that catch from recruits after Y. `dropped` is the share of refits whose F ran to 0,
    or None if there were no refits. The advice `is_lowered` if it is below the sloping rule's, to spare the limit.
    """

    rule: Rule
    recruits: FutureRecruits
    intermediate_f: float
    projection: dict[str, np.ndarray]
    options: dict[str, Row]
    buffers: dict[float, Row]
    risk: float
    assumed_share: float
    dropped: float | None
    previous: Previous | None
    is_lowered: bool = False
    paths: Mapping[str, np.ndarray] = field(default_factory=dict)

    @property
    def year(self) -> int:
        """The advice year."""
        return int(self.projection["year"][1])

    @property
    def catch(self) -> float:
        """The advised catch."""
        return float(self.projection["catch"][1])


def _state(data: AssessedTable, history: History) -> State:
    """The start of Y + 1, with one path for each of a history's trials."""
    numbers, fishing = np.atleast_2d(history.numbers[..., -1, :]), np.atleast_2d(history.fishing[..., -1, :])
    survivors = age_one_year(numbers * np.exp(-fishing - history.table.natural[-1]), history.table.plus_group)
    ssb = np.atleast_2d(history.spawning_biomass(*data.assessment.before_spawning))
    lag = max(int(data.tables.ages[0]), 1)
    recent = np.pad(ssb, ((0, 0), (lag, 0)), "edge")[:, -lag:]
    return State(survivors, recent, fishing[:, slice(*data.assessment.mean_f_ages)].mean(1))


def _refitted_states(data: AssessedTable) -> tuple[State, float | None]:
    """Each refit's start, with ln F stretched about the estimate as far as the assessment's own interval is."""
    run, refits = data.run, data.refits
    if refits is None or not (kept := np.isfinite(refits).all(1)).any():
        return _state(data, run.history), None if refits is None else 1.0
    best, confidence = run.history.fishing[-1], data.options.confidence
    stretch = reach(run, confidence) / scipy.special.ndtri((1 + confidence) / 2)
    terminal = np.clip(best * (refits[kept] / best) ** stretch, 1e-6, MOST_F)
    return _state(data, back_calculate(run.history.table, terminal)), float(1 - kept.mean())


def _rule(data: AssessedTable, life: Biology, start: State) -> tuple[Rule, FutureRecruits]:
    """Given values override those of the stochastic MSY. With no MSY, F at 40% of unfished spawning stands in."""
    options = data.options
    is_japan = options.advice == "japan"
    recruits = future_recruits(data, options.recruitment or ("hockey_stick" if is_japan else "constant"))
    msy, target_f = None, options.target_f
    if target_f is None and recruits.form != "constant":
        msy = stochastic_msy(life, recruits.model, start, np.random.default_rng([options.seed, 1]))
        if msy is None:
            recruits = future_recruits(data, "constant", "the mean catch on that curve has no peak at any F")
    is_proxy = target_f is None and msy is None
    if is_proxy:
        target_f = equilibrium.f_spr(life.spawning_per_recruit, PROXY_PERCENT)
        if target_f == inf:
            raise InputError(f"advice: no F brings the spawning per recruit down to {PROXY_PERCENT}%. Give `target_f`.")
    limit = options.ssb_limit or (msy.ssb_limit if msy else None)
    trigger = options.ssb_trigger or (limit if is_japan else None)
    ban = options.ssb_ban
    if ban is None:
        ban = (msy.ssb_ban or 0.0) if msy and is_japan else 0.0
    if ban and (trigger is None or ban >= trigger):
        raise InputError(
            f"ssb_ban: the rule stops fishing at {roughly(ban)}, which must be below the level at which it starts to "
            f"lower F ({roughly(trigger) if trigger else 'none is set'}). Lower `ssb_ban`, or give a higher "
            "`ssb_trigger`."
        )
    buffer = (0.8 if is_japan else 1.0) if options.buffer is None else options.buffer
    target = options.ssb_target or (msy.ssb if msy else None)
    fishing = msy.fishing if msy else target_f
    assert fishing is not None
    return Rule(fishing, buffer, target, limit, trigger, ban, msy, is_proxy), recruits


@dataclass(frozen=True)
class _Future:
    """Paths that have been carried through the intermediate year, with the factors on their recruits from Y + 1."""

    life: Biology
    curve: Curve
    intermediate: Paths
    factors: np.ndarray

    def under(self, policy: Policy, years: int = 1) -> Paths:
        """The years from the advice year on."""
        return self.following([policy] * years)

    def following(self, policies: Sequence[Policy]) -> Paths:
        """The same, with a policy for each year."""
        return project(self.life, self.curve, self.intermediate.after, policies, self.factors[1:])

    def next_ssb(self, paths: Paths) -> np.ndarray:
        """The spawning biomass in Y + 3, from paths of the advice year alone."""
        return with_recruits(self.life, self.curve, paths.after, self.factors[2])[1]

    def risk(self, catch: float, limit: float | None) -> float:
        """The share of paths that are below the limit in Y + 3, if each takes this catch."""
        if limit is None:
            return nan
        return float(np.mean(self.next_ssb(self.under(fixed_catch(self.life, catch))) < limit))


def _f_that_leaves(steady: _Future, ssb: float) -> float | None:
    def excess(fishing: float) -> float:
        return float(steady.next_ssb(steady.under(fixed_f(fishing)))[0]) - ssb

    if excess(0) < 0 or excess(steady.life.most_f) > 0:
        return None
    return scipy.optimize.brentq(excess, 0, steady.life.most_f, xtol=1e-12)


def _lowered_f(rule: Rule, steady: _Future) -> float | None:
    """ICES's F if the sloping rule would leave the stock below its limit: one that just restores it, or else 0."""
    if (
        not (rule.ssb_limit and rule.buffer * rule.target_f)
        or steady.next_ssb(steady.under(rule.policy))[0] >= rule.ssb_limit
    ):
        return None
    return _f_that_leaves(steady, rule.ssb_limit) or 0.0


def _options(
    data: AssessedTable, rule: Rule, status_quo: float, steady: _Future, uncertain: _Future, lowered: float | None
) -> dict[str, Row]:
    """Each option without noise, and its risk with it. One that is out of reach has no values."""
    life, options = steady.life, data.options
    policies: dict[str, Policy | None] = {} if lowered is None else {"advice": fixed_f(lowered)}
    policies |= {"rule": rule.policy, "zero": fixed_f(0.0)}
    policies |= {"status quo": fixed_f(status_quo), "target": fixed_f(rule.target_f)}
    policies |= {f"F {fishing:.15g}": fixed_f(fishing) for fishing in options.f_options or ()}
    most = float(steady.under(fixed_f(life.most_f)).catch[0, 0])
    for catch in options.catch_options or ():
        policies[f"catch {catch:.15g}"] = fixed_catch(life, catch) if catch < most else None
    for name, ssb in {"limit": rule.ssb_limit, "trigger": rule.ssb_trigger}.items():
        if ssb is not None:
            fishing = _f_that_leaves(steady, ssb)
            policies[name] = None if fishing is None else fixed_f(fishing)
    rows = {}
    for name, policy in policies.items():
        rows[name] = dict.fromkeys(("catch", "mean_f", "next_ssb", "catch_change", "ssb_change", "risk"), nan)
        if policy:
            year = steady.under(policy)
            catch, after = float(year.catch[0, 0]), float(steady.next_ssb(year)[0])
            rows[name] = {
                "catch": catch,
                "mean_f": float(year.mean_f[0, 0]),
                "next_ssb": after,
                "catch_change": catch / data.catch[-1] - 1,
                "ssb_change": after / float(year.ssb[0, 0]) - 1,
                "risk": uncertain.risk(catch, rule.ssb_limit),
            }
    return rows


def _chances(ssb: np.ndarray, rule: Rule) -> tuple[np.ndarray, np.ndarray]:
    """By year, the share of paths above the target, and the share below the limit."""
    unknown = np.full(len(ssb), nan)
    above = unknown if rule.ssb_target is None else (ssb > rule.ssb_target).mean(1)
    return above, unknown if rule.ssb_limit is None else (ssb < rule.ssb_limit).mean(1)


def _projection(
    data: AssessedTable, rule: Rule, central: _Future, uncertain: _Future, lowered: float | None
) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """The central projection with its limits, and each year's value on every path."""
    years, confidence = len(central.factors), data.options.confidence
    found = {"year": data.tables.years[-1] + np.arange(1, years + 1)}
    policies = [rule.policy] * (years - 1)
    if lowered is not None and rule.ssb_limit:
        policies = [
            fixed_f(lowered),
            *[sparing_the_limit(central.life, central.curve, rule.policy, rule.ssb_limit)] * (years - 2),
        ]
    best, spread = (future.following(policies) for future in (central, uncertain))
    futures = {}
    for name in ("recruits", "mean_f", "ssb", "catch"):
        futures[name] = np.vstack([getattr(uncertain.intermediate, name), getattr(spread, name)])
        found[name] = np.vstack([getattr(central.intermediate, name), getattr(best, name)]).mean(1)
        if name in ("ssb", "catch"):
            found[f"{name}_lower"], found[f"{name}_upper"] = np.quantile(
                futures[name], [(1 - confidence) / 2, (1 + confidence) / 2], axis=1
            )
    found["p_above_target"], found["p_below_limit"] = _chances(futures["ssb"], rule)
    return found, futures


def _buffer_row(rule: Rule, central: _Future, uncertain: _Future) -> Row:
    ssb = uncertain.under(rule.policy, len(uncertain.factors) - 1).ssb
    return {
        "advised_catch": float(central.under(rule.policy).catch.mean()),
        "p_above_target": float(_chances(ssb, rule)[0][-1]),
        "p_ever_below_limit": nan if rule.ssb_limit is None else float((ssb[1:] < rule.ssb_limit).any(0).mean()),
    }


def _assumed_share(start: State, steady: _Future, rule: Rule) -> float:
    life = steady.life
    per_fish = life.yield_per_fish(float(steady.under(rule.policy).mean_f[0, 0]) or rule.target_f or 0.1)
    known = age_one_year(start.numbers[0] * life.survival(steady.intermediate.mean_f[0, 0]), life.plus_group)
    numbers = with_recruits(life, steady.curve, steady.intermediate.after, steady.factors[1])[0][0]
    return float(1 - known @ per_fish / (numbers @ per_fish))


def _check(data: AssessedTable) -> None:
    run = data.run
    if (run.tuned and run.tuned.bound.any()) or np.isnan(run.history.fishing[-1]).any():
        raise InputError(
            "advice: the last year's F ran to a bound of the search, so there is no stock to project. Set `tuning` to "
            "terminal, pool the oldest ages with `plus_age`, or check the indices.",
            cures=[Cure({"tuning": "terminal"}, "To estimate only the level of F")],
        )
    if data.tables.table.plus_group and not data.tables.table.natural[-data.assessment.terminal_years :, -1].any():
        raise InputError(
            "advice: with no natural mortality, the fish in the plus group would live for ever. Give M above 0."
        )


def advise(data: AssessedTable, with_paths: bool = False) -> Advice:
    """The advised catch rests on the VPA's best estimate. Limits and chances come from its refits."""
    _check(data)
    refuse_other_scales(data)
    options, life, start = data.options, msy.biology(data), _state(data, data.run.history)
    is_japan = options.advice == "japan"
    previous = read_previous(options.previous) if options.previous else None
    years, paths = options.projection_years or (11 if is_japan else 3), options.simulations or SIMULATIONS
    status_quo = float(data.run.mean_f[-data.assessment.terminal_years :].mean())
    first = fixed_f(status_quo if options.intermediate_f is None else options.intermediate_f)
    if options.intermediate_catch is not None:
        first = fixed_catch(life, options.intermediate_catch)

    with tqdm(total=3 + len(BUFFERS), desc="Projecting", unit="step", delay=2, leave=False) as bar:
        rule, recruits = _rule(data, life, start)
        curve = recruits.model.curve

        def future(state: State, factors: np.ndarray) -> _Future:
            return _Future(
                life, curve, project(life, curve, state.repeated(factors.shape[1]), [first], factors), factors
            )

        steady = future(start, recruits.model.steady_factors(years))
        intermediate_f = float(steady.intermediate.mean_f[0, 0])
        if options.intermediate_catch and intermediate_f >= life.most_f:
            most = roughly(steady.intermediate.catch[0, 0])
            raise InputError(
                f"intermediate_catch: the stock cannot supply it. At most {most} {data.unit} could be caught. Check "
                "its unit."
            )
        factors = recruits.model.factors(years, paths, np.random.default_rng([options.seed, 2]))
        central = future(start, factors) if is_japan else steady
        starts, dropped = _refitted_states(data)
        uncertain = future(starts, factors)
        bar.update()
        lowered = None if is_japan else _lowered_f(rule, steady)
        projection, futures = _projection(data, rule, central, uncertain, lowered)
        bar.update()
        alternatives = _options(data, rule, status_quo, steady, uncertain, lowered)
        risk = uncertain.risk(float(projection["catch"][1]), rule.ssb_limit)
        bar.update()
        buffers = {}
        for buffer in BUFFERS if is_japan else ():
            buffers[buffer] = _buffer_row(replace(rule, buffer=buffer), central, uncertain)
            bar.update()
    share = _assumed_share(start, steady, rule)
    return Advice(
        rule,
        recruits,
        intermediate_f,
        projection,
        alternatives,
        buffers,
        risk,
        share,
        dropped,
        previous,
        lowered is not None,
        futures if with_paths else {},
    )
