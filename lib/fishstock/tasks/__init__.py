"""One folder for each task, found by listing this package. Each folder's `__init__` declares a `TASK`.

`base` has the interface that a task fills in, and `common` has what several tasks share.
"""

from importlib import import_module
from pkgutil import iter_modules

from fishstock.tasks.base import Task

_FOLDERS = [folder.name for folder in iter_modules(__path__) if folder.ispkg and folder.name != "common"]
_FOUND: list[Task] = [import_module(f"{__name__}.{name}").TASK for name in _FOLDERS]
TASKS = {task.name: task for task in sorted(_FOUND, key=lambda task: task.order)}
