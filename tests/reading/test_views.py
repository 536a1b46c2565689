"""The rows that `where` keeps."""

import pandas as pd
import pytest
from pytest import approx

import fishstock
from fishstock import InputError
from helpers import BASS

SEASON = {"day": list(range(1, 11)), "catch": BASS, "effort": [7] * 10}


def test_where_keeps_rows_and_lists_the_values_when_it_keeps_none():
    frame = pd.concat([pd.DataFrame(SEASON).assign(gear="trap"), pd.DataFrame(SEASON).assign(gear="seine", catch=5)])
    frame = frame.reset_index(drop=True)
    for where in ("gear=trap", "gear!=seine", {"gear": ["trap", "pot"]}):
        assert fishstock.depletion(frame, where=where).estimate == approx(1139, abs=0.5)
    with pytest.raises(InputError, match=r"'trap'.*'seine'|'seine'.*'trap'"):
        fishstock.depletion(frame, where="gear=net")
