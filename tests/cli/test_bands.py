"""Bands: an even and an odd one of a symmetric slab, which cross without coupling, and those of
the gold slit, which begin and end."""

import numpy as np
import pytest

from cli.outputs import (Plot, Samples, assert_same_modes, job_folder, load, number, solve_into,
                         succeed)
from support import example

SLAB = {
    "length_unit": "none", "polarization": "Ez",
    "materials": {"slab": {"model": "constant", "n": 3}, "fill": {"model": "constant", "n": 2.8}},
    "geometry": {"period": 1, "layers": [
        {"material": "slab", "thickness": 1, "slits": [{"width": 0.3, "material": "fill"}]}]},
    "kappa": {"from": 2.1, "to": 2.8, "points": 8},
    "region": {"re": [1.3, 1.7], "im": [-0.01, 0]},
    "solver": {"tolerance": 1e-4},
}
THICKNESS = {"pointer": "/geometry/layers/0/thickness", "values": [0.9, 1.1, 0.95, 1.05, 1]}
HEIGHTS = np.linspace(0.02, 0.98, 25)


def fields(folder, result):
    """By point and band: the mode and its field in the slit, in units of the thickness."""
    return [{mode["band"]: (mode, Samples(folder, p, m).along_y(
        0.5, HEIGHTS * (point["parameter"] or 1)))
        for m, mode in enumerate(point["resonances"])} for p, point in enumerate(result["points"])]


def assert_two_bands_cross(points):
    assert all(sorted(point) == [0, 1] for point in points)
    gaps = [point[0][0]["k"]["re"] - point[1][0]["k"]["re"] for point in points]
    assert gaps[0] * gaps[-1] < 0
    parities = []
    for band in (0, 1):
        lines = [point[band][1] / np.linalg.norm(point[band][1]) for point in points]
        parities.append({round(np.vdot(line, line[::-1]).real, 1) for line in lines})
        for line, following in zip(lines, lines[1:]):
            assert abs(np.angle(np.vdot(line, following))) < 0.3
    assert parities in ([{1}, {-1}], [{-1}, {1}])


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slab")
    return folder, solve_into(folder, SLAB, "--fields", "none")


def test_numbers_and_phases_go_through_a_crossing(whole):
    assert_two_bands_cross(fields(*whole))


def test_and_through_the_seams_of_a_split_job(whole, tmp_path):
    job_folder(tmp_path, SLAB)
    for part in (2, 0, 3, 1):
        succeed("run", tmp_path, "--part", f"{part}/4")
    succeed("merge", tmp_path)
    merged = load(tmp_path / "result.json")
    assert_same_modes(merged, whole[1])
    assert_two_bands_cross(fields(tmp_path, merged))


def test_and_along_a_sweep_given_in_any_order(tmp_path):
    result = solve_into(tmp_path, {**SLAB, "kappa": 2.26, "sweep": THICKNESS}, "--fields", "none")
    points = fields(tmp_path, result)
    assert_two_bands_cross([points[p] for p in np.argsort(THICKNESS["values"])])
    plot = Plot(tmp_path)
    assert "layer 0 thickness" in plot.texts
    assert plot.bottom_axis()(plot.dots()[::2, 0]) == pytest.approx(
        sorted(THICKNESS["values"]), abs=1e-3)


def test_the_diagram_shows_the_modes_where_they_are(whole):
    folder, result = whole
    plot = Plot(folder)
    x, y = plot.dots().T
    kappas, ks = np.array([(point["kappa"], number(mode["k"]).real)
                           for point in result["points"] for mode in point["resonances"]]).T
    assert plot.bottom_axis()(x) == pytest.approx(kappas / np.pi, abs=1e-3)
    assert plot.left_axis()(y) == pytest.approx(ks, abs=1e-3)
    assert {"guided", "no decay resolved"} <= set(plot.texts)
    for band, (x, y) in plot.band_numbers().items():
        point = result["points"][np.argmin(abs(kappas[::2] / np.pi - plot.bottom_axis()(x)))]
        assert min(point["resonances"],
                   key=lambda mode: abs(mode["k"]["re"] - plot.left_axis()(y)))["band"] == band
    assert sorted(plot.band_numbers()) == [0, 1]


def test_each_value_of_a_sweep_gets_a_panel_and_the_same_bands(tmp_path):
    spec = {**SLAB, "kappa": [2.2, 2.45, 2.7], "sweep": {**THICKNESS, "values": [0.98, 1.02]}}
    result = solve_into(tmp_path, spec, "--fields", "none")
    bands = [[mode["band"] for mode in point["resonances"]] for point in result["points"]]
    assert bands[0] == bands[3] == [0, 1] and bands[2] == bands[5] == [1, 0]
    assert {"layer 0 thickness = 0.98", "layer 0 thickness = 1.02"} <= set(Plot(tmp_path).texts)


def gold(kappas, re, **more):
    return {**example("gold-slit"), "kappa": {"unit": "pi/d", "values": kappas},
            "region": {"re": re, "im": [-0.1, 0]}, "solver": {"tolerance": 1e-3}, **more}


def parity(folder, point, mode):
    line = Samples(folder, point, mode).along_y(0.5, HEIGHTS)
    return round((np.vdot(line, line[::-1]) / np.vdot(line, line)).real)


def test_bands_that_enter_leave_and_end_at_the_light_line(tmp_path):
    """The leaky slit mode ends on the cut, beside a guided one of the same parity that came in from
    below. An odd surface mode is born at the light line and leaves through the top."""
    result = solve_into(tmp_path, gold([0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4], [0.5, 1.02]),
                        "--fields", "none")
    bands = {}
    for p, point in enumerate(result["points"]):
        assert point["complete"]
        for m, mode in enumerate(point["resonances"]):
            bands.setdefault(mode["band"], []).append((p, mode["kind"], parity(tmp_path, p, m)))
    assert bands == {0: [(p, "leaky", 1) for p in range(4)],
                     1: [(p, "guided", 1) for p in range(2, 7)],
                     2: [(p, "guided", -1) for p in (3, 4)]}


def test_a_slit_mode_stays_real_across_zone_edges_and_mirrors(tmp_path):
    kappas = [i / 4 for i in (0, 1, 3, 4, 5, 7, 8, 9, -1, -3, -4, -5)]
    result = solve_into(tmp_path, gold(kappas, [1.77, 1.79]), "--fields", "none")
    centres = []
    for p, point in enumerate(result["points"]):
        assert [mode["band"] for mode in point["resonances"]] == [0]
        centres.append(Samples(tmp_path, p, 0).along_y(0.5, 0.5))
    assert abs(centres[0].real) > 0.9
    assert centres == pytest.approx([centres[0]] * len(kappas), abs=0.1)


def test_numbers_follow_the_nodes_while_the_slit_widens(tmp_path):
    """The mesh changes with the width, three modes leave the region, and the lowest enters it."""
    sweep = {"pointer": "/geometry/layers/0/slits/0/width", "values": [0.03, 0.04, 0.055, 0.07]}
    result = solve_into(tmp_path, gold([1], [0.72, 1.93], sweep=sweep), "--fields", "none")
    nodes = {}
    for p, point in enumerate(result["points"]):
        for m, mode in enumerate(point["resonances"]):
            line = Samples(tmp_path, p, m).along_y(0.5, np.linspace(0.05, 0.95, 90)).real
            nodes.setdefault(mode["band"], []).append(np.count_nonzero(np.diff(line > 0)))
    assert nodes == {0: [1] * 4, 1: [2] * 3, 2: [3] * 2, 3: [4], 4: [0] * 3}
