"""The rules of the library's layout, as docs/developing.md states them."""

import ast
import re
from graphlib import TopologicalSorter

import pytest

from fishstock.papers import PUBLICATIONS
from fishstock.reading.options import DatedOptions
from fishstock.tasks import TASKS
from helpers import RELEASED, ROOT

LIBRARY = ROOT / "lib" / "fishstock"
LAYERS = ["compendium", "running", "papers", "tasks", "tasks.base", "tasks.common", "presenting", "reading", "methods"]
FRONT_DOORS = {"", "__main__", "api", "cli"}
PATHS = {
    ".".join(path.relative_to(LIBRARY).with_suffix("").parts).removesuffix("__init__").rstrip("."): path
    for path in LIBRARY.rglob("*.py")
}
TREES = {module: ast.parse(path.read_text("utf-8")) for module, path in PATHS.items()}


def imported(module):
    """Every import counts, also one inside a function or for the type checker alone."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield whole if whole.removeprefix("fishstock.") in PATHS else node.module


IMPORTS = {
    module: {name.removeprefix("fishstock.") for name in imported(module) if name.startswith("fishstock.")}
    for module in PATHS
}


def within(module, *folders):
    return any(f"{module}.".startswith(f"{folder}.") for folder in folders)


def depth(module):
    """The helpers in tasks.common build on the interface in tasks.base, so the two share a level."""
    layer = max((layer for layer in LAYERS if within(module, layer)), key=len, default=None)
    return -1 if layer is None else LAYERS.index(layer) + (layer == "tasks.base")


def test_imports_run_down_the_layers():
    pairs = [(module, name) for module, names in IMPORTS.items() for name in names if not within(module, "_compat")]
    assert not [pair for pair in pairs if depth(pair[1]) < depth(pair[0]) and not within(pair[1], "_compat")]
    assert {module for module, name in pairs if within(name, "_compat")} <= FRONT_DOORS | {"compendium.study"}


def test_there_is_no_cycle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(PATHS)


def test_the_methods_and_the_papers_need_no_task_and_no_reader():
    for module in PATHS:
        if within(module, "methods", "papers"):
            assert not [name for name in IMPORTS[module] if within(name, "tasks", "reading")], module
        if within(module, "methods"):
            assert not [name for name in imported(module) if within(name, "matplotlib", "pandas", "pathlib")], module


@pytest.mark.parametrize("task", TASKS)
def test_a_task_imports_no_other_and_names_a_paper_only_in_its_example(task):
    others = [f"tasks.{name}" for name in TASKS if name != task]
    for module in (module for module in PATHS if within(module, f"tasks.{task}", "tasks.common")):
        assert not [name for name in IMPORTS[module] if within(name, *others)], module
        text = PATHS[module].read_text("utf-8").replace(TASKS[task].example, "")
        assert not [key for key in PUBLICATIONS if key in text], module


@pytest.mark.parametrize("layer", ["reading", "presenting", "running"])
def test_the_shared_layers_name_no_paper_and_no_tasks_parameter(layer):
    own = {name for task in TASKS.values() for name in task.options.parameters()} - DatedOptions.parameters().keys()
    words = [*PUBLICATIONS, *(name for name in own if "_" in name)]
    for path in [*(LIBRARY / layer).rglob("*.py"), *(LIBRARY / layer).rglob("*.html")]:
        assert not [word for word in words if re.search(rf"\b{word}\b", path.read_text("utf-8"))], path


def test_the_small_library_is_under_7000_lines():
    small = [path for module, path in PATHS.items() if within(module, "methods", "papers", "compendium")]
    assert sum(len(path.read_text("utf-8").splitlines()) for path in small) < 7000


def test_every_warning_has_a_code_and_no_code_is_lost():
    is_code, codes = re.compile(r"[a-z_]+\.[a-z_]+").fullmatch, set()
    for module, tree in TREES.items():
        for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
            name = ast.unparse(call.func).rpartition(".")[2]
            if name not in ("warn", "doubt", "add_warning", "Caution") or not call.args:
                continue
            last = [*call.args, *(keyword.value for keyword in call.keywords)][-1]
            if isinstance(last, ast.Constant) and is_code(str(last.value)):
                codes.add(last.value)
            else:  # it hands on a warning that has its code
                assert module in ("reading.records", "presenting.answer", "tasks.base", "running.pipeline"), module
    assert set((RELEASED / "warning_codes.txt").read_text().split()) == codes
