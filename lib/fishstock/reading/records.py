"""A file's data rows, the seasons that they fall into, and the log of how they were read."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from fishstock.reading.errors import Caution, Cure, InputError, listing, quoted
from fishstock.reading.header_words import name_at, spelt
from fishstock.reading.rows import Row


@dataclass(frozen=True)
class Doubt:
    """A warning, and the settings that would settle it. One that `stops` is a refusal."""

    warning: str
    cures: Sequence[Cure]
    stops: bool = False


@dataclass
class Log:
    """What was read, for the report. `notes` say what was done to the data, and `warnings` what to doubt.

    `others` are the logs of any further files. `reading` has the parameters that spell out how this one was read.
    `doubts` are the warnings that a setting would settle, and `derived` the columns that no one header holds.
    `role_names` has the words for any roles that this layout calls by other names.
    """

    file: str
    sha256: str
    format: str
    layout: str
    header_row: int
    columns: dict[str, str]
    ignored_columns: list[str]
    rows_used: int = 0
    left_out: list[tuple[int, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    others: list["Log"] = field(default_factory=list)
    reading: dict[str, Any] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    derived: tuple[str, ...] = ()
    role_names: Mapping[str, str] = field(default_factory=dict)

    def add_warning(self, warning: str, code: str) -> None:
        """Warn of something in the data."""
        self.warnings.append(Caution(warning, code))

    def doubt(self, warning: str, *cures: Cure, stops: bool = False, code: str = "") -> None:
        """Warn of something that one of the `cures` would settle."""
        self.add_warning(warning, code)
        self.doubts.append(Doubt(warning, cures, stops))

    def stop_if_in_doubt(self, name: str) -> None:
        """Refuse the file `name` at the first doubt that `stops`."""
        for doubt in self.doubts:
            if doubt.stops:
                raise InputError(f"{name}: {doubt.warning}", cures=doubt.cures)

    @property
    def summary(self) -> str:
        """One line: which columns were used as what, and which were not."""
        sources = {name: text if name in self.derived else quoted(text) for name, text in self.columns.items()}
        roles = {name: self.role_names.get(name, name) for name in self.columns}
        used = [role if role == self.columns[name] else f"{role} from {sources[name]}" for name, role in roles.items()]
        unused = f" Unused: {listing(map(quoted, self.ignored_columns), 30)}." if self.ignored_columns else ""
        sheet = self.reading.get("sheet")
        file = f"{self.file}, sheet {quoted(sheet)}" if sheet and ", sheet " not in self.file else self.file
        return f"Read {file} ({self.layout}): {', '.join(used)}.{unused}"

    def copy(self) -> "Log":
        """One that a single season can add to."""
        twin = copy(self)
        for name in ("columns", "left_out", "notes", "warnings", "others", "reading", "doubts"):
            setattr(twin, name, getattr(self, name).copy())
        return twin


@dataclass(frozen=True)
class Records:
    """Unparsed data rows, with the conventions that the whole file shows (None where it leaves doubt).

    `headers` has every column's, and `label_headers` those that name the seasons. `companions` are further files,
    split into the same seasons if they have any. Seasons that are `brief` share one report.
    """

    name: str
    rows: list[Row]
    units: dict[str, str]
    decimal: str | None
    date_order: str | None
    year: int | None
    log: Log
    headers: Sequence[str] = ()
    label_headers: Sequence[str] = ()
    companions: Mapping[str, "Records"] = field(default_factory=dict)
    brief: bool = False

    def unused(self) -> list[int]:
        """The positions of the columns that have no use yet."""
        ignored = self.log.ignored_columns
        return [index for index, header in enumerate(self.headers) if header in ignored] if ignored else []

    def also_by(self, position: int) -> Cure:
        """The setting that adds a column to those that name the seasons."""
        named = [*self.log.reading.get("by", self.label_headers), spelt(self.headers, [position])]
        return Cure({"by": named}, f"To analyse each value of {quoted(self.headers[position])} apart")

    def split_by(self, positions: Sequence[int]) -> "Records":
        """The same rows, with these columns added to those that name the seasons."""
        rows = []
        for row in self.rows:
            labels = (*row.labels, *(name_at(row.raw, position) for position in positions))
            rows.append(replace(row, labels=labels, season=" / ".join(filter(None, labels))))
        added, log = [self.headers[position] for position in positions], self.log.copy()
        log.ignored_columns = [header for header in log.ignored_columns if header not in added]
        settled = [one for one in log.doubts if any({*cure.parameters.get("by", ())} & {*added} for cure in one.cures)]
        log.warnings = [text for text in log.warnings if text not in [one.warning for one in settled]]
        log.doubts = [one for one in log.doubts if one not in settled]
        if added:
            log.columns["seasons"] = ", ".join([*self.label_headers, *added])
        return replace(self, rows=rows, log=log, label_headers=[*self.label_headers, *added])

    def seasons(self) -> dict[str, "Records"]:
        """The rows of each season, in the file's order."""
        groups: dict[str, list[Row]] = {}
        for row in self.rows:
            groups.setdefault(row.season, []).append(row)
        # A row that was left out is reported with the season above it; one above them all, with each.
        numbers = [row.number for row in self.rows]
        left_out: dict[str | None, list[tuple[int, str]]] = defaultdict(list)
        for entry in sorted(self.log.left_out):
            above = bisect(numbers, entry[0])
            left_out[self.rows[above - 1].season if above else None].append(entry)
        doubts = _near_twins([rows[0] for rows in groups.values()])
        others = {name: records.seasons() for name, records in self.companions.items()}
        return {
            season: replace(
                self,
                rows=rows,
                log=replace(
                    self.log, left_out=left_out[None] + left_out[season], warnings=self.log.warnings + doubts[season]
                ),
                companions={name: own[key] for name, own in others.items() for key in ("", season) if key in own},
            )
            for season, rows in groups.items()
        }


def _near_twins(firsts: list[Row]) -> dict[str, list[str]]:
    """A warning for each season whose name has a part that another spells almost alike, as a slip in typing would."""
    spellings: dict[tuple[int, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for row in firsts:
        for at, label in enumerate(row.labels):
            spellings[at, " ".join(label.casefold().split()).rstrip(".,")][label].append(row.season)
    doubts: dict[str, list[str]] = defaultdict(list)
    for twins in (twins for twins in spellings.values() if len(twins) > 1):
        for season in chain(*twins.values()):
            doubts[season].append(
                Caution(
                    f"{' and '.join(map(quoted, twins))} were kept apart. If they are one, spell them alike.",
                    "read.near_twins",
                )
            )
    return doubts
