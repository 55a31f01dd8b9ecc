"""Fits, plans and MLS from Python: against closed forms, and against the command line."""

import io
import json
import pickle

import numpy as np
import pytest
from python_cases import POINTS, TILTED, VALUES, assert_same, sphere_points, tilted
from scipy.spatial import SphericalVoronoi

import hamls


@pytest.fixture(scope="module")
def plan():
    return hamls.Plan(POINTS, bandwidth=6)


@pytest.mark.parametrize("options", [{}, {"preset": "paper"}, {"method": "lsqr", "alpha": 0}])
def test_a_known_function(options):
    model = hamls.fit(POINTS, VALUES, bandwidth=6, **options)
    assert_same(model, np.pad(TILTED, (0, 45)), 3e-3)
    assert options.items() <= model.options.items()


@pytest.mark.filterwarnings("ignore::hamls.FitWarning")
@pytest.mark.parametrize(
    ("space", "method"),
    [
        ({}, {}),
        ({"coords": "polar", "radians": True}, {"degree": 2, "chi": (5, 20), "trend": False}),
        ({"symmetry": "antipodal"}, {"node_weights": "uniform", "oversample": 1.5}),
        ({}, {"method": "lsqr", "alpha": 1e-6, "sobolev": 2}),
        ({"domain": "t1", "period": 0.1}, {"weight": "wendland4"}),
        ({"domain": "t2", "period": (1, 24)}, {"robust": True}),
        ({"domain": "s3"}, {"degree": 2}),
        ({"domain": "so3", "symmetry": "222", "coords": "wxyz"}, {"degree": 2}),
    ],
    ids=str,
)
def test_the_command_line_agrees(run, tmp_path, space, method):
    flags = []
    for name, value in (space | method).items():
        flags.append("--" + name.replace("_", "-"))
        if value is not True:
            flags.append("off" if value is False else ",".join(map(str, np.atleast_1d(value))))
    points, values, _ = hamls.sample(400, bandwidth=6, **space)
    table, theirs, ours = (tmp_path / name for name in ("data.csv", "theirs.nc", "ours.nc"))
    np.savetxt(table, np.column_stack([points, values]), "%.17g", ",")
    run("fit", table, "-L", 4, *flags, "-o", theirs)
    model = hamls.fit(points, values, bandwidth=4, **space, **method)
    np.testing.assert_array_equal(hamls.load(theirs).coefficients, model.coefficients)
    model.save(ours)
    printed = io.StringIO(run("eval", ours, "--at", table).stdout)
    assert_same(np.loadtxt(printed, delimiter=",", skiprows=1)[:, -1], model(points))


def test_rows_without_values_count_as_little_as_on_the_command_line(run, tmp_path):
    values = np.column_stack([VALUES, VALUES**2])
    values[::2] = np.nan
    table = np.column_stack([POINTS, values])
    np.savetxt(tmp_path / "data.csv", table, "%.17g", ",", header="lon,lat,u,v", comments="")
    run("fit", tmp_path / "data.csv", "--complex", "--oversample", 1, "-o", tmp_path / "m.nc")
    theirs = hamls.load(tmp_path / "m.nc")
    assert_same(hamls.fit(POINTS, values @ [1, 1j], oversample=1), theirs)
    assert theirs.names == ("u + i v",)


def test_sample_and_compare_agree_with_the_command_line(run, tmp_path):
    run("sample", "-n", 50, "-L", 8, "-o", tmp_path / "data.csv", "--truth", tmp_path / "truth.nc")
    points, values, truth = hamls.sample(50, bandwidth=8)
    table = np.loadtxt(tmp_path / "data.csv", delimiter=",", skiprows=1)
    assert_same(table, np.column_stack([points, values]))
    assert truth.compare(hamls.load(tmp_path / "truth.nc")) == 0
    assert not np.array_equal(points, hamls.sample(50, seed=2, bandwidth=8).points)


def test_the_station_set(run, data, tmp_path):
    import pandas

    path = data / "wmo_normals" / "tavg_12months.csv"
    printed = run("fit", path, "--values", "mar", "-L", 32, "--json", "-o", tmp_path / "m.nc")
    table = pandas.read_csv(path)
    model = hamls.fit(table, table.mar, bandwidth=32, assess=True)
    assert_same(model, hamls.load(tmp_path / "m.nc"))
    assert model.names == ("mar",)
    assert model.report["nodes"] == 5209
    assert model.report["misfit"] == pytest.approx(json.loads(printed.stdout)["misfit"])


def test_recorded_options_repeat_the_fit():
    model = hamls.fit(POINTS, VALUES)
    assert_same(hamls.fit(POINTS, VALUES, **model.options), model)


