"""Users' files and parameters, turned into validated inputs for the methods.

A file passes through `grid` (bytes to cells), `headers` (cells to named columns), `sheet` (which rows are
data) and `table` (numbers and dates); `inputs` applies each notebook's own rules. Anything wrong or
ambiguous raises `InputError`. Nothing here imports a slow package, so that bad input is refused at once.
"""
