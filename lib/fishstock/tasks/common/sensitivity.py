"""The sensitivity checks that several tasks make."""

WHAT_IFS = {
    "half_m": "M halved",
    "double_m": "M doubled",
    "half_f": "last F\nhalved",
    "double_f": "last F\ndoubled",
    "other_tuning": "the other\ntuning",
}
