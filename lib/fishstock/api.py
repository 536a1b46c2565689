"""One function for each task. Each takes a file's name or a DataFrame, and returns a `Result`.

If the data hold several seasons, samples or stocks, or `by` is given, it returns their `Results` instead.
"""

import os
import textwrap
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar

from fishstock._compat.routes import find_route, routes_for
from fishstock.reading.errors import InputError
from fishstock.reading.parameters import clean
from fishstock.running.calls import analyse, analyse_all, analyse_one
from fishstock.running.commands import python_call
from fishstock.running.help import default_text
from fishstock.running.preview import Preview, readings
from fishstock.running.results import Result, Results
from fishstock.running.route import RUN_PARAMETERS
from fishstock.tasks import TASKS

if TYPE_CHECKING:
    import pandas as pd

Data: TypeAlias = "pd.DataFrame | str | os.PathLike[str] | Mapping[str, Any]"
Moment: TypeAlias = date | str | int
ByAge: TypeAlias = "float | Sequence[float] | pd.DataFrame | str | os.PathLike[str]"
_Function = TypeVar("_Function", bound=Callable[..., Any])


def _with_parameters(function: _Function) -> _Function:
    """Add each parameter's meaning to a task's docstring, in the words of `fishstock list`."""
    lines = ["Parameters", "----------", "data"]
    lines.append("    A DataFrame, a dict of columns or a file's name. A list of those gives one result for each.")
    for name, parameter in TASKS[function.__name__].options.parameters().items():
        meaning = f"{parameter.meaning[0].upper()}{parameter.meaning[1:]}. Default: {default_text(parameter)}."
        lines += [name, textwrap.fill(meaning, 100, initial_indent="    ", subsequent_indent="    ")]
    lines += ["", "Returns", "-------", "Result, or Results if there are several"]
    lines.append("    `result.meanings` lists every key with its meaning, and `result[key]` has its value. The command")
    lines.append(
        f"    `fishstock list {function.__name__}` lists them too. See also `result.tables` and `result.figures`."
    )
    function.__doc__ = f"{function.__doc__}\n" + textwrap.indent("\n".join(lines), "    ")
    return function


def _run(task: str, arguments: Mapping[str, Any]) -> Result | Results:
    return analyse(
        find_route(task), arguments["data"], {name: value for name, value in arguments.items() if name != "data"}
    )


def _is_vector(data: Any) -> bool:
    """Whether it is plain numbers. A Series with a name and a named index is a table."""
    if hasattr(data, "iloc") and data.ndim == 1:
        return not (data.name and data.index.name)
    is_sequence = isinstance(data, list | tuple) or getattr(data, "ndim", None) == 1
    return is_sequence and len(data) > 0 and all(isinstance(value, Real) for value in data)


def _vectors(catch: Any, effort: Any) -> "pd.DataFrame":
    """Two vectors as a table. A Series keeps an index of dates or periods."""
    import numpy as np
    import pandas as pd

    if np.ndim(catch) != 1 or np.shape(effort) not in ((), np.shape(catch)):
        raise InputError("effort: give the catches and the efforts as two vectors of the same length.")
    indexes = [one.index for one in (catch, effort) if hasattr(one, "iloc")]
    if indexes and not indexes[0].equals(indexes[-1]):
        raise InputError("effort: its index is not that of the catches, so their rows may not match. Align them first.")
    return pd.DataFrame({"catch": catch, "effort": effort})


