"""The parts of results. docs/output.md says what each name means."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from radverify._arrays import Array
from radverify._record import Record, Verdict


class Profile(Record, Mapping[str, Any]):
    """The fields at one time. It is also a mapping, such as `score` takes."""

    t: float
    x: Array
    E: Array
    F: Array
    T: Array | None

    def __iter__(self) -> Iterator[str]:
        return iter(["t", "x", "E", "F"] + ([] if self.T is None else ["T"]))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Profile)
            and list(self) == list(other)
            and all(np.array_equal(self[key], other[key], equal_nan=True) for key in self)
        )

    def __len__(self) -> int:
        return 4 if self.T is None else 5

    def __getitem__(self, key: str) -> Any:
        if key not in list(self):
            raise KeyError(key)
        return super().__getitem__(key)


class EnergyBalance(Record):
    initial: float
    final: float
    inflow: float
    emitted: float
    absorbed: float
    defect: float


class RunInfo(Record):
    model: str
    boundary_flux: str
    cells: int
    degree: int
    steps: int
    implicit_steps: int
    cpu_seconds: float
    energy: EnergyBalance
    largest_reduced_flux: float
    slope_limited: float
    realizability_limited: float
    temperature_limited: float
    means_repaired: float
    controlled: float
    regularised: float
    notes: list[str]
    ordinates: int | None
    tolerance: float
    estimated_error: float
    tolerance_met: bool | None
    value: float


class ReferenceInfo(Record):
    name: str
    uncertainty: float
    description: str
    detail: str
    tolerance_met: bool
    notes: list[str]
    value: float


class FluxTrial(Record):
    boundary_flux: str
    relative_l1: float
    discretisation_error: float


class FieldError(Record):
    model: str
    t: float
    field: str
    l1: float
    l2: float
    linf: float
    relative_l1: float
    discretisation_error: float
    reference_uncertainty: float
    rounding: float


class ComparedError(FieldError):
    boundary_spread: float
    converging: bool
    by_boundary_flux: list[FluxTrial]
    value: float


class Contest(Record):
    winner: str | None
    decision: str
    best: str
    rival: str
    gap: float
    uncertainty: float
    boundary_flux: str | None


class Ranking(Contest):
    t: float
    field: str
    by_boundary_flux: list[Contest]
    value: float


class Failure(Record):
    model: str
    message: str
    value: float


class Crossover(Record):
    t: float
    before: str
    after: str
    from_: float
    to: float
    estimate: float


class Sweep(Record):
    parameter: str
    values: Array
    references: list[ReferenceInfo]
    crossovers: list[Crossover]


class Level(Record):
    cells: int | None
    h: float
    error: float


class ValueLevel(Record):
    cells: int | None
    h: float
    value: float


class _Refined(Record):
    check: str | None
    case: str | None
    model: str
    degree: int | None
    refined: str
    scheme: str | None
    stepper: str | None
    limiter: str | None
    boundary_flux: str | None
    verdict: Verdict


class Study(_Refined):
    field: str | None
    norm: str | None
    column: str | None
    expected_order: float
    observed_order: float
    order_uncertainty: float
    least_squares_order: float
    standard_error: float
    pairwise_orders: Array
    gci: float
    behaviour: str
    reason: str
    levels: list[Level]


class Extrapolation(Record):
    quantity: str
    value: float
    trend: str
    order: float
    limit: float
    gci: float


class Series(_Refined):
    against: str
    unexercised: list[str]
    extrapolations: list[Extrapolation]
    runs: list[RunInfo]
    notes: list[str]


class Suspect(Record):
    suspect: str
    text: str
    share: float


class Diagnosis(Record):
    field: str
    t: float
    x: float
    y: float
    z: float
    from_: float
    to: float
    suspects: list[Suspect]


class Imprint(Record):
    model: str
    t: float
    flux_across: float
    scatter: float


class Bound(Record):
    verdict: Verdict
    reason: str


class Check(Record):
    name: str
    kind: str
    verdict: Verdict
    crashed: bool
    reason: str
    seconds: float
    figures: dict[str, float]
    notes: list[str]


class Drift(Record):
    check: str
    figure: str
    baseline: float
    now: float


class Entry(Record):
    name: str
    description: str
