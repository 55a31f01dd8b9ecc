"""The examples of docs/python.md run, and print what their functions predict."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import xarray

import hamls

EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "python"


@pytest.fixture
def example(build, tmp_path):
    def run_example(name, *arguments):
        done = subprocess.run(
            [sys.executable, EXAMPLES / name, *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(build / "python"), "MPLBACKEND": "agg"},
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr
        lines = [line.split(": ") for line in done.stdout.splitlines() if line[0] != "<"]
        return {label: float(number) for label, number in lines}

    return run_example


def test_stations(example, tmp_path):
    printed = example("stations.py")
    model = hamls.load(tmp_path / "model.nc")
    assert model.compare(hamls.sample(0).truth) < 0.2
    assert printed["mean"] == pytest.approx(model.coefficients[0], rel=1e-3)
    assert xarray.load_dataarray(tmp_path / "grid.nc").sizes == {"lat": 180, "lon": 360}
    assert (tmp_path / "stations.png").stat().st_size > 50_000


def test_orientations(example, tmp_path):
    printed = example("orientations.py")
    assert printed["Goss orientation"] == pytest.approx(1 / 0.0150, abs=1)  # along a cube's edge
    assert printed["largest error"] < 2
    assert (tmp_path / "orientations.png").stat().st_size > 20_000


def test_time_series(example):
    printed = example("time_series.py")
    assert printed["mean square of degree 2"] == pytest.approx(4 / 15, rel=0.02)
    assert printed["at 90 E on the equator"] == pytest.approx(1, abs=0.02)
