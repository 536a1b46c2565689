"""The comparison of computed values with the published ones."""

import csv
import hashlib
import math
import operator
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

_MEANINGS = {
    "exact": "it agrees to the last published digit",
    "close": "it is within a stated tolerance",
    "erratum": "the published value is itself wrong",
    "unexplained": "it differs, and we do not know why",
    "unprinted": "the data behind it were not published",
    "calibrated": "a constant was fitted to it, so its agreement proves little",
    "inherited": "it follows from other published values, which differ from ours",
    "inferred": "it differs from ours, and would agree if one input is as we infer it",
}
STATUSES = tuple(_MEANINGS)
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

    @property
    def agrees(self) -> bool:
        """Whether the computed value rounds to the published one."""
        return self.status == "exact" or (self.status == "calibrated" and self.tolerance == half_unit(self.printed))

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


def _agreement(record: Mapping[str, str], value: float) -> tuple[float, str]:
    """The tolerance that applies to a value, and whether it is exact, close or changed."""
    printed, stated = record["printed"], float(record["tolerance"] or 0)
    if claim := _CLAIM.fullmatch(printed):
        return 0.0, "exact" if _RELATIONS[claim[1]](value, float(claim[2])) else "changed"
    # The slack lets a true tie, such as 82.5 printed as 83, count on every processor.
    if (gap := abs(value - float(printed)) * (1 - 1e-9)) <= half_unit(printed):
        return half_unit(printed), "exact"
    return max(stated, half_unit(printed)), "close" if gap <= stated else "changed"


def judge(record: Mapping[str, str], computed: float | None, from_published: float | None = None) -> Check:
    """The status that a value earns. One that fits no status, or has drifted from its pin, is `changed`.

    An `inherited` value must agree with `from_published`, which is what the other published values give for it.
    """
    printed, expected = record["printed"], record["status"]
    value, pinned = math.nan if computed is None else computed, float(record["pinned"] or "nan")
    is_pinned = abs(value - pinned) <= float(record["drift"] or PINNED_TO * abs(pinned))
    if expected == "unprinted" or (expected == "erratum" and not record["pinned"]):  # an input can be wrong too
        tolerance, status = math.nan, expected if computed is None else "changed"
    elif expected == "inherited":
        tolerance, status = _agreement(record, math.nan if from_published is None else from_published)
        status = expected if status != "changed" and is_pinned else "changed"
    else:
        tolerance, status = _agreement(record, value)
        if expected == "calibrated" and status != "changed":
            status = expected
        # A simulated value is judged by its pin alone, so that chance cannot carry it across a rounding boundary.
        if (
            (status == "changed" or record["drift"])
            and expected in ("erratum", "unexplained", "inferred")
            and is_pinned
        ):
            status = expected
    return Check(record["item"], record["cell"], printed, value, tolerance, status, record["note"], expected, pinned)


def digest(records: Iterable[Mapping[str, str]]) -> str:
    """A fingerprint of the published digits, whatever their status."""
    lines = sorted(f"{record['item']}|{record['cell']}|{record['printed']}" for record in records)
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def seal(records: Sequence[Mapping[str, str]]) -> str:
    """The content of `published.sha256`: the digest of all the rows, and then a short one of each."""
    return f"{digest(records)}\n{' '.join(digest([record])[:6] for record in records)}\n"


def _check_seal(records: Sequence[Mapping[str, str]], published: Path) -> None:
    path = published.with_suffix(".sha256")
    whole, *rows = path.read_text().split() if path.exists() else [digest(records)]
    if whole != digest(records):
        changed = [one for one in records if rows and digest([one])[:6] not in rows]
        named = "; ".join(f"{one['item']} {one['cell']} is now {one['printed']}" for one in changed[:10])
        raise CheckFailed(
            f"A published value in {published.name} has changed: {named or 'a row is missing'}. If that corrects our "
            f"transcription, write {path.name} again with fishstock.compendium.checks.seal."
        )


def key_to(statuses: Iterable[str]) -> str:
    """Each status in a few words."""
    return " ".join(f"{status.capitalize()}: {_MEANINGS[status]}." for status in statuses)


def run_checks(
    published: Path,
    computed: Mapping[tuple[str, str], float],
    from_published: Mapping[tuple[str, str], float] | None = None,
    also_allowed: Mapping[tuple[str, str], Mapping[str, str]] | None = None,
) -> list[Check]:
    """Judge every printed value, and raise `CheckFailed` unless all have their expected status and their digits.

    `also_allowed` has another status, with its tolerance and pin, for some cells.
    """
    records = read_records(published)
    _check_seal(records, published)
    checks = []
    for record in records:
        cell = (record["item"], record["cell"])
        check = judge(record, computed.get(cell), (from_published or {}).get(cell))
        if check.status != check.expected and also_allowed and cell in also_allowed:
            check = judge({**record, **also_allowed[cell]}, computed.get(cell))
        checks.append(check)
    if failed := [check for check in checks if check.status != check.expected]:
        lines = [
            f"  {check.item} {check.cell}: printed {check.printed}, "
            f"{'not computed' if math.isnan(check.computed) else f'computed {check.computed:.7g}'}, "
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


def departures(
    published: Path, statuses: Collection[str] = ("erratum", "inferred", "unexplained", "unprinted", "inherited")
) -> list[list[str]]:
    """The values that differ from ours. Cells that share a cause share a row, which shows the first of them."""
    groups: dict[tuple[str, str, str], list[dict[str, str]]] = {}
    for record in read_records(published):
        if record["status"] in statuses:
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


def count_faults(records: Iterable[Mapping[str, str]]) -> int:
    """The distinct faults behind the errata and the inferred values. Cells with one cause share a note."""
    return len({record["note"] for record in records if record["status"] in ("erratum", "inferred")})
