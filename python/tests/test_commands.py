import math
import pathlib
import pickle
import re
import subprocess
import sys
import tomllib
import typing

import numpy as np
import pytest

import radverify
from radverify import flags
from radverify._record import Record
from wave_fields import with_error

OF_THE_RUN = {"arguments", "cpu_seconds", "seconds"}


def assert_same(value, stored, place=""):
    """Every figure of the JSON is a declared attribute, equal to the last digit."""
    if isinstance(stored, dict):
        for key, each in stored.items():
            if isinstance(value, Record):
                declared = typing.get_type_hints(type(value))
                assert key in declared or key + "_" in declared, f"{place}/{key}"
            if key not in OF_THE_RUN:
                assert_same(value[key], each, f"{place}/{key}")
    elif isinstance(stored, list):
        assert len(value) == len(stored), place
        for index, each in enumerate(stored):
            assert_same(value[index], each, f"{place}/{index}")
    elif stored is None:
        assert value is None or math.isnan(value), place
    else:
        assert value == stored, place


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (
            lambda: radverify.run("marshak", model="pm1", cells=20, at=np.array([0.001, 0.1 / 3])),
            f"run marshak --model pm1 --cells 20 --at 0.001,{0.1 / 3!r}",
        ),
        (
            lambda: radverify.run("two-beam", "transport", times="steady", set={"sigma_s": 0.5}),
            "run two-beam --model transport --times steady --set sigma_s=0.5",
        ),
        (
            lambda: radverify.compare("marshak", models=["m1", "p1"], cells=20, tol=1e-2),
            "compare marshak --models m1,p1 --cells 20 --tol 1e-2",
        ),
        (
            lambda: radverify.compare("two-beam", cells=20, times=[1], sweep={"sigma_a": [1, 4]}),
            "compare two-beam --cells 20 --times 1 --sweep sigma_a=1,4",
        ),
        (
            lambda: radverify.mms("wave", model="m1", degree=[1, 2], cells=np.array([16, 32, 64])),
            "mms wave --model m1 --degree 1,2 --cells 16,32,64",
        ),
        (
            lambda: radverify.converge("gaussian-pulse", model="p1", cells=[40, 80, 160], at=0.1),
            "converge gaussian-pulse --model p1 --cells 40,80,160 --at 0.1",
        ),
        (lambda: radverify.check(filter="norms"), "check --filter norms"),
        (radverify.catalogue, "list"),
    ],
)
def test_results_equal_the_command_lines(call, line, command_line):
    stored = command_line(*line.split())
    assert "error" not in stored
    assert_same(call(), stored)


def test_arrays_score_as_their_files_do(command_line, tmp_path):
    runs = [with_error(cells, floor=1e-3) for cells in (30, 60, 120, 240)]
    paths = [tmp_path / f"{index}.csv" for index in range(len(runs))]
    for path, run in zip(paths, runs, strict=True):
        np.savetxt(path, np.c_[run["x"], run["E"]], header="x E")
    stored = command_line("score", "wave", *paths, "--expect", 2, "--max-error", 1e-5)
    assert_same(radverify.score("wave", paths, expect=2, max_error=1e-5), stored)
    held = radverify.score("wave", runs, expect=2, max_error=1e-5)
    assert held.verdict == stored["verdict"] == "fail"
    assert_same(held.studies, stored["studies"])
    assert [each.l2 for each in held.errors] == [each["l2"] for each in stored["errors"]]


@pytest.mark.parametrize(
    ("command", "keywords", "named"),
    [
        ("run", flags.Run, {"model"}),
        ("compare", flags.Compare, {"model", "models"}),
        ("mms", flags.Mms, {"emit"}),
        ("converge", flags.Converge, set()),
        ("score", flags.Score, set()),
        ("orders", flags.Orders, set()),
        ("extrapolate", flags.Extrapolate, set()),
        ("check", flags.Check, {"list"}),
    ],
)
def test_the_typed_keywords_are_the_flags(command, keywords, named, help_of):
    heads = re.findall(r"^ {1,8}(-\S+(?: +--\S+)*)", help_of(command), re.MULTILINE)
    offered = {flag.replace("-", "_") for flag in re.findall(r"--([a-z-]+)", " ".join(heads))}
    assert offered - {"help"} == set(keywords.__annotations__) | named


def test_orders_and_limits_of_known_series():
    h = 0.1 / 2 ** np.arange(4)
    second = radverify.orders(h, 3 * h**2, expect=2)
    assert second
    assert second.studies[0].observed_order == pytest.approx(2, abs=1e-12)
    first = radverify.orders(cells=[10, 20, 40, 80], errors=h, expect=2)
    assert first.verdict == "fail"
    assert not first.verdict
    assert not first
    assert radverify.extrapolate(h, 7 + h**2).extrapolation.limit == pytest.approx(7, abs=1e-12)


@pytest.mark.parametrize("last", [math.nan, math.inf])
def test_an_error_that_is_no_number_fails(last):
    assert radverify.orders([8, 4, 2, 1], [64, 16, 4, last], expect=2).verdict == "fail"


def test_a_score_with_no_criterion_does_not_pass():
    result = radverify.score("wave", with_error(100))
    assert result.verdict is None
    assert not result


