"""Thin films, narrow slits and thin skins, against answers found in other ways."""

import numpy as np
import pytest
from scipy import optimize, special

from geometry import exact
from support import solve

LIGHT = 299792458
MOST_UNKNOWNS = 60000

# Drude metals in rad/s: the plasma frequency and the damping.
GOLD = (1.37e16, 1.0e14)
COPPER = (1.12e16, 1.38e13)


def drude(metal):
    return {"model": "drude", "unit": "rad/s", "plasma": metal[0], "damping": metal[1]}


def eps_of(metal, k, metres):
    omega = k / metres * LIGHT
    return 1 - metal[0] ** 2 / (omega * (omega + 1j * metal[1]))


def gold(k):
    return eps_of(GOLD, k, 1e-9)


def copper(k):
    return eps_of(COPPER, k, 1e-6)


def circle(material, radius, center):
    return {"type": "circle", "material": material, "center": center, "radius": radius}


def check(unit, hz, geometry, kappa, expected, slack=0):
    """A small disk about the expected values holds them and nothing else, each within its stated
    error, which meets the default tolerance. `slack` is the reference's own relative error."""
    center = np.mean(expected)
    result = solve({
        "length_unit": unit, "polarization": "Hz" if hz else "Ez", "geometry": geometry,
        "materials": {"gold": drude(GOLD), "copper": drude(COPPER),
                      "glass": {"model": "constant", "n": 1.5},
                      "silicon": {"model": "constant", "n": 3.4}},
        "kappa": kappa,
        "region": {"center": {"re": center.real, "im": center.imag}, "radius": 0.01 * abs(center)}
    }, "--threads", 1)
    point, = result["points"]
    assert point["complete"] and not point["suspects"]
    assert len(point["resonances"]) == len(expected)
    for mode, k in zip(point["resonances"], expected):
        assert mode["converged"]
        for part, value in (("re", k.real), ("im", k.imag)):
            assert abs(mode["k"][part] - value) <= mode["error"][part] + (slack + 1e-12) * abs(k)
    assert result["stats"]["unknowns"] < MOST_UNKNOWNS


@pytest.mark.parametrize("hz", (True, False))
def test_a_film_of_1_nm_damps_a_guided_wave(hz):
    kappa = 0.003
    k = exact.root(lambda k: exact.stack(k, kappa, hz, 1, [(gold(k), 1), (3.4 ** 2, 300)], 2.25),
                   0.0019 if hz else 0.0014)
    assert k.imag < -1e-5 * k.real
    layers = [{"material": "gold", "thickness": 1}, {"material": "silicon", "thickness": 300}]
    check("nm", hz, {"period": 1000, "below": "glass", "layers": layers}, kappa, [k])


def test_a_film_of_1_nm_carries_its_own_short_plasmon():
    """Its wavelength is a seventh of the period, and a tenth of light's."""
    kappa = 0.0015
    beta = kappa + 7 * 2 * np.pi / 1000
    k = exact.root(lambda k: exact.stack(k, beta, True, 1, [(gold(k), 1)], 2.25), 0.0054)
    check("nm", True, {"period": 1000, "below": "glass",
                       "layers": [{"material": "gold", "thickness": 1}]}, kappa, [k])


def test_ribbons_of_1_nm_make_a_guided_wave_leak():
    """The Fourier series' error falls as the square of its length, and is extrapolated away."""
    kappa = 0.001
    coarse, fine = (
        exact.root(lambda k: exact.ribbons(k, kappa, 1000, gold(k), 600, 1, 2.25, 300, orders),
                   0.00454) for orders in (12, 37))
    k = fine + (fine - coarse) / 8
    layers = [{"material": "gold", "thickness": 1, "slits": [{"width": 400}]},
              {"material": "glass", "thickness": 300}]
    check("nm", False, {"period": 1000, "layers": layers}, kappa, [k], slack=2e-8)


@pytest.mark.parametrize("hz", (True, False))
def test_a_curved_film_of_1_nm(hz):
    """A coated rod in a perfectly conducting pipe that crosses the cell's edge."""
    k = exact.root(lambda k: exact.rings(k, 0, hz, [2.25, gold(k), 1, None], [200, 201, 400]),
                   0.0077 if hz else 0.0047)
    shapes = [circle(material, radius, [100, -500])
              for material, radius in (("vacuum", 400), ("gold", 201), ("glass", 200))]
    check("nm", hz, {"period": 1000, "below": "pec", "shapes": shapes}, 0.002, [k])


