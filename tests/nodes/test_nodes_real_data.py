"""Voronoi volumes of real nodes: stations against SciPy, and tracks and grids by their sum."""

import json

import numpy as np
import pytest
from scipy.spatial import SphericalVoronoi


def measure(run, tmp_path, *arguments):
    report = json.loads(run("nodes", *arguments, "--json", "-o", tmp_path / "nodes.csv").stdout)
    return report, np.loadtxt(tmp_path / "nodes.csv", delimiter=",", skiprows=1)


def test_station_areas_are_scipys(run, data, tmp_path):
    report, table = measure(run, tmp_path, data / "wmo_normals/tavg_12months.csv")
    lon, lat = np.radians(table[:, :2].T)
    cells = SphericalVoronoi(
        np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )
    np.testing.assert_allclose(table[:, 2], cells.calculate_areas() / (4 * np.pi), rtol=1e-7)
    assert (report["rows"], report["nodes"]) == (5220, 5209)
    assert report["fill_distance"] == pytest.approx(28.35, abs=0.005)


@pytest.mark.parametrize(
    "arguments",
    [
        "gmt_ship/ship_15.txt",
        "so3_mtex/dubna.csv --domain so3",
        "so3_mtex/odf.txt --domain so3 --symmetry m-3m",
    ],
)
def test_cells_tile_the_domain(run, data, tmp_path, arguments):
    name, *options = arguments.split()
    _, table = measure(run, tmp_path, data / name, *options)
    assert table[:, -1].min() > 1e-20
    assert table[:, -1].sum() == pytest.approx(1, abs=1e-12)
