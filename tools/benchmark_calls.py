"""The Python calls beside release 73cf9c0, in CPU time. `benchmark.py` runs this file under each library in turn."""

import io
import json
import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import fishstock
from fishstock.methods.simulated_stock import rise_and_fall, simulate_stock

RELEASE = "73cf9c0"
TARGETS = {
    "`depletion` on ten periods": 1.5,
    "`removal` on 1,000 samples": 3,
    "`stock_recruit` on 48 pairs": 3,
    "A tuned `vpa` of 48 years, without refits": 1.5,
}


def calls(times: int) -> list[Callable[[], Any]]:
    """Those four calls, on `times` as much data."""
    rng, years = np.random.default_rng(0), pd.RangeIndex(1, 48 * times + 1, name="year") + (1970 if times == 1 else 0)
    season = pd.DataFrame({"catch": rng.poisson(np.geomspace(130, 45, 10 * times)), "effort": 7})
    catches = [rng.multinomial(stock, [0.5, 0.25, 0.125, 0.125])[:3] for stock in rng.integers(30, 500, 1000 * times)]
    samples = pd.DataFrame(catches, columns=["pass1", "pass2", "pass3"]).rename_axis("site")
    spawners = rng.uniform(100, 3000, years.size)
    recruits = 3 * spawners * np.exp(rng.normal(-spawners / 1500, 0.4))
    made = simulate_stock(np.tile(rise_and_fall(48), times), rng)
    table, ages, surveyed = made.truth.table, range(1, 7), slice(-20 * times, None)
    names = [f"survey {age}" for age in ages[:-1]]
    stock = pd.DataFrame({name: getattr(table, name).ravel() for name in ("catch", "weight", "maturity")})
    stock.index = pd.MultiIndex.from_product([years, ages], names=["year", "age"])
    indices = pd.DataFrame(made.survey[surveyed, :5], years[surveyed], pd.Index(names, name="index"))
    tuning = {
        "indices": indices.stack().rename("value").reset_index(),
        "index_settings": pd.DataFrame({"index": names, "follows": "numbers", "age": ages[:-1]}),
    }
    return [
        partial(fishstock.depletion, season),
        partial(fishstock.removal, samples),
        partial(fishstock.stock_recruit, pd.DataFrame({"spawners": spawners, "recruits": recruits})),
        partial(fishstock.vpa, stock, natural_mortality=0.3, tuning="all", bootstrap=0, **tuning),
    ]


def cpu_seconds(call: Callable[[], Any]) -> float:
    """The median time up to the estimate, its interval and the warnings. The first call loads the modules."""
    taken: list[float] = []
    while len(taken) < 3 or sum(taken[1:]) < 0.5:
        start = time.process_time()
        result = call()
        assert np.all(result.estimate) and (result.lower, result.upper, result.warnings)
        taken.append(time.process_time() - start)
    return float(np.median(taken[1:]))


def rows(root: Path, scratch: Path) -> list[list[str]]:
    """Each call's times, from three turns with the release, which comes from git."""
    archive = subprocess.check_output(["git", "archive", RELEASE, "lib", "pyproject.toml"], cwd=root)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch / "release", filter="data")

    def under(library: Path, times: int = 1) -> list[float]:
        variables = os.environ | {"PYTHONPATH": str(library / "lib"), "OPENBLAS_NUM_THREADS": "1"}
        line = [sys.executable, __file__, str(times)]
        return json.loads(subprocess.check_output(line, env=variables, stderr=subprocess.DEVNULL))

    old, new = np.median([[under(scratch / "release"), under(root)] for _ in range(3)], axis=0)
    found = []
    for (name, target), before, now, larger in zip(TARGETS.items(), old, new, under(root, 10)):
        times = [f"{1000 * value:,.1f} ms" for value in (now, before)]
        verdict = "met" if before / now >= target else "**missed**"
        found.append([name, *times, f"{before / now:.1f}× as fast", f"{target:g}×", verdict, f"{larger / now:.1f}×"])
    return found


if __name__ == "__main__":
    print(json.dumps([cpu_seconds(call) for call in calls(int(sys.argv[1]))]))
