"""Classic fish stock assessment, in four parts. Each imports only from those below it.

- `running`: the command line and the papermill runner.
- `presenting`: answers, figures, tables and the comparison with the print.
- `reading`: users' files and parameters, to clean and validated inputs.
- `methods`: arrays in, frozen dataclasses out.
"""

from importlib.metadata import version

from fishstock import _aliases  # noqa: F401

__version__ = version("fishstock")