@pytest.mark.parametrize("even", (True, False))
def test_a_narrow_slit_in_a_perfect_conductor(even):
    """The slit lowers k from a multiple of pi / 1.3 by about 5 widths, relatively."""
    width = 1e-4
    k = exact.root(lambda k: exact.narrow_slit(k, 1, width, 1.3, even), (2 - even) * np.pi / 1.3)
    layer = {"material": "pec", "thickness": 1.3, "slits": [{"width": width}]}
    check("mm", True, {"period": 1, "layers": [layer]}, 1, [k], slack=10 * width ** 2)


def test_a_slit_of_1e_4_periods_in_gold():
    """Closed at both ends by perfect conductors, it holds two half waves of its plasmon."""
    k = exact.root(lambda k: exact.gap_plasmon(k, 2 * np.pi / 50, gold(k), 0.1), 0.0036)
    layers = [{"material": "pec", "thickness": 50},
              {"material": "gold", "thickness": 50, "slits": [{"width": 0.1}]}]
    check("nm", True, {"period": 1000, "below": "pec", "layers": layers}, 0.001, [k])


@pytest.mark.parametrize("hz", (True, False))
def test_copper_at_1_thz_under_a_slab(hz):
    """The skin is 65 nm deep, and the period 1700 times that."""
    kappa = 0.028
    k = exact.root(lambda k: exact.stack(k, kappa, hz, 1, [(2.25, 80)], copper(k)),
                   0.021 if hz else 0.026)
    assert k.imag < -5e-5 * k.real
    check("um", hz, {"period": 110, "below": "copper",
                     "layers": [{"material": "glass", "thickness": 80}]}, kappa, [k])


@pytest.mark.parametrize("hz, m, radius", ((False, 0, 115), (True, 1, 88)))
def test_a_round_cavity_in_copper_at_1_thz(hz, m, radius):
    start = (special.jnp_zeros if hz else special.jn_zeros)(m, 1)[0] / radius
    k = exact.root(lambda k: exact.rings(k, m, hz, [1, copper(k)], [radius]), start * (1 - 1e-4))
    geometry = {"period": 300, "below": "copper", "shapes": [circle("vacuum", radius, [40, -130])]}
    check("um", hz, geometry, 0.005, [k] * (1 + m))


def test_a_copper_rod_in_a_copper_pipe_at_1_thz():
    k = exact.root(lambda k: exact.rings(k, 1, True, [copper(k), 1, copper(k)], [20, 80]), 0.0205)
    shapes = [circle("vacuum", 80, [40, -100]), circle("copper", 20, [40, -100])]
    check("um", True, {"period": 300, "below": "copper", "shapes": shapes}, 0.005, [k, k])


def test_a_square_cavity_in_copper_at_1_thz():
    """Hz = cos(beta x) or sin(beta x) times the same in y, each meeting the walls' impedance. What
    the corners add is of the order of the skin depth squared."""
    def mismatch(k):
        wall = -1j * k / np.sqrt(copper(k))
        odd = exact.root(lambda b: b / np.tan(b * 75) + wall, np.pi / 150)
        even = exact.root(lambda b: b * np.tan(b * 50) - wall, np.sqrt(wall / 50))
        return k * k - odd ** 2 - even ** 2

    k = exact.root(mismatch, np.pi / 150)
    shape = {"type": "rectangle", "material": "vacuum", "center": [0, -80], "size": [150, 100]}
    check("um", True, {"period": 300, "below": "copper", "shapes": [shape]}, 0.005, [k],
          slack=(0.065 / 100) ** 2)


@pytest.mark.parametrize("hz", (True, False))
def test_corners_that_only_the_merged_shapes_have(hz):
    """A wedge, painted over a round cavity, leaves a sector of 315 degrees."""
    order = 180 / 315
    bessel = special.jvp if hz else special.jv
    k = optimize.brentq(lambda x: bessel(order, x), *((0.5, 2) if hz else (2, 4)), xtol=1e-14) / 0.4
    wedge = {"type": "polygon", "material": "pec",
             "vertices": [[0.9, -0.5], [1.35, -0.05], [1.35, -0.5]]}
    shapes = [circle("vacuum", 0.4, [0.9, -0.5]), wedge]
    check("mm", hz, {"period": 1, "below": "pec", "shapes": shapes}, 1, [complex(k)])
