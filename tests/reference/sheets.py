"""Layers and whole sheets by the transfer matrix, and one ribbon in them by Galerkin's method.

E and H are the components along the layers, with H times Z0 and signed so that E conj(H) flows
away from the height in question. A sheet adds Z0 sigma E to H. The ribbon's current is a sum of
Chebyshev or Legendre functions, whose field follows order by order from the stack's admittance."""

import cmath
import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .materials import permittivity
from .units import HBAR, LIGHT, METRES, number
from .winding import Contour

Spec = dict[str, Any]
Numbers = Any  # a complex number, or an array of them

CHARGE = 1.602176634e-19
IMPEDANCE = 376.730313412


def conductivity(spec: Spec, name: str) -> Callable[[Numbers], Numbers]:
    """Z0 sigma, as a function of k."""
    material = spec["materials"][name]
    if material["model"] == "graphene":
        weight = CHARGE * abs(material["fermi_energy_ev"]) / (math.pi * HBAR ** 2) * IMPEDANCE
        speed = LIGHT / METRES[spec["length_unit"]]
        return lambda k: 1j * weight / (speed * k + 1e15j / material["relaxation_time_fs"])
    if "conductivity" in material:
        return lambda k: IMPEDANCE * number(material["conductivity"]) + 0 * k
    eps = permittivity(spec, material["material"])
    return lambda k: -1j * k * (eps(k) - 1) * material["thickness"]


