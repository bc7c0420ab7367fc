"""The second solver for fields that vary as exp(i kappa_z z) along the slits.

The unknowns on each interface are Ez, in the basis, and Ex, in the derivatives of the basis. So
unlike Fano's equations these have no pole on a light line. A layer has two families of modes, with
Ex = 0 and with Hx = 0 (Li, J. Mod. Opt. 40, 553, 1993). Each is a scalar problem in x, whose
eigenvalue g gives gamma^2 = g + kappa_z^2."""

import numpy as np
from scipy.linalg import block_diag

from .determinant import EIGHTH_TURN, Determinant
from .layer import graded_modes


def scaled_solve(matrix, right):
    scale = abs(matrix.diagonal())[:, None] ** -0.5
    return scale * np.linalg.solve(scale * matrix * scale.T, scale * right)


class Medium:
    """A layer or a half-space. `active` marks its functions among those of Ex and then of Ez."""

    def __init__(self, structure, basis, names, shift, kappa_z):
        self.structure, self.shift, self.kappa_z = structure, shift, kappa_z
        is_pec = np.array([structure.is_pec(name) for name in names])
        sizes = [len(slopes) for slopes in basis.slopes]
        along, across = ~np.array(basis.support)[is_pec].any(axis=0), ~np.repeat(is_pec, sizes)
        self.active = np.append(across, along)
        self.is_uniform = len(set(names)) == 1
        self.names = [name for name, pec in zip(names, is_pec) if not pec]
        self.sizes = np.array(sizes)[~is_pec]
        self.masses = [part[np.ix_(along, along)]
                       for part, pec in zip(basis.mass, is_pec) if not pec]
        self.slopes = np.vstack(basis.slopes)[np.ix_(across, along)]
        self.plain = None
        if self.is_uniform and self.names:
            self.plain = self.families(np.ones(len(self.names)), 0)
            for g, *_ in self.plain[:2]:  # so that the thresholds are where the search puts them
                g[np.argsort(g.real)[:basis.exact]] = basis.squares[:basis.exact]

    def families(self, eps, k):
        """For each family, g and the matrices that graded_modes gives; then the derivatives of
        the first's Ez, the second's Hz, and what takes that to its Ey."""
        d, mass = self.slopes, sum(self.masses)
        weighted = sum(value * part for value, part in zip(eps, self.masses))
        inverse = np.diag(1 / np.repeat(eps, self.sizes) + 0j)
        dual = scaled_solve(weighted, d.conj().T)
        electric = graded_modes(d.conj().T @ d - k * k * weighted + self.shift * mass, mass,
                                self.shift)
        magnetic = graded_modes(d @ dual - k * k * np.eye(len(d)) + self.shift * inverse, inverse,
                                self.shift)
        psi = magnetic[1] / inverse.diagonal()[:, None]
        return electric, magnetic, d @ np.linalg.inv(electric[2]), psi, dual

    def squares(self, k):
        """gamma^2 of a uniform medium."""
        eps = self.structure.eps(self.names[0], k)
        return np.append(self.plain[0][0], self.plain[1][0]).real - eps * k * k + self.kappa_z ** 2

    def modes(self, k):
        """gamma^2, `left` and `right`. If E along a face is the sum of modes c(y), with
        c = right E, then the integrals of Hz and Hx with the functions are left c'(y) / gamma^2."""
        if not self.names:
            return np.zeros(0), np.zeros((0, 0)), np.zeros((0, 0))
        eps = np.array([self.structure.eps(name, k) for name in self.names])
        electric, magnetic, slopes, psi, dual = self.plain or self.families(eps, k)
        count, kappa_z = len(electric[0]), self.kappa_z
        squares = self.squares(k) if self.plain else (
            np.append(electric[0], magnetic[0]) + kappa_z ** 2)
        g = squares - kappa_z ** 2
        first = np.vstack([-kappa_z / k * slopes, -1j / k * electric[1] * g[:count]])
        if self.plain:  # Ex and Ez are modes by themselves, even where the two families meet
            second = np.vstack([1j * (kappa_z ** 2 / k - k * eps[0]) * psi,
                                -kappa_z / k * self.slopes.conj().T @ psi])
            from_ex, mixing = magnetic[2], np.zeros((count, len(psi)))
        else:
            second = np.vstack([psi * squares[count:], np.zeros((count, len(psi)))])
            from_ex = -1j * k * magnetic[2] * np.repeat(eps, self.sizes) / g[count:, None]
            mixing = kappa_z / k * electric[2] @ dual @ psi @ from_ex
        right = np.block([[mixing, electric[2]], [from_ex, np.zeros((len(psi), count))]])
        return squares, np.hstack([first, second]), right


