"""The sizes of the units that headers name."""

import re
from functools import cache

from fishstock.reading.units import size_of


def kilograms(unit: str) -> float | None:
    """The weight of a unit such as 'kt' or '100 tonnes'. None if it is no known weight."""
    kind, size = size_of(unit) or ("", None)
    return size if kind == "kg" else None


def animals(unit: str) -> float | None:
    """How many fish a unit such as 'millions' is. None if it is no known number."""
    kind, size = size_of(unit) or ("", None)
    return size if kind == "fish" else None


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
    if count and weight and re.fullmatch("10+", f"{size:.12g}"):
        return f"units of {size / 1000:,.0f} t" if size > 1000 else f"units of {size:g} kg"
    if count or weight or weight_unit or number_unit not in ("", "catch units"):
        numbers = "catch numbers" if number_unit in ("", "catch units") else number_unit
        return _after_a_value(f"{numbers} × {weight_unit or 'weight'}")
    return "units of weight"


def _after_a_value(unit: str) -> str:
    """'52 100 kg' would read as one number."""
    return f"units of {unit}" if unit[:1].isdigit() else unit


@cache
def fish_unit(unit: str) -> str:
    """A unit of numbers as it follows a value in a sentence: 'thousands' gives 'thousand fish'."""
    names = {1.0: "fish", 1e3: "thousand fish", 1e6: "million fish", 1e9: "billion fish"}
    return names.get(animals(unit) or 0) or _after_a_value(unit)
