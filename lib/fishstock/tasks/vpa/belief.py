"""Hold a stock's reference points, its given values and its forecast against its own history.

Each threshold lies well beyond what a sound stock shows. The coverage study measures how often they warn in vain.
"""

from collections.abc import Iterator

import numpy as np

from fishstock.presenting.answer import Answer
from fishstock.presenting.text import figure, roughly
from fishstock.reading.errors import InputError, listing
from fishstock.reading.records import Log
from fishstock.tasks.vpa.stock import AssessedTable
from fishstock.tasks.vpa.tables import Tables

F_ABOVE_HISTORY, F_FAR_ABOVE_HISTORY = 3.0, 10.0
LEAST_MSY, MOST_MSY, LONG_RUN = 2 / 3, 10.0, 10
OTHER_SCALE, ODD_SCALE, FAR_CATCH, ODD_CELL = 100.0, 10.0, 2.0, 10.0


def doubt_of_f(data: AssessedTable, name: str, fishing: float) -> str:
    """Why a reference F cannot be believed, or "". A lightly fished stock may well have one of a few times its F."""
    highest = np.nanmax(data.run.mean_f)
    if fishing <= min(max(F_ABOVE_HISTORY * highest, 1.0), F_FAR_ABOVE_HISTORY * max(highest, 0.05)):
        return ""
    return (
        f"{name} is {roughly(fishing, 2)}, and the highest mean F in this stock's history is {roughly(highest, 2)}. It "
        "is no usable reference point. Give an agreed `target_f` with `advice`, or try another `recruitment`."
    )


def doubt_of_msy(data: AssessedTable, msy: float, fishing: float) -> str:
    """The same for an MSY and its mean F."""
    if doubt := doubt_of_f(data, "The F at MSY", fishing):
        return doubt
    usual, years = data.catch.mean(), data.catch.size
    # A stock that was fished down has yielded its own biomass too.
    mined = max(np.nan_to_num(data.run.history.biomass[0] - data.run.history.biomass[-1]), 0) / years
    if years >= LONG_RUN and msy < LEAST_MSY * (usual - mined):
        return (
            f"MSY comes out as {roughly(msy)} {data.unit}, but the catch has averaged {roughly(usual)} over {years} "
            "years. It rests on median recruitment, which is far below the mean where year classes vary greatly, and "
            "on recent growth. Use agreed reference points."
        )
    if msy > MOST_MSY * data.catch.max():
        return (
            f"MSY comes out as {roughly(msy)} {data.unit}, but no year's catch has exceeded "
            f"{roughly(data.catch.max())}. "
            "The data cannot support that. Try another `recruitment`."
        )
    return ""


def _given(data: AssessedTable) -> Iterator[tuple[str, float, str, np.ndarray, float]]:
    """Each given amount, with the history that it belongs to and the factor by which it lies outside that."""
    series = dict.fromkeys(("ssb_limit", "ssb_trigger", "ssb_target"), ("spawning biomass", data.run.ssb))
    series["intermediate_catch"] = ("catch", data.catch)
    if (data.options.recruitment or ("constant" if data.options.advice == "ices" else "")) == "constant":
        series["alpha"] = ("recruitment", data.run.recruits)
    for name, (what, history) in series.items():
        history = history[history > 0]
        if (value := getattr(data.options, name)) and history.size:
            yield name, value, what, history, max(history.min() / value, value / history.max())


def _outside(name: str, value: float, what: str, history: np.ndarray) -> str:
    return (
        f"`{name}` is {figure(value)}, but this stock's {what} has been from {roughly(history.min())} to "
        f"{roughly(history.max())}. Give it in the unit of those numbers."
    )


def refuse_other_scales(data: AssessedTable) -> None:
    """Stop at a given amount that must be in another unit."""
    if faults := [_outside(*given) for *given, factor in _given(data) if factor > OTHER_SCALE]:  # type: ignore[arg-type]
        raise InputError(
            f"{data.log.file}: {' '.join(faults)} Biomass is in the unit of the catch numbers times that of the "
            "weights."
        )


def check_forecast(answer: Answer, data: AssessedTable, assumed: float, advised: float) -> None:
    """The given amounts, and the catches that are `assumed` for the intermediate year and `advised` for the next."""
    for name, value, what, history, factor in _given(data):
        answer.warn(factor > ODD_SCALE, _outside(name, value, what, history), "doubt.scale")
    last, year = data.catch[-1], data.tables.years[-1]
    answer.warn(
        assumed and not last / FAR_CATCH <= assumed <= last * FAR_CATCH,
        f"The forecast assumes that the catch in {year + 1} is {roughly(assumed / last, 2)} times the {roughly(last)} "
        f"{data.unit} of {year}. If that is not expected, set `intermediate_catch`, or `intermediate_f` (mean F was "
        f"{roughly(data.run.mean_f[-1], 2)} in {year}).",
        "doubt.intermediate_catch",
    )
    answer.warn(
        advised > F_ABOVE_HISTORY * data.catch.max(),
        f"No year's catch has exceeded {roughly(data.catch.max())} {data.unit}, so the advice lies far beyond all "
        "experience of this stock. Check the target F and the recruitment that was assumed.",
        "doubt.advice",
    )


def check_cells(log: Log, tables: Tables) -> None:
    """Values that are impossible beside the catches, or beside the same age's in other years."""

    def cells(faulty: np.ndarray) -> str:
        return listing((f"age {tables.ages[age]} in {tables.years[year]}" for year, age in np.argwhere(faulty)), 4)

    table = tables.table
    if (weightless := (tables.yield_weight == 0) & (table.catch > 0)).any():
        log.add_warning(
            f"Fish were caught but have a weight of 0 at {cells(weightless)}. That understates the catch in weight "
            "and any advice. Fill in those weights, or give `catch_weight`.",
            "doubt.zero_catch_weight",
        )
    for what, weight in (("stock", table.weight), ("catch", tables.catch_weight)):
        usual = np.median(weight, 0) if weight is not None else 0
        if (
            weight is not None
            and (odd := (weight * usual > 0) & ((weight > ODD_CELL * usual) | (weight < usual / ODD_CELL**2))).any()
        ):
            log.add_warning(
                f"The weight in the {what} at {cells(odd)} is out of all proportion to that age's other years. Check "
                "it for a slip or a change of unit.",
                "doubt.weight",
            )
    totals = table.catch.sum(1)
    for year, change in zip(tables.years[1:], np.diff(np.log(np.where(totals > 0, totals, np.nan)))):
        if abs(change) > np.log(OTHER_SCALE):
            log.add_warning(
                f"The numbers caught change more than a hundredfold from {year - 1} to {year}. Check that every year "
                "is in one unit.",
                "doubt.catch_unit",
            )
            break
    if (barren := ~table.maturity.any(1)).any() and not barren.all():
        log.add_warning(f"No age is mature in {listing(tables.years[barren])}. Fill in the maturity.", "doubt.maturity")
