"""One simulated data set with a known truth for each method, put through the same code that answers a user."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.signal import lfilter

import fishstock
from fishstock.methods import depletion, growth, simulate, size_classes
from fishstock.methods.catch_equation import exploitation_rate
from fishstock.methods.equilibrium import Stock
from fishstock.methods.per_recruit import LifeTable, spawning_per_recruit, yield_per_recruit
from fishstock.methods.recruitment import from_steepness, make_curve
from fishstock.methods.school_likelihood import fit_likelihood
from fishstock.methods.school_size import SHAPE_INTEGRAL, fit_school_sizes, schools_above
from fishstock.methods.season import Season
from fishstock.methods.simulated_stock import (
    NATURAL_MORTALITY,
    STEEPNESS,
    UNFISHED_RECRUITS,
    SimulatedStock,
    rise_and_fall,
    simulate_stock,
)
from fishstock.tasks import TASKS
from fishstock.tasks.vpa.practice import as_tables

Trial = dict[str, tuple[float, float, float, float] | bool]
"""For each estimator: the truth, the estimate, and the two limits. For each event: whether it happened."""


def _limits(result: fishstock.Result, truth: float, key: str, prefix: str = "") -> tuple[float, float, float, float]:
    """A null upper limit beside a lower one is no limit. With no lower one there is no interval, which is a miss."""
    values = [result[name] for name in (key, f"{prefix or key}_lower", f"{prefix or key}_upper")]
    estimate, lower, upper = np.array([value[-1] if isinstance(value, list) else value for value in values], float)
    return truth, estimate, lower, np.inf if np.isnan(upper) and np.isfinite(lower) else upper


def _in_runs(log_sd: float, rho: float, count: int, rng: np.random.Generator) -> np.ndarray:
    """A stationary first-order autoregression."""
    shocks = rng.normal(0, log_sd, count) * np.append(1, np.full(count - 1, np.sqrt(1 - rho**2)))
    return lfilter([1], [1, -rho], shocks)


@dataclass(frozen=True)
class Design:
    """A season in which q falls by `decline`, the share `arriving` joins halfway, and M is given x `told`."""

    n0: int
    q: float
    effort: tuple[float, ...]
    natural_mortality: float
    noise: float = 0.1
    rho: float = 0.0
    decline: float = 0.0
    arriving: float = 0.0
    told: float = 1.0
    unit: str = "number"

    def catches(self, rng: np.random.Generator) -> np.ndarray:
        """Each fish is caught, dies or survives in each period."""
        days = len(self.effort)
        daily = np.exp(_in_runs(self.noise, self.rho, days, rng) - self.noise**2 / 2)
        catch, alive = [], self.n0
        for day, fishing in enumerate(self.q * np.linspace(1, 1 - self.decline, days) * daily * self.effort):
            if day == days // 2:
                alive += round(self.arriving * self.n0)
            caught, living = (
                exploitation_rate(fishing, self.natural_mortality),
                np.exp(-fishing - self.natural_mortality),
            )
            taken, _, alive = rng.multinomial(alive, [caught, max(1 - caught - living, 0), living])
            catch.append(taken)
        return np.array(catch)


def season(design: Design, rng: np.random.Generator) -> Trial:
    """A fishing season, under the recommended fit, its sensitivity check, and the classic regressions."""
    made, told = Season(design.catches(rng), design.effort), design.natural_mortality * design.told
    data = {"catch": made.catch, "effort": made.effort}
    result = fishstock.assess("depletion", data, natural_mortality=told, catch_unit=design.unit)
    delury, leslie = depletion.delury(made, told), depletion.leslie(made, told)
    return {
        "recommended": _limits(result, design.n0, "n0"),
        "if q fell": _limits(result, design.n0, "n0_falling_q"),
        "DeLury, t": (design.n0, delury.n0, *delury.t_interval()),
        "Leslie, Fieller": (design.n0, leslie.n0, *leslie.fieller_interval()),
        "warned": bool(result.warnings),
        "day named": any("steps up at" in warning for warning in result.warnings),
    }


def _any_season(rng: np.random.Generator) -> Design:
    """10 to 25 days of uneven effort that take 50 to 80% of 2,000 to 100,000 animals, with a noise of 0.05 to 0.2."""
    effort = rng.integers(5, 20, rng.integers(10, 26))
    q = -np.log(1 - rng.uniform(0.5, 0.8)) / effort.sum()
    return Design(
        int(np.exp(rng.uniform(np.log(2000), np.log(100_000)))), q, tuple(effort), 0.0, rng.uniform(0.05, 0.2)
    )


def slips(fault: str, rng: np.random.Generator) -> Trial:
    """Any such season, with one catch typed ten times too large or too small, or with the later effort in hours."""
    design = _any_season(rng)
    catch, effort = design.catches(rng), np.array(design.effort)
    day = int(rng.integers(catch.size))
    if fault == "too large":
        catch[day] *= 10
    elif fault == "too small":
        catch[day] //= 10
    elif fault == "unit of effort":
        day = int(rng.integers(3, catch.size - 3))
        effort[day:] *= 8
    result = fishstock.depletion({"catch": catch, "effort": effort})
    return {
        "recommended": _limits(result, design.n0, "n0"),
        "warned": bool(result.warnings),
        "row named": any(f"row {day + 2} " in warning for warning in result.warnings),
    }


def hyperstable(power: float, rng: np.random.Generator) -> Trial:
    """Any such season, in which the catch rate follows the stock to a `power` below 1."""
    design, catch = _any_season(rng), []
    alive = design.n0
    for effort in design.effort:
        q = design.q * (alive / design.n0) ** (power - 1) * rng.lognormal(-(design.noise**2) / 2, design.noise)
        catch.append(rng.binomial(alive, -np.expm1(-q * effort)))
        alive = max(alive - catch[-1], 1)
    result = fishstock.depletion({"catch": catch, "effort": design.effort})
    return {
        "recommended": _limits(result, design.n0, "n0"),
        "if q rose": _limits(result, design.n0, "n0_rising_q"),
        "if q fell": _limits(result, design.n0, "n0_falling_q"),
        "warned": bool(result.warnings),
    }


def passes(design: Design, rng: np.random.Generator) -> Trial:
    """A removal sample, under Carle and Strub's estimate with Moran's limits."""
    result = fishstock.assess("removal", {"pass": range(1, len(design.effort) + 1), "catch": design.catches(rng)})
    return {
        "estimate": _limits(result, design.n0, "carle_strub_n0", "moran"),
        "if capture varies": _limits(result, design.n0, "carle_strub_n0", "varying"),
        "if q fell": _limits(result, design.n0, "n0_falling_q"),
        "warned": bool(result.warnings),
    }


def conditions(days: int, removed: float, noise: float, decline: float, rng: np.random.Generator) -> Trial:
    """A season with a daily condition and an exponent of 0.8. `decline` is a fall in q that the condition hides."""
    n0, exponent, effort, condition = 3700.0, 0.8, rng.uniform(60, 160, days), rng.uniform(0.5, 1, days)
    q, hidden = -np.log(1 - removed) / (effort @ condition**exponent), np.linspace(1, 1 - decline, days)
    catch = simulate.condition_season(n0, q, exponent, effort * hidden, condition, noise, rng).catch
    result = fishstock.assess("daily_catchability", {"catch": catch, "effort": effort, "condition": condition})
    return {
        "stock": _limits(result, n0, "profile_n0"),
        "exponent": _limits(result, exponent, "profile_exponent"),
        "if q fell": _limits(result, n0, "n0_falling_q"),
        "the paper's stock": _limits(result, n0, "n0"),
        "warned": bool(result.warnings),
    }


def _recorded_sizes(count: int, half_seen: float, rng: np.random.Generator) -> np.ndarray:
    sizes = simulate.school_sizes(20, 6 * count, 0.5, rng)
    return sizes[rng.random(sizes.size) < 1 / (1 + (half_seen / sizes) ** 2)][:count]


@cache
def _average_school(half_seen: float) -> float:
    return float(_recorded_sizes(1_000_000, half_seen, np.random.default_rng(0)).mean())


def schools(count: int, half_seen: float, rng: np.random.Generator) -> Trial:
    """Single schools with a mean size of 20, of which half are skipped at the size `half_seen`."""
    result = fishstock.assess("schools", {"size": _recorded_sizes(count, half_seen, rng)}, schools_per_km2=1)
    return {
        "direct density": _limits(result, _average_school(half_seen), "direct_density"),
        "corrected mean size": _limits(result, 20, "corrected_mean_size"),
        "plain mean size": _limits(result, 20, "ml_mean_size"),
        "Niwa's density": _limits(result, _average_school(half_seen), "density"),
        "warned": bool(result.warnings),
    }


def cruise(mean_size: float, count: int, dispersion: float, rng: np.random.Generator) -> Trial:
    """Counts in the source's thickness classes, Poisson or with `dispersion` times that variance."""
    edges = np.append(np.arange(0, 21, 2) ** 2 / 8, np.inf)
    per_level = -np.diff(schools_above(np.maximum(edges, 0.05) / mean_size))
    level = count / per_level.sum()
    expected = level * per_level
    if dispersion > 1:
        expected = rng.gamma(expected / (dispersion - 1), dispersion - 1)
    classes = size_classes.from_edges(edges, rng.poisson(expected))
    equal = size_classes.rebin(classes, 2)
    source, ours = fit_school_sizes(equal, equal.count.sum()), fit_likelihood(classes)
    return {
        "Niwa's stock": (SHAPE_INTEGRAL * level * mean_size, source.stock, *source.interval(source.stock)),
        "Niwa's mean size": (mean_size, source.mean_size, *source.interval(source.mean_size)),
        "plain mean size": (mean_size, ours.mean_size, ours.lower, ours.upper),
    }


