"""Settings for the unit tests."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def among_layouts(monkeypatch):
    """Work in the folder of sample files, so that they can be named as a user would."""
    monkeypatch.chdir(Path(__file__).parent / "data" / "layouts")
