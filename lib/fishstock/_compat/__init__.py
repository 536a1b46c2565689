"""All that exists only for earlier releases. Only the front doors and `Study` call it.

`aliases` keeps the old import paths, `routes` the papers' keys and each task's released parameters and result keys, and
`study` the skipping of cells that the notebooks of earlier releases need. The rest stands behind old names.
"""
