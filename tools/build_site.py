"""Build the book from the committed notebooks and the docs, with no network. `make site` runs this."""

import pkgutil
import shutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from sliders import LESSONS, add_sliders
from sphinx.cmd.build import build_main

from fishstock.papers import PUBLICATIONS
from fishstock.presenting.folder import swap
from fishstock.presenting.locations import ROOT

CONTENTS = {
    "Learn": [*(f"notebooks/course/{path.stem}" for path in LESSONS), "notebooks/course/glossary", "docs/teaching"],
    "Read a paper": [
        *(f"notebooks/{paper.notebook.stem}" for paper in PUBLICATIONS.values()),
        "docs/notation",
        "docs/status",
    ],
    "Assess your own data": [
        *(f"docs/{name}" for name in ("start", "python", "inputs", "vpa", "advice", "outputs", "reference")),
        *(f"notebooks/tasks/{name}" for name in ("removal", "vpa", "stock_recruit")),
    ],
    "More": [
        *(f"docs/{name}" for name in ("coverage", "checks", "benchmark", "upgrading", "developing")),
        *("data/README", "notebooks/course/data/README", "CONTRIBUTING", "api/index"),
    ],
}
PARTS = ("methods", "reading", "presenting", "papers", "compendium", "tasks", "running")


def _heading(title: str, rule: str) -> str:
    return f"{title}\n{rule * len(title)}\n\n"


def write_api(folder: Path) -> None:
    """One page for each part of the library, from its docstrings."""
    folder.mkdir()
    (folder / "index.rst").write_text(
        _heading("API reference", "=") + ".. automodule:: fishstock\n   :members:\n\n.. toctree::\n   "
        ":maxdepth: 1\n\n" + "".join(f"   {part}\n" for part in PARTS)
    )
    for part in PARTS:
        package = import_module(f"fishstock.{part}")
        page = _heading(package.__name__, "=") + f".. automodule:: {package.__name__}\n\n"
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if "._" not in module.name:
                page += _heading(module.name.split(".", 2)[2], "-")
                page += f".. automodule:: {module.name}\n   :members:\n\n"
        (folder / f"{part}.rst").write_text(page)


def build(target: Path) -> int:
    """Stage the sources under their own paths, so that links work here as in the repository. 0 means success."""
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch) / "source"
        for name in ("docs", "notebooks", "figures", "data"):
            shutil.copytree(ROOT / name, source / name)
        shutil.copy(ROOT / "CONTRIBUTING.md", source)
        trees = (
            f"```{{toctree}}\n:hidden:\n:caption: {caption}\n\n" + "\n".join(pages) + "\n```\n"
            for caption, pages in CONTENTS.items()
        )
        (source / "index.md").write_text("\n".join([(ROOT / "README.md").read_text("utf-8"), *trees]), "utf-8")
        write_api(source / "api")
        frames = add_sliders(source)
        built = Path(scratch) / "html"
        options = [
            "--fail-on-warning",
            "--quiet",
            "--conf-dir",
            ROOT / "docs",
            "--doctree-dir",
            Path(scratch) / "trees",
        ]
        if status := build_main([str(argument) for argument in (*options, source, built)]):
            return status
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(built, target)
        # The notebooks that readers download are the committed ones, without the book's sliders.
        paths = [*(paper.notebook for paper in PUBLICATIONS.values()), *LESSONS, *LESSONS[0].parent.glob("data/*.csv")]
        notebooks = {f"_sources/{path.relative_to(ROOT).as_posix()}": path.read_bytes() for path in paths}
        swap(target, frames | notebooks)
    print(f"Open {target / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(build(ROOT / "build" / "site"))
