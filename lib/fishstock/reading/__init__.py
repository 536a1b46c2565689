"""Users' files, DataFrames and parameters, turned into validated tables.

`worksheets` turns bytes into cells. In `_readings`, each task proposes a reading of them, and one is chosen. It is
applied through `headers` (cells to named columns), `records` (which rows are data) and `table` (numbers and dates).
Anything wrong or ambiguous raises `InputError`. Nothing here imports a slow package, so bad input is refused at once.
"""
