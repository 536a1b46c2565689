"""The project as it is delivered: its README, its package, its book and its layers."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import build_site
import pytest

from fishstock.papers import PAPERS
from fishstock.presenting.folder import read_tree
from helpers import ROOT, fishstock

README = (ROOT / "README.md").read_text("utf-8")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def commands(program, text=README):
    lines = (shlex.split(line, comments=True) for block in blocks(text, "sh") for line in block.splitlines())
    return [words[1:] for words in lines if words[0] == program]


def test_the_readmes_commands_give_the_output_that_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert [fishstock(*arguments) for arguments in commands("fishstock")] == [0] * 5
    assert blocks(README, "text")[0] in capsys.readouterr().out
    assert (tmp_path / "papers/figures/ishioka1985/fig_04.png").exists()


@pytest.mark.skipif(not shutil.which("make"), reason="the conda route has no make")
def test_the_readmes_make_targets_exist():
    """`make test` is what is running, so these are expanded and not run."""
    recipes = [
        subprocess.check_output(["make", "--dry-run", *target], cwd=ROOT, text=True) for target in commands("make")
    ]
    assert [word in recipe for word, recipe in zip(["fishstock reproduce", "pytest"], recipes)] == [True] * 2


@pytest.mark.parametrize("page", ["start", "vpa", "advice", "outputs", "teaching"])
def test_every_command_in_the_docs_can_be_pasted(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for arguments in commands("fishstock", (ROOT / f"docs/{page}.md").read_text("utf-8")):
        if arguments[0] == "run" and "--summary-only" not in arguments:
            arguments.append("--summary-only")  # other tests start the kernels
        if arguments[0] == "mark":  # the forms come back empty, which asks for the teacher's attention
            shutil.copytree("practice/students", arguments[1])
        assert fishstock(*arguments) == (1 if arguments[0] == "mark" else 0), arguments


def test_the_python_in_the_readme_and_the_docs_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks(README, "python")[0])
    assert capsys.readouterr().out == blocks(README, "text")[0] and (tmp_path / "out/report.html").exists()
    exec("\n".join(blocks((ROOT / "docs/python.md").read_text("utf-8"), "python")))
    assert "OLS Regression Results" in capsys.readouterr().out


@pytest.mark.parametrize("key", PAPERS)
def test_list_shows_an_example_that_works(key, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert fishstock("list", key) == 0
    shown = capsys.readouterr().out
    assert all(name in shown for name in PAPERS[key].listed_parameters)
    copy, run = (shlex.split(line)[1:] for line in shown.splitlines()[-2:])
    assert fishstock(*copy) == fishstock(*run, "--summary-only") == 0


def pip(command, *arguments):
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([sys.executable, "-m", "pip", "--quiet", command, *offline, *arguments], check=True)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source") / "project"
    return shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".venv", ".git", "build", "figures", ".*cache"))


@pytest.fixture(scope="module")
def site(project, tmp_path_factory):
    """The package as installed from a wheel."""
    folder = tmp_path_factory.mktemp("installed")
    pip("wheel", "--wheel-dir", folder, project)
    pip("install", "--no-compile", "--target", folder / "site", next(folder.glob("*.whl")))
    return folder / "site"


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_git_url_installs_the_same_files_as_a_wheel(project, site, tmp_path):
    for step in ("init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm test"):
        subprocess.run(["git", *step.split()], cwd=project, check=True)
    pip("install", "--no-compile", "--target", tmp_path, f"git+{project.as_uri()}")
    from_git, from_wheel = (
        {name: content for name, content in read_tree(folder / "fishstock").items() if "__pycache__" not in name}
        for folder in (tmp_path, site)
    )
    assert from_git == from_wheel and "_bundled/data/examples/suda1970.csv" in from_git


def test_an_installed_copy_works_anywhere_despite_a_stray_kernel(site, tmp_path):
    work = tmp_path / "work"
    (stray := tmp_path / "jupyter/kernels/python3").mkdir(parents=True)
    (stray / "kernel.json").write_text('{"argv": ["/no/such/python"], "display_name": "stray", "language": "python"}')
    work.mkdir()
    environment = os.environ | {"PYTHONPATH": str(site), "JUPYTER_PATH": str(tmp_path / "jupyter")}
    for line in (
        "example ishioka1985",
        "run ishioka1985 ishioka1985.csv --out out -p terminal_f 0.5",
        "reproduce ishioka1985",
    ):
        subprocess.run([sys.executable, "-m", "fishstock", *line.split()], cwd=work, env=environment, check=True)
    assert (work / "out/report.html").exists()
    assert (work / "fishstock-papers/data/derived/ishioka1985/checks.csv").exists()


@pytest.mark.filterwarnings("ignore")
def test_the_book_builds_without_warnings_or_remote_files(tmp_path):
    assert build_site.build(tmp_path / "site") == 0
    for paper in PAPERS.values():
        page = (tmp_path / "site/notebooks" / paper.notebook.with_suffix(".html").name).read_text("utf-8")
        assert "mathjax" in page and f"_sources/notebooks/{paper.notebook.name}" in page
        assert not re.search(r'alt="[^"]*\.png"', page) and r"\begin{split}" not in page  # it cannot hold a \tag
        assert not re.search(r'<(script|link|img)[^>]*(src|href)="(https?:)?//', page)
        frames = re.findall(r"_images/\w+_slider_\d+\.png", page)
        assert len({(tmp_path / "site" / name).read_bytes() for name in frames}) > 10 and 'type="range"' in page
        assert (tmp_path / "site/_sources/notebooks" / paper.notebook.name).read_bytes() == paper.notebook.read_bytes()
    for path in build_site.LESSONS:
        page = (tmp_path / "site/notebooks/course" / path.with_suffix(".html").name).read_text("utf-8")
        frames = set(re.findall(r"_images/\w+_slider_\d+\.png", page))
        assert len({(tmp_path / "site" / name).read_bytes() for name in frames}) == len(frames) >= 9
        assert r"\begin{split}" not in page
        (download,) = (tmp_path / "site/_downloads").glob(f"*/{path.name}")
        assert download.read_bytes() == build_site.student_lesson(path) and download.parent.name in page
    assert "fit_removal" in (tmp_path / "site/searchindex.js").read_text("utf-8")
