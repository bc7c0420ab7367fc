"""Count and find the resonances at a low truncation, and follow each through higher ones."""

import cmath
import functools
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull

from .basis import rayleigh_orders
from .muller import muller
from .region import MARGIN, Region
from .structure import Structure
from .truncation import DECAYS, Truncations
from .winding import Contour, Inconclusive, clip, side, zeros

ROUNDING = 2e-12  # of |k|: the least uncertainty
FASTEST_FALL = 20  # a step that falls by more than this is taken to be small by chance
MOST_EVALUATIONS = 6000  # in one cell
MOST_WORK = 2e7  # zeros times patterned layers times the basis's size cubed, at one truncation


@dataclass
class Resonance:
    """The uncertainties of k and of Im k are absolute. `is_certain` is false if they leave it
    open on which sheet k lies."""

    k: complex
    uncertainty: float
    im_uncertainty: float
    is_certain: bool = True


def resonances(spec, kappa, accuracy=1e-8, first_level=0, kappa_z=None):
    """Those in the spec's region or just outside it, ascending in Re k. Truncations rise from
    `first_level`, where the count is made, until the relative `accuracy` or the last is reached.
    A `kappa_z` must not be 0."""
    search = Search(spec, kappa, kappa_z)
    with np.errstate(over="ignore", under="ignore"):
        histories = [[z] for z in search.count(first_level)]
        search.follow(histories, first_level, accuracy)
    found = [search.resonance(history) for history in histories if search.is_wanted(history)]
    return sorted(filter(None, found), key=lambda resonance: resonance.k.real)


def uncertainty(steps):
    """The last step. The error falls severalfold with each truncation, so this is well above it."""
    return max(steps[-1], steps[-2] / FASTEST_FALL)


