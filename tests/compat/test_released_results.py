"""Released runs give their results, and the settings files and pickles of a release still open."""

import gzip
import json
import pickle
import shutil

import pytest

import fishstock as library
from fishstock.compendium.checks import read_records
from helpers import EXAMPLES, RELEASED, fishstock

SUMMARIES = json.loads((RELEASED / "summaries.json").read_text())
RESULTS = json.loads((RELEASED / "results_73cf9c0.json").read_text())


def first(result):
    return result if isinstance(result, library.Result) else next(iter(result.values()))


def assert_as_released(result, task):
    for key, value in RESULTS[task]["results"].items():
        if key in ("answer", "warnings", "assumptions") and task == "vpa":  # the advice is worded differently now
            continue
        numbers = value if isinstance(value, list) else [value]
        is_numeric = any(isinstance(one, float) for one in numbers)
        assert result[key] == (pytest.approx(value, rel=1e-4, abs=1e-9) if is_numeric else value), key


@pytest.fixture(scope="module")
def pickled():
    return pickle.loads(gzip.decompress((RELEASED / "results_73cf9c0.pickle.gz").read_bytes()))


@pytest.mark.parametrize(("release", "line"), [(release, line) for release in SUMMARIES for line in SUMMARIES[release]])
def test_released_commands_give_their_summaries(release, line, tmp_path, monkeypatch):
    """These are the first rows of summary.csv as each release wrote them, less the corrections in docs/upgrading.md."""
    monkeypatch.chdir(EXAMPLES)
    assert fishstock("run", *line.split(), "--out", tmp_path, "--summary-only") == 0
    row, pinned = read_records(tmp_path / "summary.csv")[0], SUMMARIES[release][line]
    assert {key: float(row[key].split()[-1]) for key in pinned} == pytest.approx(pinned, rel=1e-4, abs=1e-9)


@pytest.mark.parametrize("task", RESULTS)
def test_each_task_gives_every_released_key_its_value(task):
    call = RESULTS[task]
    parameters = {
        name: EXAMPLES / value if str(value).endswith(".csv") else value for name, value in call["parameters"].items()
    }
    assert_as_released(first(getattr(library, task)(EXAMPLES / call["data"], **parameters)), task)


@pytest.mark.parametrize("task", RESULTS)
def test_a_released_settings_file_repeats_its_run(task, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "work")
    settings = shutil.copy(RELEASED / "settings" / f"{task}.yaml", tmp_path / "work")
    assert fishstock("run", task, "-f", settings, "--out", tmp_path / "out", "--summary-only") == 0
    row, released = read_records(tmp_path / "out/summary.csv")[0], RESULTS[task]["results"]
    assert float(row["estimate"]) == pytest.approx(released["estimate"], rel=1e-4)
    assert len(row["warning_codes"].split()) == len(released["warnings"])


@pytest.mark.parametrize("task", RESULTS)
def test_a_released_pickle_opens_whole(pickled, task, tmp_path):
    result = first(pickled[task])
    assert_as_released(result, task)
    assert isinstance(pickled[task], library.Result | library.Results)
    assert result["answer"] in repr(result) and result.summary()["estimate"][0] == result.estimate
    assert result.tables and result.plot().axes and pickled[task].save(tmp_path).exists()
    assert first(pickle.loads(pickle.dumps(pickled[task]))).estimate == result.estimate


def test_a_released_pickle_of_a_frame_under_a_papers_key_opens(pickled):
    assert pickled["frame"].estimate == pytest.approx(1139, abs=0.5) and pickled["frame"].model.params[1] < 0
