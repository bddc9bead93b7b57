"""A second-order finite-volume M1 code on the periodic unit square, with c = 1."""

import numpy as np
from numpy.typing import NDArray

from radverify import Manufactured

Array = NDArray[np.float64]


def flux(u: Array, axis: int) -> Array:
    """Of u = (E, Fx, Fy), along x for axis 1 and along y for axis 2."""
    E, along, across = u[0], u[axis], u[3 - axis]
    root = np.sqrt(4 - 3 * (along**2 + across**2) / E**2)
    directed = 3 / ((2 + root) * E)  # P = (root - 1) E / 3 Id + directed F F
    result = np.empty_like(u)
    result[0] = along
    result[axis] = (root - 1) * E / 3 + directed * along**2
    result[3 - axis] = directed * along * across
    return result


def outflow(u: Array, axis: int) -> Array:
    slope = (np.roll(u, -1, axis) - np.roll(u, 1, axis)) / 2
    left, right = np.roll(u + slope / 2, 1, axis), u - slope / 2
    face = (flux(left, axis) + flux(right, axis) - (right - left)) / 2  # Lax-Friedrichs
    return np.asarray(np.roll(face, -1, axis) - face)


def solve(problem: Manufactured, cells: int, end: float) -> dict[str, Array]:
    centres = (np.arange(cells) + 0.5) / cells
    x, y = np.meshgrid(centres, centres, indexing="ij")
    sigma_a = problem.sigma_a(x, y, 0, 0)
    sigma_t = sigma_a + problem.sigma_s(x, y, 0, 0)
    damping = np.array([sigma_a, sigma_t, sigma_t])

    def rate(u: Array, t: float) -> Array:
        gain_E = problem.source(x, y, t) + problem.forcing_E(x, y, t)
        gain = np.array([gain_E, problem.forcing_Fx(x, y, t), problem.forcing_Fy(x, y, t)])
        return np.asarray(gain - damping * u - (outflow(u, 1) + outflow(u, 2)) * cells)

    u = np.array([problem.exact_E(x, y, 0), problem.exact_Fx(x, y, 0), problem.exact_Fy(x, y, 0)])
    steps = int(np.ceil(end * cells / 0.4))
    dt = end / steps
    for t in np.arange(steps) * dt:  # Heun's method
        first = u + dt * rate(u, t)
        u = (u + first + dt * rate(first, t + dt)) / 2
    return {"x": x, "y": y, "E": u[0], "Fx": u[1], "Fy": u[2]}
