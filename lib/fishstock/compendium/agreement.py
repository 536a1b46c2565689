"""Whether two versions of an output file differ only as two processors' arithmetic does."""

import base64
import io
import math
import re

import numpy as np
from PIL import Image

# A search for a peak settles only half of a float's digits, and a difference of two such results fewer.
RELATIVE, ABSOLUTE = 1e-6, 1e-10
# A line that moves by a millionth changes the shading of a few pixels at its edge.
MOST_SHADES = 16

_NUMBER = re.compile(r"(?<![\w.])(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(?!\w)")
_IMAGE = re.compile(r'"image/png": "([^"]+)"')


def _same_picture(old: bytes, new: bytes) -> bool:
    if old == new:
        return True
    first, second = (np.asarray(Image.open(io.BytesIO(content)).convert("RGB"), dtype=int) for content in (old, new))
    return first.shape == second.shape and np.abs(first - second).max() <= MOST_SHADES


def _same_numbers(old: str, new: str) -> bool:
    first, second = _NUMBER.split(old), _NUMBER.split(new)
    pairs = zip(first[1::2], second[1::2])
    return first[::2] == second[::2] and all(
        a == b or math.isclose(float(a), float(b), rel_tol=RELATIVE, abs_tol=ABSOLUTE) for a, b in pairs
    )


def agree(name: str, old: bytes, new: bytes) -> bool:
    """Pictures agree to a few shades, and data to a millionth. A notebook's text, being rounded, must be equal."""
    try:
        if name.endswith(".png"):
            return _same_picture(old, new)
        if not name.endswith(".ipynb"):
            return _same_numbers(old.decode(), new.decode())
        first, second = _IMAGE.split(old.decode()), _IMAGE.split(new.decode())
        pictures = zip(map(base64.b64decode, first[1::2]), map(base64.b64decode, second[1::2]))
        return first[::2] == second[::2] and all(_same_picture(*pair) for pair in pictures)
    except (OSError, ValueError):  # the old file is damaged
        return False
