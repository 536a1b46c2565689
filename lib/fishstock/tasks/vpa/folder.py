"""A stock's own folder, or its Lowestoft index file: which file holds what."""

import os
import re
from dataclasses import replace
from pathlib import Path

from fishstock.reading import lowestoft
from fishstock.reading.errors import Cure, InputError, listing, quoted
from fishstock.reading.parameters import as_list
from fishstock.reading.sources import Data, Source, open_source
from fishstock.reading.worksheets import at_home
from fishstock.tasks.common.stock_files import ROLES
from fishstock.tasks.vpa.options import Options

# An index file lists the total landings first, which a VPA does not need, and two starting values before the surveys.
_INDEX_ORDER = (None, *list(ROLES)[:7], None, None, "indices")
_CATCH_FILE = re.compile(r"(.*?)(?:cn|canum|caa|catage|catch)([ _.-].*|)")
_CATCH_PART = re.compile(r"^[ld]atage|landings|discards|(^|[ _.-])(ln|dn|lanum|dinum)$")
_TABLES = (".dat", ".txt", ".csv", ".tsv", ".xlsx", ".xls", ".ods", ".tun", ".idx", ".ind", "")


def _holds(stem: str) -> str | None:
    words = re.sub(r"[\s_.-]+", " ", stem.casefold()).strip()
    return next((name for name, role in ROLES.items() if re.fullmatch(role.files, words)), None)


def _by_name(files: list[Path]) -> dict[str, list[Path]]:
    """Files under their usual names, which may all start or end with the stock's, as in hadcn.dat and hadsw.dat."""
    stems = [path.stem.casefold() for path in files]
    trims = {("", "")}
    for stem in stems:
        if found := _CATCH_FILE.fullmatch(stem):
            trims.add((found[1], found[2]))

    def named(trim: tuple[str, str]) -> dict[str, list[Path]]:
        roles: dict[str, list[Path]] = {}
        for path, stem in zip(files, stems):
            if name := _holds(stem.removeprefix(trim[0]).removesuffix(trim[1])):
                roles.setdefault(name, []).append(path)
        return roles

    namings = [named(trim) for trim in sorted(trims)]
    best = max(namings, key=len)
    rivals = [roles["catch"] for roles in namings if "catch" in roles and len(roles) == len(best)]
    return best | ({"catch": sorted({path for paths in rivals for path in paths})} if rivals else {})


def _by_index(index: Path, names: list[str], files: list[Path]) -> dict[str, list[Path]]:
    """An index file often names its files in another letter case, or in the folder of the machine that made it."""
    present = {path.name.casefold(): path for path in files}
    roles = {}
    for role, name in zip(_INDEX_ORDER, names):
        if role and name:
            path = present.get(re.split(r"[\\/]", name)[-1].casefold(), index.parent / name.replace("\\", "/"))
            if not path.is_file():
                raise InputError(
                    f"{index.name}: it names {quoted(name)} for {ROLES[role].what}, and there is no such file beside "
                    "it. "
                    "Add it."
                )
            roles[role] = [path]
    return roles


def _index_among(files: list[Path], options: Options) -> list[tuple[Path, list[str]]]:
    found = []
    for path in files:
        if path.suffix.lower() in _TABLES and 0 < path.stat().st_size < 2000:
            try:
                names = lowestoft.read_index(open_source(path, encoding=options.encoding))
            except InputError:
                continue
            if names:
                found.append((path, names))
    return found


