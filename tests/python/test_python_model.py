"""Models: values, files, pickles, grids, and other libraries' coefficients."""

import copy
import gc
import pickle

import numpy as np
import pytest
import xarray
from python_cases import POINTS, TILTED, VALUES, assert_same, cartesian, tilted

import hamls

AT = POINTS[:20]


def random_model(shape=(36,), is_complex=False, **options):
    real, imaginary = np.random.default_rng(0).normal(size=(2, *shape))
    return hamls.Model(real + 1j * imaginary if is_complex else real, **options)


def test_values_in_any_shape_and_coordinates():
    model = hamls.Model(TILTED)
    assert_same(model(POINTS), VALUES)
    assert_same(model(POINTS.reshape(20, 30, 2)), VALUES.reshape(20, 30))
    assert_same(model(cartesian(POINTS), coords="xyz", threads=2), VALUES)
    assert_same(model(np.radians(POINTS), radians=True), VALUES)
    assert isinstance(model((0, 90)), float)
    assert model(np.empty((0, 2))).shape == (0,)
    assert np.isnan(model([np.nan, 0]))
    curve = hamls.Model([1, 2**-0.5, 0], domain="t1", period=4)
    assert_same(curve([0, 1, 2]), [2, 1, 0])


def test_spectrum_indices_and_comparison():
    model = hamls.Model([TILTED, 2 * TILTED])
    assert_same(model.spectrum(), [[4, 10.25], [16, 41]])
    assert {name: index.tolist() for name, index in model.indices.items()} == {
        "l": [0, 1, 1, 1],
        "m": [0, -1, 0, 1],
    }
    assert_same(model.compare(hamls.Model([2 * TILTED, 2 * TILTED])), [0.5, 0])
    assert repr(model) == (
        "<hamls.Model on s2: bandwidth 1, 4 coefficients, 2 fields 'value1', 'value2'>"
    )


def test_coefficients_are_read_only_and_outlive_the_model():
    coefficients = hamls.Model(np.arange(1e6)).coefficients
    gc.collect()
    assert coefficients.sum() == 1e6 * (1e6 - 1) / 2
    with pytest.raises(ValueError, match="read-only"):
        coefficients[0] = 1


@pytest.mark.parametrize("is_complex", [False, True])
def test_files_and_pickles(tmp_path, is_complex):
    model = random_model((2, 25), is_complex, domain="t2", period=(1, 0.3))
    model.names = ["=1+1", "höhe"]
    model.attrs.update(units="°C", source="a\nb")
    model.save(tmp_path / "größe.nc")
    for other in hamls.load(tmp_path / "größe.nc"), pickle.loads(pickle.dumps(model)):
        assert_same(other, model, 0)
        assert (other.names, other.options) == (("=1+1", "höhe"), model.options)
        assert other.attrs == {"units": "°C", "source": "a\nb"}
    del copy.copy(model).attrs["units"]
    assert "units" in model.attrs


def test_bad_files(tmp_path):
    with pytest.raises(FileNotFoundError):
        hamls.load(tmp_path / "absent.nc")
    (tmp_path / "text.nc").write_text("lon,lat,value\n")
    with pytest.raises(ValueError, match=r"text\.nc"):
        hamls.load(tmp_path / "text.nc")
    with pytest.raises(OSError, match="absent"):
        hamls.Model(TILTED).save(tmp_path / "absent" / "m.nc")


def test_a_grid_has_cf_coordinates_and_equals_the_command_lines(run, tmp_path):
    model = hamls.Model(TILTED)
    model.attrs["units"] = "K"
    grid = model.grid(step=10)
    assert (grid.dims, grid.name, grid.units) == (("lat", "lon"), "value", "K")
    assert (grid.lat.units, grid.lon.standard_name) == ("degrees_north", "longitude")
    assert_same(grid.lat, np.arange(-85, 90, 10))
    assert_same(grid, tilted(np.stack(np.meshgrid(grid.lon, grid.lat), axis=-1)))
    model.save(tmp_path / "m.nc")
    run("grid", tmp_path / "m.nc", "--step", 10, "-o", tmp_path / "theirs.nc")
    grid.to_netcdf(tmp_path / "ours.nc")
    ours, theirs = (xarray.load_dataarray(tmp_path / name) for name in ("ours.nc", "theirs.nc"))
    xarray.testing.assert_allclose(ours, theirs)


def test_grids_of_regions_fields_and_other_domains():
    model = random_model((2, 16), is_complex=True)
    grid = model.grid((5, 2), region=(170, -170, 0, 10))
    assert grid.sizes == {"field": 2, "lat": 5, "lon": 4}
    assert_same(grid.transpose(..., "field"), model(grid), 1e-9)
    second = model.grid((5, 2), region=(170, -170, 0, 10), field="value2")
    assert_same(second, grid.sel(field="value2"), 0)
    for other in random_model((35,), domain="so3"), random_model((25,), domain="t2", period=2):
        axes, values = other.grid_arrays()
        assert_same(values, other(tuple(np.meshgrid(*axes.values(), indexing="ij"))), 1e-9)


@pytest.mark.parametrize("is_complex", [False, True])
def test_pyshtools(is_complex):
    model = random_model(is_complex=is_complex)
    model.names, model.attrs["units"] = ["height"], "m"
    theirs = model.to_pyshtools()
    assert_same(theirs.expand(lon=AT[:, 0], lat=AT[:, 1]), model(AT), 1e-9)
    for normalization, phase in ("schmidt", -1), ("ortho", 1), ("unnorm", 1):
        back = hamls.Model.from_pyshtools(theirs.convert(normalization, csphase=phase))
        assert_same(back, model)
    back = hamls.Model.from_pyshtools(theirs)
    assert (back.names, back.attrs["units"]) == (("height",), "m")


def test_healpy():
    import healpy

    model = random_model((2, 36))
    centres = healpy.pix2ang(4, np.arange(192), lonlat=True)
    alm = model.to_healpy()
    assert_same(healpy.alm2map(alm[1], 4), model(centres)[:, 1], 1e-9)
    assert_same(hamls.Model.from_healpy(alm), model)
    few_orders = alm[0, : healpy.Alm.getsize(5, 2)]  # as many as lmax = mmax = 4 has
    image = healpy.alm2map(few_orders, 4, lmax=5, mmax=2)
    assert_same(hamls.Model.from_healpy(few_orders, bandwidth=5)(centres), image, 1e-9)
    with pytest.raises(ValueError, match="real fields"):
        random_model(is_complex=True).to_healpy()


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("convention", ["shtools,schmidt", "mtex", "complex"])
def test_arrays_come_back(convention, is_complex):
    model = random_model((3, 16), is_complex)
    assert_same(hamls.Model.from_array(model.to_array(convention), convention), model)
