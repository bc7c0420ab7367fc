"""Zoom, limits, overlays and downloads; and the plots of each kind of result."""

import json
import math
from xml.etree import ElementTree

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys

from api.control import folder_of
from support.specs import cavity
from web.browser import field
from web.plots import LOOSE, add_measurement, column, open_job, plotted, save

FILM = {"length_unit": "nm", "geometry": {"period": 300, "below": "SiO2", "layers": [
    {"material": "Si3N4", "thickness": 200}]}, **LOOSE}
PLASMON = {"length_unit": "nm", "geometry": {"period": 700, "below": "Au"}, **LOOSE}


def spectrum(wavelengths, **light):
    return {**FILM, "task": "spectrum", "spectrum": {"wavelengths": wavelengths, **light}}


def overlay(page, job_id):
    page.press("Another job…")
    page.act(f"option[value='{job_id}']", lambda option: option.click())
    page.find(".overlays li")


def test_what_is_saved_is_what_is_zoomed_chosen_and_overlaid(page, daemon, tmp_path):
    in_um = {**spectrum([0.5, 0.6, 0.7]), "name": "=<b>µm</b>", "length_unit": "um", "geometry": {
        "period": 0.3, "below": "SiO2", "layers": [{"material": "Si3N4", "thickness": 0.2}]}}
    other = daemon.submit(in_um)
    daemon.result(other)
    rows = open_job(page, daemon, spectrum({"from": 400, "to": 800, "points": 9}))["spectrum"]
    page.choose(field("output"), "transmittance")
    overlay(page, other)
    page.act("#spectrum .chart", lambda chart: ActionChains(page.driver, 0).move_to_element(chart)
             .move_by_offset(-160, 0).click_and_hold().move_by_offset(370, 2).release().perform())
    page.expect("#field", "Click the spectrum")
    names, series = plotted(page, "spectrum")
    assert names == ["wavelength (nm)", "transmittance"]
    exact = np.array([[row["wavelength"], row["transmittance"]] for row in rows])
    assert series["transmittance"] == pytest.approx(exact[2:7])
    assert series["'=<b>µm</b>"] == pytest.approx(exact[2:7:2], rel=1e-4)

    page.press("Axes")
    page.type("[aria-label='x to']", "100" + Keys.ENTER)
    page.find("[aria-label='x to'][aria-invalid]")
    page.type("[aria-label='x to']", "610,5" + Keys.ENTER)
    assert plotted(page, "spectrum")[1]["transmittance"] == pytest.approx(exact[2:5])
    picture = ElementTree.fromstring(save(page, "spectrum", "SVG", "*.svg"))
    texts = [text.text for text in picture.iter("{http://www.w3.org/2000/svg}text")]
    assert texts == page.texts("#spectrum text, #spectrum li")
    curve = next(path for path in picture.iter() if path.get("class") == "curve")
    assert (curve.get("fill"), curve.get("stroke")) == ("none", "rgb(29, 79, 145)")

    add_measurement(page, tmp_path / "angles.csv", b"angle (deg),R\n0,0.1\n10,0.2")
    page.expect(".remarks", "angles.csv: not drawn, since “angle (deg)” is in degrees")
    add_measurement(page, tmp_path / "book.xlsx", b"PK\x03\x04\0\0")
    page.expect("#notice", "Save the sheet as CSV")


def test_modes_lead_with_the_users_unit_and_light_lines_come_from_the_result(page, daemon):
    spec = {**PLASMON, "kappa": {"unit": "pi/d", "values": [0.1, 0.2, 0.3]},
            "materials": {"spare_1": {"model": "constant", "n": 2}},
            "region": {"unit": "eV", "re": [1.3, 1.75], "im": [-0.05, 0]}}
    points = open_job(page, daemon, spec)["points"]
    modes = [mode for point in points for mode in point["resonances"]]
    assert column(page, "linewidth (eV)") == pytest.approx(
        [-2 * mode["k"]["im"] * 197.32698 for mode in modes], rel=1e-3)
    assert page.texts("#modes th")[3:6] == ["energy (eV)", "linewidth (eV)", "Q"]
    page.expect("#notes", "Material spare_1: the geometry does not use")
    page.choose(field("quantity"), "wavelength (nm)")
    exact = [[kappa, 700 / (1 - kappa / 2)] for kappa in (0.2, 0.3)]
    assert plotted(page, "bands")[1]["light line"][:, :2] == pytest.approx(np.array(exact))

    # A result of an earlier version lists only the thresholds in its region.
    job_id = page.driver.current_url.split("/")[-3]
    stored = folder_of(daemon, job_id) / "result.json"
    stored.write_text(stored.read_text().replace('"light_lines"', '"other_lines"'))
    assert "light_lines" not in json.dumps(daemon.result(job_id))
    page.driver.refresh()
    page.choose(field("quantity"), "wavelength (nm)")
    assert plotted(page, "bands")[1]["light line"][:, :2] == pytest.approx(np.array(exact))


