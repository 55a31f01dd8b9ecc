"""Inputs from other tools' bug reports. Each gets the right answer, or the cause is named."""

import json
import os
import pty
import select
import subprocess
from pathlib import Path

import numpy as np
import pytest
from cli_tables import QUICK, as_text, evaluate, fit, parse, random_lonlat, save, smooth

POINTS = np.vstack([random_lonlat(200, seed=1), [[0, 90], [0, -90], [180, 10], [-180, 10]]])


def grid(lon, lat):
    return np.column_stack([axis.ravel() for axis in np.meshgrid(lon, lat)])


def largest_error(run, points=POINTS):
    return np.abs(evaluate(run, points)[:, 0] - smooth(points)).max()


def test_a_grid_with_its_poles_and_both_date_lines(run):
    nodes = grid(np.arange(-180, 181, 5), np.arange(-90, 91, 5))
    summary = fit(run, save("data.csv", nodes, smooth(nodes)), *QUICK)
    assert (summary["rows"], summary["nodes"]) == (73 * 37, 72 * 35 + 2)
    assert largest_error(run) < 1e-3


def test_duplicates_with_different_values_give_their_mean(run):
    nodes = random_lonlat(1500)
    twice = np.vstack([nodes, nodes[:700]])
    shifts = np.concatenate([np.ones(700), np.zeros(800), -np.ones(700)])
    assert fit(run, save("data.csv", twice, smooth(twice) + shifts), *QUICK)["nodes"] == 1500
    assert largest_error(run) < 2e-3


def test_euler_rows_that_repeat_a_rotation(run):
    rows = "10 0 20 1\n30 0 0 2\n0 0 390 6\n50 180 20 3\n30 180 0 3\n5 60 7 0\n365 60 -353 6\n"
    summary = fit(run, "-", "--domain", "so3", "-L", 2, input=rows)
    assert (summary["rows"], summary["nodes"]) == (7, 3)
    assert evaluate(run, [[1, 2, 3], [100, 120, 300]]) == pytest.approx(3)


def test_all_nodes_in_one_hemisphere(run):
    nodes = random_lonlat(3000)
    nodes = nodes[nodes[:, 1] > 1]
    table = save("data.csv", nodes, smooth(nodes))
    assert 91 < fit(run, table, "-L", 24, "--oversample", 2)["fill_distance"] < 93
    assert largest_error(run, POINTS[POINTS[:, 1] > 15]) < 0.02
    assert np.abs(evaluate(run, POINTS) - 2).max() < 2


@pytest.mark.parametrize("along", ["equator", "meridian"])
def test_all_nodes_on_one_great_circle(run, along):
    angles = np.arange(-179, 180, 2.0)
    nodes = np.column_stack([angles, 0 * angles])
    if along == "meridian":
        nodes = np.column_stack([np.where(abs(angles) < 90, 30, -150), 90 - abs(90 - abs(angles))])
        nodes[:, 1] *= np.sign(angles)
    table = save("data.csv", nodes, smooth(nodes))
    assert parse(run("nodes", table, "-o", "-").stdout)[:, 2] == pytest.approx(1 / 180)
    assert fit(run, table, "-L", 24, "--oversample", 2)["fill_distance"] == pytest.approx(90)
    assert largest_error(run, nodes) < 0.05
    assert np.abs(evaluate(run, POINTS) - 2).max() < 1.5


def test_only_the_first_three_nodes_on_a_great_circle(run):
    nodes = np.vstack([[[0, 0], [40, 0], [100, 0]], random_lonlat(1500)])
    assert fit(run, save("data.csv", nodes, smooth(nodes)), *QUICK)["nodes"] == 1503
    assert largest_error(run) < 2e-3


def test_six_nodes(run):
    nodes = np.array([[0, 0], [90, 0], [180, 0], [-90, 0], [0, 90], [0, -90]])
    table = save("data.csv", nodes, smooth(nodes))
    assert "degree" in run("fit", table, "-o", "model.nc").stderr.split("position")[0]
    assert fit(run, table)["mean"] == pytest.approx(2)
    north, south = evaluate(run, nodes[4:])[:, 0]
    assert 0.9 < south < 2 < north < 3.1
    assert "6" in run("fit", table, "-o", "model.nc", "--degree", 4, status=1).stderr