@cache
def _fish(form: str) -> tuple[LifeTable, dict[str, Any], Stock]:
    age = np.arange(1.0, 13)
    weight, maturity, selectivity = (
        growth.bertalanffy(age + 0.5, 4, 0.25, 0),
        1 / (1 + np.exp(7 - 2 * age)),
        np.minimum(age / 3, 1) ** 2,
    )
    life = LifeTable(age, weight, weight * maturity, 0.25, selectivity)
    spawning = spawning_per_recruit(life, spawning="start")
    curve = make_curve(form, *from_steepness(form, 0.7, 1000, float(spawning(0.0))))
    columns = {"age": age, "weight": weight, "maturity": maturity, "selectivity": selectivity}
    return life, columns, Stock(curve, spawning, yield_per_recruit(life))


def yields(years: int, sigma: float, rho: float, form: str, rng: np.random.Generator) -> Trial:
    """F climbs from 0.2 to 2.2 times that at MSY. Recruits follow the curve `form`, and Ricker's is fitted."""
    life, columns, stock = _fish(form)
    best, pairs = stock.optimum(), []
    mortality = 0.25 + np.outer(np.linspace(0.2, 2.2, years) * best.f_msy, life.selectivity)
    alive = stock.recruits(0.2 * best.f_msy) * np.exp(mortality[0] - mortality[0].cumsum())
    for total, luck in zip(mortality, np.exp(_in_runs(sigma, rho, years, rng))):
        spawners = alive @ life.spawning_output
        pairs.append((spawners, float(stock.recruitment.recruits(spawners)) * luck))
        alive = np.append(pairs[-1][1], (alive * np.exp(-total))[:-1])
    observed = dict(zip(("spawners", "recruits"), np.transpose(pairs)))
    result = fishstock.assess(
        "sustainable_yield", columns, stock_recruit=observed, natural_mortality=0.25, spawning="start"
    )
    return {
        "MSY": _limits(result, best.msy, "msy"),
        "its F": _limits(result, best.f_msy, "f_msy"),
        "its SSB": _limits(result, float(stock.spawners(best.f_msy)), "ssb_msy"),
        "warned": bool(result.warnings),
    }


