"""The sizes of the units that headers name."""

import re
from functools import cache

from fishstock.reading.numbers import plain
from fishstock.reading.units import KILOGRAMS, MULTIPLES

_MULTIPLES = {r"10\^?9": 1e9, r"10\^?6": 1e6, **MULTIPLES, r"000|10\^?3": 1e3}


def _multiple(unit: str) -> float | None:
    return next((value for pattern, value in _MULTIPLES.items() if re.search(pattern, unit)), None)


def amount(text: str) -> float:
    """How many plain units text such as '100 hooks' or 'thousands' stands for."""
    digits = re.match(r"\d[\d,]*(?![\d^])", text.strip())
    return (float(digits[0].replace(",", "")) if digits else 0) or _multiple(text) or 1.0


def kilograms(unit: str) -> float | None:
    """The weight of a unit such as 'kt' or 'thousand tonnes'. None if it names none."""
    unit = plain(unit).lower()
    found = (value for pattern, value in KILOGRAMS.items() if re.search(rf"(?<![a-z])({pattern})(?![a-z])", unit))
    return next((value * (_multiple(unit) or 1) for value in found), None)


def animals(unit: str) -> float | None:
    """How many fish a unit such as 'millions' is. None if it does not say."""
    unit = plain(unit).lower()
    return _multiple(unit) or (1.0 if re.fullmatch(r"n|no|numbers?|fish|individuals|尾", unit) else None)


def counted_in(catch_unit: str, weight_unit: str) -> str:
    """The unit of a catch in weight over a mean weight: tonnes over kg gives thousands."""
    catch, fish = kilograms(catch_unit), kilograms(weight_unit)
    names = {1: "fish", 1000: "thousands", 10**6: "millions", 10**9: "billions"}
    plainly = f"{catch_unit or 'catch units'} over {weight_unit or 'weight units'}"
    return names.get(round(catch / fish, 6), plainly) if catch and fish else plainly  # type: ignore[call-overload]


def biomass_unit(number_unit: str, weight_unit: str) -> str:
    """The unit of numbers times weight: thousands of fish and kg give t."""
    count, weight = animals(number_unit), kilograms(weight_unit)
    names = {0.001: "g", 1.0: "kg", 1e3: "t", 1e6: "thousand t", 1e9: "million t"}
    if count and weight and (size := float(f"{count * weight:.6g}")) in names:
        return names[size]
    if count or weight:
        return f"{number_unit if count else 'catch numbers'} × {weight_unit if weight else 'weight'}"
    return "units of weight"


@cache
def fish_unit(unit: str) -> str:
    """A unit of numbers as it follows a value in a sentence: 'thousands' gives 'thousand fish'."""
    names = {1.0: "fish", 1e3: "thousand fish", 1e6: "million fish", 1e9: "billion fish"}
    if kilograms(unit) or "over" in unit:
        return unit
    return names.get(animals(unit) or 0, unit)
