"""A first hour on the page: a guided-mode filter in water, of built-in materials only."""

import numpy as np
import pytest

from web.browser import field
from web.plots import add_measurement, plotted, shown_field

LAYER = "/geometry/layers/0"


def test_from_the_empty_form_to_a_filter_its_line_its_field_and_a_measurement(
        page, daemon, tmp_path):
    page.open(daemon.url)
    page.press("Empty form")
    page.expect("#verdict", "period: Give a number.")
    page.choose(field("/task"), "spectrum")
    page.choose(field("/polarization"), "Ez (TE)")
    page.type(field("/geometry/period"), "500")
    page.choose(field("/geometry/above"), "water")
    page.choose(field("/geometry/below"), "SiO2")
    page.press("Add layer")
    page.choose(field(f"{LAYER}/material"), "Si3N4")
    page.type(field(f"{LAYER}/thickness"), "150")
    page.press("Add slit")
    page.type(field(f"{LAYER}/slits/0/width"), "50")
    page.type(field("/spectrum/wavelengths/from"), "780")
    page.type(field("/spectrum/wavelengths/to"), "900")
    page.find("#verdict[data-state=valid]")
    page.press("n and k")
    page.expect("#material", "Source: K. Luke")
    page.press("Solve")

    page.find("#spectrum .chart .line-mark")
    result = daemon.result(page.driver.current_url.rpartition("/")[2])
    assert not result["spec"].get("materials")
    line, = result["lines"][0]["resonances"]
    centre, width = line["wavelength"], line["wavelength"] / line["q"]
    # The guided mode's index lies between the substrate's and the nitride's, and a lossless
    # symmetric grating reflects everything within its line.
    peak = max(result["spectrum"], key=lambda row: row["reflectance"])
    assert 1.45 < centre / 500 < 2.0 and peak["reflectance"] > 0.99
    assert abs(peak["wavelength"] - centre) < width / 2
    page.expect("#spectrum .legend", f"line at {centre:.6g} nm, {width:.3g} nm wide")
    assert page.texts("#cell .legend li") == ["water", "Si3N4", "SiO2"]

    page.click("#spectrum .chart .line-mark")
    page.expect("#mode-facts", f"wavelength {int(centre)}")
    by_height = shown_field(page).max(axis=1)
    assert by_height.max() > 2 * max(by_height[0], by_height[-1]), "it is held in the film"
    assert float(page.texts("#field-peak")[0].split()[2]) > 3

    # As a spreadsheet with a German locale saves it, in µm and percent.
    wavelengths = centre + width * np.linspace(-2, 2, 21)
    measured = 0.9 / (1 + (2 * (wavelengths - centre) / width) ** 2)
    rows = [f"{x / 1000:.8f};{100 * y:.4f}".replace(".", ",")
            for x, y in zip(wavelengths, measured)]
    add_measurement(page, tmp_path / "Probe 7.csv",
                    "\r\n".join(["Probe 7;", "Wellenlänge [µm];R [%]", *rows]).encode("utf-8-sig"))
    page.expect("#spectrum .legend", "Probe 7.csv")
    drawn = plotted(page, "spectrum")[1]["Probe 7.csv"][:, :2]
    assert drawn == pytest.approx(np.c_[wavelengths, measured], abs=1e-4)
    dots, mark = (page.script("return document.querySelector(arguments[0]).getBBox()",
                              f"#spectrum .chart {name}") for name in (".dots", ".line-mark"))
    assert dots["x"] + dots["width"] / 2 == pytest.approx(mark["x"] + mark["width"] / 2, abs=1)
