"""The sequence of truncations for one structure, kappa and region."""

import itertools
import math

import numpy as np

from .basis import Basis, PlaneWaves, lamella, rayleigh_orders
from .conical import ConicalDeterminant
from .corner import exponent
from .determinant import Determinant

DECAYS = [8, 11, 14, 17, 20, 23]  # each truncation aims at an error of exp(-decay)
FASTEST_RATE = 3e8  # in inverse periods; past it rounding spoils the layers' modes
SLOWEST_RATE = 3  # in inverse widths of the lamella; the polynomials hold slower ones


def propagates(squares):
    """Whether each squared wavenumber is near enough to the positive axis to cross it."""
    return abs(np.angle(squares)) < 0.5


def corner_rates(decay, power, feature):
    """Rates of decay, from the fastest down to 1, that cluster as in tapered rational approximation
    (Trefethen, Nakatsukasa and Weideman, Numer. Math. 147, 227, 2021).

    With n of them to each factor of e, the field at that scale is held to exp(-pi^2 n) in energy.
    At a distance r from a corner it has only (r / feature)^power of the energy, so fewer do."""
    top, tapered = decay / power, decay ** 2 / (2 * power * math.pi ** 2)
    for count in itertools.count(0.25):
        rate = math.exp(top - math.pi * math.sqrt(2 * count / power) if count < tapered
                        else (tapered - count) * math.pi ** 2 / decay) / feature
        if rate < 1:
            return
        if rate < FASTEST_RATE:
            yield rate


class Truncations:
    """`outline` is that of the region, in inverse periods. With a `kappa_z`, even of 0, the field
    has both polarisations, and the structure's should be Hz."""

    def __init__(self, structure, kappa, outline, kappa_z=None):
        self.kappa_z = kappa_z
        self.structure, self.kappa, self.outline = structure, kappa, outline
        self.names = [name for name in structure.materials if not structure.is_pec(name)]
        self.wavenumber = max(self.plane_wavenumber(), self.plasmon_wavenumber())
        self.orders = int(np.sum(rayleigh_orders(kappa, 400) < 1.1 * self.wavenumber))
        self.is_flat = len(structure.widths) == 1 and kappa_z is None
        self.feature = min(*structure.widths, 1 / self.wavenumber,
                           *(3 * thickness for thickness, _ in structure.layers))
        self.power = self.corner_power()
        self.built = {}
        self.shifts = [2 * self.wavenumber ** 2] * len(structure.layers)
        self.shifts = [self.shift(layer) for layer in self.determinant(0).layers]
        self.built[0] = self.assemble(self.built[0].basis)

    def squares(self, name, k):
        return self.structure.eps(name, k) * k ** 2

    def plane_wavenumber(self):
        squares = np.array([self.squares(name, self.outline) for name in self.names])
        return math.sqrt(abs(squares[propagates(squares)]).max(
            initial=abs(self.outline).max() ** 2))

    def plasmon_wavenumber(self):
        """A bound on that of a plasmon along x, on an interface, a thin film or a thin gap."""
        if not self.structure.is_hz:
            return 0
        thinnest = min(thickness for thickness, _ in self.structure.layers)
        largest = 0
        squares = [self.squares(name, self.outline) for name in self.names]
        for a, b in itertools.combinations(squares, 2):
            if (a / b).real.min() < 0 and propagates(np.append(a, b)).any():
                small, large = sorted((a, b), key=lambda square: abs(square).max())
                gap = abs(a * b / (a + b)) * (1 + 2 / (thinnest * abs(large) ** 0.5))
                film = abs(2 * small / (a + b) / thinnest) ** 2
                largest = max(largest, *(gap + film))
        return math.sqrt(largest)

    def corner_power(self):
        """Twice the least exponent of a corner. Ez is singular only outside a conductor."""
        eps = [self.structure.eps(name, self.outline) for name in self.names]
        if self.structure.is_hz:
            return 2 * min([2 / 3, *(max(exponent(a / b).min(), 0.35)
                                     for a, b in itertools.combinations(eps, 2))])
        has_pec = len(self.names) < len(self.structure.materials)
        skin = abs(eps * self.outline ** 2).max() ** -0.5
        return 4 / 3 if has_pec or skin < 0.05 * self.feature else 2

    def shift(self, layer):
        """A plasmon in a narrow slit is slower than any plane wave, so look at the modes."""
        squares = -np.concatenate([layer.modes(k)[0] for k in self.outline])
        return 1.7 * abs(squares[propagates(squares)]).max(initial=self.wavenumber ** 2)

    def skin_rates(self, names, level, width):
        """Those of each conductor, at frequencies across the region."""
        count = 1 + level // 2
        ends = self.outline.real.min(), self.outline.real.max()
        for name in names:
            for k in np.geomspace(*ends, 2 * count + 1)[1::2]:
                square = self.squares(name, k)
                if abs(square) * width ** 2 > 400 and not propagates(square):
                    rate = np.sqrt(-square)
                    yield rate if abs(rate.imag) > 0.1 * rate.real else rate.real

    def lamella(self, index, level):
        """Both sides of a wall get the same rates. Where eps changes sign, a coarser metal side
        would have false modes that propagate."""
        width, decay = self.structure.widths[index], DECAYS[level]
        names = sorted({row[index] for _, row in self.structure.layers}.intersection(self.names))
        rates = [rate for rate in corner_rates(decay, self.power, self.feature)
                 if rate * width > SLOWEST_RATE]
        rates += self.skin_rates(names, level, width)
        degree = math.ceil(0.4 * decay + 0.8 * self.wavenumber * width)
        return lamella(degree, [rate * width for rate in rates])

    def determinant(self, level):
        if level not in self.built:
            widths = self.structure.widths
            if self.is_flat:
                basis = PlaneWaves(self.kappa, 2 * self.orders + 4)
            else:
                basis = Basis(widths, [self.lamella(i, level) for i in range(len(widths))],
                              self.kappa, self.orders)
            self.built[level] = self.assemble(basis)
        return self.built[level]

    def assemble(self, basis):
        if self.kappa_z is None:
            return Determinant(self.structure, basis, self.shifts)
        return ConicalDeterminant(self.structure, basis, self.shifts, self.kappa_z)
