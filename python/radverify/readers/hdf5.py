"""Athena++ and Parthenon. Both write only leaf blocks, all of one shape, with x fastest."""

import contextlib
import functools
import os
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from radverify._errors import InputError
from radverify._optional import require
from radverify.readers.cells import Mesh, is_spherical

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
# Of a cell's width: a face further beyond the domain is a ghost cell's.
_BEYOND = 0.25

_Blocks = Callable[[], NDArray[Any]]  # [block, z, y, x]


def is_hdf5(path: Any) -> bool:
    try:
        if not os.path.isfile(path):  # a pipe could be read only once
            return False
        with open(path, "rb") as file:
            return file.read(len(_SIGNATURE)) == _SIGNATURE
    except (OSError, ValueError):
        return False


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _texts(values: Any) -> list[str]:
    return [_text(value) for value in np.atleast_1d(values)]


def _native(array: Any) -> NDArray[Any]:
    array = np.asarray(array)
    return np.asarray(array, array.dtype.newbyteorder("="))


def _mesh(
    time: Any, faces: list[Any], ghosts: list[int], variables: dict[str, _Blocks], spherical: bool
) -> Mesh:
    """`faces` is [block, face] along x, y and z, with so many `ghosts` on each side."""
    faces = [_native(each) for each in faces]
    whole = (len(faces[0]), *(each.shape[1] - 1 for each in reversed(faces)))
    inner = [slice(g, each.shape[1] - 1 - g) for g, each in zip(ghosts, faces, strict=True)]

    def flat(blocks: NDArray[Any]) -> NDArray[Any]:
        return blocks[:, inner[2], inner[1], inner[0]].reshape(-1)

    def spread(axis: int, side: NDArray[Any]) -> NDArray[Any]:
        shape = [len(side), 1, 1, 1]
        shape[3 - axis] = -1
        return flat(np.broadcast_to(side.reshape(shape), whole))

    def values(name: str) -> NDArray[Any]:
        blocks = _native(variables[name]())
        if blocks.shape != whole:
            raise InputError(f"'{name}' has the shape {blocks.shape}, and the mesh {whole}")
        return flat(blocks)

    return Mesh(
        float(np.asarray(time).item()),
        [spread(axis, each[:, :-1]) for axis, each in enumerate(faces)],
        [spread(axis, each[:, 1:]) for axis, each in enumerate(faces)],
        {name: functools.partial(values, name) for name in variables},
        spherical,
    )


def _athena_ghosts(faces: NDArray[Any], start: float) -> int:
    """No attribute says that ghost cells were written, but their faces lie beyond the domain."""
    first = faces[np.argmin(faces[:, 0])]
    return int(np.sum(first[:-1] < start - _BEYOND * np.diff(first)))


def _athena(file: Any) -> Mesh:
    """As src/outputs/athena_hdf5.cpp writes it."""
    attributes = file.attrs
    spherical = is_spherical(_texts(attributes["Coordinates"])[0], "cartesian", "spherical_polar")
    faces = [file[f"x{n}f"][()] for n in (1, 2, 3)]
    ghosts = [
        _athena_ghosts(each, attributes[f"RootGridX{n}"][0]) if each.shape[1] > 2 else 0
        for n, each in enumerate(faces, 1)
    ]
    counts = zip(_texts(attributes["DatasetNames"]), attributes["NumVariables"], strict=True)
    places = [(file[dataset], index) for dataset, count in counts for index in range(count)]
    variables: dict[str, _Blocks] = {
        name: functools.partial(dataset.__getitem__, index)
        for name, (dataset, index) in zip(_texts(attributes["VariableNames"]), places, strict=True)
    }
    return _mesh(attributes["Time"], faces, ghosts, variables, spherical)


def _parthenon_component(dataset: Any, component: tuple[int, ...]) -> NDArray[Any]:
    return np.asarray(dataset[(slice(None), *component)])


def _parthenon(file: Any) -> Mesh:
    """As src/outputs/parthenon_hdf5.cpp writes it, since its format 3."""
    info = file["Info"].attrs
    if info.get("OutputFormatVersion", 0) < 3:
        raise InputError("its format is older than Parthenon's version 3, the first that is read")
    spherical = is_spherical(_texts(info["Coordinates"])[0], "UniformCartesian", "UniformSpherical")
    faces = [file["Locations"][name][()] for name in "xyz"]
    ghosts = [int(info["NGhost"]) if info["IncludesGhost"] and f.shape[1] > 2 else 0 for f in faces]
    names = iter(_texts(info["ComponentNames"]))
    variables: dict[str, _Blocks] = {}
    counts = np.atleast_1d(info["NumComponents"])
    for label, count in zip(_texts(info["OutputDatasetNames"]), counts, strict=True):
        dataset = file[label]
        own = [next(names, label) for _ in range(count)]
        components = list(np.ndindex(*dataset.shape[1:-3]))
        location = _texts(dataset.attrs.get("TopologicalLocation", "Cell"))
        if location == ["Cell"] and dataset.ndim >= 4 and len(components) == count:
            for name, component in zip(own, components, strict=True):
                variables[name] = functools.partial(_parthenon_component, dataset, component)
    return _mesh(info["Time"], faces, ghosts, variables, spherical)


@contextlib.contextmanager
def open_mesh(path: str) -> Iterator[Mesh]:
    with require("h5py", "hdf5").File(path, "r") as file:
        if "Info" in file and "Locations" in file:
            yield _parthenon(file)
        elif "DatasetNames" in file.attrs and "x1f" in file:
            yield _athena(file)
        else:
            raise InputError(
                "this is an HDF5 file of neither Athena++ nor Parthenon; "
                "open it with h5py, and give its arrays as a mapping"
            )
