"""Reading `profile` shapes and groups of layers."""

import pytest

from spec.asking import accepted, codes, faults
from support import solve

LAYER = {"material": "SiO2", "thickness": 100}
OTHER = {"material": "TiO2", "thickness": 60, "slits": [{"width": 100}]}


def spec_of(**geometry):
    return {"length_unit": "nm", "geometry": {"period": 600, **geometry}, "task": "spectrum",
            "spectrum": {"wavelengths": 800}}


def profile(**members):
    return spec_of(below="Au", shapes=[{"type": "profile", "material": "Au", **members}])


def group(times, *layers):
    return {"repeat": times, "layers": list(layers)}


@pytest.mark.parametrize("members, place, words", [
    ({}, "", "`y` and `amplitude`"),
    ({"amplitude": 20}, "/y", "required"),
    ({"y": 20, "amplitude": 2e-5}, "/amplitude", "same unit"),
    ({"y": 20, "amplitude": 2e9}, "/amplitude", "same unit"),
    ({"y": -30, "amplitude": 20}, "", "wholly below"),
    ({"y": 20, "amplitude": 20, "thickness": 0}, "/thickness", "positive"),
    ({"y": 20, "amplitude": 20, "center": [0, 0]}, "/center", "a number"),
    ({"y": 20, "points": [[0, 1], [9, 5]]}, "/y", "cosine"),
    ({"points": [[0, 1]]}, "/points", "two points"),
    ({"points": [[0, 1], [600, 1]]}, "/points", "2 points"),
    ({"points": [[0, 1], [9, 5], [9, 7]]}, "/points/2", "ascend"),
    ({"points": [[0, 1], [9, 5], [600, 2]]}, "/points/2", "same y"),
    ({"points": [[0, 1], [9, 5], [700, 1], [800, 1]]}, "/points/2", "one period"),
    ({"points": [[0, 1], [9]]}, "/points/1", "two numbers"),
    ({"points": [[i / 4, 1] for i in range(2001)]}, "/points", "limit is 2000")])
def test_a_faulty_profile_gets_one_fault(members, place, words):
    (pointer, detail), = faults(profile(**members)).items()
    assert pointer == "/geometry/shapes/0" + place and words in detail


def test_a_curve_that_dips_below_the_ground_draws_a_warning():
    assert codes(accepted(profile(y=20, amplitude=20))) == []
    assert codes(accepted(profile(y=0, amplitude=20, thickness=5))) == []
    assert codes(accepted(profile(y=0, amplitude=20))) == ["profile_cut_off"]
    warning, = accepted(profile(points=[[0, 0], [100, 0], [300, 50]]))["warnings"]
    assert (warning["code"], warning["pointer"]) == ("profile_cut_off", "/geometry/shapes/0")
    sweep = {"pointer": "/geometry/shapes/0/amplitude", "values": [10, 30]}
    assert codes(accepted({**profile(y=20, amplitude=20), "sweep": sweep})) == ["profile_cut_off"]


def test_a_spline_that_swings_beyond_its_points_draws_a_warning():
    warning, = accepted(profile(points=[[0, 100], [150, 100], [155, 110], [300, 110]]))["warnings"]
    assert warning["code"] == "profile_overshoots" and "between 100 and 110" in warning["detail"]
    assert codes(accepted(profile(points=[[0, 100], [150, 100], [155, 100]]))) == []


def test_a_trough_that_touches_another_metal_is_a_cusp():
    spec = spec_of(below="Au", shapes=[
        {"type": "profile", "material": "Ag", "y": 70, "amplitude": 20, "thickness": 50}])
    warning, = accepted(spec)["warnings"]
    assert warning["code"] == "cusp" and "(300, 0)" in warning["detail"]


def test_groups_give_the_result_of_the_layers_written_out():
    nested = spec_of(layers=[OTHER, group(2, group(2, LAYER, OTHER), group(0, OTHER), LAYER)])
    plain = spec_of(layers=[OTHER, *2 * [LAYER, OTHER, LAYER, OTHER, LAYER]])
    solver = {"solver": {"order": 2}}
    assert solve(nested | solver)["spectrum"] == solve(plain | solver)["spectrum"]
    resolved = accepted(nested)["spec"]
    assert resolved["geometry"]["layers"][1]["repeat"] == 2
    assert accepted(resolved)["spec"] == resolved


@pytest.mark.parametrize("member, values, layers", [
    ("repeat", [0, 3], lambda n: n * [LAYER, {"material": "TiO2", "thickness": 60}]),
    ("layers/1/thickness", [50, 70], lambda t: 2 * [LAYER, {"material": "TiO2", "thickness": t}])])
def test_a_sweep_reaches_every_repeat(member, values, layers):
    spec = spec_of(below="BK7", layers=[group(2, LAYER, {"material": "TiO2", "thickness": 60})])
    swept = solve({**spec, "sweep": {"pointer": f"/geometry/layers/0/{member}", "values": values}})
    for entry, value in zip(swept["spectrum"], values, strict=True):
        alone, = solve(spec_of(below="BK7", layers=layers(value)))["spectrum"]
        assert entry["reflectance"] == pytest.approx(alone["reflectance"], abs=1e-6)


@pytest.mark.parametrize("layers, place, words", [
    ([group(9, LAYER), group(200, LAYER, {**OTHER, "slits": [{"width": 700}]})],
     "1/layers/1/slits/0/width", "wider"),
    ([group(9, LAYER), {**LAYER, "thickness": 1e-9}], "1/thickness", "same unit"),
    ([group(9, {**LAYER, "thickness": -1})], "0/layers/0/thickness", "positive"),
    ([7, group(2, LAYER)], "0", "an object"),
    ([group(2.5, LAYER)], "0/repeat", "whole number"),
    ([group(1e18, LAYER)], "0/repeat", "limit of 500"),
    ([group(500, group(500, group(500, LAYER)))], "0/layers/0/repeat", "250000 in all"),
    ([group(500, LAYER), LAYER], "1", "501 in all"),
    ([{"repeat": 2}], "0/layers", "required"),
    ([{"layers": [LAYER]}], "0/repeat", "required")])
def test_a_fault_in_a_group_is_named_once_where_it_is_written(layers, place, words):
    (pointer, detail), = faults(spec_of(layers=layers)).items()
    assert pointer == "/geometry/layers/" + place and words in detail


def test_a_warning_and_a_swept_fault_name_the_place_as_written():
    thin = spec_of(layers=[group(3, LAYER), group(2, LAYER, {**LAYER, "thickness": 0.1})])
    warning, = accepted(thin)["warnings"]
    assert warning["pointer"] == "/geometry/layers/1/layers/1/thickness"
    sweep = {"pointer": "/geometry/layers/1/repeat", "values": [1, 300]}
    assert "/geometry/layers/1/repeat: " in faults({**thin, "sweep": sweep})["/sweep/values/1"]