@dataclass(frozen=True)
class Survey:
    """The log-SD of a survey's errors, and their correlation between ages in one year.

    The year effects have the autocorrelation `rho`, and q grows by `creep` a year.
    """

    log_sd: float = 0.2
    correlation: float = 0.0
    rho: float = 0.0
    creep: float = 0.0
    years: int = 20


def _tables(made: SimulatedStock, survey: Survey, catch_noise: float, rng: np.random.Generator) -> dict[str, Any]:
    """The first 30 years of a stock, as they would be observed."""
    table, numbers = made.truth.table.during(slice(30)), made.truth.numbers[:30]
    shared = _in_runs(survey.log_sd, survey.rho, 30, rng)[:, None] * np.sqrt(survey.correlation)
    own = rng.normal(0, survey.log_sd, numbers.shape) * np.sqrt(1 - survey.correlation)
    index = 0.01 * numbers * np.exp(shared + own) * (1 + survey.creep) ** np.arange(30)[:, None]
    table = replace(table, catch=table.catch * rng.lognormal(0, catch_noise, numbers.shape))
    tables = as_tables(SimulatedStock(replace(made.truth, table=table), index))
    tables["indices"] = {name: values[-survey.years :] for name, values in tables["indices"].items()}
    return tables | {"natural_mortality": NATURAL_MORTALITY}


