"""A ninth task is one folder, with no notebook and no paper. Nothing else is edited."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from fishstock.presenting.folder import swap
from helpers import ROOT

DECLARATION = """
from dataclasses import dataclass
from pathlib import Path

from fishstock.presenting.answer import Answer
from fishstock.reading.forms import Column, Form
from fishstock.reading.options import CommonOptions
from fishstock.reading.parameters import POSITIVE, option
from fishstock.tasks.base import Analysis, Task

COLUMNS = {"caught": Column("fish examined", "sample"), "recaptured": Column("those with a tag", "recaps")}


@dataclass(frozen=True, kw_only=True)
class Options(CommonOptions):
    tagged: float = option(100, "the fish that were tagged", POSITIVE)


class Petersen(Analysis):
    meanings, main = {"stock": "The stock"}, ("stock", None, None)

    def fit(self, data, options):
        return options.tagged * data[0] / data[1]

    def explain(self, fit, options):
        return Answer({"stock": fit}, headline=f"The stock is {fit:g}.", unit="fish")


TASK = Task(
    name="tagging",
    title="Stock from tags",
    purpose="Stock size by mark and recapture",
    citation="a textbook",
    options=Options,
    layouts={"samples": (Form("samples", tuple(COLUMNS), (), COLUMNS),)},
    prepare=lambda table, options: (table.numbers("caught").sum(), table.numbers("recaptured").sum()),
    analysis=Petersen,
    example="tags.csv",
    examples=Path(__file__).parent,
)
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ninth")
    shutil.copytree(ROOT / "lib", folder / "lib")
    files = {"__init__.py": DECLARATION, "tags.csv": "Sample,Recaps\n50,4\n70,8\n"}
    swap(folder / "lib/fishstock/tasks/tagging", {name: text.encode() for name, text in files.items()})

    def call(*arguments):
        environment = os.environ | {"PYTHONPATH": str(folder / "lib")}
        return subprocess.check_output([sys.executable, *arguments], cwd=folder, env=environment, text=True)

    call.folder = folder
    call("-m", "fishstock", "example", "tagging")
    return call


def test_it_is_listed_previewed_and_in_the_reference(python):
    assert "tagging" in python("-m", "fishstock", "list") and "tagged" in python("-m", "fishstock", "list", "tagging")
    assert "fishstock run tagging tags.csv" in python("-m", "fishstock", "preview", "tags.csv")
    assert "`tagged`" in python("-c", "from fishstock.running.help import reference_page; print(reference_page())")


def test_the_command_and_python_write_the_same_report(python):
    assert "The stock is 300." in python(
        "-m", "fishstock", "run", "tagging", "tags.csv", "--out", "out", "-p", "tagged", "30"
    )
    call = "import fishstock, pickle; pickle.loads(pickle.dumps(fishstock.assess('tagging', 'tags.csv', tagged=30)))"
    python("-c", f"{call}.save('saved')")
    assert json.loads((python.folder / "out/results.json").read_text())["stock"] == 300
    assert (python.folder / "out/report.html").read_bytes() == (python.folder / "saved/report.html").read_bytes()
