"""Settings for the unit tests and for nbval alike."""

import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from fishstock.presenting.folder import REDIRECT

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """nbval's kernels write to a scratch folder, so that testing never rewrites the committed outputs."""
    if item.path.suffix == ".ipynb":
        if not hasattr(item.parent, "scratch"):
            item.parent.scratch = tempfile.TemporaryDirectory()
            item.config.add_cleanup(item.parent.scratch.cleanup)
        os.environ[REDIRECT] = item.parent.scratch.name
    try:
        return (yield)
    finally:
        os.environ.pop(REDIRECT, None)


@pytest.fixture
def among_layouts(monkeypatch):
    """Work in the folder of sample files, so that they can be named as a user would."""
    monkeypatch.chdir(Path(__file__).parent / "tests" / "data" / "layouts")
