"""The keywords of each function, for type checkers. docs/commands.md says what each does."""

from collections.abc import Iterable, Mapping
from typing import TypedDict

from numpy.typing import ArrayLike

from radverify._arrays import Table
from radverify._request import Path

Names = str | Iterable[str]
Counts = int | Iterable[int]
Times = float | str | Iterable[float]
Changes = Mapping[str, float | str] | Names


class Common(TypedDict, total=False):
    quiet: bool
    threads: int
    json: Path
    csv: Path
    markdown: Path
    html: Path


class _OfCase(Common, total=False):
    set: Changes | None
    times: Times | None
    boundary_flux: str | None


class _OfSolver(_OfCase, total=False):
    scheme: str | None
    limiter: str | None
    stepper: str | None


class _OfReference(TypedDict, total=False):
    reference: Path | Table | None
    tol: float | None
    reference_uncertainty: float | None
    columns: str | Mapping[str, str] | None
    partial: bool


class _OfOrder(TypedDict, total=False):
    order_tolerance: float | None
    junit: Path


class _OfFields(_OfOrder, total=False):
    fields: Names | None
    norms: Names | None


class Run(_OfSolver, total=False):
    tol: float | None
    cells: int | None
    degree: int | None
    at: ArrayLike | None


class Compare(_OfSolver, _OfReference, total=False):
    cells: int | None
    degree: int | None
    sweep: str | Mapping[str, Iterable[float]] | None


class Mms(_OfSolver, _OfFields, total=False):
    model: Path | Iterable[Path] | None
    models: Path | Iterable[Path] | None
    cells: Counts | None
    degree: Counts | None
    expect: float | None
    in_time: bool
    step_factors: Iterable[float] | None
    verbose: bool


class Converge(Mms, _OfReference, total=False):
    at: ArrayLike | None


class Scoring(_OfCase, _OfReference, _OfFields, total=False):
    model: Path | None
    averages: bool
    normal: ArrayLike | None
    centre: ArrayLike | None
    center: ArrayLike | None


class Score(Scoring, total=False):
    cells: Counts | None
    expect: float | None
    max_error: float | None


class Extrapolate(Common, total=False):
    expect: float | None
    order_tolerance: float | None
    columns: str | Mapping[str, str] | None


class Orders(Extrapolate, total=False):
    scale: float | None
    junit: Path


class Check(Common, total=False):
    filter: Names | None
    shard: str | None
    baseline: Path | None
    drift: float | None
    save_baseline: Path | None
    junit: Path
