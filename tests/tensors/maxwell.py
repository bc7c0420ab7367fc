"""Unpatterned stacks with tensors by the transfer matrix, from a spec whose length unit is `none`.

It starts from Maxwell's equations for the tangential fields, (Hz, Ex) or (Ez, -Hx), and the tensor
as the spec gives it. It never forms the coefficient of the solver's scalar equation."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

Spec = dict[str, Any]
TURN = np.exp(0.25j * math.pi)
IMPEDANCE = 376.730313668  # of the vacuum, in ohms


def scalar(spec: Spec, entry: Any, k: Any) -> Any:
    """A number, or the name of a material that is not a tensor."""
    if isinstance(entry, dict):
        return complex(entry["re"], entry["im"]) + 0 * k
    if not isinstance(entry, str):
        return entry + 0j * k
    material = {"vacuum": {"eps": 1}, **spec["materials"]}[entry]
    if "n" in material:
        return complex(material["n"], material.get("k", 0)) ** 2 + 0 * k
    eps = scalar(spec, material.get("eps", material.get("eps_inf", 1)), k)
    eps = eps - material.get("plasma", 0) ** 2 / (k * (k + 1j * material.get("damping", 0)))
    for o in material.get("oscillators", []):
        eps = eps + o["delta_eps"] * o["frequency"] ** 2 / (
            o["frequency"] ** 2 - k * (k + 1j * o["damping"]))
    for term in material.get("poles", []):
        pole, residue = scalar(spec, term["pole"], 0), scalar(spec, term["residue"], 0)
        eps = eps + residue / (k - pole) - np.conj(residue) / (k + np.conj(pole))
    return eps


def entries(spec: Spec, name: str, k: Any) -> tuple[Any, Any, Any, Any, Any]:
    """xx, xy, yx, yy and zz, after the turn."""
    material = spec["materials"].get(name, {})
    if material.get("model") != "tensor":
        eps = scalar(spec, name, k)
        return eps, 0 * eps, 0 * eps, eps, eps
    xx, xy, yx, yy, zz = (scalar(spec, material.get(key, 0), k)
                          for key in ("xx", "xy", "yx", "yy", "zz"))
    angle = math.radians(material.get("angle", 0))
    c, s = math.cos(angle), math.sin(angle)
    rows = ((c * xx - s * yx, c * xy - s * yy), (s * xx + c * yx, s * xy + c * yy))
    (xx, xy), (yx, yy) = ((c * a - s * b, s * a + c * b) for a, b in rows)
    return xx, xy, yx, yy, zz


def generator(spec: Spec, name: str, k: Any, kappa: Any) -> tuple[Any, Any, Any, Any]:
    """The fields obey d/dy = i (mean + (half, up; down, -half))."""
    xx, xy, yx, yy, zz = entries(spec, name, k)
    if spec.get("polarization", "Hz") == "Ez":
        return 0 * k, 0 * k, -k + 0j, kappa ** 2 / k - k * zz
    first, last = -kappa * xy / yy, -kappa * yx / yy
    return ((first + last) / 2, (first - last) / 2, -k * (xx - xy * yx / yy),
            kappa ** 2 / (k * yy) - k)


def outgoing(spec: Spec, name: str, k: Any, kappa: Any, outward: int) -> tuple[Any, Any, Any]:
    """Of the outgoing wave: the second field over the first, its wavenumber in y, and zeta."""
    mean, half, up, down = generator(spec, name, k, kappa)
    square = half ** 2 + up * down
    zeta = TURN * (np.sqrt(-1j * square / k ** 2) * k if np.all(kappa == 0)
                   else np.sqrt(-1j * square))
    if np.isrealobj(k):  # it decays, or else carries power away
        zeta = zeta * np.sign(zeta.imag if abs(zeta.imag) > 1e-12 * abs(zeta)
                              else -(zeta / up).real)
    return (outward * zeta - half) / up, mean + outward * zeta, zeta


def at_the_top(spec: Spec, k: Any, kappa: Any) -> tuple[Any, Any]:
    """Both fields there, for the wave that leaves downward with a first field of 1."""
    geometry = spec["geometry"]
    if geometry["below"] == "pec":
        u, v = (1, 0) if spec.get("polarization", "Hz") == "Hz" else (0, 1)
    else:
        u, v = 1, outgoing(spec, geometry["below"], k, kappa, -1)[0]
    for layer in reversed(geometry["layers"]):
        mean, half, up, down = generator(spec, layer["material"], k, kappa)
        depth = layer["thickness"]
        phase = np.sqrt(half ** 2 + up * down) * depth
        sine, drift = 1j * depth * np.sinc(phase / math.pi), np.exp(1j * mean * depth)
        u, v = (drift * (np.cos(phase) * u + sine * (half * u + up * v)),
                drift * (np.cos(phase) * v + sine * (down * u - half * v)))
    for sheet in geometry.get("sheets", []):  # on top of the layers
        s = IMPEDANCE * scalar(spec, spec["materials"][sheet["material"]]["conductivity"], 0)
        u, v = (u + s * v, v) if spec.get("polarization", "Hz") == "Hz" else (u, v + s * u)
    return u, v


def trace(spec: Spec, k: Any, degrees: float, side: str = "above") -> Any:
    """The kappa of the incident wave, whose wave vector has that angle."""
    xx, xy, yx, yy, zz = entries(spec, spec["geometry"][side], k)
    x = math.sin(math.radians(degrees))
    y = math.cos(math.radians(degrees)) * (-1 if side == "above" else 1)
    if spec.get("polarization", "Hz") == "Ez":
        return k * np.sqrt(zz) * x
    return k * np.sqrt((xx * yy - xy * yx) / (xx * x * x + (xy + yx) * x * y + yy * y * y)) * x


def response(spec: Spec, wavelength: float, degrees: float) -> tuple[complex, complex, float,
                                                                     float]:
    """r, t, the reflectance, and the power that enters the lower half-space."""
    k, geometry = np.float64(2 * math.pi / wavelength), spec["geometry"]
    kappa = trace(spec, k, degrees).real
    u, v = at_the_top(spec, k, kappa)
    away, toward = (outgoing(spec, geometry["above"], k, kappa, sign)[0] for sign in (1, -1))
    incoming = (v - away * u) / (toward - away)
    r = u / incoming - 1
    below = 0 if geometry["below"] == "pec" else outgoing(spec, geometry["below"], k, kappa, -1)[0]
    return (r, 1 / incoming, -abs(r) ** 2 * away.real / toward.real,
            abs(incoming) ** -2 * below.real / toward.real)


def mismatch(spec: Spec, k: Any, kappa: Any) -> Any:
    u, v = at_the_top(spec, k, kappa)
    return v - outgoing(spec, spec["geometry"]["above"], k, kappa, 1)[0] * u


def roots_in(function: Callable[[Any], Any], box: Spec, starts: Any = ()) -> list[complex]:
    """By Newton's method from a dense grid."""
    (left, right), (bottom, top) = box["re"], box["im"]
    grid = np.add.outer(np.linspace(left, right, 50), 1j * np.linspace(bottom, top, 6))
    z = np.concatenate([grid.ravel(), np.ravel(starts)])
    found = []
    with np.errstate(all="ignore"):
        for _ in range(30):
            if not z.size:
                break
            value = function(z)
            step = 1e-9 * value / (function(z + 1e-9) - value)
            z = z - step
            found.append(z[abs(step) < 1e-13 * abs(z)])
            z = z[(abs(step) >= 1e-13 * abs(z)) & (abs(z) < 3 * abs(complex(right, bottom)) + 9)]
    roots: list[complex] = []
    z = np.concatenate(found)
    for root in z[(left <= z.real) & (z.real <= right) & (bottom <= z.imag)
                  & (z.imag <= top + 1e-12)]:
        if all(abs(root - known) > 1e-9 for known in roots):
            roots.append(complex(root))
    return roots


