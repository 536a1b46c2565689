"""The comparison of computed values with the print."""

import csv
import math
import operator
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

STATUSES = ("exact", "close", "erratum", "unexplained", "unprinted")
COLUMNS = ("item", "cell", "printed", "computed", "tolerance", "status", "note")
PINNED_TO = 1e-5
_CLAIM = re.compile(r"(<=|>=|<|>)(.+)")
_RELATIONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}


class CheckFailed(AssertionError):
    """A printed value no longer has the status that `published.csv` expects of it."""


@dataclass(frozen=True)
class Check:
    """One printed value beside its computed one. `expected` and `pinned` come from `published.csv`."""

    item: str
    cell: str
    printed: str
    computed: float
    tolerance: float
    status: str
    note: str
    expected: str
    pinned: float

    def row(self) -> list[object]:
        """Its line in `checks.csv`."""
        return [getattr(self, column) for column in COLUMNS]


def read_records(path: Path) -> list[dict[str, str]]:
    """One of our own CSV files, with every value as text."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def half_unit(printed: str) -> float:
    """Half a unit in the last printed digit."""
    return 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)


def judge(record: Mapping[str, str], computed: float | None) -> Check:
    """The status that a value earns. One that fits no status, or has drifted from its pin, is `changed`."""
    printed, expected = record["printed"], record["status"]
    value, pinned = math.nan if computed is None else computed, float(record["pinned"] or "nan")
    stated = float(record["tolerance"] or 0)
    if expected == "unprinted":
        tolerance, status = math.nan, "unprinted" if computed is None else "changed"
    elif claim := _CLAIM.fullmatch(printed):
        tolerance, status = 0.0, "exact" if _RELATIONS[claim[1]](value, float(claim[2])) else "changed"
    # The slack lets a true tie, such as 82.5 printed as 83, count on every processor.
    elif (gap := abs(value - float(printed)) * (1 - 1e-9)) <= half_unit(printed):
        tolerance, status = half_unit(printed), "exact"
    else:
        tolerance, status = max(stated, half_unit(printed)), "close" if gap <= stated else "changed"
    drift = float(record["drift"] or PINNED_TO * abs(pinned))
    # A simulated value is judged by its pin alone, so that chance cannot carry it across a rounding boundary.
    if (
        (status == "changed" or record["drift"])
        and expected in ("erratum", "unexplained")
        and abs(value - pinned) <= drift
    ):
        status = expected
    return Check(record["item"], record["cell"], printed, value, tolerance, status, record["note"], expected, pinned)


def run_checks(published: Path, computed: Mapping[tuple[str, str], float]) -> list[Check]:
    """Judge every printed value, and raise `CheckFailed` unless all have their expected status."""
    checks = [judge(record, computed.get((record["item"], record["cell"]))) for record in read_records(published)]
    if failed := [check for check in checks if check.status != check.expected]:
        lines = [
            f"  {check.item} {check.cell}: printed {check.printed}, computed {check.computed:.7g}, "
            f"expected {check.expected}, now {check.status}"
            for check in failed[:20]
        ]
        raise CheckFailed("\n".join([f"{len(failed)} of {len(checks)} printed values changed status:", *lines]))
    return checks


def item_title(item: str) -> str:
    """table_03 as Table 3, and fig_02_1 as Fig. 2-1."""
    kind, _, number = item.partition("_")
    return {"table": "Table ", "fig": "Fig. ", "text": "Text", "": ""}[kind] + number.lstrip("0").replace("_", "-")


def tally(records: list[dict[str, str]]) -> list[int]:
    """How many have each of `STATUSES`."""
    return [sum(record["status"] == status for record in records) for status in STATUSES]


DEPARTURE_COLUMNS = ("where", "status", "printed", "computed", "evidence")


def departures(published: Path) -> list[list[str]]:
    """The values that do not reproduce. Cells that share a cause share a row, which shows the first of them."""
    groups: dict[tuple[str, str, str], list[dict[str, str]]] = {}
    for record in read_records(published):
        if record["status"] not in ("exact", "close"):
            groups.setdefault((record["item"], record["status"], record["note"]), []).append(record)
    return [
        [
            f"{item_title(item)}, {first['cell']}" + (f" and {len(others)} more" if others else ""),
            status,
            first["printed"] or "–",
            f"{float(first['pinned']):.5g}" if first["pinned"] else "–",
            note,
        ]
        for (item, status, note), (first, *others) in groups.items()
    ]
