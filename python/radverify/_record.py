"""Objects of the JSON as Python's: each key is an attribute, of its declared type."""

import functools
import keyword
import math
import types
import typing
from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Any

import numpy as np

from radverify._arrays import Array


class Verdict(StrEnum):
    """Equal to its word, and true only if it passes."""

    PASS = "pass"
    EXACT = "exact"
    FAIL = "fail"
    INCONCLUSIVE = "inconclusive"

    def __bool__(self) -> bool:
        return self in (Verdict.PASS, Verdict.EXACT)

    def __repr__(self) -> str:
        return repr(self.value)


class _Steady(float):
    """Infinity, as in CSV, that also equals the JSON's word."""

    def __eq__(self, other: object) -> bool:
        return other == "steady" if isinstance(other, str) else float(self).__eq__(other)

    def __ne__(self, other: object) -> bool:
        return other != "steady" if isinstance(other, str) else float(self).__ne__(other)

    def __hash__(self) -> int:
        return hash(math.inf)


STEADY: float = _Steady(math.inf)

_Reader = Callable[[Any], Any]


def _number(value: Any) -> float:
    """What is not known is NaN, with which no comparison passes."""
    return math.nan if value is None else STEADY if value == "steady" else float(value)


def _reader(kind: Any) -> _Reader:
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if kind is float:
        return _number
    if kind == Array:
        return lambda values: np.array(values or [], dtype=np.float64)
    if origin in (types.UnionType, typing.Union):
        inner = _reader(parts[0])
        return lambda value: None if value is None else inner(value)
    if origin is list:
        item = _reader(parts[0])
        return lambda values: [item(value) for value in values or []]
    if origin is dict:
        entry = _reader(parts[1])
        return lambda values: {key: entry(value) for key, value in (values or {}).items()}
    if isinstance(kind, type) and issubclass(kind, Record | Verdict):
        return kind
    return lambda value: value


def _attribute(key: str) -> str:
    return key + "_" if keyword.iskeyword(key) else key


@functools.cache
def _readers(kind: type) -> dict[str, _Reader]:
    hints = typing.get_type_hints(kind)
    return {name: _reader(hint) for name, hint in hints.items() if not name.startswith("_")}


class Record:
    def __init__(self, data: Mapping[str, Any]) -> None:
        values = {_attribute(key): value for key, value in data.items()}
        for name, read in _readers(type(self)).items():  # type: ignore[arg-type]
            values[name] = read(values.get(name))
        self.__dict__.update(values)

    def __getitem__(self, key: str) -> Any:
        return self.__dict__[_attribute(key)]

    def __repr__(self) -> str:
        with np.printoptions(threshold=8):
            parts = [f"{key}={value!r}" for key, value in vars(self).items() if key[0] != "_"]
        return f"{type(self).__name__}({', '.join(parts)})"
