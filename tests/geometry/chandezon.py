"""Chandezon's method for a stack of interfaces y = a(x) + constant, which needs no mesh.

With v = y − a(x), the field u and w = (1 + a′²) ∂u/∂v − a′ ∂u/∂x obey, in Fourier space,

    ∂/∂v [u, w] = [[iDα, C], [αCα − εk², iαD]] [u, w],    C = 1 / (1 + a′²),    D = a′ C.

Across an interface u is continuous, and so is w for Ez and w / ε for Hz. In the half-spaces, the
orders that propagate are exact plane waves, and the rest span an invariant subspace. The period
is 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import interpolate, linalg, optimize

X = np.arange(4096) / 4096


@dataclass
class Curve:
    """a, less its greatest value, and a′ at X."""

    height: np.ndarray
    slope: np.ndarray
    depth: float  # from crest to trough


def cosine(amplitude: float, center: float = 0) -> Curve:
    phase = 2 * np.pi * (X - center)
    return Curve(amplitude * np.cos(phase) - abs(amplitude),
                 -2 * np.pi * amplitude * np.sin(phase), 2 * abs(amplitude))


def spline(points: Sequence[Sequence[float]]) -> Curve:
    x, y = np.array([*points, [points[0][0] + 1, points[0][1]]]).T
    curve = interpolate.CubicSpline(x, y, bc_type="periodic")
    extremes = curve(curve.derivative().roots())
    return Curve(curve(X) - extremes.max(), curve(X, 1), np.ptp(extremes))


@dataclass
class Stack:
    """`curve` is the top interface. `eps` runs from above to below, where None is a perfect
    conductor, and `thicknesses` are those of the coats between."""

    curve: Curve
    eps: Sequence[complex | None]
    thicknesses: Sequence[float]
    hz: bool
    highest: int = 30

    def _series(self, values: np.ndarray, orders: np.ndarray) -> np.ndarray:
        return np.fft.fft(values)[orders] / len(X)

    def _fading(self, eps: complex, k: complex, alpha: np.ndarray, sign: int,
                count: int) -> tuple[np.ndarray, np.ndarray]:
        """A basis of the `count` waves that fade fastest along sign v, and ∂/∂v in that basis.
        It is of Schur vectors, since eigenvectors are close to dependent for a deep profile."""
        slope, n = self.curve.slope, np.arange(len(alpha))
        c = self._series(1 / (1 + slope ** 2), n[:, None] - n)
        d = self._series(slope / (1 + slope ** 2), n[:, None] - n)
        a, scale = alpha[:, None], np.concatenate([np.ones(len(n)), np.hypot(alpha, abs(k))])
        matrix = np.block([[1j * d * alpha, c],
                           [a * c * alpha - eps * k * k * np.eye(len(n)), 1j * a * d]])
        form, basis = linalg.schur(matrix * scale / scale[:, None])
        rank = np.argsort(np.argsort(sign * np.diag(form).real))
        form, basis, *_ = linalg.lapack.ztrsen(rank < count, form, basis, job="N")
        scale = np.concatenate([scale[:len(n)], scale[len(n):] / (eps if self.hz else 1)])
        return scale[:, None] * basis[:, :count], form[:count, :count]

    def _plane_wave(self, eps: complex, order: int, along: float, up: complex) -> np.ndarray:
        """With its phase 0 at the crest's height."""
        u = np.exp(1j * up * self.curve.height)
        w = 1j * (up - self.curve.slope * along) * u / (eps if self.hz else 1)
        orders = np.arange(-self.highest, self.highest + 1) - order
        return np.concatenate([self._series(u, orders), self._series(w, orders)])

    def _half_space(self, eps: complex | None, k: complex, alpha: np.ndarray,
                    sign: int) -> tuple[dict[int, complex], np.ndarray]:
        """The ζ of the orders that propagate, and the outgoing waves with those first."""
        size = len(alpha)
        if eps is None:
            return {}, np.eye(2 * size)[:, :size] if self.hz else np.eye(2 * size)[:, size:]
        zetas = {n - self.highest: np.sqrt(eps * k * k - along ** 2 + 0j)
                 for n, along in enumerate(alpha)
                 if np.imag(eps) == 0 and (eps * k * k).real > along ** 2}
        waves = [self._plane_wave(eps, n, alpha[n + self.highest], sign * zeta)
                 for n, zeta in zetas.items()]
        fading, _ = self._fading(eps, k, alpha, sign, size - len(waves))
        return zetas, np.column_stack([*waves, fading])

    def scatter(self, k: complex, kappa: float) -> tuple[dict, dict, dict, dict]:
        """By order: r at the highest crest, t at the lowest trough, and their efficiencies."""
        alpha = kappa + 2 * np.pi * np.arange(-self.highest, self.highest + 1)
        size, (above, *coats, below) = len(alpha), self.eps
        up, top = self._half_space(above, k, alpha, 1)
        down, bottom = self._half_space(below, k, alpha, -1)
        blocks = [top]
        for eps, thickness in zip(coats, self.thicknesses, strict=True):
            rising, rise = self._fading(eps, k, alpha, 1, size)
            falling, fall = self._fading(eps, k, alpha, -1, size)
            blocks.append(np.block([[-rising @ linalg.expm(rise * thickness), -falling],
                                    [rising, falling @ linalg.expm(-fall * thickness)]]))
        blocks.append(-bottom)
        matrix = np.zeros((2 * size * (len(coats) + 1),) * 2, complex)
        column = 0
        for index, block in enumerate(blocks):
            row = 2 * size * max(index - 1, 0)
            matrix[row:row + len(block), column:column + block.shape[1]] = block
            column += block.shape[1]
        lit = np.zeros(len(matrix), complex)
        lit[:2 * size] = -self._plane_wave(above, 0, kappa, -up[0])
        solution = linalg.lu_solve(linalg.lu_factor(matrix), lit)
        r = dict(zip(up, solution))
        t = {n: value * np.exp(1j * down[n] * self.curve.depth)
             for n, value in zip(down, solution[-size:])}
        share = above / below if self.hz and down else 1
        return (r, t, {n: (abs(r[n]) ** 2 * up[n] / up[0]).real for n in up},
                {n: (abs(t[n]) ** 2 * share * down[n] / up[0]).real for n in down})

    def pole(self, guess: complex, kappa: float) -> complex:
        """The pole of the specular amplitude that lies nearest to a good guess."""
        return optimize.newton(lambda k: 1 / self.scatter(k, kappa)[0][0], guess * (1 + 1e-5),
                               x1=guess * (1 - 1e-5), tol=1e-11)