@_with_parameters
def depletion(
    data: "Data | Sequence[float] | None" = None,
    effort: Sequence[float] | float | None = None,
    *,
    catch: Sequence[float] | None = None,
    method: Literal["recommended", "leslie", "delury"] | None = None,
    natural_mortality: float | None = None,
    natural_mortality_range: Sequence[float] | None = None,
    start: Moment | None = None,
    end: Moment | None = None,
    catch_unit: Literal["number", "weight"] | None = None,
    catchability_fall: float = 0.3,
    capture_variation: float = 0.1,
    timing: Literal["mid", "start"] = "mid",
    exclude: Sequence[Moment] | None = None,
    survival: float | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    default_year: int | None = None,
    columns: Mapping[str, str] | str | None = None,
    by: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | str | None = None,
    missing: Sequence[float | str] | str | None = None,
    layout: str | None = None,
    transpose: bool = False,
    sheet: str | int | None = None,
    cells: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    season_name: str | None = None,
    confidence: float = 0.95,
    seed: int = 0,
) -> Result | Results:
    """Estimate a stock's size from a catch rate that falls over one fishing season.

    The data have a `catch` and an `effort` for each day or period, or those are given as two vectors. The estimate is
    the stock at the start, from a weighted fit. Up to five periods of equal effort, with counts and no natural
    mortality, are a removal sample, and get Carle and Strub's estimate.
    Leslie's and DeLury's lines are in `result.models`, as statsmodels fits them.

    >>> import fishstock
    >>> season = {"catch": [131, 69, 99, 78, 56, 76, 49, 42, 63, 47], "effort": [7] * 10}
    >>> result = fishstock.depletion(season)
    >>> round(result.estimate), result.unit
    (1139, 'animals')
    """
    arguments = dict(locals())
    if catch is not None and (data is not None or effort is None):
        raise InputError("catch: give it with `effort`, in place of the data.")
    if effort is not None:
        arguments["data"] = _vectors(data if catch is None else catch, effort)
    elif _is_vector(data):
        raise InputError(
            "effort: catches alone give no catch rate. Give the efforts too, or one number if they are equal."
        )
    return _run("depletion", {name: value for name, value in arguments.items() if name not in ("catch", "effort")})


@_with_parameters
def removal(
    data: "Data | Sequence[float]",
    *,
    method: Literal["carle_strub", "zippin", "moran", "seber"] | None = None,
    capture_variation: float = 0.1,
    natural_mortality: float | None = None,
    natural_mortality_range: Sequence[float] | None = None,
    timing: Literal["mid", "start"] = "mid",
    exclude: Sequence[Moment] | None = None,
    survival: float | None = None,
    start: Moment | None = None,
    end: Moment | None = None,
    catch_unit: Literal["number", "weight"] | None = None,
    catchability_fall: float = 0.3,
    columns: Mapping[str, str] | str | None = None,
    by: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | str | None = None,
    missing: Sequence[float | str] | str | None = None,
    layout: str | None = None,
    transpose: bool = False,
    sheet: str | int | None = None,
    cells: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    season_name: str | None = None,
    confidence: float = 0.95,
    seed: int = 0,
) -> Result | Results:
    """Estimate the number of fish at a site from a few removal passes, as in electrofishing.

    The data may be a plain list of catches, or a table with a column for each pass, a row for each pass or a row for
    each fish. For up to five equal passes, the estimate is Carle and Strub's. An `area` column adds the density.

    >>> import fishstock
    >>> result = fishstock.removal([77, 50, 37])
    >>> result.estimate, round(result.lower), round(result.upper)
    (233.0, 195, 371)
    """
    if _is_vector(data):
        data = {"pass": list(range(1, len(data) + 1)), "catch": list(data)}  # type: ignore[arg-type]
    return _run("removal", locals())


@_with_parameters
def daily_catchability(
    data: Data,
    *,
    exponent: float | None = None,
    bag_threshold: float | None = None,
    catchability_fall: float = 0.3,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    default_year: int | None = None,
    columns: Mapping[str, str] | str | None = None,
    by: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | str | None = None,
    missing: Sequence[float | str] | str | None = None,
    layout: str | None = None,
    transpose: bool = False,
    sheet: str | int | None = None,
    cells: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    season_name: str | None = None,
    confidence: float = 0.95,
    seed: int = 0,
) -> Result | Results:
    """Estimate a stock's size from one season in which some days were better for fishing than others.

    The data have each day's `catch`, `effort` and `condition`, a number that is higher on better days. Divers' daily
    records can stand in for the last two. The estimate is the stock before the first day.

    >>> import fishstock
    >>> days = {"catch (kg)": [100, 45, 86, 38, 73], "effort": [10] * 5, "condition": [1, 0.5, 1, 0.5, 1]}
    >>> result = fishstock.daily_catchability(days)
    >>> round(result.estimate, -2), result.unit
    (1000.0, 'kg')
    """
    return _run("daily_catchability", locals())


