"""Points and functions with closed forms, for the tests of the Python package."""

import numpy as np


def sphere_points(count, seed=0):
    random = np.random.default_rng(seed)
    lon, z = random.uniform(-180, 180, count), random.uniform(-1, 1, count)
    return np.column_stack([lon, np.degrees(np.arcsin(z))])


def cartesian(points):
    lon, lat = np.radians(points[..., 0]), np.radians(points[..., 1])
    return np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)


def tilted(points):
    x, y, z = cartesian(points)
    return 2 + np.sqrt(3) * (x - 3 * y + 0.5 * z)


TILTED = np.array([2, -3, 0.5, 1])  # its coefficients
POINTS = sphere_points(600)
VALUES = tilted(POINTS)


def assert_same(found, expected, tolerance=1e-12):
    """Arrays or models, relative to the largest number."""
    found, expected = (np.asarray(getattr(x, "coefficients", x)) for x in (found, expected))
    assert found.shape == expected.shape
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * np.nanmax(abs(expected)))
