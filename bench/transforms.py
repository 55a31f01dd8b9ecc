"""Transforms on the minimal grids, against ducc0 and SHTns on the same grid and threads.

Each side is timed warm, after its planning, by the best of several calls. The rounds alternate
between the sides, so that a slow spell of the machine hits all of them.
"""

import json
import time
from collections.abc import Callable

import ducc0
import numpy as np
import shtns

from bench.harness import Bench

ROUNDS = 3
DIRECTIONS = ("synthesis", "analysis")
Calls = dict[str, Callable[[], object]]


def measure(
    bench: Bench, domain: str, bandwidth: int, repeats: int, fields: int = 1
) -> dict[str, float]:
    """What the C driver prints, and its peak memory."""
    process = bench.driver("transforms", domain, bandwidth, fields, bench.threads, repeats)
    return {**json.loads(process.stdout), "megabytes": process.megabytes}


def best_time(bench: Bench, call: Callable[[], object], repeats: int) -> float:
    """By the same clock as the driver."""
    clock = time.thread_time if bench.threads == 1 else time.perf_counter
    best = float("inf")
    for _ in range(repeats):
        start = clock()
        call()
        best = min(best, clock() - start)
    return best


def random_alm(bandwidth: int) -> np.ndarray:
    count = (bandwidth + 1) * (bandwidth + 2) // 2
    return np.random.default_rng(1).uniform(-1, 1, 2 * count).view(complex)


def ducc_calls(bandwidth: int, threads: int) -> Calls:
    settings = {
        "alm": random_alm(bandwidth)[None],
        "map": np.zeros((1, bandwidth + 1, 2 * bandwidth + 2)),
        "spin": 0,
        "lmax": bandwidth,
        "geometry": "GL",
        "nthreads": threads,
    }
    return {
        "synthesis": lambda: ducc0.sht.synthesis_2d(**settings),
        "analysis": lambda: ducc0.sht.analysis_2d(**settings),
    }


def shtns_calls(bandwidth: int, threads: int, layout: int) -> Calls:
    """With its own tuning, and with polar terms dropped from 1e-14 down."""
    plan = shtns.sht(bandwidth, bandwidth, nthreads=threads)
    plan.set_grid(bandwidth + 1, 2 * bandwidth + 2, shtns.sht_gauss | layout, 1e-14)
    alm = random_alm(bandwidth)
    values = plan.synth(alm)
    return {
        "synthesis": lambda: plan.SH_to_spat(alm, values),
        "analysis": lambda: plan.spat_to_SH(values, alm),
    }


def against_peers(bench: Bench, bandwidth: int, repeats: int) -> None:
    peers = [
        ("ducc0", ducc_calls(bandwidth, bench.threads)),
        ("SHTns", shtns_calls(bandwidth, bench.threads, shtns.SHT_THETA_CONTIGUOUS)),
        ("SHTns", shtns_calls(bandwidth, bench.threads, shtns.SHT_PHI_CONTIGUOUS)),
    ]
    times: dict[tuple[str, str], list[float]] = {}
    for _ in range(ROUNDS):
        ours = measure(bench, "s2", bandwidth, repeats)
        for direction in DIRECTIONS:
            times.setdefault(("hamls", direction), []).append(ours[direction])
            for name, calls in peers:
                seconds = best_time(bench, calls[direction], repeats)
                times.setdefault((name, direction), []).append(seconds)
    for direction in DIRECTIONS:
        best = {name: min(times[name, direction]) for name in ("hamls", "ducc0", "SHTns")}
        bench.report(
            f"S2 {direction}, L = {bandwidth}: time over the faster peer's",
            best["hamls"] / min(best["ducc0"], best["SHTns"]),
            ", ".join(f"{name} {1e3 * seconds:.3g} ms" for name, seconds in best.items()),
            at_most=1.25,
        )


def run(bench: Bench) -> None:
    for bandwidth, repeats in ((256, 20), (1024, 2), (2048, 1)):
        against_peers(bench, bandwidth, repeats)

    sphere = measure(bench, "s2", 256, 50)
    bench.report("S2, L = 256: ms to create the quadrature", 1e3 * sphere["creation"])
    twelve = measure(bench, "s2", 256, 10, fields=12)
    bench.report("S2, L = 256: 12 fields over one", twelve["analysis"] / sphere["analysis"])
    torus = measure(bench, "t2", 256, 50)
    bench.report(
        "T2 over S2, L = 256: analysis time per grid point",
        torus["analysis"] / torus["points"] / (sphere["analysis"] / sphere["points"]),
        at_most=1,
    )
    bench.report("SO(3), L = 64: analysis, ms", 1e3 * measure(bench, "so3", 64, 3)["analysis"])
    for domain, bandwidth in (("s2", 2190), ("so3", 128)):
        large = measure(bench, domain, bandwidth, 1)
        bench.report(
            f"{domain}, L = {bandwidth}: peak MB of a round trip",
            large["megabytes"],
            f"the analysis needs {large['bytes'] / 1e6:.0f} MB, error {large['error']:.1e}",
            at_most=1000,
        )
