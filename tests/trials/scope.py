"""Which random specs are trials. It is decided from the spec alone, before any solver runs."""

import itertools
import math

import numpy as np

from reference.corner import exponent
from reference.materials import permittivity
from reference.region import Region
from reference.truncation import propagates
from reference.units import kappas

LEAST_EXPONENT = 0.4  # at a corner; the ratio of eps is then about -4.2, or its inverse
MOST_RADIANS = 32  # of a wave across the period
MOST_GROWTH = 7  # of a leaky wave's logarithm across the structure


def material_names(geometry):
    parts = [*geometry.get("layers", []), *geometry.get("shapes", [])]
    parts += [slit for part in parts for slit in part.get("slits", [])]
    return sorted({part["material"] for part in parts if "material" in part}
                  | {geometry.get(side, "vacuum") for side in ("above", "below")})


def permittivities(spec):
    return [permittivity(spec, name) for name in material_names(spec["geometry"]) if name != "pec"]


def samples(region):
    """Points all over the region's outline and inside it."""
    outline = region.outline()
    return np.concatenate([(outline + share * (np.roll(outline, shift) - outline))
                           for shift in range(1, len(outline)) for share in (0, 0.2, 0.5)])


def height(geometry):
    """Of the layers, in periods."""
    return sum(layer["thickness"] for layer in geometry.get("layers", [])) / geometry["period"]


def has_cuts(squares):
    """Whether a half-space with these values of eps k^2 has a cut among them, or nearly. The
    second solver takes only the straight cuts of a constant eps."""
    return ((squares.real > 0) & (squares.imag < 0.17 * squares.real)).any()


def is_in_scope(spec):
    """The region is clear of the places where modes pile up, and the job is of moderate size.

    Those places are the poles of eps and, for Hz, its zeros and a corner's critical interval."""
    region, geometry = Region(spec), spec["geometry"]
    k, media = samples(region), permittivities(spec)
    if any(region.depth(pole) > -0.15 * abs(pole) and 0 < pole.real and pole.imag < 0.1 * abs(pole)
           for medium in media for pole in medium.poles()):
        return False
    eps = [medium(k) for medium in media]
    for values in eps:
        wavenumbers = np.sqrt(values * k * k)[propagates(values * k * k)] * geometry["period"]
        if (abs(wavenumbers).max(initial=0) > MOST_RADIANS
                or -wavenumbers.imag.min(initial=0) * height(geometry) > MOST_GROWTH):
            return False
    below = permittivity(spec, geometry.get("below", "vacuum"))
    if below and below.terms and has_cuts(below(k) * k * k):
        return False
    return spec.get("polarization") == "Ez" or (
        all(abs(values).min() > 0.005 and np.ptp(np.angle(values * (1 - 1j))) < 2 for values in eps)
        and all(exponent(a / b).min() > LEAST_EXPONENT and abs(1 + a / b).min() > 0.5
                for a, b in itertools.combinations(eps, 2)))


def holds_a_pole(spec):
    region = Region(spec)
    return any(region.depth(pole) > 0 for medium in permittivities(spec) for pole in medium.poles())


def is_clear_of_cuts(spec):
    """A limit says nothing near a Rayleigh threshold, where modes enter and leave the sheet."""
    geometry, k = spec["geometry"], Region(spec).outline()
    orders = np.add.outer(kappas(spec), 2 * math.pi / geometry["period"] * np.arange(-20, 21)) ** 2
    for side in ("above", "below"):
        medium = permittivity(spec, geometry.get(side, "vacuum"))
        if medium and abs(medium(k[0])) < 100:
            squares = (medium(k) * k * k).real
            if ((0.93 * squares.min() < orders) & (orders < 1.07 * squares.max())).any():
                return False
    return True