def modes_of_order(spec: Spec, along: float) -> list[complex]:
    """With an `angle` in the spec, the incident wave's kappa is added to `along`."""
    def kappa(k: Any) -> Any:
        return along + (trace(spec, k, spec["angle"]) if spec.get("angle") else 0)

    def radicand(name: str, k: Any) -> Any:
        _, half, up, down = generator(spec, name, k, kappa(k))
        return half ** 2 + up * down

    near = {"re": spec["region"]["re"], "im": [spec["region"]["im"][0], 0.1]}
    thresholds = [k for side in ("above", "below") if spec["geometry"][side] != "pec" and along
                  for k in roots_in(lambda k: radicand(spec["geometry"][side], k), near)]
    rings = np.outer(np.logspace(-7, -1, 13), np.exp(1j * np.arange(0.1, 6.3, 0.5))).ravel()
    return roots_in(lambda k: mismatch(spec, k, kappa(k)), spec["region"],
                    np.outer(thresholds, 1 + rings))


def mode_near(spec: Spec, k: complex) -> complex:
    """Of a spec with an `angle`: the nearest that Newton's method finds in any order."""
    def value(z: Any) -> Any:
        return mismatch(spec, z, trace(spec, z, spec["angle"]) + 2 * math.pi * np.arange(-2, 3))

    z = np.full(5, k)
    for _ in range(5):
        z = z - 1e-8 * value(z) / (value(z + 1e-8) - value(z))
    return complex(z[np.nanargmin(abs(z - k))])


def stack_modes(spec: Spec, orders: int = 4) -> list[complex]:
    """In every Fourier order, since the period folds them into one zone."""
    return [root for n in range(-orders, orders + 1) for root in modes_of_order(
        spec, spec.get("kappa", 0) + 2 * math.pi * n / spec["geometry"]["period"])]