def whole_table(options: dict[str, Any], survey: Survey, catch_noise: float, rng: np.random.Generator) -> Trial:
    """The bundled kind of stock, with a log-SD of `catch_noise` in its catches."""
    made = simulate_stock(rise_and_fall(30), rng)
    result = fishstock.vpa(**_tables(made, survey, catch_noise, rng) | options)
    of_curves = [warning for warning in result.warnings if "stock-recruit curves apart" in warning]
    return {
        "last SSB": _limits(result, made.truth.spawning_biomass()[-1], "ssb"),
        "warned": len(result.warnings) > len(of_curves),
        "status depends on the curve": bool(of_curves),
    }


def forecast(survey: Survey, rng: np.random.Generator) -> Trial:
    """The spawning biomass three years on, after a year at the last catch and a year at a mean F of 0.2."""
    made = simulate_stock(rise_and_fall(30), rng)
    options = _tables(made, survey, 0, rng) | {"tuning": "all", "advice": "ices", "recruitment": "beverton_holt"}
    options |= {"target_f": 0.2, "simulations": 1000}
    table = made.truth.table
    options["intermediate_catch"] = float(table.catch[-1] @ table.weight[-1])
    results = {"from the refits": fishstock.vpa(**options), "recruitment alone": fishstock.vpa(**options, bootstrap=0)}
    selectivity = made.truth.fishing[-1] / made.truth.fishing[-1].mean()
    spawning, weight = table.weight[-1] * table.maturity[-1], table.weight[-1]
    unfished = np.exp(-NATURAL_MORTALITY * np.arange(6))
    unfished[-1] /= -np.expm1(-NATURAL_MORTALITY)
    curve = make_curve(
        "beverton_holt", *from_steepness("beverton_holt", STEEPNESS, UNFISHED_RECRUITS, unfished @ spawning)
    )

    def next_year(numbers: np.ndarray, rates: np.ndarray) -> np.ndarray:
        left = numbers * np.exp(-rates - NATURAL_MORTALITY)
        return np.array([curve.recruits(numbers @ spawning) * rng.lognormal(0, 0.3), *left[:-2], left[-2:].sum()])

    numbers = next_year(made.truth.numbers[-1], made.truth.fishing[-1])

    def excess(fishing: float) -> float:
        return (
            numbers * exploitation_rate(fishing * selectivity, NATURAL_MORTALITY) @ weight
            - options["intermediate_catch"]
        )

    numbers = next_year(numbers, brentq(excess, 0, 10) * selectivity)
    truth = next_year(numbers, options["target_f"] * selectivity) @ spawning
    return {name: _limits(result, truth, "projected_ssb") for name, result in results.items()}


def sound(task: str, given: dict[str, Any], rng: np.random.Generator) -> Trial:
    """A task's practice data, which have no fault, and whether a check of believability warns of them."""
    practice = TASKS[task].practice()
    tables = practice.simulate(rng)[0]
    return _doubted(fishstock.assess(task, tables.pop("data"), **tables, **practice.settings, **given))


def sound_stock(given: dict[str, Any], rng: np.random.Generator) -> Trial:
    """The same for a tuned VPA of a stock that is fished from a third as hard as usual to half as hard again."""
    made = simulate_stock(rise_and_fall(30) * rng.uniform(1 / 3, 1.5), rng)
    tables = _tables(made, Survey(), 0, rng)
    return _doubted(fishstock.assess("vpa", **tables, tuning="all", bootstrap=0, **given))


def _doubted(result: Any) -> Trial:
    return {"doubted": any(code.startswith(("doubt.", "read.second_catch")) for code in result["warning_codes"])}
