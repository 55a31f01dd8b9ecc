"""The default solver beside the plain iteration, on their way to the exact minimizer."""

import warnings
from typing import Any

import numpy as np
import scipy.interpolate
import scipy.linalg
import scipy.spatial
from numpy.typing import NDArray

import hamls
from bench.harness import Bench
from bench.paper.fits import Data
from bench.paper.stations import ALPHA, distance

BANDWIDTH, CLOSE = 256, 0.1


def exact_minimizer(data: Data) -> hamls.Model:
    """By a dense solve for the weights of one kernel per node, with none of our transforms."""
    nodes = hamls.Plan(data.points).nodes()
    values = np.bincount(nodes.row_nodes, data.values) / np.bincount(nodes.row_nodes)
    longitude, latitude = np.radians(nodes.positions.T)
    height, ring = np.sin(latitude), np.cos(latitude)
    vectors = np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), height])
    degrees = np.arange(BANDWIDTH + 1)
    variances = 1 / (ALPHA * 4 * np.pi * (1 + degrees * (degrees + 1.0)) ** 2)

    # The kernel depends on the chord alone, and a fine spline is exact to rounding.
    angles = np.linspace(0, np.pi, 100_001)
    profile = np.polynomial.legendre.legval(np.cos(angles), (2 * degrees + 1) * variances)
    kernel = scipy.interpolate.CubicSpline(angles, profile, bc_type="clamped")
    chords = scipy.spatial.distance.pdist(vectors)
    matrix = scipy.spatial.distance.squareform(kernel(2 * np.arcsin(np.minimum(chords / 2, 1))))
    np.fill_diagonal(matrix, profile[0] + 1 / nodes.volumes)
    weights = scipy.linalg.solve(matrix, values, assume_a="pos", overwrite_a=True)
    sums = harmonic_sums(height, longitude, weights)
    return hamls.Model(sums * np.repeat(variances, 2 * degrees + 1))


def harmonic_sums(
    height: NDArray[Any], longitude: NDArray[Any], weights: NDArray[Any]
) -> NDArray[Any]:
    """The sum over the nodes of each weighted harmonic, by the Legendre recurrence."""
    sums = np.empty((BANDWIDTH + 1) ** 2)
    sectoral, ring = np.ones_like(height), np.sqrt(1 - height**2)
    for m in range(BANDWIDTH + 1):
        if m > 0:
            sectoral = sectoral * ring * np.sqrt((2 * m + 1) / (2 * m) * (2 if m == 1 else 1))
        waves = weights * np.array([np.sin(m * longitude), np.cos(m * longitude)])
        before, current, step = 0 * sectoral, sectoral, 0.0
        for n in range(m, BANDWIDTH + 1):
            sums[n * n + n - m], sums[n * n + n + m] = waves @ current
            next_step = np.sqrt(((n + 1) ** 2 - m * m) / (4 * (n + 1) ** 2 - 1))
            before, current = current, (height * current - step * before) / next_step
            step = next_step
    return sums


def run(bench: Bench) -> None:
    table = np.genfromtxt(bench.data("wmo_normals/tavg_12months.csv"), delimiter=",", names=True)
    data = Data("s2", np.column_stack([table["lon"], table["lat"]]), table["mar"])
    exact = exact_minimizer(data)
    default = data.lsqr(BANDWIDTH, ALPHA, True, repeats=2)
    bench.report(
        "stations, L = 256: default LSQR's largest distance from exact, °C",
        distance(default.model, exact)[1],
        f"{default.iterations} iterations, {default.seconds:.2f} s",
        at_most=CLOSE,
    )

    # The last count that is still too far off bounds the plain iteration's time from below.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hamls.FitWarning)
        short, gap = None, np.inf
        for count in (100, 500, 2500):
            plain = data.lsqr(BANDWIDTH, ALPHA, False, iterations=count)
            if (off := distance(plain.model, exact)[1]) <= CLOSE:
                break
            short, gap = plain, off
    if short is None:
        raise RuntimeError("the plain iteration needs fewer than 100 iterations")
    bench.report(
        "  its time over the plain iteration's to 0.1 °C, at most",
        default.seconds / short.seconds,
        f"plain: {gap:.2f} °C off after {short.iterations} iterations, {short.seconds:.1f} s",
        at_most=1 / 3,
    )
