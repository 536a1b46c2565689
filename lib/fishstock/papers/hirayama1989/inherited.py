"""The exploitation rates of 1986, worked from the published catchability as the authors worked them."""

from collections.abc import Mapping
from statistics import mean

import pandas as pd

from fishstock.presenting.locations import ROOT


def worked_out(published: Mapping[tuple[str, str], str]) -> dict[tuple[str, str], float]:
    """100 q0 f on each day, with the hours raised to the fleet, and the mean of those."""
    q0, found = float(published["text", "1986 q0"]), {}
    for day in pd.read_csv(ROOT / "data/raw/hirayama1989/abalone_1986.csv").to_dict("records"):
        hours = day["sampled_hours"] * day["fishers"] / day["sampled_fishers"]
        found["table_05", f"{day['date']}/percent"] = 100 * q0 * hours
    means = [("table_05", "1986 mean/percent"), ("text", "1986 mean exploitation")]
    return found | dict.fromkeys(means, mean(found.values()))
