"""The executable papers: a notebook's `Study`, the checks against published values, and all that runs one."""
