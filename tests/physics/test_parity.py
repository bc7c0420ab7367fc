"""Mirror lines and parities, against what is known of slabs, slits and bound states."""

import copy
import csv
import math

import numpy as np
import pytest

from cli.outputs import Samples
from physics.modes import ks, point
from physics.stack import roots_of_order
from support import example, solve

MATERIALS = {"high": {"model": "constant", "eps": 6.76}, "same": {"model": "constant", "n": 2.6},
             "other": {"model": "constant", "n": 2.60001}}


def parities(found):
    return [(mode["parity"]["x"], mode["parity"]["y"]) for mode in found["resonances"]]


def grating(*slits, thickness=0.4, material="high", kappa=0, re=(1, 5), im=-0.2, **geometry):
    layers = [{"material": material, "thickness": thickness, "slits": list(slits)}]
    return {"length_unit": "none", "polarization": "Ez", "materials": MATERIALS, "kappa": kappa,
            "geometry": {"period": 1, "layers": layers, **geometry},
            "region": {"re": list(re), "im": [im, 0]}, "solver": {"tolerance": 1e-4}}


def slit(center, width, **members):
    return {"center": center, "width": width, **members}


def polygon(*vertices, material="vacuum"):
    return {"type": "polygon", "material": material, "vertices": list(vertices)}


def ellipse(x, angle, material="vacuum"):
    return {"type": "ellipse", "material": material, "center": [x, 0.2], "angle": angle,
            "semi_axes": [0.15, 0.08]}


@pytest.mark.parametrize("spec, x, y", [
    (grating(), 0, 0.2),
    (grating(slit(-0.03, 0.2, corner_radius=0.02)), -0.03, 0.2),
    (grating(slit(0.3, 0.2), below="high"), 0.3, None),
    (grating(slit(0.3, 0.2), below="pec"), 0.3, None),
    (grating(slit(0.3, 0.2), material="vacuum", shapes=[ellipse(0.7, 0, "high")]), 0.2, 0.2),
    (grating(slit(0.3, 0.2, material="high"), material="vacuum", above="high", below="same"),
     0.3, 0.2),
    (grating({"center": 0.3, "top_width": 0.2, "bottom_width": 0.200004}), 0.3, None),
    (grating(slit(0.1, 0.1), slit(0.4, 0.1)), 0.25, 0.2),
    (grating(slit(0.1, 0.1), slit(0.4, 0.100004)), None, 0.2),
    (grating(slit(0.1, 0.1), slit(0.6, 0.2)), 0.1, 0.2),
    (grating(slit(0.9, 0.1), slit(0.1, 0.1), slit(0.3, 0.1)), 1.1, 0.2),
    (grating(slit(0.1, 0.1, material="high"), slit(0.4, 0.1, material="same"), material="pec"),
     0.25, 0.2),
    (grating(slit(0.1, 0.1, material="high"), slit(0.4, 0.1, material="other"), material="pec"),
     None, 0.2),
    (grating(slit(0.1, 0.1), shapes=[polygon([0.3, 0.1], [0.5, 0.1], [0.4, 0.3], material="same")]),
     0.1, 0.2),
    (grating(shapes=[polygon([0.8, 0], [1.1, 0], [0.8, 0.4]), polygon([0.1, 0], [0.1, 0.4],
                                                                      [-0.2, 0.4])]), 0.95, 0.2),
    (grating(shapes=[polygon([0.2, 0], [0.5, 0], [0.6, 0.4], [0.3, 0.4])]), None, None),
    (grating(shapes=[ellipse(0.4, 0.01)]), None, None),
    (grating(shapes=[ellipse(0.2, 30), ellipse(0.7, -30)]), 0.45, None),
    (grating(shapes=[ellipse(0.2, 30), ellipse(0.7, 30)]), None, None),
])
def test_mirror_lines(spec, x, y):
    found = point({**spec, "region": {"re": [0.5, 0.51], "im": [-0.01, 0]}}, order=1)
    assert found["mirrors"] == pytest.approx({"x": x, "y": y}, abs=1e-9)


def test_only_standing_waves_have_a_parity_in_x():
    spec = {**example("pec-slit-0.05"), "solver": {"tolerance": 1e-3}}
    points = solve({**spec, "kappa": {"unit": "pi/d", "values": [1, -1, 3, 0.9999, 0.7]}})["points"]
    assert [found["mirrors"]["x"] for found in points] == pytest.approx([0.2] * 3 + [None] * 2)
    assert [parities(found) for found in points] == [
        [(x, "even")] for x in ["even"] * 3 + [None] * 2]
    del spec["kappa"]
    points = solve({**spec, "angle": [0, 10]})["points"]
    assert [parities(found) for found in points] == [[("even", "even")], [(None, "even")]]


