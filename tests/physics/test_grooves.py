"""Grooves drawn in two ways: as slits or as a rounded polygon, and upright or upside down."""

import pytest

from physics.modes import assert_modes, error, ks, result

PERIOD, RADIUS = 500, 12


def layer(thickness, top, bottom):
    return {"material": "Ag", "thickness": thickness,
            "slits": [{"top_width": top, "bottom_width": bottom, "corner_radius": RADIUS}]}


def profile(wall):
    """The surface as a polygon three periods wide, whose ends its periodic copies bury. `wall`
    has the half width and the height of each corner, from the top down."""
    groove = [(-x, y) for x, y in wall] + [(x, y) for x, y in reversed(wall) if x]
    surface = [[x + (i + 0.5) * PERIOD, y] for i in range(2) for x, y in groove]
    ends = [[2 * PERIOD + 50, wall[0][1]], [2 * PERIOD + 50, -100], [-50, -100], [-50, wall[0][1]]]
    return {"type": "polygon", "material": "Ag", "vertices": surface + ends,
            "corner_radius": RADIUS}


def solved(**geometry):
    return result({"length_unit": "nm", "kappa": 0.002, "solver": {"tolerance": 1e-5},
                   "geometry": {"period": PERIOD, "below": "Ag", **geometry},
                   "region": {"wavelength": [700, 1500], "min_q": 1.5}})


def assert_same_modes(found, wanted):
    assert_modes(found, ks(wanted), 1e-5,
                 [error(mode) / abs(k) for mode, k in zip(wanted["resonances"], ks(wanted))])


@pytest.mark.parametrize("layers, wall", [
    ([layer(180, 80, 80)], [(40, 180), (40, 0)]),
    ([layer(250, 160, 0)], [(80, 250), (0, 0)]),
    ([layer(90, 160, 60), layer(120, 60, 60)], [(80, 210), (30, 120), (30, 0)]),
], ids=["upright", "V", "funnel"])
def test_a_groove_equals_the_polygon(layers, wall):
    grooved, drawn = solved(layers=layers), solved(shapes=[profile(wall)])
    assert grooved["warnings"] == drawn["warnings"] == []
    (found,), (wanted,) = grooved["points"], drawn["points"]
    assert wanted["resonances"]
    assert_same_modes(found, wanted)


def test_grooves_in_a_metal_above_equal_those_in_a_metal_below():
    groove = layer(180, 80, 80)
    groove["slits"][0]["material"] = "vacuum"
    (found,), (wanted,) = (solved(layers=[groove], **sides)["points"]
                           for sides in ({"above": "Ag", "below": "vacuum"}, {}))
    assert found["complete"] and wanted["resonances"]
    assert_same_modes(found, wanted)
    assert [mode["kind"] for mode in found["resonances"]] == [
        mode["kind"] for mode in wanted["resonances"]]
