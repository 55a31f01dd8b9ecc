"""A model on Matplotlib axes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from hamls._arrays import Array, Doubles
from hamls._call import Context, import_extra
from hamls._grid import Axis, Grid
from hamls._space import Space

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from hamls._model import Model

_PARTS: dict[str, Any] = {"real": np.real, "imag": np.imag, "abs": np.abs}
_PROJECTIONS = ("aitoff", "hammer", "lambert", "mollweide")  # Matplotlib's own, which take radians
_LABELS = {"lon": "longitude", "lat": "latitude", "phi": "φ"}
_LABELS |= {"phi1": "φ₁", "Phi": "Φ", "phi2": "φ₂"}
_LABELS |= {f"theta{number}": f"θ{digit}" for number, digit in enumerate("₁₂₃₄₅₆₇", start=1)}
_FEWEST_CELLS, _MOST_CELLS = 360, 1440  # across a picture
_SECTION_WIDTH = 2.0**-20  # of its axis


def plot_model(
    model: Model,
    ax: Axes | None,
    field: int,
    nodes: Any,
    region: Any,
    section: Mapping[str, float] | None,
    part: str,
    colorbar: bool,
    style: dict[str, Any],
) -> Axes:
    if part not in _PARTS:
        raise ValueError(f"part must be real, imag or abs, not {part!r}")
    axes = Grid(Context(), model._handle, None, region).axes
    fixed = _choose_section(axes, section)
    free, values = _synthesize(model, field, axes, fixed)
    marks = None if nodes is None else _locate(model, nodes, axes)
    if ax is None:
        is_globe = model.domain == "s2" and region is None
        ax = import_extra("matplotlib.pyplot", "plot").subplots(
            figsize=(8, 4.5),
            layout="compressed",
            subplot_kw={"projection": "mollweide" if is_globe else None},
        )[1]
    label = _label_values(model, field, part)
    if len(free) == 1:
        _draw_line(ax, free[0], _PARTS[part](values), marks, label, style)
        return ax
    if free[-1].name not in ("lon", "phi"):  # on spheres, the azimuth runs across
        free, values = free[::-1], values.T
    mesh = _draw_image(ax, free, _PARTS[part](values), marks, style)
    if fixed:
        unit = "°" if axes[0].units.startswith("degree") else ""
        places = (f"{_LABELS.get(name, name)} = {at:g}{unit}" for name, at in fixed.items())
        ax.set_title(", ".join(places))
    if colorbar:
        shrink = 0.7 if ax.name in _PROJECTIONS else 1
        ax.figure.colorbar(mesh, ax=ax, shrink=shrink).set_label(label, parse_math=False)
    return ax


def _is_polar(axis: Axis) -> bool:
    return axis.name.startswith("theta") or axis.name == "Phi"


def _choose_section(axes: list[Axis], section: Mapping[str, float] | None) -> dict[str, float]:
    names = [axis.name for axis in axes]
    needed = max(len(axes) - 2, 0)
    if section is None:
        if _is_polar(axes[0]):  # a sphere's equator
            return {axis.name: sum(axis.bounds) / 2 for axis in axes[:needed]}
        return {axis.name: axis.bounds[0] for axis in axes[2:]}
    if len(section) != needed or not set(section) <= set(names):
        raise ValueError(f"section must fix {needed} of the axes {', '.join(names)}")
    for axis in filter(_is_polar, axes):
        if not 0 <= section.get(axis.name, 0) <= 180:
            raise ValueError(f"{axis.name} must be from 0 to 180, not {section[axis.name]}")
    return dict(section)


def _synthesize(
    model: Model, field: int, axes: list[Axis], fixed: Mapping[str, float]
) -> tuple[list[Axis], Array]:
    """The axes that the section leaves, and the values over them. A fixed axis is one thin cell."""
    cells = min(max(_FEWEST_CELLS, 6 * model.bandwidth), _MOST_CELLS)
    steps, bounds = [], []
    for axis in axes[::-1] if model.domain == "s2" else axes:
        low, high = axis.bounds
        if axis.name in fixed:
            width = (high - low) * _SECTION_WIDTH
            low = fixed[axis.name] - width / 2
            low = min(max(low, 0), 180 - width) if _is_polar(axis) else low
            high = low + width
        steps.append((high - low) / (1 if axis.name in fixed else cells))
        bounds += [low, high]
    made, values = model._synthesize(steps, bounds, field)
    free = [axis for axis in made if axis.name not in fixed]
    return free, values.reshape([len(axis.centres) for axis in free])


def _locate(model: Model, nodes: Any, axes: list[Axis]) -> Doubles:
    """The nodes as x, or x and y, in the units and the range of the grid."""
    if len(axes) > 2:
        raise ValueError("nodes can be marked only on domains of one or two dimensions")
    space = model._space
    rows = space.read(nodes)[0]
    rows = rows[~np.isnan(rows).any(axis=1)]
    if model.domain == "s1":
        rows = np.degrees(np.arctan2(rows[:, 1:], rows[:, :1]))
    elif model.domain == "s2":
        rows = space.convert(rows, Space({"domain": "s2"}))
    turn = 2 * np.pi if axes[0].units == "radians" else 360
    periods = np.asarray(model.options.get("period", turn))
    starts = [axis.bounds[0] for axis in (axes[::-1] if model.domain == "s2" else axes)]
    return np.asarray((rows - starts) % periods + starts)


def _label_values(model: Model, field: int, part: str) -> str:
    label = model.names[field]
    if model.options.get("complex") or part != "real":
        label = {"real": "Re {}", "imag": "Im {}", "abs": "|{}|"}[part].format(label)
    return f"{label} ({model.attrs['units']})" if "units" in model.attrs else label


def _label_axis(axis: Axis) -> str:
    unit = " (°)" if axis.units.startswith("degree") else " (rad)" if axis.units else ""
    return _LABELS.get(axis.name, axis.name) + unit


def _draw_line(
    ax: Axes, axis: Axis, values: Doubles, marks: Doubles | None, label: str, style: dict[str, Any]
) -> None:
    ax.plot(axis.centres, values, **style)
    if marks is not None:
        along_bottom = ax.get_xaxis_transform()
        ax.plot(marks[:, 0], np.full(len(marks), 0.02), "k|", transform=along_bottom)
    ax.set(xlim=axis.bounds, xlabel=_label_axis(axis))
    ax.set_ylabel(label, parse_math=False)


def _draw_image(
    ax: Axes, axes: list[Axis], values: Doubles, marks: Doubles | None, style: dict[str, Any]
) -> Any:
    y, x = axes
    is_projected = ax.name in _PROJECTIONS
    if is_projected and (x.name != "lon" or x.bounds[0] < -180 or x.bounds[1] > 180):
        raise ValueError(f"{ax.name} axes show only the sphere, at longitudes from -180 to 180")
    scale = np.pi / 180 if is_projected else 1
    mesh = ax.pcolormesh(scale * x.edges, scale * y.edges, values, **{"rasterized": True, **style})
    if marks is not None:
        size = min(6.0, max(0.2, 3000 / max(len(marks), 1)))
        ax.scatter(
            scale * marks[:, 0],
            scale * marks[:, 1],
            s=size,
            c="black",
            linewidths=0,
            rasterized=True,
        )
    if is_projected:
        ax.set_xticks(np.radians(np.arange(-120, 180, 60)), labels=[])
        ax.set_yticks(np.radians(np.arange(-60, 90, 30)))
        ax.grid(True, color="white", alpha=0.4, linewidth=0.5)
    else:
        ax.set(xlim=x.bounds, ylim=y.bounds, xlabel=_label_axis(x), ylabel=_label_axis(y))
        ax.set_aspect("equal" if x.units else "auto")
    return mesh
