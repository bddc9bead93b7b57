import radverify
from m1_2d import solve


def test_converges_at_second_order():
    wave = radverify.manufactured("wave-2d", model="m1")
    radverify.assert_order("wave-2d", lambda cells: solve(wave, cells, end=0.1), expect=2)


def test_converges_on_a_slab():
    slab = {
        "times": [0.1],
        "domain": {"x": [0, 1], "y": [0, 1]},
        "medium": {"sigma_a": 1},
        "exact": {"E": "2 + sin(2*pi*(x - t)) / 2", "Fx": "cos(2*pi*(x + t)) / 2"},
    }
    wave = radverify.manufactured(slab, model="m1")
    radverify.assert_order(slab, lambda cells: solve(wave, cells, end=0.1), expect=2)