@pytest.mark.parametrize("center", [0.5, 0.013])
def test_the_modes_of_a_slit_alternate_in_y(center):
    spec = copy.deepcopy(example("gold-slit"))
    spec["geometry"]["layers"][0]["slits"][0]["center"] = center
    found = point(spec, tolerance=1e-3)
    assert parities(found) == [("even", "even"), ("even", "odd")] * 2


@pytest.mark.parametrize("polarization", ["Ez", "Hz"])
def test_below_the_first_threshold_the_bound_states_are_the_odd_modes(polarization):
    found = point({**grating(slit(0.37, 0.3), re=(2, 6), im=-0.5), "polarization": polarization})
    assert {(mode["kind"], mode["parity"]["x"]) for mode in found["resonances"]} == {
        ("bic", "odd"), ("leaky", "even")}


def test_at_the_zones_edge_the_other_line_gives_the_other_parity():
    """The lowest mode sits in the ridge, so it is odd about the slit."""
    by_slit = point(grating(slit(0.2, 0.4), kappa=math.pi, re=(1, 3)))
    by_ridge = point(grating(slit(0.7, 0.6, material="high"), material="vacuum", kappa=math.pi,
                             re=(1, 3)))
    assert ks(by_slit) == pytest.approx(ks(by_ridge), rel=1e-4)
    assert parities(by_slit)[:2] == [("odd", "even"), ("even", "even")]
    assert parities(by_ridge) == [({"odd": "even", "even": "odd"}[x], y)
                                  for x, y in parities(by_slit)]


def solve_and_check_fields(spec, folder):
    """Each stored field has the parities of its label."""
    (found,) = solve(spec, "--threads", 1, "--out", folder)["points"]
    with open(folder / "result.csv", encoding="utf-8-sig") as table:
        assert [(row["parity_x"], row["parity_y"], float(row["mirrors_y"]))
                for row in csv.DictReader(table)] == [
            (x, y, found["mirrors"]["y"]) for x, y in parities(found)]
    for m, (x, y) in enumerate(parities(found)):
        samples = Samples(folder, 0, m)
        u = np.nan_to_num(samples.u)
        assert samples.y + samples.y[::-1] == pytest.approx(2 * found["mirrors"]["y"])
        assert abs(u[::-1] - {"even": u, "odd": -u}[y]).max() < 0.01
        if x:
            assert math.remainder(samples.x[0] + samples.x[-1] - 2 * found["mirrors"]["x"], 1
                                  ) == pytest.approx(0, abs=1e-9)
            assert abs(u[:, ::-1] - {"even": u, "odd": -u}[x]).max() < 0.01
    return found


def test_a_flat_slab_has_a_cosine_and_a_sine_of_each_guided_mode(tmp_path):
    spec = grating(re=(2, 5), im=-0.01)
    found = solve_and_check_fields(spec, tmp_path)
    exact = sorted(roots_of_order(spec, 2 * math.pi), key=abs)
    assert ks(found) == pytest.approx(np.repeat(exact, 2), rel=1e-4) and len(exact) == 2
    for n, y in enumerate(["even", "odd"]):
        assert sorted(parities(found)[2 * n:2 * n + 2]) == [("even", y), ("odd", y)]


@pytest.mark.parametrize("solver", [{"tolerance": 1e-4}, {"order": 5},
                                    {"tolerance": 1e-3, "operator": "full"}])
def test_the_plasmons_of_a_thick_films_two_faces_come_in_all_four_parities(solver, tmp_path):
    spec = {**grating(material="metal", thickness=2, re=(5, 6), im=-0.01), "polarization": "Hz",
            "materials": {"metal": {"model": "constant", "eps": -6}}, "solver": solver}
    found = solve_and_check_fields(spec, tmp_path)
    assert ks(found) == pytest.approx([2 * math.pi * math.sqrt(5 / 6)] * 4, rel=1e-3)
    assert sorted(parities(found)) == [(x, y) for x in ("even", "odd") for y in ("even", "odd")]


def test_a_double_cell_folds_two_travelling_modes_into_an_even_and_an_odd_one():
    found = point(grating(slit(0.1, 0.2), slit(0.6, 0.2), kappa=math.pi, re=(1, 2.2)))
    assert sorted(parities(found)) == [("even", "even"), ("odd", "even")]
    assert ks(found)[0] == pytest.approx(ks(found)[1], rel=1e-4)


def test_a_nearly_symmetric_grating_has_no_parity():
    found = point(grating(slit(0.1, 0.2), slit(0.4, 0.20001), re=(2, 5),
                          shapes=[ellipse(0.75, 0.01)]))
    assert set(parities(found)) == {(None, None)}
