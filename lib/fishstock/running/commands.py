"""Settings written as a command to paste into a shell, or as a call to paste into Python."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fishstock.presenting.text import shell_word
from fishstock.reading.parameters import as_list, mapping, text
from fishstock.reading.sources import Source
from fishstock.running.route import Route
from fishstock.tasks import TASKS


def _as_text(value: Any) -> str:
    """A value as -p takes it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dict):
        pairs = ",".join(f"{name}={header}" for name, header in value.items())
        return pairs if mapping(pairs) == value else json.dumps(value, ensure_ascii=False)
    if isinstance(value, list):
        parts = [text(one) for one in value]
        return (
            json.dumps(parts, ensure_ascii=False) if any("," in part for part in parts) else ",".join(parts) or "none"
        )
    return text(value)


def _path(path: object) -> str:
    """A name that starts with a dash would be taken for an option."""
    return shell_word(f".{os.sep}{path}" if str(path).startswith("-") else path)


@dataclass(frozen=True)
class Command:
    """What the user typed. `in_file` has the settings that came from `settings_file`."""

    paths: Sequence[object]
    out: object = "out"
    summary_only: bool = False
    settings_file: Path | None = None
    in_file: Mapping[str, Any] = field(default_factory=dict)

    def __call__(self, route: Route, given: Mapping[str, Any]) -> str:
        """The same command for a task with these settings."""
        words = ["fishstock run", route.name, *map(_path, self.paths), "--out", _path(self.out)]
        if self.settings_file and self.in_file.keys() <= route.parameters.keys():
            words += ["-f", _path(self.settings_file)]
            given = {
                name: value
                for name, value in given.items()
                if self.in_file.get(name) != value and not isinstance(value, Source)
            }
        for name, value in given.items():
            for one in as_list(value) if route.parameters[name].repeats else [value]:
                words += ["-p", name, shell_word(_as_text(one))]
        if self.summary_only:
            words.append("--summary-only")
        return " ".join(words)


def python_call(route: Route, given: Mapping[str, Any]) -> str:
    """The call for a task with these settings. A table in memory is written as its parameter's name."""

    def shown(name: str, value: Any) -> str:
        return name if isinstance(as_list(value)[0], Source) else repr(value)

    data = given.get("data")
    arguments = [repr(data) if isinstance(data, str) else "data"]
    arguments += [f"{name}={shown(name, value)}" for name, value in given.items() if name not in ("data", "output_dir")]
    if route.name in TASKS:
        return f"fishstock.{route.name}({', '.join(arguments)})"
    return f"fishstock.assess({route.name!r}, {', '.join(arguments)})"
