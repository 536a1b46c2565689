"""The tests by which a column is taken to name samples or stocks. Each layout then asks what its own rows need."""

import re
from collections.abc import Iterable

from fishstock.reading.header_words import means
from fishstock.reading.headers import Header
from fishstock.reading.numbers import is_number
from fishstock.tasks.common.vocabulary import ANY_FORM, is_headed

MEASURE = re.compile(r"width|depth|temp|seconds|volt|conduct|水温|水深|川幅")


def headed(header: Header, places: Iterable[int], *names: str, surely: bool = True) -> list[int]:
    """Those of some columns whose header is one for any of these `names`."""
    return [at for at in places if any(means(header.cells[at], name, ANY_FORM, surely) for name in names)]


def is_measurement(header: str, values: Iterable[str], marks: str = ".") -> bool:
    """Whether a column holds effort, catch, length or a site's conditions, or fractions with one of these `marks`."""
    has_fractions = any(re.fullmatch(rf"\d*[{marks}]\d+", value) for value in values)
    return has_fractions or is_headed(header, "effort", "catch", "length") or bool(MEASURE.search(header.lower()))


def are_words(values: Iterable[str]) -> bool:
    """Whether none of a column's values is a number."""
    return not any(map(is_number, set(values)))
