"""What Python adds to the same calls made from C."""

import numpy as np
from numpy.typing import NDArray

import hamls
from bench.harness import Bench

ROUNDS = 5  # the two sides take turns, so that a drifting clock rate meets both


def compare(
    bench: Bench, case: str, table: NDArray[np.float64], bandwidth: int, repeats: int
) -> None:
    points, values = table[:, :2], table[:, 2]  # strided, as they usually arrive
    np.concatenate([points.ravel(), values]).tofile(bench.scratch / "numbers")
    plan = hamls.Plan(points, bandwidth=bandwidth, threads=bench.threads)
    calls = {
        "hamls.fit": lambda: hamls.fit(points, values, bandwidth=bandwidth, threads=bench.threads),
        "plan.fit": lambda: plan.fit(values),
    }
    in_c, in_python = [], []
    for _ in range(ROUNDS):
        done = bench.driver("api_call", "numbers", len(table), bandwidth, bench.threads, repeats)
        in_c.append([float(word) for word in done.stdout.split()])
        in_python.append([bench.seconds(call, repeats) for call in calls.values()])
    for name, c, python in zip(calls, np.min(in_c, 0), np.min(in_python, 0), strict=True):
        detail = f"{1e3 * python:.1f} ms / {1e3 * c:.1f} ms"
        bench.report(f"{name} / the C calls, {case}", python / c, detail, at_most=1.05)


def run(bench: Bench) -> None:
    points, values, _ = hamls.sample(200_000)
    compare(bench, "200,000 nodes, L = 256", np.column_stack([points, values]), 256, repeats=1)
    path = bench.data("wmo_normals/tavg_12months.csv")
    stations = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1, 4))
    compare(bench, "stations, L = 256", stations, 256, repeats=4)
