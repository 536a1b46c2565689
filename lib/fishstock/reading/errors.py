"""The one error that users are meant to see, the warnings, and the wording that both share."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any


class Caution(str):
    """The text of a warning, with the `code` by which a program can know it however it is worded."""

    code: str

    def __new__(cls, text: str, code: str = "") -> "Caution":
        caution = super().__new__(cls, text)
        caution.code = code or getattr(text, "code", "other")
        return caution


@dataclass(frozen=True)
class Cure:
    """Parameters that would settle a doubt, and `when` they are right, such as "If 'Kept' is the catch".

    `task` names another task to run. A cure that is not `likely` rests on nothing but the lack of a better one.
    """

    parameters: Mapping[str, Any]
    when: str = ""
    task: str = ""
    likely: bool = True


class InputError(ValueError):
    """Bad or ambiguous input. The message says where, what is wrong, and the cure.

    `cures` are the settings that may put it right. `advice` has those that do, written as calls for the caller.
    `row` is set if the file was understood, and one of its values is at fault.
    """

    def __init__(self, *message: object, cures: Iterable[Cure] = (), row: int | None = None) -> None:
        super().__init__(*message)
        self.row = row
        self.cures = list(cures)
        self.advice: list[str] = []

    @property
    def message(self) -> str:
        """What is wrong, without the advice."""
        return " ".join(map(str, self.args))

    def __str__(self) -> str:
        return "\n".join([self.message, *self.advice])

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return [f"InputError: {self}"]


def suggestion(word: str, options: Iterable[str]) -> str:
    """A sentence that offers the nearest option, or else lists them."""
    options = list(options)
    nearest = get_close_matches(word.lower(), options, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(options)}."


def quoted(value: object) -> str:
    """A user's value for a message: short, on one line, and with no control characters."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(values: Iterable[object], most: int = 8) -> str:
    """The first few values, and a count of the rest."""
    items = [str(value) for value in values]
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")


def counted(count: int, noun: str) -> str:
    """Such as '1 row' or '1,200 rows'."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


class MissingColumn(InputError):
    """The file lacks a column, so it may be of another layout altogether. `matched` counts the columns that it has."""

    def __init__(self, finding: str, advice: str, cures: Iterable[Cure] = (), matched: int = 0) -> None:
        super().__init__(finding, advice, cures=cures)
        self.finding = finding
        self.matched = matched

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, vars(self)
