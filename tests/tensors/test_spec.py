"""What a spec may say of a tensor."""

import json
from typing import Any

import pytest

from physics.modes import result, z
from support import fano
from tensors import maxwell
from tensors.maxwell import Spec
from tensors.structures import gyrotropic, number

PLAIN = {"model": "tensor", "xx": 2, "yy": 3, "zz": 4}


def slab(tensor: Spec, **materials: Any) -> Spec:
    return {"length_unit": "nm", "materials": {"t": tensor, **materials}, "task": "spectrum",
            "geometry": {"period": 300, "above": "vacuum", "below": "vacuum",
                         "layers": [{"material": "t", "thickness": 200}]},
            "spectrum": {"wavelengths": 700, "angle": 40}}


def lit_through(tensor: Spec) -> Spec:
    spec = slab(tensor)
    return {**spec, "geometry": {**spec["geometry"], "above": "t"}}


@pytest.mark.parametrize("spec, pointer, words", [
    (slab({"model": "tensor", "xx": 2, "yy": 3}), "/materials/t/zz", "required"),
    (slab({**PLAIN, "xz": 1}), "/materials/t/xz", "xz"),
    (slab({**PLAIN, "xy": [0, 1]}), "/materials/t/xy", "the name of a material"),
    (slab({**PLAIN, "xx": "LiNbO3"}), "/materials/t/xx", "Did you mean"),
    (slab({**PLAIN, "xx": "pec"}), "/materials/t/xx", "is a perfect conductor"),
    (slab({**PLAIN, "yy": "t"}), "/materials/t/yy", "is a tensor"),
    (slab({**PLAIN, "yy": "g"}, g={"model": "sheet", "conductivity": 1e-4}), "/materials/t/yy",
     "is a sheet"),
    (slab({**PLAIN, "xy": 2, "yx": 3}), "/materials/t", "is zero"),
    (slab({**PLAIN, "zz": 0}), "/materials/t", "zz is zero"),
    (slab({**PLAIN, "xy": 0.1, "yx": -0.1}), "/materials/t", "has gain"),
    (slab({**PLAIN, "xy": number(0.1j), "yx": number(0.1j)}), "/materials/t", "has gain"),
    (slab({**PLAIN, "zz": number(4 - 0.1j)}), "/materials/t", "has gain"),
    (lit_through({**PLAIN, "xx": -2}), "/geometry/above", "must be a dielectric"),
    (lit_through({**PLAIN, "xx": number(2 + 0.1j)}), "/geometry/above", "must be lossless"),
    ({**slab(PLAIN), "spectrum": {"wavelengths": 700, "angle": 10, "azimuth": 30}},
     "/spectrum/azimuth", "tensor"),
])
def test_a_refusal_names_the_place_and_the_cause(spec: Spec, pointer: str, words: str) -> None:
    done = fano("validate", "-", stdin=spec)
    assert done.returncode != 0
    assert any(pointer in line and words in line for line in done.stderr.splitlines()), done.stderr


@pytest.mark.parametrize("side, sign", [("above", 1), ("below", -1)])
def test_an_angle_whose_ray_leaves_the_structure_is_refused(side: str, sign: int) -> None:
    """k n sin(angle) is largest at 70.79 degrees, so 72 would give the numbers of 69.6."""
    spec = slab({**PLAIN, "xx": 4, "yy": 2, "angle": 40})
    spec["geometry"][side] = "t"

    def refusal(angles: list[float]) -> str:
        light = {"wavelengths": 700, "angle": [sign * angle for angle in angles], "from": side}
        return str(fano("solve", "-", stdin={**spec, "spectrum": light}).stderr)

    assert "/spectrum/angle" not in refusal([-89, 70.7])
    assert "70.79" in refusal([-89, 70.9])


def test_so_is_such_an_angle_for_resonances() -> None:
    spec = lit_through({**PLAIN, "xx": 4, "yy": 2, "angle": 40})
    del spec["task"], spec["spectrum"]
    spec["region"] = {"wavelength": [600, 700]}
    assert fano("validate", "-", stdin={**spec, "angle": -80}).returncode == 0
    assert "/angle: must lie between" in fano("validate", "-", stdin={**spec, "angle": 80}).stderr


def test_gain_may_be_allowed() -> None:
    spec = slab({**PLAIN, "xx": number(2 - 0.1j), "allow_gain": True})
    got = result(spec)
    assert [warning["code"] for warning in got["warnings"]] == ["gain_allowed"]
    assert z(got["spectrum"][0]["t"]["0"]) == pytest.approx(maxwell.response(spec, 700, 40)[1],
                                                            abs=1e-7)


def test_the_entries_of_a_magnetised_plasma_are_judged_only_together() -> None:
    """Its xy and yx have opposite signs, so one of them alone would amplify."""
    plasma, cyclotron, damping = 0.006, 0.002, 0.0003
    pole, weight = number(cyclotron - 1j * damping), plasma ** 2 / 2 / (cyclotron - 1j * damping)

    def entry(eps_inf: float, factor: complex) -> Spec:
        residue = factor * weight
        return {"model": "poles", "eps_inf": eps_inf, "poles": [
            {"pole": pole, "residue": number(-residue)},
            {"pole": 0, "residue": number(1j * residue.imag)}]}

    spec = slab({"model": "tensor", "xx": "d", "yy": "d", "zz": 1, "xy": "p", "yx": "m"},
                d=entry(3, 1), p=entry(0, 1j), m=entry(0, -1j))
    spec["geometry"]["below"] = "pec"
    got = result(spec)
    assert got["warnings"] == []
    assert z(got["spectrum"][0]["r"]["0"]) == pytest.approx(maxwell.response(spec, 700, 40)[0],
                                                            abs=1e-7)
    for name in "pm":
        spec["geometry"]["below"] = name
        if "has gain" in fano("validate", "-", stdin=spec).stderr:
            return
    pytest.fail("neither entry was refused as a medium")


def test_an_entry_may_be_a_table_or_built_in() -> None:
    table = {"model": "table", "wavelength_unit": "nm",
             "rows": [[w, 1.5, 0] for w in range(500, 1000, 50)]}
    spec = slab({"model": "tensor", "xx": "flat", "yy": "linbo3-e", "zz": "Au"}, flat=table)
    assert json.loads(fano("validate", "-", stdin=spec).stdout)["spec"]["materials"]["t"] \
        == {"model": "tensor", "xx": "flat", "yy": "LiNbO3-e", "zz": "Au", "xy": 0, "yx": 0,
            "angle": 0}
    square = 0.7 ** 2  # Zelmon, Small and Jundt's extraordinary index
    eps = 1 + sum(b * square / (square - c) for b,
                  c in ((2.9804, 0.02047), (0.5981, 0.0666), (8.9543, 416.08)))
    assert z(result(spec)["spectrum"][0]["t"]["0"]) == pytest.approx(
        maxwell.response(slab({**PLAIN, "xx": 2.25, "yy": eps}), 700, 40)[1], abs=1e-5)


def test_ez_sees_only_zz() -> None:
    tensor = {**gyrotropic(5, 1), "zz": 2}
    entries = [result({**slab(own), "polarization": "Ez"})["spectrum"][0]["t"]
               for own in (tensor, {"model": "constant", "eps": 2})]
    assert entries[0] == entries[1]
