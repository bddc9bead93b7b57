"""The exceptions. The extension module raises them too."""


class InputError(ValueError):
    """A case, an argument or data that cannot be used. The command line exits with 2."""

    __module__ = "radverify"


class SolverError(RuntimeError):
    """A solver broke down. The command line exits with 3."""

    __module__ = "radverify"