class ConicalLayer(Medium):
    def __init__(self, structure, basis, thickness, names, shift, kappa_z):
        super().__init__(structure, basis, names, shift, kappa_z)
        self.thickness = thickness

    def admittance(self, k):
        """As that of a Layer. The modes with Ex = 0 have a further pole at gamma = 0."""
        squares, left, right = self.modes(k)
        gamma, s = np.sqrt(squares + 0j), np.sqrt(squares + self.shift + 0j)
        decay = np.exp(-gamma * self.thickness)
        ratio = gamma / -np.expm1(-2 * gamma * self.thickness)
        logarithm = np.sum(np.log(s / ratio) - self.thickness * self.shift / (gamma + s))
        logarithm += np.sum(np.log(squares / s ** 2)[:self.slopes.shape[1]])
        ratio = ratio / squares
        return (left * (ratio * (1 + decay ** 2)) @ right, left * (-2 * ratio * decay) @ right,
                logarithm)


class ConicalDeterminant(Determinant):
    def __init__(self, structure, basis, shifts, kappa_z):
        self.structure, self.basis, self.kappa_z = structure, basis, kappa_z
        self.layers = [ConicalLayer(structure, basis, thickness, names, shift, kappa_z)
                       for (thickness, names), shift in zip(structure.layers, shifts)]
        self.sides = {name: Medium(structure, basis, [name] * len(structure.widths), 1, kappa_z)
                      for name in (structure.above, structure.below)}
        self.masks = [medium.active for medium in (self.sides[structure.above], *self.layers,
                                                   self.sides[structure.below])]
        self.traces = [upper & lower for upper, lower in zip(self.masks, self.masks[1:])]
        self.work = 4 * basis.size ** 3 * sum(not layer.is_uniform for layer in self.layers)

    def zeta(self, name, z, origin):
        there, here = (1e-100j - self.sides[name].squares(np.sqrt(at)) for at in (origin, z))
        return EIGHTH_TURN * np.sqrt(-1j * there) * np.sqrt(here / there)

    def half_space(self, name, z, origin):
        if self.structure.is_pec(name):
            return np.zeros((0, 0))
        _, left, right = self.sides[name].modes(np.sqrt(z))
        return left / (-1j * self.zeta(name, z, origin)) @ right

    def rounding(self, z):
        """The family with Hx = 0 comes from an inverse of the graded mass matrix, and loses more
        digits. Successive truncations then scatter by about this much."""
        return super().rounding(z) + 1e-10

    def logarithm(self, z, origin):
        """The poles 1 / zeta of the half-spaces' modes with Ex = 0 are multiplied out."""
        total = super().logarithm(z, origin)
        for name in (self.structure.above, self.structure.below):
            if not self.structure.is_pec(name):
                zeta = self.zeta(name, complex(z), origin)[:self.basis.size]
                total += np.sum(np.log(zeta))
        return total

    def traces_for(self, k, load):
        """Ex and Ez on the first and the last interface, for a load on the first."""
        z, count = complex(k * k), len(self.traces)
        same, across, _ = zip(*(layer.admittance(k) for layer in self.layers))
        same = [self.half_space(self.structure.above, z, z), *same,
                self.half_space(self.structure.below, z, z)]
        matrix = block_diag(*(self.block(same[i], i, i, i) + self.block(same[i + 1], i + 1, i, i)
                              for i in range(count))).astype(complex)
        ends = np.cumsum([0, *map(np.count_nonzero, self.traces)])
        for i in range(count - 1):
            upper, lower = slice(ends[i], ends[i + 1]), slice(ends[i + 1], ends[i + 2])
            matrix[upper, lower] = self.block(across[i], i + 1, i, i + 1)
            matrix[lower, upper] = self.block(across[i], i + 1, i + 1, i)
        right = np.zeros((ends[-1], 1), complex)
        right[:ends[1], 0] = (2 * same[0] @ load)[self.traces[0]]
        solution, faces = scaled_solve(matrix, right)[:, 0], np.zeros((2, len(load)), complex)
        faces[0, self.traces[0]] = solution[:ends[1]]
        faces[1, self.traces[-1]] = solution[ends[-2]:]
        return faces
