"""The words of units: of weight, of numbers, of their multiples, and of whatever else a header measures."""

import re
from functools import lru_cache

from fishstock.reading.numbers import as_typed, plain

KILOGRAMS = {
    r"kt|kilotonnes?": 1e6,
    r"t|mt|tonnes?|tons?|トン": 1e3,
    r"kgs?|kilos?|kilograms?|キロ": 1.0,
    r"g|grams?": 1e-3,
    r"lbs?|pounds?": 0.45359237,
}
MULTIPLES = {
    r"billions?": 1e9,
    r"億": 1e8,
    r"millions?|mill?": 1e6,
    r"万": 1e4,
    r"thousands?|千": 1e3,
    r"hundreds?|百": 1e2,
    r"tens?|十": 1e1,
}
WEIGHT, MULTIPLE = "|".join(KILOGRAMS), "|".join(MULTIPLES)
NUMBER = r"n|no|numbers?"
TIME = r"h|hrs?|hours"
_MULTIPLES_IN_A_NAME = rf"(?:(?:{MULTIPLE}|10+(?: ?000)*|000s?|10\^\d)(?: of)? ?)*"
ENDING = re.compile(
    rf"(?: in | |(?<=[^ -~]))({_MULTIPLES_IN_A_NAME}(?:{WEIGHT}|{NUMBER}|thousands?|millions?)"
    rf"|{TIME}|weight|boats|k?m2|ha|years?|yr|m|%|pct)$"
)
"""A unit at the end of a header, without brackets."""
NOT_A_COUNT = re.compile(r"\b(s|mins?|minutes|h|duration|g|kg|grams?|biomass|mass|mm|cm|秒|重量)\b")
IN_A_ROW = re.compile(r"-*|[(\[].*[)\]]|kg|[gtnhm%]|to[a-z]+|[a-z-]+s|number|count|[^ -~]{1,3}")
"""What a cell may hold in a row of units below the header."""
_WEIGHED = re.compile(rf"(?<![a-z])({WEIGHT}|weight|biomass)(?![a-z])|重量")
_COUNTED = re.compile(r"number|thousand|million|000|尾|個体", re.IGNORECASE)


_ANIMALS = rf"{NUMBER}|nos|fish(?:es)?|ind(?:ividuals)?|animals|recruits|尾|匹|個体"
_FACTOR = re.compile(
    r"[x×*]? ?(?:(?:10 ?(?:\^|\*\*)|1e\+?0?)(?P<power>\d\d?)|(?P<zeros>['’]?000(?:,?000)*)'?s?"
    rf"|(?P<digits>[1-9]\d*(?:[, ]\d{{3}})*)'?s?|(?P<word>{MULTIPLE})(?![a-z]))(?: of)? ?"
)
_REMARK = re.compile(
    rf"^(?:\w+ )?in |^(?:units?|単位) ?: ?|\b(?:at )?age[ -]?\d+\b"
    r"|\b(?:metric|(?:live|wet|round|whole|gutted) w(?:eigh)?t)\b"
    rf"|(?:/| per ) ?(?:{_ANIMALS})$|^(?:{NUMBER}),? (?:of |in )?(?=\S)"
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


def _factors(text: str) -> tuple[float, str]:
    """The product of the multiples that some text starts with, and the rest of it."""
    product = 1.0
    while found := _FACTOR.match(text):
        if found["power"]:
            product *= 10.0 ** int(found["power"])
        elif found["word"]:
            product *= next(size for words, size in MULTIPLES.items() if re.fullmatch(words, found["word"]))
        else:
            product *= float(re.sub(r"\D", "", found["digits"] or f"1{found['zeros']}"))
        text = text[found.end() :]
    return product, text


def _tidied(unit: str) -> str:
    text = re.sub("(?<=10)[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0].translate(_RAISED), as_typed(unit).lower())
    return _REMARK.sub("", text).strip(" ,;.")


def amount(text: str) -> float:
    """How many plain units text such as '100 hooks' or 'thousands' stands for."""
    return _factors(_tidied(text))[0]


@lru_cache(maxsize=1024)
def size_of(unit: str) -> tuple[str, float] | None:
    """A unit as ("kg", its kilograms) or ("fish", its number). None unless every part of it is understood."""
    before, rest = _factors(text := _tidied(unit))
    base = re.match(rf"(?:({WEIGHT})|{_ANIMALS})(?![a-z])[ ,]*(?:in )?", rest)
    after, rest = _factors(rest[base.end() :] if base else rest)
    multiple = before * after
    # Any other number is more likely a year, an age or a gear's size than a multiple.
    if rest or not text or not re.fullmatch("10*", f"{multiple:.0f}") or (multiple == 1 and not base):
        return None
    if base and base[1]:
        return "kg", multiple * next(size for words, size in KILOGRAMS.items() if re.fullmatch(words, base[1]))
    return "fish", multiple


def with_slash(text: str) -> str:
    """Text in which a rate such as 'kg h⁻¹' is written 'kg/h'."""
    return re.sub(r"[ ·.]*((?:\d[\d,]* ?)?[^\W\d¹]+)(?:\^?[-−]1|⁻¹)(?!\d)", r"/\1", as_typed(text))


@lru_cache(maxsize=1024)
def means_weight(text: str) -> bool:
    """Whether a header or a unit says that the values are weights."""
    return bool(_WEIGHED.search(plain(text).casefold().replace("_", " ")))


def means_numbers(text: str) -> bool:
    """Whether a title has a word that suggests numbers of fish."""
    return bool(_COUNTED.search(text))
