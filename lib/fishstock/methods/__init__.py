"""The estimators: arrays in, frozen dataclasses out. No files, no plots, no paper's constants.

Impossible arguments raise `ValueError`. Valid data that support no estimate give NaN, and the result's
`problem` says why in a sentence. A VPA, which has no one result to mark, raises `NoSolution` instead. A
limit that the data do not bound is infinite.
"""