@_with_parameters
def cohort(
    data: Data,
    *,
    natural_mortality: float | None = None,
    terminal_f: float | None = None,
    initial_stock: float | None = None,
    survival: float | None = None,
    plus_group: bool | None = None,
    columns: Mapping[str, str] | str | None = None,
    by: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | str | None = None,
    missing: Sequence[float | str] | str | None = None,
    layout: str | None = None,
    transpose: bool = False,
    sheet: str | int | None = None,
    cells: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    season_name: str | None = None,
    confidence: float = 0.95,
    seed: int = 0,
) -> Result | Results:
    """Rebuild one year class from its catches in numbers, by cohort analysis.

    The data have a `catch` for each `age` or period. Give the natural mortality, and one of `terminal_f`,
    `initial_stock` and `survival`. The estimate is the cohort's size at its first age. It has no interval.

    >>> import fishstock
    >>> whiting = {"age": range(7), "catch": [599, 860, 1071, 269, 69, 25, 8]}
    >>> round(fishstock.cohort(whiting, natural_mortality=0.2, terminal_f=0.5).estimate)
    4390
    """
    return _run("cohort", locals())


@_with_parameters
def vpa(
    data: Data,
    *,
    natural_mortality: "ByAge | None" = None,
    stock_name: str | None = None,
    biomass_unit: str | None = None,
    catch_file: str | None = None,
    weight: "Data | None" = None,
    catch_weight: "Data | None" = None,
    maturity: "Data | None" = None,
    f_before_spawning: "ByAge | None" = None,
    m_before_spawning: "ByAge | None" = None,
    indices: "Data | Sequence[Data] | None" = None,
    index_settings: "Data | None" = None,
    late_survey: bool | None = None,
    tuning: Literal["terminal", "all"] = "terminal",
    terminal_f: float | Sequence[float] | None = None,
    terminal_years: int = 3,
    oldest_f_ratio: float = 1.0,
    equation: Literal["baranov", "pope"] = "baranov",
    plus_group: bool | None = None,
    plus_age: int | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    index_variance: Literal["common", "separate"] = "common",
    ridge: float = 0.0,
    peels: int = 0,
    jackknife: bool = False,
    mean_f_ages: Sequence[int] | None = None,
    bootstrap: int = 200,
    recruitment: Literal["ricker", "beverton_holt", "hockey_stick", "constant"] | None = None,
    advice: Literal["japan", "ices"] | None = None,
    projection_years: int | None = None,
    intermediate_f: float | None = None,
    intermediate_catch: float | None = None,
    recruit_years: Sequence[int] | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    sigma: float | None = None,
    autocorrelation: float | None = None,
    bias_correction: bool | None = None,
    target_f: float | None = None,
    buffer: float | None = None,
    ssb_target: float | None = None,
    ssb_limit: float | None = None,
    ssb_trigger: float | None = None,
    ssb_ban: float | None = None,
    f_options: Sequence[float] | None = None,
    catch_options: Sequence[float] | None = None,
    simulations: int | None = None,
    previous: str | os.PathLike[str] | None = None,
    columns: Mapping[str, str] | str | None = None,
    by: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | str | None = None,
    missing: Sequence[float | str] | str | None = None,
    layout: str | None = None,
    transpose: bool = False,
    sheet: str | int | None = None,
    cells: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    season_name: str | None = None,
    confidence: float = 0.95,
    seed: int = 0,
) -> Result | Results:
    """Assess a stock from its catch at age, by virtual population analysis (VPA), and give catch advice.

    The data are a table of catch in numbers by year and age, a stock's folder, or a Lowestoft index file. With `weight`
    and `maturity`, the estimate is the last year's spawning biomass. Survey `indices` tune it and give it an interval;
    `index_settings` has a row for each, with its `index` (name), what it `follows` (numbers, biomass or ssb), and its
    `first_age`, `last_age` and `timing`. Set `advice` for next year's catch. The series are in
    `result.tables["by_year"]`.

    >>> import fishstock
    >>> catch = {
    ...     "year (catch in thousands)": [2020, 2021, 2022, 2023, 2024],
    ...     "1": [100, 120, 90, 110, 100],
    ...     "2": [150, 140, 170, 130, 160],
    ...     "3+": [120, 125, 120, 135, 120],
    ... }
    >>> life = {"age": [1, 2, 3], "weight (kg)": [0.2, 0.6, 1.2], "maturity": [0, 0.5, 1]}
    >>> result = fishstock.vpa(catch, natural_mortality=0.2, weight=life, maturity=life, terminal_f=0.5)
    >>> result.unit, list(result.ssb.index)
    ('t', [2020, 2021, 2022, 2023, 2024])
    """
    return _run("vpa", locals())


