"""One function for each command. Keywords are the flags' names, with _ for -."""

import json
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeVar, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from radverify import _arrays, _core, flags, readers, results
from radverify._arrays import Table
from radverify._errors import InputError, SolverError
from radverify._job import attend, without_lines
from radverify._request import Case, Path, Request, is_path

Data = Path | Table

_Result = TypeVar("_Result", bound=results.Result)
_BAD_INPUT = 2


def _execute(request: Request) -> tuple[dict[str, Any], _core.Outcome]:
    outcome = attend(request, _core.Job.command)
    data = json.loads(outcome.json() or "{}")
    if "error" in data:
        kind = InputError if data["status"] == _BAD_INPUT else SolverError
        raise kind(without_lines(data["error"]))
    return data, outcome


def _result(kind: type[_Result], request: Request) -> _Result:
    return kind(*_execute(request))


def _printed(request: Request) -> str:
    return _execute(request)[1].printed()


def run(case: Case, model: Path, **keywords: Unpack[flags.Run]) -> results.Run:
    """Solves a case with one model. `profiles` has the fields at each time."""
    result = _result(results.Run, Request("run", {"model": model, **keywords}).add_subject(case))
    if result.status != 0:
        info = result.runs[0]
        warnings.warn(
            f"transport could not meet the tolerance {info.tolerance:g}; "
            f"its estimated error is {info.estimated_error:.1e}",
            RuntimeWarning,
            stacklevel=2,
        )
    return result


def compare(
    case: Case, models: Path | Iterable[Path] | None = None, **keywords: Unpack[flags.Compare]
) -> results.Comparison:
    """The errors of models against a reference, and which wins."""
    request = Request("compare", {"models": models, **keywords}).add_subject(case)
    result = _result(results.Comparison, request)
    for failure in result.failures:
        warnings.warn(f"{failure.model} failed: {failure.message}", RuntimeWarning, stacklevel=2)
    return result


@overload
def mms(solution: Case, *, emit: str, **keywords: Unpack[flags.Mms]) -> str: ...
@overload
def mms(solution: Case | None = None, **keywords: Unpack[flags.Mms]) -> results.Refinement: ...
def mms(solution: Case | None = None, **keywords: Any) -> results.Refinement | str:
    """Orders of convergence to a manufactured solution; with `emit`, its source code."""
    request = Request("mms", keywords)
    if solution is not None:
        request.add_subject(solution)
    return _printed(request) if keywords.get("emit") else _result(results.Refinement, request)


def converge(case: Case, **keywords: Unpack[flags.Converge]) -> results.Refinement:
    """A refinement study of `model`, also where there is no exact solution."""
    return _result(results.Refinement, Request("converge", keywords).add_subject(case))


def _shape_of(case: Case, keywords: Mapping[str, Any]) -> tuple[int, bool]:
    request = Request("mms", {name: keywords.get(name) for name in ("set", "times")})
    return attend(request.add_subject(case), _core.Job.shape)


def dimensions_of(case: Case, keywords: Mapping[str, Any]) -> int:
    """Of the data that a score with these keywords takes."""
    for name in ("normal", "centre", "center"):
        if keywords.get(name) is not None:
            given = keywords[name]
            return len(given.split(",")) if isinstance(given, str) else int(np.size(given))
    return _shape_of(case, keywords)[0]


def opened(case: Case, data: Any, keywords: Mapping[str, Any]) -> Any:
    """The cells of a binary output, as a score with these keywords needs them; else `data`."""
    if not readers.is_binary(data):
        return data
    return readers.read(data, axis=None if dimensions_of(case, keywords) > 1 else "x")


def score(
    case: Case, data: Data | Iterable[Data], **keywords: Unpack[flags.Score]
) -> results.Score:
    """The errors of another code's fields.

    `data` maps x and E, and t, F and T if there are any, to arrays; or it is the path of an
    output. In more dimensions it has y, z, Fx, Fy and Fz too. Several, from finer and finer
    meshes, give an order. `max_error` sets a bound.
    """
    several = isinstance(data, Iterable) and not is_path(data) and not _arrays.is_table(data)
    given: list[Any] = list(data) if several else [data]  # type: ignore[arg-type]
    if not given:
        raise InputError("there are no data to score")
    tables = [opened(case, each, keywords) for each in given]
    of_cells = [isinstance(table, readers.Cells) for table in tables]
    radial = [table for table in tables if isinstance(table, readers.Cells) and table.spherical]
    if radial and not _shape_of(case, keywords)[1]:
        raise InputError(
            f"{radial[0].source}: its coordinates are spherical, and the case is no sphere"
        )
    if any(of_cells) and "averages" not in keywords:
        if not all(of_cells):
            raise InputError("only some of the data are known to be cell averages; give averages=")
        keywords["averages"] = True
    request = Request("score", keywords).add_subject(case)
    for index, table in enumerate(tables):
        name = f"data {index}" if several else "data"
        request.add_table(table, f"<{name}: {table.source}>" if of_cells[index] else f"<{name}>")
    return _result(results.Score, request)


def _series(
    command: str, h: object, cells: object, column: str, values: object, keywords: Mapping[str, Any]
) -> Request:
    request = Request(command, keywords)
    if values is None and cells is None and (is_path(h) or _arrays.is_table(h)):
        return request.add_table(h)
    if values is None or (h is None and cells is None):
        raise InputError(f"{command} needs h or cells, and the {column}s; or a table with those")
    table = {"h": h, "cells": cells, column: values}
    return request.add_table({title: each for title, each in table.items() if each is not None})


def orders(
    h: ArrayLike | Data | None = None,
    errors: ArrayLike | None = None,
    *,
    cells: ArrayLike | None = None,
    **keywords: Unpack[flags.Orders],
) -> results.Refinement:
    """The order of errors that you have measured, against `h` or `cells`."""
    return _result(results.Refinement, _series("orders", h, cells, "error", errors, keywords))


def extrapolate(
    h: ArrayLike | Data | None = None,
    values: ArrayLike | None = None,
    *,
    cells: ArrayLike | None = None,
    **keywords: Unpack[flags.Extrapolate],
) -> results.Limit:
    """Richardson's limit and the GCI, from values on three meshes or more."""
    return _result(results.Limit, _series("extrapolate", h, cells, "value", values, keywords))


@overload
def check(
    suite: Case | None = None, *, list: Literal[True], **keywords: Unpack[flags.Check]
) -> Iterable[str]: ...
@overload
def check(suite: Case | None = None, **keywords: Unpack[flags.Check]) -> results.Gate: ...
def check(suite: Case | None = None, **keywords: Any) -> results.Gate | Iterable[str]:
    """Runs a suite of checks, by default radverify's own; with `list`, only names them."""
    request = Request("check", keywords)
    if suite is not None:
        request.add_subject(suite, "suite")
    if keywords.get("list"):
        return _printed(request).splitlines()
    return _result(results.Gate, request)


def catalogue() -> results.Catalogue:
    """The command `list`: cases, models, manufactured solutions, references and suites."""
    return _result(results.Catalogue, Request("list", {}))


def show(case: Path) -> str:
    """The TOML of a case or suite. `tomllib.loads` makes a dict of it, to start your own from."""
    return _printed(Request("show", {}).add_subject(case))
