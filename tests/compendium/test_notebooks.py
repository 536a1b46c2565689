"""The committed notebooks are whole, and nbval can fail on them."""

import ast
import os
import re
import shutil
import subprocess
import sys
from itertools import compress

import numpy as np
import papermill
import pytest

import fishstock
from fishstock.compendium.checks import CheckFailed, read_records, run_checks
from fishstock.compendium.notebooks import load, outside
from fishstock.compendium.reproduce import generated_docs
from fishstock.compendium.study import Study
from fishstock.papers import PUBLICATIONS as PAPERS
from fishstock.presenting.folder import read_tree
from fishstock.presenting.text import csv_bytes
from fishstock.tasks import TASKS
from helpers import ROOT

TABLES_AND_FIGURES = {
    "ishioka1982": (5, 13),
    "ishioka1985": (0, 4),
    "hirayama1989": (5, 3),
    "suda1970": (11, 16),
    "niwa2004": (0, 18),
}
each_paper = pytest.mark.parametrize("paper", PAPERS.values(), ids=PAPERS)


def code_cells(paper):
    return [cell for cell in load(paper.notebook).cells if cell.cell_type == "code"]


@each_paper
def test_every_cell_was_executed_cleanly(paper):
    cells = code_cells(paper)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not [
        out for cell in cells for out in cell.outputs if out.output_type == "error" or out.get("name") == "stderr"
    ]


@each_paper
def test_no_line_of_code_is_too_long_to_read(paper):
    assert max(len(line) for cell in code_cells(paper)[1:] for line in cell.source.splitlines()) <= 100
    assert max(len(cell.source.splitlines()) for cell in code_cells(paper)[1:]) <= 30


@pytest.mark.parametrize(
    "path", [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("notebooks/tasks/*.ipynb")], ids=lambda path: path.stem
)
def test_notebooks_import_only_public_names(path):
    code = "\n".join(cell.source for cell in load(path).cells if cell.cell_type == "code")
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("fishstock."):
            assert path.parent.name != "tasks"
            module = node.module.removeprefix("fishstock.")
            for name in (alias.name for alias in node.names if not module.startswith("methods")):
                assert f"{module}.{name}" in fishstock._FOR_NOTEBOOKS or name in fishstock._FOR_NOTEBOOKS[module]


@each_paper
def test_parameters_are_the_catalogues_and_are_never_reassigned(paper):
    first, *others = code_cells(paper)
    defaults = {line.target.id: ast.literal_eval(line.value) for line in ast.parse(first.source).body[1:]}
    assert "parameters" in first.metadata.tags
    own = {name: parameter.default for name, parameter in TASKS[paper.tasks[0]].options.parameters().items()}
    assert defaults.items() >= (own | paper.settings).items() and len(defaults) <= len(own) + 3
    described = papermill.inspect_notebook(paper.notebook)
    assert all(described[name]["inferred_type_name"] != "None" for name in defaults)
    # A comprehension's variable is its own; any other would change the settings if the first cells were run again.
    for tree in (ast.parse(cell.source) for cell in others):
        targets = [node.target for node in ast.walk(tree) if isinstance(node, ast.For)]
        targets += [target for node in tree.body if isinstance(node, ast.Assign) for target in node.targets]
        names = [node for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)]
        assert not {name.id for name in names if isinstance(name.ctx, ast.Store)} & defaults.keys()


@each_paper
def test_every_table_and_figure_is_committed_and_on_the_status_page(paper):
    section = (ROOT / "docs/status.md").read_text("utf-8").split(f"## {paper.authors}")[1].split("###")[0]
    kinds = (("data/derived", "table", "Table"), ("figures", "fig", "Fig."))
    for count, (folder, prefix, title) in zip(TABLES_AND_FIGURES[paper.key], kinds):
        for number in range(1, count + 1):
            assert list((ROOT / folder / paper.key).glob(f"{prefix}_{number:02}*"))
            assert f"| {title} {number} |" in section


@each_paper
def test_each_notebook_opens_with_its_verdict_and_ends_with_its_ledger(paper):
    first, *others = load(paper.notebook).cells
    picture, lesson = re.findall(r"\]\((.*?)\)", first.source)[:2]
    assert first.cell_type == "markdown" and "**Does it hold?**" in first.source
    assert (paper.notebook.parent / picture).exists() and (paper.notebook.parent / lesson).exists()
    text = "\n".join(cell.source for cell in others)
    assert re.findall(r"^## (.*)", text, re.MULTILINE)[-2] == "Appendix: published against reproduced"
    solutions = [cell for cell in code_cells(paper) if "solution" in cell.metadata.get("tags", [])]
    assert len(re.findall(r"### Exercise \d", text)) == len(solutions) >= 2
    assert all("assert" in cell.source and cell.metadata.jupyter.source_hidden for cell in solutions)


