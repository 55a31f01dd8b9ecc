"""Pictures show the right values in the right places."""

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from python_cases import POINTS, TILTED, assert_same, tilted

import hamls

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def cells(ax):
    """The centres (x, y) and the values of some cells of the image."""
    mesh = ax.collections[0]
    corners = np.asarray(mesh.get_coordinates())
    centres = (corners[1:, 1:] + corners[:-1, :-1]) / 2
    return centres[::37, ::41], np.asarray(mesh.get_array())[::37, ::41]


def random_model(count, **options):
    return hamls.Model(np.random.default_rng(0).normal(size=count), **options)


def test_a_map_with_nodes():
    model = hamls.Model(TILTED, coords="latlon")
    model.names, model.attrs["units"] = ["$x^$"], "K"
    ax = model.plot(nodes=[[10, 350], [-20, 30]], cmap="magma")
    centres, values = cells(ax)
    assert (ax.name, ax.collections[0].cmap.name) == ("mollweide", "magma")
    assert_same(values, tilted(np.degrees(centres)))
    assert_same(np.degrees(ax.collections[1].get_offsets()), [[-10, 10], [30, -20]])
    assert ax.figure.axes[1].get_ylabel() == "$x^$ (K)"
    ax.figure.draw_without_rendering()


def test_a_region_across_the_date_line_on_given_axes():
    _, ax = plt.subplots()
    model = hamls.Model([TILTED, 1j * TILTED])
    arguments = {"field": 1, "part": "imag", "nodes": [[-170, 5]], "colorbar": False}
    assert model.plot(ax, region=(160, -160, 0, 30), **arguments) is ax
    centres, values = cells(ax)
    assert_same(values, tilted(centres))
    assert (ax.get_xlim(), ax.figure.axes) == ((160, 200), [ax])
    assert_same(ax.collections[1].get_offsets(), [[190, 5]])


def test_lines_and_images():
    curve = random_model(7, domain="t1", period=24)
    line, marks = curve.plot(nodes=[25, 3]).lines
    assert_same(line.get_ydata(), curve(line.get_xdata()), 1e-9)
    assert_same(marks.get_xdata(), [1, 3])
    surface = random_model(25, domain="t2", radians=True)
    centres, values = cells(surface.plot())
    assert_same(values, surface(centres), 1e-9)


def test_sections():
    model = random_model(35, domain="so3")
    ax = model.plot(section={"phi2": 45})
    centres, values = cells(ax)
    assert_same(values, model((centres[..., 0], centres[..., 1], 45)), 1e-9)
    assert ax.get_title() == "φ₂ = 45°"
    centres, values = cells(model.plot(section={"Phi": 180}))
    assert_same(values, model((centres[..., 0], 180, centres[..., 1])), 1e-5)
    centres, values = cells(hamls.Model([0, 1, 0, 0.5, 0], domain="s3").plot())
    assert_same(values, np.cos(np.radians(centres[..., 1])), 1e-9)  # x3 where x4 = 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"section": {"lat": 0}}, "fix 1 of the axes phi1, Phi, phi2"),
        ({"section": {"Phi": 200}}, "from 0 to 180"),
        ({"part": "phase"}, "real, imag or abs"),
        ({"nodes": POINTS}, "one or two dimensions"),
    ],
)
def test_bad_arguments_leave_no_figure(arguments, message):
    with pytest.raises(ValueError, match=message):
        random_model(10, domain="so3").plot(**arguments)
    assert not plt.get_fignums()
