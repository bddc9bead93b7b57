"""From a function's arguments to a command line, and what stands in memory for its files."""

import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from radverify import _arrays, _core
from radverify._errors import InputError

Path = str | os.PathLike[str]
Case = Path | Mapping[str, Any]

# Flags that take no value.
_SWITCHES = {"averages", "in_time", "list", "partial", "quiet", "verbose"}
_OUTPUTS = {"csv", "html", "json", "junit", "markdown"}


def is_path(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


def _word(value: Any, name: str) -> str:
    if is_path(value):
        return os.fsdecode(value)
    if isinstance(value, np.ndarray) and value.ndim == 0 and not np.ma.is_masked(value):
        value = value.item()
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return str(int(value))
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return "steady" if name == "times" and value == math.inf else repr(float(value))
    raise InputError(f"{name}: {value!r:.60} is neither a number nor a name")


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not is_path(value) and getattr(value, "ndim", 1) > 0


def _values(value: Any, name: str) -> list[str]:
    """One for each time that the flag stands."""
    if isinstance(value, Mapping):
        if name not in ("set", "sweep", "columns"):
            raise InputError(f"{name} takes no mapping")
        pairs = [f"{key}={_values(each, name)[0]}" for key, each in value.items()]
        return [",".join(pairs)] if name == "columns" else pairs
    if not _is_list(value):
        return [_word(value, name)]
    words = [_word(each, name) for each in value]
    return words if name in ("set", "filter") and words else [",".join(words)]


def _plain(value: Any) -> Any:
    """NumPy's types and paths as those of TOML."""
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, int) and 2**63 <= abs(value) < 2**1000:
        return float(value)
    if isinstance(value, list | tuple | range):
        return [_plain(each) for each in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _toml(subject: Mapping[str, Any], name: str) -> str:
    import tomli_w

    try:
        plain = _plain(subject)
        if plain.get("times") in (math.inf, [math.inf], ["steady"]):
            plain["times"] = "steady"
        return tomli_w.dumps(plain).encode().decode()
    except (TypeError, ValueError, AttributeError, RecursionError) as error:
        raise InputError(f"{name} cannot be written as TOML: {error}") from None


class Request:
    def __init__(self, command: str, flags: Mapping[str, Any]) -> None:
        self._core = _core.Request()
        self._flags = [command]
        self._positionals: list[str] = []
        for name, value in flags.items():
            if value is not None:
                self._add_flag(name, value)

    def _add_flag(self, name: str, value: Any) -> None:
        flag = "--" + name.replace("_", "-")
        if name in _SWITCHES:
            if not isinstance(value, numbers.Integral | np.bool_):
                raise InputError(f"{name} is True or False, not {value!r:.60}")
            self._flags += [flag] if value else []
        elif name == "at" and not is_path(value):
            points = _arrays.finite_row(value, "at")
            self._core.hold_points(points)
            # The parser still says whether this command takes the flag.
            self._flags.append(f"{flag}={float(points[0])!r}")
        elif name == "reference" and _arrays.is_table(value):
            self._flags.append(f"{flag}={self._hold(value, '<reference>')}")
        elif name in ("help", "version") or (name in _OUTPUTS and str(value) == "-"):
            raise InputError(f"{name}={value!r} is for the command line; the result is returned")
        else:
            self._flags += [f"{flag}={each}" for each in _values(value, name)]

    def _hold(self, table: object, name: str) -> str:
        self._core.hold_table(name, _arrays.columns_of(table))
        return name

    def add_subject(self, subject: object, kind: str = "case") -> "Request":
        if isinstance(subject, Mapping):
            self._positionals.append(f"<{kind}>")
            self._core.hold_subject(_toml(subject, f"the {kind}"))
        elif is_path(subject):
            self._positionals.append(_word(subject, kind))
        else:
            raise InputError(f"a {kind} is a name, a path or a dict, not {subject!r:.60}")
        return self

    def add_table(self, table: object, name: str = "<data>") -> "Request":
        if is_path(table):
            self._positionals.append(_word(table, name))
        elif _arrays.is_table(table):
            self._positionals.append(self._hold(table, name))
        else:
            raise InputError(
                f"{name} must be a path, or a mapping of names to arrays such as "
                f"{{'x': x, 'E': E}}, not {type(table).__name__}"
            )
        return self

    def finish(self) -> _core.Request:
        # A positional that starts with a dash would be taken for a flag.
        paths = ["./" + word if word.startswith("-") else word for word in self._positionals]
        words = [self._flags[0], *paths, *self._flags[1:]]
        for word in words:
            if "\0" in word:
                raise InputError(f"{word!r:.60} holds a NUL character")
        try:
            self._core.set_arguments([os.fsencode(word) for word in words])
        except UnicodeError as error:
            raise InputError(f"an argument cannot be encoded: {error}") from None
        return self._core
