import json
import os
import subprocess
import sys

import pytest

os.environ["MPLBACKEND"] = "agg"

PROGRAM = (
    [os.environ["RADVERIFY_PROGRAM"]]
    if "RADVERIFY_PROGRAM" in os.environ
    else [sys.executable, "-m", "radverify"]
)


@pytest.fixture
def command_line():
    """Runs the program, and returns its JSON."""

    def run(*arguments):
        words = [*PROGRAM, *map(str, arguments), "--json", "-"]
        return json.loads(subprocess.run(words, capture_output=True, check=False).stdout)

    return run


@pytest.fixture
def help_of():
    return lambda command: subprocess.check_output([*PROGRAM, command, "--help"], text=True)
