"""The singularity of Hz at a corner."""

import numpy as np


def exponent(ratio):
    """The least real part of nu in u ~ r^nu, at a right angle whose two eps have this ratio.

    It is 0 on the critical interval from -3 to -1/3 (Meixner, IEEE Trans. Antennas Propag. 20,
    442, 1972; Bonnet-Ben Dhia, Chesnel and Ciarlet, ESAIM: M2AN 46, 1363, 2012)."""
    cosine = (1 - ratio + 0j) / (2 * (1 + ratio))
    return 2 / np.pi * np.minimum(np.arccos(cosine).real, np.arccos(-cosine).real)


def has_exponent_below(least, sectors):
    """Whether a corner has an exponent other than 0 with |Re nu| < least < 1. Its sectors are pairs
    of an angle and an array of eps.

    The exponents are the zeros of trace T - 2, where T carries (u, u' / (nu eps)) once around.
    Over cos(2 pi nu) - 1 that is even, has no pole in the strip, and has one limit at both ends of
    it. So it has no zero there if it does not wind along the strip's edge."""
    nu = least + 1j * np.sinh(np.linspace(-1, 1, 121) * 6.5) * least / 1.25
    a, b, c, d = 1, 0, 0, 1
    for angle, values in sectors:
        eps, cos, sin = np.asarray(values)[..., None], np.cos(nu * angle), np.sin(nu * angle)
        a, b, c, d = (cos * a + sin * eps * c, cos * b + sin * eps * d,
                      cos * c - sin / eps * a, cos * d - sin / eps * b)
    values = (a + d - 2) / (np.cos(2 * np.pi * nu) - 1)
    return abs(np.angle(values[..., 1:] / values[..., :-1]).sum(axis=-1)) > np.pi
