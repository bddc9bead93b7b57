"""Scores of arrays in two and three dimensions."""

import itertools

import numpy as np
import pytest

import radverify

WAVE = radverify.manufactured("wave-2d")
FIELDS = ("E", "Fx", "Fy")


def centres(cells, low=0.0, high=1.0):
    return low + (high - low) * (np.arange(cells) + 0.5) / cells


def exact(x, y, width=0.0):
    """Means over square cells of that width."""
    points, weights = np.polynomial.legendre.leggauss(6)
    rule = list(itertools.product(zip(points / 2, weights / 2, strict=True), repeat=2))
    return {
        name: sum(
            v * w * getattr(WAVE, f"exact_{name}")(x + p * width, y + q * width, 0.1)
            for (p, v), (q, w) in rule
        )
        for name in FIELDS
    }


def grid(cells, width=0.0):
    x, y = np.meshgrid(centres(cells), centres(cells), indexing="ij")
    return {"x": x, "y": y} | exact(x, y, width)


def refined(cells):
    """The leaves of three levels."""
    leaves = []
    for level in range(3):
        count = cells << level
        x, y = (each.ravel() for each in np.meshgrid(centres(count), centres(count)))
        reach = np.maximum(np.abs(x - 0.5), np.abs(y - 0.375))
        keep = (reach < [1, 0.25, 0.125][level]) & (reach > [0.25, 0.125, -1][level])
        leaves.append([x[keep], y[keep], np.full(keep.sum(), 1 / count)])
    return np.hstack(leaves)


def error_in(score, field="E"):
    return next(error for error in score.errors if error.field == field)


def test_every_layout_gives_the_same_errors():
    x, y = centres(12), centres(20)
    fields = {name: values + x[:, None] * y for name, values in exact(x[:, None], y).items()}
    full = dict(zip("xy", np.meshgrid(x, y, indexing="ij"), strict=True)) | fields
    order = np.random.default_rng(0).permutation(240)
    for data in (
        {"x": x, "y": y} | fields,
        {"x": x[:, None], "y": y[None, :]} | fields,
        {name: values.T for name, values in full.items()},
        {name: values.ravel()[order] for name, values in full.items()},
    ):
        assert [e.l1 for e in radverify.score("wave-2d", data).errors] == pytest.approx([0.25] * 3)


def test_averages_are_not_points():
    meshes = [grid(cells, 1 / cells) for cells in (8, 16, 32)]
    assert radverify.score("wave-2d", meshes[0], averages=True, max_error=1e-11).verdict == "pass"
    assert radverify.score("wave-2d", meshes, expect=2).verdict == "pass"


@pytest.mark.parametrize("with_widths", [False, True])
def test_a_refined_mesh_is_weighed_by_its_cells(with_widths):
    meshes = []
    for cells in (8, 16, 32):
        x, y, width = refined(cells)
        data = {"x": x, "y": y} | {name: v + width**3 for name, v in exact(x, y, width).items()}
        meshes.append(data | ({"dx": width, "dy": width} if with_widths else {}))
    score = radverify.score("wave-2d", meshes, averages=True, expect=3)
    assert score.verdict == "pass"
    assert error_in(score).l1 == pytest.approx((3 / 4 + 3 / 16 / 8 + 1 / 16 / 64) / 8**3, rel=2e-3)


def test_covered_cells_and_unlike_refinement_are_refused():
    x, y, width = np.hstack([refined(8), [[0.4375], [0.4375], [0.125]]])
    with pytest.raises(radverify.InputError, match="finest cell"):
        radverify.score("wave-2d", {"x": x, "y": y, "dx": width, "dy": width} | exact(x, y))
    meshes = [{"x": centres(n), "y": centres(8), "E": np.ones((n, 8))} for n in (8, 16, 32)]
    with pytest.raises(radverify.InputError, match="along another"):
        radverify.score("wave-2d", meshes)


@pytest.mark.parametrize("field", ["x", "y", *FIELDS])
def test_one_nan_never_passes(field):
    data = grid(8)
    data[field][3, 5] = np.nan
    with pytest.raises(radverify.InputError):
        radverify.score("wave-2d", data, max_error=1)


def test_an_error_in_one_component_fails_the_flux():
    data = grid(16)
    data["Fy"] *= -1
    score = radverify.score("wave-2d", data, max_error=0.01, fields="F")
    assert score.verdict == "fail"
    assert "Fy is the reference times -1" in str(score)
    assert len(score.plot().axes) >= 3


def oblique(cells, ripple=0.0, stray=0.0):
    x, y = np.meshgrid(centres(cells), centres(cells), indexing="ij")
    truth = radverify.reference("wave")((0.6 * x + 0.8 * y) % 1)
    energy = truth.E * (1.02 + ripple * np.sin(40 * (0.8 * x - 0.6 * y)))
    flux = {"Fx": (0.6 - 0.8 * stray) * truth.F, "Fy": (0.8 + 0.6 * stray) * truth.F}
    return {"x": x, "y": y, "E": energy} | flux


