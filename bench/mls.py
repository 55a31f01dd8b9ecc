"""The MLS step alone: beside pycompadre, the core's peak, one thread, and the torus."""

from functools import partial

import numpy as np
import pandas as pd
import pycompadre
from numpy.typing import NDArray

import hamls
from bench.harness import Bench
from bench.station import BANDWIDTH, STATIONS, gauss_grid, unit_vectors
from bench.voronoi import draw

Array = NDArray[np.float64]


def manifold_gmls(nodes: Array, values: Array, at: Array) -> Array:
    """Degree 4 on the 60 nearest nodes, which is fewer than our balls hold."""
    gmls = pycompadre.GMLS(4, 3, "QR", "MANIFOLD")
    gmls.addTargets(pycompadre.TargetOperation.ScalarPointEvaluation)
    helper = pycompadre.ParticleHelper(gmls)
    helper.generateKDTree(nodes)
    helper.generateNeighborListsFromKNNSearchAndSet(at, 4, 2, 4.0, 0.0, False, True)
    gmls.generateAlphas(8, False)
    return np.asarray(helper.applyStencil(values))


def against_pycompadre(bench: Bench, nodes: Array) -> None:
    at, values = gauss_grid(128), np.exp(nodes[:, 0])

    def ours() -> Array:
        return hamls.Plan(nodes, coords="xyz", preset="paper", radius="adaptive").mls(values, at)

    kokkos = pycompadre.KokkosParser([f"--kokkos-num-threads={bench.threads}"])
    theirs = bench.seconds(lambda: manifold_gmls(nodes, values, at), repeats=2)
    del kokkos
    seconds = bench.seconds(ours, repeats=7)
    detail = f"{theirs:.2f} s / {seconds:.4f} s"
    what = f"pycompadre / ours, from nodes to values at {len(at)} points"
    bench.report(what, theirs / seconds, detail, at_least=30)


def mls_seconds(plan: hamls.Plan, values: Array, threads: int) -> float:
    return min(float(plan.fit(values, threads=threads).report["seconds_mls"]) for _ in range(15))


def run(bench: Bench) -> None:
    for kernel in "avx512", "avx2":
        if rates := [float(word) for word in bench.driver("moments", kernel).stdout.split()]:
            detail = f"{rates[0] / 1e9:.1f} / {rates[1] / 1e9:.1f} G multiply-adds a second"
            bench.report(f"{kernel} moments / peak", rates[0] / rates[1], detail, at_least=0.5)

    count, seconds = 10_000, {}
    angles = np.random.default_rng(1).uniform(0, 360, (count, 2))
    for domain, coords, nodes, bandwidth in [
        ("s2", "xyz", draw("uniform", count), BANDWIDTH),
        ("t2", None, angles, 181),
    ]:
        plan = hamls.Plan(nodes, domain=domain, coords=coords, bandwidth=bandwidth, oversample=1)
        points = plan.fit(nodes[:, 0]).report["grid_points"]
        seconds[domain] = bench.seconds(partial(plan.fit, nodes[:, 0]), repeats=15) / points
    detail = f"{seconds['t2'] * 1e9:.0f} ns / {seconds['s2'] * 1e9:.0f} ns"
    bench.report("T² / S², per grid point", seconds["t2"] / seconds["s2"], detail, at_most=1)

    table = pd.read_csv(bench.data(STATIONS)).drop_duplicates(["lon", "lat"])
    nodes = unit_vectors(table["lon"].to_numpy(), table["lat"].to_numpy())
    plan = hamls.Plan(nodes, coords="xyz", bandwidth=BANDWIDTH, preset="paper", radius="adaptive")
    one, two = (mls_seconds(plan, table["mar"].to_numpy(), threads) for threads in (1, 2))
    bench.report("one thread / two", one / two, f"{one:.4f} s / {two:.4f} s", at_least=1.8)
    against_pycompadre(bench, nodes)
