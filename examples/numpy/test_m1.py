import radverify
from m1 import solve

wave = radverify.manufactured("wave", model="m1")


def fields(cells):
    return solve(wave, cells, end=0.2)


def test_converges_at_second_order():
    radverify.assert_order("wave", fields, expect=2, times=0.2)


def test_is_accurate_on_200_cells():
    radverify.assert_error("wave", fields(200), max_error=1e-4, times=0.2)
