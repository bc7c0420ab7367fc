"""The families with strong singularities: at sharp metal corners, and at poles of eps. Each draws a
spec from a random.Random, and real corner layers are their second solver."""

import math

from .aim import any_kappa, around, either, guided_mode, slit_mode, spread
from .draft import Draft, rounded

OPTICAL = (4e-7, 1.2e-5)  # wavelengths, in metres
FINEST_TOLERANCE = 1e-6  # real layers do not reach a finer one in good time


def finish(draft, least_q, **geometry):
    spec = draft.finish(least_q, **geometry)
    return {**spec, "solver": {"tolerance": max(spec["solver"]["tolerance"], FINEST_TOLERANCE)}}


def on_waveguide(rng, polarization):
    """A draft, and a slab with a mode in its range. Such a mode has little of its energy in what
    lies on the slab, so it decays more slowly than the metal, where real layers are right."""
    eps, thickness, kappa = spread(rng, 3, 9), spread(rng, 0.3, 0.9), any_kappa(rng)
    k = guided_mode(polarization, eps, thickness, kappa)
    draft = Draft(rng, polarization, around(rng, k, 1.3, 1.8), OPTICAL, kappa)
    return draft, draft.layer(draft.constant(eps), thickness), eps


def lossy_metal(draft, real):
    """It has this Re eps in the middle of the range. One with dispersion has interband loss too, as
    gold has, and may pass an end of the critical interval."""
    loss = -real * spread(draft.rng, 0.15, 0.8)
    if draft.chance(0.35):
        return draft.constant(complex(real, loss))
    interband = loss * draft.rng.uniform(0.3, 0.9)
    name = draft.drude(complex(real, loss - interband))
    draft.spec["materials"][name]["eps_inf"] = {"re": 1, "im": rounded(interband)}
    return name


def critical(rng):
    """Right-angled metal corners in their critical interval, over all of the range or a part."""
    ratio = -rng.choice([spread(rng, 1.2, 3.5)] * 2 + [spread(rng, 0.3, 0.8)])
    if ratio < -1 and rng.random() < 0.3:
        width, depth = spread(rng, 0.15, 0.6), spread(rng, 0.4, 1.2)
        k = 0.8 * slit_mode(rng, "Hz", width, depth)
        draft = Draft(rng, "Hz", around(rng, k, 1.3, 1.8), OPTICAL)
        layer = draft.layer(lossy_metal(draft, ratio), depth, draft.slit(width))
        return finish(draft, spread(rng, 1.5, 4), layers=[layer], below=draft.cladding())
    draft, slab, eps = on_waveguide(rng, "Hz")
    metal = lossy_metal(draft, ratio * rng.choice([1, eps]))
    ribbons = draft.layer(metal, spread(rng, 0.04, 0.3), draft.slit(rng.uniform(0.4, 0.85)))
    return finish(draft, spread(rng, 3, 12), layers=[ribbons, slab], below=draft.cladding())


def polygon(draft, material, angle, floor):
    """A triangle or a rhombus with a corner of this angle, turned at random, clear of `floor`."""
    size, half = draft.rng.uniform(0.12, 0.3), angle / 2
    outline = [math.cos(half), 1j * math.sin(half), -math.cos(half), -1j * math.sin(half)]
    if angle <= math.radians(140) and draft.chance(0.5):
        del outline[2]
    turn = draft.rng.choice([1, 1j, 1j ** draft.rng.uniform(0, 4)])
    points = [size * turn * point for point in outline]
    lift = floor + spread(draft.rng, 0.03, 0.15) - min(point.imag for point in points)
    return {"type": "polygon", "material": material, "vertices": [
        [draft.length(0.5 + point.real), draft.length(lift + point.imag)] for point in points]}


def angles(rng):
    """Corners from 20 to 160 degrees, of particles and of ridges with sloping walls. The metal lies
    inside their critical interval or outside it."""
    angle = math.radians(rng.uniform(20, 160))
    draft, slab, _ = on_waveguide(rng, rng.choice(["Hz"] * 5 + ["Ez"]))
    sharpest = min(angle, math.pi - angle)
    end = (2 * math.pi - sharpest) / sharpest
    material = rng.choice([lossy_metal(draft, -spread(rng, 1.3, end)),
                           lossy_metal(draft, -spread(rng, 1.3, end)),
                           lossy_metal(draft, -end * spread(rng, 1, 4)), draft.dielectric(4, 16)])
    if draft.chance(0.5):
        shape = polygon(draft, material, angle, slab["thickness"] / draft.period)
        return finish(draft, spread(rng, 5, 20), layers=[slab], shapes=[shape])
    thickness = min(spread(rng, 0.05, 0.3), 0.2 * math.tan(sharpest))
    middle, lean = rng.uniform(0.4, 0.7), thickness / math.tan(angle)
    slit = {"top_width": draft.length(middle + lean), "bottom_width": draft.length(middle - lean)}
    return finish(draft, spread(rng, 5, 20), layers=[draft.layer(material, thickness, slit), slab],
                  below=draft.cladding())


def poles(rng):
    """A Lorentz pole inside the region: a weak one as of a dye, or a strong one as of a phonon."""
    draft, slab, _ = on_waveguide(rng, either(rng))
    least_q = spread(rng, 5, 15)
    frequency = draft.low * (draft.high / draft.low) ** rng.uniform(0.25, 0.75)
    eps_inf, delta_eps = rng.choice([(rng.uniform(1.8, 2.6), spread(rng, 0.005, 0.2))] * 2
                                    + [(rng.uniform(2, 7), spread(rng, 0.5, 3.5))])
    damping = frequency * spread(rng, 0.05, 0.8) / least_q
    medium = draft.lorentz(eps_inf, delta_eps, frequency, damping)
    slit, thickness = draft.slit(rng.uniform(0.3, 0.8)), spread(rng, 0.04, 0.25)
    metal = lossy_metal(draft, -spread(rng, 12, 60))
    layers = rng.choice([
        [draft.layer(medium, thickness, slit), slab],
        [draft.layer(medium, thickness), {**slab, "slits": [draft.slit(rng.uniform(0.05, 0.2))]}],
        [draft.layer(medium, thickness), draft.layer(metal, spread(rng, 0.03, 0.1), slit), slab]])
    return finish(draft, least_q, layers=layers, below=draft.cladding())
