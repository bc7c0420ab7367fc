"""The functions of x in which each layer's modes are expanded.

A lamella has one Legendre expansion, as in the polynomial modal method (Morf, J. Opt. Soc. Am. A
12, 1043, 1995; Edee, J. Opt. Soc. Am. A 28, 2006, 2011). To it are added exponentials that decay
from each wall. They hold the singularity of a corner and the skin of a good conductor."""

import math

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import cholesky, solve_triangular, svd

NODES, WEIGHTS = legendre.leggauss(24)
PRIMITIVE = legendre.legval(NODES, legendre.legint(
    np.linalg.inv(legendre.legvander(NODES, len(NODES) - 1)), lbnd=-1)).T


def half_lamella(degree, rates, parity):
    """On 0 < x < 1/2: quadrature nodes, the roots of their weights, and the values there of the
    functions whose derivatives have this parity about 1/2.

    The derivatives are made orthonormal and only then integrated, so the near dependence of the
    exponentials can change the space a little but cannot make values and derivatives disagree."""
    count = 2 + int(math.log(max([10, *map(abs, rates)]), 3))
    ends = np.append(0, 0.5 * 3.0 ** np.arange(1 - count, 1))
    halves = np.diff(ends)[:, None] / 2
    x = (ends[:-1, None] + halves * (1 + NODES)).ravel()
    roots = np.sqrt(halves * WEIGHTS).ravel()
    slopes = list(legendre.legvander(2 * x - 1, degree).T[(parity < 0)::2])
    for rate in rates:
        wave = np.exp(-rate * x) + parity * np.exp(-rate * (1 - x))
        slopes += [wave.real, wave.imag] if rate.imag else [wave.real]
    slopes = np.linalg.qr(roots[:, None] * np.array(slopes).T)[0][:, (parity > 0):]
    slopes = (slopes / roots[:, None]).reshape(count, len(NODES), -1) * halves[:, :, None]
    rises = WEIGHTS @ slopes
    values = PRIMITIVE @ slopes + (np.cumsum(rises, axis=0) - rises)[:, None]
    return x, roots, values.reshape(len(x), -1)


def lamella(degree, rates):
    """Values at quadrature nodes, times the roots of their weights, on a lamella of width 1.

    The columns are 1 - x, x, and functions that vanish at both walls. Those are orthogonal and
    have orthonormal derivatives, which keeps their many scales apart in rounding."""
    columns = []
    for parity in (1, -1):
        x, roots, values = half_lamella(degree, rates, parity)
        shapes, sizes, _ = svd(roots[:, None] * values, full_matrices=False)
        columns.append(np.vstack([shapes, -parity * shapes]) * sizes / math.sqrt(2))
    falling, rising = roots * (1 - x), roots * x
    return np.column_stack([np.append(falling, rising), np.append(rising, falling), *columns])


def rayleigh_orders(kappa, count):
    """The `count` smallest |kappa + 2 pi n|, ascending."""
    kappa = math.remainder(kappa, 2 * math.pi)
    return np.sort(abs(kappa + 2 * math.pi * np.arange(-count, count + 1)))[:count]


class Basis:
    """Continuous Bloch functions on a period of 1: one for each wall, then each lamella's own.

    `mass[i]` and `stiffness[i]` are the integrals of u* v and u'* v' over lamella i, and
    `support[i]` marks the functions that are not 0 there. In a uniform medium the modes are the
    Rayleigh orders. `squares` holds their squared wavenumbers, exact for the first `exact`, and
    the operator f(-d^2/dx^2) has the matrix `orders` f(`squares`) `orders`^H."""

    def __init__(self, widths, lamellae, kappa, exact):
        count = len(widths)
        sizes = [values.shape[1] - 2 for values in lamellae]
        self.size = count + sum(sizes)
        self.widths, self.lamellae = widths, lamellae
        factors, self.stiffness, self.support, self.slopes = [], [], [], []
        for i, (width, size) in enumerate(zip(widths, sizes)):
            place = np.zeros((size + 2, self.size), complex)
            place[0, i] = 1
            place[1, (i + 1) % count] = np.exp(1j * kappa) if i == count - 1 else 1
            first = count + sum(sizes[:i])
            place[2:, first:first + size] = math.sqrt(width) * np.eye(size)
            slopes = np.vstack([place[1] - place[0], place[2:]]) / math.sqrt(width)
            factors.append(math.sqrt(width) * lamellae[i] @ place)
            self.slopes.append(slopes)
            self.stiffness.append(slopes.conj().T @ slopes)
            self.support.append(place.any(axis=0))
        self.mass = [factor.conj().T @ factor for factor in factors]
        lower = cholesky(sum(self.stiffness) + sum(self.mass), lower=True)
        root = np.linalg.qr(np.vstack(factors), mode="r")
        vectors, values, _ = svd(solve_triangular(lower, root.conj().T, lower=True))
        self.orders = lower @ vectors * values
        self.squares = values ** -2 - 1
        self.squares[:exact] = rayleigh_orders(kappa, exact) ** 2
        self.factors, self.exact = factors, exact

    def plane_wave(self, kappa, origin):
        """The integrals of exp(i kappa x) with the conjugates of the orthonormal functions in which
        `slopes` gives the derivatives, and with those of the basis. The first wall is at
        `origin`."""
        across, along = [], np.zeros(self.size, complex)
        starts = origin + np.cumsum(self.widths) - self.widths
        for start, width, values, factor in zip(starts, self.widths, self.lamellae, self.factors):
            roots = values[:, 0] + values[:, 1]
            wave = roots * np.exp(1j * kappa * (start + width * values[:, 1] / roots))
            along += math.sqrt(width) * factor.conj().T @ wave
            across += [math.sqrt(width) * roots @ wave,
                       *(-1j * kappa * width ** 1.5 * values[:, 2:].T @ wave)]
        return np.array(across), along


class PlaneWaves:
    """The basis of a structure with no walls: the Rayleigh orders themselves."""

    def __init__(self, kappa, count):
        self.size = count
        self.orders = np.eye(count)
        self.squares = rayleigh_orders(kappa, count) ** 2
        self.support = [np.ones(count, bool)]