@each_paper
def test_outside_the_comparison_only_calibrated_values_feed_a_computation(paper):
    """`study.targets` gives only the cells with that status, and `study.printed` gives all."""
    cells = load(paper.notebook).cells
    main_text = compress(cells, outside(cells, lambda tag: tag == "comparison"))
    assert not [cell.source for cell in main_text if re.search(r"study\.printed|published\.csv", cell.source)]


def test_the_cells_that_the_growth_constants_are_fitted_to_are_calibrated():
    study = Study("suda1970", {"paper_settings": {"data": "examples/bigeye_ages.csv", "natural_mortality": 0.361}})
    table, targets = study.printed("table_04").drop(columns="albacore_gompertz"), study.targets("table_04")
    assert table.count().sum() - targets.count().sum() == 2  # the errata, which the fit leaves out
    assert set(study.targets("table_08")["Y_per_R"].dropna().index) == {
        row for row in study.printed("table_08")["Y_per_R"].dropna().index if "collapse" not in row
    }


def test_the_inputs_that_are_also_listed_as_published_agree():
    for record in read_records(ROOT / "data/raw/hirayama1989/published.csv"):
        if record["item"] == "table_02":
            day, column = record["cell"].split("/")
            rows = read_records(ROOT / f"data/raw/hirayama1989/abalone_{day[:4]}.csv")
            assert record["printed"] == next(row[column] for row in rows if row["date"] == day)


@each_paper
def test_no_published_digit_can_change_unnoticed(paper, tmp_path):
    folder = shutil.copytree(ROOT / "data/raw" / paper.key, tmp_path / "raw")
    records = read_records(folder / "published.csv")
    for status in {record["status"] for record in records}:
        target = next(record for record in records if record["status"] == status)
        rows = [(record | {"printed": "7"} if record is target else record).values() for record in records]
        (folder / "published.csv").write_bytes(csv_bytes(list(target), rows))
        with pytest.raises(CheckFailed, match=r"A published value in published\.csv has changed"):
            run_checks(folder / "published.csv", {})


def test_the_scorecard_and_generated_pages_are_current():
    assert [name for name, content in generated_docs().items() if (ROOT / name).read_bytes() != content] == []


@pytest.fixture
def copy(tmp_path):
    for name in ("lib", "notebooks", "data", "figures", "docs"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "README.md", tmp_path)
    return tmp_path


def python(copy, *arguments, **variables):
    environment = os.environ | {"PYTHONPATH": str(copy / "lib"), "PYTHONDONTWRITEBYTECODE": "1"} | variables
    return subprocess.run([sys.executable, "-m", *arguments], cwd=copy, env=environment, capture_output=True, text=True)


def change(path, old, new):
    text = path.read_text("utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), "utf-8")


def nbval(copy, key):
    """Lax mode ignores the saved outputs, so only the comparison with the print can fail it."""
    return python(copy, "pytest", "-x", "--nbval-lax", "--nbval-current-env", f"notebooks/{PAPERS[key].notebook.name}")


def test_a_changed_input_fails_nbval(copy):
    change(copy / "data/raw/ishioka1982/catch_effort.csv", ",811,", ",812,")
    done = nbval(copy, "ishioka1982")
    assert done.returncode == 1 and "printed values changed status" in done.stdout


def test_a_changed_formula_fails_nbval_and_reproduce(copy):
    change(copy / "lib/fishstock/methods/catch_equation.py", "np.divide(natural, 2)", "np.divide(natural, 1.99)")
    before, done = read_tree(copy / "data"), nbval(copy, "ishioka1985")
    assert done.returncode == 1 and "AssertionError" in done.stdout
    done = python(copy, "fishstock", "reproduce", "ishioka1985")
    assert done.returncode == 1 and "AssertionError" in done.stderr and read_tree(copy / "data") == before


def test_reproducing_changes_only_what_really_differs(copy):
    """The second run has other vector instructions, where the processor offers a choice."""
    assert python(copy, "fishstock", "reproduce", "ishioka1985").returncode == 0
    before = read_tree(copy)
    (copy / "figures/ishioka1985/fig_02.png").rename(copy / "figures/ishioka1985/fig_99.png")
    features = " ".join(np.show_config("dicts")["SIMD Extensions"].get("found", []))
    assert python(copy, "fishstock", "reproduce", "ishioka1985", NPY_DISABLE_CPU_FEATURES=features).returncode == 0
    after = read_tree(copy)
    assert after.keys() == before.keys()
    assert {name for name in before if before[name] != after[name]} <= {"figures/ishioka1985/fig_02.png"}
