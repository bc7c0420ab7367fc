"""Seeded random specs, and other ways to write the same structure.

Lengths are drawn in periods. In the style "generic" nothing coincides. In "lattice" they are
tenths, so that shapes touch, share edges, are tangent and end on the cell's edge. "rounded" moves
each of those by a rounding error, and "near" by 1e-9 to 1e-3.
"""

import copy
import math
import os
import random

STYLES = ("generic", "lattice", "rounded", "near")
MATERIALS = {"glass": {"model": "constant", "n": 1.5},
             "oxide": {"model": "constant", "n": 2.2, "k": 0.01},
             "silicon": {"model": "constant", "n": 3.4}}
NAMES = ("vacuum", "glass", "oxide", "silicon", "silicon", "Au", "Au", "pec")
PERIOD = 1000
LENGTHS = {"period", "thickness", "width", "top_width", "bottom_width", "center", "corner_radius",
           "size", "radius", "semi_axes", "vertices"}


def seeds(default):
    """The seeds FIRST:END, which FANO_SEEDS overrides."""
    return range(*map(int, os.environ.get("FANO_SEEDS", default).split(":")))


class Dice(random.Random):
    def __init__(self, text, style):
        super().__init__(text)
        self.style = style
        self.jitter = {"rounded": 10 ** self.uniform(-16, -11),
                       "near": 10 ** self.uniform(-9, -3)}.get(style, 0)

    def length(self, low, high):
        value = self.uniform(low, high)
        if self.style == "generic":
            return value
        return round(value, 1) + self.jitter * self.uniform(-1, 1)

    def once_in(self, count):
        return self.randrange(count) == 0

    def thin(self):
        return 10 ** self.uniform(-3.5, -1.3)


def random_layer(dice):
    thickness = dice.thin() if dice.once_in(6) else dice.length(0.1, 0.5)
    first = dice.length(-0.5, 1)
    slits = []
    for index in range(dice.choice((0, 1, 1, 2))):
        slit = {"center": first + index / 2, "material": dice.choice(("vacuum", "glass"))}
        if thickness > 0.09 and dice.once_in(3):
            slit.update(top_width=dice.length(0.1, 0.3), bottom_width=dice.length(0.1, 0.3))
        else:
            slit["width"] = dice.thin() if dice.once_in(6) else dice.length(0.1, 0.3)
        if dice.once_in(4):
            slit["corner_radius"] = min(thickness, 0.1) * (0.5 if "width" in slit else 0.2)
        slits.append(slit)
    return {"material": dice.choice(NAMES), "thickness": thickness, "slits": slits}


def random_polygon(dice, x, y):
    """A vertex on each of some rays from (x, y), so that no edges cross."""
    rays = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)]
    vertices, index = [], 0
    while index < len(rays):
        reach = dice.length(0.1, 0.3)
        vertices.append([x + reach * rays[index][0], y + reach * rays[index][1]])
        index += dice.randint(1, 3)
    if dice.once_in(2):
        vertices.reverse()
    if dice.once_in(2):
        vertices.append([value + 1e-13 * dice.choice((-1, 0, 1)) for value in vertices[0]])
    shape = {"type": "polygon", "vertices": vertices}
    return {**shape, "corner_radius": 0.01} if dice.once_in(4) else shape


def random_shape(dice):
    x, y = dice.length(-0.2, 1.2), dice.length(-0.1, 0.5)
    a, b = dice.length(0.1, 0.5), dice.length(0.1, 0.3)
    shape = dice.choice((
        {"type": "rectangle", "center": [x, y], "size": [2 * a, 2 * b]},
        {"type": "rectangle", "center": [x, y], "size": [2 * a, 2 * b],
         "corner_radius": min(a, b, dice.length(0.1, 0.2))},
        {"type": "circle", "center": [x, y], "radius": a},
        {"type": "circle", "center": [x, y], "radius": b},
        {"type": "ellipse", "center": [x, y], "semi_axes": [a, b / dice.choice((1, 1, 10))],
         "angle": dice.choice((0, 450 * dice.length(0, 1)))},
        random_polygon(dice, x, y)))
    return {**shape, "material": dice.choice(NAMES)}


def scaled(value, factor, is_length=False):
    """A geometry with every length multiplied."""
    if isinstance(value, dict):
        return {key: scaled(item, factor, key in LENGTHS) for key, item in value.items()}
    if isinstance(value, list):
        return [scaled(item, factor, is_length) for item in value]
    return value * factor if is_length else value


def random_spec(style, seed, most_shapes=4):
    dice = Dice(f"{style} {seed}", style)
    geometry = {"period": 1, "above": dice.choice(("vacuum", "vacuum", "glass")),
                "below": dice.choice(("vacuum", "glass", "Au", "pec")),
                "layers": [random_layer(dice) for _ in range(dice.randint(0, 2))],
                "shapes": [random_shape(dice) for _ in range(dice.randint(1, most_shapes))]}
    return {"length_unit": "nm", "polarization": dice.choice(("Hz", "Hz", "Ez")),
            "materials": MATERIALS, "geometry": scaled(geometry, PERIOD),
            "kappa": {"unit": "pi/d", "values": [dice.choice((0, 1, dice.uniform(-1, 1)))]},
            "region": {"wavelength": [1900, 2700], "min_q": 8}}


def moved(spec, place):
    """The spec with each x replaced by place(x)."""
    spec = copy.deepcopy(spec)
    for layer in spec["geometry"]["layers"]:
        for slit in layer["slits"]:
            slit["center"] = place(slit["center"])
    for shape in spec["geometry"]["shapes"]:
        for point in shape.get("vertices") or [shape["center"]]:
            point[0] = place(point[0])
    return spec


def shifted(spec, distance):
    return moved(spec, lambda x: x + distance)


def mirrored(spec):
    """Left and right swapped. Kappa stays, since reciprocity gives -kappa the same resonances."""
    spec = moved(spec, lambda x: -x)
    for shape in spec["geometry"]["shapes"]:
        if "angle" in shape:
            shape["angle"] = -shape["angle"]
    return spec


def in_unit(spec, unit):
    """A spec in nm, rewritten; and the factor that brings its k back to 1/nm."""
    factor = {"um": 1e-3, "mm": 1e-6, "m": 1e-9}[unit]
    region = {**spec["region"], "wavelength": scaled(spec["region"]["wavelength"], factor, True)}
    return {**spec, "length_unit": unit, "geometry": scaled(spec["geometry"], factor),
            "region": region}, factor


def depth_in_region(spec, k):
    """How far k lies inside a region given by wavelength and least Q."""
    short, long = spec["region"]["wavelength"]
    return min(k.real - 2 * math.pi / long, 2 * math.pi / short - k.real,
               k.imag + k.real / (2 * spec["region"]["min_q"]))
