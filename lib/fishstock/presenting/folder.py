"""Write a set of results into a folder, all or nothing, without losing anything that is not ours.

A hidden manifest lists our files with their hashes. It is how a rerun tells a stale result, which it removes,
from a user's file or a result that the user has edited, which it keeps.
"""

import hashlib
import json
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import AbstractContextManager
from itertools import count
from pathlib import Path

from fishstock.presenting.locations import ROOT
from fishstock.presenting.moves import new_staging, recover, swap, unfinished
from fishstock.reading.errors import InputError

Files = Mapping[str, bytes]
"""Content by path, relative to the folder and with forward slashes."""

REDIRECT = "FISHSTOCK_REDIRECT"
"""If this variable names a folder, a notebook writes there, and leaves the real destination to its caller."""
HANDOFF = ".inputs.pickle"
"""In that folder, the caller may leave the season that it has read, which spares the notebook the whole file."""


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _inside(folder: Path, name: str) -> bool:
    return (folder / name).resolve().is_relative_to(folder.resolve()) and not (folder / name).is_symlink()


def _manifest_name(scope: str) -> str:
    return f".fishstock-{scope}.json"


def owned_files(folder: Path, scope: str = "run", spelt_as: Iterable[str] = ()) -> dict[str, str]:
    """Our files in a folder, with their hashes. Where the disk ignores case, they take the spelling of `spelt_as`."""
    try:
        listed = json.loads((folder / _manifest_name(scope)).read_bytes())
        owned = {name: digest for name, digest in listed.items() if _inside(folder, name) and (folder / name).is_file()}
    except (OSError, ValueError, AttributeError):
        return {}
    folded = {_fold(name): name for name in owned}
    for name in set(spelt_as) - owned.keys():
        if (old := folded.get(_fold(name))) and (folder / name).exists() and (folder / name).samefile(folder / old):
            owned[name] = owned.pop(old)
    return owned


def _fold(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def locked(folder: Path) -> AbstractContextManager[object]:
    """While this is held, no other run changes the folder."""
    from filelock import FileLock

    folder.mkdir(parents=True, exist_ok=True)
    return FileLock(folder.resolve() / ".fishstock.lock", is_singleton=True, mode=0o666)


def read_tree(folder: Path) -> dict[str, bytes]:
    """Every file under a folder."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file()
    }


def check_destination(folder: Path, names: Iterable[str], scope: str = "run", inputs: Iterable[Path] = ()) -> None:
    """Stop if writing `names` would overwrite a user's file, an input, or the papers' committed outputs."""
    names = list(names)
    if folder.is_dir() and unfinished(folder):
        with locked(folder):
            for staging in unfinished(folder):
                recover(folder, staging)
    target, owned = folder.resolve(), owned_files(folder, scope, names)
    if any(target.is_relative_to(ROOT / part) for part in ("data", "figures")) or target == ROOT:
        raise InputError(f"{folder}: the papers' own files are kept here. Choose another output folder.")
    existing = next(path for path in (target, *target.parents) if path.exists())
    try:
        new_staging(existing).rmdir()  # on Windows, only a real write tells
    except OSError:
        raise InputError(f"{existing}: is not a folder that can be written to. Choose another output folder.") from None
    if clashes := {path.resolve() for path in inputs} & {(target / name).resolve() for name in owned}:
        raise InputError(
            f"{min(clashes)}: this input is an earlier result, which the run would replace. Copy it elsewhere."
        )
    for name in names:
        blocked = any((folder / parent).is_file() for parent in Path(name).parents)
        if blocked or not _inside(folder, name) or ((folder / name).exists() and name not in owned):
            raise InputError(
                f"{folder / name}: something that is not ours is in the way. Move it, or choose another folder."
            )


def publish(
    folder: Path,
    files: Files,
    scope: str = "run",
    keep: Collection[str] = (),
    aside: str = "",
    removed: Callable[[list[str]], object] = lambda names: None,
) -> list[str]:
    """Replace our earlier results, except those named in `keep`. Returns the new names of any edited ones.

    With `aside`, all earlier results move to that subfolder instead. `removed` is told which were deleted.
    """
    check_destination(folder, [], scope)
    with locked(folder):
        check_destination(folder, files, scope)
        owned, manifest = owned_files(folder, scope, files), _manifest_name(scope)
        moved = {name: f"{aside}/{name}" for name in [*owned, manifest]} if aside and owned else {}
        owned = {} if aside else owned
        edited = {name for name, digest in owned.items() if _digest((folder / name).read_bytes()) != digest}
        rename = {}
        for name in edited & files.keys():
            options = (Path(name).with_suffix(f".edited-{number}{Path(name).suffix}") for number in count(1))
            rename[name] = next(option for option in options if not (folder / option).exists()).as_posix()
        listed = {name: owned[name] for name in keep if name in owned}
        listed |= {name: _digest(content) for name, content in files.items()}
        stale = sorted(owned.keys() - listed.keys() - edited)
        swap(folder, {manifest: json.dumps(listed, indent=1).encode(), **files}, stale, moved | rename)
    removed(stale)
    return sorted(rename.values())


def write_new(folder: Path, files: Files) -> None:
    """Write files that are the user's from then on. Stops before overwriting one that differs."""
    fresh = {
        n: content
        for n, content in files.items()
        if not ((folder / n).is_file() and (folder / n).read_bytes() == content)
    }
    for name in fresh:
        if (folder / name).exists():
            raise InputError(f"{folder / name}: it exists already. Move it, or choose another folder with --out.")
    swap(folder, fresh)
