"""Fits on SO(3) as whole processes."""

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

import hamls
from bench.harness import Bench

BANDWIDTH = 64


def against_scipy(bench: Bench) -> None:
    bench.hamls("sample", "--domain", "so3", "-n", 100_000, "--seed", 1, "-o", "data.csv")
    fit = ["fit", "data.csv", "--domain", "so3", "--degree", 3, "--quiet", "-o", "m.nc"]
    ours = bench.hamls(*fit, "--neighbors", 80, "-L", BANDWIDTH, repeats=3).seconds

    bunge = np.loadtxt(bench.scratch / "data.csv", delimiter=",", skiprows=1)[:, :3]
    nodes = Rotation.from_euler("ZXZ", bunge, degrees=True).as_quat()
    tree = cKDTree(np.concatenate([nodes, -nodes]))
    beta = np.arccos(np.polynomial.legendre.leggauss(BANDWIDTH + 1)[0])
    turn = np.linspace(0, 2 * np.pi, 2 * BANDWIDTH + 1, endpoint=False)
    angles = np.stack(np.meshgrid(turn, beta, turn), axis=-1).reshape(-1, 3)
    grid = Rotation.from_euler("ZYZ", angles).as_quat()
    query = bench.seconds(lambda: tree.query(grid, 80, workers=bench.threads), repeats=1)
    what = "SciPy's 80-neighbour query / whole fit, 10^5 nodes, L = 64"
    bench.report(what, query / ours, f"{query:.2f} s / {ours:.2f} s", at_least=3)

    large = bench.hamls(*fit, "-L", 128)
    bench.report(
        "peak memory at L = 128, MB", large.megabytes, f"{large.seconds:.1f} s", at_most=1e3
    )


def held_out_orientations(bench: Bench) -> None:
    rows = np.loadtxt(bench.data("so3_mtex/odf.txt"), comments="%")
    out = np.arange(len(rows)) % 5 == 0
    model = hamls.fit(rows[~out, :3], rows[~out, 3], domain="so3", symmetry="m-3m")
    error = np.sqrt(np.mean((model(rows[out, :3]) - rows[out, 3]) ** 2)) / rows[:, 3].std()
    what = "cubic ODF: error at held-out rows / standard deviation"
    bench.report(what, error, f"L = {model.bandwidth}", at_most=0.05)


def run(bench: Bench) -> None:
    against_scipy(bench)
    held_out_orientations(bench)
