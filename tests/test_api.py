"""The Python interface: one function for each task, and what its result can do."""

import doctest
import inspect
import pickle
import subprocess
import sys
from importlib import import_module

import pandas as pd
import pytest
from pytest import approx

import fishstock
from fishstock.presenting.folder import read_tree
from fishstock.presenting.text import supported
from fishstock.tasks import TASKS
from helpers import BASS, EXAMPLES, run

CALLS = {
    "depletion": ("ishioka1982.csv", {}),
    "removal": ("ishioka1982_passes.csv", {"where": "site=Upper"}),
    "daily_catchability": ("hirayama1989.csv", {}),
    "cohort": ("ishioka1985.csv", {"natural_mortality": 0.2, "terminal_f": 0.5}),
    "vpa": ("ishioka1985_stock_catch.csv", {"natural_mortality": 0.3, "terminal_f": 0.3}),
    "stock_recruit": ("suda1970_recruits.csv", {"recruit_lag": 0}),
    "sustainable_yield": ("suda1970.csv", {"natural_mortality": 0.25, "steepness": 0.7, "r0": 1000}),
    "schools": ("niwa2004.csv", {"schools_per_km2": 2}),
}


@pytest.mark.parametrize("module", ["", ".api"])
def test_the_examples_in_the_docstrings(module):
    failed, tried = doctest.testmod(import_module(f"fishstock{module}"))
    assert tried and not failed


@pytest.mark.parametrize("task", TASKS)
def test_from_a_frame_to_an_estimate_a_plot_and_a_report(task, tmp_path, caplog):
    name, given = CALLS[task]
    result = getattr(fishstock, task)(pd.read_csv(EXAMPLES / name), **given)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.summary().loc[0, "estimate"] == result.estimate > 0 and copy.unit == result.unit
    if result.lower is not None:
        shown = supported(result.estimate, result.lower, result.upper, whole=task == "removal")
        assert all(number in result["answer"].split(". ")[0] for number in shown)
    assert copy.plot().axes[0].get_ylabel()
    assert "<img" in copy.save(tmp_path).read_text("utf-8") and (tmp_path / "settings.yaml").exists()
    assert "findfont" not in caplog.text


def test_several_samples_have_the_same_methods(tmp_path):
    results = pickle.loads(pickle.dumps(fishstock.removal(pd.read_csv(EXAMPLES / "ishioka1982_passes.csv"))))
    assert results.estimate["Upper"] == results["Upper"].estimate == results.summary()["estimate"][0] == 83
    assert results.plot().axes and results.save(tmp_path).exists()


def test_the_statsmodels_fit_is_leslies_line():
    result = fishstock.depletion({"catch": BASS, "effort": [7] * 10})
    intercept, slope = result.model.params
    # With half of each catch counted as already taken, the R package FSA gives 1,078 for these bass.
    assert -intercept / slope == approx(result["leslie_n0"]) == approx(1078, abs=0.5)


def test_errors_in_python_suggest_python():
    with pytest.raises(fishstock.InputError) as refusal:
        fishstock.depletion({"kept": BASS, "effort": [7, 8] * 5, "zander": BASS[::-1]}, columns={"effort": "boats"})
    assert " -p " not in str(refusal.value) and "notebook" not in str(refusal.value)


def test_importing_and_plotting_leave_the_users_style_alone():
    script = (
        "import matplotlib; matplotlib.rcParams['font.size'] = 22; before = dict(matplotlib.rcParams)\n"
        "import fishstock, fishstock.papers.ishioka1982.figures, fishstock.running.study\n"
        "fishstock.removal([77, 50, 37]).plot()\n"
        "assert {name for name in before if matplotlib.rcParams[name] != before[name]} <= {'backend'}"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize("task", TASKS)
def test_a_signature_and_its_help_have_the_tasks_options_and_defaults(task):
    function, declared = getattr(fishstock, task), TASKS[task].options.parameters()
    _, *named = inspect.signature(function).parameters.values()
    named = [one for one in named if one.name not in ("catch", "effort")]  # those are data
    assert {one.name: one.default for one in named} == {name: one.default for name, one in declared.items()}
    assert all(f"\n    {name}\n" in function.__doc__ for name in declared)


def test_a_siblings_parameter_is_accepted_with_a_warning_that_it_has_no_effect():
    given = {"natural_mortality": 0.2, "terminal_f": 0.5}
    plain = fishstock.cohort(EXAMPLES / "ishioka1985.csv", **given)
    result = fishstock.assess("cohort", EXAMPLES / "ishioka1985.csv", tuning="all", bootstrap=7, **given)
    assert result.estimate == plain.estimate and not plain.warnings
    assert result["warning_codes"] == ["settings.no_effect"] * 2 and "`tuning`" in result.warnings[0]


@pytest.mark.parametrize("task", TASKS)
def test_the_command_and_save_write_the_same_report(task, tmp_path, monkeypatch):
    """The notebook is left out here, since other tests start the kernels."""
    monkeypatch.setattr("fishstock.cli.notebooks_for", lambda *_: None)
    monkeypatch.chdir(EXAMPLES)
    file, given = CALLS[task]
    run(task, file, tmp_path / "run", **given)
    getattr(fishstock, task)(file, **given).save(tmp_path / "saved")
    assert read_tree(tmp_path / "run") == read_tree(tmp_path / "saved")