def test_an_oblique_slab_shows_the_imprint_apart_from_the_error():
    clean = radverify.score("wave", oblique(64), normal=[3, 4])
    assert error_in(clean).relative_l1 == pytest.approx(0.02)
    assert clean.imprints[0].scatter < 1e-6
    assert clean.imprints[0].flux_across < 1e-14
    marked = radverify.score("wave", oblique(64, ripple=0.01, stray=0.03), normal=[3, 4])
    assert marked.imprints[0].scatter == pytest.approx(0.01 / np.sqrt(2), rel=0.1)
    assert marked.imprints[0].flux_across == pytest.approx(0.03)
    assert error_in(marked, "F").relative_l1 == pytest.approx(0.03)


def test_a_sphere_in_a_box_is_scored_against_transport_or_the_model():
    x = centres(24, -1, 5)
    offsets = np.array(np.meshgrid(x - 2, x - 2, x - 2, indexing="ij"))
    r = np.linalg.norm(offsets, axis=0)
    case, sets = "spherical-pulse", {"times": 1, "centre": [2, 2, 2]}
    m1 = radverify.reference(case, model="m1", times=1)(np.minimum(r, 4))
    data = {"x": x, "y": x, "z": x, "E": m1.E}
    data |= dict(zip(["Fx", "Fy", "Fz"], m1.F * offsets / r, strict=True))
    assert radverify.score(case, data, model="m1", max_error=1e-3, **sets).verdict == "pass"
    own = radverify.compare(case, models=["m1"], times=1).errors[0].relative_l1
    assert error_in(radverify.score(case, data, **sets)).relative_l1 == pytest.approx(own, rel=0.05)


def test_a_box_that_misses_the_radiation_does_not_pass():
    x = centres(8, 2, 2.2)
    data = {"x": x, "y": x, "z": x, "E": np.zeros((8, 8, 8))}
    with pytest.raises(radverify.InputError, match="partial"):
        radverify.score("spherical-pulse", data, times=1, centre=[0, 0, 0], max_error=2)


def nodes(cells, closed):
    return np.arange(cells + closed) / cells


@pytest.mark.parametrize("points", [centres, lambda n: nodes(n, True), lambda n: nodes(n, False)])
def test_nodes_and_centres_give_the_true_order(points):
    waves, balls = [], []
    for cells in (16, 24, 32):
        x, error = points(cells), cells**-1.7
        waves.append({"x": x, "y": x, "E": exact(x[:, None], x)["E"] + error})
        r = np.linalg.norm(np.meshgrid(x + 1, x + 1, x + 1), axis=0)
        energy = radverify.reference("spherical-pulse", times=1)(r).E + error * np.exp(3 - r * r)
        balls.append({"x": x + 1, "y": x + 1, "z": x + 1, "E": energy})
    laid_in = {"centre": [0, 0, 0], "times": 1, "partial": True}
    for score in (
        radverify.score("wave-2d", waves, expect=2, norms="l1"),
        radverify.score("spherical-pulse", balls, expect=2, norms="l1", **laid_in),
    ):
        assert score.studies[0].observed_order == pytest.approx(1.7, abs=0.02)
        assert not score.passed


@pytest.mark.parametrize("cells", [8, 64])
def test_a_coarse_box_reaches_no_further_than_its_corners(cells):
    x = centres(cells, -1, 1)
    data = {"x": x, "y": x, "z": x, "E": np.zeros((cells,) * 3)}
    with pytest.raises(radverify.InputError, match=r"from x = 1\.732"):
        radverify.score("homogeneous-sphere-4", data, centre=[0, 0, 0])


def test_ghost_cells_and_rounded_counts_are_taken():
    meshes = []
    for across, up in ((20, 7), (40, 13), (80, 27)):
        x, y = (centres(n + 4, -2 / n, 1 + 2 / n) for n in (across, up))
        meshes.append({"x": x, "y": y, "E": exact(x[:, None], y)["E"] + 1 / (across * up)})
    score = radverify.score("wave-2d", meshes, expect=2)
    assert score.verdict == "pass"
    assert "left out" in str(score)
    with pytest.raises(radverify.InputError, match="no column Fx"):
        radverify.score("wave-2d", meshes, fields="F")


def test_shells_are_told_from_their_centroids():
    edges = np.linspace(0, 1, 21) ** 1.3
    centroids = 0.75 * np.diff(edges**4) / np.diff(edges**3)
    data = {"x": centroids, "E": radverify.reference("sphere").averages(edges).E}
    assert radverify.score("sphere", data, averages=True, max_error=1e-10).verdict == "pass"