def test_millions_of_nodes_show_signs_of_life(build):
    np.save("data.npy", np.column_stack([random_lonlat(2_400_000), np.ones(2_400_000)]))
    terminal, device = pty.openpty()
    command = [build / "hamls", "fit", "data.npy", "-o", "m.nc", "--threads", "1"]
    with subprocess.Popen(command, stderr=device, env={**os.environ, "TERM": "xterm"}) as process:
        shown = os.read(terminal, 4096) if select.select([terminal], [], [], 60)[0] else b""
        process.kill()
    os.close(terminal)
    os.close(device)
    Path("data.npy").unlink()
    assert b"%" in shown


def test_a_cell_centred_grid_of_one_degree(run):
    nodes = grid(np.arange(0.5, 360), np.arange(-89.5, 90))
    summary = fit(run, save("data.csv", nodes, smooth(nodes)), *QUICK)
    assert summary["nodes"] == 64800
    assert summary["fill_distance"] == pytest.approx(0.5**0.5, abs=1e-3)
    assert largest_error(run) < 1e-3


def test_many_nodes_at_a_high_degree(run):
    nodes = random_lonlat(100_000)
    np.save("data.npy", np.column_stack([nodes, smooth(nodes)]))
    run("fit", "data.npy", "-o", "model.nc", "-L", 200, "--oversample", 1, "--quiet")
    assert largest_error(run) < 1e-3


def test_radians_where_degrees_are_expected(run):
    nodes = random_lonlat(1500)
    table = save("data.csv", np.radians(nodes), smooth(nodes))
    assert "give --radians" in run("fit", table, "-o", "model.nc", "--quiet", *QUICK).stderr
    assert run("fit", table, "-o", "model.nc", "--quiet", "--radians", *QUICK).stderr == ""
    assert evaluate(run, np.radians(POINTS))[:, 0] == pytest.approx(smooth(POINTS), abs=2e-3)


def test_colatitude_where_latitude_is_expected(run):
    nodes = random_lonlat(1500)
    table = save("data.csv", nodes[:, 0], 90 - nodes[:, 1], smooth(nodes))
    assert "colatitude" in run("fit", table, "-o", "model.nc", status=1).stderr
    fit(run, table, "--coords", "polar", "--position", "2,1", *QUICK)
    values = evaluate(run, POINTS, "--coords", "lonlat")[:, 0]
    assert values == pytest.approx(smooth(POINTS), abs=2e-3)


def test_nan_and_out_of_range_coordinates(run):
    nodes = random_lonlat(1500)
    text = as_text(np.column_stack([nodes, smooth(nodes)])) + "nan 5 99\n"
    assert fit(run, "-", *QUICK, input=text)["skipped"] == 1
    for row in ["5 91 99\n", "1e9 5 99\n", "inf 5 99\n"]:
        assert ":1502: " in run("fit", "-", "-o", "m.nc", input=text + row, status=1).stderr
        assert fit(run, "-", "--skip-invalid", *QUICK, input=text + row)["skipped"] == 2
        assert largest_error(run) < 2e-3


def test_a_bandwidth_above_1024(run):
    nodes = random_lonlat(3000)
    table = save("data.csv", nodes, smooth(nodes))
    options = ["-L", "1030", "--oversample", "1", "--degree", "1", "--neighbors", "8", "--quiet"]
    run("fit", table, "-o", "model.nc", *options)
    assert json.loads(run("info", "model.nc", "--json").stdout)["mean"] == pytest.approx(2, 1e-3)
    assert largest_error(run) < 0.1


@pytest.mark.parametrize("bandwidth", [0, 1, 2])
def test_very_small_bandwidths_give_the_projection(run, bandwidth):
    nodes = random_lonlat(1500)
    fit(run, save("data.csv", nodes, smooth(nodes)), "-L", bandwidth)
    projection = [2, 2 + np.sin(np.radians(POINTS[:, 1])), smooth(POINTS)][bandwidth]
    assert evaluate(run, POINTS)[:, 0] == pytest.approx(projection, abs=1e-3)
