"""Last year's results, from the folder that its run wrote."""

import csv
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fishstock.reading.errors import InputError
from fishstock.reading.worksheets import at_home

SERIES = ("ssb", "mean_f", "recruits")
_LISTS = ("years", *SERIES, "projected_years", *(f"projected_{name}" for name in (*SERIES, "catch")))
_NUMBERS = ("advice_year", "advised_catch", "advised_f", "target_f")


@dataclass(frozen=True)
class Previous:
    """`series` has each quantity by year. The projection stands in for the years after `last_year`."""

    last_year: int
    series: dict[str, dict[int, float]]
    values: dict[str, float | None]


def _from_summary(path: Path) -> dict[str, Any]:
    """A run with --summary-only leaves its series in one cell each, with spaces between the values."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    lists = {key: [float(word or "nan") for word in row[key].split(" ")] for key in _LISTS if row.get(key)}
    return lists | {key: float(row[key]) for key in _NUMBERS if row.get(key)}


def read_previous(name: str) -> Previous:
    """From a folder with one stock's `results.json` or `summary.csv`."""
    folder = at_home(name)
    folder = folder.parent if folder.is_file() else folder
    try:
        whole = folder / "results.json"
        results = json.loads(whole.read_bytes()) if whole.exists() else _from_summary(folder / "summary.csv")
        series: dict[str, dict[int, float]] = {key: {} for key in (*SERIES, "catch")}
        for prefix in ("projected_", ""):
            for key, own in series.items():
                pairs = zip(results.get(f"{prefix}years") or (), results.get(f"{prefix}{key}") or ())
                own |= {int(year): float(value) for year, value in pairs if value is not None}
        last_year = int(results["years"][-1])
        if last_year not in series["ssb"]:
            raise LookupError
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        raise InputError(
            f"previous: {folder} holds no results of one stock's VPA with a spawning biomass. Give the folder that "
            "last year's run wrote."
        ) from None
    return Previous(last_year, series, {key: results.get(key) for key in _NUMBERS})
