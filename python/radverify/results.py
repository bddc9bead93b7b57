"""What the commands return. Each prints as the command line would, and shows in a notebook."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from radverify import _core, _plots, records
from radverify._arrays import Array
from radverify._record import Record, Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(Record):
    format: int
    version: str
    arguments: list[str]
    status: int

    def __init__(self, data: dict[str, Any], outcome: _core.Outcome) -> None:
        super().__init__(data)
        self._json = outcome.json()
        self._text = outcome.text()
        self._html = outcome.html()
        self._plots = outcome.plots()

    def to_json(self) -> str:
        """The text that `--json` writes."""
        return self._json

    def to_dict(self) -> dict[str, Any]:
        return dict(json.loads(self._json))

    def plot(self) -> Figure:
        """Draws the result's plots in one matplotlib figure."""
        return _plots.draw(self._plots)

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return self._html


class Judged(Result):
    """True only if it has a verdict, and that passes."""

    verdict: Verdict | None

    @property
    def passed(self) -> bool:
        return bool(self.verdict) and self.status == 0

    def __bool__(self) -> bool:
        return self.passed


class Run(Result):
    case: str
    runs: list[records.RunInfo]
    profiles: list[records.Profile]


class Comparison(Result):
    case: str
    reference: records.ReferenceInfo
    errors: list[records.ComparedError]
    rankings: list[records.Ranking]
    runs: list[records.RunInfo]
    failures: list[records.Failure]
    notes: list[str]
    sweep: records.Sweep | None


class Refinement(Judged):
    verdict: Verdict
    studies: list[records.Study]
    series: list[records.Series]


class Score(Judged):
    case: str
    reference: records.ReferenceInfo
    errors: list[records.FieldError]
    diagnoses: list[records.Diagnosis]
    notes: list[str]
    imprints: list[records.Imprint]
    bound: records.Bound | None
    studies: list[records.Study]
    series: list[records.Series]


class Limit(Judged):
    reason: str
    extrapolation: records.Extrapolation
    band: float
    orders: Array
    levels: list[records.ValueLevel]
    notes: list[str]


class Gate(Refinement):
    suite: str
    checks: list[records.Check]
    drifts: list[records.Drift]


class Catalogue(Result):
    cases: list[records.Entry]
    models: list[records.Entry]
    solutions: list[records.Entry]
    references: list[records.Entry]
    suites: list[records.Entry]
