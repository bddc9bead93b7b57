"""From whatever holds numbers to the contiguous doubles that the library takes."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from radverify import _core
from radverify._errors import InputError

Array = NDArray[np.float64]


class Columns(Protocol):
    """A dict of arrays, a data frame, an `.npz` file, an HDF5 group or the like."""

    def keys(self) -> Iterable[Any]: ...
    def __getitem__(self, key: Any, /) -> Any: ...


Table = Columns | NDArray[np.void]

_AXIS_OF = {
    title: axis
    for axis, x in enumerate("xyz")
    for title in (x, f"{x}_left", f"{x}_right", f"d{x}", f"{x}c", f"x{axis + 1}", f"x{axis + 1}v")
}


class _Unusable(Exception):
    """Its text goes on from the name of the values."""


def _convert(values: object) -> tuple[Array, int]:
    """The values as doubles, in their shape, and the bits of the type that they had."""
    try:
        masked = np.ma.is_masked(values) or (
            isinstance(values, list | tuple) and any(map(np.ma.is_masked, values))
        )
        if masked:
            raise _Unusable("has masked values")
        array = np.asarray(values)
        if array.dtype.kind == "O" and not any(isinstance(v, str | bytes) for v in array.flat):
            array = np.array([complex(value) for value in array.flat]).reshape(array.shape)
    except (TypeError, ValueError, OverflowError) as error:
        raise _Unusable(f"is not an array of numbers: {error}") from None
    if array.dtype.kind == "c":
        if np.any(array.imag):
            raise _Unusable("has complex values")
        array = array.real
    if array.dtype.kind not in "biuf":
        raise _Unusable(f"holds no numbers, but {array.dtype}")
    bits = 8 * array.dtype.itemsize if array.dtype.kind == "f" else 64
    with np.errstate(over="ignore"):  # a long double that becomes infinite is refused as such
        return np.require(array, np.float64, ["C", "A"]), bits


def finite(values: object, name: str) -> Array:
    """An argument as an array of any shape."""
    try:
        array, _ = _convert(values)
    except _Unusable as fault:
        raise InputError(f"{name} {fault}") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} has values that are not finite")
    return array


def _dimensions(array: Array) -> int:
    return sum(length != 1 for length in array.shape)


def finite_row(values: object, name: str) -> Array:
    """An argument as one row, which is not empty."""
    array = finite(values, name)
    if array.size == 0 or array.size != max(array.shape, default=1):
        raise InputError(f"{name} has the shape {array.shape}, where a row of numbers is needed")
    return array.reshape(-1)


def is_table(data: object) -> bool:
    return hasattr(data, "keys") or (isinstance(data, np.ndarray) and bool(data.dtype.names))


def titles_of(table: Any) -> list[Any]:
    return list(table.dtype.names if isinstance(table, np.ndarray) else table.keys())


def _grid_shape(arrays: Mapping[str, Array]) -> tuple[int, ...] | None:
    """Of the fields, if they are arrays of several dimensions and the table has a y."""
    shapes = [array.shape for array in arrays.values() if _dimensions(array) > 1]
    has_y = any(_AXIS_OF.get(title.lower()) == 1 for title in arrays)
    return max(shapes, key=math.prod) if shapes and has_y else None


def _on_grid(title: str, array: Array, shape: tuple[int, ...]) -> Array:
    """Coordinates may be those of one axis, [x, y, z] in that order, or broadcast to the grid."""
    axis = _AXIS_OF.get(title.lower())
    if axis is not None and array.ndim == 1 and shape[axis : axis + 1] == array.shape:
        array = array.reshape([-1 if other == axis else 1 for other in range(len(shape))])
    spreads = axis is not None and array.ndim in (0, len(shape))
    if spreads and all(own in (1, whole) for own, whole in zip(array.shape, shape, strict=False)):
        return np.broadcast_to(array, shape)
    if array.shape != shape and array.size != 1:
        raise _Unusable(f"has the shape {array.shape}, and the grid {shape}")
    return array


def columns_of(table: Any) -> list[_core.Column]:
    """A column that cannot be used is an error only if the library wants it."""
    converted: dict[str, tuple[Array, int]] = {}
    faults = {}
    for key in titles_of(table):
        title = str(key).encode(errors="replace").decode()
        try:
            values = table[key]
            steady = isinstance(values, str) and values == "steady"
            converted[title] = _convert(math.inf if steady else values)
        except (_Unusable, InputError) as error:
            converted[title], faults[title] = (np.empty(0), 64), str(error)
    shape = _grid_shape({title: array for title, (array, _) in converted.items()})
    columns = []
    for title, (array, bits) in converted.items():
        try:
            if shape is not None:
                array = _on_grid(title, array, shape)
            elif _dimensions(array) > 1:
                raise _Unusable(f"has the shape {array.shape}, where one dimension is needed")
        except _Unusable as error:
            array = np.empty(0)
            faults.setdefault(title, str(error))
        fault = faults.get(title, "").encode(errors="replace").decode()
        columns.append(_core.Column(title, np.ravel(array), bits, array.size == 1, fault))
    return columns


def copied(table: Any) -> Mapping[Any, Any]:
    """A solver may write into the same arrays on its next call."""
    return {
        title: value.copy() if hasattr(value := table[title], "copy") else value
        for title in titles_of(table)
    }
