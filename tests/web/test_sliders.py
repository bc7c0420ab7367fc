"""Sliders, which solve the draft again with no job."""

import json

from selenium.webdriver import Keys

from support import solve
from web.browser import field
from web.plots import LOOSE, open_job

PLASMON = {"length_unit": "nm", "geometry": {"period": 700, "below": "Au"}, **LOOSE,
           "kappa": {"unit": "pi/d", "values": [0.2]}, "region": {"wavelength": [750, 900]}}

# Holds every preview back until it is let go, and lists the periods that were asked for.
HOLD = """
const fetched = window.fetch, held = new Promise((resolve) => (window.release = resolve));
window.asked = [];
window.fetch = async (path, options) => {
  if (path.startsWith("v1/preview")) {
    asked.push(JSON.parse(options.body).geometry.period);
    await held;
  }
  return fetched(path, options);
};"""


def test_a_slider_ends_on_the_result_of_its_last_value_and_makes_no_job(page, start_daemon):
    daemon = start_daemon()
    open_job(page, daemon, PLASMON)
    page.press("Sliders")
    page.choose(field("add slider"), "period")
    page.find("#preview:not([aria-busy]) circle.mode")
    page.script(HOLD)
    page.keys(*[Keys.RIGHT] * 5)
    assert page.find(field("/geometry/period")).get_property("value") == "705"
    page.script("release()")
    moved = json.loads(page.script("return sessionStorage.getItem('fano-draft')"))
    mode, = solve(moved, "--threads", 1)["points"][0]["resonances"]
    page.expect("#preview:not([aria-busy])", f"λ = {mode['wavelength']:.6g} nm")
    assert page.script("return asked") == [701, 705]
    assert len(daemon.get("/v1/jobs").json["jobs"]) == 1

    page.choose(field("series /kappa"), "a range")
    page.type(field("/kappa/points"), "9000")
    page.type(field("/region/wavelength/0"), "250")
    page.choose(field("/sweep/pointer"), "period")
    page.expect("#preview", "submit it as a job")
    assert not page.find("#bands").is_displayed()
