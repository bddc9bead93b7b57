import concurrent.futures
import signal
import subprocess
import sys

import pytest

import radverify

# Each would take many minutes. A hang, not a slow stop, is what the timeouts are for.
LONG_CALLS = [
    "radverify.run('two-beam', 'pm1', cells=20000)",
    "radverify.run('two-beam', 's512', cells=5000)",
    "radverify.compare('two-beam', ['m2', 'pm2'], cells=5000)",
    "radverify.check({'check': [{'kind': 'order', 'case': 'wave', 'expect': 2, 'time_limit': 900,"
    " 'cells': [8, 16, 32], 'command': ['sh', '-c', 'sleep 900', '{cells}', '{output}']}]})",
]
PROGRAM = """
import radverify, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, print, ["another thread ran"], {{"flush": True}}).start()
try:
    {}
except KeyboardInterrupt:
    print("stopped", radverify.run("two-beam", "m1", cells=10).status)
"""


def start(call):
    words = [sys.executable, "-c", PROGRAM.format(call)]
    return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


@pytest.mark.parametrize("call", LONG_CALLS)
def test_other_threads_run_and_ctrl_c_stops_it(call):
    with start(call) as process:
        try:
            assert process.stdout.readline() == "another thread ran\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0] == "stopped 0\n"
        finally:
            process.kill()


def test_progress_is_shown():
    with start(LONG_CALLS[0]) as process:
        line = process.stderr.readline()
        process.kill()
    assert "% done" in line


def test_calls_from_several_threads_agree():
    def energy(_):
        return radverify.run("two-beam", "pm1", cells=20, times=1).profiles[0].E.tolist()

    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert list(pool.map(energy, range(8))) == [energy(0)] * 8
