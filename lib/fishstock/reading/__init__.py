"""Users' files, DataFrames and parameters, turned into validated tables.

A file passes through `worksheets` (bytes to cells), `headers` (cells to named columns), `records` (which rows are
data) and `table` (numbers and dates); a `paper` then applies its own rules. Anything wrong or ambiguous raises
`InputError`. Nothing here imports a slow package, so that bad input is refused at once.
"""
