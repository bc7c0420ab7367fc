"""The characteristic function of a lamellar grating at a real k, as a function of complex kappa.

The basis is that of the resonances. Its functions take the factor exp(i kappa) across the cell's
edge and the test functions exp(-i kappa), so that nothing is conjugated and all stays analytic."""

import math

import numpy as np
from scipy.linalg import block_diag

from .determinant import EIGHTH_TURN, Determinant
from .layer import Layer, graded_modes
from .muller import muller
from .structure import Structure
from .truncation import Truncations
from .winding import Contour


class BlochBasis:
    """As `Basis`. The operator f(-d^2/dx^2) has the matrix `left` f(`squares`) `right`."""

    def __init__(self, widths, grams, kappa, shift):
        count, sizes = len(widths), [len(gram) - 2 for gram in grams]
        self.size = count + sum(sizes)
        self.mass, self.stiffness, self.support = [], [], []
        for i, (width, size) in enumerate(zip(widths, sizes)):
            trial, test = np.zeros((2, size + 2, self.size), complex)
            first = count + sum(sizes[:i])
            for place, phase in (trial, kappa), (test, -kappa):
                place[0, i] = 1
                place[1, (i + 1) % count] = np.exp(1j * phase) if i == count - 1 else 1
                place[2:, first:first + size] = math.sqrt(width) * np.eye(size)
            self.mass.append(width * test.T @ grams[i] @ trial)
            slopes = block_diag([[1, -1], [-1, 1]], np.eye(size))
            self.stiffness.append(test.T @ slopes @ trial / width)
            self.support.append(trial.any(axis=0))
        self.squares, self.left, self.right = graded_modes(
            sum(self.stiffness) + shift * sum(self.mass), sum(self.mass), shift)


def plain_modes(structure, basis, name, k):
    eps = structure.eps(name, k)
    return basis.squares - eps * k * k, basis.left / (eps if structure.is_hz else 1), basis.right


class BlochLayer(Layer):
    def modes(self, k):
        if self.is_uniform and self.names:
            return plain_modes(self.structure, self.basis, self.names[0], k)
        return super().modes(k)


class BlochDeterminant(Determinant):
    def __init__(self, structure, basis, shifts):
        super().__init__(structure, basis, shifts)
        self.layers = [BlochLayer(structure, basis, thickness, names, shift)
                       for (thickness, names), shift in zip(structure.layers, shifts)]

    def half_space(self, name, z, origin):
        if self.structure.is_pec(name):
            return np.zeros((0, 0))
        squares, left, right = plain_modes(self.structure, self.basis, name, np.sqrt(z))
        return left * (-1j * EIGHTH_TURN * np.sqrt(1j * squares)) @ right


class BlochWaves:
    """The waves of a spec at one wavelength, on the physical sheet. Its period must be 1."""

    def __init__(self, spec, wavelength, attenuation):
        self.structure, self.k = Structure(spec), 2 * math.pi / wavelength
        self.truncations = Truncations(self.structure, 1.0, np.array([self.k + 0j]))
        self.truncations.wavenumber += 2 * attenuation
        self.shifts = [shift + 3 * attenuation ** 2 for shift in self.truncations.shifts]
        self.grams = {}

    def logarithm(self, kappa, level):
        widths = self.structure.widths
        if level not in self.grams:
            lamellae = [self.truncations.lamella(i, level) for i in range(len(widths))]
            self.grams[level] = [values.T @ values for values in lamellae]
        basis = BlochBasis(widths, self.grams[level], kappa, max(self.shifts))
        return BlochDeterminant(self.structure, basis, self.shifts).logarithm(self.k ** 2, None)

    def nearest(self, kappa, level):
        """The wave within 0.01 of kappa, or None."""
        return muller(lambda at: self.logarithm(at, level), kappa + 1e-6, 1e-6j, 1e-11, 1e-3, 0.01)

    def meets_cut(self, corners):
        sides = np.concatenate([np.linspace(a, b, 400)
                                for a, b in zip(corners, np.roll(corners, -1))])
        for name in self.structure.above, self.structure.below:
            if not self.structure.is_pec(name):
                along = np.add.outer(2 * math.pi * np.arange(-40, 41), sides)
                roots = np.sqrt(-1j * (self.structure.eps(name, self.k) * self.k ** 2 - along ** 2))
                if (roots[:, 1:] * roots[:, :-1].conj()).real.min() < 0:
                    return True
        return False

    def count(self, corners):
        """Of the waves in a convex polygon that meets no cut, by the winding number."""
        known = {}

        def logarithm(kappa):
            if kappa not in known:
                known[kappa] = self.logarithm(kappa, 0)
            return known[kappa]
        return Contour(logarithm, np.array(corners), lambda z: 0.25).count
