"""Each mistake gets one fault, with its pointer and cause; doubtful specs get a warning."""

import pytest

from spec.asking import DROP, accepted, changed, codes, faults

LAYER = "/geometry/layers/0"
SLIT = LAYER + "/slits/0"
SHAPE = "/geometry/shapes/0"
GLASS = "/materials/glass"
SPECTRUM = {"/task": "spectrum", "/region": DROP, "/sensitivities": DROP}


def shape(kind, **members):
    return {"/geometry/shapes": [{"type": kind, "material": "glass", **members}]}


def drude(**members):
    return {GLASS: {"model": "drude", "unit": "eV", "plasma": 9, **members}}


def spectrum(**members):
    return {**SPECTRUM, "/spectrum": {"wavelengths": 900, **members}}


MISTAKES = [
    ({"/length_unit": "nanometers"}, "/length_unit", "nm"),
    ({"/Name": "a"}, "/Name", "`name`"),
    ({"/polarisation": "Ez"}, "/polarisation", "`polarization`"),
    ({"/polarization": "p"}, "/polarization", "Hz"),
    ({"/geometry/substrate": "glass"}, "/geometry/substrate", "`below`"),
    ({"/solver/tolerence": 1e-4}, "/solver/tolerence", "`tolerance`"),
    ({"/solver/max_seconds": 0}, "/solver/max_seconds", "positive"),
    ({"/solver/max_seconds": 9, "/sweep": {"pointer": "/solver/max_seconds", "values": [1, 2]}},
     "/sweep/pointer", "whole job"),
    ({"/geometry/period": "600"}, "/geometry/period", "no quotes"),
    ({"/geometry/period": 0}, "/geometry/period", "positive"),
    ({"/geometry/period": None}, "/geometry/period", "required"),
    ({"/geometry/above": "pec"}, "/geometry/above", "dielectric"),
    ({"/geometry/above": "silica"}, "/geometry/above", "`SiO2` (fused silica)"),
    ({"/geometry/below": "Glass"}, "/geometry/below", "`glass`"),
    ({"/geometry/below": 1.5}, "/geometry/below", "name"),
    ({LAYER + "/material": "silver"}, LAYER + "/material", "`Ag`"),
    ({LAYER + "/thickness": True}, LAYER + "/thickness", "number"),
    ({LAYER + "/thickness": 1e-7}, LAYER + "/thickness", "same unit"),
    ({LAYER + "/thickness": 1e6}, LAYER + "/thickness", "`below`"),
    ({SLIT + "/width": 601}, SLIT + "/width", "wider"),
    ({SLIT + "/top_width": 50}, SLIT, "not both"),
    ({SLIT: {"top_width": 50}}, SLIT + "/bottom_width", "required"),
    ({SLIT + "/corner_radius": 51}, SLIT + "/corner_radius", "at most 50"),
    ({LAYER + "/slits": [{"width": 50}] * 2}, LAYER + "/slits/1", "overlaps"),
    (shape("circle", center=[0, 0], radius=-1), SHAPE + "/radius", "positive"),
    (shape("circle", center=[0], radius=50), SHAPE + "/center", "two numbers"),
    (shape("square", center=[0, 0]), SHAPE + "/type", "rectangle"),
    (shape("rectangle", center=[0, 0], size=[40, 40], corner_radius=21), SHAPE, "radius"),
    (shape("polygon", vertices=[[0, 0], [50, 50], [100, 100]]), SHAPE, ""),
    (shape("polygon", vertices=[[0, 0], [90, 90], [90, 0], [0, 90]]), SHAPE, "cross"),
    ({GLASS + "/k": -0.01}, GLASS, "gain"),
    ({GLASS + "/eps": 2.25}, GLASS, "not both"),
    ({GLASS + "/n": 0}, GLASS, "zero"),
    ({GLASS: {"model": "constant", "eps": "2.25+0.1i"}}, GLASS + "/eps", '"re"'),
    ({GLASS: {"model": "constant", "eps": [2.25, 0.1]}}, GLASS + "/eps", '"re"'),
    ({GLASS: 1.5}, GLASS, "constant"),
    (drude(damping=-0.1), GLASS, "gain"),
    (drude(unit="Hz"), GLASS + "/unit", "THz"),
    (drude(unit=None, plasma=1.37e16), GLASS, "`unit`"),
    (drude(model="lorentz_drude", plasma=0, oscillators=[
        {"delta_eps": -1, "frequency": 2, "damping": 0.1}]), GLASS, "gain"),
    ({GLASS: {"model": "poles", "poles": [{"pole": {"re": 1, "im": 0.1}, "residue": -1}]}},
     GLASS, "gain"),
    ({"/kappa": []}, "/kappa", "empty"),
    ({"/kappa": "pi/d"}, "/kappa", "number"),
    ({"/kappa": {"re": 1, "values": 1}}, "/kappa/re", "known"),
    ({"/kappa": {"from": 0, "to": 1, "points": 2.5}}, "/kappa/points", "whole"),
    ({"/kappa": {"from": 0, "to": 1, "points": 1}}, "/kappa/points", "at least 2"),
    ({"/region": DROP}, "/region", "required"),
    ({"/region/re": [1, 2]}, "/region", "exactly"),
    ({"/region/wavelength": [900, 900]}, "/region", "different"),
    ({"/region/wavelength": [0.8, 1.1]}, "/region", "units"),
    ({"/region/wavelength": [8e-7, 1.1e-6]}, "/region", "units"),
    ({"/region/min_q": 0}, "/region/min_q", "positive"),
    ({"/region": {"re": [1.1, 1.7], "im": [-0.1, 0]}}, "/region", "units"),
    ({"/region": {"re": [-0.02, -0.01], "im": [-0.001, 0]}}, "/region", "Re k > 0"),
    ({"/length_unit": "m"}, LAYER + "/material", "`length_unit`"),
    ({"/length_unit": "none", LAYER + "/material": "pec",
      "/region": {"unit": "eV", "center": 1, "radius": 0.1}}, "/region/unit", "physical"),
    ({"/solver/tolerance": 1e-20}, "/solver/tolerance", "1e-12"),
    ({"/solver/order": 11}, "/solver/order", "10"),
    ({"/solver/contour_nodes": 33}, "/solver/contour_nodes", "even"),
    ({"/solver/real_corner_layers": 1}, "/solver/real_corner_layers", "true or false"),
    ({"/sensitivities": "true"}, "/sensitivities", "true or false"),
    (SPECTRUM, "/spectrum", "required"),
    ({"/region": DROP, "/spectrum": {"wavelengths": 900}}, "/region", '"task"'),
    (spectrum(angle=90), "/spectrum/angle", "90"),
    (spectrum(wavelengths=[900, -1]), "/spectrum/wavelengths", "positive"),
    ({**spectrum(), "/geometry/above": "Ag"}, "/geometry/above", "dielectric"),
    ({**spectrum(), "/kappa": 0.001}, "/kappa", "spectrum.angle"),
    ({**spectrum(), "/materials/water/k": 0.1}, "/geometry/above", "lossless"),
]

