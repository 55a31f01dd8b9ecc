"""Tables in .npy and netCDF files, written by NumPy and netCDF4."""

import gzip
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from cli_tables import QUICK, fit, parse, random_lonlat, save, smooth

NODES = random_lonlat(200)
TABLE = np.column_stack([NODES, 10 * smooth(NODES)])


def assert_same_model(run, path, rows, *options):
    """Returns the summary of the fit to `path`."""
    run("fit", save("plain.csv", rows), "-o", "plain.nc", *QUICK)
    summary = fit(run, path, *options, *QUICK)
    errors = [
        line.split()[0] for line in run("compare", "model.nc", "plain.nc").stdout.splitlines()
    ]
    assert max(map(float, errors)) < 1e-14
    return summary


@pytest.mark.parametrize(
    ("kind", "order"),
    [("<f8", "C"), (">f8", "F"), ("<f4", "F"), ("<f2", "C"), ("<i8", "C"), (">i2", "C")],
)
def test_npy_arrays(run, kind, order):
    array = TABLE.astype(kind, order=order)
    np.save("a.npy", array)
    assert_same_model(run, "a.npy", array.astype(float))


def test_npy_records(run):
    kinds = [("name", "U5"), ("lat", "f8"), ("flag", "u1"), ("lon", ">f8"), ("z", "c16", (2,))]
    records = np.zeros(200, np.dtype(kinds, align=True))
    records["lon"], records["lat"], records["flag"] = *NODES.T, 200
    records["z"] = np.outer(TABLE[:, 2], [1 + 2j, 3 + 4j])
    np.save("a.npy", records)
    Path("a.npy.gz").write_bytes(gzip.compress(Path("a.npy").read_bytes()))
    rows = np.column_stack([NODES, records["flag"], np.outer(TABLE[:, 2], [1, 2, 3, 4])])
    summary = assert_same_model(run, "a.npy.gz", rows)
    assert summary["fields"] == ["flag", "z1_re", "z1_im", "z2_re", "z2_im"]


def test_npy_missing_code_in_single_precision(run):
    array = TABLE.astype("f4")
    array[:5, 2] = -99.9
    np.save("a.npy", array)
    assert assert_same_model(run, "a.npy", array[5:], "--missing", -99.9)["skipped"] == 5


@pytest.mark.parametrize(
    ("array", "said"),
    [
        (np.zeros((2, 3, 4)), "two dimensions at most"),
        (np.zeros((0, 3)), "empty"),
        (TABLE.astype(complex), "real and imaginary parts as columns"),
        (TABLE.astype(object), "integers or floats"),
        (TABLE.T, "transposing"),
        (np.array([[1, 2, 3], [4, 123, 6]]), "a.npy: row 2: lat 123"),
    ],
)
def test_npy_refusals(run, array, said):
    np.save("a.npy", array)
    assert said in run("fit", "a.npy", "-o", "m.nc", status=1).stderr


def add_variable(file, name, dimensions, values, kind="f8", fill=None, **attributes):
    for dimension, length in zip(dimensions, np.shape(values), strict=True):
        if dimension not in file.dimensions:
            file.createDimension(dimension, length)
    variable = file.createVariable(name, kind, dimensions, fill_value=fill)
    variable.setncatts(attributes)
    variable[:] = values


def write_points(kind):
    with netCDF4.Dataset("a.nc", "w", format=kind) as file:
        file.createDimension("obs", None)
        add_variable(file, "obs", ["obs"], np.arange(200), "i4")
        add_variable(file, "north", ["obs"], NODES[:, 1], units="degrees_north")
        add_variable(file, "east", ["obs"], NODES[:, 0], standard_name="longitude")
        masked = np.ma.masked_greater(TABLE[:, 2], 28)
        add_variable(file, "t", ["obs"], masked, "i2", -1, scale_factor=0.25, add_offset=5.0)
        add_variable(file, "other", ["level"], [1, 2, 3])
        return np.column_stack([NODES, file["t"][:].filled(np.nan)])


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4"])
def test_netcdf_points(run, kind):
    rows = write_points(kind)
    summary = assert_same_model(run, "a.nc", rows)
    assert (summary["position"], summary["fields"]) == (["east", "north"], ["t"])
    assert summary["skipped"] == np.isnan(rows).sum() > 0
    piped = run("eval", "model.nc", "--at", "-", input=Path("a.nc").read_bytes(), text=False)
    assert np.array_equal(parse(piped.stdout.decode())[:, :2], NODES)


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_a_netcdf_file_of_one_point(run, kind):
    with netCDF4.Dataset("a.nc", "w", format=kind) as file:
        file.history = 500 * "a long header "
        for name, number in [("lon", 10), ("lat", 20), ("t", 3)]:
            add_variable(file, name, ["obs"], [number])
    assert_same_model(run, "a.nc", [[10, 20, 3]])
    Path("cut").write_bytes(Path("a.nc").read_bytes()[:-1])
    assert "cut short" in run("fit", "cut", "-o", "m.nc", status=1).stderr


@pytest.mark.parametrize("kind", ["npy", "NETCDF3_CLASSIC", "NETCDF4"])
def test_a_file_that_is_cut_short(run, kind):
    np.save("a.npy", TABLE) if kind == "npy" else write_points(kind)
    whole = Path("a.npy" if kind == "npy" else "a.nc").read_bytes()
    for size in [30, len(whole) // 2, len(whole) - 8]:
        Path("cut").write_bytes(whole[:size])
        assert "cut short" in run("fit", "cut", "-o", "m.nc", status=1).stderr


def test_netcdf_time_series(run):
    series = np.outer([1, 2, 3], TABLE[:, 2])
    with netCDF4.Dataset("a.nc", "w") as file:
        add_variable(file, "lon", ["station"], np.radians(NODES[:, 0]), units="radians")
        add_variable(file, "lat", ["station"], np.radians(NODES[:, 1]), units="radians")
        add_variable(file, "t", ["time", "station"], series)
        add_variable(file, "u", ["station", "time"], -series.T)
    rows = np.column_stack([NODES, series.T, -series[1]])
    run("fit", save("plain.csv", rows), "-o", "plain.nc", *QUICK)
    summary = fit(run, "a.nc", "--values", "t,u[2]", *QUICK)
    assert summary["fields"] == ["t[1]", "t[2]", "t[3]", "u[2]"]
    compared = run("compare", "model.nc", "plain.nc").stdout.splitlines()
    assert max(float(line.split()[0]) for line in compared) < 1e-10


@pytest.mark.parametrize(("east", "north"), [("lon", "lat"), ("x", "y")])
def test_a_netcdf_grid_is_a_table(run, east, north):
    lon, lat = np.meshgrid(np.arange(5, 360, 20.0), np.arange(-80, 90, 20.0))
    nodes = np.column_stack([lon.ravel(), lat.ravel()])
    with netCDF4.Dataset("a.nc", "w") as file:
        add_variable(file, east, [east], lon[0])
        add_variable(file, north, [north], lat[:, 0])
        add_variable(file, "z", ["time", north, east], smooth(nodes).reshape(1, *lon.shape))
    assert_same_model(run, "a.nc", np.column_stack([nodes, smooth(nodes)]))
