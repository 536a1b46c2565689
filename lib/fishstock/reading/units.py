"""The words of units: of weight, of numbers, of their multiples, and of whatever else a header measures."""

import re

from fishstock.reading.numbers import plain

KILOGRAMS = {
    r"kt|kilotonnes?": 1e6,
    r"t|mt|tonnes?|tons?|トン": 1e3,
    r"kgs?|kilos?|kilograms?|キロ": 1.0,
    r"g|grams?": 1e-3,
    r"lbs?|pounds?": 0.45359237,
}
MULTIPLES = {
    r"billions?|十億": 1e9,
    r"億": 1e8,
    r"millions?|mill?|百万": 1e6,
    r"万": 1e4,
    r"thousands?|千": 1e3,
}
WEIGHT, MULTIPLE = "|".join(KILOGRAMS), "|".join(MULTIPLES)
NUMBER = r"n|no|numbers?"
TIME = r"h|hrs?|hours"

ENDING = re.compile(
    rf"(?: in | |(?<=[^ -~]))({WEIGHT}|{NUMBER}|{TIME}|weight|boats|thousands?|millions?|m2|ha|years?|yr|m|%|pct)$"
)
"""A unit at the end of a header, without brackets."""
OF_A_TITLE = re.compile(
    rf"(?:(?:\w+ )?in |units? ?: ?)?((?:(?:thousand|million)s?|'?1?,?000s?|[千万億]|百万)? ?(?:{WEIGHT}|尾)?)",
    re.IGNORECASE,
)
"""The content of a title's brackets, if that is a unit and no remark."""
NOT_A_COUNT = re.compile(r"\b(s|mins?|minutes|h|duration|g|kg|grams?|biomass|mass|mm|cm|秒|重量)\b")
IN_A_ROW = re.compile(r"-*|[(\[].*[)\]]|kg|[gtnhm%]|to[a-z]+|[a-z-]+s|number|count|[^ -~]{1,3}")
"""What a cell may hold in a row of units below the header."""
_WEIGHED = re.compile(rf"(?<![a-z])({WEIGHT}|weight|biomass)(?![a-z])|重量")
_COUNTED = re.compile(r"number|thousand|million|000|尾|個体", re.IGNORECASE)


def means_weight(text: str) -> bool:
    """Whether a header or a unit says that the values are weights."""
    return bool(_WEIGHED.search(plain(text).casefold().replace("_", " ")))


def means_numbers(text: str) -> bool:
    """Whether a title has a word that suggests numbers of fish."""
    return bool(_COUNTED.search(text))