class Search:
    """In z = (k d)^2 the cuts of a constant eps lie on the lines Re(eps z) = kappa_n^2.
    They divide the region into convex cells, on each of which the determinant is analytic."""

    def __init__(self, spec, kappa, kappa_z=None):
        self.structure, self.region = Structure(spec), Region(spec)
        outline = self.region.outline() * self.structure.period
        self.kappa_z = kappa_z and kappa_z * self.structure.period
        self.truncations = Truncations(self.structure, kappa * self.structure.period, outline,
                                       self.kappa_z)
        z = outline ** 2
        self.polygon = z[ConvexHull(np.column_stack([z.real, z.imag])).vertices]
        self.cuts = sorted(self.find_cuts(outline), key=lambda cut: cut[1])
        self.thresholds = [square / eps for eps, square in self.cuts]

    def find_cuts(self, outline):
        """Pairs of eps and kappa_n^2 + kappa_z^2."""
        orders = rayleigh_orders(self.truncations.kappa, self.truncations.orders + 2)
        cuts = set()
        for name in {self.structure.above, self.structure.below}:
            if self.structure.is_pec(name):
                continue
            eps = self.structure.eps(name, outline)
            squares = eps * outline ** 2
            if not ((squares.real > 0) & (squares.imag < 0)).any():
                continue
            if np.ptp(eps):
                raise ValueError(f"the half-space of {name} is a dispersive dielectric")
            for i, order in enumerate(orders):
                if i == 0 or order - orders[i - 1] > 1e-14 * order:
                    cuts.add((complex(eps[0]), order ** 2 + (self.kappa_z or 0) ** 2))
        return cuts

    def cells(self):
        """A threshold on a cell's edge is made a vertex, since zeros may be very close to it."""
        cells = [self.polygon]
        for eps, square in self.cuts:
            parts = [clip(cell, sign * eps, sign * square) for cell in cells for sign in (1, -1)]
            cells = [part for part in parts if len(part) > 2]
        for cell in cells:
            for threshold in self.thresholds:
                along = (threshold - cell) / (np.roll(cell, -1) - cell)
                beside = abs(along.imag * (np.roll(cell, -1) - cell)) < 1e-14 * abs(threshold)
                cell = np.insert(cell, 1 + np.flatnonzero(
                    beside & (along.real > 0) & (along.real < 1)), threshold)
            yield cell

    def longest_step(self, z, level):
        """About two radians of the optical paths across the structure, summed over the orders."""
        height = sum(thickness for thickness, _ in self.structure.layers)
        index = self.truncations.plane_wavenumber() / abs(self.truncations.outline).max()
        k = np.sqrt(abs(z))
        path = index * height * (1 + index * k / np.pi)
        return np.minimum(0.4 * abs(z), 4 * k / path) / (1 + level / 2)

    def count(self, level):
        determinant = self.truncations.determinant(level)
        found = []
        for cell in self.cells():
            origin = cell.mean()
            logarithm = functools.lru_cache(maxsize=None)(
                functools.partial(determinant.logarithm, origin=origin))

            def polish(guess, known, radius):
                if logarithm.cache_info().currsize > MOST_EVALUATIONS:
                    raise Inconclusive(f"the zeros near {guess} cannot be found")
                return self.polish(logarithm, guess, known, 0.02 * radius, 1e-12, 0, 2 * radius)

            longest = functools.partial(self.longest_step, level=level)
            found += zeros(Contour(logarithm, cell, longest), polish)
        return found

    def polish(self, logarithm, start, known, step, tolerance, scale, reach):
        """A zero other than those known, by Muller's method in w = sqrt(z - threshold), which is 1
        at the start. Lengths are those of z, and the tolerance is relative."""
        threshold = min([0, *self.thresholds], key=lambda threshold: abs(threshold - start))
        arm = start - threshold

        def deflated(w):
            z = threshold + arm * w * w
            return logarithm(z) - sum(cmath.log(z - zero or 1e-300) for zero in known)

        unit = 2 * abs(arm)
        tolerance = max(min(tolerance * abs(start) / unit, 1e-3), 1e-15 * abs(start) / unit)
        w = muller(deflated, 1, min(step / unit, 0.1) * (0.6 + 0.8j), tolerance,
                   max(min(scale / unit, 0.1), 1e-300), min(reach / unit, 1e3))
        return None if w is None or w.real <= 0 else complex(threshold + arm * w * w)

    def is_wanted(self, history):
        """A zero is given up once it is clearly outside the region."""
        k = np.sqrt(history) / self.structure.period
        slack = 10 * abs(k[-1] - k[-2]) + 1e-4 * abs(k[-1]) if len(k) > 1 else MARGIN * abs(k[0])
        return self.region.depth(k[-1]) > -slack

    def follow(self, histories, first_level, accuracy):
        """Append each zero's place at the next truncations. Neighbours move together, each with
        the earlier ones divided out, so that two cannot end on one zero."""
        for level in range(first_level + 1, len(DECAYS)):
            current = [h for h in histories if len(h) == level - first_level]
            unsettled = [h for h in current if self.is_wanted(h) and (
                len(h) < 3 or uncertainty(abs(np.diff(h))) > 2 * accuracy * abs(h[-1]))]
            moving = [h for h in current if any(
                abs(h[-1] - other[-1]) <= 10 * last_step(other) for other in unsettled)]
            if not moving:
                break
            determinant = self.truncations.determinant(level)
            if level > first_level + 2 and len(moving) * determinant.work > MOST_WORK:
                break
            starts, moved = [h[-1] for h in histories], []
            for history in moving:
                start, step = history[-1], last_step(history)
                apart = sorted(abs(other - start) for other in starts)[1:2]
                zero = self.polish(functools.partial(determinant.logarithm, origin=start), start,
                                   moved, step / 10, max(1e-5 * step / abs(start), ROUNDING / 10),
                                   min([0.005 * abs(start), *apart]), 0.1 * abs(start))
                if zero is None:
                    raise Inconclusive(f"the zero at {start} is lost at truncation {level}")
                history.append(zero)
                moved.append(zero)

    def resonance(self, history):
        """None if the zero has moved through a cut, off the physical sheet."""
        k = np.sqrt(history) / self.structure.period
        if len(k) < 3:
            return None
        determinant = self.truncations.determinant(0)
        floor = (ROUNDING + determinant.rounding(history[-1])) * abs(k[-1])
        # Conical truncations converge less steadily, so a step can be as small as what it leaves.
        whole = uncertainty(abs(np.diff(k))) * (2 if self.kappa_z else 1)
        imaginary = max(uncertainty(abs(np.diff(k.imag))), abs(np.diff(k.imag))[-2] / 5,
                        whole * 30 * abs(k[-1].imag / k[-1]))
        z, blur = history[-1], 2 * abs(history[-1]) * (whole + floor) / abs(k[-1])
        is_certain = not any(abs(side(z, eps, square)) < blur * abs(eps)
                             and (eps * z).imag < blur * abs(eps) for eps, square in self.cuts)
        flips = sum(not determinant.is_physical(b, a) for a, b in zip(history, history[1:]))
        if flips and is_certain:
            return None
        return Resonance(complex(k[-1]), whole + floor, min(whole, imaginary) + floor, is_certain)


def last_step(history):
    """Or a guess at it."""
    step = abs(history[-1] - history[-2]) if len(history) > 1 else 1e-4 * abs(history[-1])
    return max(step, 1e-9 * abs(history[-1]))
