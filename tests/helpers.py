"""Published data and shortcuts that the tests share."""

import json
from pathlib import Path

import coverage_study

from fishstock._compat.routes import find_route
from fishstock.cli import main
from fishstock.running.pipeline import assess_together

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "data" / "examples"
RELEASED = ROOT / "tests" / "compat" / "released"
# Small invented inputs, each in a shape that is easy to misread.
TABLES, LAYOUTS, STOCKS = (ROOT / "tests" / "data" / name for name in ("tables", "layouts", "stocks"))
# Smallmouth bass at an effort of 7 (Omand 1951, in Ricker 1975), and North Sea whiting of 1974 (ICES C.M. 1981/G:5).
BASS = [131, 69, 99, 78, 56, 76, 49, 42, 63, 47]
WHITING = [599, 860, 1071, 269, 69, 25, 8]
CRAB_CATCH = [946, 1036, 811, 619, 336, 256, 244, 221, 151, 169, 219, 131, 124, 20]
CRAB_EFFORT = [15, 17, 15, 14, 10, 8, 7, 9, 5, 6, 7, 6, 5, 1]


def table(**columns):
    rows = [columns, *zip(*columns.values())]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def write(folder, content, name="data.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def load(name, path, **given):
    route = find_route(name)
    return route.load(path, route.settings(given))


def assess(name, path, **given):
    route = find_route(name)
    return assess_together(route, [load(name, path, **given)], route.settings(given))[0]


def warned(results, words):
    return any(words in warning for warning in results["warnings"])


def noted(results, words):
    return any(words in note for note in results["notes"]) and not warned(results, words)


def fishstock(*arguments):
    return main([str(argument) for argument in arguments])


def run(key, path, out, **given):
    options = [part for name, value in given.items() for part in ("-p", name, value)]
    assert fishstock("run", key, path, "--out", out, *options) == 0
    return json.loads((out / "results.json").read_bytes())


def shares(study, cell, count):
    """A small run of one cell of the coverage study, in per cent."""
    scores = coverage_study.score(cell, coverage_study.STUDIES[study][1][cell], count)
    return {name: score.share for name, score in scores.items()}
