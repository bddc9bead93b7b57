"""Times of the Python package. After scripts/python-env, run it with build/venv/bin/python."""

import statistics
import subprocess
import sys
import timeit
from collections.abc import Callable

import numpy as np

import radverify

POINTS = 1_000_000


def report(name: str, work: Callable[[], object], repeat: int = 7) -> None:
    seconds = statistics.median(timeit.repeat(work, number=1, repeat=repeat))
    print(f"{name:<64}{seconds:7.3f} s")


def in_new_interpreter(code: str) -> Callable[[], object]:
    return lambda: subprocess.run([sys.executable, "-c", code], check=True)


def score_boxes() -> None:
    axis = (np.arange(256) + 0.5) / 256
    x, y, z = np.meshgrid(axis, axis, axis, indexing="ij", sparse=True)
    wave = radverify.manufactured("wave-3d")
    names = ("E", "Fx", "Fy", "Fz", "T")
    box = {name: getattr(wave, f"exact_{name}")(x, y, z, 0.05) * 1.0001 for name in names}
    box |= {"x": axis, "y": axis, "z": axis}
    report("256^3 cells of five fields on wave-3d", lambda: radverify.score("wave-3d", box), 1)
    report("the same as cell averages", lambda: radverify.score("wave-3d", box, averages=True), 1)
    report(
        "the same against spherical-pulse",
        lambda: radverify.score("spherical-pulse", box, centre=[0, 0, 0], times=1, partial=True),
        1,
    )


def main() -> None:
    report("start Python", in_new_interpreter("pass"))
    report("start Python and import numpy", in_new_interpreter("import numpy"))
    report("start Python and import radverify", in_new_interpreter("import radverify"))

    x = (np.arange(POINTS) + 0.5) / POINTS
    exact = radverify.reference("wave")(x)
    energy = {"x": x, "E": exact.E + 1e-6}
    both = energy | {"F": exact.F}
    single = {name: values.astype(np.float32) for name, values in energy.items()}
    report("score a million points of E on wave", lambda: radverify.score("wave", energy))
    report("the same with F", lambda: radverify.score("wave", both))
    report("E as cell averages", lambda: radverify.score("wave", energy, averages=True))
    report("E in single precision", lambda: radverify.score("wave", single))
    su_olson = {"x": 12 * x, "E": radverify.reference("su-olson", times=1)(12 * x).E * 1.01}
    report("E on su-olson, with its series", lambda: radverify.score("su-olson", su_olson, times=1))
    score_boxes()


if __name__ == "__main__":
    main()
