"""A committed result is left alone only if the new one differs as another processor's would."""

import base64
import json

import pytest

from fishstock.compendium.agreement import agree
from fishstock.presenting import plots


@pytest.mark.parametrize(
    ("new", "same"),
    [
        (b"n0,7950.12345679,1e-16", True),
        (b"n0,7950.12345678,-3e-17", True),
        (b"n0,7950.2,1e-16", False),
        (b"n1,7950.12345678,1e-16", False),
        (b"n0,7950.12345678,", False),
    ],
)
def test_numbers(new, same):
    assert agree("table.csv", b"n0,7950.12345678,1e-16", new) == same


@pytest.mark.parametrize(("shift", "same"), [(1e-9, True), (0.01, False)])
def test_pictures_alone_and_in_a_notebook(shift, same):
    old, new = (
        plots.png(plots.curves(plots.axes("x", "y", ylim=(0, 1)), [0, 1], {"": [0, y]})) for y in (0.5, 0.5 + shift)
    )
    assert agree("fig.png", old, new) == same
    cells = (json.dumps({"image/png": base64.b64encode(image).decode()}).encode() for image in (old, new))
    assert agree("a.ipynb", *cells) == same
    assert not agree("fig.png", b"damaged", new)
