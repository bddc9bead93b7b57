"""AMReX plotfiles, through yt, which leaves out the cells that finer ones cover."""

import contextlib
import functools
import logging
import os
import uuid
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from radverify._errors import InputError
from radverify._optional import require
from radverify.readers.cells import Mesh, is_spherical


@contextlib.contextmanager
def _quiet(logger: logging.Logger) -> Iterator[None]:
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


def _leaves(grids: Any, of_grid: Any) -> NDArray[Any]:
    return np.concatenate([np.asarray(of_grid(grid))[grid.child_mask] for grid in grids])


def _faces(dataset: Any, axis: int, side: int, grid: Any) -> NDArray[Any]:
    """From whole indices, so that neighbours on any levels have the very same face."""
    cells = np.indices(grid.ActiveDimensions)[axis] + grid.get_global_startindex()[axis]
    low, high = dataset.domain_left_edge.d[axis], dataset.domain_right_edge.d[axis]
    share = (cells + side) / round((high - low) / grid.dds.d[axis])
    return np.asarray(low + (high - low) * share)


@contextlib.contextmanager
def open_mesh(path: str) -> Iterator[Mesh]:
    if not os.path.isfile(os.path.join(path, "Header")):
        raise InputError("this folder has no Header, so it is no plotfile")
    # The plain class: those of single codes want side files, and change names and units.
    plotfile = require("yt.frontends.amrex.api", "plotfiles").BoxlibDataset
    with _quiet(logging.getLogger("yt")):
        # A new argument keeps yt from answering with an earlier file of that path.
        dataset = plotfile(path, cparam_filename=uuid.uuid4().hex)
        spherical = is_spherical(str(dataset.geometry), "cartesian", "spherical")
        grids = dataset.index.grids

        def faces(side: int) -> list[NDArray[Any]]:
            axes = range(dataset.dimensionality)
            return [_leaves(grids, functools.partial(_faces, dataset, a, side)) for a in axes]

        def values(name: str) -> NDArray[Any]:
            return _leaves(grids, lambda grid: grid["boxlib", name].d)

        names = [name for kind, name in dataset.field_list if kind == "boxlib"]
        variables: dict[str, Any] = {name: functools.partial(values, name) for name in names}
        yield Mesh(float(dataset.current_time.d), faces(0), faces(1), variables, spherical)
