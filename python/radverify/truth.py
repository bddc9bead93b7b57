"""References and manufactured solutions, as functions of arrays."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from radverify import _arrays, _core
from radverify._arrays import Array, Table
from radverify._errors import InputError
from radverify._job import attend
from radverify._record import STEADY
from radverify._request import Case, Path, Request
from radverify.flags import Changes, Times
from radverify.records import Profile

# Between two such parts, other threads and Ctrl-C get their turn.
_POINTS_AT_ONCE = 4096
# The dual problem of M_N is solved to this relative change.
_ENTROPY_TOLERANCE = 1e-9


def _parts(count: int) -> list[slice]:
    return [slice(i, i + _POINTS_AT_ONCE) for i in range(0, max(count, 1), _POINTS_AT_ONCE)]


class Uncertainty(NamedTuple):
    """How far a field may be from the truth, over the whole domain. NaN if that is not known."""

    relative_l1: float
    relative_max: float


class ReferenceProfile(Profile):
    """A reference at one time, with the `uncertainty` of each field."""

    def __init__(
        self, t: float, x: Array, fields: list[Array], uncertainty: dict[str, Uncertainty]
    ) -> None:
        self.t, self.x, self.E, self.F = t, x, fields[0], fields[1]
        self.T = fields[2] if "T" in uncertainty else None
        self.uncertainty = uncertainty


class Reference:
    """Call it with positions and a time. A time that it does not have is computed anew."""

    name: str
    description: str
    detail: str
    equation: str
    uncertainty: float
    """Relative L1 error in E, at the worst of `times`."""
    tolerance_met: bool
    notes: list[str]

    def __init__(self, compute: Callable[[float | None], _core.Reference]) -> None:
        self._compute = compute
        first = compute(None)
        self.__dict__.update(first.describe())
        self.times = [STEADY if time == math.inf else time for time in first.times()]
        self._known = {time: (first, index) for index, time in enumerate(self.times)}

    def _at(self, t: float | str | None) -> tuple[float, _core.Reference, int]:
        if t is None and len(self.times) > 1:
            raise InputError(f"the reference has the times {self.times}; say which with t")
        if t is None:
            time = self.times[0]
        elif np.ndim(t) > 0:
            raise InputError("a reference is called with one time")
        else:
            time = STEADY if t in ("steady", math.inf) else float(_arrays.finite(t, "t"))
        if time not in self._known:
            self._known[time] = (self._compute(time), 0)
        return time, *self._known[time]

    def _profile(
        self, t: float | str | None, x: Array, parts: list[list[Array]]
    ) -> ReferenceProfile:
        time, computed, index = self._at(t)
        fields = [np.concatenate(field).reshape(x.shape) for field in zip(*parts, strict=True)]
        if np.isnan(fields[0]).any():
            raise InputError(f"{self.name} is a table, and has E only at its points()")
        stated = {name: Uncertainty(*pair) for name, pair in computed.uncertainty(index).items()}
        return ReferenceProfile(time, x, fields, stated)

    def __call__(self, x: ArrayLike, t: float | str | None = None) -> ReferenceProfile:
        _, computed, index = self._at(t)
        points = _arrays.finite(x, "x").copy()
        flat = points.reshape(-1)
        return self._profile(
            t, points, [computed.sample(index, flat[p]) for p in _parts(flat.size)]
        )

    def averages(self, edges: ArrayLike, t: float | str | None = None) -> ReferenceProfile:
        """The means over the cells between `edges`. Its x holds their centres."""
        _, computed, index = self._at(t)
        row = _arrays.finite_row(edges, "edges")
        parts = [computed.averages(index, row[p.start : p.stop + 1]) for p in _parts(row.size - 1)]
        return self._profile(t, (row[:-1] + row[1:]) / 2, parts)

    def points(self, t: float | str | None = None) -> Array | None:
        """Of a printed table, the only positions that it has; otherwise None."""
        _, computed, index = self._at(t)
        points = computed.points()
        return np.array(points[index]) if points else None

    def __repr__(self) -> str:
        missed = "" if self.tolerance_met else ", short of its tolerance"
        head = f"Reference {self.name}: {self.description}"
        return "\n".join([head, f"Uncertainty {self.uncertainty:.1e}{missed}.", *self.notes])


def reference(
    case: Case,
    reference: Path | Table | None = None,
    *,
    model: Path | None = None,
    times: Times | None = None,
    tol: float | None = None,
    set: Changes | None = None,
    boundary_flux: str | None = None,
    quiet: bool = False,
    threads: int | None = None,
) -> Reference:
    """What `score` measures against: by default the best solution of the transport equation.

    With `model`, it is that closure converged. `tol` is the relative L1 error in E to aim for.
    """
    keywords = {"reference": reference, "model": model, "tol": tol, "set": set, "quiet": quiet}
    keywords["threads"] = threads

    def compute(time: float | None) -> _core.Reference:
        when = times if time is None else time
        request = Request("compare", {**keywords, "times": when, "boundary_flux": boundary_flux})
        return attend(request.add_subject(case), _core.Job.reference)

    return Reference(compute)


class Function:
    """Of the coordinates and t, and for some of T or mu. The arguments broadcast."""

    def __init__(self, function: _core.Function) -> None:
        self._function = function
        self._names = function.arguments

    def __call__(self, *arguments: ArrayLike, **keywords: ArrayLike) -> Array:
        given: dict[str, Any] = dict(zip(self._names, arguments, strict=False)) | keywords
        if len(arguments) + len(keywords) != len(self._names) or given.keys() != {*self._names}:
            raise TypeError(f"{self!r} takes just these arguments")
        try:
            arrays = np.broadcast_arrays(*(_arrays.finite(given[n], n) for n in self._names))
        except ValueError as error:
            raise InputError(f"{self!r}: {error}") from None
        rows = [np.ravel(array) for array in arrays]
        parts = [self._function([row[part] for row in rows]) for part in _parts(rows[0].size)]
        return np.concatenate(parts).reshape(arrays[0].shape)

    def __repr__(self) -> str:
        return f"{self._function.name}({', '.join(self._names)})"


class Manufactured:
    """The functions that `mms --emit` prints: `exact_E`, `forcing_E`, `sigma_a` and the others."""

    def __init__(self, core: _core.Manufactured) -> None:
        self.model = core.model
        self.functions = {each.name: Function(each) for each in core.functions()}
        self.unexercised = core.unexercised
        """Terms of the equations that vanish on this solution, which so cannot verify them."""
        self.uncertainty = 0.0 if core.closed_form else _ENTROPY_TOLERANCE
        """Relative, of the last moment's flux and forcing. All else is exact but for round-off."""

    def __getattr__(self, name: str) -> Function:
        functions: dict[str, Function] = self.__dict__.get("functions", {})
        if name not in functions:
            raise AttributeError(f"this solution has no {name}, but {', '.join(functions)}")
        return functions[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.functions]

    def __repr__(self) -> str:
        return f"Manufactured for {self.model}: {', '.join(map(repr, self.functions.values()))}"


def manufactured(
    solution: Case,
    model: Path | None = None,
    *,
    set: Changes | None = None,
    times: Times | None = None,
) -> Manufactured:
    """A manufactured solution, with the forcing that makes it one for `model`."""
    request = Request("mms", {"model": model, "set": set, "times": times}).add_subject(solution)
    return Manufactured(attend(request, _core.Job.manufactured))
