"""Weather stations: maps at equal time, and the functional's two terms by iteration."""

import io
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import hamls
from bench.harness import BUILD, DATA
from bench.paper.fits import PACE_ITERATIONS, SOLVERS, Data, Fit
from bench.paper.output import Cell, Output
from bench.paper.sizes import Sizes

ALPHA = 6.3e-9
HISTORY_ALPHAS = (1e-7, 1e-8, 1e-9, 1e-10)
TIME_FACTORS = (1, 5, 10, 30)
USUAL_FILE, USUAL_COLUMN = DATA / "wmo_normals" / "tavg_12months.csv", "mar"


@dataclass(frozen=True)
class Stations:
    data: Data
    source: str


def _command(*words: object) -> str:
    command = [str(word) for word in (BUILD / "hamls", *words, "--quiet")]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.returncode)
    return done.stdout


def load(path: Path | None, reading: list[str]) -> Stations:
    """The nodes and values that the hamls command finds in the file."""
    if path is None and not USUAL_FILE.exists():
        points, values, _ = hamls.sample(5000, seed=2)
        source = "synthetic data, as no station file was given or found"
        return Stations(Data("s2", points, values - values.mean()), source)
    if path is None:
        path, reading = USUAL_FILE, ["--values", USUAL_COLUMN]
    with tempfile.TemporaryDirectory() as scratch:
        nodes = Path(scratch) / "nodes.csv"
        _command("nodes", path, *reading, "-o", nodes)
        # In a ball that holds one node, MLS of degree 0 is that node's value.
        text = _command("mls", path, *reading, "--at", nodes, "--degree", 0, "--radius", 1e-5)
    table = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, ndmin=2)
    return Stations(Data("s2", table[:, :2], table[:, 2]), " ".join([path.name, *reading]))


def distance(model: hamls.Model, reference: hamls.Model) -> tuple[float, float]:
    """The RMS and the largest difference over the sphere, on four points a wavelength or more."""
    difference = hamls.Model(model.coefficients - reference.coefficients)
    _, values = difference.grid_arrays(180 / max(2 * model.bandwidth, 180))
    return float(np.linalg.norm(difference.coefficients)), float(np.abs(values).max())


