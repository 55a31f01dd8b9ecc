"""Transforms at scattered points, beside ducc0 and FINUFFT. Setup is timed on both sides."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import hamls
from bench.harness import Bench, Skipped

BANDWIDTH, POINTS, CHECKED = 256, 10**6, 200
ACCURACIES = (1e-6, 1e-11)

Evaluate = Callable[[float], NDArray[Any]]


def compare(bench: Bench, what: str, ours: Evaluate, peer: Evaluate, exact: NDArray[Any]) -> None:
    """Ours is asked for no less accuracy than the peer delivers."""

    def error(evaluate: Evaluate, accuracy: float) -> float:
        return float(np.linalg.norm(evaluate(accuracy)[:CHECKED] - exact) / np.linalg.norm(exact))

    for accuracy in ACCURACIES:
        theirs, asked = error(peer, accuracy), accuracy
        while (mine := error(ours, asked)) > theirs and asked > 1e-14:
            asked /= 10
        seconds = bench.seconds(partial(ours, asked), 5), bench.seconds(partial(peer, accuracy), 5)
        bench.report(
            f"{what}, accuracy {accuracy:g}",
            seconds[0] / seconds[1],
            f"{seconds[0]:.3f} s / {seconds[1]:.3f} s, errors {mine:.1e} / {theirs:.1e}",
            at_most=1.5,
        )


def sphere(bench: Bench, random: np.random.Generator) -> None:
    import ducc0

    model = hamls.Model(random.normal(size=(BANDWIDTH + 1) ** 2), coords="polar", radians=True)
    colatitudes = np.arccos(random.uniform(-1, 1, POINTS))
    points = np.column_stack([colatitudes, random.uniform(0, 2 * np.pi, POINTS)])
    given = {"alm": model.to_healpy()[np.newaxis], "lmax": BANDWIDTH, "spin": 0}
    rings = np.ones(CHECKED, dtype=np.uint64)
    exact = ducc0.sht.synthesis(
        theta=points[:CHECKED, 0].copy(),
        phi0=points[:CHECKED, 1].copy(),
        nphi=rings,
        ringstart=np.cumsum(rings) - rings,
        **given,
    )[0]
    compare(
        bench,
        "S², L = 256 at 10⁶ points: time over ducc0's",
        lambda accuracy: model(points, accuracy=accuracy, threads=bench.threads),
        lambda accuracy: ducc0.sht.synthesis_general(
            loc=points, epsilon=accuracy, nthreads=bench.threads, **given
        )[0],
        exact,
    )


def torus(bench: Bench, random: np.random.Generator) -> None:
    import finufft

    side = 2 * BANDWIDTH + 1
    model = hamls.Model(random.normal(size=side**2), domain="t2", radians=True)
    points = random.uniform(0, 2 * np.pi, (POINTS, 2))
    x, y = points.T.copy()
    modes = model.to_array("complex").reshape(side, side)
    waves = np.exp(1j * points[:CHECKED, :, np.newaxis] * np.arange(-BANDWIDTH, BANDWIDTH + 1))
    compare(
        bench,
        "T², L = 256 at 10⁶ points: time over FINUFFT's",
        lambda accuracy: model(points, accuracy=accuracy, threads=bench.threads),
        lambda accuracy: (
            finufft.nufft2d2(x, y, modes, eps=accuracy, isign=1, nthreads=bench.threads).real
        ),
        ((waves[:, 0] @ modes) * waves[:, 1]).sum(axis=1).real,
    )


def run(bench: Bench) -> None:
    missing = []
    for case in sphere, torus:
        try:
            case(bench, np.random.default_rng(1))
        except ModuleNotFoundError as error:
            missing.append(str(error))
    if missing:
        raise Skipped(", ".join(missing))
