"""The total field of a spectrum's entry, and E and H in a field's files."""

import io

import meshio
import numpy as np
import pytest
from PIL import Image

from cases.known import case
from cli.outputs import check_schema, load, loads, number, solve_into, succeed
from physics.plane_waves import LitStack
from support import fano

PRISM = {
    "length_unit": "nm", "task": "spectrum",
    "materials": {"prism": {"model": "constant", "n": 1.515},
                  "silver": {"model": "constant", "n": 0.056, "k": 4.28}},
    "geometry": {"period": 300, "below": "prism",
                 "layers": [{"material": "silver", "thickness": 53}]},
    "spectrum": {"wavelengths": [633], "angle": [20, 42.8], "from": "below"},
    "sweep": {"pointer": "/geometry/layers/0/thickness", "values": [30, 53]}}


def grid(folder, *arguments):
    return loads(succeed("render", folder, *arguments, "json").stdout)


def vectors(samples):
    """By E or H, axis, y and x."""
    return np.array([[np.array(part["re"]) + 1j * np.array(part["im"]) for part in samples[name]]
                     for name in "EH"])


@pytest.mark.parametrize("polarization", ["Hz", "Ez"])
def test_every_file_of_a_prism_has_the_exact_field(tmp_path, polarization):
    spec = {**PRISM, "polarization": polarization}
    solve_into(tmp_path, spec, "--fields", "3", "--periods", "3")
    exact = LitStack(spec, 633, 42.8)
    samples = load(tmp_path / "points/3/field.json")
    x, y = np.array(samples["x"]), np.array(samples["y"])
    wanted = np.array([exact.fields(0, height) for height in y]).transpose(1, 2, 0)
    wanted = wanted[..., None] * np.exp(1j * exact.kappa * x)
    largest = np.linalg.norm(wanted[0], axis=0).max()
    assert np.ptp(x) == pytest.approx(900) and abs(vectors(samples) - wanted).max() < 1e-4 * largest
    u = wanted[1, 2] / 1.515 if polarization == "Hz" else wanted[0, 2]
    assert abs(np.array(samples["re"]) - u.real).max() < 1e-4 * largest

    peak = max(np.linalg.norm(exact.fields(0, height)[0]) for height in np.linspace(-400, 53, 907))
    assert samples["peak"]["value"] == pytest.approx(peak, rel=1e-4)
    assert samples["peak"]["clearance"] == 0
    if polarization == "Hz":
        assert peak > 14 and abs(u[-1, 0]) == pytest.approx(0.1 * abs(u).max(), rel=0.05)

    mesh = meshio.read(tmp_path / "points/3/field.vtu")
    triangles = mesh.cells_dict["triangle"]
    a, b, c = mesh.points[triangles].transpose(1, 0, 2)
    areas = np.cross(b - a, c - a)[:, 2] / 2
    assert areas.min() > 0 and areas.sum() == pytest.approx(900 * np.ptp(y))
    for triangle, material in zip(triangles[::97], mesh.cell_data["material"][0][::97]):
        at = triangle[0]
        medium = exact.names.index(samples["materials"][material])
        found = [mesh.point_data[f"{name}_re"][at] + 1j * mesh.point_data[f"{name}_im"][at]
                 for name in "EH"]
        assert abs(found - exact.fields(*mesh.points[at, :2], medium)).max() < 1e-3 * largest
    assert not (tmp_path / "points/0").exists()


