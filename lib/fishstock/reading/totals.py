"""What marks a row as a total: its label, or values that are the sum of the others."""

import re
from collections.abc import Sequence
from functools import lru_cache
from math import isclose

from fishstock.reading.cells import Cell
from fishstock.reading.numbers import plain

_TOTAL = r"(?:(?:grand|sub|daily|monthly|season)[ -]?)?total[se]?|sum|summe|gesamt|(?:総合|[合小総累日月年])?計"
_STATISTIC = r"mean|average|avg|median|max|min|sd|平均値?|最大値?|最小値?|標準偏差"
_ONLY_SUM = re.compile(rf"[^\w=]*(?:{_TOTAL})\W*(?:\(.*\))?")
_ONLY_TOTAL = re.compile(rf"[^\w=]*(?:{_TOTAL}|mean|average|平均値?)\W*(?:\(.*\))?")
_MENTIONS_SUMMARY = re.compile(rf"\b(?:{_TOTAL}|{_STATISTIC})\b|[合小総累]計|計$|平均")


@lru_cache(maxsize=4096)
def words_of(cell: Cell) -> str:
    """A cell's text in lower case, without the spaces that pad Japanese words."""
    return re.sub(r"(?<=[^ -~]) +", "", plain(cell).casefold()) if isinstance(cell, str) else ""


@lru_cache(maxsize=4096)
def mentions_summary(cell: Cell) -> bool:
    """Whether it has such a word as total, mean or maximum anywhere."""
    return bool(_MENTIONS_SUMMARY.search(words_of(cell)))


def is_total(label: Cell) -> bool:
    """Whether a label says no more than Total, or Mean."""
    return bool(_ONLY_TOTAL.fullmatch(words_of(label)))


def is_sum(label: Cell) -> bool:
    """Whether a label says no more than Total."""
    return bool(_ONLY_SUM.fullmatch(words_of(label)))


def is_margin(label: Cell) -> bool:
    """Whether it heads a total, or the margin that pandas calls All."""
    return is_total(label) or label == "All"


def ends_with_sum(values: Sequence[float]) -> bool:
    """Whether the last value is the sum of those before it."""
    return isclose(sum(values[:-1]), values[-1], rel_tol=1e-9)
