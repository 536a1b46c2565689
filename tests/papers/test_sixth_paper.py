"""A sixth paper is one folder, one notebook and its data. Nothing else is edited."""

import json
import os
import shutil
import subprocess
import sys

import nbformat

from fishstock.presenting.folder import swap
from fishstock.reading.paper import COMMON
from helpers import ROOT

DECLARATION = """
from fishstock.reading.forms import Column, Form
from fishstock.reading.paper import Paper
from fishstock.reading.parameters import POSITIVE, Parameter

COLUMNS = {"caught": Column("fish examined", "sample"), "recaptured": Column("those with a tag", "recaps")}


def prepare(table, settings):
    return table.numbers("caught").sum(), table.numbers("recaptured").sum()


FORMS, PARAMETERS = (Form("samples", tuple(COLUMNS), (), COLUMNS),), {"tagged": Parameter("fish tagged", POSITIVE, 100)}
PAPER = Paper("toy1900", "tagging", "Stock from tags", "A toy", FORMS, PARAMETERS, prepare, "")
"""
ANSWER = """
from fishstock.presenting.answer import Answer

MAIN, MEANINGS = ("stock", None, None), {"stock": "The stock"}


def assess(data, settings):
    stock = settings["tagged"] * data[0] / data[1]
    return Answer({"stock": stock}, headline=f"The stock is {stock:g}.")
"""
CELL = 'from fishstock.running.study import Study\nstudy = Study("toy1900", globals())\nstudy.answer()\nstudy.finish()'


def test_a_toy_paper_is_listed_run_and_assessed(tmp_path):
    shutil.copytree(ROOT / "lib", tmp_path / "lib")
    parameters = "\n".join(f"{name} = None" for name in ("tagged", *COMMON))
    cells = [nbformat.v4.new_code_cell(parameters, metadata={"tags": ["parameters"]}), nbformat.v4.new_code_cell(CELL)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    files = {
        "lib/fishstock/papers/toy1900/__init__.py": DECLARATION,
        "lib/fishstock/papers/toy1900/answer.py": ANSWER,
        "notebooks/toy1900_tagging.ipynb": nbformat.writes(
            nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        ),
        "data/examples/toy1900.csv": "Sample,Recaps\n50,4\n70,8\n",
    }
    swap(tmp_path, {name: text.encode() for name, text in files.items()})

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "lib")}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment, text=True)

    assert "toy1900" in python("-m", "fishstock", "list") and "tagged" in python("-m", "fishstock", "list", "toy1900")
    python("-m", "fishstock", "example", "toy1900", "--out", "work")
    shown = python("-m", "fishstock", "run", "toy1900", "work/toy1900.csv", "--out", "out", "-p", "tagged", "30")
    assert "The stock is 300." in shown and "The stock is 300." in (tmp_path / "out/report.html").read_text("utf-8")
    assert json.loads((tmp_path / "out/results.json").read_text())["stock"] == 300
    assert (
        python("-c", "import fishstock; print(fishstock.assess('toy1900', 'work/toy1900.csv')['stock'])") == "1000.0\n"
    )
