"""Points in every accepted form: arrays, columns, tables and rotations."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from hamls._arrays import Doubles, Layout, as_real, dense, is_instance, is_pandas
from hamls._call import Context, decode, warn
from hamls._library import library
from hamls._options import create_options

SPACE_OPTIONS = ("domain", "coords", "radians", "period", "symmetry")
_TELLING_ROWS = 4
_RADIANS_TURN = 6.284  # with room for rounding
_COLUMN_ALIASES = {
    "longitude": "lon",
    "long": "lon",
    "lng": "lon",
    "latitude": "lat",
    "colatitude": "colat",
}


def _column_key(name: Hashable) -> str:
    lowered = str(name).strip().lower()
    return _COLUMN_ALIASES.get(lowered, lowered)


def _axis_order(table: Any) -> Sequence[Hashable]:
    """Points from an image's coordinates must lie as its data does, which may be passed bare."""
    if is_instance(table, "xarray", "Dataset"):
        return max((variable.dims for variable in table.values()), key=len, default=())
    return table.dims if is_instance(table, "xarray", "DataArray") else ()


class Space:
    """A domain, and the way its positions are written."""

    def __init__(self, options: Mapping[str, object]) -> None:
        self.options = {name: options.get(name) for name in SPACE_OPTIONS}
        self._handle = Context().create(
            "space", library.hamls_space_create, create_options(self.options)
        )
        self.dimension: int = library.hamls_space_dimension(self._handle)
        self.columns = tuple(
            decode(library.hamls_space_column_name(self._handle, column))
            for column in range(library.hamls_space_columns(self._handle))
        )

    def read(self, points: Any) -> tuple[Doubles, Layout]:
        """Points in any accepted form, as rows."""
        source = points
        if is_instance(points, "scipy.spatial.transform", "Rotation"):
            array = self._from_rotations(points)
        elif (columns := self._as_columns(points)) is not None:
            array, source = self._stack(columns, _axis_order(points))
        else:
            array = as_real(points, "points")
        width = len(self.columns)
        if width == 1 and (array.ndim < 2 or array.shape[-1] != 1):
            array = array[..., np.newaxis]
        elif str(self.options["coords"]).lower() == "matrix" and array.shape[-2:] == (3, 3):
            array = array.reshape(*array.shape[:-2], width)
        if array.shape[-1:] != (width,):
            raise ValueError(
                f"points must have shape (N, {width}), with columns {', '.join(self.columns)}, "
                f"not {array.shape}; pass separate columns as a tuple, or set domain and coords"
            )
        return dense(array.reshape(-1, width)), Layout.of(source, array.shape[:-1])

    def review_unit(self, rows: Doubles) -> None:
        """Warns of angles that are taken for degrees only by default, and look like radians."""
        is_stated = self.options["radians"] is not None or self.options["period"] is not None
        if is_stated or len(self.columns) != self.dimension or len(rows) < _TELLING_ROWS:
            return
        if abs(rows[0]).max() <= _RADIANS_TURN and 0 < abs(rows).max() <= _RADIANS_TURN:
            is_torus = str(self.options["domain"]).lower().startswith("t")
            warn(
                f"the angles are read as degrees, but none exceeds {abs(rows).max():.3g}; say "
                f"radians=True or radians=False{', or give their period' if is_torus else ''}"
            )

    def _from_rotations(self, rotations: Any) -> Doubles:
        if str(self.options["domain"]).lower() != "so3":
            raise ValueError("rotations are points only of domain='so3'")
        quaternions = dense(as_real(rotations.as_quat(), "rotations"))
        return Space({"domain": "so3", "coords": "xyzw"}).convert(quaternions, self)

    def convert(self, rows: Doubles, target: "Space") -> Doubles:
        converted = np.empty((*rows.shape[:-1], len(target.columns)))
        arguments = self._handle, target._handle, rows.size // len(self.columns), rows, converted
        Context().call(library.hamls_space_convert, *arguments)
        return converted

    def _as_columns(self, points: Any) -> Sequence[Any] | None:
        """The columns of a tuple of arrays, or of a table that has them by name."""
        if isinstance(points, tuple):
            width = len(self.columns)
            if len(points) == width > 1 and all(
                isinstance(item, tuple) and len(item) == width for item in points
            ):
                raise ValueError(
                    f"{width} tuples of {width} numbers could be points or columns: "
                    "pass a list of points, or a tuple of arrays"
                )
            return points if len(points) == width else None
        if is_instance(points, "xarray", "Dataset"):
            return self._by_name(points, list(points.variables), required=True)
        if is_instance(points, "xarray", "DataArray"):
            for dim in points.dims:
                if dim in points.indexes and points.sizes[dim] == len(self.columns):
                    columns = self._by_name(points.to_dataset(dim), list(points.indexes[dim]))
                    if columns is not None:
                        return columns
            return self._by_name(points, list(points.coords))
        if is_instance(points, "pandas", "DataFrame"):
            return self._by_name(points, list(points), points.shape[1] != len(self.columns))
        if is_instance(points, "pandas", "Series") and len(points) == len(self.columns):
            return self._by_name(points, list(points.index))
        if isinstance(points, Mapping):
            return self._by_name(points, list(points), required=True)
        if isinstance(points, np.ndarray) and points.dtype.names:
            return self._by_name(points, points.dtype.names, required=True)
        return None

    def _by_name(
        self, table: Any, names: Sequence[Hashable], required: bool = False
    ) -> Sequence[Any] | None:
        matches: list[list[Hashable]] = [
            [name for name in names if name == column]
            or [name for name in names if _column_key(name) == _column_key(column)]
            for column in self.columns
        ]
        if all(len(found) == 1 for found in matches):
            return [table[found[0]] for found in matches]
        # Going by position is safe only while no name says otherwise.
        misplaced = len(names) == len(matches) and any(
            found and found != [name] for name, found in zip(names, matches, strict=True)
        )
        if required or misplaced:
            raise ValueError(
                f"points need one column each named {', '.join(self.columns)}, but have "
                f"{', '.join(map(str, names))}; pass the columns as a tuple, or set coords"
            )
        return None

    @staticmethod
    def _stack(columns: Sequence[Any], order: Sequence[Hashable]) -> tuple[Doubles, Any]:
        if all(is_instance(column, "xarray", "DataArray") for column in columns):
            xarray = sys.modules["xarray"]
            columns = xarray.broadcast(*xarray.align(*columns, join="exact"))
            columns = [column.transpose(*order, ..., missing_dims="ignore") for column in columns]
        arrays = [as_real(column, "points") for column in columns]
        layout = Layout.of(columns[0], arrays[0].shape)
        for column in filter(is_pandas, columns[1:]):
            layout.align(column, "columns")
        stacked = np.stack(np.broadcast_arrays(*arrays), axis=-1)
        return stacked, columns[0] if arrays[0].shape == stacked.shape[:-1] else None
