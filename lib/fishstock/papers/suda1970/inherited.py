"""The steps by which Suda worked one published column from others, which are a sharper test than a tolerance."""

import math
import re
from collections.abc import Mapping

Cell = tuple[str, str]
_BIGEYE, _ALBACORE = ("table_06", "table_07", "table_09"), ("table_05", "table_08")


def _albacore_spawning(row: str) -> float:
    """0.7028 exp(-(6 - t_c) F), with the exponential from four-figure tables."""
    found = re.fullmatch(r"(?:age (\d), )?([\d.]+)", row)
    return 0.7028 * round(math.exp(-(6 - float(found[1] or 3.8)) * float(found[2])), 4) if found else math.nan


def worked_out(published: Mapping[Cell, str]) -> dict[Cell, float]:
    """Each such cell, from the published cells before it. It is NaN where one of those is missing."""

    def value(item: str, row: str, column: str) -> float:
        return float(published.get((item, f"{row}/{column}"), "nan"))

    found = {}
    for item, cell in published:
        row, _, column = cell.rpartition("/")
        if item in _BIGEYE + _ALBACORE and column == "Y":
            found[item, cell] = value(item, row, "R") * value(item, row, "Y_per_R") / (100 if item in _BIGEYE else 1)
        elif item in _BIGEYE and column == "R":
            found[item, cell] = 44.883 * value(item, row, "S") * math.exp(-0.0136 * value(item, row, "S"))
        elif item in _ALBACORE and column == "R":
            ratio = value("table_03", row, "albacore") if item == "table_05" else value(item, row, "S_per_R")
            found[item, cell] = value(item, row, "S") / ratio
        elif (item, column) in (("table_08", "S_per_R"), ("table_03", "albacore")):
            found[item, cell] = _albacore_spawning(row)
        elif item == "table_10" and column.startswith("albacore"):
            found[item, cell] = value("table_05", row, "Y") / (float(row) if column.endswith("cpue") else 1)
        elif item == "table_10":
            found[item, cell] = value("table_06", row, "Y") / (float(row) if column.endswith("cpue") else 1)
    return found
