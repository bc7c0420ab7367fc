"""Writing a spec on the page."""

import json

import pytest
from selenium.webdriver import Keys

from support import example
from web.browser import field
from web.drafts import VALID, draft

INVALID = "#verdict[data-state=invalid]"
WIDTH = "/geometry/layers/0/slits/0/width"


@pytest.fixture
def editor(page, daemon):
    page.open(daemon.url)
    page.find(VALID)
    return page


def open_file(page, path, data):
    path.write_bytes(data)
    before = page.script("return sessionStorage.getItem('fano-draft')")
    page.find(".title input[type=file]").send_keys(str(path))
    page.until(lambda: page.script("return sessionStorage.getItem('fano-draft')") != before, path)


def resolved(daemon, spec):
    return daemon.post("/v1/validate", spec).expect(200).json["spec"]


def shortest(value):
    """The form spells out a series as an object, and a real number as a complex one."""
    if isinstance(value, list) and len(value) == 1:
        return shortest(value[0])
    if not isinstance(value, dict):
        return value
    if value.get("values") == [0] and value.keys() <= {"unit", "values"}:
        return 0
    if value.keys() == {"values"}:
        return shortest(value["values"])
    if value.keys() == {"re", "im"} and value["im"] == 0:
        return value["re"]
    return {name: shortest(member) for name, member in value.items()}


def test_the_form_leaves_the_meaning_of_every_example_alone(editor, daemon):
    for entry in daemon.get("/web/examples.json").json:
        editor.choose("#example", entry["title"])
        editor.find(VALID)
        ours, theirs = resolved(daemon, draft(editor)), resolved(daemon, entry["spec"])
        assert shortest(ours) == shortest(theirs), entry["title"]


def test_the_cell_is_drawn_to_scale_as_one_types(editor):
    editor.type(field(WIDTH), "250")
    sizes = editor.script("""return [...document.querySelectorAll('#cell g path')]
        .map((path) => path.getBoundingClientRect()).map((box) => box.width / box.height)""")
    assert sizes[-1] == pytest.approx(250 / 100, rel=0.01)
    assert "unknowns" in editor.find(VALID).text


def test_a_groove_flares_only_at_its_mouth(editor):
    editor.type(field(WIDTH.replace("width", "corner_radius")), "20")
    editor.choose(field("/geometry/below"), "Au")
    top, bottom = editor.script("""
        const slit = [...document.querySelectorAll('#cell g path')].at(-1);
        const { x, y, width, height } = slit.getBBox();
        return [y + height - 1, y + 1].map((level) => [10, 21, width / 2].map(
            (step) => slit.isPointInFill(new DOMPoint(x + step, level))))""")
    assert (top, bottom) == ([True, True, True], [False, False, True])


@pytest.mark.parametrize("typed, value", [
    ("120,5", 120.5), (" 1.2e2 ", 120), ("1,200", "1,200"), ("120 nm", "120 nm"), ("0x10", "0x10")])
def test_a_number_is_taken_as_typed_or_refused_at_its_field(editor, typed, value):
    editor.type(field(WIDTH), typed)
    editor.find(INVALID if isinstance(value, str) else VALID)
    assert draft(editor)["geometry"]["layers"][0]["slits"][0]["width"] == value
    assert bool(editor.all(f'[data-pointer="{WIDTH}"] .fault')) == isinstance(value, str)


def test_every_kind_of_part_can_be_added_and_is_valid_from_the_start(editor):
    steps = [
        lambda: editor.press("Add slit"),
        lambda: editor.choose(field("walls /geometry/layers/0/slits/0"), "sloped"),
        lambda: editor.press("Add layer"),
        lambda: editor.press("Add shape"),
        *(lambda kind=kind: editor.choose(field("/geometry/shapes/0/type"), kind)
          for kind in ("rectangle", "ellipse", "profile")),
        lambda: editor.choose(field("curve /geometry/shapes/0"), "spline"),
        lambda: editor.choose(field("/geometry/shapes/0/type"), "polygon"),
        lambda: editor.press("Add repeated layers"),
        lambda: editor.press("Add material"),
        *(lambda kind=kind: editor.choose(field("/materials/1/model"), kind)
          for kind in ("Drude", "Lorentz-Drude", "anisotropic", "constant")),
        *(lambda kind=kind: editor.choose(field("region"), kind) for kind in ("disk", "rectangle")),
        lambda: editor.choose(field("series /kappa"), "listed"),
        lambda: editor.choose(field("held"), "angle"),
        lambda: editor.choose(field("series /angle"), "a range"),
        lambda: editor.choose(field("/sweep/pointer"), "layer 1 thickness"),
        lambda: editor.choose(field("/task"), "spectrum"),
        lambda: editor.choose(field("series /spectrum/angle"), "listed"),
        lambda: editor.choose(field("series /spectrum/wavelengths"), "a range"),
        lambda: editor.choose(field("series /spectrum/wavelengths"), "chosen by Fano"),
        lambda: editor.choose(field("/polarization"), "s and p"),
        lambda: editor.choose(field("conical"), "conical"),
        lambda: editor.choose(field("/task"), "resonances"),
        lambda: editor.choose(field("held"), "κ"),
        lambda: editor.choose(field("conical"), "conical"),
        lambda: editor.choose(field("/task"), "propagation"),
        lambda: editor.press("Add sheet"),
        lambda: editor.click("[aria-label='Remove shape 1']"),
    ]
    for step in steps:
        before = draft(editor)
        step()
        verdict = editor.find(f"{VALID}, {INVALID}").text
        assert verdict.startswith("Ready") and draft(editor) != before, verdict


def test_a_renamed_material_keeps_its_uses(editor):
    editor.type(field("name 0"), "BK7/~" + Keys.TAB)
    editor.until(lambda: draft(editor)["geometry"]["below"] == "BK7/~", "the new name")
    editor.find(VALID)
    assert editor.driver.switch_to.active_element.get_attribute("data-key") == "/materials/0/model"


def test_a_table_and_a_spec_are_read_from_files_in_utf_16(editor, tmp_path):
    table = "wl;n;k\r\n" + "".join(f"{w / 10};1.5;0\r\n".replace(".", ",") for w in range(5, 17))
    (tmp_path / "glass.csv").write_bytes(table.encode("utf-16"))
    editor.choose(field("/materials/0/model"), "measured table")
    editor.find(INVALID)
    editor.find(".form input[type=file]").send_keys(str(tmp_path / "glass.csv"))
    editor.find(VALID)
    assert draft(editor)["materials"]["glass"]["text"] == table

    spec = example("gold-slit")
    spec["geometry"]["layers"] = spec["geometry"]["layers"][0]
    open_file(editor, tmp_path / "matlab.json", json.dumps(spec).encode("utf-16-le"))
    editor.find(VALID)
    assert json.loads(editor.download("Save", "gold-slit.json")) == example("gold-slit")


@pytest.mark.parametrize("text, cause", [
    ('{"a": 1,\n"b": }', "line 2"), ('{"a": 1, "a": 2}', "line 1")])
def test_json_that_the_form_cannot_hold_stays_json(editor, text, cause):
    editor.press("JSON")
    editor.type("#source", text)
    editor.press("Form")
    editor.expect(INVALID, cause)
    assert editor.find("#source").is_displayed()
    assert editor.find("#source").get_property("value") == text


def test_the_draft_outlives_a_reload(editor):
    editor.type(field("/name"), "my draft")
    editor.driver.refresh()
    assert editor.find(field("/name")).get_property("value") == "my draft"
