"""From the leaf cells of a mesh in up to three dimensions to those along one line."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from radverify import _arrays
from radverify._arrays import Array
from radverify._errors import InputError

# Of a variable's largest value, in units of its type's epsilon: what round-off may make of a
# solution that is the same on every line.
_ROUND_OFF_ACROSS = {4: 16, 8: 4096}
# Of a cell's width. Faces that were summed up in single precision agree this well.
_SAME_FACE = 0.01


@dataclass
class Mesh:
    """Cells that do not overlap. Each variable is read only when it is asked for."""

    time: float
    lower: list[NDArray[Any]]
    """For each dimension, the lower face of each cell."""
    upper: list[NDArray[Any]]
    variables: dict[str, Callable[[], NDArray[Any]]]
    spherical: bool = False


def is_spherical(coordinates: str, cartesian: str, spherical: str) -> bool:
    if coordinates not in (cartesian, spherical):
        raise InputError(f"its coordinates are {coordinates}, neither Cartesian nor spherical")
    return coordinates == spherical


class Cells(Mapping[str, Any]):
    """t; x, x_left and x_right, perhaps the same of y and z; and each variable's cell averages."""

    spherical = False
    """Whether x is a radius."""

    def __init__(self, source: str, columns: dict[str, Any], faults: dict[str, str]) -> None:
        self.source = source
        self._columns = columns
        self._faults = faults

    def __getitem__(self, name: str) -> Any:
        if name in self._faults:
            raise InputError(self._faults[name])
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __repr__(self) -> str:
        count, time = len(self["x"]), self["t"]
        return f"{count} cells of {self.source} at t = {time:g}: {', '.join(self)}"


def _on_line(mesh: Mesh, axis: int, through: Sequence[float] | None) -> NDArray[np.intp]:
    others = [other for other in range(len(mesh.lower)) if other != axis]
    if through is None:
        position = [mesh.lower[other].min() for other in others]
    else:
        position = list(_arrays.finite_row(through, "through"))
        wide = [other for other in others if np.ptp(mesh.lower[other]) > 0]
        if len(position) == len(wide):
            others = wide
        elif len(position) != len(others):
            raise InputError(f"through needs one coordinate for each of {len(wide)} other axes")
    chosen = np.ones(len(mesh.lower[axis]), dtype=bool)
    for other, value in zip(others, position, strict=True):
        lower, upper = mesh.lower[other], mesh.upper[other]
        chosen &= (lower <= value) & ((value < upper) | ((value == upper) & (upper == upper.max())))
    rows = np.flatnonzero(chosen)
    if rows.size == 0:
        raise InputError(f"no cell lies on the line through {through}")
    return rows[np.argsort(mesh.lower[axis][rows], kind="stable")]


def _counterparts(mesh: Mesh, axis: int, left: Array, right: Array) -> NDArray[np.intp]:
    """For each cell of the mesh, the one on the line that has the same faces along the axis."""
    lower, upper = mesh.lower[axis], mesh.upper[axis]
    index: NDArray[np.intp] = np.searchsorted(right, (lower + upper) / 2).clip(max=right.size - 1)
    slack = _SAME_FACE * (upper - lower)
    if not np.all((abs(left[index] - lower) <= slack) & (abs(right[index] - upper) <= slack)):
        raise InputError("the mesh is refined differently across the axis; pick a line: through=")
    return index


def _fault_across(values: NDArray[Any], line: NDArray[Any]) -> str:
    if not np.isfinite(values).all():
        return "has values that are not finite"
    spread = float(np.abs(values - line).max())
    size = values.dtype.itemsize if values.dtype.kind == "f" else 8
    epsilon = float(np.finfo(f"f{size}").eps)
    if spread <= _ROUND_OFF_ACROSS.get(size, 1) * epsilon * float(np.abs(values).max()):
        return ""
    return f"varies across the axis, by {spread:.2g}; read() picks a line with through="


def _wanted(mesh: Mesh, names: list[str] | None, taken: Mapping[str, Any]) -> list[str]:
    for name in names or []:
        if name not in mesh.variables:
            raise InputError(f"no variable '{name}' among {', '.join(mesh.variables)}")
    return [name for name in (mesh.variables if names is None else names) if name not in taken]


def box_of(source: str, mesh: Mesh, names: list[str] | None) -> Cells:
    columns: dict[str, Any] = {"t": mesh.time}
    for axis, lower, upper in zip("xyz", mesh.lower, mesh.upper, strict=False):
        columns |= {axis: (lower + upper) / 2, f"{axis}_left": lower, f"{axis}_right": upper}
    columns |= {name: mesh.variables[name]() for name in _wanted(mesh, names, columns)}
    return Cells(source, columns, {})


def line_of(
    source: str, mesh: Mesh, axis: int, through: Sequence[float] | None, names: list[str] | None
) -> Cells:
    if axis >= len(mesh.lower) or np.ptp(mesh.lower[axis]) == 0:
        raise InputError(f"the mesh has no cells along {'xyz'[axis]}; name another with axis=")
    rows = _on_line(mesh, axis, through)
    left, right = mesh.lower[axis][rows], mesh.upper[axis][rows]
    if not np.all(abs(left[1:] - right[:-1]) <= _SAME_FACE * (right - left)[1:]):
        raise InputError("its cells overlap or leave gaps")
    whole = through is None and rows.size < len(mesh.lower[axis])
    counterparts = _counterparts(mesh, axis, left, right) if whole else None
    columns: dict[str, Any] = {"t": mesh.time, "x": (left + right) / 2}
    columns |= {"x_left": left, "x_right": right}
    faults = {}
    for name in _wanted(mesh, names, columns):
        values = mesh.variables[name]()
        columns[name] = values[rows]
        if counterparts is not None and (
            fault := _fault_across(values, values[rows][counterparts])
        ):
            faults[name] = fault
    cells = Cells(source, columns, faults)
    cells.spherical = mesh.spherical
    return cells
