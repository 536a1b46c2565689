"""`fishstock reproduce`: rerun the papers, and rewrite what is generated from them."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from fishstock.compendium.agreement import agree
from fishstock.compendium.kernel import Job, execute_all
from fishstock.compendium.notebooks import TASK_NOTEBOOKS, dump, load
from fishstock.compendium.parameter_cells import with_current_parameters
from fishstock.compendium.scorecard import scorecard, scorecard_text, status_page
from fishstock.papers.publication import Publication
from fishstock.presenting import folder
from fishstock.presenting.folder import Files
from fishstock.presenting.locations import IN_CHECKOUT, ROOT
from fishstock.running.help import reference_page

_SCORECARD = re.compile(r"(?<=<!-- scorecard -->\n).*?(?=\n<!-- /scorecard -->)", re.DOTALL)


def rewrite_checkout(key: str, files: Files) -> None:
    """Replace one paper's committed outputs, and remove those that it no longer makes.

    One that agrees with its successor but for rounding is left alone, since processors differ in the last digits.
    """

    patterns = [f"data/derived/{key}/{kind}_*.csv" for kind in ("table", "extra")]
    patterns += [f"figures/{key}/{kind}_*.png" for kind in ("fig", "extra")]
    present = {path.relative_to(ROOT).as_posix() for pattern in patterns for path in ROOT.glob(pattern)}
    changed = {
        name: content
        for name, content in files.items()
        if not ((ROOT / name).is_file() and agree(name, (ROOT / name).read_bytes(), content))
    }
    folder.swap(ROOT, changed, present - files.keys())


def generated_docs() -> dict[str, bytes]:
    """The README with its scorecard, the generated docs, and the tasks' notebooks with their parameters."""
    readme = _SCORECARD.sub(lambda _: scorecard_text(ROOT), (ROOT / "README.md").read_text("utf-8"))
    templates = {
        f"notebooks/tasks/{path.name}": dump(with_current_parameters(load(path), path.stem, {}))
        for path in TASK_NOTEBOOKS.glob("*.ipynb")
    }
    return templates | {
        "README.md": readme.encode(),
        "docs/status.md": status_page(ROOT).encode(),
        "docs/reference.md": reference_page().encode(),
    }


def reproduce(papers: Sequence[Publication], out: Path | None, jobs: int | None = None) -> int:
    """Returns 1 if a check fails. A paper that fails leaves its earlier outputs as they were."""
    tree = out or (ROOT if IN_CHECKOUT else Path("fishstock-papers"))
    in_place = IN_CHECKOUT and tree.resolve() == ROOT
    for paper in [] if in_place else papers:
        folder.check_destination(tree, [f"notebooks/{paper.notebook.name}"], paper.key)
    slowest_first = sorted(papers, key=lambda paper: -paper.seconds)
    outcomes = execute_all(
        [Job(with_current_parameters(load(paper.notebook), paper.tasks[0], paper.settings)) for paper in slowest_first],
        "Reproducing",
        jobs,
    )
    outcome_of = {paper.key: outcome for paper, outcome in zip(slowest_first, outcomes)}
    passed = []
    for paper in papers:
        outcome = outcome_of[paper.key]
        if outcome.error:
            print(f"{paper.key} failed. {outcome.error}", file=sys.stderr)
            continue
        files = outcome.files | {f"notebooks/{paper.notebook.name}": outcome.notebook}
        if in_place:
            rewrite_checkout(paper.key, files)
        else:
            folder.publish(tree, files, paper.key, removed=lambda names: names and print("Removed", *names))
        passed.append(paper.key)
    if passed:
        if in_place:
            folder.swap(ROOT, generated_docs())
        rows = scorecard(tree, passed)
        titles = rows[0][1:]
        for name, *counts in rows:
            print(f"{name:<14}" + "".join(f"{count:>{len(str(title)) + 2}}" for count, title in zip(counts, titles)))
        print(f"The notebooks, data/derived and figures are in {tree}")
    return int(len(passed) < len(papers))
