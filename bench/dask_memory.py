"""Ten thousand fields on two Dask workers need no more memory than two thousand."""

import time
from pathlib import Path

import dask.array
import numpy as np
from distributed import Client

import hamls
import hamls.dask
from bench.harness import Bench

CHUNK, FEW, MANY = 250, 2_000, 10_000
OPTIONS: hamls.Options = {"bandwidth": 64, "oversample": 1}  # a finer grid only takes longer


def peak_megabytes() -> float:
    """Of this process. getrusage would also count the process that started it."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def run(bench: Bench) -> None:
    table = np.loadtxt(bench.data("wmo_normals/tavg_12months.csv"), delimiter=",", skiprows=1)
    points, january, july = table[:, :2], table[:, 2], table[:, 8]
    peaks = {}
    for fields in FEW, MANY:
        season = np.cos(dask.array.arange(fields, chunks=CHUNK) * (2 * np.pi / 365))[:, np.newaxis]
        values = (january + july) / 2 + season * (january - july) / 2
        lazy = hamls.dask.coefficients(points, values, **OPTIONS)
        with Client(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as client:
            start = time.perf_counter()
            mean = lazy.mean(axis=0).compute()
            seconds = time.perf_counter() - start
            peaks[fields] = max(client.run(peak_megabytes).values())
        # The fit is linear, so the mean of the fits is the fit of the mean.
        expected = hamls.fit(points, values.mean(axis=0).compute(), **OPTIONS)
        error = hamls.Model(mean).compare(expected)
        detail = f"{seconds:.1f} s, {peaks[fields]:.0f} MB a worker"
        bench.report(f"{fields:,} fields: error of the mean model", error, detail, at_most=1e-12)
    what = f"a worker's peak memory, {MANY:,} fields / {FEW:,} fields"
    bench.report(what, peaks[MANY] / peaks[FEW], at_most=1.1)
