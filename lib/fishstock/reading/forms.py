"""What a table can look like: its columns, and the headers that are taken to mean them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

TIME_COLUMNS = ("date", "period", "year", "month")
KEY_COLUMNS = ("date", "period", "age", "lower", "pass")
LABEL_COLUMNS = (*TIME_COLUMNS, "diver", "brood", "index", "follows")


@dataclass(frozen=True)
class Column:
    """`names` are its usual headers. `fallbacks` count only when the file has none of those.

    `pattern` matches further headers whole. An unused header that `hint` finds in could change the answer.
    If the column is missing, the headers that `clue` finds in are the first to be offered to the user.
    A column is offered only if its values `could_be` these.
    """

    meaning: str
    names: str
    fallbacks: str = ""
    pattern: str = ""
    hint: str = ""
    clue: str = ""
    could_be: Callable[[Sequence[float]], bool] = bool


@dataclass(frozen=True)
class Form:
    """One layout of a table. `vocabulary` has a `Column` for each of its names."""

    title: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    vocabulary: Mapping[str, Column] = field(default_factory=dict, compare=False, repr=False)

    @property
    def names(self) -> tuple[str, ...]:
        """All its columns."""
        return self.required + self.optional
