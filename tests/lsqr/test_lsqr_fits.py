"""Least squares from positions to a model, and the program that redoes the paper."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.special import eval_legendre

import hamls

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize("precondition", [True, False])
def test_each_field_matches_a_sum_of_kernels(precondition):
    """The minimizer has one kernel per node, whose weights a dense solve gives."""
    random = np.random.default_rng(1)
    points, at = (x / np.linalg.norm(x, axis=1)[:, None] for x in random.normal(size=(2, 300, 3)))
    points = points[points[:, 2] < 0.6]
    values = np.column_stack([np.exp(points[:, 0]), 1e3 + points[:, 1] ** 2])
    values[::3, 1] = np.nan
    alpha, degrees = 1e-6, np.arange(25)
    spectrum = (2 * degrees + 1) / (alpha * 4 * np.pi * (1 + degrees * (degrees + 1)) ** 2)

    def kernel(a, b):
        return eval_legendre(degrees, (a @ b.T)[..., None]) @ spectrum

    options = {"alpha": alpha, "tolerance": 1e-10, "precondition": precondition}
    model = hamls.fit(points, values, coords="xyz", bandwidth=24, method="lsqr", **options)
    for field, column in enumerate(values.T):
        present = ~np.isnan(column)
        nodes = hamls.Plan(points[present], coords="xyz").nodes()
        matrix = kernel(points[present], points[present])
        matrix += np.diag(1 / nodes.volumes[nodes.row_nodes])
        expected = kernel(at, points[present]) @ np.linalg.solve(matrix, column[present])
        np.testing.assert_allclose(model(at)[:, field], expected, rtol=1e-6)
        steps = model.report["history_iteration"][model.report["history_field"] == field]
        assert steps.tolist() == list(range(int(model.report["iterations"][field]) + 1))


def test_the_paper_takes_any_station_file(tmp_path):
    points, values, _ = hamls.sample(200, bandwidth=16)
    values[:10] = -999
    table = np.column_stack([values, points[:, ::-1]])
    np.savetxt(tmp_path / "own.txt", table, delimiter=";", header="T;lat;lon", comments="")
    command = [sys.executable, "-m", "bench.paper", "--quick", "--output", tmp_path]
    command += ["--only", "stations", "--only", "t2", "--only", "steps"]
    command += ["--stations", tmp_path / "own.txt", "--values", "T", "--missing", "-999"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "190 nodes" in (tmp_path / "results.md").read_text(encoding="utf-8")
    assert (tmp_path / "station_maps.png").read_bytes().startswith(b"\x89PNG")
    with (tmp_path / "t2_errors.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 2
    for row in rows:
        for method in "HAMLS K=4", "LSQR":
            assert 1 < float(row[method]) / float(row["projection"]) < 3
