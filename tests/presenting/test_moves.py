"""Results survive a run that is killed."""

import subprocess
import sys

import pytest

from fishstock.presenting.folder import read_tree
from helpers import EXAMPLES
from helpers import fishstock as command


@pytest.mark.parametrize("move", range(1, 6))
def test_a_run_that_is_killed_among_its_last_moves_is_finished_by_the_next(tmp_path, move):
    def arguments(out, mortality):
        return [
            "run",
            "depletion",
            EXAMPLES / "ishioka1982.csv",
            "--out",
            tmp_path / out,
            "--summary-only",
            "-p",
            "natural_mortality",
            mortality,
        ]

    assert command(*arguments("killed", 0.001)) == command(*arguments("clean", 0.003)) == 0
    script = (
        "import itertools, os, sys; from fishstock.presenting import moves; from fishstock.cli import main\n"
        "count, plain = itertools.count(1), moves._move\n"
        f"moves._move = lambda *paths: os._exit(9) if next(count) == {move} else plain(*paths)\n"
        "main(sys.argv[1:])"
    )
    assert subprocess.run([sys.executable, "-c", script, *map(str, arguments("killed", 0.002))]).returncode == 9
    assert command(*arguments("killed", 0.003)) == 0
    assert read_tree(tmp_path / "killed") == read_tree(tmp_path / "clean")
