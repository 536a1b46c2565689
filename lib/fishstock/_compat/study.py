"""The `Study` that the notebooks of earlier releases open. They rely on it to skip the cells that do not apply.

A kernel is not told a cell's tags, so `earlier_notebooks.json` has a digest of each tagged cell: under `cells` for
commit 91b3b47, and under `adapting_cells` for commit 73cf9c0.
"""

import hashlib
import json
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from IPython import get_ipython

from fishstock._compat.paper import PaperParts, find_paper
from fishstock.compendium import checks, study
from fishstock.compendium.notebooks import OF_THE_PAPER, kinds_of, reason_to_skip
from fishstock.presenting import display
from fishstock.reading.parameters import Settings

PAPER_ONLY = "# Paper only"
"""A code cell that starts with this line is skipped on other data, wherever it stands."""

_reasons: dict[str, str] = {}


def _digest(source: str) -> str:
    return hashlib.sha256(source.strip().encode()).hexdigest()[:10]


def _skip(lines: list[str]) -> list[str]:
    source = "".join(lines).strip()
    reason = _reasons.get(PAPER_ONLY if source.startswith(PAPER_ONLY) else _digest(source))
    if reason is None:
        return lines
    notice = f"This cell was skipped, because {reason}."
    return [f"print({notice!r})\n"]


def _skip_cells(reasons: Mapping[str, str]) -> None:
    """From now on, a cell whose digest is here only prints its reason. A kernel is not told a cell's tags."""
    _reasons.clear()
    _reasons.update(reasons)
    if shell := get_ipython():
        others = [step for step in shell.input_transformers_cleanup if step is not _skip]
        shell.input_transformers_cleanup[:] = [*others, _skip] if reasons else others


def skip_paper_cells(skip: bool, sources: Iterable[str] = ()) -> None:
    """From now on, skip the marked cells and those with these `sources`, with a notice; or stop doing so."""
    _skip_cells(dict.fromkeys([PAPER_ONLY, *map(_digest, sources)] if skip else [], OF_THE_PAPER))


def _recorded(key: str, part: str) -> dict[str, Any]:
    return json.loads(Path(__file__).with_name("earlier_notebooks.json").read_bytes()).get(key, {}).get(part, {})


def _former_statuses(key: str) -> dict[tuple[str, str], dict[str, str]]:
    """What the first release expected of the cells that its own calibration put a little differently."""
    found = {}
    for name, fields in _recorded(key, "statuses").items():
        item, cell = name.split("|")
        found[item, cell] = dict(zip(("status", "tolerance", "pinned"), fields.split("|")))
    return found


class Study(study.Study):
    """It takes the paper's settings from the notebook's `paper_settings`.

    A notebook that `adapts` runs its sections tagged `paper-only` under changed settings too.
    """

    def __init__(self, key: str, namespace: Mapping[str, Any], adapts: bool = False) -> None:
        self.paper, self._adapts = find_paper(key), adapts
        super().__init__(self.paper.key, namespace)

    def _of_the_paper(self, namespace: Mapping[str, Any]) -> tuple[str, Mapping[str, Any]]:
        settings = dict(namespace.get("paper_settings", {}))
        return settings.pop("data", ""), settings

    def _chosen(self, given: Settings, standard: Settings, stated: Collection[str]) -> dict[str, Any]:
        chosen = super()._chosen(given, standard, given.keys())
        if self._adapts or given["data"] is not None:
            return chosen
        former = _recorded(self.paper.key, "defaults")
        return {name: value for name, value in chosen.items() if value != former.get(name)}

    def _begin(self) -> None:
        self.on_paper_data = self.is_paper or (self._adapts and self.on_paper_data)
        skipped = {} if self.on_paper_data else {PAPER_ONLY: OF_THE_PAPER}
        if self._adapts or not self.is_paper:
            for tag, cells in _recorded(self.paper.key, "adapting_cells" if self._adapts else "cells").items():
                if reason := reason_to_skip(tag, kinds_of(self.inputs), self.on_paper_data, self.is_paper):
                    skipped |= dict.fromkeys(cells.split(), reason)
        _skip_cells(skipped)
        if not self.on_paper_data:
            display.html("rerun", [self.log, *self.log.others])
        elif not self.is_paper:
            display.html("of_the_paper", self.publication.authors, {name: self.settings[name] for name in self.changed})

    def _keep(self, kind: str, exhibit: dict[str, Any], content: bytes, general: bool) -> None:
        """Whatever did not apply has been skipped."""
        super()._keep(kind, exhibit, content, general=False)

    def opening(self, name: str = "overview") -> None:
        """Show the result and its main figure, which is saved under `name`."""
        self.answer(briefly=True)
        self.main_figure(name)

    def _judged(self) -> list[checks.Check]:
        former = {} if self._adapts else _former_statuses(self.paper.key)
        return checks.run_checks(self.raw_folder / "published.csv", self.computed, self._from_published, former)

    def sheet(self) -> None:
        """Show and save a whole table's further figures, and all the task's tables."""
        for name, ax, caption in PaperParts(self.paper.key).more_figures(self.inputs, self.settings, self.results):
            self.figure(ax, name, caption)
        for name, (frame, caption, headers, _) in self.result._exhibits.items():
            percents = {column: 100 for column in frame if headers.get(column, "").endswith("(%)")}
            self.table(frame, name, caption, headers=headers, scales=percents)
