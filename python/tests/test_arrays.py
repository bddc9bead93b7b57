from decimal import Decimal

import numpy as np
import pytest

import radverify
from wave_fields import END, centres, energy, flux, mean_energy, with_error

X = centres(50)
E = energy(X) + 0.02


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), dtype=values.dtype, offset=1)


@pytest.mark.parametrize(
    "form",
    [
        list,
        tuple,
        unaligned,
        np.ma.array,
        lambda v: v.astype(">f8"),
        lambda v: v.astype(np.longdouble),
        lambda v: v.astype(complex),
        lambda v: v[::-1],
        lambda v: np.repeat(v, 3)[::3],
        lambda v: v.reshape(1, -1, 1),
        lambda v: [Decimal(each) for each in v],
    ],
)
def test_any_form_of_the_same_numbers_scores_the_same(form):
    plain = radverify.score("wave", {"x": X, "E": E}).errors[0]
    assert plain.relative_l1 == pytest.approx(0.01, rel=1e-12)
    assert radverify.score("wave", {"x": form(X), "E": form(E)}).errors[0].l2 == plain.l2


def test_other_containers_and_titles(tmp_path):
    np.savez(tmp_path / "run.npz", x1v=X, Er=E, label="run 3", grid=np.eye(3))
    structured = np.rec.fromarrays([X, E], names="position,energy")
    for data in (np.load(tmp_path / "run.npz"), structured):
        assert radverify.score("wave", data).errors[0].relative_l1 == pytest.approx(0.01)
    result = radverify.score("wave", {"x": X, "u": E / 4, "t": END}, columns={"E": "4*u"})
    assert result.errors[0].relative_l1 == pytest.approx(0.01)
    whole = radverify.score("wave", {"x": X, "E": np.full(50, 2, dtype=np.uint8)})
    assert whole.errors[0].l2 == pytest.approx(0.5 / np.sqrt(2))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"E": np.where(np.arange(50) == 7, np.nan, E)}, r"<data>\[7\]: nan in 'E'"),
        ({"F": np.where(X > 0.5, np.inf, flux(X))}, "inf in 'F'"),
        ({"F": np.full(50, np.nan)}, "nan in 'F'"),
        ({"x": np.where(X > 0.5, np.nan, X)}, "nan in 'x'"),
        ({"t": np.nan}, "nan in 't'"),
        ({"E": np.ma.masked_greater(E, 2.4)}, "masked"),
        ({"E": [*E[:-1], np.ma.masked]}, "masked"),
        ({"E": [*E[:-1], None]}, "not an array of numbers"),
        ({"E": E[:-1]}, "length"),
        ({"F": flux(X)[:-1]}, "length"),
        ({"t": [END, END]}, "length"),
        ({"E": 2.0}, "length"),
        ({"x": [], "E": []}, "empty"),
        ({"E": E + 1j}, "complex"),
        ({"E": E.astype(str)}, "no numbers"),
        ({"E": E.reshape(5, 10)}, "shape"),
        ({"E": [[1, 2], [3]]}, "not an array"),
        ({"t": 0.21}, "not a time"),
        ({"x": X[:25], "E": E[:25]}, "covers too little"),
        ({"x": np.full(50, 0.5)}, "stands at index"),
    ],
)
def test_faulty_data_never_pass(change, message):
    with pytest.raises(radverify.InputError, match=message):
        radverify.score("wave", {"x": X, "E": E} | change, max_error=1e9)


@pytest.mark.parametrize("data", [[], None, E, (X, E), {}, 3])
def test_what_is_no_table_is_refused(data):
    with pytest.raises(radverify.InputError):
        radverify.score("wave", data, max_error=1)


@pytest.mark.parametrize("widened", [False, True])
def test_single_precision_is_not_taken_for_the_codes_error(widened):
    def run(cells):
        data = with_error(cells, order=4)
        data["E"] = data["E"].astype(np.float32).astype(float if widened else np.float32)
        return data

    result = radverify.score("wave", [run(cells) for cells in (100, 200, 400)], expect=4)
    assert result.verdict == "inconclusive"
    assert "single precision" in str(result)
    assert result.errors[0].rounding > 1e-7


def test_half_precision_proves_no_bound_below_it():
    data = {"x": X, "E": energy(X).astype(np.float16)}
    assert radverify.score("wave", data, max_error=0.01)
    assert radverify.score("wave", data, max_error=1e-5).verdict == "inconclusive"


def test_cell_averages_on_any_edges():
    edges = np.linspace(0, 1, 41) ** 2
    left, right = edges[:-1], edges[1:]
    data = {"x": (left + right) / 2, "x_left": left, "x_right": right}
    result = radverify.score("wave", data | {"E": mean_energy(left, right)}, averages=True)
    assert result.errors[0].linf < 1e-13


def test_profiles_of_a_run_are_data_and_a_reference():
    run = radverify.run("two-beam", "m1", cells=20, times=[1, 2])
    result = radverify.score("two-beam", run.profiles, times=[1, 2], reference=_joined(run))
    assert [(each.t, each.l1) for each in result.errors if each.field == "E"] == [(1, 0), (2, 0)]


def _joined(run):
    parts = [np.broadcast_arrays(*profile.values()) for profile in run.profiles]
    return dict(zip(run.profiles[0], np.concatenate(parts, axis=1), strict=True))


def test_a_history():
    case = {
        "times": [1],
        "domain": {"x": [0, 1]},
        "medium": {"sigma_a": 2},
        "initial": {"E": 1},
        "boundary": {"left": {"type": "periodic"}, "right": {"type": "periodic"}},
    }
    t = np.linspace(0, 1, 21)
    assert radverify.score(case, {"t": t, "E": np.exp(-2 * t)}, max_error=1e-6)
    assert not radverify.score(case, {"t": t, "E": np.exp(-2.01 * t)}, max_error=1e-6)
