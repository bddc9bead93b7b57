"""Other codes' binary outputs, as their cells, or those along one line."""

import os
from collections.abc import Iterable, Sequence
from typing import Any

from radverify._errors import InputError
from radverify._request import Path, is_path
from radverify.readers import amrex, hdf5
from radverify.readers.cells import Cells, box_of, line_of

__all__ = ["Cells", "read"]

_AXES = ("x", "y", "z")


def is_binary(path: Any) -> bool:
    """True for the path of an output that is not a text table."""
    return is_path(path) and (os.path.isdir(path) or hdf5.is_hdf5(path))


def read(
    path: Path,
    *,
    axis: str | None = "x",
    through: Sequence[float] | None = None,
    fields: Iterable[str] | None = None,
) -> Cells:
    """Reads an Athena++ `.athdf` file, a Parthenon `.phdf` file or an AMReX plotfile.

    The slab's x lies along `axis`. Data in two or three dimensions must not vary across it, unless
    `through` picks one line by its other coordinates. With `axis=None`, all cells are read.
    `fields` names the variables to read; by default all.
    """
    if not is_path(path):
        raise InputError(f"read takes a path, not {type(path).__name__}")
    source = os.fsdecode(path)
    if axis is not None and axis not in _AXES:
        raise InputError(f"axis is one of {', '.join(_AXES)}, not {axis!r}")
    if not os.path.exists(source):
        raise InputError(f"{source}: there is no such file")
    if not is_binary(source):
        raise InputError(f"{source} is neither an HDF5 file nor a plotfile's folder")
    names = [fields] if isinstance(fields, str) else None if fields is None else list(fields)
    try:
        with (amrex if os.path.isdir(source) else hdf5).open_mesh(source) as mesh:
            if mesh.spherical and axis != "x":
                raise InputError("its coordinates are spherical, so it is read along the radius, x")
            if axis is None:
                return box_of(source, mesh, names)
            return line_of(source, mesh, _AXES.index(axis), through, names)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except (OSError, LookupError, ValueError, TypeError, AssertionError, RuntimeError) as error:
        raise InputError(f"{source} is damaged, or of another layout: {error}") from error