PAST_LIMITS = [
    ({"/name": "x" * 257}, "/name"),
    ({"/kappa": [0] * 10001}, "/kappa"),
    ({"/geometry/layers": [{"material": "glass", "thickness": 1}] * 501}, "/geometry/layers"),
    ({"/geometry/shapes": [{}] * 100000}, "/geometry/shapes"),
    (shape("polygon", vertices=[[i, i * i] for i in range(5000)]), SHAPE + "/vertices"),
    ({"/solver/refinements": 12}, "/solver/refinements"),
    ({"/solver/mesh_size": 0.01}, "/solver/mesh_size"),
    ({"/solver/disks": [1000, 1000]}, "/solver/disks"),
    ({"/region/min_q": 1e-9}, "/region"),
    ({"/kappa": [0] * 1000, "/sweep": {"pointer": GLASS + "/n", "values": [1.5] * 101}}, "/sweep"),
    (spectrum(wavelengths={"from": 800, "to": 900, "points": 100000}, angle=[0] * 11), "/spectrum"),
    ({"/kappa": [0] * 600000}, ""),
]


@pytest.mark.parametrize("changes, pointer, says", MISTAKES, ids=[m[1] for m in MISTAKES])
def test_one_mistake_is_one_fault(changes, pointer, says):
    (found, detail), = faults(changed("sensor", changes)).items()
    assert found.startswith(pointer) and says in detail


