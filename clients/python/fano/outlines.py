"""A spec's geometry as polygons, in the order of painting. docs/spec.md has the rules."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from .errors import Json
from .optional import require

ARC_STEPS = 24
CURVE_STEPS = 240
MOST_LAYERS = 100_000
BESIDE = 5e-7  # periods: just past the distance within which the mesher merges points


class Piece(NamedTuple):
    """Its points are x + iy. One that is `endless` spans a period, and joins its neighbours."""

    material: str
    points: list[complex]
    endless: bool = False


def items(value: Any) -> list[Json]:
    """A list of objects as the solver reads it: a lone item is a list, and null is absent."""
    listed = value if isinstance(value, list) else [value] if value else []
    return [{name: member for name, member in item.items() if member is not None}
            for item in listed]


def _layers(listed: Any) -> list[Json]:
    found: list[Json] = []
    for item in items(listed):
        group, times = (_layers(item["layers"]), int(item["repeat"])) if "repeat" in item else (
            [item], 1)
        if len(found) + len(group) * times > MOST_LAYERS:
            raise ValueError("it has too many layers")
        found += group * times
    return found


def _corner(before: complex, at: complex, after: complex, radius: float) -> list[complex]:
    """The points that take the place of `at` when it is rounded."""
    if not radius > 0 or before == at or after == at:
        return [at]
    back, on = ((point - at) / abs(point - at) for point in (before, after))
    opening = abs(cmath.phase(on / back))
    if not 1e-9 < opening < math.pi - 1e-9:
        return [at]
    centre = at + (back + on) / abs(back + on) * radius / math.sin(opening / 2)
    start, end = (at + way * radius / math.tan(opening / 2) - centre for way in (back, on))
    turn = cmath.phase(end / start)
    return [centre + start * cmath.exp(1j * turn * i / ARC_STEPS) for i in range(ARC_STEPS + 1)]


def _rounded(points: Sequence[complex], radius: float) -> list[complex]:
    points = [point for i, point in enumerate(points) if point != points[i - 1]]
    return [point for i, at in enumerate(points)
            for point in _corner(points[i - 1], at, points[(i + 1) % len(points)], radius)]


def _spline(knots: Sequence[Sequence[float]], period: float) -> list[complex]:
    """The periodic cubic spline, over one period from its first knot."""
    numpy = require("numpy")
    x, y = numpy.array(knots, float).T
    if math.isclose(x[-1] - x[0], period):
        x, y = x[:-1], y[:-1]
    widths = numpy.diff(x, append=x[0] + period)
    slopes = (numpy.roll(y, -1) - y) / widths
    matrix = numpy.diag(2 * (widths + numpy.roll(widths, 1)))
    for i, width in enumerate(widths):
        matrix[i, (i + 1) % len(x)] += width
        matrix[(i + 1) % len(x), i] += width
    bends = numpy.linalg.solve(matrix, 6 * (slopes - numpy.roll(slopes, 1)))
    steps = math.ceil(CURVE_STEPS / len(x)) + 3
    points = [complex(x[i] + t * h, y[i] + t * h * slopes[i] - h * h / 6 * t * (1 - t) * (
        (2 - t) * bends[i] + (1 + t) * bends[(i + 1) % len(x)]))
        for i, h in enumerate(widths) for t in numpy.arange(steps) / steps]
    return [*points, points[0] + period]


def _profile(shape: Json, period: float) -> list[complex]:
    """Along its top from left to right, and back along its bottom."""
    if "points" in shape:
        curve = _spline(shape["points"], period)
    else:
        curve = [complex(shape.get("center", 0) + period * i / CURVE_STEPS,
                         shape["y"] + shape["amplitude"] * math.cos(2 * math.pi * i / CURVE_STEPS))
                 for i in range(CURVE_STEPS + 1)]
    if "thickness" in shape:
        return [*curve, *(point - 1j * shape["thickness"] for point in reversed(curve))]
    return [*(complex(point.real, max(point.imag, 0)) for point in curve),
            *(complex(point.real, 0) for point in reversed(curve))]


def _shape(shape: Json, period: float) -> Piece:
    kind, radius = shape["type"].lower(), shape.get("corner_radius", 0)
    if kind == "profile":
        return Piece(shape["material"], _profile(shape, period), endless=True)
    if kind == "polygon":
        return Piece(shape["material"], _rounded([complex(*v) for v in shape["vertices"]], radius))
    centre = complex(*shape["center"])
    if kind == "rectangle":
        a, b = shape["size"]
        corners = [centre + complex(i * a, j * b) / 2
                   for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        return Piece(shape["material"], _rounded(corners, radius))
    if kind not in ("circle", "ellipse"):
        raise ValueError(f"there is no shape {kind!r}")
    a, b = [shape["radius"]] * 2 if kind == "circle" else shape["semi_axes"]
    turn = cmath.exp(1j * math.radians(shape.get("angle", 0)))
    phases = [2 * math.pi * i / CURVE_STEPS for i in range(CURVE_STEPS)]
    return Piece(shape["material"],
                 [centre + turn * complex(a * math.cos(t), b * math.sin(t)) for t in phases])


def _width(slit: Json, face: str) -> float:
    return float(slit[face] if face in slit else slit["width"])


def _material_at(layer: Json, face: str, x: float, geometry: Json) -> str:
    period = geometry["period"]
    for slit in items(layer.get("slits")):
        if 2 * abs(math.remainder(x - slit.get("center", period / 2), period)) < _width(slit, face):
            return str(slit.get("material", geometry["above"]))
    return str(layer["material"])


def _slit(slit: Json, bottom: float, stack: Sequence[Json], geometry: Json) -> Piece:
    """`stack` is what lies under its layer, that layer, and what lies over it. The radius makes
    the slit flare, unless the layer's material closes it. A bend between two walls stays sharp.
    """
    under, layer, over = stack
    period, top = geometry["period"], bottom + layer["thickness"]
    x = slit.get("center", period / 2)
    upper, lower = _width(slit, "top_width"), _width(slit, "bottom_width")
    ends = [complex(x - upper / 2, top), complex(x - lower / 2, bottom),
            complex(x + lower / 2, bottom), complex(x + upper / 2, top)]
    points: list[complex] = []
    for i, at in enumerate(ends):
        side, wall, radius = -1 if i < 2 else 1, ends[i ^ 1], slit.get("corner_radius", 0)
        beyond, face, width = ((over, "bottom_width", upper) if i in (0, 3)
                               else (under, "top_width", lower))
        outside, inside = (_material_at(beyond, face, at.real + way * BESIDE * period, geometry)
                           == layer["material"] for way in (side, -side))
        onward = at + side * period
        if outside and not inside:
            radius = 0
        elif outside and width == 0:  # a tip is rounded once, from the wall that leads to it
            if i % 2 == 0:
                continue
            onward = ends[(i + 2) % 4]
        elif outside:
            opening = math.atan2(top - bottom, side * (at.real - wall.real))
            onward, radius = ends[3 - i], min(radius, width / 2 * math.tan(opening / 2))
        points += _corner(wall, at, onward, radius) if i % 2 else _corner(onward, at, wall, radius)
    return Piece(slit.get("material", geometry["above"]), points)


def pieces(geometry: Json) -> Iterator[Piece]:
    """All but the half-spaces and sheets. The geometry must name `above` and `below`."""
    period, y = geometry["period"], 0.0
    layers = _layers(geometry.get("layers"))[::-1]
    stack = [{"material": geometry["below"]}, *layers, {"material": geometry["above"]}]
    for i, layer in enumerate(layers):
        top = y + layer["thickness"]
        yield Piece(layer["material"], [1j * top, period + 1j * top, period + 1j * y, 1j * y], True)
        yield from (_slit(slit, y, stack[i:i + 3], geometry) for slit in items(layer.get("slits")))
        y = top
    yield from (_shape(shape, period) for shape in items(geometry.get("shapes")))
