"""The warning `cusp` comes where a cusp spoils a job, and nowhere else."""

import pytest

from spec.asking import accepted, codes


def job(below="Ag", **members):
    return {"length_unit": "nm", "region": {"wavelength": [600, 900]},
            "materials": {"glass": {"model": "constant", "n": 1.5}},
            "geometry": {"period": 500, "above": "glass", "below": below, **members}}


def rod(x=120, y=100, material="Ag"):
    return {"type": "circle", "material": material, "center": [x, y], "radius": 100}


def grating(material="Ag"):
    return {"material": material, "thickness": 180, "slits": [{"width": 80, "corner_radius": 10}]}


RIDGE = {"type": "rectangle", "material": "Ag", "center": [250, 50], "size": [200, 100],
         "corner_radius": 10}


@pytest.mark.parametrize("spec, pointer, place", [
    (job(shapes=[rod()]), "/geometry/shapes/0", "(120, 0)"),
    (job("pec", shapes=[rod(0, material="pec")]), "/geometry/shapes/0", "(0, 0)"),
    (job("glass", shapes=[rod(), rod(320)]), "/geometry/shapes/1", "(220, 100)"),
    (job(shapes=[RIDGE]), "/geometry/shapes/0", ", 0)"),
    (job("Au", layers=[grating()]), "/geometry", ", 0)"),
    ({**job(shapes=[rod(y=120)]),
      "sweep": {"pointer": "/geometry/shapes/0/center/1", "values": [110, 100]}},
     "/geometry/shapes/0", "(120, 0)"),
], ids=["rod", "pec", "two rods", "ridge", "groove on another metal", "sweep"])
def test_a_cusp_is_named(spec, pointer, place):
    warning, = accepted(spec)["warnings"]
    assert (warning["code"], warning["pointer"]) == ("cusp", pointer)
    assert place in warning["detail"] and "`glass` tapers" in warning["detail"]


@pytest.mark.parametrize("spec", [
    job(shapes=[rod(y=101)]), job(shapes=[rod(y=99)]), job(layers=[grating()]),
    job(layers=[grating(), grating()]), job("vacuum", layers=[grating()]),
    job("vacuum", shapes=[rod()]),
], ids=["gap", "overlap", "groove", "two layers", "slit on a dielectric", "rod on a dielectric"])
def test_no_warning_without_a_harmful_cusp(spec):
    assert codes(accepted(spec)) == []
