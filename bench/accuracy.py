"""Relative L² error on `hamls sample` data, whose truth is known."""

from typing import Any

import numpy as np

import hamls
from bench.harness import Bench

# Defaults were chosen on seeds 1 to 3.
SEED, NODES = 7, 10_000
BANDWIDTHS = {
    "s2": [4, 8, 16, 32, 48, 64, 96, 128],
    "t2": [4, 8, 16, 32, 64, 128],
    "so3": [4, 8, 16, 32],
}
# Where the nodes determine all of the projection's coefficients.
RESOLVED = {"s2": (16, 32), "t2": (16, 32), "so3": (4, 8)}


def by_bandwidth(bench: Bench, domain: str) -> None:
    points, values, truth = hamls.sample(NODES, domain=domain, seed=SEED)
    power = truth.spectrum()

    def error(bandwidth: int, **options: Any) -> float:
        model = hamls.fit(points, values, domain=domain, bandwidth=bandwidth, **options)
        return float(model.compare(truth))

    for bandwidth in BANDWIDTHS[domain]:
        bound = np.sqrt(power[bandwidth + 1 :].sum() / power.sum())
        usual, paper = error(bandwidth), error(bandwidth, preset="paper")
        detail = f"projection {bound:.5f}, defaults {usual:.5f}, paper {paper:.5f}"
        if bandwidth in RESOLVED[domain]:
            solve = {"method": "lsqr", "tolerance": 1e-5}
            best = min(error(bandwidth, alpha=10.0**-k, **solve) for k in range(5, 11))
            what = f"{domain}, L = {bandwidth}: defaults / projection"
            bench.report(what, usual / bound, f"LSQR at its best α {best:.5f}", at_most=1.02)
        what = f"{domain}, L = {bandwidth}: defaults / paper"
        bench.report(what, usual / paper, detail, at_most=1)


def with_outliers(bench: Bench) -> None:
    points, values, truth = hamls.sample(NODES, seed=SEED)
    random = np.random.default_rng(SEED)
    spread = values.std()
    for noise in 0, 0.1:
        clean = values + noise * spread * random.normal(size=NODES)
        spoilt = clean.copy()
        rows = random.choice(NODES, NODES // 100, replace=False)
        spoilt[rows] += 10 * spread * random.choice([-1, 1], len(rows))
        reference, plain, robust = (
            float(hamls.fit(points, data, bandwidth=128, robust=mode).compare(truth))
            for data, mode in [(clean, False), (spoilt, False), (spoilt, True)]
        )
        what = f"1% outliers, noise {noise:.0%}: --robust / clean fit"
        bench.report(what, robust / reference, f"without it {plain / reference:.1f}", at_most=1.2)


def run(bench: Bench) -> None:
    for domain in BANDWIDTHS:
        by_bandwidth(bench, domain)
    with_outliers(bench)