def test_the_modes_of_another_job_are_marked_on_a_spectrum(page, daemon):
    spec = cavity([0])
    modes = daemon.submit({**spec, "name": "modes", "task": "resonances", "spectrum": None,
                           "region": {"wavelength": [1.8, 2.3]}})
    daemon.result(modes)
    line, = open_job(page, daemon, spec)["lines"][0]["resonances"]
    overlay(page, modes)
    assert plotted(page, "spectrum")[1]["modes"][:, 0] == pytest.approx([line["wavelength"]], 1e-3)


@pytest.mark.parametrize("light, remark", [({"azimuth": 40}, "none of its modes is at an angle"),
                                           ({"from": "below"}, "its angles are measured above")])
def test_modes_are_not_marked_for_light_from_another_direction(page, daemon, light, remark):
    modes = daemon.submit({**FILM, "angle": 10, "region": {"wavelength": [790, 900]},
                           "geometry": {**FILM["geometry"], "period": 480}})
    assert daemon.result(modes)["points"][0]["resonances"]
    open_job(page, daemon, spectrum([790, 900], angle=10, **light))
    overlay(page, modes)
    page.expect(".remarks", remark)


def test_conical_light_is_split_into_s_and_p(page, daemon):
    """A plain film reflects each part of a mixed wave as it would that part alone."""
    alone = {name: daemon.result(daemon.submit({**spectrum([600, 700], angle=50),
                                                "polarization": along}))["spectrum"]
             for name, along in (("s", "Ez"), ("p", "Hz"))}
    mixed = {"s": 0.6, "p": {"im": 0.8}}
    open_job(page, daemon, spectrum([600, 700], angle=50, azimuth=[0, 30], polarization=mixed))
    for name, share in (("s", 0.36), ("p", 0.64)):
        assert column(page, f"R{name}(0)", "main") == pytest.approx(
            [share * row["reflectance"] for row in alone[name]] * 2, abs=2e-3)
    page.expect("#spectrum", "Colour: azimuth (°)")
    page.press("Jobs")
    page.expect("#jobs", "spectrum at 2 wavelengths and 1 angle by 2 azimuths")


def test_a_conical_plasmon_has_its_share_of_each_field(page, daemon):
    """Along x it has no Ez. Turned toward z, it has some."""
    spec = {**PLASMON, "geometry": {"period": 200, "below": "Au"}, "kappa": 0.007,
            "kappa_z": [0, 0.004], "region": {"wavelength": [750, 1000]}}
    turned, = open_job(page, daemon, spec)["points"][1]["resonances"]
    plain, oblique = column(page, "share of Ez")
    assert plain == 0 < oblique == round(turned["polarization_share"]["Ez"], 3)
    assert column(page, "κz d / π") == pytest.approx([0, 0.8 / math.pi], abs=1e-6)
    page.expect("#bands text", "κz d / π")


def test_the_waves_of_a_flat_metal(page, daemon):
    wavelengths = [700, 750, 800]
    search = {"wavelengths": wavelengths,
              "kappa": {"unit": "k", "re": [1.001, 1.1], "im": [0, 0.1]}}
    open_job(page, daemon, {**PLASMON, "geometry": {"period": 200, "below": "Au"},
                            "task": "propagation", "propagation": search})
    query = {"material": "Au", "length_unit": "nm", "wavelengths": wavelengths}
    eps = np.array([complex(value["eps"]["re"], value["eps"]["im"]) for value in
                    daemon.post("/v1/materials/evaluate", query).json["values"]])
    index = np.sqrt(eps / (eps + 1))
    assert column(page, "effective index") == pytest.approx(index.real, rel=1e-4)
    page.choose(field("quantity"), "decay length (nm)")
    assert plotted(page, "bands")[1]["band 0"][:, 1] == pytest.approx(
        wavelengths / (4 * math.pi * index.imag), rel=1e-2)
    page.find("#field image")
    page.press("Complex plane")
    page.expect("#plane text", "Re κ (1/nm)")
