"""The one pipeline, from a request to its results and their files.

A `route` says what was asked for, and `pipeline` reads, validates, fits and explains each sample. The Python functions
(`calls`), the command (`run`) and a notebook's `Study` all take those steps, and `report` makes the files of all three.
"""
