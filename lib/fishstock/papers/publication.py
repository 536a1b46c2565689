"""What a source declares about itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fishstock.presenting.locations import ROOT


@dataclass(frozen=True, kw_only=True)
class Publication:
    """One source and its notebook. `tasks` names the jobs that grew out of it, with the source's own first."""

    key: str
    topic: str
    title: str
    authors: str
    tasks: tuple[str, ...]
    data: str
    """The file of its own data, under the data folder."""
    settings: Mapping[str, Any]
    """The parameters that its results were obtained with."""
    kind: str = ""
    """What its task's inputs must have among their `kinds` for its method to apply, if that can be in doubt."""
    alternatives: tuple[tuple[str, ...], ...] = ()
    """Groups of parameters, of which giving one replaces the source's choice among them."""
    seconds: float = 5
    """Roughly how long its notebook takes, so that the slowest can start first."""

    def suits(self, inputs: object) -> bool:
        """Whether the source's own method applies to a task's inputs."""
        return not self.kind or self.kind in getattr(inputs, "kinds", ())

    @property
    def notebook(self) -> Path:
        """The committed notebook."""
        return ROOT / "notebooks" / f"{self.key}_{self.topic}.ipynb"
