"""Ages, passes and periods as people label them."""

import re
from functools import lru_cache

from fishstock.reading.cells import Cell
from fishstock.reading.numbers import label_text, plain

_STEP_WORDS = re.compile(
    r"^(?:day|pass|run|removal|set|period|week|wk|age|第|[prwx])[\s_.#-]*(?=\d)"
    r"|(?<=\d)(?:\s*(?:\+|plus|st|nd|rd|th|pass|run|歳|才|日目?|回目?|期|週目?|月|年[度級]?|以上|魚))+$",
    re.I,
)
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv", "xv")
_WORDED = {word: str(number) for words in (_ORDINALS, _ROMAN) for number, word in enumerate(words, 1)}
_PLUS = re.compile(r"(?<!\de)\+|plus|以上|≥|>=|older|over", re.I)
_AGE = re.compile(
    r"(?:(?:[a-z]+[ _.]?)?age|[xacn]|年齢|≥|>=)?[ _.-]*(\d{1,3})(?:\.0)?[ _-]*(?:歳|才|y|yrs?|years?|group|gp)?魚?"
    r"[ _]*(?:\+|plus|p|以上|\.|(?:and|or|&) (?:older|over))?(?:歳|才|gp)?(?: ?\(.*\))?"
)
_SALMON_AGE = re.compile(r"(?:a|age|x|n)?[ _]?(\d\d?)(?:\.(\d))?", re.IGNORECASE)


@lru_cache(maxsize=4096)
def bare_step(cell: Cell) -> Cell:
    """An age, pass or period without the words around its number: '3歳', 'P3', 'III' and 'third' all give '3'."""
    if not isinstance(cell, str):
        return cell
    word = re.sub(r"^(pass|run|age)[\s_.]+|[\s_.]*(pass|run)$", "", plain(cell).lower())
    return _WORDED.get(word) or _STEP_WORDS.sub("", plain(cell))


def is_plus_group(cell: Cell) -> bool:
    """Whether an age is written as holding all older fish too."""
    return bool(_PLUS.search(plain(str(cell))))


@lru_cache(maxsize=4096)
def age_of(cell: Cell) -> int | None:
    """The age that a label names: 3, age3, X3, III, 3歳 or 6+. None if it is no such thing."""
    text = label_text(cell)
    found = _AGE.fullmatch(text) or _AGE.fullmatch(str(bare_step(text.rstrip("+"))) if text[:1] in "ivx" else "")
    return int(found[1]) if found else None


def total_age(header: str) -> int | None:
    """The years from spawning to return. In the European notation 1.3, they are 1 + 3 and the year in the gravel."""
    if not (found := _SALMON_AGE.fullmatch(header)):
        return None
    return int(found[1]) + int(found[2]) + 1 if found[2] else int(found[1])


def age_within(header: str) -> int | None:
    """The age that stands among the other words of a header, as in 'Recruits at age 3' or R3."""
    found = re.search(r"age\W*(\d+)|(\d+) ?(?:歳|才|y)|^(?:r|rec|recruits?)[ _.]?(\d)$", plain(header).lower())
    return int(next(filter(None, found.groups()))) if found else None
