"""Runs the library in another thread, so that this one can show progress and take Ctrl-C."""

import re
import sys
import threading
from collections.abc import Callable
from typing import TypeVar

from radverify import _core
from radverify._errors import InputError, SolverError
from radverify._request import Request

_Value = TypeVar("_Value")
_POLL_SECONDS = 0.1


def without_lines(message: str) -> str:
    """The lines of a dict's TOML mean nothing to the user."""
    return re.sub(r"(<case>|<suite>)(:\d+)+", r"\1", message)


def _show(messages: str) -> None:
    if messages and sys.stderr is not None:
        sys.stderr.write(messages)
        sys.stderr.flush()


def attend(request: Request, work: Callable[[_core.Job], _Value]) -> _Value:
    isatty = getattr(sys.stderr, "isatty", None)
    job = _core.Job(request.finish(), bool(isatty and isatty()))
    values: list[_Value] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            values.append(work(job))
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    # No daemon: the interpreter must not shut down under the library.
    thread = threading.Thread(target=run, name="radverify", daemon=False)
    try:
        thread.start()
        while not done.wait(_POLL_SECONDS):
            _show(job.take_messages())
    finally:
        job.stop()
        if thread.is_alive():
            done.wait()
    _show(job.take_messages())
    if errors and isinstance(errors[0], InputError | SolverError):
        raise type(errors[0])(without_lines(str(errors[0])))
    if errors:
        raise errors[0]
    return values[0]
