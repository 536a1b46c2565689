"""Hold a new file against the reading that a settings file saved, and say where the two part."""

import hashlib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from fishstock.reading.errors import Caution, InputError, listing, quoted
from fishstock.reading.header_words import NONE
from fishstock.reading.numbers import parse_number
from fishstock.reading.parameters import Settings, as_list
from fishstock.reading.records import Log, Records
from fishstock.reading.sources import Data
from fishstock.reading.table import DECIMAL_MARKS
from fishstock.running.pipeline import Case, cases_in, stem
from fishstock.running.route import Route
from fishstock.tasks.base import Previewable

OF_THE_FILE = ("sheet", "encoding", "decimal", "date_order", "by", "columns", "layout")


@dataclass(frozen=True)
class Saved:
    """What a settings file expects. `detected` has the values that its user may not have stated.

    If it `is_certain`, the file says which those are. `digests` are those of the earlier run's files and of its data.
    """

    detected: Mapping[str, Any]
    is_certain: bool = False
    digests: Collection[str] = ()

    def without(self, names: Collection[str]) -> "Saved":
        """The same, once the user has stated these on the command line."""
        return replace(self, detected={name: value for name, value in self.detected.items() if name not in names})


def digests(inputs: Any, log: Log) -> tuple[str, str]:
    """Short digests of a season's file, and of the values that were taken from it."""
    columns = inputs.as_columns() if isinstance(inputs, Previewable) else {"file": [log.sha256]}
    values = repr([list(map(str, column)) for column in columns.values()])
    return log.sha256[:8], hashlib.sha256(values.encode()).hexdigest()[:8]


def selecting(route: Route, settings: Settings) -> list[str]:
    """The parameters that pick out a part of the file."""
    return [name for name, parameter in route.parameters.items() if parameter.selects and settings.get(name)]


def _words(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} from {quoted(text)}" for name, text in value.items() if text != NONE) or "none"
    return listing(map(quoted, as_list(value))) if value else "none"


def _differences(saved: Mapping[str, Any], found: Mapping[str, Any]) -> Iterator[tuple[str, str, str]]:
    """Each parameter that differs, with its saved and its new value in words."""
    for name in OF_THE_FILE:
        if name in saved and (name in found or name == "encoding"):
            old, new = saved[name], found.get(name, "utf-8")
            if name == "columns":
                old, new = (
                    {role: text for role, text in one.items() if other.get(role) != text}
                    for one, other in ((old, new), (new, old))
                )
            if _words(old) != _words(new):
                yield name, _words(old), _words(new)


def _unaided(route: Route, path: Data, settings: Settings, names: Collection[str]) -> Records | InputError:
    try:
        return route.sheet(path, {**settings, **dict.fromkeys(names)})
    except InputError as error:
        return error


def _turns_marks_to_thousands(records: Records, decimal: str) -> bool:
    texts = {cell for row in records.rows for cell in row.cells.values() if isinstance(cell, str)}
    pairs = ((parse_number(text, decimal), parse_number(text, ",."[decimal == ","])) for text in texts)
    return records.decimal is None and any(own and other and own > other for own, other in pairs)


def _doubts(route: Route, path: Data, settings: Settings, saved: Saved, file: str) -> Iterator[str]:
    """How the file would be read without the saved values: without all at once or, failing that, each in turn."""
    names = [name for name in OF_THE_FILE if name in saved.detected]
    tried = [(names, _unaided(route, path, settings, names))]
    if isinstance(tried[0][1], InputError):
        tried = [
            ([name], _unaided(route, path, settings, [name])) for name in names if name not in ("columns", "layout")
        ]
    for names, found in tried:
        if isinstance(found, InputError):
            others = [cure.parameters["sheet"] for cure in found.cures if "sheet" in cure.parameters]
            if others := [quoted(sheet) for sheet in others if sheet != settings["sheet"]]:
                yield (
                    f"The settings file chose the sheet {quoted(settings['sheet'])}, but {listing(others)} can hold "
                    "such data too. Choose with `sheet`."
                )
            continue
        if "decimal" in names and _turns_marks_to_thousands(found, mark := settings["decimal"]):
            text = (
                f"The settings file's decimal mark {mark!r} makes the other mark a thousands separator here, and so "
                "those values 1,000 times larger. Set `decimal` to say which is right."
            )
            if saved.is_certain:
                raise InputError(f"{file}: {text}", cures=DECIMAL_MARKS)
            yield text
        for name, old, new in _differences({name: saved.detected[name] for name in names}, found.log.reading):
            if name not in ("columns", "layout", "encoding"):
                yield (
                    f"`{name}` was taken from the settings file as {old}, but this file suggests {new}. Set it to say "
                    "which is right."
                )


def checked_cases(saved: Saved, route: Route, path: Data, name: str, settings: Settings) -> list[Case]:
    """The seasons of a file under the saved reading or, if that no longer fits, under the file's own."""
    dropped: list[str] = []
    if "encoding" in saved.detected:
        found = _unaided(route, path, settings, ["encoding"])
        dropped = ["encoding"] if isinstance(found, Records) and found.log.format.startswith("utf") else []
    cases = cases_in(route, path, name, {**settings, **dict.fromkeys(dropped)})
    if not any(case.loaded for case in cases):
        dropped = [name for name in OF_THE_FILE if name in saved.detected]
        afresh = cases_in(route, path, name, {**settings, **dict.fromkeys(dropped)})
        if not any(case.loaded for case in afresh):
            return cases
        cases = afresh
    loaded = [case.loaded for case in cases if case.loaded]
    log, own = loaded[0][1], {**settings, **dict.fromkeys(dropped)}
    compared = {name: settings[name] for name in ("columns", *dropped) if settings.get(name)}
    warnings = [
        f"This file was not read as the settings file says. `{name}` was {old}, and is now {new}."
        for name, old, new in _differences(compared, log.reading)
        if name != "encoding" or not _is_ascii(log)
    ]
    try:
        warnings += _doubts(route, path, own, saved.without(dropped), log.file)
    except InputError as error:
        return [Case(name or stem(path), path, error=error.message, refusal=error)]
    found_digests = [digests(*one) for one in loaded] if selecting(route, settings) and saved.digests else []
    if (
        found_digests
        and not warnings
        and all(file not in saved.digests and values in saved.digests for file, values in found_digests)
    ):
        chosen = listing(f"`{name}`" for name in selecting(route, settings))
        warnings.append(
            f"The file has changed, but the part that {chosen} selects has not, so this is the earlier answer again. "
            "Check that choice."
        )
    for case in cases:
        case.detected_afresh = dropped
        if case.loaded:
            case.loaded[1].warnings[:0] = [Caution(text, "settings.reading_differs") for text in warnings]
    return cases


def _is_ascii(log: Log) -> bool:
    """Then the encoding makes no difference."""
    return "".join([*log.columns.values(), *log.ignored_columns]).isascii()
