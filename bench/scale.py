"""Whole fits with the default settings, from 10^5 to 10^7 nodes, and at L = 2,190."""

import numpy as np

from bench.harness import Bench, Process
from bench.station import BANDWIDTH
from bench.voronoi import draw


def fit(bench: Bench, pattern: str, count: int, bandwidth: int) -> Process:
    x, y, z = draw(pattern, count).T
    lon, lat = np.degrees(np.arctan2(y, x)), np.degrees(np.arcsin(z))
    np.save(bench.scratch / "data.npy", np.column_stack([lon, lat, np.exp(x) * np.sin(9 * y)]))
    repeats = 3 if count * bandwidth < 1e8 else 1
    return bench.hamls("fit", "data.npy", "-L", bandwidth, "--quiet", "-o", "m.nc", repeats=repeats)


def run(bench: Bench) -> None:
    model_megabytes = 8e-6 * (BANDWIDTH + 1) ** 2
    for pattern in "uniform", "land", "clustered":
        before = fit(bench, pattern, 10**5, BANDWIDTH).seconds
        for power in 6, 7:
            done = fit(bench, pattern, 10**power, BANDWIDTH)
            what = f"{pattern}: time of 10^{power} nodes / 10^{power - 1}"
            detail = f"{done.seconds:.2f} s / {before:.2f} s"
            bench.report(what, done.seconds / before, detail, at_most=12)
            per_node = (done.megabytes - model_megabytes) * 1e6 / 10**power
            bench.report(f"{pattern}: bytes a node at 10^{power}", per_node, at_most=200)
            before = done.seconds
    fine = fit(bench, "uniform", 10**6, 2190)
    what = "peak memory at L = 2,190 with 10^6 nodes, MB"
    bench.report(what, fine.megabytes, f"{fine.seconds:.1f} s", at_most=1e3)