def _visible(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$")))


def _given_files(options: Options) -> set[str]:
    return {
        os.path.realpath(one) for name in ROLES for one in as_list(getattr(options, name, None)) if isinstance(one, str)
    }


def _left_beside(path: Path, options: Options) -> tuple[str, ...]:
    """A note on the stock's other files, if a file of catches was given without them."""
    if not (found := _CATCH_FILE.fullmatch(path.stem.casefold())) or not os.access(path.parent, os.R_OK):
        return ()
    (before, after), given, left = found.groups(), _given_files(options), []
    for file in sorted(os.listdir(path.parent)):
        stem, ending = os.path.splitext(file.casefold())
        if ending not in _TABLES or not (stem.startswith(before) and stem.endswith(after)):
            continue
        name, beside = _holds(stem.removeprefix(before).removesuffix(after)), path.parent / file
        if name is None or name == "catch" or getattr(options, name, None) is not None:
            continue
        if beside.is_file() and os.path.realpath(beside) not in given:
            left.append(f"{file} ({ROLES[name].what})")
    if not left:
        return ()
    return (f"The same folder has {listing(left, 9)}. To use such files too, give the folder in place of {path.name}.",)


def _catch_files(folder: Path, stated: str) -> list[Path]:
    paths = [folder / name.strip() for name in ([stated] if (folder / stated).is_file() else stated.split("+"))]
    for path in paths:
        if not path.is_file() or paths.count(path) > 1:
            names = listing((one.name for one in _visible(folder)), 40)
            raise InputError(f"catch_file: {quoted(path.name)} must be named once, and be one of {names}.")
    return paths


def _stock(folder: Path, roles: dict[str, list[Path]], others: list[Path], options: Options) -> Source:
    """The catches, with the other files beside them. A parameter overrides the file that would serve for it."""
    roles = {name: roles[name] for name in ROLES if name in roles and getattr(options, name, None) is None}
    if options.catch_file:
        roles["catch"] = _catch_files(folder if folder.is_dir() else folder.parent, options.catch_file)
    if "catch" not in roles:
        parts = sorted((path for path in others if _CATCH_PART.search(path.stem.casefold())), reverse=True)
        names = (
            ["+".join(path.name for path in parts)]
            if parts
            else [path.name for path in others if not _holds(path.stem)]
        )
        raise InputError(
            f"{folder}: no file of catch at age was found among "
            f"{listing(path.name for path in others) or 'its files'}. Name it with `catch_file`, with a + between any "
            "that must be added, such as landings and discards.",
            cures=[Cure({"catch_file": name}, f"If {name} is the catch at age") for name in names],
        )
    for name, paths in roles.items():
        if len(paths) > 1 and name != "indices" and not (name == "catch" and options.catch_file):
            parameter = "catch_file" if name == "catch" else name
            cures = [
                Cure({parameter: path.name if name == "catch" else str(path)}, f"To use {path.name}") for path in paths
            ]
            raise InputError(
                f"{folder}: {listing(path.name for path in paths)} could each be {ROLES[name].what}. Choose one with "
                f"`{parameter}`.",
                cures=cures,
            )
    used = [f"{listing(path.name for path in paths)} for {ROLES[name].what}" for name, paths in roles.items()]
    notes = [f"The files used were {'; '.join(used)}."]
    taken = {os.path.realpath(path) for paths in roles.values() for path in paths} | _given_files(options)
    if unused := [path.name for path in others if os.path.realpath(path) not in taken]:
        notes.append(f"These files in the folder were not used: {listing(unused, 40)}.")
    beside = {name: [open_source(path, encoding=options.encoding) for path in paths] for name, paths in roles.items()}
    main = beside["catch"].pop(0)
    return replace(main, beside=beside, notes=tuple(notes))


def gather(data: Data, options: Options) -> Source:
    """Open one file, or all those that a folder or an index file holds."""
    if isinstance(data, Source):
        return data
    path = at_home(data)
    if not path.is_dir():
        source = open_source(path, options.sheet, options.encoding)
        if not (names := lowestoft.read_index(source)):
            if options.catch_file:
                raise InputError(
                    f"catch_file: it names a file in a stock's folder. Give the folder in place of {path.name}."
                )
            if re.match(
                r"#\s*ASAP\b", "".join(map(str, next((row for grid in source.worksheets for row in grid.top), [])))
            ):
                raise InputError(
                    f"{path.name}: this is an input file of the model ASAP, which we do not read. Copy its catch at "
                    "age, "
                    "weights, maturity, natural mortality and surveys into CSV files in one folder, and give that."
                )
            return replace(source, notes=(*source.notes, *_left_beside(path, options)))
        others = [one for one in _visible(path.parent) if one.name != path.name]
        return _stock(path, _by_index(path, names, others), others, options)
    files = _visible(path)
    indexes = _index_among(files, options)
    if len(indexes) > 1:
        raise InputError(
            f"{path}: it has several index files ({listing(one.name for one, _ in indexes)}). Give one in place of "
            "the folder."
        )
    if indexes:
        return gather(indexes[0][0], options)
    return _stock(path, _by_name([one for one in files if one.suffix.lower() in _TABLES]), files, options)