class Stack:
    """The spec's layers and whole sheets."""

    def __init__(self, spec: Spec) -> None:
        geometry = spec["geometry"]
        self.spec, self.period = spec, geometry["period"]
        self.magnetic = spec.get("polarization", "Hz") == "Hz"
        layers = geometry.get("layers", [])[::-1]
        self.levels = [0.0, *np.cumsum([layer["thickness"] for layer in layers])]
        self.names = [geometry.get("below", "vacuum"), *(layer["material"] for layer in layers),
                      geometry.get("above", "vacuum")]
        self.media = [permittivity(spec, name) for name in self.names]
        self.sheets = [sheet for sheet in geometry["sheets"] if "width" not in sheet]
        heights = [sheet["y"] for sheet in geometry["sheets"]]
        plain = not layers and self.names[0] == self.names[-1]
        self.heights = sorted(set(heights + ([] if plain else self.levels)))

    def eps(self, y: float, k: Numbers) -> Numbers:
        return self.media[int(np.searchsorted(self.levels, y))](k)

    def outgoing(self, side: int, k: Numbers, kappa: Numbers) -> tuple[Numbers, Numbers]:
        """E and H of a wave with u = 1 that leaves upward (1) or downward (-1)."""
        if side < 0 and self.media[0] is None:
            return 0 * k * kappa, 1 + 0 * k * kappa
        eps = self.eps(side * math.inf, k)
        turn = cmath.exp(0.25j * math.pi)
        zeta = np.where(kappa == 0, np.sqrt(eps) * k,
                        turn * np.sqrt(-1j * (eps * k * k - kappa ** 2)))
        return (zeta / (eps * k), 1 + 0 * zeta) if self.magnetic else (1 + 0 * zeta, zeta / k)

    def carry(self, side: int, to: float, k: Numbers, kappa: Numbers,
              fields: dict[float, Numbers] | None = None) -> tuple[Numbers, Numbers, Numbers]:
        """That wave's E and H, from its face back to the height `to` and past any sheet there.
        Both are divided by the third, to keep them finite; `fields` gets the true E by height."""
        e, h = self.outgoing(side, k, kappa)
        scale = 1 + 0 * e.real
        path = [y for y in self.heights[::-side] if (y - to) * side >= 0]
        for y, before in zip(path, path[:1] + path):
            if y != before:
                eps, length = self.eps((y + before) / 2, k), abs(y - before)
                zeta = 1j * np.sqrt(kappa ** 2 - eps * k * k + 0j)
                damping = np.abs(kappa) * length
                rise, fall = (np.exp(sign * 1j * zeta * length - damping) for sign in (-1, 1))
                y0 = eps * k / zeta if self.magnetic else zeta / k
                e, h = (((rise + fall) * e + (rise - fall) * h / y0) / 2,
                        ((rise + fall) * h + (rise - fall) * e * y0) / 2)
                scale = scale * np.exp(-damping)
            if fields is not None:
                fields[y] = e / scale
            for sheet in self.sheets:
                h = h + (sheet["y"] == y) * conductivity(self.spec, sheet["material"])(k) * e
        return e, h, scale

    def mismatch(self, k: Numbers, kappa: Numbers) -> Numbers:
        """0 at a mode."""
        e, h, _ = self.carry(-1, self.heights[-1], k, kappa)
        e_up, h_up = self.outgoing(1, k, kappa)
        return e * h_up + h * e_up

    def respond(self, wavelength: float, angle: float, lit: int = 1) -> dict[str, Any]:
        """r of u, the reflectance, the power into the far side, and the loss by sheet material."""
        k = 2 * math.pi / wavelength
        kappa = k * self.eps(lit * math.inf, k).real ** 0.5 * math.sin(math.radians(angle))
        fields: dict[float, Numbers] = {}
        e, h, scale = self.carry(-lit, self.heights[-(lit > 0)], k, kappa, fields)
        e0, h0 = self.outgoing(lit, k, kappa)
        arriving, leaving = (e / e0 + h / h0) / (2 * scale), (e / e0 - h / h0) / (2 * scale)
        power = abs(arriving) ** 2 * (e0 * np.conj(h0)).real
        e1, h1 = self.outgoing(-lit, k, kappa)
        absorbed = dict.fromkeys((sheet["material"] for sheet in self.sheets), 0.0)
        for sheet in self.sheets:
            absorbed[sheet["material"]] += (conductivity(self.spec, sheet["material"])(k).real
                                            * abs(fields[sheet["y"]]) ** 2 / power)
        return {"r": complex(leaving / arriving) * (-1 if self.magnetic else 1),
                "reflectance": abs(leaving / arriving) ** 2,
                "far_side_power": (e1 * np.conj(h1)).real / power, "absorbed": absorbed}

    def modes(self, kappa: float, starts: NDArray[np.complex128], orders: int) -> list[complex]:
        """By Newton's method from each start, in every order up to that many. Any may lie outside
        the region."""
        kappas = kappa + 2 * math.pi / self.period * np.arange(-orders, orders + 1)[:, None]
        k = starts + 0 * kappas
        with np.errstate(all="ignore"):
            for _ in range(30):
                value = self.mismatch(k, kappas)
                step = 1e-9 * k * value / (self.mismatch(k * (1 + 1e-9), kappas) - value)
                k = k - step * np.minimum(1, 0.2 * abs(k / step), where=step != 0, out=abs(step))
        found: list[complex] = []
        for row, settled in zip(k, abs(step) < 1e-12 * abs(k)):
            roots = row[settled]
            while len(roots):
                found.append(complex(roots[0]))
                roots = roots[abs(roots - roots[0]) > 1e-9 * abs(roots[0])]
        return found


@cache
def summing_weights(orders: int) -> NDArray[np.float64]:
    """Smooth cut-offs at four lengths, combined so that tails in 1/n to 1/n^3 cancel."""
    shares = np.array([1, 0.7, 0.5, 0.35])
    mixture = np.linalg.solve(np.vander(1 / shares, increasing=True).T, [1, 0, 0, 0])
    n = abs(np.arange(-orders, orders + 1))
    return sum(c * special.erfc(18 * (n / (share * orders) - 0.66)) / 2
               for c, share in zip(mixture, shares))


def bessels(first: float, count: int, x: NDArray[np.float64]) -> NDArray[np.float64]:
    """J of `count` orders, by the recurrence where that is stable."""
    rows = [special.jv(first, x), special.jv(first + 1, x)]
    far = np.maximum(x, 2 * count)
    for m in range(1, count - 1):
        rows.append(2 * (first + m) / far * rows[-1] - rows[-2])
    table = np.array(rows)
    table[:, x < far] = special.jv(first + np.arange(count)[:, None], x[x < far])
    return table