@_with_parameters
def stock_recruit(
    data: Data,
    *,
    recruitment: Literal["ricker", "beverton_holt", "parabolic", "constant", "hockey_stick"] = "ricker",
    recruit_lag: int | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    recruits_are_adults: bool | None = None,
    beta: float | None = None,
    columns: Mapping[str, str] | str | None = None,
    by: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | str | None = None,
    missing: Sequence[float | str] | str | None = None,
    layout: str | None = None,
    transpose: bool = False,
    sheet: str | int | None = None,
    cells: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    season_name: str | None = None,
    confidence: float = 0.95,
    seed: int = 0,
) -> Result | Results:
    """Fit stock-recruit curves to pairs of spawners and recruits.

    The data have `spawners` and `recruits`, and may have the year. The estimate is the curve's alpha, the recruits per
    spawner at low stock. If the recruits are returning adults, as in a salmon brood table, it is the maximum
    sustainable yield, and `result.s_msy` and `result.u_msy` are the escapement and the harvest rate that give it.

    >>> import fishstock
    >>> broods = {"escapement": [500, 1000, 2000, 3000, 4000], "returns": [1700, 2600, 3700, 3500, 3300]}
    >>> result = fishstock.stock_recruit(broods)
    >>> round(result.s_msy, -2), result.unit
    (1400.0, 'fish')
    """
    return _run("stock_recruit", locals())


@_with_parameters
def sustainable_yield(
    data: Data,
    *,
    natural_mortality: float | None = None,
    first_capture_age: float | None = None,
    plus_group: bool | None = None,
    spawning: Literal["average", "start"] = "average",
    f_before_spawning: float = 0.0,
    m_before_spawning: float = 0.0,
    spr_percent: float = 40.0,
    stock_recruit: "Data | None" = None,
    stock_recruit_sheet: str | int | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    steepness: float | None = None,
    r0: float | None = None,
    recruitment: Literal["ricker", "beverton_holt", "parabolic", "constant", "hockey_stick"] = "ricker",
    recruit_lag: int | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    columns: Mapping[str, str] | str | None = None,
    by: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | str | None = None,
    missing: Sequence[float | str] | str | None = None,
    layout: str | None = None,
    transpose: bool = False,
    sheet: str | int | None = None,
    cells: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    season_name: str | None = None,
    confidence: float = 0.95,
    seed: int = 0,
) -> Result | Results:
    """Find yield per recruit, reference fishing mortalities and the maximum sustainable yield (MSY).

    The data have a `weight` and a `maturity` for each `age`, and may have a `selectivity`. With a stock-recruit curve
    (the pairs in `stock_recruit`, `alpha` with `beta`, or `steepness` with `r0`), the estimate is MSY. Without one, it
    is the fishing mortality F0.1, which needs no maturity.

    >>> import fishstock
    >>> ages = {"age": [1, 2, 3, 4], "weight (kg)": [0.2, 0.6, 1.2, 1.9], "maturity": [0, 0.5, 1, 1]}
    >>> result = fishstock.sustainable_yield(ages, natural_mortality=0.3, plus_group=True)
    >>> result.unit, result.estimate == result["f_01"]
    ('per year', True)
    """
    return _run("sustainable_yield", locals())


