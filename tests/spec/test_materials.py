"""Models, units and presets against their formulas, and fits against the models they sample."""

import json
import math
import random

import pytest

from spec.asking import (accepted, changed, codes, evaluate, faults, indices, permittivities,
                         request, table)
from spec.pages import PAGES
from support import ROOT, solve
from support.known import result_ks

C = 299792458
EV_NM = 1239.8419843320026
AT = [400, 633, 1550]
ONE_EV = {"eV": 1, "k": 2 * math.pi / EV_NM, "THz": C / EV_NM / 1e3, "1/cm": 1e7 / EV_NM,
          "rad/s": 2 * math.pi * C / EV_NM * 1e9}

# With the preset, from an independent finite element program.
SENSOR_ON_GLASS = [0.0064820566076 - 3.21550442e-05j, 0.0069968752092 - 4.84172121e-05j,
                   0.0074256351644 - 8.74025203e-05j, 0.0080412447641 - 0.000184527289j]

# Johnson and Christy, Physical Review B 6, 4370 (1972), as refractiveindex.info lists them.
JOHNSON_CHRISTY = {
    "Au": [[0.5486, 0.43, 2.455], [0.5821, 0.29, 2.863], [0.6168, 0.21, 3.272],
           [0.6595, 0.14, 3.697], [0.7045, 0.13, 4.103], [0.7560, 0.14, 4.542],
           [0.8211, 0.16, 5.083], [0.8920, 0.17, 5.663], [0.9840, 0.22, 6.350],
           [1.0880, 0.27, 7.150], [1.2160, 0.35, 8.145], [1.3930, 0.43, 9.519]],
    "Ag": [[0.5486, 0.06, 3.586], [0.5821, 0.05, 3.858], [0.6168, 0.06, 4.152],
           [0.6595, 0.05, 4.483], [0.7045, 0.04, 4.838], [0.7560, 0.03, 5.242],
           [0.8211, 0.04, 5.727], [0.8920, 0.04, 6.312], [0.9840, 0.04, 6.992],
           [1.0880, 0.04, 7.795], [1.2160, 0.09, 8.828], [1.3930, 0.13, 10.10]]}


def rows_of(material, first, last, count, digits=5):
    """A table of a material as it would be printed, with wavelengths in micrometres."""
    nm = [round(first * (last / first) ** (i / (count - 1)), 2) for i in range(count)]
    return [[w / 1000, float(f"{z.real:.{digits}g}"), float(f"{z.imag:.{digits}g}")]
            for w, z in zip(nm, indices(evaluate(material, nm)))]


def span(first, last):
    return {"from": first, "to": last, "points": 200}


@pytest.mark.parametrize("unit", ONE_EV)
def test_lorentz_drude_in_every_unit(unit):
    ev = ONE_EV[unit]
    material = {"model": "lorentz_drude", "unit": unit, "eps_inf": 3, "plasma": 9 * ev,
                "damping": 0.07 * ev,
                "oscillators": [{"delta_eps": 1.1, "frequency": 2.7 * ev, "damping": 0.4 * ev}]}
    wanted = [3 - 81 / (w * w + 0.07j * w) + 1.1 * 2.7 ** 2 / (2.7 ** 2 - w * w - 0.4j * w)
              for w in (EV_NM / nm for nm in AT)]
    assert permittivities(evaluate(material, AT)) == pytest.approx(wanted, rel=1e-12)


def test_poles():
    p, r = 2.5 - 0.3j, -2 + 0.1j
    material = {"model": "poles", "unit": "eV", "eps_inf": 2, "poles": [
        {"pole": {"re": p.real, "im": p.imag}, "residue": {"re": r.real, "im": r.imag}}]}
    wanted = [2 + r / (w - p) - r.conjugate() / (w + p.conjugate())
              for w in (EV_NM / nm for nm in AT)]
    assert permittivities(evaluate(material, AT)) == pytest.approx(wanted, rel=1e-12)


# Rows of refractiveindex.info's tabulation of Rakić's Lorentz-Drude fits.
@pytest.mark.parametrize("name, um, index", [
    ("Au", 0.2777, 1.3759 + 1.7011j), ("Au", 5.6258, 4.2672 + 34.691j),
    ("Ag", 0.25289, 0.50049 + 1.3472j), ("Ag", 11.019, 14.175 + 69.108j),
    ("Al", 235.92, 459.13 + 511.19j), ("Al", 0.065702, 0.60985 + 0.012273j),
    ("Cu", 0.2198, 1.2707 + 1.9041j), ("Cu", 10.959, 9.6017 + 70.251j)])
def test_presets(name, um, index):
    reply = evaluate(name, um, "um")
    assert indices(reply) == pytest.approx([index], rel=2e-4)
    assert codes(reply) == ["outside_material_range"] * (name == "Al")


def test_each_listed_definition_is_its_preset(daemon):
    presets = [m for m in daemon.get("/v1/materials").json["materials"] if m["source"]]
    assert [preset["name"] for preset in presets] == list(PAGES)
    for preset in presets:
        widest = preset["models"][-1]
        assert all(preset[key] == widest[key] for key in ("material", "source", "wavelength_range"))
        for model in preset["models"]:
            low, high = model["wavelength_range"]
            assert widest["wavelength_range"][0] <= low < high <= widest["wavelength_range"][1]
            at = {"from": low, "to": high, "points": 5}
            named, defined = (
                daemon.post("/v1/materials/evaluate", request(material, at, "um")).expect(200).json
                for material in (preset["name"], model["material"]))
            assert permittivities(defined) == pytest.approx(permittivities(named), rel=1e-9)
            assert named["source"] == model["source"] and codes(defined) == []
            assert model["lossless"] == all(eps.imag == 0 for eps in permittivities(named))


