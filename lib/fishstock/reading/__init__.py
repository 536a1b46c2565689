"""Users' files, DataFrames and parameters, turned into validated tables.

`worksheets` turns bytes into cells, and a task proposes one of the `readings` of them. That is applied through
`headers` (cells to named columns), `extraction` (which rows are data) and `table` (numbers and dates). Anything wrong
or ambiguous raises `InputError`. Nothing here imports a slow package, so bad input is refused at once.
"""
