"""Move a set of files into a folder, all or nothing, even if the process is killed on the way."""

import json
import re
import shutil
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

_JOURNAL, _FINISHED = "journal.json", "finished"
Move = tuple[str, str]
"""A file's path before and after, relative to the folder."""


def new_staging(folder: Path) -> Path:
    """Not `mkdtemp`: on Windows, files made under that stay unreadable to colleagues."""
    staging = folder / f".fishstock-{uuid.uuid4().hex}"
    staging.mkdir()
    return staging


def _plan(folder: Path, staging: str, names: list[str], remove: list[str], rename: Mapping[str, str]) -> list[Move]:
    moves = list(rename.items())
    for index, name in enumerate([*names, *remove]):
        if (folder / name).exists() and name not in rename:
            moves.append((name, f"{staging}/old{index}"))
        if index < len(names):
            moves.append((f"{staging}/new{index}", name))
    return moves


def _move(folder: Path, source: str, target: str) -> None:
    (folder / target).parent.mkdir(parents=True, exist_ok=True)
    (folder / source).replace(folder / target)


def _finish(folder: Path, staging: Path, moves: list[Move]) -> None:
    (staging / _FINISHED).touch()
    for path in sorted(staging.iterdir(), key=lambda path: path.name == _FINISHED):
        path.unlink()
    staging.rmdir()
    for parent in (parent for source, _ in moves for parent in Path(source).parents[:-1]):
        with suppress(OSError):  # it still holds something
            (folder / parent).rmdir()


def swap(
    folder: Path, files: Mapping[str, bytes], remove: Iterable[str] = (), rename: Mapping[str, str] | None = None
) -> None:
    """Stage the files beside their places, then move them in. Any failure or interrupt undoes every move.

    The moves are written down first, so that `recover` can finish them after a kill.
    """
    folder.mkdir(parents=True, exist_ok=True)
    staging = new_staging(folder)
    started: list[Move] = []
    try:
        for index, content in enumerate(files.values()):
            (staging / f"new{index}").write_bytes(content)
        moves = _plan(folder, staging.name, list(files), list(remove), rename or {})
        (staging / _JOURNAL).write_text(json.dumps(moves))
        for move in moves:
            started.append(move)
            _move(folder, *move)
    except BaseException:
        for source, target in reversed(started):
            if (folder / target).exists() and not (folder / source).exists():
                (folder / target).replace(folder / source)
        (staging / _JOURNAL).unlink(missing_ok=True)
        shutil.rmtree(staging)
        raise
    _finish(folder, staging, moves)


def unfinished(folder: Path) -> list[Path]:
    """The staging folders that runs have left in a folder, or are still using."""
    found = (path for path in folder.glob(".fishstock-*") if re.fullmatch(r"\.fishstock-[0-9a-f]{32}", path.name))
    return [path for path in found if path.is_dir() and not path.is_symlink()]


def recover(folder: Path, staging: Path) -> None:
    """Finish the moves of a run that was killed. The caller must hold the folder's lock."""
    moves: list[Move] = []
    with suppress(OSError, ValueError, TypeError):  # it was killed before its journal was whole
        moves = [(str(source), str(target)) for source, target in json.loads((staging / _JOURNAL).read_text())]
    if not all((folder / name).resolve().is_relative_to(folder.resolve()) for move in moves for name in move):
        return
    if (staging / _FINISHED).exists():
        _finish(folder, staging, moves)
        return
    if (not moves and not any(staging.glob("new*"))) or (not moves and any(staging.glob("old*"))):
        return  # another run is testing the folder, or these are results that nothing else holds
    for source, target in moves:
        if (folder / source).exists() and not (folder / target).exists():
            _move(folder, source, target)
    _finish(folder, staging, moves)
