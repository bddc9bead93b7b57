"""The built-in solution `wave`, from its formulas."""

import numpy as np

END = 0.2


def energy(x, t=END):
    return 2 + 0.5 * np.sin(2 * np.pi * (x - t))


def flux(x, t=END):
    return 0.3 + 0.15 * np.cos(2 * np.pi * (x - t))


def mean_energy(left, right):
    return 2 + (energy((left + right) / 2) - 2) * np.sinc(right - left)


def centres(cells):
    return (np.arange(cells) + 0.5) / cells


def with_error(cells, order=2, floor=0.0):
    """E is off by cells^-order + floor everywhere, so by half of that in relative L1."""
    x = centres(cells)
    return {"x": x, "E": energy(x) + float(cells) ** -order + floor}
