"""Verification of moment closures of grey radiative transfer. The manual is docs/python.md."""

from radverify import _core, records, results
from radverify._errors import InputError, SolverError
from radverify._record import STEADY, Verdict
from radverify.commands import (
    catalogue,
    check,
    compare,
    converge,
    extrapolate,
    mms,
    orders,
    run,
    score,
    show,
)
from radverify.readers import Cells, read
from radverify.testing import assert_error, assert_order
from radverify.truth import Manufactured, Reference, manufactured, reference

__version__ = _core.version()

__all__ = [
    "STEADY",
    "Cells",
    "InputError",
    "Manufactured",
    "Reference",
    "SolverError",
    "Verdict",
    "assert_error",
    "assert_order",
    "catalogue",
    "check",
    "compare",
    "converge",
    "extrapolate",
    "manufactured",
    "mms",
    "orders",
    "read",
    "records",
    "reference",
    "results",
    "run",
    "score",
    "show",
]
