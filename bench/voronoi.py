"""Merging and Voronoi volumes: against SciPy, and from 10^5 to 10^7 nodes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import SphericalVoronoi

from bench.harness import Bench

Points = NDArray[np.float64]


@dataclass(frozen=True)
class Run:
    """The search tree, merging and the volumes together."""

    seconds: float
    bytes_per_node: float


def unit(vectors: Points) -> Points:
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors


def draw(pattern: str, count: int, ambient: int = 3) -> Points:
    """Uniform; 99.9% in five clusters; or on the third of the sphere that a tilted cap covers."""
    random = np.random.default_rng(1)
    points: Points = random.normal(size=(count, ambient))
    if pattern == "clustered":
        dense = count - count // 1000
        centres = unit(np.random.default_rng(2).normal(size=(5, ambient)))
        points[:dense] *= 0.05
        points[:dense] += centres[random.integers(5, size=dense)]
    elif pattern == "land":
        height = random.uniform(1 / 3, 1, count)
        unit(points[:, :2])
        points[:, :2] *= np.sqrt(1 - height**2)[:, None]
        points[:, 2] = height
        points = points @ np.linalg.qr(np.random.default_rng(2).normal(size=(3, 3)))[0]
    return unit(points)


def measure(bench: Bench, points: Points, domain: str = "s2", repeats: int = 1) -> Run:
    points.tofile(bench.scratch / "points")
    done = bench.driver("voronoi", "points", bench.threads, repeats, domain)
    _, total, _, merging, volumes = map(float, done.stdout.split()[:5])
    if abs(total - 1) > 1e-9:
        raise RuntimeError(f"the volumes sum to {total}")
    return Run(merging + volumes, done.megabytes * 1e6 / len(points))


def compare_with_scipy(bench: Bench, pattern: str, points: Points, ours: Run) -> None:
    # SciPy's default threshold would refuse the closest nodes of a cluster as duplicates.
    theirs = bench.seconds(
        lambda: SphericalVoronoi(points, threshold=1e-10).calculate_areas(), repeats=1
    )
    bench.report(
        f"S2 areas, 10^6 {pattern} nodes: times faster than SciPy",
        theirs / ours.seconds,
        f"{ours.seconds:.2f} s against {theirs:.1f} s",
        at_least=10,
    )


def run(bench: Bench) -> None:
    for pattern in ("uniform", "clustered", "land"):
        points = draw(pattern, 10**6)
        runs = {
            5: measure(bench, draw(pattern, 10**5), repeats=3),
            6: measure(bench, points, repeats=2),
            7: measure(bench, draw(pattern, 10**7)),
        }
        if pattern != "land":
            compare_with_scipy(bench, pattern, points, runs[6])
        for power in (6, 7):
            bench.report(
                f"S2 areas, {pattern}: time for 10^{power} nodes over 10^{power - 1}",
                runs[power].seconds / runs[power - 1].seconds,
                f"{runs[power].seconds:.2f} s",
                at_most=12,
            )
        bench.report(f"S2 areas, {pattern}: peak bytes a node", runs[7].bytes_per_node, at_most=90)
    for pattern in ("uniform", "clustered"):
        rotations = measure(bench, draw(pattern, 10**5, ambient=4), "so3", repeats=2)
        bench.report(f"SO(3) volumes, 10^5 {pattern} nodes: seconds", rotations.seconds)
