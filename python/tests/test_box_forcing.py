"""The forcing in three dimensions, against moments of the distributions themselves."""

import numpy as np
import pytest

import radverify

MU, WEIGHTS = np.polynomial.legendre.leggauss(32)
AZIMUTHS = np.arange(48) * 2 * np.pi / 48
SINE = np.sqrt(1 - MU**2)[:, None]
OMEGA = np.array(
    np.broadcast_arrays(SINE * np.cos(AZIMUTHS), SINE * np.sin(AZIMUTHS), MU[:, None])
).reshape(3, -1)
SHARE = np.repeat(WEIGHTS, len(AZIMUTHS)) / (2 * len(AZIMUTHS))
BASIS = np.vstack([np.ones_like(SHARE), OMEGA])
C = 2

# The distribution as a function of alpha . (1, Omega), and its derivative.
ANSATZ = {
    "p1": (lambda s: s, np.ones_like),
    "m1": (lambda s: s**-4, lambda s: -4 * s**-5),
    "minerbo": (np.exp, np.exp),
}
ANSATZ["pm1"] = ANSATZ["m1"]


def slope(function, at, axis, step=2e-3):
    weights = {1: 3 / 4, 2: -3 / 20, 3: 1 / 60}
    along = step * np.eye(4)[axis]
    return (
        sum(w * (function(at + k * along) - function(at - k * along)) for k, w in weights.items())
        / step
    )


class Oracle:
    def __init__(self, case, model):
        self.model, self.made = model, radverify.manufactured(case, model=model)

    def moments(self, at):
        fluxes = [getattr(self.made, f"exact_F{axis}")(*at) / C for axis in "xyz"]
        return np.array([self.made.exact_E(*at), *fluxes])

    def ansatz(self, at):
        """The distribution with these moments, by Newton's method, and its derivative."""
        value, derivative = ANSATZ[self.model]
        moments = self.moments(at)
        alpha = np.array([0.85, 0, 0, 0])
        for _ in range(12):
            jacobian = BASIS * SHARE * derivative(alpha @ BASIS) @ BASIS.T
            change = np.linalg.solve(jacobian, moments - BASIS @ (SHARE * value(alpha @ BASIS)))
            alpha += change / max(1, 8 * np.abs(change).max() * (self.model != "p1"))
        assert np.abs(change).max() < 1e-13
        return value(alpha @ BASIS), derivative(alpha @ BASIS)

    def medium(self, at):
        temperature = self.made.exact_T(*at)
        sigma_a, sigma_s = self.made.sigma_a(*at, temperature), self.made.sigma_s(*at, temperature)
        gain = sigma_s * self.made.exact_E(*at) + sigma_a * temperature**4
        return sigma_a + sigma_s, gain + self.made.source(*at) / C

    def pressure(self, at):
        psi, weight = self.ansatz(at)
        if self.model == "pm1":
            # What collisions and streaming add, less what a change of alpha can represent.
            sigma_t, gain = self.medium(at)
            drive = gain - sum(
                OMEGA[k] * slope(lambda p: self.ansatz(p)[0], at, k) for k in range(3)
            )
            fit = np.linalg.solve(BASIS * SHARE * weight @ BASIS.T, BASIS @ (SHARE * drive))
            psi = psi + (drive - weight * (fit @ BASIS)) / sigma_t
        return OMEGA * SHARE * psi @ OMEGA.T

    def forcing(self, at):
        sigma_t, gain = self.medium(at)
        loss = slope(self.moments, at, 3) + C * sigma_t * self.moments(at)
        loss[0] += C * (sum(slope(self.moments, at, k)[k + 1] for k in range(3)) - gain)
        loss[1:] += C * sum(slope(self.pressure, at, k)[k] for k in range(3))
        return loss * [1, C, C, C]


@pytest.mark.parametrize("model", ANSATZ)
def test_forcing_is_that_of_the_distribution(model):
    oracle = Oracle("wave-3d", model)
    rest = np.zeros(4)
    assert not oracle.moments(rest)[1:].any()
    for at in [rest, rest + 1e-6, *np.random.default_rng(5).random((2, 4)) * [1, 1, 1, 0.05]]:
        names = ["E", "Fx", "Fy", "Fz"]
        given = [getattr(oracle.made, f"forcing_{name}")(*at) for name in names]
        assert given == pytest.approx(oracle.forcing(at), abs=1e-6)


def test_a_users_eddington_factor_gives_its_own_forcing(tmp_path):
    closure = tmp_path / "mine.toml"
    closure.write_text('name = "mine"\nchi = "(5 - 2 * sqrt(4 - 3 * f^2)) / 3"\n')
    mine, m1 = (radverify.manufactured("wave-2d", model=model) for model in (closure, "m1"))
    near = np.concatenate([[0], np.geomspace(1e-12, 1, 200)])
    assert mine.forcing_Fy(near, near / 2, 0) == pytest.approx(
        m1.forcing_Fy(near, near / 2, 0), abs=1e-8
    )
