"""Settings files: `-f stock.yaml`, and the `settings.yaml` that every run writes."""

import os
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
from fishstock.reading.worksheets import decode, read_bytes
from fishstock.running.route import Route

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
    content = _parse(path := path.expanduser())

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
    whole = Path(path).expanduser().resolve()
    try:
        return Path(os.path.relpath(whole, out.resolve())).as_posix()
    except ValueError:  # on Windows, it is on another drive
        return whole.as_posix()


def _whole(value: Any) -> Any:
    """Such as 3 for 3.0, as a person would write an age."""
    if isinstance(value, list):
        return [_whole(one) for one in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def written(route: Route, data: Sequence[Any], settings: Settings, logs: Sequence[Log], out: Path) -> dict[str, bytes]:
    """The file that repeats a run. It takes another name if the user has a settings.yaml of their own in `out`."""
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
    body = yaml.safe_dump(content, allow_unicode=True, sort_keys=False, width=120) if content else ""
    return {name: "\n".join([*lines, body]).encode()}
