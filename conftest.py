"""What the Python tests share: the built command, run in a folder of the test's own."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent


@pytest.fixture
def samples():
    return ROOT / "matrices"


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Puts $BWREORDER, or else the release build, on the PATH, and returns a function that runs it."""
    release = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "bwreorder"
    binary = Path(os.environ.get("BWREORDER", release)).resolve()
    assert binary.exists(), f"{binary} is missing: run cargo build --release first"
    monkeypatch.setenv("PATH", f"{binary.parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)
    return lambda arguments: subprocess.check_output(["bwreorder", *arguments.split()], text=True)
