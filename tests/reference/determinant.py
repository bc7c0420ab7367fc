"""The characteristic function of a lamellar grating, at one kappa and one truncation."""

import math

import numpy as np
from scipy.linalg.lapack import zgetrf, zgetrs

from .layer import Layer, active_functions

EIGHTH_TURN = np.exp(0.25j * math.pi)


class Determinant:
    """The flux must balance on each interface, which is a block tridiagonal system for u there.
    Its determinant, with the poles of each layer multiplied out, is analytic in z = k^2 but for the
    Rayleigh thresholds, and its zeros are the resonances with their multiplicities."""

    def __init__(self, structure, basis, shifts):
        self.structure, self.basis = structure, basis
        self.layers = [Layer(structure, basis, thickness, names, shift)
                       for (thickness, names), shift in zip(structure.layers, shifts)]
        top, bottom = (active_functions(structure, basis, [name] * len(structure.widths))
                       for name in (structure.above, structure.below))
        self.masks = [top, *(layer.active for layer in self.layers), bottom]
        self.traces = [upper | lower if structure.is_hz else upper & lower
                       for upper, lower in zip(self.masks, self.masks[1:])]
        self.work = basis.size ** 3 * sum(not layer.is_uniform for layer in self.layers)

    def zeta(self, name, z, origin):
        """Each order's wavenumber along y in a half-space, continued along a straight line from the
        physical sheet, -pi/4 < arg zeta <= 3 pi/4, at z = `origin`."""
        there, here = (self.structure.eps(name, np.sqrt(at)) * at - self.basis.squares
                       for at in (origin, z))
        return EIGHTH_TURN * np.sqrt(-1j * there) * np.sqrt(here / there)

    def is_physical(self, z, origin):
        """Whether the continuation from `origin` to z crosses no cut."""
        return all(np.allclose(self.zeta(name, z, origin), self.zeta(name, z, z), atol=0)
                   for name in (self.structure.above, self.structure.below)
                   if not self.structure.is_pec(name))

    def half_space(self, name, z, origin):
        if self.structure.is_pec(name):
            return np.zeros((0, 0))
        a = 1 / self.structure.eps(name, np.sqrt(z)) if self.structure.is_hz else 1
        orders = self.basis.orders
        return orders * (-1j * a * self.zeta(name, z, origin)) @ orders.conj().T

    def block(self, matrix, medium, rows, columns):
        """A medium's matrix, between the functions of two interfaces."""
        mask, rows, columns = self.masks[medium], self.traces[rows], self.traces[columns]
        if mask.all() and rows.all() and columns.all():
            return matrix
        whole = np.zeros((len(mask),) * 2, complex)
        whole[np.ix_(mask, mask)] = matrix
        return whole[np.ix_(rows, columns)]

    def rounding(self, z):
        """The relative error that rounding may give a zero at z. It grows beside a layer's pole,
        where large terms cancel, up to the square root of the machine's precision."""
        gaps = [abs(np.expm1(-2 * layer.thickness * np.sqrt(layer.modes(np.sqrt(z))[0] + 0j)))
                for layer in self.layers]
        return 1e-15 / max(np.concatenate(gaps).min(initial=1), 3e-8)

    def logarithm(self, z, origin):
        """The logarithm at z, up to 2 pi i, on the sheet that is physical at `origin`."""
        z = complex(z)
        same, across, logarithms = zip(*(layer.admittance(np.sqrt(z)) for layer in self.layers))
        same = [self.half_space(self.structure.above, z, origin), *same,
                self.half_space(self.structure.below, z, origin)]
        total, fill = sum(logarithms), 0
        for i in range(len(self.traces)):
            pivot = self.block(same[i], i, i, i) + self.block(same[i + 1], i + 1, i, i) - fill
            fill = 0
            if not pivot.size:
                continue
            scale = 1 / (abs(pivot).max(axis=1) + 1e-100)
            factors, swaps, _ = zgetrf(scale[:, None] * pivot)
            np.fill_diagonal(factors, factors.diagonal() + 1e-100)
            total += np.sum(np.log(factors.diagonal() / scale))
            total += 1j * math.pi * np.count_nonzero(swaps != np.arange(len(swaps)))
            if i < len(self.layers) and self.traces[i + 1].any():
                down = scale[:, None] * self.block(across[i], i + 1, i, i + 1)
                fill = self.block(across[i], i + 1, i + 1, i) @ zgetrs(factors, swaps, down)[0]
        return total
