import numpy as np
import pytest

import radverify
from wave_fields import centres, energy, with_error


def test_an_order_is_confirmed_on_a_fine_mesh():
    asked = []

    def solve(cells):
        asked.append(cells)
        return with_error(cells)

    assert radverify.assert_order("wave", solve, expect=2).verdict == "pass"
    assert asked == [16, 32, 64, 128, 256]


@pytest.mark.parametrize("seed", range(12))
def test_a_lower_order_or_a_floor_never_passes(seed):
    random = np.random.default_rng(seed)
    order, floor = (random.uniform(0.3, 1.7), 0) if seed % 2 else (2, 10 ** random.uniform(-5, -2))
    with pytest.raises(AssertionError, match=r"(?s)order 2 is not shown.*relative L1.*<data 3>"):
        radverify.assert_order("wave", lambda cells: with_error(cells, order, floor), expect=2)


def test_an_order_that_comes_late_is_waited_for():
    def solve(cells):
        return {"x": centres(cells), "E": energy(centres(cells)) + 0.1 / (1 + (cells / 120) ** 2)}

    assert radverify.assert_order("wave", solve, expect=2).studies[0].levels[-1].cells > 256


def test_a_failure_names_the_suspect():
    x = centres(64)
    with pytest.raises(
        AssertionError, match=r"(?s)not within 0.01.*relative L1.*likely cause.*4 pi"
    ):
        radverify.assert_error("wave", {"x": x, "E": 4 * np.pi * energy(x)}, max_error=0.01)


def test_a_solver_may_reuse_its_arrays():
    store = {"x": np.empty(64), "E": np.empty(64)}

    def solve(cells):
        for name, values in with_error(cells).items():
            store[name][:cells] = values
        return {name: values[:cells] for name, values in store.items()}

    assert radverify.assert_order("wave", solve, expect=2, cells=[16, 32, 64])


def test_a_solver_that_ignores_its_mesh_fails():
    with pytest.raises(AssertionError):
        radverify.assert_order("wave", lambda _: with_error(1000), expect=2)


def test_a_solver_may_write_files_but_not_over_each_other(tmp_path):
    def solve(cells, name="{}.csv"):
        path = tmp_path / name.format(cells)
        np.savetxt(path, np.column_stack(list(with_error(cells).values())), header="x E")
        return path

    assert radverify.assert_order("wave", solve, expect=2)
    with pytest.raises(radverify.InputError, match="twice"):
        radverify.assert_order("wave", lambda cells: solve(cells, "same.csv"), expect=2)


def test_no_criterion_is_no_pass():
    with pytest.raises(radverify.InputError):
        radverify.assert_order("wave", with_error, expect=None)
    with pytest.raises(radverify.InputError):
        radverify.assert_error("wave", with_error(100), max_error=None)