def _hemisphere(pixels: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The pixels inside a stereographic map around 0°E 0°N, and their positions."""
    east, north = np.meshgrid(*[np.linspace(-1, 1, pixels)] * 2)
    inside = np.hypot(east, north) <= 1
    east, north = east[inside], north[inside]
    square = east**2 + north**2
    angles = [np.arctan2(2 * east, 1 - square), np.arcsin(np.clip(2 * north / (1 + square), -1, 1))]
    return inside, np.degrees(np.column_stack(angles))


def _draw_maps(data: Data, models: dict[str, hamls.Model], pixels: int) -> Figure:
    inside, positions = _hemisphere(pixels)
    maps = {"MLS": hamls.Plan(data.points, preset="paper").mls(data.values, positions)}
    maps |= {title: model(positions) for title, model in models.items()}
    low, high = np.percentile(data.values, [0.2, 99.8])
    colours: dict[str, Any] = {"vmin": low, "vmax": high, "cmap": "viridis"}
    figure = Figure(figsize=(11, 5.6), layout="constrained")
    panels = figure.subplots(2, 4).ravel()

    longitude, latitude = np.radians(data.points.T)
    depth = np.cos(latitude) * np.cos(longitude)
    near = depth >= 0
    east, north = np.array([np.cos(latitude) * np.sin(longitude), np.sin(latitude)])[:, near]
    scale = 1 / (1 + depth[near])
    dots = panels[0].scatter(east * scale, north * scale, 3, data.values[near], lw=0, **colours)
    for panel, values in zip(panels[1:], maps.values(), strict=True):
        image = np.full(inside.shape, np.nan)
        image[inside] = values
        panel.imshow(image, origin="lower", extent=(-1, 1, -1, 1), **colours)
    rim = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    for panel, title in zip(panels, ["data", *maps], strict=True):
        panel.plot(rim.real, rim.imag, color="0.3", lw=0.8)
        panel.set(xlim=(-1.01, 1.01), ylim=(-1.01, 1.01), aspect="equal")
        panel.set_title(title, fontsize=10)
        panel.set_axis_off()
    figure.colorbar(dots, ax=panels, shrink=0.7)
    return figure


def _study_budgets(output: Output, data: Data, sizes: Sizes) -> None:
    bandwidth = sizes.station_bandwidth
    paper = data.fit(bandwidth, repeats=3, preset="paper")
    runs = {
        False: data.lsqr(bandwidth, ALPHA, False, iterations=PACE_ITERATIONS),
        True: data.lsqr(bandwidth, ALPHA, True),
    }
    minimizer = runs[True].model
    models = {"HAMLS": paper.model, "least-squares minimizer": minimizer}
    rows = []
    for factor in TIME_FACTORS:
        row: list[Cell] = [f"{factor}×"]
        for precondition, run in runs.items():
            count = run.iterations_within(factor * paper.seconds)
            if count == 0 and precondition:
                row += [0, np.nan, np.nan]
                continue
            fit = run
            if count != run.iterations:
                fit = data.lsqr(bandwidth, ALPHA, precondition, iterations=max(count, 1))
            row += [fit.iterations, *distance(fit.model, minimizer)]
            if not precondition:
                models[f"plain LSQR, {factor}× time\n{fit.iterations} iterations"] = fit.model
        rows.append(row)
    output.table(
        "station_times",
        f"Distance from the minimizer at L = {bandwidth} and α = {ALPHA:g}, after a multiple of "
        f"HAMLS's {paper.seconds:.3g} s. The default solver converges in "
        f"{runs[True].seconds:.3g} s, and its result stands for the minimizer:",
        ["Time", "plain: iterations", "RMS", "largest", "default: iterations", "RMS", "largest"],
        rows,
    )
    output.figure("station_maps", _draw_maps(data, models, sizes.map_pixels))


def _draw_histories(fits: dict[tuple[float, str], Fit]) -> Figure:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for panel, term in zip(figure.subplots(1, 2), ("misfit", "penalty"), strict=True):
        for (alpha, solver), fit in fits.items():
            report = fit.model.report
            panel.loglog(
                report["history_iteration"][1:],
                report[f"history_{term}"][1:],
                "--" if SOLVERS[solver] else "-",
                color=f"C{HISTORY_ALPHAS.index(alpha)}",
                label=None if SOLVERS[solver] else f"α = {alpha:g}",
            )
        panel.set(xlabel="iteration (solid: plain, dashed: default)", ylabel=term)
        panel.grid(alpha=0.3)
    figure.axes[0].legend()
    return figure


def _study_histories(output: Output, data: Data, sizes: Sizes) -> None:
    limit = sizes.history_iterations
    fits = {
        (alpha, solver): data.lsqr(sizes.station_bandwidth, alpha, precondition, iterations=limit)
        for alpha in HISTORY_ALPHAS
        for solver, precondition in SOLVERS.items()
    }
    steps: list[list[Cell]] = []
    ends: dict[float, list[Cell]] = {alpha: [f"{alpha:g}"] for alpha in HISTORY_ALPHAS}
    for (alpha, solver), fit in fits.items():
        terms = np.column_stack([fit.model.report[f"history_{t}"] for t in ("misfit", "penalty")])
        steps += [[alpha, solver, step, *pair] for step, pair in enumerate(terms.tolist())]
        ends[alpha] += [f"{fit.iterations}{'' if fit.converged else '*'}", *terms[-1].tolist()]
    output.csv("station_history", ["alpha", "solver", "iteration", "misfit", "penalty"], steps)
    output.table(
        "station_terms",
        "The two terms at the last iteration (*: not converged):",
        ["α", "plain: iterations", "misfit", "penalty", "default: iterations", "misfit", "penalty"],
        list(ends.values()),
    )
    output.figure("station_history", _draw_histories(fits))


def study(output: Output, stations: Stations, sizes: Sizes) -> None:
    geometry = hamls.Plan(stations.data.points).geometry()
    output.say("### Stations")
    output.say(
        f"From {stations.source}: {geometry['nodes']:,.0f} nodes, "
        f"fill distance {geometry['fill_distance']:.1f}°."
    )
    _study_budgets(output, stations.data, sizes)
    _study_histories(output, stations.data, sizes)
