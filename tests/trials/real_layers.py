"""Real corner layers as a second solver, and the part of a region in which they are one.

They give the field whose exponents all have Re lambda > 0. By default Fano follows each exponent
straight down from the real k axis. The two agree only as far down as Re lambda stays positive."""

import cmath
import itertools
import math

import numpy as np

from reference import Inconclusive, Resonance
from reference.corner import has_exponent_below
from reference.materials import permittivity
from reference.region import MARGIN, Region
from reference.units import kappas, number

from .scope import permittivities
from .solvers import Failed, TimedOut

LEAST_EXPONENT = 0.15  # some 30 layers then reach the tolerance
COLUMNS, ROWS = 25, 25  # of the samples of a region
LEAST_SHARE = 0.3  # of a region's bounding box that must be compared
SETTINGS = {"real_corner_layers": True, "corner_layers": 4}  # the solver adds the layers it needs


def corners(geometry):
    """The sectors of each corner, as pairs of an angle and a material. A layer with slits must lie
    between flat ones, and a polygon must be convex and lie in `above`."""
    above, below = (geometry.get(side, "vacuum") for side in ("above", "below"))
    layers = geometry.get("layers", [])
    stack = [above, *(layer["material"] for layer in layers), below]
    for i, layer in enumerate(layers):
        for slit in layer.get("slits", []):
            lean = (slit.get("top_width", 0) - slit.get("bottom_width", 0)) / 2
            foot = math.atan2(layer["thickness"], lean)
            for angle, beyond in ((math.pi - foot, stack[i]), (foot, stack[i + 2])):
                yield [(angle, layer["material"]), (math.pi - angle, slit.get("material", above)),
                       (math.pi, beyond)]
    for shape in geometry.get("shapes", []):
        points = [complex(*vertex) for vertex in shape["vertices"]]
        for i, point in enumerate(points):
            angle = abs(cmath.phase((points[i - 2] - points[i - 1]) / (point - points[i - 1])))
            yield [(angle, shape["material"]), (2 * math.pi - angle, above)]


def bounding_box(spec):
    """The ends of Re k and the depth, a little beyond the region."""
    region = Region(spec)
    return (region.left * (1 - MARGIN / 4), region.right * (1 + MARGIN / 4),
            (region.slope + MARGIN / 4) * region.right - region.bottom)


def valid_boxes(spec):
    """Boxes, side by side under the real axis, in which every exponent keeps its distance from
    Re lambda = 0. A weak pole of eps makes a short line of critical values, at its own depth."""
    left, right, deepest = bounding_box(spec)
    if spec["polarization"] == "Ez":
        return [(left, right, deepest)]
    poles = [pole for medium in permittivities(spec) for pole in medium.poles()
             if left < pole.real < right and -pole.imag < deepest]
    re = np.sort(np.concatenate([np.linspace(left, right, COLUMNS), *(
        np.minimum(pole.real * (1 + np.geomspace(1e-4, 0.1, 16)), right) for pole in poles)]))
    depths = np.sort([*np.linspace(0, deepest, ROWS), *(-pole.imag for pole in poles)])
    k = np.add.outer(re, -1j * depths)
    is_slow = np.any([has_exponent_below(LEAST_EXPONENT, [
        (angle, permittivity(spec, name)(k)) for angle, name in sectors])
        for sectors in corners(spec["geometry"])], axis=0)
    reach = np.array([0, *depths])[np.cumprod(~is_slow, axis=1).sum(axis=1)]
    strips = zip(re, re[1:], np.minimum(reach, reach[1:].tolist() + [0]))
    runs = [list(run) for _, run in itertools.groupby(strips, lambda strip: strip[2] == deepest)]
    boxes = [(run[0][0], run[-1][1], min(depth for *_, depth in run)) for run in runs]
    return [box for box in boxes if area(box) > 0]


def has_a_critical_corner(spec):
    """Whether without loss some corner would be critical, or nearly, in the region's range."""
    region = Region(spec)
    k = np.linspace(region.left, region.right, COLUMNS)
    return any(has_exponent_below(LEAST_EXPONENT, [
        (angle, permittivity(spec, name)(k).real) for angle, name in sectors]).any()
        for sectors in corners(spec["geometry"]))


def area(box):
    left, right, depth = box
    return (right - left) * depth


def is_comparable(spec):
    return sum(map(area, valid_boxes(spec))) >= LEAST_SHARE * area(bounding_box(spec))


class Searched:
    """The boxes that the second solver searched at one kappa, less its gaps."""

    def __init__(self, boxes, gaps):
        self.boxes, self.gaps = boxes, gaps

    def depth(self, k):
        """How far k is inside, or minus how far outside."""
        inside = max(min(k.real - left, right - k.real, k.imag + depth)
                     for left, right, depth in self.boxes)
        return min([inside, *(abs(k - number(gap["center"])) - gap["radius"] for gap in self.gaps)])


def real_layers(solvers, spec):
    """For each kappa the modes that real layers give, and where they were looked for."""
    boxes = valid_boxes(spec)
    solver = {**SETTINGS, "tolerance": max(spec["solver"]["tolerance"] / 30, 1e-6)}
    modes, gaps = ([[] for _ in kappas(spec)] for _ in range(2))
    for left, right, depth in boxes:
        region = {"re": [left, right], "im": [-depth, 0]}
        try:
            points = solvers.fano({**spec, "region": region, "solver": solver})
        except (Failed, TimedOut) as mishap:
            raise Inconclusive(f"real layers give no answer: {mishap}") from mishap
        for i, point in enumerate(points):
            gaps[i] += point["unsearched"]
            modes[i] += [Resonance(number(mode["k"]), abs(number(mode["error"])),
                                   mode["error"]["im"], mode["converged"])
                         for mode in point["resonances"]]
    return modes, [Searched(boxes, its) for its in gaps]
