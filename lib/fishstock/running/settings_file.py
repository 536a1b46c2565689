"""Settings files: `-f stock.yaml`, and the `settings.yaml` that every run writes."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from fishstock.presenting import folder
from fishstock.reading.errors import InputError, quoted
from fishstock.reading.header_words import text_of
from fishstock.reading.parameters import Settings, as_list, clean
from fishstock.reading.records import Log
from fishstock.reading.sources import Source
from fishstock.reading.worksheets import at_home, decode, read_bytes
from fishstock.running.route import Route
from fishstock.running.saved_reading import OF_THE_FILE, Saved, digests, selecting

_DETECTED = "# Detected in the data. A new file is checked against these. To insist on one, move it to the next part."
_STATED, _DIGESTS = "# Stated by you.", "# Digests of the data:"
NAMES = ("settings.yaml", "settings.fishstock.yaml")


class _TextLoader(yaml.BaseLoader):
    """Every value stays text, so that 010 and NO are not turned into 8 and False, and no tag can make an object."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()
        if isinstance(event, yaml.AliasEvent) or getattr(event, "tag", None) not in (None, "!"):
            raise yaml.MarkedYAMLError(problem="tags and aliases are not allowed", problem_mark=event.start_mark)
        return super().compose_node(parent, index)

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"{quoted(key.value)} appears twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _parse(path: Path) -> dict[str, Any]:
    try:
        content = yaml.load(decode(read_bytes(path), path.name, None)[0], _TextLoader) or {}
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path.name}{line}: {error.problem}. Write each parameter once, as name: value.") from None
    except (yaml.YAMLError, RecursionError):
        content = None
    if not isinstance(content, dict):
        raise InputError(f"{path.name}: it is no list of parameters. Write one on each line, as confidence: 0.9.")
    return {name: value for name, value in content.items() if value not in ("~", "")}


def read(route: Route, path: Path) -> tuple[list[Path], dict[str, Any]]:
    """A settings file's data files, and its other parameters. Its paths are taken from its own folder."""
    content = _parse(path := at_home(path))

    def located(name: Any) -> Any:
        return os.path.normpath(path.parent / os.path.expanduser(name)) if isinstance(name, str) else name

    data = as_list(content.pop("data")) if "data" in content else []
    if not all(isinstance(name, str) for name in data):
        raise InputError(f"{path.name}: `data` must be a file's name, or a list of names.")
    try:
        settings = clean(content, route.parameters)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    settings = route.with_files(settings, located) | {"output_dir": located(settings["output_dir"])}
    return [Path(located(name)) for name in data], route.given(settings)


def saved_in(path: Path, settings: Settings) -> Saved | None:
    """What a file that a run wrote expects of new data. Earlier releases did not mark what they had detected."""
    text = decode(read_bytes(at_home(path)), path.name, None)[0]
    if _DETECTED in text:
        names = re.findall(r"(?m)^(\w+):", text.partition(_DETECTED)[2].partition(_STATED)[0])
    elif {"layout", "by"} <= settings.keys() or text.startswith("# The settings of this run"):
        names = list(OF_THE_FILE)
    else:
        return None
    detected = {name: settings[name] for name in names if name in settings}
    return Saved(detected, _DETECTED in text, text.partition(_DIGESTS)[2].partition("\n")[0].split())


def as_columns(source: Source) -> dict[str, list[str]]:
    """A table in memory, as a settings file or a notebook's parameter holds it."""
    header, *rows = source.worksheets[0].all_rows
    return {text_of(name): [text_of(row[at]) for row in rows] for at, name in enumerate(header)}


def spelt_out(logs: Sequence[Log]) -> dict[str, Any]:
    """The parts of the reading on which all the seasons agree."""
    reading = dict(logs[0].reading)
    for log in logs:
        if log.reading != reading:
            reading = {name: value for name, value in reading.items() if log.reading.get(name) == value}
        for name in ("encoding", "decimal"):  # these would apply to the other files too
            if any(other.reading.get(name) != reading.get(name) for other in log.others):
                reading.pop(name, None)
    return {name: value for name, value in reading.items() if value != {}}


def _relative(path: Any, out: Path) -> Any:
    if isinstance(path, Source):
        return as_columns(path)
    whole = at_home(path).resolve()
    try:
        return Path(os.path.relpath(whole, out.resolve())).as_posix()
    except ValueError:  # on Windows, it is on another drive
        return whole.as_posix()


def _whole(value: Any) -> Any:
    """Such as 3 for 3.0, as a person would write an age."""
    if isinstance(value, list):
        return [_whole(one) for one in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def written(
    route: Route, data: Sequence[Any], settings: Settings, seasons: Sequence[tuple[Any, Log]], out: Path
) -> dict[str, bytes]:
    """The file that repeats a run. It takes another name if the user has a settings.yaml of their own in `out`."""
    logs = [log for _, log in seasons]
    name = NAMES[(out / NAMES[0]).exists() and NAMES[0] not in folder.owned_files(out)]
    files = [_relative(path, out) for path in data if not isinstance(path, Source)]
    given = route.given(
        route.with_files({**settings, "data": None, "output_dir": None}, lambda path: _relative(path, out))
    )
    content = ({"data": files if files[1:] else files[0]} if files else {}) | given | spelt_out(logs)
    if settings["by"] is not None and not any(log.reading.get("by") for log in logs):
        content["by"] = settings["by"]
    lines = [
        "# The settings of this run, with the reading of its data spelt out. Paths start from this file's folder.",
        f"# To repeat it on new data: fishstock run {route.name} NEW_FILE -f {name} --out NEW_FOLDER",
    ]
    if "layout" not in content or "by" not in content:
        lines.append("# The files were read in different ways, so only what they share is spelt out.")
    content = {name: _whole(value) for name, value in content.items()}
    if selecting(route, content) and len(seasons) <= 20:
        lines.append(" ".join([_DIGESTS, *dict.fromkeys(part for season in seasons for part in digests(*season))]))
    # The parts are marked by comments, so that papermill and other programs can still take the file as it is.
    detected = {key: value for key, value in content.items() if key != "data" and settings.get(key) is None}
    stated = {key: value for key, value in content.items() if key not in detected}
    for heading, part in ((_DETECTED, detected), (_STATED, stated)):
        lines += [
            "",
            heading,
            yaml.safe_dump(part, allow_unicode=True, sort_keys=False, width=120).strip() if part else "",
        ]
    return {name: "\n".join([*lines, ""]).encode()}
