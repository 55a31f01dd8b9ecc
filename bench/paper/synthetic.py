"""A known function: errors by bandwidth and at equal time, and the times of HAMLS's steps."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import hamls
from bench.paper.fits import PACE_ITERATIONS, SOLVERS, Data, Fit, best_alpha
from bench.paper.output import Cell, Output
from bench.paper.sizes import DomainSizes, Sizes

TITLES = {"s2": "S²", "t2": "T²", "so3": "SO(3)"}
DEGREES = (2, 3, 4)
PAPER, DEFAULT, CONVERGED = "HAMLS K=4", "HAMLS default", "LSQR"


@dataclass(frozen=True)
class Outcome:
    """Every method at one bandwidth."""

    fits: dict[str, Fit]
    errors: dict[str, float]
    alpha: float  # the best


def _projection_error(truth: hamls.Model, bandwidth: int) -> float:
    power = truth.spectrum()
    return math.sqrt(power[bandwidth + 1 :].sum() / power.sum())


def _fit_all(data: Data, truth: hamls.Model, bandwidth: int, guess: float) -> Outcome:
    fits = {f"HAMLS K={k}": data.fit(bandwidth, 2, preset="paper", degree=k) for k in DEGREES}
    fits[DEFAULT] = data.fit(bandwidth, 2)
    alpha, fits[CONVERGED] = best_alpha(lambda a: data.lsqr(bandwidth, a, True), truth, guess)
    errors = {name: float(fit.model.compare(truth)) for name, fit in fits.items()}
    return Outcome(fits, {"projection": _projection_error(truth, bandwidth)} | errors, alpha)


def _errors_at_equal_time(
    data: Data, truth: hamls.Model, outcome: Outcome, precondition: bool, factors: tuple[int, ...]
) -> list[float]:
    """At each budget's own best α; NaN where the budget doesn't cover the setup."""
    bandwidth, alpha = outcome.fits[PAPER].model.bandwidth, outcome.alpha
    run = outcome.fits[CONVERGED]
    if not precondition:
        run = data.lsqr(bandwidth, alpha, False, iterations=PACE_ITERATIONS)
    errors: list[float] = []
    finished = False
    for factor in factors:
        count = run.iterations_within(factor * outcome.fits[PAPER].seconds)
        if count == 0:
            errors.append(math.nan)
        elif finished:
            errors.append(errors[-1])
        elif precondition and count >= run.iterations:
            errors.append(outcome.errors[CONVERGED])
        else:
            solve = partial(data.lsqr, bandwidth, precondition=precondition, iterations=count)
            alpha, fit = best_alpha(solve, truth, alpha)
            errors.append(float(fit.model.compare(truth)))
            finished = fit.converged and alpha <= outcome.alpha
    return errors


def _draw_errors(panel: Axes, outcomes: dict[int, Outcome]) -> None:
    for name in next(iter(outcomes.values())).errors:
        errors = [outcome.errors[name] for outcome in outcomes.values()]
        if name == "projection":
            panel.semilogy(list(outcomes), errors, color="0.6", lw=3, label=name)
        else:
            panel.semilogy(list(outcomes), errors, ".:" if "K=" in name else ".-", label=name)
    panel.set(xlabel="bandwidth L", ylabel="relative L² error")
    panel.grid(alpha=0.3)
    panel.legend(fontsize=8)


def _study_equal_time(
    output: Output, data: Data, truth: hamls.Model, outcomes: dict[int, Outcome], sizes: DomainSizes
) -> None:
    figure = Figure(figsize=(6, 4), layout="constrained")
    panel = figure.subplots()
    rows: list[list[Cell]] = []
    for number, bandwidth in enumerate(sizes.timed_bandwidths):
        outcome, colour = outcomes[bandwidth], f"C{number}"
        panel.plot(1, outcome.errors[PAPER], "*", color=colour, ms=12, label=f"L = {bandwidth}")
        for solver, precondition in SOLVERS.items():
            errors = _errors_at_equal_time(data, truth, outcome, precondition, sizes.time_factors)
            rows.append([bandwidth, outcome.errors[PAPER], solver, *errors])
            panel.loglog(sizes.time_factors, errors, ".--" if precondition else ".-", color=colour)
    panel.set(xlabel="time over HAMLS's (star: HAMLS, solid: plain, dashed: default LSQR)")
    panel.set(ylabel="relative L² error", title=TITLES[data.domain])
    panel.legend(fontsize=8)
    output.figure(f"{data.domain}_equal_time", figure)
    output.table(
        f"{data.domain}_equal_time",
        f"Error after a multiple of the time of {PAPER} (-: still setting up):",
        ["L", PAPER, "Solver", *(f"{factor}×" for factor in sizes.time_factors)],
        rows,
    )


def study_errors(output: Output, domain: str, sizes: DomainSizes) -> None:
    points, values, truth = hamls.sample(sizes.nodes, domain=domain)
    data = Data(domain, points, values)
    fill = hamls.Plan(points, domain=domain).geometry()["fill_distance"]
    output.say(f"### {TITLES[domain]}")
    output.say(
        f"{sizes.nodes:,} nodes with fill distance {fill:.1f}°, "
        f"on a function of bandwidth {truth.bandwidth}."
    )
    outcomes, guess = {}, 1e-4
    for bandwidth in sizes.bandwidths:
        outcomes[bandwidth] = _fit_all(data, truth, bandwidth, guess)
        guess = outcomes[bandwidth].alpha
    first = outcomes[sizes.bandwidths[0]]
    output.table(
        f"{domain}_errors",
        "Relative L² error (*: not converged):",
        ["L", *first.errors, "best α"],
        [
            [size, *o.errors.values(), f"{o.alpha:g}{'' if o.fits[CONVERGED].converged else '*'}"]
            for size, o in outcomes.items()
        ],
    )
    figure = Figure(figsize=(6, 4), layout="constrained")
    _draw_errors(figure.subplots(subplot_kw={"title": TITLES[domain]}), outcomes)
    output.figure(f"{domain}_errors", figure)
    timed = {size: outcomes[size].fits for size in sizes.timed_bandwidths}
    output.table(
        f"{domain}_seconds",
        "Seconds for those fits:",
        ["L", *first.fits, "its iterations"],
        [
            [size, *(fit.seconds for fit in fits.values()), fits[CONVERGED].iterations]
            for size, fits in timed.items()
        ],
    )
    _study_equal_time(output, data, truth, outcomes, sizes)


def study_steps(output: Output, sizes: Sizes) -> None:
    points, values, _ = hamls.sample(max(sizes.step_nodes))
    cases = [(degree, count) for degree in (2, 4) for count in sizes.step_nodes]
    rows: list[list[Cell]] = []
    for bandwidth in sizes.step_bandwidths:
        fits = (
            Data("s2", points[:count], values[:count]).fit(bandwidth, 2, preset="paper", degree=k)
            for k, count in cases
        )
        reports = [fit.model.report for fit in fits]
        transform = float(np.median([report["seconds_transform"] for report in reports]))
        rows.append([bandwidth, transform, *(report["seconds_mls"] for report in reports)])
    output.say("### Steps of HAMLS")
    output.table(
        "step_seconds",
        "Seconds for the transform, and for MLS by degree K and nodes N, on S²:",
        ["L", "transform", *(f"K={k}, N=1e{math.log10(count):.0f}" for k, count in cases)],
        rows,
    )
