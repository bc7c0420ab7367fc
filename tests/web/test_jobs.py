"""Running jobs on the page, and reading their results."""

import json
import math

import pytest
from selenium.webdriver import Keys

from api.control import finished_points, folder_of, half_done
from support import example
from support.freeze import step_until
from support.specs import cavity, quick, slow
from web.browser import field
from web.plots import LOOSE, column, open_job, save, shown_field

MARKUP = '<img src=x onerror="document.title=1"><b>bold</b> & </h1>'


def test_from_an_example_through_a_mistake_to_a_field(page, daemon):
    page.open(daemon.url)
    page.choose("#example", "Paper: gold slit, bands")
    page.type(field("/name"), MARKUP)
    page.type(field("/kappa/from"), "0.8")
    page.type(field("/kappa/points"), "3")
    page.type(field("/region/re/1"), "1.5")

    thickness = field("/geometry/layers/0/thickness")
    page.type(thickness, "-1")
    fault = page.find(f"{thickness}[aria-invalid]").get_attribute("aria-describedby")
    assert page.find(f"#{fault}").is_displayed()
    page.type(thickness, "1")
    page.find("#verdict[data-state=valid]")
    assert not page.all(".form .fault")

    page.press("Solve")
    page.find(".badge.succeeded")
    page.find("#field image")
    assert len(page.all("#bands circle.mode")) == 6
    page.click("//*[@id='bands']//*[@class='mode'][6]")
    page.expect("#mode-facts", "k = 1.4029")
    assert page.driver.current_url.endswith("/2/1")
    page.expect("#mode-facts", "odd about y = 0.5")

    # The second mode has two bright lobes in the slit, with a node between them.
    picture = shown_field(page)
    along_slit = picture[:, picture.mean(axis=0).argmax()]
    middle = len(along_slit) // 2
    assert min(along_slit[:middle].max(), along_slit[middle:].max()) > 200
    assert picture[middle, picture.shape[1] // 8] < 50

    assert page.texts("h1 bdi") == [MARKUP] and page.driver.title == f"{MARKUP} · Fano"
    assert len(page.download("CSV", "*.csv").splitlines()) == 7
    assert b"<svg" in page.download("SVG", "*.svg")
    assert b"<VTKFile" in page.download("VTU", "*-point2-mode1.vtu")

    page.driver.refresh()
    page.expect("#mode-facts", "k = 1.4029")
    page.press("Jobs")
    page.expect("#jobs a", MARKUP)
    assert not page.all("main img, main b")


def test_a_corner_threshold_is_drawn_and_listed(page, daemon):
    job_id = daemon.submit(quick())
    daemon.result(job_id)
    page.open(daemon.url)
    page.script("""
        const fetched = window.fetch, end = JSON.stringify(arguments[0]);
        window.fetch = async (...request) => {
          const reply = await fetched(...request);
          if (!reply.url.endsWith("/result")) return reply;
          const text = await reply.text();
          return new Response(text.replace('"corner_thresholds":[', "$&" + end), reply);
        };
        location.hash = arguments[1];""",
                {"k": {"re": 2.9, "im": -0.01}, "materials": ["gold", "air"]}, f"#/jobs/{job_id}")
    page.press("Complex plane")
    page.find(".corner-threshold title")
    page.expect("main", "Threshold of a corner (gold, air)")


def test_the_keyboard_alone_submits_and_follows_a_band(page, daemon):
    page.open(daemon.url)
    spec = quick(kappa={"unit": "pi/d", "values": [0.8, 0.9, 1]})
    page.find("#verdict[data-state=valid]")
    page.script("sessionStorage.setItem('fano-draft', arguments[0])", json.dumps(spec))
    page.driver.refresh()
    page.find("#verdict[data-state=valid]")

    def tab_to(identifier):
        for _ in range(80):
            page.keys(Keys.TAB)
            if page.script("return document.activeElement.id") == identifier:
                return
        raise AssertionError(f"Tab never reaches {identifier}")

    tab_to("submit")
    page.keys(Keys.ENTER)
    page.expect("#mode-facts", "κ = 0.8 ")
    tab_to("bands")
    page.keys(Keys.RIGHT, Keys.RIGHT)
    page.expect("#mode-facts", "κ = 1 ")


def test_points_arrive_while_a_job_runs_until_it_is_cancelled_rerun_and_deleted(page, daemon):
    job_id, pid = half_done(daemon, daemon, slow(name="long"))
    first = finished_points(daemon, job_id)
    page.open(f"{daemon.url}/#/jobs/{job_id}")
    page.find("#progress progress[value]")
    page.find("#bands circle.mode")
    page.expect("#modes h2", f"{len(first)} ")
    seen = page.texts("#modes h2")
    step_until(lambda: finished_points(daemon, job_id) != first, pid, folder_of(daemon, job_id))
    page.until(lambda: page.texts("#modes h2") != seen, "more modes")
    page.press("Cancel")
    page.find(".badge.cancelled")

    page.press("Rerun")
    page.until(lambda: job_id not in page.driver.current_url, "the new job")
    again = page.driver.current_url.split("/")[-1]
    assert daemon.get(f"/v1/jobs/{again}/spec").json == slow(name="long")
    page.press("Jobs")
    page.click(field(f"Cancel {again}"))
    page.click(field(f"Rerun {again}") + " ~ " + field(f"Delete {again}"))
    page.driver.switch_to.alert.accept()
    page.until(lambda: not page.all(field(again)), "the row to go")
    daemon.get(f"/v1/jobs/{again}").expect(404)

    page.click(field(f"Edit {job_id}"))
    assert page.find(field("/sweep/points")).get_property("value") == str(
        slow()["sweep"]["points"])


def test_one_kappa_shows_the_plane_its_indicators_and_a_table_that_sorts(page, daemon):
    spec = {**example("pec-slit-wide-window"), "solver": {"disks": [10, 8], "tolerance": 1e-3}}
    point, = open_job(page, daemon, spec)["points"]
    ks = [mode["k"]["re"] for mode in point["resonances"]]
    page.press("wavelength")
    assert column(page, "Re k") == pytest.approx(ks[::-1])
    page.press("wavelength")
    assert column(page, "Re k") == pytest.approx(ks)

    picture = shown_field(page)
    rows, columns = picture.shape
    assert 135 < picture[rows // 2, columns // 8] < 155, "the conductor is grey, not a zero field"
    assert picture[rows // 2, columns // 2] > 200
    assert not page.find("#disks").is_displayed()
    page.press("Complex plane")
    assert page.script("""const [name] = [...document.querySelectorAll('#plane text.label')]
        .filter((text) => text.textContent === 'Im k');
        return [...document.querySelectorAll('#plane text.end')].every((tick) =>
            tick.getBoundingClientRect().left >= name.getBoundingClientRect().right)""")
    page.click("#disks")
    assert len(page.all("#plane .chart .indicator")) == len(point["indicators"]) == 80


def test_gaps_and_suspects_are_shown_with_their_reasons(page, daemon):
    spec = {**example("sheet-metal"), "region": {"center": {"re": 0.707, "im": 0}, "radius": 0.002},
            "solver": {"tolerance": 1e-2}}
    point, = open_job(page, daemon, spec)["points"]
    page.expect("#notes", "not searched at 1 of 1")
    page.expect("#field", "No mode was found")
    assert len(page.all("#bands .chart .gap")) == len(point["unsearched"])
    page.press("Complex plane")
    assert len(page.all("#plane .chart .gap")) == len(point["unsearched"]) > 0
    assert len(page.all("#plane .chart .suspect")) == len(point["suspects"])
    for finding in point["unsearched"] + point["suspects"]:
        page.expect("#findings li", finding["detail"])


def test_a_sweep_shows_its_sensitivities(page, daemon):
    spec = example("sensor-sweep")
    result = open_job(page, daemon, {**spec, "sweep": {**spec["sweep"], "points": 2}, **LOOSE})
    page.expect("#bands text", "layer 1 slit 1 width (nm)")
    assert column(page, "nm/RIU, water") == pytest.approx(
        [mode["nm_per_riu"]["water"] for point in result["points"] for mode in point["resonances"]],
        rel=1e-4)
    shift = result["points"][0]["resonances"][0]["nm_per_riu"]["glass"]
    page.expect("#derivatives li", f"glass: {shift:.4g} nm/RIU")


def test_a_sweep_with_several_kappas_shows_one_value_at_a_time(page, daemon):
    sweep = {"pointer": "/geometry/layers/0/thickness", "values": [1, 1.05]}
    kappa = {"unit": "pi/d", "values": [0.8, 0.9, 1]}
    points = open_job(page, daemon, quick(kappa=kappa, sweep=sweep, sensitivities=True))["points"]
    page.expect("#derivatives li", "group index")
    page.choose(field("at /geometry/layers/0/thickness"), "1.05")
    titles = page.texts("#bands circle.mode title")
    assert [float(title.split()[2].rstrip(",")) for title in titles] == pytest.approx(
        [point["resonances"][0]["wavelength"] for point in points[3:]], rel=1e-5)


def test_a_spectrum_over_many_angles_is_a_map(page, daemon):
    spectrum = {"wavelengths": {"values": [950, 1000]}, "angle": {"from": 0, "to": 2, "points": 11}}
    open_job(page, daemon, {**example("sensor-spectrum"), "spectrum": spectrum, **LOOSE})
    page.find("#spectrum .chart image")
    page.choose("//label[contains(., 'As')]/select", "curves")
    assert len(page.all("#spectrum .chart .curve")) == 11


def test_a_spectrum_shows_its_curves_and_orders(page, daemon):
    spectrum = {"wavelengths": {"from": 850, "to": 1000, "points": 4}, "angle": 0}
    rows = open_job(page, daemon, {**example("sensor-spectrum"), "spectrum": spectrum, **LOOSE})
    page.find("#spectrum .chart")
    assert len(page.all("#spectrum > .chart .curve")) == 3
    assert column(page, "T(0)", "main") == pytest.approx(
        [row["transmitted"]["0"] for row in rows["spectrum"]], rel=1e-5)


def test_a_click_on_a_spectrum_shows_the_field_there(page, daemon):
    spec = {**example("sensor-spectrum"), **LOOSE, "probes": [[300, 50]],
            "spectrum": {"wavelengths": [900, 950, 1000], "angle": 0}}
    row = open_job(page, daemon, spec)["spectrum"][1]
    page.find("#phases .chart .curve")
    assert column(page, "phase of r(0) (°)", "main")[1] == pytest.approx(
        math.degrees(math.atan2(row["r"]["0"]["im"], row["r"]["0"]["re"])), rel=1e-5)
    page.click("#spectrum .chart")
    page.expect("#mode-facts", "950")
    page.expect("#field-peak", "Largest |E|/|E₀|")
    page.expect("#derivatives", "|E| at (300, 50)")
    page.choose("#field-part", "|E|")
    page.choose("#field-periods", "3")
    page.expect("#field .chart text", "1000")
    assert save(page, "field", "PNG", "*-point1-field.png").startswith(b"\x89PNG")


def test_lines_are_marked_listed_and_shown_close_up(page, daemon):
    result = open_job(page, daemon, cavity(list(range(11))))
    page.find("#spectrum .band.over-map")
    centres = [lines["resonances"][0]["wavelength"] for lines in result["lines"]]
    assert column(page, "wavelength", "#lines") == pytest.approx(centres, rel=1e-7)
    page.click("#lines tbody tr:nth-child(3) td")
    page.find("#spectrum .chart .line-mark")
    assert len(page.all("#spectrum .chart .curve")) == 1
    page.expect(".facts", f"wavelength {centres[2]:.9g}")
    page.press("Whole range")
    page.find("#spectrum .band.over-map")


def test_a_gap_in_the_search_for_lines_is_said(page, daemon):
    open_job(page, daemon, {**cavity([0]), "solver": {"max_seconds": 1e-4}})
    page.expect(".banner.warn", "Spectrum wavelengths: The search for lines has a gap")


def test_no_view_is_wider_than_a_phone(page, daemon):
    page.resize(360, 700)
    open_job(page, daemon, quick(name="w" * 100, kappa={"unit": "pi/d", "values": [0.9, 1]}))
    for link, ready in [(None, "#field image"), ("Jobs", "#jobs"), ("New job", ".cell"),
                        ("Manual", "article table")]:
        if link:
            page.press(link)
        page.find(ready)
        assert page.script("return document.documentElement.scrollWidth") <= 360, ready


def test_a_token_is_asked_for_checked_and_forgotten(page, start_daemon):
    daemon = start_daemon()
    token = daemon.add_token("ada")
    job_id = daemon.with_token(token).submit(quick())
    page.open(f"{daemon.url}/#/jobs/{job_id}")
    page.find("dialog[open]")
    page.type("#token", "wrong" + Keys.ENTER)
    page.expect("dialog[open] .fault", "does not accept")
    assert all("401" in error for error in page.errors())
    page.type("#token", f" {token} " + Keys.ENTER)
    page.find("#field image")
    assert page.download("CSV", "*.csv")
    page.press("Token")
    page.press("Forget")
    page.expect("main", "needs a token")
    assert page.script("return localStorage.length") == 0


def test_the_policy_allows_no_inline_code_and_no_other_origin(daemon):
    policy = daemon.get("/").headers["Content-Security-Policy"]
    assert "default-src" in policy
    assert not any(word in policy for word in ("unsafe", "*", "http"))
