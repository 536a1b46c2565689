"""`fishstock run` and plain papermill, with real kernels."""

import csv
import hashlib
import json
import re
import signal
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from pytest import approx

from fishstock.compendium import kernel
from fishstock.methods import simulate
from fishstock.papers import PAPERS
from fishstock.presenting.folder import read_tree
from helpers import BASS, EXAMPLES, ROOT, assess, fishstock, run, table, warned, write

PAPERS_WORDS = re.compile(r"crab|1975|abalone|kisakata|bigeye|albacore|sardine|cruise", re.IGNORECASE)
SETTINGS = {
    "ishioka1982": {"timing": "start"},
    "ishioka1985": {"natural_mortality": 0.2, "terminal_f": 0.5},
    "hirayama1989": {"bag_threshold": 50},
    "suda1970": {"natural_mortality": 0.25, "stock_recruit": EXAMPLES / "suda1970_recruits.csv"},
    "niwa2004": {"schools_per_km2": 2, "area_km2": 500},
}
KNOWN = {
    "ishioka1982": {"leslie_n0": approx(1060.296), "delury_se": approx(191.6049)},
    "ishioka1985": {"n0": approx(4389.73, abs=0.01), "n0_pope": approx(4449.04, abs=0.01)},
    "hirayama1989": {"n0": approx(4000, rel=0.15)},
    "suda1970": {"alpha": approx(1.6, rel=0.25)},
    "niwa2004": {"ml_mean_size": approx(20, rel=0.2)},
}


def summary(out):
    with (out / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def papermill(tmp_path, key, *options):
    line = [sys.executable, "-m", "papermill", PAPERS[key].notebook, "out.ipynb", *options]
    return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)


def words_of(content):
    """Images and digests are left out, and so are the digits of long numbers, since any word may turn up in those."""
    return re.sub(r"[A-Za-z0-9+/]{64,}|\d{5,}|\d*\.\d+|\"id\": \"\w+\"|pytest-\d+", "", content.decode("utf-8-sig"))


@pytest.mark.parametrize("key", PAPERS)
def test_each_example_gives_a_report_about_itself(tmp_path, key):
    path = EXAMPLES / f"{key}.csv"
    results = run(key, path, tmp_path, **SETTINGS[key])
    assert {name: results[name] for name in KNOWN[key]} == KNOWN[key]
    direct = assess(key, path, **SETTINGS[key])
    assert {name: results[name] for name in direct} == direct
    assert results["provenance"]["input_sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    files = {name: words_of(content) for name, content in read_tree(tmp_path).items() if not name.endswith("png")}
    notebook = json.loads((tmp_path / PAPERS[key].notebook.name).read_bytes())
    shown = [cell.get("outputs", cell["source"]) for cell in notebook["cells"]]  # the code names the paper's fish
    files[PAPERS[key].notebook.name] = words_of(json.dumps(shown).encode())
    assert not [name for name, text in files.items() if PAPERS_WORDS.search(text)]
    assert '"stderr"' not in files[PAPERS[key].notebook.name]
    assert files["report.html"].index('class="answer') < files["report.html"].index("What was read")


def test_a_noise_free_questionnaire_returns_its_parameters(tmp_path):
    effort, condition = np.array([90.0, 120, 60, 150, 80, 100]), np.array([0.9, 0.5, 0.8, 0.6, 1, 0.7])
    made = simulate.condition_season(3000, 0.001, 0.6, effort, condition, 0, np.random.default_rng(0))
    text = table(
        catch=made.catch, sampled_hours=effort / 4, sampled_fishers=[5] * 6, fishers=[20] * 6, condition=condition
    )
    results = run("hirayama1989", write(tmp_path, text), tmp_path / "out")
    assert (results["n0"], results["q"], results["exponent"]) == approx((3000, 0.001, 0.6))


def test_many_seasons_with_awkward_names_and_a_bad_one(tmp_path):
    seasons = {"=SUM(A1)": BASS, "../<b>令和6年 ${x}": [10, 20, 30, 40], "None": BASS, "bad": [5, -1, 2]}
    rows = [(name, catch) for name, catches in seasons.items() for catch in catches]
    columns = {
        "漁期": [name for name, _ in rows],
        "catch (<i>尾)": [catch for _, catch in rows],
        "effort": [7] * len(rows),
    }
    path, out = write(tmp_path, table(**columns), "it's {a} file.csv"), tmp_path / "out"
    assert fishstock("run", "ishioka1982", path, "--by", "漁期", "--out", out) == 2
    good, rising, unnamed, bad = from_notebooks = summary(out)
    assert (good["season"], float(good["delury_n0"])) == ("'=SUM(A1)", approx(1150, abs=0.5))
    assert rising["n0"] == "" and "do not decline" in rising["warnings"] and "row 27" in bad["error"]
    assert (unnamed["season"], unnamed["n0"]) == ("None", good["n0"])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["it's {a} file.csv", "out"]
    for name, content in read_tree(out).items():
        assert not name.endswith("html") or not re.search("<b>|<i>", content.decode())
        assert not name.endswith("ipynb") or b'"stderr"' not in content
    assert len(list(out.glob("*/report.html"))) == 3 and (out / "summary.png").exists()

    assert fishstock("run", "ishioka1982", path, "--by", "漁期", "--out", out, "--summary-only") == 2
    assert summary(out) == from_notebooks
    assert {path.name for path in out.glob("[!.]*")} == {"summary.csv", "settings.yaml"}


def test_hundreds_of_seasons_keep_their_order(tmp_path):
    text = table(id=np.repeat(range(1, 221), 10), catch=np.outer(range(1, 221), BASS).ravel(), effort=[7] * 2200)
    assert (
        fishstock("run", "ishioka1982", write(tmp_path, text), "--by", "id", "--out", tmp_path, "--summary-only") == 0
    )
    assert [float(row["delury_n0"]) / int(row["season"]) for row in summary(tmp_path)] == approx([1150] * 220, abs=0.5)


def test_files_that_share_a_name_stay_apart(tmp_path):
    (tmp_path / "b").mkdir()
    paths = [write(folder, table(catch=BASS, effort=[7] * 10)) for folder in (tmp_path, tmp_path / "b")]
    assert fishstock("run", "ishioka1982", *paths, tmp_path / "none.csv", "--out", tmp_path, "--summary-only") == 2
    rows = summary(tmp_path)
    assert len({row["season"] for row in rows}) == 3 and "no such file" in rows[2]["error"]


def test_bad_input_exits_2_before_any_slow_import(tmp_path):
    path = write(tmp_path, "catch,effort\n9,1\n-6,1\n4,1\n")
    line = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "fishstock",
        "run",
        "ishioka1982",
        path,
        "--out",
        tmp_path / "out",
    ]
    done = subprocess.run(line, capture_output=True, text=True)
    assert done.returncode == 2 and "data.csv, row 3, column 'catch'" in done.stderr
    assert not re.search("Traceback|papermill|pandas|statsmodels|matplotlib|scipy.special", done.stderr)
    assert not (tmp_path / "out").exists()