class Ribbon:
    """The spec's one sheet with a `width`, at one kappa, with `count` functions for its current."""

    def __init__(self, spec: Spec, kappa: float, count: int, orders: int = 3000) -> None:
        self.stack = stack = Stack(spec)
        (ribbon,) = [sheet for sheet in spec["geometry"]["sheets"] if "width" in sheet]
        self.y, self.sigma = ribbon["y"], conductivity(spec, ribbon["material"])
        self.orders, self.share = orders, ribbon["width"] / (2 * stack.period)
        self.kappas = kappa + 2 * math.pi / stack.period * np.arange(-orders, orders + 1)
        x = np.maximum(abs(self.kappas) * ribbon["width"] / 2, 1e-30)
        m = np.arange(count)[:, None]
        t, weights = special.roots_legendre(count + 2)
        if stack.magnetic:
            transforms = math.pi * (m + 1) * bessels(1, count, x) / x
            values = np.sin((m + 1) * np.arccos(t))
        else:
            transforms = np.sqrt(2 * math.pi / x) * bessels(0.5, count, x)
            values = special.eval_legendre(m, t)
        # Function m is taken times i^m, which makes its transform real.
        self.transforms = transforms * np.where(self.kappas < 0, -1.0, 1.0) ** m
        self.mass = (values * weights) @ values.T * (1j ** (m.T - m)).real

    def matrix(self, k: complex) -> NDArray[np.complex128]:
        (e0, h0, _), (e1, h1, _) = (self.stack.carry(side, self.y, k, self.kappas)
                                    for side in (1, -1))
        weights = self.share * summing_weights(self.orders) * e0 * e1 / (h0 * e1 + h1 * e0)
        return (self.mass / self.sigma(k)
                + (self.transforms * weights.real) @ self.transforms.T
                + 1j * (self.transforms * weights.imag) @ self.transforms.T)

    def respond(self, k: float) -> tuple[float, float]:
        """The reflectance of order 0 from above, and the ribbon's absorptance."""
        stack, kappa = self.stack, self.kappas[self.orders]
        (e0, h0, scale), (e1, h1, _) = (stack.carry(side, self.y, k, kappa) for side in (1, -1))
        e_up, h_up = stack.outgoing(1, k, kappa)
        # By reciprocity one number gives both the field that drives a current and what it sends up.
        sent = e1 * scale / (h0 * e1 + h1 * e0)
        load = 2 * e_up * h_up * sent * self.transforms[:, self.orders]
        current = np.linalg.solve(self.matrix(k), load)
        e, h, _ = stack.carry(-1, stack.heights[-1], k, kappa)
        plain = (e / e_up - h / h_up) / (e / e_up + h / h_up)
        r = plain - sent * self.share * self.transforms[:, self.orders] @ current
        loss = (1 / self.sigma(k)).real * self.share * np.vdot(current, self.mass @ current).real
        return abs(r) ** 2, loss / (e_up * np.conj(h_up)).real

    def logarithm(self, k: complex) -> complex:
        sign, size = np.linalg.slogdet(self.matrix(k))
        return complex(size, cmath.phase(sign))

    def polish(self, k: complex) -> complex:
        """The zero nearest to a good guess, by the secant method."""
        before, known = k * (1 + 1e-6), self.logarithm(k * (1 + 1e-6))
        for _ in range(20):
            here = self.logarithm(k)
            before, known, k = k, here, k - (k - before) / (1 - cmath.exp(known - here))
            if abs(k - before) < 1e-12 * abs(k):
                break
        return k

    def count(self, re: list[float], im: list[float]) -> int:
        """The zeros in a rectangle that holds no threshold, no mode of the stack alone and no
        zero of the conductivity."""
        corners = [complex(re[i], im[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
        return Contour(cache(self.logarithm), corners, lambda z: 0.1 * abs(z)).count