@pytest.mark.parametrize("changes, pointer", PAST_LIMITS, ids=[m[1] for m in PAST_LIMITS])
def test_limits(changes, pointer):
    assert "limit" in faults(changed("sensor", changes))[pointer]


@pytest.mark.parametrize("changes, says", [
    ({"/geometry/period": 40000}, "shorter period"),
    ({"/region/min_q": 0.005}, "real axis"),
    ({LAYER + "/thickness": 1e6}, "`below`"),
    ({LAYER + "/material": "pec", "/region/wavelength": [1e8, 2e8]}, "shorter wavelengths"),
])
def test_plausible_units_are_not_blamed_for_size(changes, says):
    detail, = faults(changed("sensor", changes)).values()
    assert says in detail and "unit" not in detail


def test_every_fault_comes_at_once():
    changes = {"/polarization": 1, GLASS + "/k": -1, SLIT + "/width": 700, "/kappa": "0",
               "/geometry/above": "watr", "/region/min_q": -1, "/solver/order": 0}
    assert set(faults(changed("sensor", changes))) == {*changes, GLASS} - {GLASS + "/k"}


def test_pointers_are_escaped():
    spec = changed("sensor", {})
    spec["materials"]["a/b~c"] = {"model": "constant", "n": "1"}
    assert list(faults(spec)) == ["/materials/a~1b~0c/n"]


@pytest.mark.parametrize("changes, code, pointer", [
    ({"/region/wavelength": [5000, 7000]}, "outside_material_range", LAYER + "/material"),
    ({GLASS + "/k": -0.01, GLASS + "/allow_gain": True}, "gain_allowed", GLASS),
    ({"/geometry/below": DROP}, "unused_material", GLASS),
    ({"/spectrum": {"wavelengths": 900}}, "ignored_member", "/spectrum"),
    ({"/region": {"unit": "eV", "re": [1, 2], "im": [0, 0.1]}}, "region_above_axis", "/region"),
    ({LAYER + "/thickness": 0.1}, "suspicious_unit", LAYER + "/thickness"),
    ({"/kappa": 0.5}, "suspicious_unit", "/kappa"),
    (drude(unit=None), "suspicious_unit", GLASS),
    (drude(unit="rad/s"), "suspicious_unit", GLASS),
    ({"/geometry/period": 0.6, LAYER: {"material": "Au", "thickness": 0.1}}, "suspicious_unit",
     "/geometry/period"),
])
def test_warnings(changes, code, pointer):
    reply = accepted(changed("sensor", changes))
    assert codes(reply) == [code] and reply["warnings"][0]["pointer"] == pointer


def sweep(pointer, **series):
    return changed("sensor", {"/sweep": {"pointer": pointer, **series}})


def test_every_value_of_a_sweep_is_checked():
    found = faults(sweep(SLIT + "/width", values=[100, 700, 200, -1]))
    assert list(found) == ["/sweep/values/1", "/sweep/values/3"]
    assert "wider" in found["/sweep/values/1"]
    assert "gain" in faults(sweep(GLASS + "/k", **{"from": 0.1, "to": -0.1, "points": 3}))["/sweep"]


@pytest.mark.parametrize("pointer, says", [
    (LAYER + "/thikness", "`thickness`"), ("/geometry/layers/1/thickness", "numbered from 0"),
    ("geometry.period", "JSON pointer"), ("/geometry/above", "one number"),
    ("/sweep/values/0", "itself")])
def test_a_sweep_must_point_at_a_number(pointer, says):
    assert says in faults(sweep(pointer, values=[1, 2]))["/sweep/pointer"]
