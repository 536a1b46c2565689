"""Notebook parameters: their types and ranges, from text on a command line or values from papermill."""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fishstock.reading.errors import InputError, quoted, suggestion
from fishstock.reading.header_words import NONE, text_of
from fishstock.reading.numbers import plain
from fishstock.reading.sources import Source, from_frame
from fishstock.reading.views import Condition, conditions
from fishstock.reading.worksheets import at_home

Settings = Mapping[str, Any]
Converter = Callable[[Any], Any]
"""Returns the clean value, or raises `ValueError` with what the value must be."""


@dataclass(frozen=True)
class Parameter:
    """`absent` says what happens without it. `keeps_paper` marks one that alters only the simulations.

    `takes_file` marks one whose value may be a file or a DataFrame, and `repeats` one that may be given several times.
    One that `selects` picks out a part of the data, which next season may no longer be the part that is wanted.
    """

    meaning: str
    convert: Converter
    default: Any = None
    absent: str = ""
    keeps_paper: bool = False
    takes_file: bool = False
    repeats: bool = False
    selects: bool = False


def option(default: Any, meaning: str, convert: Converter, absent: str = "", **kinds: bool) -> Any:
    """Declare a field of an `Options` class as a parameter that users can set. `kinds` are a `Parameter`'s flags."""
    return field(default=default, metadata={"parameter": Parameter(meaning, convert, default, absent, **kinds)})


def text(value: Any) -> str:
    """Any single value, as text."""
    if isinstance(value, list | tuple | dict):
        raise ValueError("a single value")
    return text_of(value)


def source(value: Any) -> str | Source:
    """A file's name, or a table in memory."""
    if hasattr(value, "to_dict") and hasattr(value, "schema"):  # polars, whose to_pandas needs pyarrow
        value = value.to_dict(as_series=False)
    is_rows = isinstance(value, list) and bool(value) and all(isinstance(row, dict) for row in value)
    if is_rows or isinstance(value, dict) or hasattr(value, "iloc"):
        return from_frame(value)
    if isinstance(value, list | tuple) or hasattr(value, "ndim") or hasattr(value, "read"):
        raise ValueError("a file's name or a DataFrame")
    return value if isinstance(value, Source) else str(value)


def sources(value: Any) -> str | Source | list[str | Source]:
    """One file or table, or several: as a list, or as names with commas between them."""
    if isinstance(value, str) and "," in value and not at_home(value).exists():
        value = items(value)
    if not isinstance(value, list | tuple):
        return source(value)
    found = [source(one) for one in value]
    if not found:
        raise ValueError("at least one file")
    return found if len(found) > 1 else found[0]


def as_list(value: Any) -> list[Any]:
    """A value that may be one thing or several, as a list of at least one."""
    return value if isinstance(value, list) and value else [value]


def label(value: Any) -> str:
    """A name from the user's data. Unlike other text, it may be the word None."""
    return " / ".join(map(text, value)) if isinstance(value, list | tuple) else text(value)


def headers(value: Any) -> str | list[str]:
    """One header, or several. An empty list, or the word none, says that no column is meant."""
    if isinstance(value, str) and value in (NONE, "[]"):
        return []
    if isinstance(value, str) and value.startswith('["'):
        value = json.loads(value)
    names = [text(one) for one in value] if isinstance(value, list | tuple) else [text(value)]
    return names[0] if len(names) == 1 else names


def row_filter(value: Any) -> str:
    """Conditions on rows, as text such as 'Year=2023|2024' or as a dict such as {"Year": [2023, 2024]}."""
    if isinstance(value, dict):
        lists = {
            name: one if isinstance(one, list | tuple | range) or getattr(one, "ndim", None) == 1 else [one]
            for name, one in value.items()
        }
        value = [Condition(text(name), tuple(map(text, values))) for name, values in lists.items()]
    if isinstance(value, list | tuple):
        value = ",".join(map(str, value))
    return ",".join(map(str, conditions(text(value))))


