import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


@pytest.fixture
def public_data():
    """The folder of files that other labs recorded."""
    folder = os.environ.get("HEATLAB_PUBLIC_DATA")
    if not folder:
        pytest.skip("HEATLAB_PUBLIC_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def published():
    """The folder of tables from the literature."""
    return Path(__file__).parent / "fixtures" / "published"


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path):
    """No test sees the user's settings or recorders. The runtime folder is short, as a socket's path must be."""
    runtime = tempfile.mkdtemp(prefix="hl")
    monkeypatch.setenv("HEATLAB_RUNTIME", runtime)
    monkeypatch.setenv("HEATLAB_SETTINGS", str(tmp_path / "no-settings.toml"))
    monkeypatch.chdir(tmp_path)
    yield
    shutil.rmtree(runtime, ignore_errors=True)