def test_fields_equal_their_own_fits(plan):
    values = np.column_stack([VALUES, VALUES**2, VALUES**3])
    values[::5, 1] = np.nan
    model = plan.fit(values)
    assert model(POINTS[:7]).shape == (7, 3)
    for column, coefficients in zip(values.T, model.coefficients, strict=True):
        given = ~np.isnan(column)
        assert_same(coefficients, hamls.fit(POINTS[given], column[given], bandwidth=6), 1e-10)
    assert plan.fit(values[:, :1]).coefficients.shape == (1, 49)


def test_complex_values(plan):
    parts = plan.fit(np.column_stack([VALUES, VALUES**2]))
    model = plan.fit(VALUES + 1j * VALUES**2)
    assert_same(model, [1, 1j] @ parts.coefficients)
    assert_same(model(POINTS), parts(POINTS) @ [1, 1j])
    assert_same(model.spectrum(), parts.spectrum().sum(axis=0))
    paired = hamls.fit(POINTS, np.column_stack([VALUES, VALUES**2]), complex=True, bandwidth=6)
    assert_same(paired, model)
    assert_same(plan.mls(1j * VALUES, POINTS[:9]), 1j * plan.mls(VALUES, POINTS[:9]))


def test_outliers_keep_their_row_numbers():
    values = VALUES + np.random.default_rng(1).normal(0, 0.01, len(VALUES))
    values[123] += 50
    points = POINTS.copy()
    points[5] = np.nan
    with pytest.warns(hamls.FitWarning, match="left out 1 of 600 rows"):
        model = hamls.fit(points, values, bandwidth=4, robust=True)
    assert 123 in model.report["outlier_rows"]
    assert model.report["outlier_rows"].dtype.kind == "i"


def test_nodes_and_geometry():
    corners = [[0, 0], [90, 0], [180, 0], [-90, 0], [0, 90], [0, -90], [77, 90]]
    geometry = hamls.Plan(corners).geometry()
    assert (geometry["rows"], geometry["nodes"]) == (7, 6)
    assert geometry["fill_distance"] == pytest.approx(np.degrees(np.arccos(3**-0.5)))

    unit = np.random.default_rng(2).normal(size=(80, 3))
    unit /= np.linalg.norm(unit, axis=1, keepdims=True)
    nodes = hamls.Plan(np.vstack([unit, unit[:3]]), coords="xyz").nodes()
    assert_same(nodes.positions[nodes.row_nodes], np.vstack([unit, unit[:3]]))
    areas = SphericalVoronoi(unit).calculate_areas() / (4 * np.pi)
    assert_same(nodes.volumes[nodes.row_nodes[:80]], areas, 1e-9)


def test_mls_and_its_diagnostics(plan, run, tmp_path):
    at = sphere_points(12, seed=3)
    assert_same(plan.mls(VALUES, at), tilted(at), 3e-3)
    np.savetxt(tmp_path / "data.csv", np.column_stack([POINTS, VALUES]), "%.17g", ",")
    np.savetxt(tmp_path / "at.csv", at, "%.17g", ",")
    printed = run("mls", tmp_path / "data.csv", "--at", tmp_path / "at.csv", "--diagnostics").stdout
    theirs = np.genfromtxt(io.StringIO(printed), delimiter=",", names=True)
    ours = hamls.Plan(POINTS).mls(VALUES, at.reshape(3, 4, 2), diagnostics=True)
    assert ours.errors is None
    for name in "radius", "count", "chi", "tau":
        assert_same(getattr(ours, name), theirs[name].reshape(3, 4))
    at[4] = np.nan
    assert np.flatnonzero(np.isnan(plan.mls(VALUES, at))).tolist() == [4]


def test_standard_errors_follow_from_the_generating_weights(plan):
    points, at = POINTS[:100], sphere_points(5, seed=4)
    sigma = np.linspace(0.5, 2, 100)
    weighted = hamls.Plan(points, sigma=sigma, degree=1, trend=False)
    weights = weighted.mls(np.eye(100), at)
    errors = weighted.mls(VALUES[:100], at, errors=True).errors
    assert_same(errors, np.sqrt(weights**2 @ sigma**2), 1e-9)
    with pytest.raises(ValueError, match="sigma"):
        plan.mls(VALUES, at, errors=True)


def test_a_plan_is_pickled_as_it_was_made():
    points, sigma = POINTS.copy(), np.linspace(1, 2, len(POINTS))
    plan = hamls.Plan(points, sigma=sigma, bandwidth=5, degree=2)
    points[:], sigma[:] = 0, 1
    assert_same(pickle.loads(pickle.dumps(plan)).fit(VALUES), plan.fit(VALUES), 0)
    assert repr(plan) == "<hamls.Plan on s2: 600 rows, 600 nodes, bandwidth 5, degree=2>"
    assert (plan.bandwidth, plan.coefficient_count, plan.node_count) == (5, 36, 600)
