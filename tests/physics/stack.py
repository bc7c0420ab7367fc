"""Unpatterned stacks by the transfer matrix, from a spec whose length unit is `none`.

The pair (u, a du/dy) is continuous, with a = 1 / eps for Hz and 1 for Ez."""

import math

import numpy as np


def permittivity(spec, name, k):
    material = {"vacuum": {"eps": 1}, **spec.get("materials", {})}[name]
    if "plasma" in material:
        return 1 - material["plasma"] ** 2 / (k * (k + 1j * material.get("damping", 0)))
    if "n" in material:
        return complex(material["n"], material.get("k", 0)) ** 2
    return material["eps"]


def medium(spec, name, k, kappa):
    """zeta, with -pi/4 < arg zeta <= 3 pi/4 unless kappa is 0, and a."""
    eps = permittivity(spec, name, k) + 0j
    turn = np.exp(0.25j * math.pi)
    zeta = turn * np.sqrt(-1j * (eps * k * k - kappa ** 2))
    if np.all(kappa == 0):
        zeta = turn * np.sqrt(-1j * eps) * k
    return zeta, 1 / eps if spec.get("polarization", "Hz") == "Hz" else 1


def waves(spec, k, kappa):
    """For the field that leaves downward with u = 1: the incoming and outgoing amplitudes above,
    each times 2 a zeta, then a zeta above and below."""
    geometry = spec["geometry"]
    if geometry.get("below") == "pec":
        below = 0
        u, flux = (1, 0) if spec.get("polarization", "Hz") == "Hz" else (0, 1)
    else:
        below = math.prod(medium(spec, geometry.get("below", "vacuum"), k, kappa))
        u, flux = 1, -1j * below
    for layer in reversed(geometry["layers"]):
        zeta, a = medium(spec, layer["material"], k, kappa)
        phase = zeta * layer["thickness"]
        sine = layer["thickness"] * np.sinc(phase / math.pi)
        u, flux = (np.cos(phase) * u + sine / a * flux,
                   np.cos(phase) * flux - a * zeta ** 2 * sine * u)
    above = math.prod(medium(spec, geometry.get("above", "vacuum"), k, kappa))
    return above * u + 1j * flux, above * u - 1j * flux, above, below


def reflectance_and_transmittance(spec, wavelength, angle):
    """Where the transmitted wave does not propagate, its power counts as absorbed."""
    k = 2 * math.pi / wavelength
    geometry = spec["geometry"]
    index = np.sqrt(permittivity(spec, geometry.get("above", "vacuum"), k)).real
    kappa = k * index * math.sin(math.radians(angle))
    incoming, outgoing, above, below = waves(spec, k, kappa)
    passes = below != 0 and (permittivity(spec, geometry.get("below", "vacuum"), k) * k * k
                             ).real > kappa ** 2
    return (abs(outgoing / incoming) ** 2,
            passes * abs(2 * above / incoming) ** 2 * below.real / above.real)


def roots_of_order(spec, kappa):
    """By Newton's method from a dense grid over the region, and from rings round the thresholds.

    With an `angle` in the spec, k n sin(angle) is added to kappa."""
    def incoming(k):
        index = np.sqrt(permittivity(spec, spec["geometry"].get("above", "vacuum"), k) + 0j)
        return waves(spec, k, kappa + k * index * math.sin(math.radians(spec.get("angle", 0))))[0]

    (left, right), (bottom, top) = spec["region"]["re"], spec["region"]["im"]
    grid = np.add.outer(np.linspace(left, right, 120), 1j * np.linspace(bottom, top, 12))
    starts = [grid.ravel()]
    for side in ("above", "below"):
        name = spec["geometry"].get(side, "vacuum")
        if name != "pec" and kappa:
            rings = np.outer(np.logspace(-7, -1, 13), np.exp(1j * np.arange(0.1, 6.3, 0.5))).ravel()
            starts.append(abs(kappa) / np.sqrt(permittivity(spec, name, left) + 0j) * (1 + rings))
    k = np.concatenate(starts)
    with np.errstate(all="ignore"):
        for _ in range(50):
            value = incoming(k)
            step = 1e-9 * value / (incoming(k + 1e-9) - value)
            k = k - step
    inside = (left <= k.real) & (k.real <= right) & (bottom <= k.imag) & (k.imag <= top + 1e-12)
    roots = []
    for root in k[inside & (abs(step) < 1e-13 * abs(k))]:
        if all(abs(root - known) > 1e-9 for known in roots):
            roots.append(complex(root))
    return roots


def stack_modes(spec, orders=4):
    """The stack's modes in every Fourier order, since the period folds them into one zone."""
    return [root for n in range(-orders, orders + 1) for root in roots_of_order(
        spec, spec.get("kappa", 0) + 2 * math.pi * n / spec["geometry"]["period"])]