@pytest.fixture(scope="module")
def slits(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slits")
    spec = case("light-amplitudes", spectrum={"wavelengths": [950], "angle": 20})
    solve_into(folder, spec)
    return folder, spec


def test_the_grid_and_the_peak_agree_with_probes(slits, tmp_path):
    folder, spec = slits
    samples = grid(folder, 0, "field", "--y", "-21,121")
    check_schema({**samples, "re": [], "im": [], "material": [],
                  **dict.fromkeys("EH", [{"re": [], "im": []}] * 3)}, "Field")
    peak = samples["peak"]
    corners = np.array([[x, y] for x in (250, 350) for y in (0, 100)])
    assert peak["clearance"] == 6
    assert np.linalg.norm(corners - peak["point"], axis=1).min() == pytest.approx(6, rel=1e-3)
    ring = [[x + 6 * np.cos(turn), y + 6 * np.sin(turn)]
            for x, y in corners for turn in np.radians(np.arange(0.01, 360, 5))]
    places = [(j, i) for j in range(1, 61, 7) for i in range(1, 161, 7)]
    probes = ring + [[samples["x"][i], samples["y"][j]] for j, i in places]
    (entry,) = solve_into(tmp_path, {**spec, "probes": probes})["spectrum"]
    found = np.array([[[number(part) for part in probe[name]] for name in "EH"]
                      for probe in entry["probes"]])
    assert peak["value"] == pytest.approx(np.linalg.norm(found[:, 0], axis=1).max(), rel=0.01)
    vectors_on_grid = vectors(samples)
    sampled = np.array([vectors_on_grid[:, :, j, i] for j, i in places])
    assert abs(sampled - found[len(ring):]).max() < 0.01 * peak["value"]


def test_the_picture_is_brightest_in_the_slit(slits):
    picture = succeed("render", slits[0], 0, "field", "png", "--y=cell", stdin=b"").stdout
    panel = np.array(Image.open(io.BytesIO(picture)).convert("RGB"), int)[124:-72, 1416:1896]
    assert abs(np.median(panel[:, :, 0], axis=0).argmax() - 240) < 45


def test_a_mode_s_probes_follow_its_band_s_phase_as_its_files_do(tmp_path):
    spec = {"length_unit": "none", "materials": {"glass": {"model": "constant", "n": 1.5}},
            "geometry": {"period": 1, "layers": [{"material": "glass", "thickness": 0.6}]},
            "kappa": [2.5, 2.6], "region": {"re": [1.8, 2.4], "im": [-0.1, 0]},
            "probes": [[0.5, 1.5]]}
    (mode,) = solve_into(tmp_path, spec, "--fields", "none")["points"][1]["resonances"]
    samples = grid(tmp_path, 1, 0, "--y", "1.5,2")
    probe = [[number(part) for part in mode["probes"][0][name]] for name in "EH"]
    assert samples["x"][80] == 0.5 and abs(probe[1][2]) > 0.1
    assert abs(vectors(samples)[:, :, 0, 80] - probe).max() < 2e-5
    tails = grid(tmp_path, 1, 0, "--y", "tails")
    assert np.hypot(tails["re"], tails["im"])[[0, -1]] == pytest.approx(0.1, rel=0.05)


def test_chosen_wavelengths_have_fields_by_their_place_in_the_result(tmp_path):
    spec = {**PRISM, "spectrum": {"wavelengths": {"from": 600, "to": 700}, "from": "below"},
            "solver": {"tolerance": 1e-3}}
    entries = solve_into(tmp_path, spec, "--fields", "3", "--y", "cell")["spectrum"]
    last = len(entries) - 1
    for index, samples in ((3, load(tmp_path / "points/3/field.json")),
                           (last, grid(tmp_path, last, "field", "--y=cell"))):
        assert all(samples[name] == entries[index][name] for name in ("wavelength", "parameter"))
        assert max(segment[1] for segment in samples["outline"]) == samples["parameter"]
    assert f"no entry {last + 1}" in fano("render", tmp_path, last + 1, "field", "png").stderr


@pytest.mark.parametrize("arguments, said", [
    ((0, 0, "png"), "ask for its `field`"), ((1, "field", "png"), "no finished point 1"),
    ((0, "field", "png", "--periods=21"), "from 1 to 20"),
    ((0, "field", "png", "--y=3,1"), "LOW below HIGH"),
    ((0, "field", "png", "--y=0,1e9"), "within 1000 periods")])
def test_refusals(slits, arguments, said):
    done = fano("render", slits[0], *arguments)
    assert done.returncode == 2 and said in done.stderr
