"""Packages that only some functions need."""

import importlib
from typing import Any


def require(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f"this needs {package}: `pip install {package}`, or radverify's extra [{extra}]"
        ) from error
