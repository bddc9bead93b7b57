"""A second-order finite-volume M1 code on the periodic slab [0, 1], with c = 1."""

import numpy as np
from numpy.typing import NDArray

from radverify import Manufactured

Array = NDArray[np.float64]


def flux(u: Array) -> Array:
    f = u[1] / u[0]
    chi = (3 + 4 * f**2) / (5 + 2 * np.sqrt(4 - 3 * f**2))
    return np.array([u[1], chi * u[0]])


def solve(problem: Manufactured, cells: int, end: float) -> dict[str, Array]:
    x = (np.arange(cells) + 0.5) / cells

    def rate(u: Array, t: float) -> Array:
        slope = (np.roll(u, -1, axis=1) - np.roll(u, 1, axis=1)) / 2
        left, right = np.roll(u + slope / 2, 1, axis=1), u - slope / 2
        face = (flux(left) + flux(right) - (right - left)) / 2  # Lax-Friedrichs
        sigma_a, sigma_s = problem.sigma_a(x, t, 0), problem.sigma_s(x, t, 0)
        gain_E = problem.source(x, t) - sigma_a * u[0] + problem.forcing_E(x, t)
        gain_F = -(sigma_a + sigma_s) * u[1] + problem.forcing_F(x, t)
        return np.asarray((face - np.roll(face, -1, axis=1)) * cells + [gain_E, gain_F])

    u = np.array([problem.exact_E(x, 0), problem.exact_F(x, 0)])
    steps = int(np.ceil(end * cells / 0.4))
    dt = end / steps
    for t in np.arange(steps) * dt:  # Heun's method
        first = u + dt * rate(u, t)
        u = (u + first + dt * rate(first, t + dt)) / 2
    return {"x": x, "E": u[0], "F": u[1]}
