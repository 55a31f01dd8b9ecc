"""Fixtures shared by the pytest suites. HAMLS_BUILD names the build tree; the default is build/."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("HAMLS_BUILD", ROOT / "build")).resolve()
DATA = Path(os.environ.get("HAMLS_DATA", ROOT.parent / "shared" / "data")).resolve()

sys.path.insert(0, str(BUILD / "python"))


@pytest.fixture(scope="session")
def build():
    return BUILD


@pytest.fixture(scope="session")
def data():
    """The folder of real data, which is not part of the project."""
    if not DATA.is_dir():
        pytest.skip("no real data: set HAMLS_DATA")
    return DATA


@pytest.fixture(scope="session")
def run():
    """Runs the hamls command, and checks its exit status."""

    def run_hamls(*arguments, status=0, text=True, **keywords):
        command = [BUILD / "hamls", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=text, check=False, **keywords)
        assert done.returncode == status, done.stderr
        return done

    return run_hamls
