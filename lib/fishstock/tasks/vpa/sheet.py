"""The first page of an advice sheet: what the forecast assumes, the reference points, and the options in words."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from fishstock.tasks.base import Exhibit
from fishstock.tasks.common.units import fish_unit
from fishstock.tasks.vpa.fit import TableInput

if TYPE_CHECKING:
    from fishstock.tasks.vpa.advice import Advice


def option_words(data: TableInput, advice: "Advice") -> dict[str, str]:
    """The headers of the table of options, with their years, and the full name of each row."""
    year, last = advice.year, data.tables.years[-1]
    words = {
        "catch": f"Catch in {year}",
        "mean_f": f"Mean F in {year}",
        "next_ssb": f"Spawning biomass in {year + 1}",
        "catch_change": f"Catch against {last} (%)",
        "ssb_change": f"Biomass against {year} (%)",
        "risk": f"Chance below limit in {year + 1} (%)",
        "advice": "Advice: spare the limit",
        "rule": "The sloping rule alone" if advice.is_lowered else "Advice: the harvest rule",
        "zero": "No fishing",
        "status quo": f"F as in the last {data.assessment.terminal_years} years",
        "target": "The full target F",
        "limit": f"Biomass at the limit in {year + 1}",
        "trigger": f"Biomass at the trigger in {year + 1}",
    }
    further = [name for name in advice.options if name not in words]
    return words | {name: name.replace("F ", "An F of ").replace("catch ", "A catch of ") for name in further}


def basis_tables(data: TableInput, advice: "Advice") -> dict[str, Exhibit]:
    """The forecast's assumptions and the reference points, each with where it came from."""
    import pandas as pd

    options, rule, found, year = data.options, advice.rule, advice.projection, advice.year
    by_f = "given" if options.intermediate_f is not None else "recent mean"
    by_catch = options.intermediate_catch is not None
    recruits = f"{advice.recruits.form.replace('_', '-')}, {'fitted' if advice.recruits.is_fitted else 'given'}"
    assumed = {
        f"Mean F in {year - 1}": (advice.intermediate_f, "from the catch" if by_catch else by_f),
        f"Catch in {year - 1}": (found["catch"][0], "given" if by_catch else "from that F"),
        f"Recruits in {year - 1}": (found["recruits"][0], recruits),
        f"Recruits in {year}": (found["recruits"][1], recruits),
        f"Spawning biomass in {year}": (found["ssb"][1], "forecast"),
    }
    names = {"target_f": "Target F", "ssb_target": "Target biomass", "ssb_trigger": "Trigger biomass"}
    names |= {"ssb_limit": "Limit biomass", "ssb_ban": "Biomass for a ban"}
    computed = "40% of spawning per recruit" if rule.is_proxy else "from MSY"
    points = {
        words: (
            value,
            "given" if getattr(options, name) else computed if name == "target_f" or rule.msy else "the limit",
        )
        for name, words in names.items()
        if (value := getattr(rule, name))
    }

    def exhibit(rows: Mapping[str, tuple[float, str]], caption: str) -> Exhibit:
        frame = pd.DataFrame.from_dict(rows, "index", columns=["value", "basis"]).rename_axis("quantity")
        return Exhibit(frame, caption, {name: name.capitalize() for name in ("quantity", "value", "basis")})

    return {
        "assumptions": exhibit(assumed, f"What the forecast assumes. Recruits are in {fish_unit(data.tables.unit)}."),
        "reference_points": exhibit(points, f"Reference points. Biomass and catch are in {data.unit}."),
    }
