"""Limits that need no second solver."""

import cmath
import math

import pytest

from physics.modes import error, ks, pair_off, point, result
from physics.stack import stack_modes
from trials.limits import supercell

TRAPEZOID = {"center": 0.5, "top_width": 0.3, "bottom_width": 0.2}
ROUNDED = {"center": 0.5, "width": 0.7, "corner_radius": 0.1}
ROD = {"type": "circle", "material": "m", "center": [0.4, 0.4], "radius": 0.3}


def scaled(polarization, eps, geometry, kappa, re, depth):
    """The material `m` has this eps."""
    eps = {"re": eps.real, "im": eps.imag} if isinstance(eps, complex) else eps
    return {"length_unit": "none", "polarization": polarization, "kappa": kappa,
            "materials": {"m": {"model": "constant", "eps": eps}},
            "geometry": {"period": 1, **geometry}, "region": {"re": re, "im": [-depth, 0]}}


def slits(material, slit):
    return {"layers": [{"material": material, "thickness": 1, "slits": [slit]}]}


def shifts(spec, limits):
    """From each of `limits` to the spec's mode. None may be missing, and none added."""
    found = point(spec)
    pairs, extra, missing = pair_off(ks(found), limits, within=0.02)
    assert found["complete"] and not found["suspects"]
    assert limits and (extra, missing) == ([], []), (ks(found), limits)
    return [ks(found)[i] - limits[j] for i, j in sorted(pairs, key=lambda pair: pair[1])]


@pytest.mark.parametrize("polarization, slit, re", [("Hz", TRAPEZOID, [1.5, 5.5]),
                                                    ("Ez", ROUNDED, [4, 5.6])])
def test_a_conductor_leaves_pec_in_proportion_to_its_impedance(polarization, slit, re):
    """The impedance is 1 / sqrt(eps). Its phase matters too: loss turns the shift by 45 degrees."""
    perfect = ks(point(scaled(polarization, 1, slits("pec", slit), 0.3, re, 0.6)))
    slopes = [[shift * cmath.sqrt(eps) for shift in
               shifts(scaled(polarization, eps, slits("m", slit), 0.3, re, 0.6), perfect)]
              for eps in (1e9j, -1e8, -1e6 + 1e7j)]
    assert all(abs(slope) > 0.1 for slope in slopes[0])
    assert slopes[1] == pytest.approx(slopes[0], rel=0.05)
    assert slopes[2] == pytest.approx(slopes[0], rel=0.05)


@pytest.mark.parametrize("height", [0.4, 0.7])
def test_a_skin_follows_a_curved_surface(height):
    """The skin is a thousand times thinner than the distance of the rod's arcs from their chords.
    A mode's loss times sqrt(|eps|) then hardly depends on eps."""
    def modes(eps):
        rod = {**ROD, "center": [0.5, height], "radius": 0.2957}
        spec = scaled("Hz", eps, {"layers": [{"material": "glass", "thickness": 0.3}],
                                  "shapes": [rod]}, math.pi, [1.21, 3.21], 0.3)
        spec["materials"]["glass"] = {"model": "constant", "eps": 2.363}
        return ks(point(spec))

    losses = [[k.imag * size ** 0.5 for k in modes(size * (-1 + 3j))] for size in (3e7, 1e9)]
    assert len(losses[0]) == 2 and losses[1] == pytest.approx(losses[0], rel=1e-3)


@pytest.mark.parametrize("polarization", ["Hz", "Ez"])
@pytest.mark.parametrize("kind", ["thin", "faint"])
def test_a_grating_leaves_its_slab_in_proportion_to_its_strength(kind, polarization):
    core = {"material": "m", "thickness": 0.8}
    slab = scaled(polarization, 6, {"layers": [core]}, 1, [1.3, 3.6], 0.3)

    def grating(strength):
        ridges = {"material": "m", "thickness": strength, "slits": [{"width": 0.4}]}
        faint = {"model": "constant", "eps": 6 * (1 + strength)}
        added = ({"layers": [ridges, core]} if kind == "thin"
                 else {"shapes": [{**ROD, "material": "faint"}]})
        return {**slab, "materials": {**slab["materials"], "faint": faint},
                "geometry": {**slab["geometry"], **added}, "solver": {"tolerance": 1e-8}}

    flat = stack_modes(slab)
    strong, weak = ([shift / strength for shift in shifts(grating(strength), flat)]
                    for strength in (1e-3, 1e-4))
    assert all(0.01 < abs(slope) < 5 for slope in weak)
    assert strong == pytest.approx(weak, rel=0.05)


@pytest.mark.parametrize("polarization, eps, geometry, cells, kappa", [
    ("Ez", 9, {"shapes": [ROD]}, 3, 0),
    ("Hz", 1, slits("pec", TRAPEZOID), 2, math.pi / 2),
    ("Hz", 1e6j, slits("m", {**ROUNDED, "width": 0.3}), 2, 0.4)])
def test_cells_taken_as_one_give_the_folded_bands(polarization, eps, geometry, cells, kappa):
    cell = scaled(polarization, eps, geometry, kappa, [1.2, 3], 0.6)
    bands = [point({**cell, "kappa": kappa + 2 * math.pi * i / cells}) for i in range(cells)]
    modes = [mode for band in bands for mode in band["resonances"]]
    folded = point({**cell, "geometry": supercell(cell["geometry"], cells)})
    unfolded = ks({"resonances": modes})
    pairs, extra, missing = pair_off(ks(folded), unfolded)
    assert folded["complete"] and len(pairs) >= cells and (extra, missing) == ([], [])
    for i, j in pairs:
        assert abs(ks(folded)[i] - unfolded[j]) <= error(folded["resonances"][i]) + error(modes[j])


def test_a_small_thin_ellipse_has_its_quasi_static_plasmons():
    """They lie at eps = -coth(n artanh(b / a)). Their energy is nearly all in eps's dispersion."""
    a, b, plasma = 0.03, 0.0009, 0.05
    ellipse = {"type": "ellipse", "material": "m", "center": [0.5, 0.1], "semi_axes": [a, b]}
    spec = scaled("Hz", 1, {"shapes": [ellipse]}, 1, [0.008, 0.0125], 0.0005)
    spec["materials"]["m"] = {"model": "drude", "plasma": plasma, "damping": 5e-5}
    found = point(spec, tolerance=1e-4)
    ratios = [1 / math.tanh(n * math.atanh(b / a)) for n in (1, 2)]
    assert found["complete"] and all(mode["converged"] for mode in found["resonances"])
    assert [k.real for k in ks(found)] == pytest.approx(
        [plasma / math.sqrt(1 + ratio) for ratio in ratios], rel=0.005)


@pytest.mark.parametrize("y", [0, 0.5, 1, -1])
def test_thin_rods_reflect_as_a_row_of_dipoles_at_any_height(y):
    """Each rod is smaller than the room around it, which once failed to mesh at some heights."""
    radius, wavelength = 0.05, 40
    rod = {**ROD, "center": [0.5, y], "radius": radius}
    (entry,) = result({"length_unit": "none", "materials": {"m": {"model": "constant", "eps": 4}},
                       "geometry": {"period": 1, "shapes": [rod]}, "task": "spectrum",
                       "spectrum": {"wavelengths": wavelength}})["spectrum"]
    alone = 2 * math.pi * radius ** 2 * (4 - 1) / (4 + 1)
    in_row = alone / (1 - alone * math.pi / 6)
    assert entry["reflectance"] == pytest.approx((math.pi / wavelength * in_row) ** 2, rel=1e-3)