def test_a_case_may_be_a_name_a_path_or_a_dict(tmp_path):
    text = radverify.show("two-beam")
    path = tmp_path / "-my case.toml"
    path.write_text(text)
    case = tomllib.loads(text) | {"times": np.array([0.5])}
    runs = [radverify.run(each, "m1", cells=10, times=0.5) for each in ("two-beam", path, case)]
    assert runs[0].profiles[0].E.tolist() == runs[1].profiles[0].E.tolist()
    assert runs[0].profiles[0].E.tolist() == runs[2].profiles[0].E.tolist()


def test_a_suite_may_be_a_dict():
    suite = {"check": [{"kind": "order", "case": "wave", "model": "p1", "degree": 1, "expect": 3}]}
    assert radverify.check(suite).verdict == "fail"
    assert len(radverify.check(suite, list=True)) == 1


def test_a_closure_may_change_between_calls():
    def energy(chi, model="mine"):
        case = tomllib.loads(radverify.show("two-beam")) | {"closures": {"mine": {"chi": chi}}}
        return radverify.run(case, model, cells=20, times=1).profiles[0].E

    kershaw, m1 = "(1 + 2*f^2) / 3", "(3 + 4*f^2) / (5 + 2*sqrt(4 - 3*f^2))"
    np.testing.assert_allclose(energy(kershaw), energy(kershaw, "kershaw"), rtol=1e-6)
    np.testing.assert_allclose(energy(m1), energy(m1, "m1"), rtol=1e-6)


@pytest.mark.parametrize(
    ("case", "keywords", "message"),
    [
        ("two-bean", {}, "two-beam"),
        ("two-beam", {"celss": 10}, "--cells"),
        ("two-beam", {"cells": 2.5}, "whole number"),
        ("two-beam", {"cells": True}, "neither a number"),
        ("two-beam", {"cells": 10**30}, "whole number"),
        ("two-beam", {"times": []}, "empty"),
        ("two-beam", {"times": [math.nan]}, "finite"),
        ("two-beam", {"at": []}, "row of numbers"),
        ("two-beam", {"at": [0.1, math.nan]}, "not finite"),
        ("two-beam", {"at": [0.1, 1e9]}, "outside the domain"),
        ("two-beam", {"at": np.zeros((2, 2))}, "row of numbers"),
        ("two-beam", {"set": {"sigma": 1}}, "sigma"),
        ("two-beam", {"quiet": "no"}, "True or False"),
        ("two-beam", {"json": "-"}, "command line"),
        ("two\0beam", {}, "NUL"),
        ("\ud800", {}, "encoded"),
        (b"\xff.toml", {}, "cannot be read"),
        (None, {}, "a name, a path or a dict"),
        ({"times": [1], "domain": {"x": [0, 1], "cels": 4}}, {}, "^<case>: .*cells"),
        ({"times": [1], "domain": {"x": print}}, {}, "TOML"),
    ],
)
def test_bad_input_is_named(case, keywords, message):
    with pytest.raises(radverify.InputError, match=message) as caught:
        radverify.run(case, "m1", **keywords)
    assert isinstance(caught.value, ValueError)


def test_an_error_replaces_an_earlier_pass_in_files(tmp_path):
    path = tmp_path / "result.xml"
    assert radverify.score("wave", with_error(100), max_error=0.01, junit=path)
    assert "<error" not in path.read_text()
    with pytest.raises(radverify.InputError):
        radverify.score("wave", {"x": [], "E": []}, max_error=0.01, junit=path)
    assert "<error" in path.read_text()


def test_a_result_prints_shows_draws_and_pickles():
    result = radverify.score("wave", [with_error(cells) for cells in (20, 40, 80)], expect=2)
    assert "PASS" in repr(result)
    html = result._repr_html_()
    assert "<table>" in html
    assert "&lt;data 0&gt;" in html
    figure = result.plot()
    figure.canvas.draw()
    assert len(figure.axes) == html.count("<figure>") == 3
    np.testing.assert_allclose(figure.axes[1].lines[0].get_ydata(), 80.0**-2, rtol=1e-9)
    assert pickle.loads(pickle.dumps(result)).errors[0].l1 == result.errors[0].l1


def test_the_package_holds_the_command():
    words = [sys.executable, "-m", "radverify"]
    assert radverify.__version__ in subprocess.check_output([*words, "--version"], text=True)
    assert subprocess.run([*words, "run"], capture_output=True, check=False).returncode == 2


def test_the_package_and_the_library_have_one_version():
    project = tomllib.loads((pathlib.Path(__file__).parents[2] / "pyproject.toml").read_text())
    assert project["project"]["version"] == radverify.__version__


def test_the_import_leaves_optional_packages_alone():
    code = "import radverify, sys; print({'h5py', 'yt', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_steady_state_goes_by_any_of_its_names():
    case = {"domain": {"x": [0, 1]}, "medium": {"sigma_a": 1, "source": 10**30}}
    first, second = (
        radverify.run(case | {"times": times}, model="p1").profiles[0]
        for times in ("steady", [np.inf])
    )
    assert first == second
    data = {"t": "steady", "x": first.x, "E": first.E}
    assert radverify.score(case | {"times": "steady"}, data, model="p1", max_error=1e-3)
