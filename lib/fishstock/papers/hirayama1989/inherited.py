"""The values that the authors worked from their own tables, worked in the same way."""

from collections.abc import Mapping
from statistics import mean

import pandas as pd

from fishstock.presenting.locations import ROOT


def worked_out(published: Mapping[tuple[str, str], str]) -> dict[tuple[str, str], float]:
    """100 q0 f on each day, with the hours raised to the fleet, the mean of those, and the summaries of Table 4."""
    q0, found = float(published["text", "1986 q0"]), {}
    for day in pd.read_csv(ROOT / "data/raw/hirayama1989/abalone_1986.csv").to_dict("records"):
        hours = day["sampled_hours"] * day["fishers"] / day["sampled_fishers"]
        found["table_05", f"{day['date']}/percent"] = 100 * q0 * hours
    means = [("table_05", "1986 mean/percent"), ("text", "1986 mean exploitation")]
    found |= dict.fromkeys(means, mean(found.values()))
    for column, chosen in {"1985 c25": "0.8", "1986 c20": "0.0"}.items():
        for name in ("N0", "q"):
            values = {
                f"{nu / 10:.1f}": float(published["table_04", f"{nu / 10:.1f}/{column} {name}"]) for nu in range(11)
            }
            changes = [100 * (value / values[chosen] - 1) for value in values.values()]
            found |= {
                ("text", f"{column[:4]} {name}/rise"): max(changes),
                ("text", f"{column[:4]} {name}/fall"): -min(changes),
            }
    return found
