import h5py
import numpy as np
import pytest
import yt

import radverify
from wave_fields import END, mean_energy
from writers import blocks_of, write_athdf, write_phdf, write_plotfile

FIELDS = {
    "rho": lambda left, right, y: 1 + y,
    "Er": lambda left, right, y: mean_energy(left, right),
    "width": lambda left, right, y: right - left,
}
EDGES = np.r_[np.arange(8) / 16, np.arange(16, 33) / 32]
KINDS = {"athdf": "athena_pp", "phdf": "parthenon", "plt": "boxlib"}

every_kind = pytest.mark.parametrize("kind", KINDS)
both_hdf5 = pytest.mark.parametrize("kind", ["athdf", "phdf"])


@pytest.fixture
def write(tmp_path):
    def written(kind, dimensions=1, fields=FIELDS, refined=((1, 0), (1, 1)), **options):
        path = tmp_path / f"out.{kind}"
        roots, leaves = blocks_of(dimensions, refined)
        if kind == "plt":
            write_plotfile(path, END, fields, roots, leaves, **options)
        else:
            writer = write_athdf if kind == "athdf" else write_phdf
            writer(path, END, fields, leaves[::-1], **options)
        return path

    return written


@every_kind
@pytest.mark.parametrize("dimensions", [1, 2])
def test_yt_confirms_what_the_tests_write(kind, dimensions, write):
    dataset = yt.load(write(kind, dimensions))
    data = dataset.all_data()
    x, dx = data["index", "x"].d, data["index", "dx"].d
    assert float(dataset.current_time) == END
    assert (dx**dimensions).sum() == pytest.approx(1)
    np.testing.assert_allclose(data[KINDS[kind], "width"].d, dx)
    np.testing.assert_allclose(data[KINDS[kind], "Er"].d, mean_energy(x - dx / 2, x + dx / 2))
    np.testing.assert_allclose(data[KINDS[kind], "rho"].d, 1 + data["index", "y"].d)


@every_kind
@pytest.mark.parametrize("dimensions", [1, 2])
def test_a_refined_mesh_scores_as_its_cell_averages(kind, dimensions, write):
    path = write(kind, dimensions)
    cells = radverify.read(path)
    assert cells["t"] == END
    assert [*cells["x_left"], cells["x_right"][-1]] == EDGES.tolist()
    for data in (path, cells):
        assert radverify.score("wave", data).errors[0].linf < 1e-13
    assert radverify.score("wave", path, averages=False).errors[0].linf > 1e-3


@both_hdf5
@pytest.mark.parametrize("dimensions", [1, 2])
def test_ghost_cells_are_left_out(kind, dimensions, write):
    cells = radverify.read(write(kind, dimensions, ghosts=2))
    assert cells["Er"].tolist() == mean_energy(EDGES[:-1], EDGES[1:]).tolist()


@both_hdf5
def test_single_precision_is_kept(kind, write):
    result = radverify.score("wave", write(kind, real=">f4"), max_error=1e-9)
    assert result.verdict == "inconclusive"
    assert "single precision" in str(result)


@every_kind
def test_a_field_that_varies_across_the_slab_never_passes(kind, write):
    tilted = FIELDS | {"Er": lambda left, right, y: mean_energy(left, right) + 1e-3 * (y > 0.9)}
    path = write(kind, 2, tilted)
    with pytest.raises(radverify.InputError, match="'Er' varies across the axis"):
        radverify.score("wave", path, max_error=0.1)
    for y, error in ((0.5, 0), (1, 1e-3)):
        result = radverify.score("wave", radverify.read(path, through=[y]))
        assert result.errors[0].linf == pytest.approx(error, abs=1e-13)


@every_kind
def test_a_line_is_needed_where_only_a_corner_is_refined(kind, write):
    path = write(kind, 2, refined=((1, 1),))
    with pytest.raises(radverify.InputError, match="through="):
        radverify.read(path)
    assert len(radverify.read(path, through=[0.2])["x"]) == 16
    along_y = radverify.read(path, axis="y", through=[0.8], fields=["rho"])
    assert along_y["rho"].tolist() == (1 + (EDGES[:-1] + EDGES[1:]) / 2).tolist()


@every_kind
def test_a_file_that_was_written_anew_is_read_anew(kind, write):
    radverify.read(write(kind))
    roots = FIELDS | {"width": lambda left, right, y: 5.0}
    assert set(radverify.read(write(kind, fields={"new": FIELDS["rho"]} | roots))["width"]) == {5}


@pytest.mark.parametrize(
    ("kind", "coordinates"),
    [("athdf", "spherical_polar"), ("phdf", "UniformSpherical"), ("plt", 2)],
)
def test_a_radius_is_scored_on_a_sphere_alone(kind, coordinates, write):
    path = write(kind, coordinates=coordinates)
    cells = radverify.read(path)
    name = list(cells)[4]
    case = {"times": [cells["t"]], "domain": {"x": [0, 1]}, "exact": {"E": 0}}
    keywords = {"columns": {"E": name}, "model": "p1"}
    with pytest.raises(radverify.InputError, match="no sphere"):
        radverify.score(case, path, **keywords)
    case["domain"]["geometry"] = "sphere"
    volumes = 4 / 3 * np.pi * (cells["x_right"] ** 3 - cells["x_left"] ** 3)
    score = radverify.score(case, path, **keywords)
    assert score.errors[0].l1 == pytest.approx(volumes @ np.abs(cells[name]))


@pytest.mark.parametrize(
    ("kind", "coordinates"), [("athdf", "cylindrical"), ("phdf", "UniformCylindrical"), ("plt", 1)]
)
def test_other_coordinates_are_refused(kind, coordinates, write):
    with pytest.raises(radverify.InputError, match="its coordinates are"):
        radverify.read(write(kind, coordinates=coordinates))


@every_kind
def test_a_file_that_is_cut_short_is_refused(kind, write):
    path = write(kind)
    cut = path / "Level_1" / "Cell_D_00000" if kind == "plt" else path
    cut.write_bytes(cut.read_bytes()[:-40])
    with pytest.raises(radverify.InputError, match=f"out.{kind} is damaged"):
        radverify.score("wave", path, max_error=1)


def test_other_files_are_named(tmp_path, write):
    with h5py.File(tmp_path / "own.h5", "w") as file:
        file["x"], file["E"] = (EDGES[:-1] + EDGES[1:]) / 2, mean_energy(EDGES[:-1], EDGES[1:])
    for path, message in (("own.h5", "neither Athena"), (".", "no Header"), ("none", "no such")):
        with pytest.raises(radverify.InputError, match=message):
            radverify.read(tmp_path / path)
    with pytest.raises(radverify.InputError, match="no variable 'E' among rho, Er"):
        radverify.read(write("athdf"), fields=["E"])
    with h5py.File(tmp_path / "own.h5") as file:
        assert radverify.score("wave", file, averages=True, max_error=1e-12)
