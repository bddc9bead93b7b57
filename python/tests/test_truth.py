import inspect
import math
import tomllib

import numpy as np
import pytest

import radverify
from wave_fields import centres, energy, flux, mean_energy

BEAM = {
    "times": [2, 3],
    "domain": {"x": [0, 1]},
    "medium": {"sigma_a": 2},
    "boundary": {"left": {"type": "beam", "E": 1}},
}


def test_a_reference_is_within_its_uncertainty_at_any_time():
    truth = radverify.reference(BEAM)
    x = np.linspace(0, 1, 6000).reshape(3, -1)
    for t, front in ((2, 2), (0.5, 0.5), ("steady", 2)):
        profile = truth(x, t)
        assert profile.t == t
        assert profile.T is None
        error = np.abs(profile.E - np.exp(-2 * x) * (x < front)).max()
        assert error <= profile.uncertainty["E"].relative_max < 1e-4
    edges = np.linspace(0, 1, 5001)
    means = -np.diff(np.exp(-2 * edges)) / (2 * np.diff(edges))
    np.testing.assert_allclose(truth.averages(edges, 3).E, means, rtol=1e-8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda truth: truth([0.5]), "say which"),
        (lambda truth: truth([1.5], 2), "outside the domain"),
        (lambda truth: truth([math.nan], 2), "not finite"),
        (lambda truth: truth([0.5], [2, 3]), "one time"),
        (lambda truth: truth([0.5], -1), "time"),
        (lambda truth: truth.averages([0.5], 2), "two edges"),
        (lambda truth: truth.averages([0, 0.5, 0.4], 2), "increase"),
    ],
)
def test_a_reference_refuses_what_it_cannot_answer(call, message):
    with pytest.raises(radverify.InputError, match=message):
        call(radverify.reference(BEAM))


def test_a_table_has_only_its_points():
    table = radverify.reference("su-olson", "su-olson-table", times=1)
    series = radverify.reference("su-olson", times=1)
    np.testing.assert_allclose(table(table.points()).E, series(table.points()).E, atol=1e-3)
    assert series.points() is None
    with pytest.raises(radverify.InputError, match="only at its points"):
        table([0.123])


def test_a_model_stands_for_its_limit():
    case = BEAM | {
        "boundary": {"left": {"type": "energy", "E": 1}, "right": {"type": "reflecting"}}
    }
    limit = radverify.reference(case, model="diffusion", times="steady", tol=1e-7)
    x, k = centres(20), 2 * math.sqrt(3)
    np.testing.assert_allclose(limit(x).E, np.cosh(k * (1 - x)) / np.cosh(k), rtol=1e-6)
    assert limit.uncertainty <= 1e-7


def test_the_exact_solution_is_a_reference():
    edges = np.linspace(0, 1, 9)
    means = radverify.reference("wave").averages(edges)
    np.testing.assert_allclose(means.E, mean_energy(edges[:-1], edges[1:]), rtol=1e-12)


def slope(function, at, h=1e-4):
    near, far = (function(at + step) - function(at - step) for step in (h, 2 * h))
    return (8 * near - far) / (12 * h)


@pytest.mark.parametrize("model", ["m1", "pm1", "p3", "m2", "pm2"])
def test_the_forcing_closes_the_equations(model):
    case = tomllib.loads(radverify.show("wave")) | {"constants": {"c": 3}}
    m, c = radverify.manufactured(case, model), 3
    x, t = centres(7)[:, None], np.array([0.03, 0.11])
    np.testing.assert_allclose(m.exact_E(x, t), energy(x, t), rtol=1e-14)
    np.testing.assert_allclose(m.exact_F(x, t), flux(x, t), rtol=1e-14)
    change = slope(lambda s: energy(x, s), t) + slope(lambda y: flux(y, t), x)
    gain = m.source(x, t) - c * m.sigma_a(x, t, T=0) * energy(x, t)
    np.testing.assert_allclose(m.forcing_E(x, t), change - gain, atol=1e-9)
    change = slope(lambda s: flux(x, s), t) + c**2 * slope(lambda y: m.exact_P(y, t), x)
    loss = c * (m.sigma_a(x, t, 0) + m.sigma_s(x, t, 0)) * flux(x, t)
    np.testing.assert_allclose(m.forcing_F(x, t), change + loss, atol=1e-8)
    assert (m.uncertainty > 0) == (model in ("m2", "pm2"))


def test_a_forcing_with_no_closed_form_has_its_flux():
    # Near isotropy, the flux of u2 in M2 tends to that in P2: 2/5 of u1.
    case = tomllib.loads(radverify.show("wave"))
    case["exact"] |= {"F": "1e-4 * cos(2*pi*x)"}
    x = centres(9)
    forcing = radverify.manufactured(case, "m2").forcing_u2(x, 0)
    np.testing.assert_allclose(forcing, -0.4e-4 * 2 * np.pi * np.sin(2 * np.pi * x), atol=1e-7)


@pytest.mark.parametrize("model", ["pm1", "s4"])
def test_functions_are_those_of_the_emitted_source(model):
    emitted = {}
    exec(radverify.mms("wave", model=model, emit="python"), emitted)
    solution = radverify.manufactured("wave", model)
    x, t, third = np.random.default_rng(1).uniform(0, 0.2, (3, 40))
    assert {"exact_E", "sigma_a", "source"} < solution.functions.keys()
    for name, function in solution.functions.items():
        arguments = (x, t, third)[: len(inspect.signature(emitted[name]).parameters)]
        np.testing.assert_allclose(function(*arguments), emitted[name](*arguments), atol=1e-12)


def test_what_a_solution_lacks_is_named():
    solution = radverify.manufactured("wave", "m1")
    with pytest.raises(AttributeError, match=r"no exact_T, but .*forcing_F"):
        solution.exact_T(0, 0)
    with pytest.raises(TypeError, match=r"sigma_a\(x, t, T\)"):
        solution.sigma_a(0, 0)
    with pytest.raises(radverify.InputError, match="exact_E"):
        solution.exact_E([0, 1], [0, 1, 2])
    with pytest.raises(radverify.InputError, match=r"no \[exact\]"):
        radverify.manufactured("two-beam")
    assert solution.exact_E([], 0).shape == (0,)