def test_a_failed_or_interrupted_run_leaves_earlier_results(tmp_path, monkeypatch):
    arguments = ["run", "ishioka1982", EXAMPLES / "ishioka1982.csv", "--out", tmp_path]
    assert fishstock(*arguments, "--summary-only") == 0
    before = read_tree(tmp_path)
    with subprocess.Popen([sys.executable, "-m", "fishstock", *arguments], stderr=subprocess.PIPE) as process:
        while not re.search(rb"\d+/\d+", chunk := process.stderr.read1()) and chunk:
            pass
        process.send_signal(signal.SIGTERM)
        assert b"interrupted" in process.stderr.read() and process.wait() == 130
    monkeypatch.setattr("fishstock.compendium.rerun.execute_all", lambda *_: [kernel.Outcome(error="it broke")])
    assert fishstock(*arguments) == 1
    assert read_tree(tmp_path) == before


def test_plain_papermill_analyses_other_data(tmp_path):
    write(tmp_path, table(catch=BASS, effort=[7] * 10))
    assert papermill(tmp_path, "ishioka1982", "-p", "data", "data.csv", "-p", "output_dir", "out").returncode == 0
    results = json.loads((tmp_path / "out/results.json").read_text())
    assert results["leslie_n0"] == approx(1078, abs=0.5) and results["provenance"]["parameters"]["start"] is None
    cells = json.loads((tmp_path / "out.ipynb").read_text("utf-8"))["cells"]
    assert not PAPERS_WORDS.search(words_of(json.dumps([cell.get("outputs") for cell in cells]).encode()))


def test_a_changed_setting_skips_the_checks_and_spares_the_committed_outputs(tmp_path):
    before = read_tree(ROOT / "data/derived/ishioka1985")
    assert papermill(tmp_path, "ishioka1985", "-p", "terminal_f", "0.03", "-p", "output_dir", "out").returncode == 0
    assert warned(json.loads((tmp_path / "out/results.json").read_text()), "kept: natural_mortality = 0.02")
    assert not (tmp_path / "out/checks.csv").exists() and read_tree(ROOT / "data/derived/ishioka1985") == before


def test_plain_papermill_refuses_a_misspelt_parameter(tmp_path):
    done = papermill(tmp_path, "ishioka1982", "-p", "natural_mortalty", "0.1")
    assert done.returncode and "Did you mean 'natural_mortality'?" in done.stderr.strip().splitlines()[-1]


def test_a_thousand_samples_give_the_same_table_on_one_core_and_on_two(tmp_path):
    sheet = write(tmp_path, table(site=range(1000), pass1=range(60, 1060), pass2=[30] * 1000, pass3=[11] * 1000))
    for jobs in ("1", "2"):
        words = ["run", "removal", sheet, "--out", tmp_path / jobs, "--summary-only", "--jobs", jobs]
        subprocess.run([sys.executable, "-m", "fishstock", *words], check=True, capture_output=True)
    assert (tmp_path / "1/summary.csv").read_bytes() == (tmp_path / "2/summary.csv").read_bytes()


def test_a_kernel_that_is_used_again_keeps_nothing_and_one_that_failed_is_replaced():
    def job(*sources):
        kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
        cells = [nbformat.v4.new_code_cell(source) for source in sources]
        return kernel.Job(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernelspec}))

    def shown(outcome):
        return json.loads(outcome.notebook)["cells"][-1]

    look = "import os; print(os.getpid(), 'stock' in globals(), os.listdir())"
    jobs = [job("stock = 1; open('left.txt', 'w').close()", look), job(look), job("import os; os._exit(1)"), job(look)]
    first, second, died, last = kernel.execute_all(jobs, "testing", at_once=1)
    (process, rest), after, new = (shown(one)["outputs"][0]["text"][0].split(" ", 1) for one in (first, second, last))
    assert rest == "True ['left.txt']\n" and list(first.files) == ["left.txt"]
    assert after == [process, "False []\n"] and not second.files and shown(second)["execution_count"] == 1
    assert "kernel stopped" in died.error and new[0] != process and not last.error