def number(low: float = -math.inf, high: float = math.inf, inclusive: bool = True, whole: bool = False) -> Converter:
    """A finite number between two limits, which are allowed if `inclusive`."""
    bounds = f"from {low:g} to {high:g}" if inclusive else f"above {low:g} and below {high:g}"
    if high == math.inf:
        bounds = f"of at least {low:g}" if inclusive else f"above {low:g}"

    def convert(value: Any) -> float:
        try:
            result = math.nan if isinstance(value, bool) else float(plain(str(value)))
        except ValueError:
            result = math.nan
        inside = low <= result <= high if inclusive else low < result < high
        if not (inside and math.isfinite(result)) or (whole and result != int(result)):
            raise ValueError(f"a whole number {bounds}" if whole else f"a number {bounds}")
        return int(result) if whole else result

    return convert


POSITIVE, SHARE = number(0, 1e30, inclusive=False), number(0, 1, inclusive=False)
YEAR = number(1, 9999, whole=True)


def choice(*options: str) -> Converter:
    """One of a few words, in any case."""

    def convert(value: Any) -> str:
        word = re.sub(r"[- ]", "_", plain(str(value)).strip().lower())
        if word not in options:
            raise ValueError("one of " + ", ".join(f"'{option}'" for option in options))
        return word

    return convert


def flag(value: Any) -> bool:
    """True or false, in the usual spellings."""
    return choice("true", "false", "yes", "no", "1", "0")(value) in ("true", "yes", "1")


def items(value: Any) -> list[str]:
    """A list, or text with commas and optional brackets."""
    value = value.tolist() if hasattr(value, "tolist") else value
    parts = value if isinstance(value, list | tuple | range) else re.split(r"[,;、]", text(value).strip("[]() "))
    return [item for part in parts if (item := text(part).strip("'\" "))]


def number_range(value: Any) -> list[float]:
    """A low and a high value, neither negative."""
    try:
        low, high = map(number(0), items(value))
    except ValueError:
        low = high = math.nan
    if not low <= high:
        raise ValueError("two numbers of at least 0, the lower first, such as 0,0.01")
    return [low, high]


def mapping(value: Any) -> dict[str, str]:
    """A dict, its JSON, or text such as 'catch=Landings,effort=Boats'."""
    if isinstance(value, str):
        try:
            value = json.loads(value)
        except ValueError:
            # A comma starts a new pair only if a name follows, so headers may hold commas.
            pairs = re.split(r"""[,;]\s*(?=['"]?\w+['"]?\s*[=:])""", value.strip("{} "))
            split = [[part.strip("'\" ") for part in re.split(r"[=:]", pair, maxsplit=1)] for pair in pairs]
            value = dict(split) if all(len(pair) == 2 for pair in split) else None
    if not isinstance(value, dict):
        raise ValueError("pairs of our name and your header, such as catch=Landings,effort=Boats")
    return {str(name).strip().lower(): _header_text(header) for name, header in value.items()}


def _header_text(header: Any) -> str:
    if isinstance(header, list | tuple):
        return "+".join(map(text, header))
    return NONE if header is None else text(header)


def reject_unknown(names: Sequence[str], parameters: Mapping[str, Parameter]) -> None:
    """Stop at a name that is no parameter."""
    for name in names:
        if name not in parameters:
            raise InputError(f"{quoted(name)} is not a parameter of this analysis. {suggestion(name, parameters)}")


def clean(given: Mapping[str, Any], parameters: Mapping[str, Parameter]) -> dict[str, Any]:
    """Every parameter's validated value, with defaults for those not given."""
    reject_unknown(list(given), parameters)
    settings = {}
    for name, parameter in parameters.items():
        value = given.get(name)
        if getattr(value, "ndim", None) == 1 and not parameter.takes_file:  # a Series or an array
            value = value.tolist()  # type: ignore[union-attr]
        try:
            unset = value is None or (isinstance(value, str) and value in ("", "None", "null"))
            unset = unset and not (parameter.convert is label and value)
            settings[name] = parameter.default if unset else parameter.convert(value)
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"{name}: must be {error}, not {quoted(value)}. It is {parameter.meaning}.") from None
    return settings
