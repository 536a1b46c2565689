"""Numbers that a lesson's text quotes from its outputs.

A text cell lists them in its metadata, under `quotes`, each with the id of the cell that prints it.
"""

import re

import nbformat

NUMBER = re.compile(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?")


def numbers_in(text: str) -> list[str]:
    """The numbers as they are written, whether in prose or in an equation."""
    return NUMBER.findall(text.replace("{,}", ","))


def printed(cell: nbformat.NotebookNode) -> list[float]:
    """Every number in a cell's text outputs, without its sign."""
    texts = (output.get("text") or output.get("data", {}).get("text/plain", "") for output in cell.outputs)
    return [float(number.replace(",", "")) for text in texts if text[:1] != "<" for number in numbers_in(text)]


def rounds_to(value: float, quoted: str) -> bool:
    """Whether the text's number is the value, rounded. Zeros at the end count as rounding, down to two digits."""
    whole, _, decimals = quoted.replace(",", "").partition(".")
    step = 10.0 ** -len(decimals) if decimals else 10 ** (len(whole) - max(len(whole.rstrip("0")), min(2, len(whole))))
    return abs(value - float(quoted.replace(",", ""))) <= 0.5001 * step
