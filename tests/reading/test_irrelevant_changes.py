"""What does not matter in a file never changes its estimate in silence."""

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from pytest import approx

import fishstock
from fishstock import InputError
from helpers import BASS, EXAMPLES

SEASON = {"day": list(range(1, 11)), "catch": BASS, "effort": [7] * 10}
PASSES = {"Upper": [48, 21, 9], "Bridge": [95, 38, 19], "Mouth": [31, 17, 8]}
LONG = pd.DataFrame(
    [(site, n + 1, c) for site, cs in PASSES.items() for n, c in enumerate(cs)], columns=["site", "pass", "catch"]
)
SOUND = {
    "season": ("depletion", pd.DataFrame(SEASON), {}),
    "wide": (
        "removal",
        pd.DataFrame([(site, *cs) for site, cs in PASSES.items()], columns=["site", "pass1", "pass2", "pass3"]),
        {},
    ),
    "passes": ("removal", LONG, {}),
    "fish": (
        "removal",
        LONG.loc[LONG.index.repeat(LONG["catch"]), ["site", "pass"]].assign(length=150).reset_index(drop=True),
        {},
    ),
    "cohort": ("cohort", pd.read_csv(EXAMPLES / "ishioka1985.csv"), {"natural_mortality": 0.2, "terminal_f": 0.5}),
    "pairs": ("stock_recruit", pd.read_csv(EXAMPLES / "suda1970_recruits.csv"), {"recruit_lag": 0}),
    "ages": (
        "sustainable_yield",
        pd.read_csv(EXAMPLES / "suda1970.csv"),
        {"natural_mortality": 0.25, "plus_group": False},
    ),
}
EXTRAS = {
    "observer": lambda rng, n: rng.choice(["Ana", "Bo"], n),
    "water temp": lambda rng, n: rng.uniform(5, 20, n).round(1),
    "record id": lambda rng, n: np.arange(n) + 1001,
    "remarks": lambda rng, n: rng.choice(["", "rain", "net torn"], n),
    "latitude": lambda rng, n: np.full(n, 43.2),
    "project": lambda rng, n: np.full(n, "P-7"),
    "wind": lambda rng, n: rng.integers(0, 6, n),
}
NAMES = st.lists(
    st.sampled_from(["#2", "A-1", "7", "Source pool", "上流", "Note Brook", "Mean's Ford", "1.10", "R. Eden"]),
    min_size=3,
    max_size=3,
    unique=True,
)


def outcome(task, frame, settings):
    """The estimates with their warnings, or None if the reader stopped."""
    try:
        found = fishstock.assess_many(task, frame, **settings)
    except InputError:
        return None
    return found["estimate"].tolist(), set(found["warnings"]) | set(found["error"].dropna())


def test_what_does_not_matter_never_changes_the_estimate_in_silence():
    clean = {name: outcome(*arguments) for name, arguments in SOUND.items()}
    unchanged = []

    @hypothesis_settings(max_examples=200)
    @given(st.sampled_from(list(SOUND)), st.sets(st.sampled_from(list(EXTRAS)), max_size=3), NAMES, st.integers(0, 999))
    def check(name, extras, names, seed):
        (task, frame, settings), rng = SOUND[name], np.random.default_rng(seed)
        frame = frame.assign(**{extra: EXTRAS[extra](rng, len(frame)) for extra in sorted(extras)})
        frame = frame.replace({"site": dict(zip(PASSES, names))})[rng.permutation(frame.columns)]
        found = outcome(task, frame, settings)
        unchanged.append(found is not None and found[0] == approx(clean[name][0]))
        assert unchanged[-1] or found is None or found[1] - clean[name][1]

    check()
    assert np.mean(unchanged) >= 0.8
