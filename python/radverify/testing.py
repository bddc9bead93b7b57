"""Assertions for pytest. A failure shows the table, and the suspected cause."""

from collections.abc import Callable, Iterable
from typing import Any, Unpack

from radverify import _arrays, flags, readers
from radverify._errors import InputError
from radverify._record import Verdict
from radverify._request import Case, is_path
from radverify.commands import Data, dimensions_of, opened, score
from radverify.results import Score

_FIRST_CELLS = 16
# An order needs three meshes, and one more confirms it.
_FEWEST_MESHES = 3
# Along an axis, by the number of dimensions: about as many in all as a test can afford.
_LEAST_AND_MOST_CELLS = {1: (256, 4096), 2: (256, 512), 3: (128, 128)}


def assert_error(
    case: Case, data: Data, max_error: float, **keywords: Unpack[flags.Scoring]
) -> Score:
    """Passes if the relative L1 error in E is at most `max_error`, or that in `fields`."""
    __tracebackhide__ = True
    if max_error is None:
        raise InputError("assert_error needs a max_error")
    result = score(case, data, max_error=max_error, **keywords)
    if not result.passed:
        raise AssertionError(f"the error is not within {max_error:g}\n\n{result}")
    return result


def _kept(data: Any) -> Any:
    return (
        _arrays.copied(data)
        if _arrays.is_table(data) and not isinstance(data, readers.Cells)
        else data
    )


def _require_own_files(runs: list[Any]) -> None:
    paths = [str(run) for run in runs if is_path(run)]
    if len(set(paths)) < len(paths):
        raise InputError(f"the solver wrote {paths[-1]} twice; each mesh needs a file of its own")


def assert_order(
    case: Case,
    solve: Callable[[int], Data],
    expect: float,
    *,
    cells: Iterable[int] | None = None,
    min_cells: int | None = None,
    max_cells: int | None = None,
    **keywords: Unpack[flags.Scoring],
) -> Score:
    """Passes if `solve`, a function from a number of cells to fields, converges at that order.

    The cells double from 16, to `min_cells` at least, since a small fault hides behind the error
    of a coarse mesh. They stop when two meshes in a row give a pass, or a fail, or at `max_cells`.
    Those are 256 and 4096 in a slab, 256 and 512 along each axis in two dimensions, and both 128
    in three. With `cells`, just those meshes are run.
    """
    __tracebackhide__ = True
    if expect is None:
        raise InputError("assert_order needs the order to expect")
    if cells is None:
        least, most = _LEAST_AND_MOST_CELLS[min(dimensions_of(case, keywords), 3)]
        min_cells = least if min_cells is None else min_cells
        max_cells = max(most, min_cells) if max_cells is None else max_cells
        meshes = [
            _FIRST_CELLS << level for level in range(32) if _FIRST_CELLS << level <= max_cells
        ]
        if len(meshes) <= _FEWEST_MESHES:
            raise InputError(f"max_cells must be {_FIRST_CELLS << _FEWEST_MESHES} or more")
        enough = sum(2 * count < min(min_cells, meshes[-1]) for count in meshes) + 1
        judged_from = max(enough, _FEWEST_MESHES)
    else:
        meshes = list(cells)
        judged_from = len(meshes)
        if len(meshes) < _FEWEST_MESHES:
            raise InputError(f"an order needs {_FEWEST_MESHES} meshes or more")

    runs: list[Any] = []
    verdicts: list[Verdict | None] = []
    for count in meshes:
        runs.append(_kept(opened(case, solve(count), keywords)))
        _require_own_files(runs)
        if len(runs) < judged_from:
            continue
        result = score(case, runs, expect=expect, cells=meshes[: len(runs)], **keywords)
        if result.passed and (cells is not None or (verdicts and verdicts[-1])):
            return result
        verdicts.append(result.verdict)
        if verdicts[-2:] == [Verdict.FAIL] * 2:
            break
    if result.passed:
        summary = f"only the last mesh, of {count} cells, shows order {expect:g}; raise max_cells"
    else:
        summary = f"order {expect:g} is not shown by {count} cells"
    raise AssertionError(f"{summary}\n\n{result}")