@pytest.mark.parametrize("body, pointer", [
    (request("pec", 500), "/material"), (request("Au", [500, 0]), "/wavelengths"),
    (request("Au", 1, "none"), "/material")])
def test_bad_requests(body, pointer):
    assert list(faults(body, "material")) == [pointer]


@pytest.mark.parametrize("name", ["Au", "Ag", "Al", "Cu"])
def test_a_sampled_preset_is_recovered(name):
    reply = evaluate({"model": "table", "rows": rows_of(name, 250, 6000, 200)}, span(500, 1500))
    wanted = permittivities(evaluate(name, span(500, 1500)))
    assert permittivities(reply) == pytest.approx(wanted, rel=3e-4) and codes(reply) == []
    # The reported model is a valid, passive material with the same values.
    again = evaluate(reply["fit"]["material"], span(500, 1500))
    assert permittivities(again) == pytest.approx(permittivities(reply), rel=1e-9)


def test_tabulated_gold_has_the_resonances_of_the_preset():
    """The table is laid out as refractiveindex.info's Au/Rakic-LD: 200 rows of five digits."""
    rows = rows_of("Au", 247.97, 6199.2, 200)
    page = "DATA:\n  - type: tabulated nk\n    data: |\n" + "".join(
        f"        {w:.4e} {n:.4e} {k:.4e}\n" for w, n, k in rows)
    spec = json.loads((ROOT / "tests/spec/sensor-on-glass.json").read_text())
    result = solve(changed(spec, {"/materials/Au": table(page)}))
    assert result["points"][0]["complete"] and result["fits"]["Au"]["poles"] > 0
    assert result_ks(result) == pytest.approx(SENSOR_ON_GLASS, rel=2e-5)


@pytest.mark.parametrize("name", JOHNSON_CHRISTY)
def test_measured_metals_are_fitted_passively(name):
    rows = JOHNSON_CHRISTY[name]
    fit = evaluate({"model": "table", "rows": rows}, span(600, 1200))["fit"]
    inside = [row for row in rows if 0.58 < row[0] < 1.22]
    fitted = permittivities(evaluate(fit["material"], [1000 * w for w, _, _ in inside]))
    errors = [abs(eps / complex(n, k) ** 2 - 1) for eps, (_, n, k) in zip(fitted, inside)]
    assert max(errors) < 0.02 and fit["max_error"] == pytest.approx(max(errors))
    everywhere = [10 ** (i / 200) for i in range(1400)]
    assert min(eps.imag for eps in permittivities(evaluate(fit["material"], everywhere))) > 0


@pytest.mark.parametrize("seed", range(4))
def test_noise_is_not_fitted_with_poles_in_the_region(seed):
    noise = random.Random(seed)
    rows = [[w, n * noise.gauss(1, 0.05), k * noise.gauss(1, 0.002)]
            for w, n, k in rows_of("Ag", 400, 2000, 20 * 3 ** seed)]
    reply = accepted(changed("sensor", {"/materials/Au": {"model": "table", "rows": rows}}))
    model = reply["fits"]["Au"]["material"]
    assert "fit_singularity_in_region" not in codes(reply) and len(model["poles"]) <= 4
    assert permittivities(evaluate(model, span(810, 1100))) == pytest.approx(
        permittivities(evaluate("Ag", span(810, 1100))), rel=0.01)


def test_a_line_in_the_region_is_found_and_reported():
    dye = {"model": "lorentz_drude", "unit": "eV", "eps_inf": 2.2,
           "oscillators": [{"delta_eps": 0.01, "frequency": EV_NM / 950, "damping": 0.02}]}
    glass = {"model": "table", "rows": rows_of(dye, 700, 1300, 300)}
    reply = accepted(changed("sensor", {"/materials/glass": glass}))
    pole, = reply["fits"]["glass"]["material"]["poles"]
    assert pole["pole"]["im"] == pytest.approx(-0.01 * ONE_EV["k"], rel=1e-3)
    assert codes(reply) == ["fit_singularity_in_region", "hard_region"]


def test_two_rows_are_joined_smoothly():
    reply = evaluate({"model": "table", "rows": [[0.4, 1.47], [1.6, 1.44]]}, span(400, 1600))
    n = [value["n"] for value in reply["values"]]
    assert n == sorted(n, reverse=True) and [n[0], n[-1]] == pytest.approx([1.47, 1.44], abs=1e-4)


def test_data_that_no_passive_material_has_get_a_warning():
    rows = [[w / 10, 1.3 + w / 20] for w in range(4, 17)]
    assert "poor_fit" in codes(evaluate({"model": "table", "rows": rows}, span(400, 1600)))


def test_gain_is_fitted_when_allowed():
    gain = {"model": "lorentz_drude", "unit": "eV", "eps_inf": 12, "allow_gain": True,
            "oscillators": [{"delta_eps": -0.01, "frequency": 0.8, "damping": 0.1}]}
    material = {"model": "table", "rows": rows_of(gain, 1200, 2000, 60), "allow_gain": True}
    assert permittivities(evaluate(material, span(1300, 1800))) == pytest.approx(
        permittivities(evaluate(gain, span(1300, 1800))), rel=1e-4)


def test_a_table_must_cover_the_whole_sweep():
    changes = {"/materials/glass": {"model": "table", "rows": [[0.8, 1.5], [1.2, 1.5]]},
               "/sweep": {"pointer": "/region/wavelength/1", "values": [1100, 1300]}}
    assert "does not cover" in faults(changed("sensor", changes))["/materials/glass"]
