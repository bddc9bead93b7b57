"""From whatever holds numbers to the contiguous doubles that the library takes."""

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


def _require_one_axis(array: Array) -> None:
    if sum(length != 1 for length in array.shape) > 1:
        raise _Unusable(f"has the shape {array.shape}, where one dimension is needed")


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


def columns_of(table: Any) -> list[_core.Column]:
    """A column that cannot be used is an error only if the library wants it."""
    columns = []
    for title in titles_of(table):
        try:
            array, bits = _convert(table[title])
            _require_one_axis(array)
            fault = ""
        except (_Unusable, InputError) as error:
            array, bits, fault = np.empty(0), 64, str(error)
        name, fault = (text.encode(errors="replace").decode() for text in (str(title), fault))
        columns.append(_core.Column(name, array.reshape(-1), bits, array.size == 1, fault))
    return columns


def copied(table: Any) -> Mapping[Any, Any]:
    """A solver may write into the same arrays on its next call."""
    return {
        title: value.copy() if hasattr(value := table[title], "copy") else value
        for title in titles_of(table)
    }
