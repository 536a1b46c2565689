"""Build the book from the committed notebooks and the docs, with no network. `make site` runs this."""

import pkgutil
import re
import shutil
import sys
import tempfile
from html import escape, unescape
from importlib import import_module
from pathlib import Path

import nbformat
from sliders import add_sliders
from sphinx.cmd.build import build_main

from fishstock.compendium.course import LESSONS, student_lesson
from fishstock.papers import PUBLICATIONS
from fishstock.presenting.folder import swap
from fishstock.presenting.locations import ROOT

CONTENTS = {
    "Learn": [
        *(f"notebooks/course/{name}" for name in ("introduction", *(path.stem for path in LESSONS), "glossary")),
        "docs/teaching",
    ],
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
        "README",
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


def offer_student_copies(source: Path, copies: dict[Path, bytes]) -> str:
    """Stage each student's lesson as a download, and return the list of them. Each lesson's page links to its own."""
    (source / "students").mkdir()
    items = []
    for path, copy in copies.items():
        (source / "students" / path.name).write_bytes(copy)
        notebook = nbformat.read(staged := source / path.relative_to(ROOT), as_version=4)
        title = notebook.cells[0].source.splitlines()[0].removeprefix("# ")
        items.append(f"- {{download}}`{title} </students/{path.name}>`\n")
        notebook.cells[0].source += f"\n\n{{download}}`Download this lesson to run it yourself </students/{path.name}>`"
        nbformat.write(notebook, staged)
    return "".join(items)


def describe_figures(page: Path) -> None:
    """Sphinx gives an output's image its file name as the alternative text. Use the caption that follows it."""

    def described(image: re.Match[str]) -> str:
        return f'<img alt="{escape(unescape(re.sub("<.*?>", "", image[1])))}"'

    unnamed = r'<img alt="[^"]*\.png"(?=[^>]*>\s*<div[^>]*>\s*<p class="caption[^>]*>(.*?)</p>)'
    page.write_text(re.sub(unnamed, described, page.read_text("utf-8"), flags=re.S), "utf-8")


def build(target: Path) -> int:
    """Stage the sources under their own paths, so that links work here as in the repository. 0 means success."""
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch) / "source"
        for name in ("docs", "notebooks", "figures", "data"):
            shutil.copytree(ROOT / name, source / name)
        for name in ("README.md", "CONTRIBUTING.md"):
            shutil.copy(ROOT / name, source)
        trees = (
            f"```{{toctree}}\n:hidden:\n:caption: {caption}\n\n" + "\n".join(pages) + "\n```\n"
            for caption, pages in CONTENTS.items()
        )
        (source / "docs/front.md").unlink()
        copies = {path: student_lesson(path) for path in LESSONS}
        front = (ROOT / "docs/front.md").read_text("utf-8").replace("](../", "](")
        (source / "index.md").write_text("\n".join([front, offer_student_copies(source, copies), *trees]), "utf-8")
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
        for page in built.glob("notebooks/**/*.html"):
            describe_figures(page)
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(built, target)
        # The download button gives a paper without the book's sliders, and a lesson as a student gets it.
        notebooks = {paper.notebook: paper.notebook.read_bytes() for paper in PUBLICATIONS.values()}
        notebooks |= copies
        swap(
            target, frames | {f"_sources/{path.relative_to(ROOT).as_posix()}": data for path, data in notebooks.items()}
        )
    print(f"Open {target / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(build(ROOT / "build" / "site"))