@_with_parameters
def schools(
    data: Data,
    *,
    measure: Literal["size", "thickness"] = "size",
    class_width: float | None = None,
    schools_per_km2: float | None = None,
    area_km2: float | None = None,
    columns: Mapping[str, str] | str | None = None,
    by: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | str | None = None,
    missing: Sequence[float | str] | str | None = None,
    layout: str | None = None,
    transpose: bool = False,
    sheet: str | int | None = None,
    cells: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    season_name: str | None = None,
    confidence: float = 0.95,
    seed: int = 0,
) -> Result | Results:
    """Estimate the mean school size, and a pelagic stock's density, from the sizes of schools.

    The data have the `size` of each school, or a `count` for each class between a `lower` and an `upper` limit. For
    a `count` of each `size`, set `layout="tally"`. With `schools_per_km2` the estimate is the stock per square km, and
    with `area_km2` too it is the total stock. Without them, it is the size of the average fish's school.

    >>> import fishstock
    >>> sets = {"size (t)": [1, 2, 2, 3, 5, 6, 8, 12, 20, 41]}
    >>> result = fishstock.schools(sets, schools_per_km2=2)
    >>> round(result.estimate), result.unit
    (20, 't per square km')
    """
    return _run("schools", locals())


def assess(key: str, data: Any, **parameters: Any) -> Result:
    """Analyse one season, sample or stock, from a file or a DataFrame.

    `key` is a paper's key or a task, such as depletion, removal or vpa. The command `fishstock list` shows them all.
    The parameters are those of the task's own function, so see `help(fishstock.depletion)` and the like. Bad or
    ambiguous input raises `InputError`.

    >>> import fishstock
    >>> fishstock.assess("removal", {"pass": [1, 2, 3], "catch": [77, 50, 37]}).estimate
    233.0
    """
    return analyse_one(find_route(key), data, parameters)


def assess_many(key: str, data: Any, by: str | Sequence[str] | None = None, **parameters: Any) -> "pd.DataFrame":
    """Analyse each value of the column or columns `by`, and return the table that `summary.csv` would hold.

    `data` may be a list of files or DataFrames. A bad season fills its `error` and does not stop the others; if
    none can be analysed, `InputError` is raised.

    >>> import fishstock
    >>> sheet = {"site": ["Upper", "Mouth"], "pass1": [48, 31], "pass2": [21, 17], "pass3": [9, 8]}
    >>> fishstock.assess_many("removal", sheet)["estimate"].tolist()
    [83.0, 63.0]
    """
    return analyse_all(find_route(key), data, {**parameters, "by": by})


def preview(data: Any, task: str | None = None, **parameters: Any) -> Preview:
    """Show each way in which a file or a DataFrame can be read, and the call that analyses it. Nothing is written.

    `task` limits it to one task, and `parameters` are any that the tasks take, such as `columns` or `where`.

    >>> import fishstock
    >>> found = fishstock.preview({"site": ["Upper"], "pass1": [48], "pass2": [21], "pass3": [9]})
    >>> found.readings[0].command
    'fishstock.removal(data)'
    """
    source = clean({"data": data}, {"data": RUN_PARAMETERS["data"]})["data"]
    if source is None:
        raise InputError("data: give a file's name or a DataFrame.")
    return readings(source, routes_for(task), {**parameters, "data": source}, python_call)


def example(task: str) -> Path:
    """The file, or the folder, of a task's example data.

    >>> import fishstock
    >>> fishstock.example("removal").suffix
    '.csv'
    """
    route = find_route(task)
    if not route.examples:
        raise InputError(f"{route.name} has no example.")
    first = route.examples[-1].split()[0]
    return route.open_tasks[0].examples / ("" if first == "-f" else first)
